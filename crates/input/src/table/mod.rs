//! Tables as people save them. This module finds the rows, names and numbers in a file, and
//! leaves what they say about pores to `pores`.

mod alignment;
mod body;
mod columns;
mod decode;
mod filter;
mod grouping;
mod head;
mod header;
mod label;
mod mark;
mod meaning;
pub mod names;
mod number;
mod records;
mod respell;
mod role;
mod rows;
mod source;
mod star;
#[cfg(test)]
mod tests;
mod tools;
mod workbook;

pub use body::Selection;
pub use columns::{Row, Table};
pub use grouping::RowGroup;
pub use label::{is_image_file, label};
pub use meaning::{Plainness, Sense};
pub use names::Name;
pub use number::{Decimal, is_missing, parse as parse_number, split_unit};
pub use records::unescaped;
pub use role::Role;
pub use source::{Hints, Source};
pub use tools::settle as settle_names;
