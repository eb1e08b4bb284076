//! Where results go. `performance.md`, whose tables lie between marks, gets the figures that users
//! look up. The records get everything, with targets and verdicts.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// A path from the root of the checkout.
pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

pub struct Page {
    folder: PathBuf,
    pub records: PathBuf,
    pub machine: String,
}

impl Page {
    /// The page in `folder`, which starts as a copy of the one in `docs`.
    pub fn new(folder: PathBuf, records: PathBuf) -> Result<Self> {
        let page = Self {
            folder,
            records,
            machine: machine(),
        };
        for folder in [&page.picture(""), &page.records] {
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot create {}", folder.display()))?;
        }
        fs::write(page.path(), fs::read(in_checkout("docs/performance.md"))?)?;
        Ok(page)
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join("performance.md")
    }

    pub fn picture(&self, name: &str) -> PathBuf {
        self.folder.join("performance").join(name)
    }

    /// Writes `rows`, the first of which is the header, as CSV among the records.
    pub fn record(&self, name: &str, rows: &[Vec<String>]) -> Result<()> {
        let mut csv = csv::Writer::from_path(self.records.join(format!("{name}.csv")))?;
        rows.iter().try_for_each(|row| csv.write_record(row))?;
        Ok(csv.flush()?)
    }

    /// Writes such rows as the page's table `name`.
    pub fn table(&self, name: &str, rows: &[Vec<String>]) -> Result<()> {
        let mut table = String::new();
        for (index, row) in rows.iter().enumerate() {
            table += &format!("| {} |\n", row.join(" | "));
            if index == 0 {
                table += &format!("|{}\n", "---|".repeat(row.len()));
            }
        }
        let block = format!("{table}\n<sub>{}</sub>", self.machine);
        let text = replaced(&fs::read_to_string(self.path())?, name, &block);
        let text = text.with_context(|| format!("performance.md has no marks for {name}"))?;
        Ok(fs::write(self.path(), text)?)
    }
}

/// `text`, with `block` in place of what lies between the marks of `name`.
fn replaced(text: &str, name: &str, block: &str) -> Option<String> {
    let open = format!("<!-- {name} -->");
    let close = format!("<!-- end of {name} -->");
    let (before, rest) = text.split_once(&open)?;
    let (_, after) = rest.split_once(&close)?;
    Some(format!("{before}{open}\n{block}\n{close}{after}"))
}

/// The processor, and how many of its threads are ours.
fn machine() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = (info.lines().filter_map(|line| line.split_once(':')))
        .find(|(key, _)| key.trim() == "model name")
        .map_or(std::env::consts::ARCH, |(_, model)| model.trim());
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let widest = [("avx512f", ", AVX-512"), ("avx2", ", AVX2")];
    let vectors = widest
        .iter()
        .find(|(flag, _)| info.contains(flag))
        .map_or("", |(_, name)| name);
    format!("{model}{vectors}, {threads} threads available")
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;
    use crate::{Group, choices::name_of};

    #[test]
    fn only_the_named_block_is_replaced() {
        let text = "a <!-- x -->old<!-- end of x --> b <!-- y -->kept<!-- end of y -->";
        let expected = "a <!-- x -->\nnew\n<!-- end of x --> b <!-- y -->kept<!-- end of y -->";
        assert_eq!(replaced(text, "x", "new").unwrap(), expected);
        assert_eq!(replaced(text, "z", "new"), None);
    }

    #[test]
    fn the_page_has_marks_for_every_table() {
        let text = fs::read_to_string(in_checkout("docs/performance.md")).unwrap();
        // These two publish none of their targets.
        let groups = (Group::value_variants().iter())
            .filter(|group| !matches!(group, Group::Scaling | Group::Earlier));
        for name in groups.map(name_of).chain(["families".into()]) {
            assert!(replaced(&text, &name, "").is_some(), "{name}");
        }
    }
}
