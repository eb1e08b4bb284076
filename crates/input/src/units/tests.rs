//! Spellings of units, and seeded property tests of their parsers.

use super::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn assert_si(parsed: Result<Quantity, QuantityError>, expected: f64) {
    let Ok(Quantity::Si(value)) = parsed else {
        panic!("{parsed:?} is not {expected} in SI");
    };
    assert!((value / expected - 1.0).abs() < 1e-14, "{value} {expected}");
}

#[test]
fn spellings_convert_to_si() {
    assert_eq!(length("25nm"), Ok(Quantity::Si(2.5e-8)));
    assert_eq!(length("1e-3"), Ok(Quantity::Bare(1e-3)));
    for text in ["4um", "4 µm", "4μm", "4 microns", "4e3 NM", "40000Å"] {
        assert_si(length(text), 4e-6);
    }
    for text in [
        "10um2/s",
        "10 µm²/s",
        "1e-7cm^2/s",
        "10 µm² s⁻¹",
        "0.01um2/ms",
    ] {
        assert_si(diffusivity(text), 1e-11);
    }
    for text in [
        "1uM",
        "1 µM",
        "1000nM",
        "1e-3mol/m3",
        "1umol/L",
        "602.214076/um3",
        "602.214076 um-3",
        "1e-6 mol L⁻¹",
    ] {
        assert_si(concentration(text), 6.022_140_76e20);
    }
}

#[test]
fn the_wrong_kind_or_an_impossible_value_is_refused() {
    for text in [
        "", "nm", "0", "-1nm", "nan", "inf", "1e999", "1,5", "3px", "2ms",
    ] {
        assert!(length(text).is_err(), "{text}");
    }
    assert!(reactivity("1M/s").is_err() && reactivity("1uM/s").is_err());
    assert!(diffusivity("10um/s").is_err());
    assert!(concentration("1um").is_err());
    assert!(scale("40,40,125nm").is_err());
    assert!(coordinates::<3>("1,2").is_err());
}

#[test]
fn header_units_are_told_apart() {
    assert_eq!(Unit::stated("(micron^2)"), Some(Unit::Area(1e-6)));
    assert_eq!(Unit::stated("[Pixels]"), Some(Unit::Pixel));
    assert_eq!(Unit::stated("ƒÊm"), Some(Unit::Length(1e-6)));
    assert_eq!(Unit::stated("a.u."), Some(Unit::Unknown("a.u.".into())));
    assert_eq!(Unit::stated(" - "), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(2000)
    })]

    #[test]
    fn a_length_survives_any_unit(value in 1e-6..1e6_f64, unit in 0..4_usize, gap in " ?") {
        let (name, size) = [("m", 1.0), ("mm", 1e-3), ("µm", 1e-6), ("nm", 1e-9)][unit];
        assert_si(length(&format!("{value}{gap}{name}")), value * size);
    }

    #[test]
    fn whatever_parses_is_finite_and_positive(text in "[-+0-9.e]{0,5}[ ,/^23µ²umncMLsolfia]{0,6}") {
        for parsed in [length(&text), diffusivity(&text), concentration(&text)].iter().flatten() {
            prop_assert!(parsed.value().is_finite() && parsed.value() > 0.0);
        }
    }
}

#[test]
fn speeds_and_rate_constants() {
    for text in [
        "0.01cm/s",
        "100 µm s⁻¹",
        "0.1 um/ms",
        "1e-4 m s-1",
        "6mm/min",
    ] {
        assert_si(reactivity(text), 1e-4);
    }
    for text in [
        "1e6/M/s",
        "1e6 M-1 s-1",
        "1/uM/s",
        "1e6 L/mol/s",
        "1e3 m3/mol/s",
        "1e6/(M*s)",
        "1e6 dm3 mol-1 s-1",
    ] {
        assert_si(intrinsic_rate(text), 1e3 / 6.022_140_76e23);
    }
    assert_si(intrinsic_rate("2um3/s"), 2e-18);
    assert_eq!(reactivity("Inf"), Ok(Quantity::Bare(f64::INFINITY)));
    for text in ["0", "-1", "1cm", "1cm2/s", "nan", "1/s"] {
        assert!(
            reactivity(text).is_err() && intrinsic_rate(text).is_err(),
            "{text}"
        );
    }
}
