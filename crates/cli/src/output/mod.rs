//! Everything that leaves the program: results on standard output, files, and messages.

mod bar;
mod descriptor;
mod destination;
mod files;
pub mod hidden_file;
pub mod signals;
mod streams;

pub use bar::followed;
pub use destination::Destination;
pub use files::Files;
pub use streams::{is_talkative, print, shows_progress, start_logging, tell, warn, warn_of};
