//! Odd layouts of ellipses: slits side by side, tips at flanks, touching, and mixed with discs.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use anyhow::Result;
use poreflux_assembly::{Method, Options};
use poreflux_geometry::layout::{Kind, Layout};
use poreflux_geometry::{Ellipse, Lattice, MAX_ASPECT, Pore, PoreSet, Surface};

use super::dice::Dice;
use super::layouts::Pattern;
use super::trial::{Problem, TIGHTER, Trial};
use super::trials::{surface, with_kinds};

pub fn odd(seed: u64) -> Trial {
    let dice = &mut Dice::new(seed);
    let problem = if seed % 4 == 3 {
        Problem::Lattice
    } else {
        Problem::Plane
    };
    let is_real = seed % 3 == 2;
    // As for discs, the least tolerances leave a tighter solve within reach.
    let (pattern, least) = match dice.below(10) {
        0..4 => (Pattern::Scattered, [1e-10, 1e-8]),
        4..7 => (Pattern::Heaped, [1e-8, 1e-6]),
        7..8 => (Pattern::Satellites, [1e-7, 1e-5]),
        _ => (Pattern::Touching, [1e-5, 1e-3]),
    };
    let pores = loop {
        let pores = match pattern {
            Pattern::Scattered => scatter(problem, dice),
            _ => heap(problem, pattern, dice),
        };
        if let Some(pores) = pores {
            break pores;
        }
    };
    let ellipses = pores.ellipses().unwrap_or_default();
    let mut options = Options::default();
    let mut least: f64 = least[usize::from(is_real)];
    if problem == Problem::Plane && dice.one_in(3) {
        options = options.points((0..4).map(|_| point(ellipses, dice)).collect());
        if dice.one_in(2) {
            options = options.source(point(ellipses, dice));
        }
        least = least.max(if is_real { 1e-6 } else { 0.0 });
    }
    if is_real {
        options = with_kinds(options, &pores, dice);
    }
    let tolerances: Vec<f64> = (0..2).map(|_| dice.decades(least, 1e-2)).collect();
    let truth = options
        .clone()
        .tolerance(TIGHTER * tolerances[0].min(tolerances[1]));
    if dice.one_in(2) {
        options = options.method(Method::Iterative);
    }
    let aspect = ellipses.iter().map(Ellipse::aspect).fold(1.0, f64::max);
    Trial {
        name: format!(
            "seed {seed}: {problem:?}, {pattern:?}, {} {}ellipses up to aspect {aspect:.0}",
            pores.len(),
            if is_real { "real " } else { "" }
        ),
        problem,
        pores,
        options,
        tolerances,
        truth,
    }
}

fn scatter(problem: Problem, dice: &mut Dice) -> Option<PoreSet> {
    let aspect = dice.decades(1.0, MAX_ASPECT);
    let layout = Layout::new(Kind::Random)
        .surface(surface(problem))
        .seed(dice.below(1 << 30) as u64)
        .count(dice.decades(1.0, 80.0) as usize)
        .area_fraction(dice.decades(1e-3, 0.33 / aspect.sqrt()))
        .radius_spread(dice.between(0.0, 0.9))
        .min_gap(dice.decades(0.05, 0.5))
        .aspect(aspect);
    let layout = if dice.one_in(3) {
        layout.rotation(dice.between(0.0, PI))
    } else {
        layout
    };
    layout.generate().ok()
}

/// The point of the rim whose outward normal has this angle, from the centre.
fn support(ellipse: &Ellipse, angle: f64) -> [f64; 2] {
    let (sine, cosine) = (angle - ellipse.rotation).sin_cos();
    let [u, v] = [ellipse.semi_major * cosine, ellipse.semi_minor * sine];
    let [major, minor] = ellipse.axes();
    [0, 1].map(|k| (u * major[k] + v * minor[k]) / u.hypot(v))
}

/// An angle that is often a multiple of a right angle, as those of flanks and tips are.
fn often_square(dice: &mut Dice) -> f64 {
    match dice.below(3) {
        0 => dice.between(0.0, TAU),
        1 => FRAC_PI_2 * dice.below(4) as f64,
        _ => FRAC_PI_2 * dice.below(4) as f64 + dice.between(-0.1, 0.1),
    }
}

fn heap(problem: Problem, pattern: Pattern, dice: &mut Dice) -> Option<PoreSet> {
    let (surface, major) = match problem {
        Problem::Lattice => {
            let cell = Lattice::new(
                [1.0, 0.0],
                [dice.between(-0.5, 0.5), dice.decades(1.0, 8.0)],
            );
            (Surface::Periodic(cell.ok()?), dice.between(0.05, 0.9))
        }
        _ => (Surface::Plane, dice.decades(1e-3, 1e3)),
    };
    let first = Ellipse::new(
        [0.0; 2],
        [major, major / dice.decades(1.0, MAX_ASPECT)],
        dice.between(0.0, PI),
    );
    let mut ellipses = vec![first];
    let count = 2 + dice.below(if pattern == Pattern::Touching { 2 } else { 5 });
    let are_equal = pattern != Pattern::Satellites && dice.one_in(4);
    for _ in 0..20 * count {
        let host = ellipses[if pattern == Pattern::Satellites {
            0
        } else {
            dice.below(ellipses.len())
        }];
        let (size, gap) = match pattern {
            Pattern::Satellites => (dice.decades(0.01, 0.2), dice.decades(0.1, 2.0)),
            Pattern::Touching => (dice.decades(0.3, 1.0), 0.0),
            _ => (dice.decades(0.2, 1.0), dice.decades(0.1, 10.0)),
        };
        let aspect = if dice.one_in(4) {
            1.0
        } else {
            dice.decades(1.0, MAX_ASPECT)
        };
        let semi_axes = if are_equal {
            [major, first.semi_minor]
        } else {
            [size * major, size * major / aspect]
        };
        let mut new = Ellipse::new([0.0; 2], semi_axes, host.rotation + often_square(dice));
        let angle = host.rotation + often_square(dice);
        let gap = gap * host.semi_minor + 1e-12 * major;
        let step = [angle.cos(), angle.sin()];
        new.centre = [0, 1].map(|k| {
            host.centre[k] + support(&host, angle)[k] + gap * step[k] + support(&new, angle)[k]
        });
        // Other neighbours keep a little room, so that the gap drawn is the least.
        let room = if pattern == Pattern::Touching {
            0.0
        } else {
            0.04 * host.semi_minor
        };
        let grown = ellipses.iter().chain([&new]);
        let grown = grown.map(|own| {
            Ellipse::new(
                own.centre,
                [own.semi_major + room, own.semi_minor + room],
                own.rotation,
            )
        });
        if ellipses.len() < count && PoreSet::of_ellipses(surface, grown.collect()).is_ok() {
            ellipses.push(new);
        }
    }
    PoreSet::of_ellipses(surface, ellipses).ok()
}

/// A point by some ellipse: over it, by its rim or beyond, and often on the surface.
fn point(ellipses: &[Ellipse], dice: &mut Dice) -> [f64; 3] {
    let ellipse = &ellipses[dice.below(ellipses.len())];
    let rim = support(ellipse, ellipse.rotation + often_square(dice));
    let scale = 1.0 + dice.decades(1e-3, 1.0) * if dice.one_in(2) { -1.0 } else { 3.0 };
    let Pore {
        centre: [x, y, _],
        radius,
    } = ellipse.disc();
    let height = if dice.one_in(3) {
        0.0
    } else {
        radius * dice.decades(1e-3, 10.0)
    };
    [x + scale * rim[0], y + scale * rim[1], height]
}

/// The tree against direct sums: slits at random angles, and slits in lines as on a grass.
pub fn large(count: usize) -> Result<Vec<Trial>> {
    let layout = |kind| {
        Layout::new(kind)
            .surface(surface(Problem::Plane))
            .count(count)
    };
    let layouts = [
        (
            "random",
            layout(Kind::Random)
                .area_fraction(0.05)
                .radius_spread(0.5)
                .aspect(4.0),
        ),
        (
            "in lines",
            layout(Kind::Grid)
                .area_fraction(0.01)
                .aspect(20.0)
                .rotation(0.0),
        ),
    ];
    let trial = |(name, layout): (&str, Layout)| {
        Ok(Trial {
            name: format!("{count} ellipses, {name}"),
            problem: Problem::Plane,
            pores: layout.generate()?,
            options: Options::default(),
            tolerances: vec![1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9],
            truth: Options::default().tolerance(TIGHTER * 1e-9).direct_sums(),
        })
    };
    layouts.into_iter().map(trial).collect()
}
