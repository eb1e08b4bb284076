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
mod names;
mod number;
mod records;
mod respell;
mod role;
mod rows;
mod source;
mod star;
#[cfg(test)]
mod tests;
mod workbook;

pub use body::{Numbers, Selection};
pub use columns::{Row, Table};
pub use filter::Filter;
pub use grouping::RowGroup;
pub use label::label;
pub use names::{Name, Plainness};
pub use number::{Decimal, parse as parse_number};
pub use records::unescaped;
pub use role::Role;
pub use source::{Hints, Source};
