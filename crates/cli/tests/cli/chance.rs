//! Shuffles, and the range under errors in the inputs.

use crate::support::{Folder, OCTAHEDRON, TWO_DISCS, close, column, holds, json, run, table};

const DISC: &str = "x,y,radius\n0,0,2\n";
/// The standard normal's 97.5% point.
const Z: f64 = 1.959_963_985;

fn grid(side: u32, pitch: f64) -> String {
    table(
        "x,y,radius",
        (0..side * side).map(|pore| {
            [
                pitch * f64::from(pore % side),
                pitch * f64::from(pore / side),
                1.0,
            ]
        }),
    )
}

#[test]
fn a_lone_discs_range_is_the_lognormals() {
    for size in [
        "radius=20%",
        "radius=0.4",
        "radius=20%,position=1 --trials 1000",
    ] {
        let range = &json(DISC, &format!("solve --uncertainty {size}"))["uncertainty"];
        for (point, z) in [("low", -Z), ("median", 0.0), ("high", Z)] {
            close(&range[point], 8.0 * (0.2 * z).exp(), 1e-3);
            close(
                &range["sources"]["radius"][point],
                8.0 * (0.2 * z).exp(),
                1e-6,
            );
        }
    }
    run(DISC, "solve --uncertainty radius=20%").reports(&[
        "radius 20%",
        "5.4 to 12",
        "inputs are uncertain",
    ]);
}

/// A slow floor takes its area times its reactivity, so the logarithms' variances add.
#[test]
fn sources_combine_and_are_ranked() {
    let flux = std::f64::consts::PI * 4e-6;
    let range = &json(
        DISC,
        "solve --reactivity 1e-6 --uncertainty reactivity=30%,radius=10% --trials 2000",
    )["uncertainty"];
    close(&range["high"], flux * (Z * 0.2_f64.hypot(0.3)).exp(), 0.02);
    assert_eq!(
        Vec::from_iter(range["sources"].as_object().unwrap().keys()),
        ["reactivity", "radius"]
    );
    // A rate constant for each pore does not grow with it.
    close(
        &json(DISC, "solve --intrinsic-rate 1e-6 --uncertainty radius=10%")["uncertainty"]["high"],
        1e-6,
        1e-5,
    );
}

#[test]
fn missed_pores_that_are_far_apart_add_their_share() {
    let flux = 4.0 * 100.0;
    let range = &json(grid(10, 1e5), "solve --uncertainty missed=40% --trials 40")["uncertainty"];
    for (point, missed) in [("low", 0.01), ("median", 0.2), ("high", 0.39)] {
        close(&range[point], flux / (1.0 - missed), 0.01);
    }
}

#[test]
fn no_draw_has_more_missed_than_was_given_and_a_current_has_its_range() {
    let flags = "solve --uncertainty missed=30% --scale 1um --diffusivity 1um2/s --concentration 1mM --electrons 1";
    // Beside nine pores, three more are 25% of all, and four would be 31%.
    let solved = json(grid(3, 1e6), flags);
    let high = &solved["uncertainty"]["current"]["high"];
    close(high, solved["current"].as_f64().unwrap() * 12.0 / 9.0, 1e-3);
    run(DISC, "solve --uncertainty missed=30%").refuses(&["less than one pore"]);
    for flags in ["--shuffles 5", "--uncertainty position=1"] {
        run(DISC, &format!("lattice --cell 9,0,0,9 {flags}")).refuses(&["a cell of one pore"]);
    }
}

#[test]
fn overlaps_that_a_draw_makes_are_shrunk_and_counted() {
    let range = &json(TWO_DISCS, "solve --uncertainty radius=50%")["uncertainty"];
    // Two discs of radius 2 in contact would take 2 × 6.04.
    assert!(
        range["shrunk"] == 2 && (11.9..12.2).contains(&range["high"].as_f64().unwrap()),
        "{range}"
    );
}

#[test]
fn even_pores_beat_their_shuffles_and_a_seed_settles_all() {
    let folder = Folder::with(OCTAHEDRON);
    let command =
        "solve pores.csv --shuffles 50 --uncertainty position=0.1,missed=20% --trials 20 --json";
    let [one, two, other] = ["--threads 1", "--threads 2", "--seed 2"]
        .map(|flags| folder.run(&format!("{command} {flags}")).exits(0).json());
    assert!(one["shuffled"] == two["shuffled"] && one["uncertainty"] == two["uncertainty"]);
    assert!(one["shuffled"]["mean"] != other["shuffled"]["mean"] && one["shuffled"]["rank"] == 1.0);
    folder
        .run("escape pores.csv --shuffles 50 --plot map.svg")
        .reports(&["above 0 of the 50: the places matter"]);
    holds(&folder.read("map.svg"), &["at random places"]);
    run(
        "x,y,z,radius\n0,0,1,0.1\n",
        "solve --surface sphere --shuffles 5",
    )
    .reports(&["does not depend on the places"]);
}

/// Kolmogorov and Smirnov's distance from the uniform law stays below 1.63/√n in 99 of 100 samples.
#[test]
fn a_random_layouts_rank_is_uniform_also_with_very_unequal_radii() {
    const SEEDS: u32 = 60;
    let folder = Folder::empty();
    for (surface, command) in [
        ("sphere", "solve"),
        ("plane", "solve"),
        ("periodic", "lattice --cell 1,0,0,1"),
    ] {
        let mut rows = String::new();
        for seed in 1..=SEEDS {
            let layout = format!(
                "layout random --surface {surface} --count 8 --area-fraction 0.05 --radius-spread 0.95 --min-gap 0 --seed {seed}"
            );
            let layout = folder.run(&layout).exits(0).out;
            let (header, body) = layout.split_once('\n').unwrap();
            rows += &if seed == 1 {
                format!("image,{header}\n")
            } else {
                String::new()
            };
            rows.extend(body.lines().map(|line| format!("{seed},{line}\n")));
        }
        let groups = run(
            rows,
            &format!("{command} --group-by image --shuffles 19 --tol 1e-3"),
        )
        .exits(0)
        .out;
        let ranks = column(&groups, "shuffled_rank");
        let distance = |below: u32| {
            (ranks
                .iter()
                .filter(|rank| **rank < f64::from(below) / 19.0 + 1e-9)
                .count() as f64
                / f64::from(SEEDS)
                - f64::from(below + 1) / 20.0)
                .abs()
        };
        assert!(
            (0..20).all(|below| distance(below) < 1.63 / f64::from(SEEDS).sqrt()),
            "{surface}: {ranks:?}"
        );
    }
}

#[test]
fn the_region_is_stated_and_one_that_misleads_draws_a_warning() {
    let square = grid(3, 10.0);
    run(&square, "solve --shuffles 3")
        .reports(&["x from 0 to 20.00", "estimated from the centres"]);
    let wide = json(&square, "solve --shuffles 9 --region -500,500,-500,500");
    assert!(wide["shuffled"]["rank"] == 0.0 && wide["shuffled"]["mean"].as_f64().unwrap() > 35.0);
    let round = Folder::empty()
        .run("layout hexagonal --count 169 --radius 0.01")
        .out;
    run(round, "solve --shuffles 2 --tol 1e-3")
        .exits(0)
        .tells(&["keep to a part"]);
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let tight = grid(8, 2.01);
    for (pores, flags, cause) in [
        (&tight[..], "--shuffles 5", "too crowded"),
        (
            OCTAHEDRON,
            "--shuffles 5 --min-distance 1.5",
            "--min-distance",
        ),
        (TWO_DISCS, "--shuffles 5", "--region"),
        (
            TWO_DISCS,
            "--shuffles 5 --region 0,9,-1,1",
            "hold the centres",
        ),
        (TWO_DISCS, "--uncertainty depth=10%", "no depth"),
        (TWO_DISCS, "--uncertainty radius=10", "percentage"),
        (TWO_DISCS, "--uncertainty colour=10%", "the sources are"),
        (TWO_DISCS, "--uncertainty radius=1% --degree 3", "--degree"),
        (TWO_DISCS, "--seed 3", "--shuffles"),
    ] {
        run(pores, &format!("solve {flags}")).refuses(&[cause]);
    }
}
