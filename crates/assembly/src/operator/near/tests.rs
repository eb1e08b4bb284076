use poreflux_basis::modes::{self, slots, turn};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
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
        let space = Space::new(vec![6, 6]);
        let near = Near::new(&sites, arch, monitor).unwrap();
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
        let near_pairs = near
            .near_pairs(
                (&sites, green),
                (&vec![1.0; leaves], &Default::default()),
                monitor,
            )
            .unwrap();
        let mut tested = space.zeros();
        let seen = Density::new(
            &sites,
            &space,
            &Own::default(),
            &[(&density, 1.0)],
            Vec::new(),
        );
        let needs = near.needs((&sites, green), &near_pairs, &vec![1e20; leaves]);
        near.add(
            (green, &near_pairs, &needs),
            &seen,
            &mut tested,
            &mut Memory::default(),
            monitor,
        );

        let here = sites.pore(0);
        let there = sites.pore(1);
        // The rules for a higher degree give these entries to rounding.
        let (recipe, side) = Recipe::new(
            &Span::between(sites.curvature, here, there),
            [14, 14],
            1e-15,
        );
        let [own, other] = facing(here, there);
        let mut source = density[space.range(1)].to_vec();
        let mut exact = vec![Complex64::ZERO; slots(6)];
        turn(&mut source, 6, other.conj());
        stored::build(green, &[recipe], monitor, || ()).unwrap()[0]
            .apply(side, &source, &mut exact);
        turn(&mut exact, 6, own);
        let errors: Vec<Complex64> = exact.iter().zip(&tested).map(|(a, b)| a - b).collect();
        let error = space::norm(&errors) / space::norm(&exact);
        assert!(error < 1e-11, "{green:?} {set:?}: {error:e}");
    }
}

#[test]
fn single_and_mixed_precision_keep_the_error_asked_of_them() {
    for (green, surface) in [
        (Green::Plane, SurfaceKind::Plane),
        (Green::Interior, SurfaceKind::Sphere),
    ] {
        let layout = Layout::new(Kind::Random).surface(surface).count(4000);
        let set = layout
            .area_fraction(0.02)
            .radius_spread(0.5)
            .generate()
            .unwrap();
        let sites = Sites::new(&set, false, &Allowance::new(None)).unwrap();
        let monitor = &Monitor::default();
        let space = Space::new(vec![4; sites.len()]);
        let leaves = sites.tree.leaves();
        let mut near = Near::new(&sites, Arch::new(), monitor).unwrap();
        let mut modes = space.zeros();
        assert!(near.single.is_some());
        // About a self-potential of 1.
        space.for_each(&mut modes, |pore, modes| {
            for (slot, mode) in modes.iter_mut().enumerate() {
                mode.re = sites.pore(pore).radius.sqrt() * 0.2_f64.powi(slot as i32);
            }
        });
        let density = Density::new(
            &sites,
            &space,
            &Own::default(),
            &[(&modes, 1.0)],
            Vec::new(),
        );
        let near_pairs = near
            .near_pairs(
                (&sites, &green),
                (&vec![1e12; leaves], &Default::default()),
                monitor,
            )
            .unwrap();
        let sum = |near: &Near, error: f64| {
            let dynamic_range = vec![error.recip(); leaves];
            let mut tested = space.zeros();
            let needs = near.needs((&sites, &green), &near_pairs, &dynamic_range);
            near.add(
                (&green, &near_pairs, &needs),
                &density,
                &mut tested,
                &mut Memory::default(),
                monitor,
            );
            tested
        };
        let errors = [1e-4, 1e-6, 1e-8];
        let mixed = errors.map(|error| sum(&near, error));
        near.single = None;
        for (error, mixed) in errors.into_iter().zip(mixed) {
            let double = sum(&near, error);
            let miss = |pore: usize| {
                let first = space.range(pore).start;
                (mixed[first] - double[first]).norm() / (2.0 * sites.pore(pore).radius.sqrt())
            };
            let worst = largest((0..sites.len()).map(miss));
            assert!(
                worst > 0.0 && worst < error,
                "{green:?}: {worst:e} for {error:e}"
            );
        }
    }
}
