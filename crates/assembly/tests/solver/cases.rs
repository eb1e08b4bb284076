//! Reading the reference cases, which `validation/` makes.

use poreflux_assembly::{Options, solve};
use poreflux_geometry::{Ellipse, Lattice, Pore, PoreSet, Surface};
use serde_json::{Value, from_value};

use crate::support::{Checks, LOCAL, METHODS, Problem, Values, largest_difference};

pub struct Case {
    pub name: String,
    pub problem: Problem,
    pub pores: PoreSet,
    pub accuracy: f64,
    /// With a source, the parts are the chances of ending in each pore.
    pub truth: Values,
    pub source: Option<[f64; 3]>,
}

pub fn all() -> Vec<Case> {
    let lines = include_str!("cases.jsonl").lines();
    lines.map(|line| read(&line.parse().unwrap())).collect()
}

/// Each case of real pores, with its line.
pub fn real() -> Vec<(Case, Value)> {
    with_lines(include_str!("real-pores.jsonl"))
}

/// The same for ellipses.
pub fn elliptical() -> Vec<(Case, Value)> {
    with_lines(include_str!("ellipses.jsonl"))
}

fn with_lines(text: &str) -> Vec<(Case, Value)> {
    let lines = text.lines().map(|line| line.parse().unwrap());
    lines.map(|line| (read(&line), line)).collect()
}

/// A case's reactivity and depth.
pub fn options(case: &Value) -> Options {
    let each = |key: &str, absent: f64| -> Vec<f64> {
        let value = |pore: usize| case[key].as_f64().or(case[key][pore].as_f64());
        (0..posed(case).1.len())
            .map(|pore| value(pore).unwrap_or(absent))
            .collect()
    };
    Options::default()
        .reactivity(each("reactivity", f64::INFINITY))
        .depth(each("depth", 0.0))
}

pub fn named(name: &str) -> Case {
    let found = all().into_iter().find(|case| case.name == name);
    found.expect("a case has this name")
}

/// The cases with decay, or those in time.
pub fn unsteady(key: &str) -> Vec<Value> {
    let lines = include_str!("time.jsonl")
        .lines()
        .map(|line| line.parse::<Value>().unwrap());
    lines.filter(|case| case.get(key).is_some()).collect()
}

/// The cases in time with a depth.
pub fn recessed() -> Vec<Value> {
    lines(include_str!("recessed.jsonl"))
}

pub fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| line.parse().unwrap()).collect()
}

pub fn posed(case: &Value) -> (Problem, PoreSet) {
    let unit_sphere = Surface::Sphere { radius: 1.0 };
    let (problem, surface) = match case["surface"].as_str().unwrap() {
        "plane" => (Problem::Capture, Surface::Plane),
        "sphere" => (Problem::Capture, unit_sphere),
        "interior" => (Problem::Escape, unit_sphere),
        _ => {
            let [a, b] = from_value(case["cell"].clone()).unwrap();
            (
                Problem::Lattice,
                Surface::Periodic(Lattice::new(a, b).unwrap()),
            )
        }
    };
    if let Ok(rows) = from_value::<Vec<[f64; 5]>>(case["ellipses"].clone()) {
        let ellipses = rows
            .into_iter()
            .map(|[x, y, a, b, angle]| Ellipse::new([x, y], [a, b], angle));
        return (
            problem,
            PoreSet::of_ellipses(surface, ellipses.collect()).unwrap(),
        );
    }
    let rows: Vec<Vec<f64>> = from_value(case["pores"].clone()).unwrap();
    let pores = rows.iter().map(|row| match row[..] {
        [x, y, radius] => Pore::new([x, y, 0.0], radius),
        _ => Pore::new([row[0], row[1], row[2]], row[3]),
    });
    (problem, PoreSet::new(surface, pores.collect()).unwrap())
}

pub fn read(case: &Value) -> Case {
    let (problem, pores) = posed(case);
    let first_of = |keys: [&str; 3]| keys.iter().find_map(|key| case.get(key)).cloned();
    let total = first_of(["flux", "mean_escape_time", "kappa"]).and_then(|v| v.as_f64());
    let parts: Vec<f64> = match (
        first_of(["pore_flux", "share", "hit_probability"]),
        pores.surface(),
    ) {
        (None, Surface::Periodic(cell)) => vec![total.unwrap() * cell.area()],
        (parts, _) => from_value(parts.unwrap()).unwrap(),
    };
    Case {
        name: case["name"].as_str().unwrap().into(),
        problem,
        pores,
        accuracy: case["accuracy"].as_f64().unwrap(),
        truth: Values {
            total: total.unwrap_or(parts.iter().sum()),
            parts,
        },
        source: from_value(case["source"].clone()).unwrap(),
    }
}

/// Holds both methods to each case, at a loose tolerance and a tight one.
pub fn check(cases: &[(Case, Value)]) {
    let mut checks = Checks::default();
    for ((case, line), method) in cases
        .iter()
        .flat_map(|case| METHODS.map(|method| (case, method)))
    {
        for tolerance in [1e-4, 1e-10] {
            let options = self::options(line).tolerance(tolerance).method(method);
            let what = format!("{}, {method}, {tolerance:e}", case.name);
            let bound = tolerance + case.accuracy;
            let (values, diagnostics) = case.problem.run(&case.pores, &options);
            checks.converged(&what, &diagnostics);
            checks.agree(&what, &values, &case.truth, bound);
            if let Some(source) = case.source {
                let capture = solve(&case.pores, &options.source(source)).unwrap();
                let hits: Vec<f64> =
                    serde_json::from_value(line["hit_probability"].clone()).unwrap();
                checks.at_most(
                    &what,
                    largest_difference(capture.hit_probability().unwrap(), &hits),
                    LOCAL * bound,
                );
            }
        }
    }
}
