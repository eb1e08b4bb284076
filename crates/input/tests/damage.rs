//! Damaged files and odd settings give pores or an error, and never a panic.

use poreflux_input::{Options, Overlaps, Source, read, read_groups};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const TABLES: [&str; 7] = [
    "image,id,x,y,radius\na,1,0,0,1\na,2,1.9,0,1\nb,1,9,0,1\nb,2,0,9,2\n",
    "image;X (µm);Y (µm);Major;Minor\n1;0,5;0;2;1\n1;9;0;3;1\n2;9;9;3;2\n",
    "xmin\tymin\txmax\tymax\timage\n0\t0\t2\t2\t1\n5\t5\t8\t9\t1\n",
    "data_a\nloop_\n_rlnCoordinateX #1\n_rlnCoordinateY #2\n_area #3\n_image #4\n0 0 3 a\n4 0 3 b\n",
    "image,x,y,z,r\n1,1,0,0,.1\n1,0,1,0,.1\n1,0,0,1,.1\n1,-1,0,0,.1\n1,0,-1,0.1,.1\n",
    "0 90 0.25\n90 90 0.25\n180 10 0.25\n-170 170 0.25\n",
    "0 0.1 0.1 0.05 0.05\n0 0.5 0.5 0.05 0.05\n",
];

const PIECES: [&str; 20] = [
    "", "\"", ",", ";", "\t", " ", "\n", "#", ".", "-", "e", "0", "1e300", "1e-300", "nan", "`",
    "µ", "loop_\n", "data_\n", "_",
];

const CONDITIONS: [&str; 8] = [
    "image!=b", "x<5", "1>=0", "image=1", "=", "µ<µ", "2!=", "y>-1e999",
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: std::env::var("PROPTEST_CASES").map_or(3000, |cases| cases.parse().unwrap()),
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_damage_makes_the_reader_panic(
        table in select(&TABLES[..]),
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, select(&PIECES[..])), 0..5),
        filters in prop::collection::vec(select(&CONDITIONS[..]), 0..2),
        overlaps in select(&[Overlaps::Error, Overlaps::Merge, Overlaps::Shrink][..]),
        key in select(&["image", "1", "2"][..]),
    ) {
        let mut bytes = table.as_bytes().to_vec();
        for (place, cut, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..(start + cut).min(bytes.len()), piece.bytes());
        }
        let mut options = Options::default();
        options.filters = filters.into_iter().map(String::from).collect();
        options.overlaps = overlaps;
        let mut inputs = vec![read(Source::bytes("t", bytes.clone()), &options)];
        match read_groups(Source::bytes("t", bytes), &options, &[key.into()]) {
            Ok(all) => inputs.extend(all.groups.into_iter().map(|group| group.input)),
            Err(error) => inputs.push(Err(error)),
        }
        for input in inputs {
            match input {
                Ok(input) => prop_assert!(!input.lines_of(input.pores.len() - 1).is_empty()),
                // A stray backtick would turn the rest of a sentence into a setting.
                Err(error) => _ = error.worded(|setting| {
                    assert!(setting.name.chars().all(|c| c.is_ascii_lowercase() || c == '-'), "{error}");
                    String::new()
                }),
            }
        }
    }
}
