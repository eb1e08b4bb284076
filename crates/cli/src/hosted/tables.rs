//! Pores from a host's files, arrays and layouts. All go through the one reader.

use std::io::Write;

use clap::Args;
use poreflux_geometry::Surface;
use poreflux_input::units::{self, Quantity};
use poreflux_input::{Decimal, Groups, Input, Options, Shape, Source};
use rayon::prelude::*;

use super::flags::parse;
use crate::commands::layout::LayoutArgs;
use crate::error::Failure;
use crate::output::pore_table::{BLOCK, push_number};
use crate::reading::InputArgs;

#[derive(Args)]
struct TableArgs {
    #[command(flatten)]
    input: InputArgs,

    #[arg(long, value_name = "AX,AY,BX,BY", value_parser = units::coordinates::<4>)]
    cell: Option<[Quantity; 4]>,
}

fn options(flags: &[String]) -> Result<Options, Failure> {
    parse(flags).map(|args: TableArgs| args.input.options(args.cell))
}

/// Reads a table.
pub fn read(source: Source, flags: &[String]) -> Result<Input, Failure> {
    Ok(poreflux_input::read(source, &options(flags)?)?)
}

/// Reads each group of rows that agree in the columns `keys`.
pub fn read_groups(source: Source, flags: &[String], keys: &[String]) -> Result<Groups, Failure> {
    Ok(poreflux_input::read_groups(source, &options(flags)?, keys)?)
}

/// The same pores in the periodic cell that the flags give, if they give one.
pub fn repeated(input: Input, flags: &[String]) -> Result<Input, Failure> {
    match options(flags)?.cell {
        Some(cell) => Ok(input.repeated(cell)?),
        None => Ok(input),
    }
}

/// A layout, as if its table were piped to a command. Messages call it `name`.
pub fn layout(name: &str, flags: &[String]) -> Result<Input, Failure> {
    let (pores, frame, table) = parse::<LayoutArgs>(flags)?.table()?;
    let mut options = Options::default();
    options.decimal = Some(Decimal::Point);
    match pores.surface() {
        Surface::Sphere { .. } => options.surface = Some(Shape::Sphere),
        Surface::Periodic(lattice) => {
            let [[ax, ay], [bx, by]] = lattice.vectors();
            let length = if frame.si {
                Quantity::Si
            } else {
                Quantity::Bare
            };
            options.cell = Some([ax, ay, bx, by].map(length));
        }
        _ => {}
    }
    Ok(poreflux_input::read(Source::bytes(name, table), &options)?)
}

/// A table of exact numbers, from its columns' names and its values, row after row.
pub fn table(names: &[String], values: &[f64]) -> Vec<u8> {
    let width = names.len().max(1);
    let block = |values: &[f64]| {
        let (mut text, mut is_shown_exact) = (Vec::new(), vec![false; width]);
        for row in values.chunks(width) {
            for (&value, is_shown_exact) in row.iter().zip(&mut is_shown_exact) {
                // One number in full tells the reader that no column was rounded for print.
                if value != 0.0 && !std::mem::replace(is_shown_exact, true) {
                    _ = write!(text, "{value:.17e}");
                } else {
                    push_number(&mut text, value);
                }
                text.push(b',');
            }
            text.pop();
            text.push(b'\n');
        }
        text
    };
    let mut blocks = vec![format!("{}\n", names.join(",")).into_bytes()];
    blocks.par_extend(values.par_chunks(BLOCK * width).map(block));
    blocks.concat()
}
