use poreflux_basis::modes::{self, turn};
use poreflux_geometry::{Pore, PoreSet};
use poreflux_kernels::Green;

use super::*;
use crate::memory::Allowance;
use crate::operator::pair::stored::{self, Recipe};
use crate::pore::Own;
use crate::sites::{Span, facing};
use crate::space::{self, Space};

#[test]
fn multipoles_match_the_quadrature_of_the_pair_block() {
    let flat = |x, y| {
        PoreSet::plane(vec![
            Pore::new([0.3, 0.1, 0.0], 1.0),
            Pore::new([x, y, 0.0], 0.7),
        ])
        .unwrap()
    };
    let round = |radius: f64, other| {
        PoreSet::sphere(
            1.0,
            vec![
                Pore::new([0.6, 0.0, 0.8], radius),
                Pore::new(other, 0.7 * radius),
            ],
        )
        .unwrap()
    };
    let cases = [
        (Green::Plane, flat(-11.0, 14.0)),
        (Green::Exterior, round(0.06, [0.2, -0.9, 0.3])),
        (Green::Exterior, round(0.1, [-0.6, 0.0, -0.8])),
        (Green::Exterior, round(1e-5, [0.6001, 0.0002, 0.8])),
        (Green::Interior, round(0.09, [-0.5, 0.3, -0.7])),
    ];
    for ((green, set), arch) in cases
        .iter()
        .flat_map(|case| [(case, Arch::new()), (case, Arch::Scalar)])
    {
        let monitor = &Monitor::default();
        let sites = Sites::new(set, true, &Allowance::new(None)).unwrap();
        let (space, near) = (
            Space::new(vec![6, 6]),
            Near::new(&sites, arch, monitor).unwrap(),
        );
        let mut density = space.zeros();
        for (index, ((order, _), pair)) in
            modes::each(6).zip(&mut density[space.range(1)]).enumerate()
        {
            *pair = Complex64::new(
                (index as f64).cos(),
                if order > 0 {
                    (3.0 * index as f64).sin()
                } else {
                    0.0
                },
            );
        }
        let leaves = sites.tree.leaves();
        let survey = near.survey(&sites, &vec![1.0; leaves], monitor).unwrap();
        let mut tested = space.zeros();
        let seen = Density::new(&sites, &space, &Own::default(), &density);
        near.add(
            green,
            &survey,
            &seen,
            &vec![1e20; leaves],
            &mut tested,
            monitor,
        );

        let (here, there) = (sites.pore(0), sites.pore(1));
        // The rules for a higher degree give these entries to rounding.
        let (recipe, side) = Recipe::new(
            &Span::between(sites.curvature, here, there),
            [14, 14],
            1e-15,
        );
        let [own, other] = facing(here, there);
        let (mut source, mut exact) = (
            density[space.range(1)].to_vec(),
            vec![Complex64::ZERO; slots(6)],
        );
        turn(&mut source, 6, other.conj());
        stored::build(green, &[recipe], monitor, || ()).unwrap()[0]
            .apply(side, &source, &mut exact);
        turn(&mut exact, 6, own);
        let errors: Vec<Complex64> = exact.iter().zip(&tested).map(|(a, b)| a - b).collect();
        let error = space::norm(&errors) / space::norm(&exact);
        assert!(error < 1e-11, "{green:?} {set:?}: {error:e}");
    }
}
