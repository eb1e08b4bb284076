//! An xlsx workbook's sheets as tab-separated text, a line for each row.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufReader, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};
use quick_xml::events::Event;

/// The most that a workbook may hold once unpacked, and the most text its sheets may make.
const LARGEST_UNPACKED: u64 = 512 << 20;

/// The last row and column of a sheet, counted from 0.
const LAST_CELL: (u32, u32) = (1_048_575, 16_383);

const WORKBOOK: &str = "xl/workbook.xml";

/// Stands, with its address, for a formula without a result. It has the form of an error value.
const UNCALCULATED: &str = "#UNCALCULATED!";

/// The cause and the way out, if `text` holds a formula that was never calculated.
pub fn uncalculated(text: &str) -> Option<String> {
    let (_, rest) = text.split_once(UNCALCULATED)?;
    let address: String = rest
        .chars()
        .take_while(char::is_ascii_alphanumeric)
        .take(12)
        .collect();
    Some(format!(
        "cell {address} holds a formula that was never calculated. Open the workbook in a spreadsheet program, and save it"
    ))
}

/// Whether `bytes` are a zip archive, as a workbook is.
pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// A sheet's name, its text, and the lines that it hides.
pub type Sheet = (String, String, Vec<usize>);

/// Each sheet that is not empty.
pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    // Workbooks that scripts write ask to be calculated when they are opened.
    let settings = attributes(bytes, WORKBOOK, "calcPr", ["fullCalcOnLoad"])?;
    let is_stale = settings.iter().any(|[value]| is_true(value));
    let mut sheets = Vec::new();
    let mut room = LARGEST_UNPACKED as usize;
    let worksheets = workbook.sheets_metadata().iter();
    let worksheets = worksheets.filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let names: Vec<_> = worksheets.map(|sheet| sheet.name.clone()).collect();
    for name in names {
        // Scripts store 0 for each formula. A column with any other result was given true ones.
        let mut calculated = BTreeSet::new();
        if is_stale {
            let mut cells = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
            while let Some(cell) = cells
                .next_cell_with_formula_metadata()
                .map_err(unreadable)?
            {
                if cell.formula.is_some() && !is_placeholder(&cell.value) {
                    calculated.insert(cell.pos.1);
                }
            }
        }
        let merged = workbook
            .merge_cells_by_sheet_name(&name)
            .map_err(unreadable)?;
        let ends: BTreeMap<_, _> = merged
            .iter()
            .map(|cells| (cells.start, cells.end.0))
            .collect();
        // Streamed, because a dense range would be as large as the distance between two cells.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
        let mut text = String::new();
        let mut last = None;
        // For each column, the row's value and the last row for which that holds.
        let mut held: BTreeMap<u32, (String, u32)> = BTreeMap::new();
        while let Some(cell) = cells
            .next_cell_with_formula_metadata()
            .map_err(unreadable)?
        {
            let (row, column) = cell.pos;
            let is_missing = cell.value == DataRef::Empty
                || is_stale && is_placeholder(&cell.value) && !calculated.contains(&column);
            let value = match spelled(&cell.value) {
                _ if cell.formula.is_some() && is_missing => {
                    format!("{UNCALCULATED}{}", address(row, column))
                }
                Some(value) => value,
                None => continue,
            };
            if Some(cell.pos) <= last || row > LAST_CELL.0 || column > LAST_CELL.1 {
                return Err(unreadable("its cells are out of order"));
            }
            let (above, _) = last.replace(cell.pos).unwrap_or((0, 0));
            if row > above {
                push_row(&mut text, &held);
                text.extend(std::iter::repeat_n('\n', (row - above) as usize));
                held.retain(|_, (_, end)| *end >= row);
            }
            held.insert(column, (value, *ends.get(&cell.pos).unwrap_or(&row)));
            if text.len() > room {
                return Err(too_large());
            }
        }
        push_row(&mut text, &held);
        room = room.checked_sub(text.len()).ok_or_else(too_large)?;
        if !text.is_empty() {
            let hidden = hidden_rows(bytes, &name)?;
            sheets.push((name, text, hidden));
        }
    }
    Ok(sheets)
}

fn push_row(text: &mut String, cells: &BTreeMap<u32, (String, u32)>) {
    let mut left = 0;
    for (&column, (value, _)) in cells {
        text.extend(std::iter::repeat_n('\t', (column - left) as usize));
        text.push_str(value);
        left = column;
    }
}

fn is_placeholder(value: &DataRef) -> bool {
    match value {
        DataRef::Empty | DataRef::Int(0) | DataRef::Float(0.0) => true,
        DataRef::String(text) => text.is_empty() || text == "0",
        _ => false,
    }
}

fn is_true(value: &str) -> bool {
    value.starts_with(['1', 't'])
}

/// calamine does not say which rows a sheet hides.
fn hidden_rows(bytes: &[u8], sheet: &str) -> Result<Vec<usize>, String> {
    let look_up = |part, tag, names, key: &str| {
        let found = attributes(bytes, part, tag, names)?
            .into_iter()
            .find(|[own, _]| own == key);
        found
            .map(|[_, value]| value)
            .ok_or_else(|| unreadable("a sheet is not listed"))
    };
    let id = look_up(WORKBOOK, "sheet", ["name", "id"], sheet)?;
    let target = look_up(
        "xl/_rels/workbook.xml.rels",
        "Relationship",
        ["Id", "Target"],
        &id,
    )?;
    let part = target
        .strip_prefix('/')
        .map_or(format!("xl/{target}"), String::from);
    let mut line = 0;
    let hidden = |[number, hidden]: [String; 2]| {
        line = number.parse().unwrap_or(line + 1);
        is_true(&hidden).then_some(line)
    };
    Ok(attributes(bytes, &part, "row", ["r", "hidden"])?
        .into_iter()
        .filter_map(hidden)
        .collect())
}

/// Some attributes of each element of one kind in a part of the archive. One that is absent is empty.
fn attributes<const N: usize>(
    bytes: &[u8],
    part: &str,
    tag: &str,
    names: [&str; N],
) -> Result<Vec<[String; N]>, String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let part = BufReader::new(archive.by_name(part).map_err(unreadable)?);
    let mut reader = quick_xml::Reader::from_reader(part);
    let mut buffer = Vec::new();
    let mut found = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Start(element) | Event::Empty(element)
                if element.local_name().as_ref() == tag =>
            {
                let value = |name: &str| {
                    let own = element
                        .attributes()
                        .flatten()
                        .find(|own| own.key.local_name().as_ref() == name)?;
                    Some(quick_xml::escape::unescape(&own.value).ok()?.into_owned())
                };
                found.push(names.map(|name| value(name).unwrap_or_default()));
            }
            Event::Eof => return Ok(found),
            _ => {}
        }
    }
}

/// `C2`, from a row and a column that count from 0.
fn address(row: u32, column: u32) -> String {
    let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<_> = digits
        .map(|rest| char::from(b'A' + (rest % 26) as u8))
        .collect();
    format!(
        "{}{}",
        String::from_iter(letters.iter().rev()),
        u64::from(row) + 1
    )
}

fn spelled(value: &DataRef) -> Option<String> {
    let text = |text: &str| {
        let line = text.replace(['\n', '\r', '\t'], " ");
        format!("\"{}\"", line.replace('"', "\"\""))
    };
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(value) => value.to_string(),
        // With a fourth decimal, 1.234 cannot be mistaken for a grouped thousand.
        DataRef::Float(value) if value.fract() != 0.0 && (1.0..1e3).contains(&value.abs()) => {
            let plain = value.to_string();
            let three_decimals = plain.rfind('.') == plain.len().checked_sub(4);
            if three_decimals {
                format!("{plain}0")
            } else {
                plain
            }
        }
        DataRef::Float(value) if (1e-5..1e16).contains(&value.abs()) || *value == 0.0 => {
            value.to_string()
        }
        DataRef::Float(value) => format!("{value:e}"),
        DataRef::String(value) | DataRef::DateTimeIso(value) | DataRef::DurationIso(value) => {
            text(value)
        }
        DataRef::SharedString(value) => text(value),
        DataRef::Bool(value) => value.to_string(),
        // A number that Excel turned into a date is no longer the number that was typed.
        DataRef::DateTime(value) => format!("date {}", value.as_f64()),
        DataRef::Error(error) => text(&error.to_string()),
    })
}

/// Refuses by the sizes that the archive declares, and then by the true ones.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.decompressed_size() > Some(LARGEST_UNPACKED.into()) {
        return Err(too_large());
    }
    let mut room = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(unreadable)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn too_large() -> String {
    let limit = LARGEST_UNPACKED >> 20;
    format!(
        "the workbook unpacks to more than the limit of {limit} MiB. Save the pore sheet as CSV"
    )
}

fn unreadable(cause: impl ToString) -> String {
    let cause = crate::text::plain(&cause.to_string());
    format!(
        "this archive cannot be read as an xlsx workbook ({cause}). Save the table as xlsx or CSV"
    )
}
