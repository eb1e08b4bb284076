//! From a table to a valid set of pores, with an account of what was read.

mod account;
mod amending;
mod angles;
mod audit;
mod choice;
mod cloud;
mod column;
mod corners;
mod ellipses;
mod frame;
mod headings;
mod input;
mod labels;
mod orientation;
mod overlaps;
mod placement;
mod points;
mod properties;
mod reading;
mod refusal;
mod remarks;
mod rounding;
mod sizes;
mod spread;
mod stacks;
mod stored;
mod surface;
mod unnamed;

pub use frame::Frame;
pub use headings::{Heading, headings};
pub use input::Input;
pub use points::Points;
pub use reading::{Group, Groups, read, read_groups};
pub use remarks::{Doubt, refuse_doubts};
pub use stored::Stored;
