//! An xlsx workbook's sheets as tab-separated text, a line for each row.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

/// The most that a workbook may hold once unpacked, and the most text its sheets may make.
const LARGEST_UNPACKED: u64 = 512 << 20;

/// The last row and column of a sheet, counted from 0.
const LAST_CELL: (u32, u32) = (1_048_575, 16_383);

/// Whether `bytes` are a zip archive, as a workbook is.
pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The name and text of each sheet that is not empty.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, String> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut sheets = Vec::new();
    let mut room = LARGEST_UNPACKED as usize;
    let worksheets = workbook.sheets_metadata().iter();
    let worksheets = worksheets.filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let names: Vec<_> = worksheets.map(|sheet| sheet.name.clone()).collect();
    for name in names {
        // Streamed, because a dense range would be as large as the distance between two cells.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
        let mut text = String::new();
        let mut last = None;
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let Some(value) = spelled(cell.get_value()) else {
                continue;
            };
            let (row, column) = cell.get_position();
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
    let cause = crate::wording::plain(&cause.to_string());
    format!(
        "this archive cannot be read as an xlsx workbook ({cause}). Save the table as xlsx or CSV"
    )
}
