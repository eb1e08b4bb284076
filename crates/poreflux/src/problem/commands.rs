//! What can be asked of a problem.

use super::posed::Posed;
use super::rules::Command;
use super::settings::Problem;
use super::{capture, escape, estimate, field, impedance, lattice, voltammetry};
use crate::error::Error;
use crate::report::Report;
use crate::results::{Answer, Capture, Escape, Estimates, Field, Spectrum, Trapping, Voltammogram};

impl Problem {
    /// The rate at which the pores of a plane or a sphere capture particles from far away.
    pub fn solve(&self) -> Result<Report<Capture>, Error> {
        (self.control).install(|| capture::solve(Posed::new(self, Command::Solve)?))
    }

    /// The mean time to leave a sphere through its pores. The time inside channels is not counted.
    pub fn escape(&self) -> Result<Report<Escape>, Error> {
        (self.control).install(|| escape::solve(Posed::new(self, Command::Escape)?))
    }

    /// The trapping rate of a periodic plane.
    pub fn lattice(&self) -> Result<Report<Trapping>, Error> {
        (self.control).install(|| lattice::solve(Posed::new(self, Command::Lattice)?))
    }

    /// The chance of ever being captured, from [points](Self::at) or on a [slice](Self::slice). With no
    /// points it is for a picture, and the tolerance is 1e-4 by default.
    pub fn field(&self) -> Result<Report<Field>, Error> {
        self.control.install(|| field::solve(self))
    }

    /// The closed-form approximations to the capture rate, with no solve.
    pub fn estimate(&self) -> Result<Report<Estimates>, Error> {
        (self.control).install(|| estimate::of_pores(Posed::new(self, Command::Estimate)?))
    }

    /// The current at round electrodes on a plane or a lattice, under a scan or a [waveform](Self::waveform).
    /// For many of these, see [`Electrodes`](crate::Electrodes).
    pub fn voltammetry(&self) -> Result<Report<Voltammogram>, Error> {
        (self.control).install(|| voltammetry::solve(Posed::new(self, Command::Voltammetry)?))
    }

    /// Their faradaic impedance about the bulk's equilibrium.
    pub fn impedance(&self) -> Result<Report<Spectrum>, Error> {
        (self.control).install(|| impedance::solve(Posed::new(self, Command::Impedance)?))
    }

    /// Any of those.
    pub fn run(&self, command: Command) -> Result<Report<Answer>, Error> {
        Ok(match command {
            Command::Solve => self.solve()?.into(),
            Command::Escape => self.escape()?.into(),
            Command::Lattice => self.lattice()?.into(),
            Command::Field => self.field()?.into(),
            Command::Estimate => self.estimate()?.into(),
            Command::Voltammetry => self.voltammetry()?.into(),
            Command::Impedance => self.impedance()?.into(),
        })
    }
}
