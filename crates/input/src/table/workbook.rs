//! An xlsx workbook's sheets as tab-separated text, a line for each row.

use std::collections::BTreeSet;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

/// The most that a workbook may hold once unpacked, and the most text its sheets may make.
const LARGEST_UNPACKED: u64 = 512 << 20;

/// The last row and column of a sheet, counted from 0.
const LAST_CELL: (u32, u32) = (1_048_575, 16_383);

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

/// The name and text of each sheet that is not empty.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, String> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let is_stale = awaits_calculation(bytes)?;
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
        // Streamed, because a dense range would be as large as the distance between two cells.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
        let mut text = String::new();
        let mut last = None;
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
            if Some((row, column)) <= last || row > LAST_CELL.0 || column > LAST_CELL.1 {
                return Err(unreadable("its cells are out of order"));
            }
            let (last_row, last_column) = last.unwrap_or((0, 0));
            let tabs = if row == last_row {
                column - last_column
            } else {
                column
            };
            text.extend(std::iter::repeat_n('\n', (row - last_row) as usize));
            text.extend(std::iter::repeat_n('\t', tabs as usize));
            text.push_str(&value);
            last = Some((row, column));
            if text.len() > room {
                return Err(too_large());
            }
        }
        room -= text.len();
        if !text.is_empty() {
            sheets.push((name, text));
        }
    }
    Ok(sheets)
}

fn is_placeholder(value: &DataRef) -> bool {
    match value {
        DataRef::Empty | DataRef::Int(0) | DataRef::Float(0.0) => true,
        DataRef::String(text) => text.is_empty() || text == "0",
        _ => false,
    }
}

/// Whether the workbook asks to be calculated when it is opened, as those written by scripts do.
fn awaits_calculation(bytes: &[u8]) -> Result<bool, String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut settings = Vec::new();
    match archive.by_name("xl/workbook.xml") {
        Err(zip::result::ZipError::FileNotFound) => {}
        part => {
            _ = part
                .map_err(unreadable)?
                .read_to_end(&mut settings)
                .map_err(unreadable)?
        }
    }
    let settings = String::from_utf8_lossy(&settings);
    let mut values = settings.split("fullCalcOnLoad=").skip(1);
    Ok(values.any(|value| {
        value
            .trim_start_matches(['"', '\''])
            .starts_with(['1', 't'])
    }))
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
