//! The commands that a study can run.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Solve,
    Escape,
    Lattice,
}

impl Command {
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Solve, Self::Escape, Self::Lattice];
        all.into_iter().find(|command| command.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::Escape => "escape",
            Self::Lattice => "lattice",
        }
    }

    /// The JSON key of the value that is kept, and its SI unit.
    pub fn quantity(self) -> (&'static str, &'static str) {
        match self {
            Self::Solve => ("flux", "m³/s"),
            Self::Escape => ("mean_escape_time", "s"),
            Self::Lattice => ("kappa", "m/s"),
        }
    }
}
