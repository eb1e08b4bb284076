//! The fast sums against direct ones.

use poreflux_fmm::{Body, Cloud, Domain, Patch, SumError, Tree, sum};

fn kernel(squares: &mut [f64]) {
    squares.iter_mut().for_each(|s| *s = 1.0 / s.sqrt());
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt()
}

/// An even background, tight clusters on the cube's corner, edge and pole, and a few large bodies.
fn bodies(domain: Domain) -> Vec<Body> {
    let spread = |i: usize, root: f64| 2.0 * ((i * i) as f64 * root.sqrt()).fract() - 1.0;
    let seeds = [[1.0, 1.0, 1.0], [1.0, -1.0, 0.0], [0.0, 0.0, -1.0]];
    let body = |i: usize| {
        let jitter = [spread(i, 2.0), spread(i, 3.0), spread(i, 5.0)];
        let mut centre = match seeds.get(i % 8) {
            Some(seed) => [0, 1, 2].map(|k| seed[k] + 1e-2 * jitter[k]),
            None => jitter,
        };
        match domain {
            Domain::Sphere => centre = centre.map(|x| x / distance(centre, [0.0; 3])),
            _ => centre[2] = 0.0,
        }
        Body::new(centre, if i.is_multiple_of(100) { 1e-2 } else { 1e-5 })
    };
    (1..=3000).map(body).collect()
}

#[test]
fn near_and_far_sums_together_match_the_direct_sum() {
    for domain in [Domain::Plane, Domain::Sphere] {
        let bodies = bodies(domain);
        let tree = Tree::new(domain, &bodies, 60);
        let centre = |position: usize| bodies[tree.order()[position] as usize].centre;
        let charge = |position: usize| (0.2 + (position % 7) as f64) / 1e4;
        let fill = |leaf: usize, cloud: &mut Cloud| {
            tree.bodies(leaf)
                .for_each(|p| cloud.push(centre(p), [0.0; 3], charge(p)));
        };
        let direct = |point: [f64; 3], sources: &mut dyn Iterator<Item = usize>| -> f64 {
            let apart = sources.filter(|&p| centre(p) != point);
            apart.map(|p| charge(p) / distance(centre(p), point)).sum()
        };
        for (error, is_mixed) in [
            (1e-3, false),
            (1e-3, true),
            (1e-5, true),
            (1e-7, false),
            (1e-11, true),
        ] {
            let plan = tree.plan(|leaf| tree.bodies(leaf).map(charge).sum(), error);
            assert!(plan.reaches_error());
            let multipoles = plan.gather(fill);
            for point in [[0.3, 0.2, 0.01], [0.58, 0.58, 0.59], [4.0, 1.0, 7.0]] {
                let mut sum = 0.0;
                let near = multipoles.seen_from(point, |cloud| {
                    let mut values = Vec::new();
                    cloud.squared_distances(point, &mut values);
                    kernel(&mut values);
                    sum += values
                        .iter()
                        .zip(cloud.values())
                        .map(|(g, q)| g * q)
                        .sum::<f64>();
                });
                sum += direct(
                    point,
                    &mut near.into_iter().flat_map(|leaf| tree.bodies(leaf)),
                );
                assert!((sum - direct(point, &mut (0..bodies.len()))).abs() < error);
            }

            let single = |squares: &mut [f32]| squares.iter_mut().for_each(|s| *s = 1.0 / s.sqrt());
            let far = if is_mixed {
                multipoles.spread_mixed(kernel, single)
            } else {
                multipoles.spread(kernel)
            };
            let mut worst = 0.0_f64;
            let mut near_pairs = 0;
            for leaf in 0..tree.leaves() {
                let mut cloud = Cloud::default();
                fill(leaf, &mut cloud);
                far.evaluate(leaf, &mut cloud);
                let near = || tree.near(leaf).flat_map(|other| tree.bodies(other));
                for (p, value) in tree.bodies(leaf).zip(cloud.values()) {
                    let exact = direct(centre(p), &mut (0..bodies.len()));
                    assert!(value.is_finite());
                    worst = worst.max((value + direct(centre(p), &mut near()) - exact).abs());
                    near_pairs += near().count();
                }
            }
            assert!(worst < error, "{domain:?}: {worst:e} for {error:e}");
            assert!(near_pairs < bodies.len().pow(2) / 4, "{near_pairs}");
        }
        assert!(!tree.plan(|_| 1.0, 1e-30).reaches_error());
    }
}

#[test]
fn no_bodies_and_coincident_bodies_are_harmless() {
    for count in [0, 1, 500] {
        let tree = Tree::new(
            Domain::Plane,
            &vec![Body::new([2.0, 3.0, 0.0], 0.0); count],
            10,
        );
        assert_eq!(
            tree.near(0).flat_map(|leaf| tree.bodies(leaf)).count(),
            count
        );
        let plan = tree.plan(|_| 0.0, 1e-6);
        assert_eq!(
            plan.gather(|_, _| ()).spread(kernel).kernel_evaluations(),
            0
        );
    }
}

#[test]
fn a_patch_sums_a_smooth_kernel_to_rounding() {
    let smooth = |[x, y]: [f64; 2]| 1.0 / (x - 0.4).hypot(y - 1.0 - 2.0 * Patch::CLEARANCE);
    let patch = Patch::new([1.0, 2.0], [3.0, 3.0], smooth);
    let points = [[1.0, 2.0], [3.0, 3.0], [1.9, 2.0], [2.2, 3.0], [1.3, 2.6]];
    let mut cloud = Cloud::default();
    points
        .iter()
        .for_each(|p| cloud.push([p[0], p[1], 0.0], [0.0; 3], p[0]));
    patch.sum(&mut cloud);
    for (to, value) in points.iter().zip(cloud.values()) {
        let exact: f64 = points
            .iter()
            .map(|p| p[0] * smooth([to[0] - p[0], to[1] - p[1]]))
            .sum();
        assert!((value - exact).abs() < 1e-13);
    }
}

#[test]
fn an_even_kernel_with_more_room_keeps_the_accuracy_asked_for() {
    // Three unit tiles. The kernel is even, though in neither coordinate alone.
    let points = [[0.0, 0.0], [3.0, 1.0], [1.0, 1.0], [1.6, 0.0], [2.2, 0.4]];
    for (clearance, accuracy) in [(Patch::CLEARANCE, 1e-12), (3.0, 1e-12), (1.5, 1e-5)] {
        let pole = |x: f64, y: f64| clearance / (x - 0.7).hypot(y - 1.0 - clearance);
        let even = |[x, y]: [f64; 2]| pole(x, y) + pole(-x, -y);
        let patch = Patch::even([[0.0; 2], [3.0, 1.0]], 3, [clearance, accuracy], even);
        let mut cloud = Cloud::default();
        (points.iter()).for_each(|p| cloud.push([p[0], p[1], 0.0], [0.0; 3], 1.0 + p[0]));
        patch.sum(&mut cloud);
        for (to, value) in points.iter().zip(cloud.values()) {
            let term = |p: &[f64; 2]| (1.0 + p[0]) * even([to[0] - p[0], to[1] - p[1]]);
            let error = value / points.iter().map(term).sum::<f64>() - 1.0;
            assert!(error.abs() < accuracy, "{clearance}, {to:?}: {error:e}");
        }
    }
}

#[test]
fn tiles_need_room_only_for_their_own_length() {
    // Eight tiles, each 2 by 0.5. The kernel is not even.
    let smooth = |[x, y]: [f64; 2]| 1.0 / (x - 3.3).hypot(y - 0.5 - 2.0 * Patch::CLEARANCE);
    let patch = Patch::tiled([-5.0, 1.0], [11.0, 1.5], 8, smooth);
    let points = [
        [-5.0, 1.0],
        [11.0, 1.5],
        [-3.0, 1.5],
        [-1.7, 1.0],
        [0.4, 1.5],
        [1.6, 1.5],
        [7.0, 1.2],
    ];
    let mut cloud = Cloud::default();
    points
        .iter()
        .for_each(|p| cloud.push([p[0], p[1], 0.0], [0.0; 3], p[0]));
    patch.sum(&mut cloud);
    for (to, value) in points.iter().zip(cloud.values()) {
        let exact: f64 = points
            .iter()
            .map(|p| p[0] * smooth([to[0] - p[0], to[1] - p[1]]))
            .sum();
        assert!((value - exact).abs() < 1e-13, "{to:?}: {:e}", value - exact);
    }
}

#[test]
fn one_call_sums_any_kernel_to_its_tolerance() {
    let kernels: [fn(f64) -> f64; 3] = [|mu| 1e3 / mu, f64::ln, |mu| (-5.0 * mu).exp() / mu];
    for (domain, kernel) in [Domain::Plane, Domain::Sphere]
        .into_iter()
        .flat_map(|d| kernels.map(|k| (d, k)))
    {
        let points: Vec<_> = bodies(domain).iter().map(|body| body.centre).collect();
        let charges: Vec<_> = (0..points.len())
            .map(|i| ((i % 7) as f64 - 2.0) / 1e4)
            .collect();
        for tolerance in [1e-3, 1e-8] {
            let potentials = sum(domain, &points, &charges, kernel, tolerance).unwrap();
            for target in (0..points.len()).step_by(11) {
                let others = (0..points.len()).filter(|&source| source != target);
                let exact: f64 = others
                    .map(|k| charges[k] * kernel(distance(points[k], points[target])))
                    .sum();
                assert!(
                    (potentials[target] - exact).abs() < tolerance,
                    "{domain:?} {tolerance}"
                );
            }
        }
    }
}

#[test]
fn one_call_names_what_is_wrong_with_its_input() {
    let on_plane = |points: &[[f64; 3]], tolerance| {
        sum(Domain::Plane, points, &[1.0; 2], f64::recip, tolerance)
    };
    let origin = [0.0; 3];
    let beside = [2.0, 0.0, 0.0];
    assert_eq!(on_plane(&[origin, beside], 1e-6), Ok(vec![0.5; 2]));
    assert_eq!(on_plane(&[origin], 1e-6), Err(SumError::Lengths));
    assert_eq!(
        on_plane(&[origin, [1.0; 3]], 1e-6),
        Err(SumError::OffSurface(1))
    );
    assert_eq!(
        on_plane(&[origin, origin], 1e-6),
        Err(SumError::NotFinite(0))
    );
    assert_eq!(
        on_plane(&[origin, beside], f64::NAN),
        Err(SumError::Tolerance)
    );
}
