//! Excel workbooks.

use std::io::{Cursor, Write};

use crate::support::{TWO_DISCS, TWO_DISCS_FLUX, close, json, run};

/// A zip archive of named parts.
fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        let options = zip::write::SimpleFileOptions::default();
        writer.start_file(name, options).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// An xlsx workbook, from each sheet's name and its cells as CSV.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATIONS}/{kind}" Target="{target}"/>"#)
    };
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) if let Some((formula, value)) = text.split_once('=') => {
            format!("<c><f>{formula}</f><v>{value}</v></c>")
        }
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let row = |line: &str| {
        format!(
            "<row>{}</row>",
            line.split(',').map(cell).collect::<String>()
        )
    };
    let mut parts = Vec::new();
    let mut names = String::new();
    let mut links = String::new();
    for (id, (name, text)) in (1..).zip(sheets) {
        let target = format!("worksheets/sheet{id}.xml");
        names += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        links += &relation(id, "worksheet", &target);
        let rows: String = text.lines().map(row).collect();
        parts.push((
            format!("xl/{target}"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let book = format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{names}</sheets></workbook>"#);
    let root = relation(1, "officeDocument", "xl/workbook.xml");
    parts.push(("xl/workbook.xml".into(), book));
    for (name, list) in [("_rels/.rels", root), ("xl/_rels/workbook.xml.rels", links)] {
        parts.push((
            name.into(),
            format!("<Relationships>{list}</Relationships>"),
        ));
    }
    archive(&parts)
}

#[test]
fn the_sheet_with_the_table_is_found() {
    let book = workbook(&[("Notes", "measured on Monday"), ("Pores", TWO_DISCS)]);
    close(&json(&book, "solve")["flux"], TWO_DISCS_FLUX, 1e-8);
    run(&book, "solve").reports(&["sheet \"Pores\""]);
}

#[test]
fn two_tables_need_a_choice() {
    let book = workbook(&[("Left", "x,y,radius\n0,0,1.234"), ("Right", TWO_DISCS)]);
    run(&book, "solve").refuses(&["--sheet", "\"Left\" and \"Right\""]);
    close(&json(&book, "solve --sheet left")["flux"], 4.936, 1e-12);
}

#[test]
fn an_error_names_the_sheet_and_the_row() {
    let book = workbook(&[("Pores", "x,y,radius\n0,0,1\n5,0,big")]);
    run(book, "solve").refuses(&["sheet \"Pores\", line 3", "\"big\""]);
}

#[test]
fn another_kind_of_archive_is_refused() {
    let zipped = archive(&[("pores.csv".into(), TWO_DISCS.into())]);
    run(zipped, "solve").refuses(&["cannot be read as an xlsx workbook", "CSV"]);
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    let mut book = workbook(&[("Pores", TWO_DISCS)]);
    // An entry of the archive's directory gives its part's unpacked size at byte 24.
    let entry = book.windows(4).position(|w| w == b"PK\x01\x02").unwrap();
    book[entry + 24..entry + 28].copy_from_slice(&(513_u32 << 20).to_le_bytes());
    run(book, "solve").refuses(&["limit of 512 MiB", "CSV"]);
}

#[test]
fn calculated_formulas_are_read() {
    let book = workbook(&[("Pores", "x,y,radius\n-2,1-1=0,2/2=1\n1+1=2,1-1=0,2/2=1")]);
    close(&json(book, "solve")["flux"], TWO_DISCS_FLUX, 1e-8);
}
