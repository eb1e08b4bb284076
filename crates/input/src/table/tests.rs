//! Seeded property tests: any way of saving gives the same numbers, and no input panics.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Hints, Role, Selection, Table};

/// The x, y and radius of a file, and the line of each row.
fn read(bytes: Vec<u8>) -> Result<(Vec<Vec<f64>>, Vec<usize>), String> {
    let table = Table::parse(
        &crate::TableName::new("t", crate::Form::File),
        bytes,
        &Hints::default(),
    )
    .map_err(|e| e.to_string())?;
    let place = |role| {
        table
            .names()
            .iter()
            .position(|name| name.role() == Some(role))
    };
    let columns: Option<Vec<_>> = [Role::X, Role::Y, Role::Radius]
        .into_iter()
        .map(place)
        .collect();
    let numbers = table.numbers(&columns.ok_or("no header")?, &Selection::default());
    numbers
        .map(|n| (n.columns, n.rows.iter().map(|row| row.line).collect()))
        .map_err(|e| e.to_string())
}

#[derive(Clone, Debug)]
struct Form {
    separator: &'static str,
    line_end: &'static str,
    title: &'static str,
    decimal_comma: bool,
    quoted: bool,
    labelled: bool,
    blank_rows: bool,
    encoding: u8,
}

fn forms() -> impl Strategy<Value = Form> {
    let separators = prop::sample::select(vec![",", ", ", ";", "\t", " ", "   ", "|"]);
    let line_ends = prop::sample::select(vec!["\n", "\r\n", "\r"]);
    let titles = prop::sample::select(vec!["", "Pores of nucleus 7", "# x and y are lengths"]);
    (separators, line_ends, titles, any::<[bool; 4]>(), 0..4_u8).prop_map(
        |(separator, line_end, title, flags, encoding)| Form {
            separator,
            line_end,
            title,
            decimal_comma: flags[0] && (flags[1] || !separator.contains(',')),
            quoted: flags[1],
            labelled: flags[2],
            blank_rows: flags[3],
            encoding,
        },
    )
}

fn save(rows: &[[f64; 3]], form: &Form) -> Vec<u8> {
    let line = |label: &str, cells: [String; 3]| {
        let cells = form
            .labelled
            .then(|| label.to_owned())
            .into_iter()
            .chain(cells);
        let cells = cells.map(|cell| {
            if form.quoted {
                format!("\"{cell}\"")
            } else {
                cell
            }
        });
        cells.collect::<Vec<_>>().join(form.separator)
    };
    let spell =
        |value: f64| format!("{value:.4}").replace('.', if form.decimal_comma { "," } else { "." });
    let mut lines = vec![
        form.title.to_owned(),
        line("name", ["X", "Y", "Radius"].map(String::from)),
    ];
    for row in rows {
        lines.push(line("poré", row.map(spell)));
        lines.extend(form.blank_rows.then(String::new));
    }
    let text = lines.join(form.line_end);
    match form.encoding {
        0 => text.into_bytes(),
        1 => format!("\u{feff}{text}").into_bytes(),
        2 => format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(1500)
    })]

    #[test]
    fn every_way_of_saving_gives_the_same_numbers(
        sixteenths in prop::collection::vec(prop::array::uniform3(-99_999..99_999_i32), 1..8),
        form in forms(),
    ) {
        let rows: Vec<_> = sixteenths.iter().map(|row| row.map(|n| f64::from(n) / 16.0)).collect();
        let columns: Vec<Vec<_>> = (0..3).map(|c| rows.iter().map(|row| row[c]).collect()).collect();
        let lines = (3..).step_by(1 + usize::from(form.blank_rows)).take(rows.len()).collect();
        prop_assert_eq!(read(save(&rows, &form)), Ok((columns, lines)));
    }

    #[test]
    fn a_damaged_table_is_refused_or_read_as_finite_numbers(
        form in forms(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(b"\",;\t \n\r#.-e0(\xff\0n".to_vec())), 1..6),
    ) {
        let mut bytes = save(&[[1.5, -2.0, 0.25], [1234.5, 6.0, 0.5], [7.0, 8.0, 1.0]], &form);
        for (place, byte) in edits {
            bytes.insert(place.index(bytes.len()), byte);
        }
        match read(bytes) {
            Ok((columns, lines)) => {
                prop_assert!(columns.iter().all(|c| c.len() == lines.len() && c.iter().all(|v| v.is_finite())));
            }
            Err(message) => prop_assert!(message.starts_with("t") || message == "no header"),
        }
    }
}

#[test]
fn a_table_read_in_pieces_keeps_its_order_and_lines() {
    let rows: String = (0..60_000).map(|i| format!("{i}.5,-{i},0.25\n")).collect();
    let (columns, lines) = read(format!("x,y,radius\n{rows}").into_bytes()).unwrap();
    assert!((0..60_000).all(|i| columns[0][i] == i as f64 + 0.5 && lines[i] == i + 2));
    let error = read(format!("x,y,radius\n{rows}1,two,3\n{rows}1,2\n").into_bytes()).unwrap_err();
    assert!(
        error.starts_with("t, line 60002: column \"y\" holds \"two\""),
        "{error}"
    );
}
