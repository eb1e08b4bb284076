use poreflux_geometry::{Pore, PoreSet};
use poreflux_kernels::Green;

use super::*;
use crate::galerkin::modes::{self, turn};
use crate::galerkin::pair::{self, Recipe, Span, facing};
use crate::memory::Allowance;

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
        let green = *green;
        let scene = Scene::new(set, green, true, &Allowance::new(None)).unwrap();
        let (space, (near, _)) = (Space::new(vec![6, 6]), Near::new(&scene, arch));
        let mut density = space.zeros();
        for (index, ((order, _), pair)) in
            modes::each(6).zip(&mut density[space.range(1)]).enumerate()
        {
            *pair = [
                (index as f64).cos(),
                if order > 0 {
                    (3.0 * index as f64).sin()
                } else {
                    0.0
                },
            ];
        }
        let leaves = scene.tree.leaves();
        let survey = near.survey(&scene, &vec![1.0; leaves]);
        let mut tested = space.zeros();
        near.add(
            &scene,
            &survey,
            &space,
            &vec![1e20; leaves],
            &density,
            &mut tested,
        );

        let (here, there) = (scene.pore(0), scene.pore(1));
        // The rules for a higher degree give these entries to rounding.
        let (recipe, side) = Recipe::new(
            &Span::between(scene.curvature, here, there),
            [14, 14],
            1e-15,
        );
        let [own, other] = facing(here, there);
        let (mut source, mut exact) = (density[space.range(1)].to_vec(), vec![[0.0; 2]; slots(6)]);
        turn(&mut source, 6, [other[0], -other[1]]);
        pair::build(green, scene.curvature, &[recipe], || ()).unwrap()[0]
            .apply(side, &source, &mut exact);
        turn(&mut exact, 6, own);
        let errors: Vec<Pair> = exact
            .iter()
            .zip(&tested)
            .map(|(a, b)| [a[0] - b[0], a[1] - b[1]])
            .collect();
        let error = modes::size(&errors) / modes::size(&exact);
        assert!(error < 1e-11, "{green:?} {set:?}: {error:e}");
    }
}
