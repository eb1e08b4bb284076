//! Results. Their fields are the keys of the command's JSON, in its order.
//!
//! Values are in SI if the pores have units, and otherwise in the table's own. What belongs to single
//! pores is not serialised.

mod chance;
mod common;
mod electrodes;
mod measured;
mod optional;
mod sets;
mod steady;
mod transient;

pub use chance::{Interval, Shuffled, Uncertainty};
pub(crate) use chance::{bin, histogram};
pub use common::{Conditions, Convergence, Geometry, Property};
pub use electrodes::{Peak, Regime, Spectrum, Voltammogram};
pub use measured::Measured;
pub use optional::Optional;
pub use sets::{Chances, Sets};
pub use steady::{Answer, ByFormula, Capture, Escape, Estimates, Field, Total, Trapping};
pub(crate) use steady::{Comparison, Cost, Formula};
pub use transient::Transient;
