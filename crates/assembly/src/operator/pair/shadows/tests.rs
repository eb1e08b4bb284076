use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use poreflux_basis::modes::{self, slots};
use poreflux_basis::rule;
use poreflux_geometry::parting_normal;
use pulp::Arch;

use super::*;
use crate::sites::Site;
use crate::space;
use crate::surface::Vector;

fn site(centre: Complex64, [radius, minor]: [f64; 2], rotation: f64) -> Site {
    Site {
        centre: Vector::new(centre.re, centre.im, 0.0),
        radius,
        minor,
        direction: Complex64::cis(rotation),
        frame: [Vector::x(), Vector::y()],
        pore: 0,
        is_image: false,
    }
}

/// Modes that fall by `falloff` with each degree.
fn density(degree: usize, falloff: f64) -> Vec<Complex64> {
    let mode = |(slot, (order, radial)): (usize, (usize, usize))| {
        let sine = (3.0 * slot as f64).sin() * order.min(1) as f64;
        Complex64::new((slot as f64).cos(), sine) * falloff.powi((order + 2 * radial) as i32)
    };
    modes::each(degree).enumerate().map(mode).collect()
}

fn potential(
    [a, b]: [Site; 2],
    modes: &[Complex64],
    degrees: [usize; 2],
    e_folds: f64,
    arch: Arch,
) -> Vec<Complex64> {
    let sender = Sender {
        axes: b.axes(),
        modes,
        shadows: &Shadows::new(&a, &b),
        degrees,
        e_folds,
    };
    let mut tested = vec![Complex64::ZERO; slots(degrees[0])];
    add_potential(
        arch,
        (a.axes(), degrees[0]),
        [sender].into_iter(),
        &mut tested,
        &mut Scratch::default(),
    );
    tested
}

fn distance(a: &[Complex64], b: &[Complex64]) -> f64 {
    space::norm(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b)))
}

/// A product rule's points on a pore, each with every mode's weight.
fn points(site: &Site, degree: usize) -> Vec<(Complex64, Vec<Complex64>)> {
    const ANGLES: usize = 72;
    let point = |(eta, weight): (f64, f64), step: usize| {
        let ring = modes::at_height(eta);
        let phase = Complex64::cis(TAU * step as f64 / ANGLES as f64);
        let scale = site.radius.sqrt() * weight * TAU / ANGLES as f64;
        let mode = |(order, radial): (usize, usize)| {
            phase.powu(order as u32) * scale * modes::tabulate(degree, order, &[ring])[radial]
        };
        let place = site.tangential(site.centre) + site.axes().carry(ring[1] * phase);
        (place, modes::each(degree).map(mode).collect())
    };
    let rings = rule::rings(18).into_iter();
    rings
        .flat_map(|ring| (0..ANGLES).map(move |step| point(ring, step)))
        .collect()
}

#[test]
fn shadows_match_a_product_rule() {
    let slit = site(Complex64::new(0.2, -0.1), [1.0, 0.2], 0.3);
    // The covering discs of the first two pairs overlap.
    for other in [
        site(Complex64::new(-0.1, 1.3), [0.9, 0.1], 0.5),
        site(Complex64::new(0.5, -1.3), [0.3, 0.3], 0.0),
        site(Complex64::new(4.0, 1.0), [1.5, 0.03], 2.0),
    ] {
        let modes = density(5, 1.0);
        let charges: Vec<_> = points(&other, 5)
            .into_iter()
            .map(|(place, row)| (place, space::dot(&row, &modes)))
            .collect();
        let mut exact = vec![Complex64::ZERO; slots(4)];
        for (place, row) in points(&slit, 4) {
            let felt: f64 = charges
                .iter()
                .map(|(from, charge)| charge / (place - from).norm())
                .sum();
            space::add_all(&mut exact, felt / TAU, &row);
        }
        for arch in [Arch::new(), Arch::Scalar] {
            let error = distance(
                &potential([slit, other], &modes, [4, 5], 34.0, arch),
                &exact,
            );
            assert!(error < 1e-13, "{error:e}");
        }
    }
}

#[test]
fn a_rule_keeps_its_accuracy_at_any_gap_and_aspect() {
    let mut worst = 0.0_f64;
    for k in 1..6000 {
        let spread = |prime: f64| (f64::from(k) * prime.sqrt()).fract();
        let size = 10_f64.powf(3.0 * spread(2.0) - 1.5);
        let a = site(Complex64::ZERO, [1.0, 50_f64.powf(-spread(3.0))], 0.0);
        let rotation = if k % 3 == 0 { 0.05 } else { PI } * spread(7.0);
        let mut b = site(
            Complex64::cis(TAU * spread(11.0)),
            [size, size * 50_f64.powf(-spread(5.0))],
            rotation,
        );
        let [x, y] = parting_normal(
            [b.centre.x, b.centre.y],
            &[a, b].map(|own| own.axes().vectors()),
        );
        let widths: f64 = [a, b]
            .iter()
            .map(|own| own.axes().shadow(Complex64::new(x, y)).norm())
            .sum();
        let gap = if k % 5 == 0 {
            0.0
        } else {
            10_f64.powf(4.0 * spread(13.0) - 3.0)
        };
        b.centre *= (1.0 + gap) * widths / (x * b.centre.x + y * b.centre.y);

        let e_folds = 2.0 + 26.0 * spread(17.0);
        let falloffs = Shadows::new(&a, &b).falloffs.map(|own| own.falloff);
        let most = [19.0, 23.0].map(|prime| 2.0 + 30.0 * spread(prime).powi(2));
        let degrees =
            [0, 1].map(|side| most[side].min(e_folds / falloffs[side].ln().abs()) as usize);
        let modes = density(degrees[1], 0.9 * falloffs[1]);
        let [found, exact] = [e_folds, 120.0]
            .map(|e_folds| potential([a, b], &modes, degrees, e_folds, Arch::new()));
        let first = potential([a, b], &modes, [0, 0], 40.0, Arch::new())[0].re;
        let share = distance(&found, &exact) / first * e_folds.exp();
        worst = std::cmp::max_by(worst, share, f64::total_cmp);
    }
    assert!(worst < 1.0, "{worst}");
}
