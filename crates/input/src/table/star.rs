//! The loops of a STAR file, as RELION writes them, each as a table with the file's line numbers.

use super::workbook::Sheet;

/// Each table repeats the blank lines above it, so their number is bounded.
pub const MOST_LOOPS: usize = 64;

/// The name and text of each block that has a loop, or `None` if `text` is no STAR file.
pub fn blocks(text: &str) -> Option<Vec<Sheet>> {
    let is_blank = |line: &str| line.is_empty() || line.starts_with('#');
    let first = text.lines().map(str::trim).find(|line| !is_blank(line))?;
    if !first.starts_with("data_") || !text.lines().any(|line| line.trim() == "loop_") {
        return None;
    }
    let mut blocks = Vec::new();
    let mut name = "";
    let mut lines = text.lines().map(str::trim).enumerate().peekable();
    while let Some((index, line)) = lines.next() {
        name = line.strip_prefix("data_").unwrap_or(name);
        if line != "loop_" || blocks.len() > MOST_LOOPS {
            continue;
        }
        // The header takes the line of `loop_`, and the labels' lines stay blank.
        let mut header = "\n".repeat(index);
        let mut below = String::new();
        while let Some((_, line)) =
            lines.next_if(|(_, line)| is_blank(line) || line.starts_with('_'))
        {
            if let Some(label) = line
                .strip_prefix('_')
                .and_then(|l| l.split_whitespace().next())
            {
                header.extend([label, " "]);
            }
            below.push('\n');
        }
        // A row's first value may begin with `data_` too, but a block's name stands alone.
        let is_block = |line: &str| line.starts_with("data_") && !line.contains([' ', '\t']);
        let ends = |line: &str| line == "loop_" || is_block(line) || line.starts_with('_');
        while let Some((_, row)) = lines.next_if(|(_, line)| !ends(line)) {
            below.extend(["\n", if is_blank(row) { "" } else { row }]);
        }
        blocks.push((name.into(), header + &below, Vec::new()));
    }
    Some(blocks)
}
