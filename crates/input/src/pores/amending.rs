//! Adding to pores that have been read: a cell, or a value for each.

use poreflux_geometry::{GeometryError, Surface};

use super::account::describe_pores;
use super::input::Input;
use super::placement;
use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::message::Message;
use crate::text::counted;
use crate::units::Quantity;

#[doc(hidden)]
impl Input {
    /// The same pores, repeated by two vectors.
    pub fn repeated(mut self, cell: [Quantity; 4]) -> Result<Self, InputError> {
        let table = self.table_name();
        if let Surface::Sphere { .. } = self.pores.surface() {
            let cause = "a lattice lies on a plane, but these pores lie on a sphere";
            return Err(ErrorKind::Surface.in_file(&table, cause));
        }
        let (lattice, description) = placement::lattice(cell, &self.frame)?;
        let refuse = |error| match error {
            GeometryError::Overlap { first, second, .. }
            | GeometryError::ImageOverlap { first, second, .. } => {
                let mut lines = [self.lines_of(first), self.lines_of(second)].concat();
                lines.dedup();
                let cause = "a pore overlaps a periodic image. Check `cell`, or give it with `overlaps shrink` when the pores are read";
                ErrorKind::Geometry.with(Message::at(&table, &lines, cause))
            }
            error => ErrorKind::Geometry.in_file(&table, error.to_string()),
        };
        self.pores = self.pores.on(Surface::Periodic(lattice)).map_err(refuse)?;
        let mut remarks = Remarks::new(&table);
        placement::check_cell(
            self.pores.surface(),
            self.pores.pores(),
            self.thinned,
            &mut remarks,
        );
        self.warnings.extend(remarks.warnings);
        for (label, text) in &mut self.account {
            match label.as_str() {
                "Surface" => *text = Message::new(&description),
                "Pores" => *text = Message::new(describe_pores(&self.pores, &self.frame)),
                _ => {}
            }
        }
        Ok(self)
    }

    /// Gives each pore a reactivity, as a column would.
    pub fn set_reactivities(&mut self, values: &[Quantity]) -> Result<(), InputError> {
        self.check_list("reactivity", values, self.reactivities.is_some())?;
        let speed = |value: &Quantity| self.frame.rate(*value, "reactivity", "0.01cm/s");
        self.reactivities = Some(values.iter().map(speed).collect::<Result<_, _>>()?);
        Ok(())
    }

    /// Whether each pore has a depth of its own.
    pub fn has_depths(&self) -> bool {
        self.depths.is_some()
    }

    /// Gives each pore a depth, as a column would.
    pub fn set_depths(&mut self, values: &[Quantity]) -> Result<(), InputError> {
        self.check_list("depth", values, self.has_depths())?;
        let length = |value: &Quantity| self.frame.length(*value, "depth");
        self.depths = Some(values.iter().map(length).collect::<Result<_, _>>()?);
        Ok(())
    }

    fn check_list(
        &self,
        setting: &str,
        values: &[Quantity],
        has_column: bool,
    ) -> Result<(), InputError> {
        if has_column {
            return Err(ErrorKind::Settings.of(format!(
                "`{setting}` and the column that was read for it exclude each other. Leave one out"
            )));
        }
        if values.len() != self.pores.len() {
            return Err(ErrorKind::Settings.of(format!(
                "`{setting}` has {} for {}. Give one for each pore, or one for all",
                counted(values.len(), "value"),
                counted(self.pores.len(), "pore")
            )));
        }
        Ok(())
    }
}
