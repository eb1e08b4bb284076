//! Exact facts about the time to leave a sphere.

use std::f64::consts::PI;

use poreflux_assembly::{Options, escape};
use poreflux_geometry::layout::{Kind, Layout};

use crate::support::{Checks, LOCAL, Problem, arc, cap, polar, relative, to};

#[test]
fn the_time_tends_to_that_of_an_open_sphere() {
    let mut checks = Checks::default();
    let radius = 3.0;
    let open = radius * radius / 15.0;
    for hole in [0.2_f64, 0.1, 0.05] {
        // On the unit sphere, a small reflecting disc of radius b adds b³/(9π).
        let pores = cap(radius, radius * (4.0 - hole * hole).sqrt());
        let added = Problem::Escape.values(&pores, &to(1e-8)).total - open;
        let error = relative(added, radius * radius * hole.powi(3) / (9.0 * PI));
        checks.at_most(format!("hole {hole}"), error, hole / 2.0);
    }
    let nearly_open = Problem::Escape.values(&cap(radius, 6.0 - 1e-9), &Options::default());
    checks.at_most(
        "no hole to speak of",
        relative(nearly_open.total, open),
        1e-8,
    );
}

/// The time plus r²/6 is harmonic, so its mean over the ball is its value at the centre.
#[test]
fn from_the_centre_it_takes_a_tenth_of_the_squared_radius_longer() {
    let mut checks = Checks::default();
    for (count, radius) in [(1, 1.0), (12, 4e-6), (300, 7.0)] {
        let layout = Layout::new(Kind::Random).count(count).sphere_radius(radius);
        let pores = layout
            .area_fraction(0.05)
            .radius_spread(0.5)
            .generate()
            .unwrap();
        let result = escape(&pores, &to(1e-8).points(vec![[0.0; 3]])).unwrap();
        let error = result.time_from_points()[0] - result.mean_time() - radius * radius / 10.0;
        checks.at_most(count, error.abs() / result.mean_time(), LOCAL * 1e-8);
        checks.at_most(count, relative(result.share().iter().sum(), 1.0), 1e-12);
    }
}

#[test]
fn from_just_inside_a_pore_it_takes_no_time() {
    let points = [0.0, 0.6, 0.999].map(|part| polar(2.0 - 1e-12, part * arc(0.25), 0.5));
    let result = escape(&cap(2.0, 0.5), &to(1e-10).points(points.to_vec())).unwrap();
    assert_eq!(result.time_from_points().len(), 3);
    for time in result.time_from_points() {
        assert!(time.abs() <= LOCAL * 1e-10 * result.mean_time(), "{time:e}");
    }
}
