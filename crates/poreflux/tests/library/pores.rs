use poreflux::{Entry, Layout, LayoutKind, Overlaps, Pores, Reading, Table};

#[test]
fn columns_in_memory_count_their_rows_from_zero_also_when_stored() {
    let columns = [[0.0, 1.0, 9.0], [0.0; 3]].map(|own| own.map(Entry::from).to_vec());
    let table = Table::columns("frame", &["x", "y"], columns.to_vec());
    let reading = Reading::new().radius("1".parse().unwrap());
    let error = Pores::read(table.clone(), &reading).unwrap_err();
    assert!(
        error.to_string().starts_with("frame, rows 0 and 1: "),
        "{error}"
    );

    let pores = Pores::read(table, &reading.overlaps(Overlaps::Merge)).unwrap();
    let stored: Pores = serde_json::from_str(&serde_json::to_string(&pores).unwrap()).unwrap();
    for pores in [pores, stored] {
        assert_eq!([pores.rows_of(0), pores.rows_of(1)], [vec![0, 1], vec![2]]);
    }
}

#[test]
fn numbers_keep_their_values_beside_texts_with_decimal_commas() {
    let xs = [1234.0, -0.125, 1.234, 2.5e20];
    let columns = vec![
        xs.map(Entry::from).to_vec(),
        ["0", "7,5", "19", "0"].map(Entry::from).to_vec(),
    ];
    let table = Table::columns("frame", &["x", "y"], columns);
    let pores = Pores::read(table, &Reading::new().radius("1".parse().unwrap())).unwrap();
    assert_eq!(Vec::from_iter(pores.centres().map(|own| own[0])), xs);
    assert_eq!(pores.centres().nth(1).unwrap()[1], 7.5);
}

#[test]
fn a_ragged_table_in_memory_is_refused() {
    let columns = vec![vec![0.0.into(), 4.0.into()], vec![0.0.into()]];
    let reading = Reading::new().radius("1".parse().unwrap());
    for table in [
        Table::columns("ragged", &["x", "y"], columns),
        Table::array("ragged", &["x", "y"], vec![0.0, 0.0, 4.0]),
        Table::array("ragged", &[""; 0], vec![0.0]),
    ] {
        let error = Pores::read(table, &reading).unwrap_err();
        assert!(error.to_string().contains("differ in length"), "{error}");
    }
}

#[test]
fn a_layout_reads_back_from_its_table() {
    let layout = Layout::new()
        .kind(LayoutKind::Random)
        .count(9)
        .radius_spread(0.5);
    let layout = layout
        .radius("2um".parse().unwrap())
        .side("1mm".parse().unwrap());
    let pores = layout.pores().unwrap();
    let again = Pores::read(Table::bytes("layout", pores.to_csv()), &Reading::new()).unwrap();
    assert!(
        again.has_units() && again.centres().eq(pores.centres()) && again.radii().eq(pores.radii())
    );
}

#[test]
fn stored_pores_keep_their_doubts_and_damaged_ones_are_refused() {
    let pores = crate::read(
        "0,0,1\n4,0,1\n0,7,2\n",
        &Reading::new().overlaps(Overlaps::Merge),
    );
    let stored = serde_json::to_value(&pores).unwrap();
    let again: Pores = serde_json::from_value(stored.clone()).unwrap();
    assert!(!pores.warnings().is_empty() && again.warnings() == pores.warnings());
    for (key, damage) in [
        ("merged", "[[0], [1], [9]]"),
        ("depths", "[1]"),
        ("lines", "[]"),
    ] {
        let mut stored = stored.clone();
        stored[key] = serde_json::from_str(damage).unwrap();
        assert!(serde_json::from_value::<Pores>(stored).is_err(), "{key}");
    }
}
