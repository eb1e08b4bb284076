//! `--group-by`: a result for each image of a table, as a row of CSV or a line of JSON.

use poreflux::csv::{push_row, push_text};
use poreflux::reader::text::{counted, plain};
use poreflux::{Answer, Flags, Group, Groups, Pores, Report};
use serde_json::{Map, Value};

use crate::error::{Failure, Status};
use crate::output::{self, Destination, Files};
use crate::workers;

/// The keys that say what the pores are like, which are columns only where they were given.
const PROPERTIES: [&str; 3] = ["reactivity", "depth", "thickness"];

/// A report says this in place of the value, but a row has only an empty cell.
const NO_DIFFUSIVITY: &str =
    "each flux or time needs a diffusivity: give it as in --diffusivity 10um2/s";

/// What is kept of one group's answer.
struct Solved {
    json: Map<String, Value>,
    warnings: Vec<String>,
    status: Status,
    /// Its own `--per-pore` table, if that was asked for.
    pores: Vec<u8>,
}

/// Goes before the name of a group's column that a result has too.
const GROUP_PREFIX: &str = "group_";

type Outcome = Result<Solved, Failure>;

/// Answers every group, and writes the results in the groups' order.
pub fn run(
    all: &Groups,
    files: &Files,
    lacks_diffusivity: bool,
    answer: impl Fn(&Pores) -> Result<Report<Answer>, poreflux::Error> + Sync,
) -> Result<Status, Failure> {
    all.warnings.iter().for_each(output::warn_of);
    let solve = |group: &Group| -> Outcome {
        let pores = group.pores.as_ref().map_err(Clone::clone)?;
        let report = answer(pores)?;
        let is_blank = lacks_diffusivity && pores.has_units() && !files.json;
        let own = report.warnings()[all.warnings.len()..].iter();
        let own = own.map(|warning| warning.worded(&Flags));
        let table = files.table.as_ref().and_then(|_| report.to_csv());
        Ok(Solved {
            json: serde_json::from_value(serde_json::to_value(&report)?)?,
            warnings: is_blank
                .then(|| NO_DIFFUSIVITY.into())
                .into_iter()
                .chain(own)
                .collect(),
            status: report.verdict().into(),
            pores: table.unwrap_or_default(),
        })
    };
    let outcomes = workers::map(&all.groups, |group, _| Ok(solve(group)))?;
    let failures: Vec<_> = outcomes
        .iter()
        .filter_map(|outcome| outcome.as_ref().err())
        .collect();
    // A fault that every group has, word for word, lies in the flags.
    if failures.len() == outcomes.len()
        && failures.len() > 1
        && failures.iter().all(|f| *f == failures[0])
    {
        return Err(failures[0].clone());
    }
    warn(all, &outcomes);

    let summary = if files.json {
        as_json(all, &outcomes)
    } else {
        as_csv(all, &outcomes)
    };
    if let Some(table) = files
        .table
        .as_ref()
        .filter(|_| failures.len() < outcomes.len())
    {
        table.write(&per_pore(all, &outcomes))?;
    }
    if files.table != Some(Destination::StandardOutput) {
        output::print(summary)?;
    } else if output::is_talkative() {
        output::tell(String::from_utf8_lossy(&summary).trim_end());
    }

    let is_short = |solved: &Solved| solved.status == Status::ShortOfTolerance;
    let text = format!(
        "{} of {} gave no result; the cause is under \"problem\"",
        failures.len(),
        counted(outcomes.len(), "group")
    );
    match failures[..] {
        [] if outcomes.iter().flatten().any(is_short) => Ok(Status::ShortOfTolerance),
        [] => Ok(Status::Done),
        _ if failures
            .iter()
            .all(|failure| matches!(failure, Failure::BadInput(_))) =>
        {
            Err(Failure::BadInput(text))
        }
        _ => Err(Failure::Other(text)),
    }
}

/// A warning that every group has is given once, and any other with its group's name.
fn warn(all: &Groups, outcomes: &[Outcome]) {
    let solved = || outcomes.iter().flatten();
    let mut common = solved()
        .next()
        .map_or(Vec::new(), |first| first.warnings.clone());
    common.retain(|warning| {
        outcomes.len() > 1 && solved().count() > 1 && solved().all(|s| s.warnings.contains(warning))
    });
    common.iter().for_each(|warning| output::warn(warning));
    for (group, outcome) in all.groups.iter().zip(outcomes) {
        let labels = all.columns.iter().zip(&group.labels);
        let name: Vec<_> = labels
            .map(|(column, label)| format!("{}={}", plain(column), plain(label)))
            .collect();
        let warnings = outcome.iter().flat_map(|solved| &solved.warnings);
        for warning in warnings.filter(|warning| !common.contains(warning)) {
            output::warn(&format!("{}: {warning}", name.join(", ")));
        }
    }
}

fn problem(failure: &Failure) -> String {
    failure.to_string().replace('\n', "; ")
}

fn as_json(all: &Groups, outcomes: &[Outcome]) -> Vec<u8> {
    let line = |(group, outcome): (&Group, &Outcome)| {
        let labels = group.labels.iter().map(|label| Value::from(label.as_str()));
        let labels: Map<_, _> = all.columns.iter().cloned().zip(labels).collect();
        let mut json = Map::from_iter([("group".into(), labels.into())]);
        match outcome {
            Ok(solved) => json.extend(solved.json.clone()),
            Err(_) => _ = json.insert("converged".into(), false.into()),
        }
        json.insert("problem".into(), outcome.as_ref().err().map(problem).into());
        format!("{}\n", Value::Object(json))
    };
    all.groups
        .iter()
        .zip(outcomes)
        .map(line)
        .collect::<String>()
        .into_bytes()
}

/// The values that are single numbers, the pores' kinds where given, and each formula's estimate. Those
/// of shuffles, of the range and of each set go by their path, as in `shuffled_rank` or `sets_flux_NAME`.
fn numbers(solved: &Solved) -> Vec<(String, &Value)> {
    fn nested<'a>(path: String, value: &'a Value, found: &mut Vec<(String, &'a Value)>) {
        match value {
            Value::Object(keys) => keys
                .iter()
                .for_each(|(key, own)| nested(format!("{path}_{key}"), own, found)),
            Value::Number(_) | Value::Null => found.push((path, value)),
            _ => {}
        }
    }
    let json = &solved.json;
    let estimates = json.get("estimates").and_then(Value::as_object);
    let values = json.iter().chain(estimates.into_iter().flatten());
    let values = values.filter(|(key, value)| match PROPERTIES.contains(&key.as_str()) {
        true => !value.is_null(),
        false => value.is_number() || value.is_null(),
    });
    let mut found: Vec<_> = values.map(|(key, value)| (key.clone(), value)).collect();
    for (key, value) in ["shuffled", "uncertainty"]
        .into_iter()
        .filter_map(|key| json.get_key_value(key))
    {
        nested(key.clone(), value, &mut found);
    }
    let of_sets = |key: &str| {
        json.get("sets")
            .and_then(|sets| sets[key].as_array())
            .into_iter()
            .flatten()
    };
    for key in ["flux", "share", "capture_probability", "exit_probability"] {
        let names = of_sets("names").filter_map(Value::as_str);
        found.extend(
            names
                .map(|name| format!("sets_{key}_{name}"))
                .zip(of_sets(key)),
        );
    }
    found
}

/// The names of the group's columns, in a table whose other columns are `results`.
fn group_names(columns: &[String], results: &[&str]) -> Vec<String> {
    let mut names = columns.to_vec();
    for (index, column) in columns.iter().enumerate() {
        if results.contains(&column.as_str()) {
            let mut name = column.clone();
            while results.contains(&name.as_str()) || names.contains(&name) {
                name.insert_str(0, GROUP_PREFIX);
            }
            names[index] = name;
        }
    }
    names
}

fn as_csv(all: &Groups, outcomes: &[Outcome]) -> Vec<u8> {
    let rows: Vec<_> = outcomes
        .iter()
        .map(|outcome| outcome.as_ref().map_or(Vec::new(), numbers))
        .collect();
    let mut keys = vec!["pores"];
    for (key, _) in rows.iter().flatten() {
        if !keys.contains(&key.as_str()) {
            keys.push(key);
        }
    }
    let mut csv = Vec::new();
    let results = [&keys[..], &["converged", "problem"]].concat();
    let names = group_names(&all.columns, &results);
    push_row(&mut csv, names.iter().map(String::as_str).chain(results));
    let cell = |value: Option<&Value>| {
        value
            .filter(|value| !value.is_null())
            .map_or(String::new(), |value| {
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), String::from)
            })
    };
    for ((group, outcome), row) in all.groups.iter().zip(outcomes).zip(&rows) {
        let values = keys
            .iter()
            .map(|key| cell(row.iter().find(|own| own.0 == *key).map(|own| own.1)));
        let verdict = match outcome {
            Ok(solved) => [cell(solved.json.get("converged")), String::new()],
            Err(failure) => ["false".into(), problem(failure)],
        };
        push_row(
            &mut csv,
            group.labels.iter().cloned().chain(values).chain(verdict),
        );
    }
    csv
}

/// The groups' own tables as one, each row behind its group's labels.
fn per_pore(all: &Groups, outcomes: &[Outcome]) -> Vec<u8> {
    let mut csv = Vec::new();
    for (group, outcome) in all.groups.iter().zip(outcomes) {
        let Ok(solved) = outcome else { continue };
        let mut lines = solved.pores.split_inclusive(|&byte| byte == b'\n');
        if let Some(header) = lines.next().filter(|_| csv.is_empty()) {
            let header = String::from_utf8_lossy(header);
            let results: Vec<_> = header.trim_end().split(',').collect();
            let names = group_names(&all.columns, &results);
            push_row(&mut csv, names.iter().map(String::as_str).chain(results));
        }
        for line in lines {
            for label in &group.labels {
                push_text(&mut csv, label);
                csv.push(b',');
            }
            csv.extend(line);
        }
    }
    csv
}
