//! A study file, and the parameter sets and runs that it stands for.

use std::collections::HashSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use poreflux::reader::units;
use poreflux::{Command, DEFAULT_TOLERANCE, Layout, Reading, Settable, Setting, Settings};
use toml::{Table, Value};

use super::keys::{Choice, Source, number_text};
use super::quantity::Quantity;
use crate::error::Failure;
use crate::flags::Given;

const MOST_RUNS: usize = 1_000_000;
const LARGEST_FILE: u64 = 64 << 20;
/// The keys at the top that can be swept.
const AT_THE_TOP: &[Setting] = &[
    Setting::Tol,
    Setting::Degree,
    Setting::Method,
    Setting::Diffusivity,
    Setting::Cell,
    Setting::Reactivity,
    Setting::IntrinsicRate,
    Setting::Depth,
    Setting::Thickness,
    Setting::DecayRate,
    Setting::Concentration,
    Setting::Electrons,
    Setting::Times,
    Setting::TimeTol,
    Setting::Gradient,
];

/// How a run gets its pores.
pub enum Recipe {
    Layout(Layout),
    Table(Reading),
}

/// What tells the runs of one parameter set apart.
pub enum Sample {
    Seed(u64),
    /// A file's name in the study, and its path from here.
    File(String, PathBuf),
}

/// One value for every key.
pub struct ParameterSet {
    /// In the order of [`Study::keys`].
    pub values: Vec<String>,
    pub settings: Settings,
    pub recipe: Recipe,
}

pub struct Study {
    pub quantity: Quantity,
    /// Every key that is set, in the order of the file.
    pub keys: Vec<String>,
    pub sets: Vec<ParameterSet>,
    pub samples: Vec<Sample>,
}

impl ParameterSet {
    fn new(
        values: Vec<String>,
        given: &Given,
        command: Command,
        is_generated: bool,
    ) -> Result<Self, poreflux::Error> {
        let settings: Settings = given.parse()?;
        settings.check(command)?;
        let recipe = match is_generated {
            true => {
                let layout: Layout = given.parse()?;
                layout.check()?;
                Recipe::Layout(layout)
            }
            false => Recipe::Table(given.parse()?),
        };
        Ok(Self {
            values,
            settings,
            recipe,
        })
    }
}

impl Study {
    /// Reads a study, and checks every parameter set as far as that can be done without a run.
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let (source, mut top) = load(path)?;
        check_keys(&source, &top)?;
        let command = top.remove("command");
        let Some(quantity) = command
            .as_ref()
            .and_then(Value::as_str)
            .and_then(|name| Quantity::of(name, |setting| top.contains_key(setting.name())))
        else {
            let message = "command must be \"solve\", \"escape\" or \"lattice\"";
            return Err(source.error("command", message));
        };
        let command = quantity.command;
        let mut section = |name| match top.remove(name) {
            Some(Value::Table(table)) => Ok(Some(table)),
            Some(_) => Err(source.error(name, format!("write {name} as a table: [{name}]"))),
            None => Ok(None),
        };
        let layout = section("layout")?;
        let input = section("input")?;
        let generated = layout.is_some();
        let (samples, below) = match (layout, top.remove("files"), input) {
            (Some(mut layout), None, None) => {
                fit_surface(&source, command, &mut layout)?;
                (seeds(&source, layout.remove("seeds"))?, layout)
            }
            (None, Some(list), input) => (files(&source, &list, path)?, input.unwrap_or_default()),
            _ => {
                let message = "a study needs either a [layout] table, or files = [...] with an \
                               optional [input] table";
                return Err(source.error("files", message));
            }
        };
        if top.contains_key("cell") != (command == Command::Lattice && !generated) {
            let message = "cell goes with command = \"lattice\" on files, and only there, as in \
                           cell = \"1,0,0,1\". A generated layout's cell is its square";
            return Err(source.error("cell", message));
        }
        if command == Command::Escape && top.contains_key("thickness") {
            let message =
                "thickness is for a plane, or for solve. For channels in a sphere, give depth";
            return Err(source.error("thickness", message));
        }
        if command == Command::Lattice
            && top.contains_key("concentration")
            && quantity.key == "flux_per_area"
        {
            let message = "in time, a lattice takes a concentration only for a current density. Add electrons, or leave it out";
            return Err(source.error("concentration", message));
        }
        if top.contains_key("times") && !top.contains_key("time-tol") {
            top.insert("time-tol".into(), poreflux::DEFAULT_TIME_TOLERANCE.into());
        }
        // A stored result then stays true to its tolerance even if the default changes.
        let paper = top.get("method").and_then(Value::as_str) == Some("paper");
        if !(paper || top.contains_key("tol") || top.contains_key("degree")) {
            top.insert("tol".into(), DEFAULT_TOLERANCE.into());
        }

        let keys: Vec<String> = top.keys().chain(below.keys()).cloned().collect();
        let lists = (top.iter().chain(&below)).map(|(key, value)| source.choices(key, value));
        let mut lists: Vec<Vec<Choice>> = lists.collect::<Result<_, _>>()?;
        if let Some(place) = keys.iter().position(|key| key == Setting::Times.name()) {
            lists[place] = single_times(&lists[place]);
        }
        let count = (lists.iter().map(Vec::len)).fold(1, usize::saturating_mul);
        if count.saturating_mul(samples.len()) > MOST_RUNS {
            return Err(too_many(&source));
        }
        let set = |index| {
            let chosen = combination(&lists, index);
            let settings = keys
                .iter()
                .zip(&chosen)
                .filter_map(|(key, choice)| Some((Setting::named(key)?, choice)));
            let given = settings.flat_map(|(setting, choice)| {
                choice.iter().map(move |text| (setting, text.clone()))
            });
            let values = chosen.iter().map(|choice| choice.join("; ")).collect();
            ParameterSet::new(values, &Given(given.collect()), command, generated)
                .map_err(|error| source.refusal(&error))
        };
        Ok(Self {
            quantity,
            sets: (0..count).map(set).collect::<Result<_, Failure>>()?,
            keys,
            samples,
        })
    }

    /// The positions in `keys` of those that take more than one value.
    pub fn swept(&self) -> Vec<usize> {
        let varies = |&k: &usize| {
            self.sets
                .iter()
                .any(|set| set.values[k] != self.sets[0].values[k])
        };
        (0..self.keys.len()).filter(varies).collect()
    }
}

/// A run keeps one value, so a text of several times stands for each of them.
fn single_times(choices: &[Choice]) -> Vec<Choice> {
    let each = |text: &String| match units::times(text) {
        Ok(times) if times.each().len() > 1 => {
            let unit = if times.each()[0].has_unit() { "s" } else { "" };
            times
                .each()
                .iter()
                .map(|time| number_text(time.value()) + unit)
                .collect()
        }
        // A bad one is refused with the other settings.
        _ => vec![text.clone()],
    };
    let mut seen = HashSet::new();
    let texts = choices.iter().flatten().flat_map(each);
    texts
        .filter(|text| seen.insert(text.clone()))
        .map(|text| vec![text])
        .collect()
}

/// The `index`th way to choose one from each list, with the last list changing fastest.
fn combination(lists: &[Vec<Choice>], mut index: usize) -> Vec<&Choice> {
    let mut chosen = Vec::with_capacity(lists.len());
    for list in lists.iter().rev() {
        chosen.push(&list[index % list.len()]);
        index /= list.len();
    }
    chosen.reverse();
    chosen
}

fn load(path: &Path) -> Result<(Source, Table), Failure> {
    let name = path.display().to_string();
    let mut text = String::new();
    let read =
        fs::File::open(path).and_then(|file| file.take(LARGEST_FILE).read_to_string(&mut text));
    match read {
        Err(error) => Err(Failure::in_file(
            &name,
            format!("cannot read the study: {error}"),
        )),
        Ok(size) if size as u64 == LARGEST_FILE => Err(Failure::in_file(
            &name,
            "a study must be under 64 MiB. Is this the right file?",
        )),
        Ok(_) => match text.parse::<Table>() {
            Ok(table) => Ok((Source { name, text }, table)),
            Err(error) => {
                let before = text.bytes().take(error.span().map_or(0, |span| span.start));
                let line = 1 + before.filter(|&byte| byte == b'\n').count();
                let message = format!("{}. A study is written in TOML", error.message());
                Err(Failure::at_line(&name, line, message))
            }
        },
    }
}

fn check_keys(source: &Source, top: &Table) -> Result<(), Failure> {
    let keys = |own: &[&str], settings: &[Setting], except: &[Setting]| {
        let settings = settings.iter().filter(|setting| !except.contains(setting));
        let names = own
            .iter()
            .copied()
            .chain(settings.map(|setting| setting.name()));
        names.map(String::from).collect()
    };
    let places = [
        (
            "at the top, above any table",
            keys(&["command", "files", "layout", "input"], AT_THE_TOP, &[]),
        ),
        (
            "under [layout]",
            keys(&["seeds"], Layout::SETTINGS, &[Setting::Seed]),
        ),
        (
            "under [input]",
            keys(&[], Reading::SETTINGS, &[Setting::Cell, Setting::Sets]),
        ),
    ];
    let table = |name| top.get(name).and_then(Value::as_table);
    for (table, place) in [Some(top), table("layout"), table("input")]
        .into_iter()
        .zip(&places)
    {
        for key in table.into_iter().flat_map(Table::keys) {
            if key == "group-by" {
                let message = "a study has no group-by. Under [input], a list sweeps the images, \
                               as in where = [\"image=1\", \"image=2\"]";
                return Err(source.error(key, message));
            }
            source.check_key(key, place, &places)?;
        }
    }
    Ok(())
}

/// Gives `escape` and `lattice` their only surface, and refuses one that a command cannot use.
fn fit_surface(source: &Source, command: Command, layout: &mut Table) -> Result<(), Failure> {
    let allowed: &[&str] = match command {
        Command::Escape => &["sphere"],
        Command::Lattice => &["periodic"],
        _ => &["plane", "sphere"],
    };
    match (layout.get("surface"), allowed) {
        (None, &[only]) => _ = layout.insert("surface".into(), only.into()),
        (Some(given), _) => {
            let given = source.choices("surface", given)?.concat();
            if !given.iter().all(|name| allowed.contains(&name.as_str())) {
                let name = command.name();
                let allowed = allowed.join("\" or \"");
                return Err(
                    source.error("surface", format!("{name} needs surface = \"{allowed}\""))
                );
            }
        }
        (None, _) => {}
    }
    Ok(())
}

fn seeds(source: &Source, value: Option<Value>) -> Result<Vec<Sample>, Failure> {
    let seeds: Option<Vec<u64>> = match value.unwrap_or(Value::Integer(1)) {
        Value::Integer(count) if count > MOST_RUNS as i64 => return Err(too_many(source)),
        Value::Integer(count) if count > 0 => Some((1..=count as u64).collect()),
        list @ Value::Array(_) => {
            let texts = source.choices("seeds", &list)?.concat();
            texts.iter().map(|text| text.parse().ok()).collect()
        }
        _ => None,
    };
    let message = "seeds must be a count from 1 up, or a list of whole numbers";
    let seeds = seeds.ok_or_else(|| source.error("seeds", message))?;
    Ok(seeds.into_iter().map(Sample::Seed).collect())
}

fn files(source: &Source, list: &Value, study: &Path) -> Result<Vec<Sample>, Failure> {
    // Joining to "." keeps a file named "-" from meaning standard input.
    let folder = study
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let sample = |name: String| {
        let path = folder.unwrap_or(Path::new(".")).join(&name);
        Sample::File(name, path)
    };
    let names = source.choices("files", list)?.concat();
    Ok(names.into_iter().map(sample).collect())
}

fn too_many(source: &Source) -> Failure {
    let message = "the study has over 1,000,000 runs. Split it; the parts can share a folder";
    Failure::in_file(&source.name, message)
}
