//! A link written out entry by entry, for the dense matrix.

use num_complex::Complex64;
use poreflux_basis::modes::{self, slots};

use super::link_plan::Link;
use super::links::{Links, Scratch};

impl Links {
    /// Calls `add` with each slot of the pore, each of the site, and the cosine row and sine row
    /// of the 2 × 2 matrix between them, up to the degrees `most`.
    pub fn each_entry(
        &self,
        pore: usize,
        link: &Link,
        most: [usize; 2],
        scratch: &mut Scratch,
        mut add: impl FnMut(usize, usize, [Complex64; 2]),
    ) {
        let degrees = [0, 1].map(|side| link.degrees()[side].min(most[side]));
        let mut facing = Link {
            degrees: degrees.map(|degree| degree as u8),
            ..link.clone()
        };
        let mut unit = vec![Complex64::ZERO; slots(degrees[1])];
        let mut tested = Vec::new();
        if link.shadows().is_some() {
            let mut of_sine = Vec::new();
            for column in 0..unit.len() {
                for (part, tested) in [(Complex64::ONE, &mut tested), (Complex64::I, &mut of_sine)]
                {
                    unit[column] = part;
                    self.potential(pore, (&facing, 1.0), (&unit, 1), tested, scratch);
                }
                unit[column] = Complex64::ZERO;
                for (row, (cosine, sine)) in tested.iter().zip(&of_sine).enumerate() {
                    add(
                        row,
                        column,
                        [
                            Complex64::new(cosine.re, sine.re),
                            Complex64::new(cosine.im, sine.im),
                        ],
                    );
                }
            }
            return;
        }
        let [rows, columns] = [0, 1].map(|end| {
            let powers: Vec<Complex64> = modes::phases(link.phases[end])
                .take(degrees[end] + 1)
                .collect();
            modes::each(degrees[end])
                .map(|(order, _)| powers[order])
                .collect::<Vec<_>>()
        });
        // In facing frames, one density gives a cosine's column and a sine's at once.
        facing.phases = [Complex64::ONE; 2];
        for (column, there) in columns.iter().enumerate() {
            unit[column] = Complex64::new(1.0, 1.0);
            self.potential(pore, (&facing, 1.0), (&unit, 1), &mut tested, scratch);
            unit[column] = Complex64::ZERO;
            for (row, (here, entries)) in rows.iter().zip(&tested).enumerate() {
                let (cosine, sine) = (entries.re * there, entries.im * Complex64::I * there);
                add(
                    row,
                    column,
                    [
                        here.re * cosine - here.im * sine,
                        here.im * cosine + here.re * sine,
                    ],
                );
            }
        }
    }
}
