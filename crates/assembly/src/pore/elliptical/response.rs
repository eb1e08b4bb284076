//! One class of the own problem of a reactive or deep ellipse, in the round pore's radial families.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::{Arc, Mutex, PoisonError};

use ndarray::{Array2, Axis, s};
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::{Times, multiply};
use poreflux_basis::modes::angular_norm;

use super::absorbing::Angular;
use super::lower::Class;
use super::orders::{radial_rule, shadows};
use super::section::Section;
use super::sizes::Sizes;
use crate::SolveError;
use crate::pore::blocks::{RIDGE, Solved};
use crate::pore::families::Families;
use crate::pore::ranges::Bits;
use crate::pore::section::{MASS, UNIFORM_SCALE};
use crate::pore::{Kind, LonePore};
use crate::space::starts;

/// The sections that are kept for later rounds: more than an interpolation's nodes.
const KEPT_SECTIONS: usize = 48;
/// A symmetric product goes by strips of this many rows.
const ROWS_PER_PRODUCT: usize = 48;

/// What a class's problem has for any aspect and kind.
pub struct Response {
    pub class: Class,
    /// The densities of each of its orders, and the potentials.
    pub densities: Vec<usize>,
    potentials: Vec<usize>,
    /// The integrals of the products of the densities' shadows.
    shadow_products: Array2<f64>,
    /// Each density's coefficients in the modes, a row for each mode.
    moments: Array2<f64>,
    sections: Mutex<BTreeMap<Bits, Arc<Section>>>,
}

/// The same at one aspect.
pub struct AtAspect<'a> {
    response: &'a Response,
    axis_ratio: f64,
    half_space: Array2<f64>,
    section: Option<Arc<Section>>,
}

impl Response {
    pub fn new(sizes: Sizes, class: Class, degree: usize) -> Self {
        let [densities, potentials] = sizes.of_class(class, degree);
        let rows = starts(densities.iter().copied());
        let size = rows[densities.len()];
        let tables: Vec<_> = class
            .orders(usize::MAX - 1)
            .zip(&densities)
            .map(|(order, &count)| shadows(order, count))
            .collect();
        let terms = tables.iter().map(|table| table.ncols()).max().unwrap_or(1);
        let rule = radial_rule(2 * terms + 4);
        let places: Vec<f64> = rule.iter().map(|([t, _], _)| 2.0 * t - 1.0).collect();
        let mut polynomials = Chebyshev::new(terms).polynomials(&places);
        for (mut column, ([t, p], weight)) in polynomials.columns_mut().into_iter().zip(&rule) {
            column *= t * (2.0 * weight).sqrt() * p.powi(class.first as i32 % 2);
        }
        let mut values = Array2::zeros((size, rule.len()));
        for (table, ends) in tables.iter().zip(rows.windows(2)) {
            let own = &mut values.slice_mut(s![ends[0]..ends[1], ..]);
            multiply(
                1.0,
                table,
                &polynomials.slice(s![..table.ncols(), ..]),
                0.0,
                own,
            );
        }

        let index = |order: usize| order.saturating_sub(class.first) / 2;
        let families = Families::cubic(degree, (0..=degree).map(|order| densities[index(order)]));
        let by_order: Vec<_> = class
            .orders(degree)
            .map(|order| families.moments(order))
            .collect();
        let mut moments = Array2::zeros((class.modes(degree).count(), size));
        for (mut row, (_, order, radial)) in moments.rows_mut().into_iter().zip(class.modes(degree))
        {
            let index = index(order);
            row.slice_mut(s![rows[index]..rows[index + 1]])
                .assign(&by_order[index].row(radial));
        }
        Self {
            class,
            densities,
            potentials,
            shadow_products: values.times(&values.t()),
            moments,
            sections: Mutex::default(),
        }
    }

    /// The order of each density.
    fn orders(&self) -> Vec<usize> {
        let orders = (self.class.first..).step_by(2).zip(&self.densities);
        orders
            .flat_map(|(order, &count)| std::iter::repeat_n(order, count))
            .collect()
    }

    pub fn at(&self, axis_ratio: f64, has_channels: bool) -> Result<AtAspect<'_>, SolveError> {
        let orders = self.orders();
        let angular = Angular::new(axis_ratio, orders[orders.len() - 1]);
        let mut half_space = self.shadow_products.clone();
        for ((row, column), entry) in half_space.indexed_iter_mut() {
            *entry *= angular.factor(self.class, [orders[row], orders[column]]);
        }
        Ok(AtAspect {
            response: self,
            axis_ratio,
            half_space,
            section: has_channels.then(|| self.section(axis_ratio)).transpose()?,
        })
    }

    fn section(&self, axis_ratio: f64) -> Result<Arc<Section>, SolveError> {
        let kept = || self.sections.lock().unwrap_or_else(PoisonError::into_inner);
        let key = Bits::new(axis_ratio);
        if let Some(section) = kept().get(&key) {
            return Ok(section.clone());
        }
        let section = Arc::new(Section::new(
            axis_ratio,
            self.class,
            &self.densities,
            &self.potentials,
        )?);
        let mut kept = kept();
        if kept.len() < KEPT_SECTIONS {
            kept.insert(key, section.clone());
        }
        Ok(section)
    }
}

impl AtAspect<'_> {
    /// For the modes up to `degree`, without the part of the uniform mode's impedance that is in series.
    pub fn solve(&self, kind: Kind, degree: usize) -> Result<Solved, SolveError> {
        let Response { class, moments, .. } = self.response;
        // A density on the unit disc is the ellipse's times β.
        let density = self.axis_ratio.recip();
        let mut block = self.half_space.clone();
        let local = if kind.is_local() {
            kind.impedance(1.0)
        } else {
            0.0
        };
        for (entry, order) in block.diag_mut().into_iter().zip(self.response.orders()) {
            *entry += MASS * angular_norm(order) * (local * density + RIDGE);
        }
        if let Some(section) = self.section.as_deref().filter(|_| !kind.is_local()) {
            let impedances: Vec<f64> = section
                .scales
                .iter()
                .map(|&scale| density * kind.impedance(scale))
                .collect();
            // Only the entries on and above the diagonal are read.
            for (index, rows) in section
                .products
                .axis_chunks_iter(Axis(0), ROWS_PER_PRODUCT)
                .enumerate()
            {
                let first = index * ROWS_PER_PRODUCT;
                let loaded = &rows * &ndarray::aview1(&impedances);
                let strip = &mut block.slice_mut(s![first..first + rows.nrows(), first..]);
                multiply(
                    1.0,
                    &loaded,
                    &section.products.slice(s![first.., ..]).t(),
                    1.0,
                    strip,
                );
            }
            if class.first == 0 {
                let first = moments.slice(s![..1, ..]);
                let uniform = 4.0 / PI * kind.impedance(UNIFORM_SCALE);
                multiply(density * uniform, &first.t(), &first, 1.0, &mut block);
            }
        }
        let count = class.modes(degree).count();
        Solved::new(
            block,
            moments.slice_axis(Axis(0), (..count).into()).to_owned(),
        )
    }
}

/// The factor on the first ideal density for the resistance that [`AtAspect::solve`] leaves out.
/// `first` is its first mode without that.
pub fn series_factor(lone: LonePore, first: f64) -> f64 {
    let uniform = lone.kind.impedance(f64::INFINITY) - lone.kind.impedance(UNIFORM_SCALE);
    (1.0 + 4.0 / PI * uniform / lone.axis_ratio * first * first)
        .sqrt()
        .recip()
}
