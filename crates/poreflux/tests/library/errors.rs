use poreflux::{
    Command, Depth, Error, Flags, Points, Problem, Reading, Settable, Setting, Settings, Table,
    Value,
};

use crate::{read, two_discs};

#[test]
fn an_error_holds_its_settings_and_each_front_end_spells_them() {
    let error = Problem::new(&two_discs())
        .time_tolerance(1e-3)
        .solve()
        .unwrap_err();
    assert!(matches!(
        error,
        Error::Needs {
            setting: Setting::TimeTol,
            other: Setting::Times,
            ..
        }
    ));
    assert_eq!(error.to_string(), "`time_tolerance` needs `times` too");
    assert_eq!(error.worded(&Flags), "--time-tol needs --times too");

    let unsized_pores = poreflux::Pores::read(Table::bytes("spots", "x,y\n0,0\n"), &Reading::new());
    assert_eq!(
        unsized_pores.unwrap_err().settings(),
        [Setting::Radius, Setting::Columns]
    );
}

#[test]
fn a_setting_that_a_command_has_no_use_for_is_refused_and_each_has_some_use() {
    let error = Problem::new(&two_discs())
        .start("0,0,1".parse().unwrap())
        .solve()
        .unwrap_err();
    assert!(matches!(
        error,
        Error::Unused {
            setting: Setting::Start,
            ..
        }
    ));
    let commands = [
        "solve",
        "escape",
        "lattice",
        "field",
        "estimate",
        "voltammetry",
        "impedance",
    ]
    .map(Command::named);
    for &setting in Settings::SETTINGS {
        assert!(
            commands.iter().any(|own| own.unwrap().takes(setting)),
            "{setting:?}"
        );
    }
}

#[test]
fn a_bad_number_is_refused_by_a_method_as_by_name_and_changes_nothing() {
    for tolerance in [0.0, 1.0, f64::NAN] {
        let error = Problem::new(&two_discs())
            .tolerance(tolerance)
            .solve()
            .unwrap_err();
        assert!(matches!(
            error,
            Error::Value {
                setting: Setting::Tol,
                ..
            }
        ));
        let mut settings = Settings::new().tolerance(1e-3);
        assert_eq!(
            settings.set(Setting::Tol, Value::Numbers(&[tolerance], "")),
            Err(error)
        );
        assert_eq!(settings, Settings::new().tolerance(1e-3));
    }
    assert_eq!(Depth::each(&[1.0, -1.0], "nm").unwrap_err().index, Some(1));
}

#[test]
fn points_are_named_by_their_rows_and_belong_to_their_pores() {
    let pores = two_discs();
    let table = Table::array(
        "probes",
        &["x", "y", "z"],
        vec![0.0, 0.0, 1.0, 0.0, 0.0, -1.0],
    );
    let points = Points::read(table, &pores, &Reading::new()).unwrap();
    match Problem::new(&pores).at(&points).field().unwrap_err() {
        Error::Rows { place, .. } => assert_eq!((place.table(), place.rows()), ("probes", vec![1])),
        other => panic!("{other}"),
    }
    let others = read("x,y,z,radius\n0,0,7,1\n4,0,7,1\n", &Reading::new());
    let error = Problem::new(&others).at(&points).field().unwrap_err();
    assert_eq!(error.settings(), [Setting::At]);
}

#[test]
fn the_digits_of_a_unit_never_join_its_number() {
    assert_eq!(poreflux::DecayRate::new(2.0, "1/s"), "2/s".parse());
    assert_eq!(
        poreflux::IntrinsicRate::new(1e6, "1/(M·s)"),
        "1e6/M/s".parse()
    );
    for unit in ["40nm", "e3nm", ".5nm"] {
        assert!(poreflux::Scale::new(&[2.0], unit).is_err(), "{unit}");
    }
}
