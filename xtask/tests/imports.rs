//! Imports point one way: no module, or folder of modules, is part of a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

type Name = Vec<String>;

#[derive(Default)]
struct Module {
    /// The paths that its code names. A re-export is not among them.
    uses: Vec<Name>,
    /// What each imported name stands for.
    imports: BTreeMap<String, Name>,
    children: Vec<String>,
}

fn leaves(tree: &UseTree, mut path: Name, found: &mut Vec<(String, Name)>) {
    let (name, alias) = match tree {
        UseTree::Path(step) => {
            path.push(step.ident.to_string());
            return leaves(&step.tree, path, found);
        }
        UseTree::Group(group) => {
            return (group.items.iter()).for_each(|item| leaves(item, path.clone(), found));
        }
        UseTree::Name(leaf) => (leaf.ident.to_string(), leaf.ident.to_string()),
        UseTree::Rename(leaf) => (leaf.ident.to_string(), leaf.rename.to_string()),
        UseTree::Glob(_) => ("*".into(), "*".into()),
    };
    path.push(name);
    found.push((alias, path));
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &ItemUse) {
        let mut found = Vec::new();
        leaves(&item.tree, Vec::new(), &mut found);
        if matches!(item.vis, Visibility::Inherited) {
            self.uses.extend(found.iter().map(|(_, path)| path.clone()));
        }
        self.imports.extend(found);
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        if item.ident != "tests" && item.content.is_none() {
            self.children.push(item.ident.to_string());
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            let names = path.segments.iter().map(|step| step.ident.to_string());
            self.uses.push(names.collect());
        }
        visit::visit_path(self, path);
    }
}

#[derive(Default)]
struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn add(&mut self, name: Name, source: &dyn Fn(&Name) -> String) {
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(&source(&name)).unwrap());
        for child in &module.children {
            self.add([name.clone(), vec![child.clone()]].concat(), source);
        }
        self.0.insert(name, module);
    }

    /// The module that defines what `path` names in `module`, if it is of this crate.
    fn home(&self, module: &Name, path: &[String]) -> Option<Name> {
        let mut at = module.clone();
        for (index, step) in path.iter().enumerate() {
            match step.as_str() {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" => {}
                _ if self.0[&at].children.contains(step) => at.push(step.clone()),
                _ if index == 0 => return None,
                _ => match self.0[&at].imports.get(step) {
                    Some(original) => return self.home(&at, original),
                    None => break,
                },
            }
        }
        Some(at)
    }

    /// The imports between siblings that are part of a circle. A folder counts as one module, and
    /// its own file as one of its children.
    fn circles(&self) -> Vec<String> {
        let mut edges = BTreeSet::new();
        for (name, module) in &self.0 {
            for home in module.uses.iter().filter_map(|path| self.home(name, path)) {
                let shared = name.iter().zip(&home).take_while(|(a, b)| a == b).count();
                let sibling = |name: &Name| match name.get(..=shared) {
                    Some(child) => child.join("::"),
                    None => name.join("::") + "::self",
                };
                if home != *name {
                    edges.insert((sibling(name), sibling(&home)));
                }
            }
        }
        loop {
            let before = edges.clone();
            edges.retain(|(from, to)| {
                before.iter().any(|edge| edge.1 == *from) && before.iter().any(|edge| edge.0 == *to)
            });
            if edges == before {
                return edges.iter().map(|(a, b)| format!("{a} → {b}")).collect();
            }
        }
    }
}

#[test]
fn no_crate_has_a_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let crates = fs::read_dir(root.join("crates")).unwrap();
    let crates = crates.map(|entry| entry.unwrap().path());
    let mut report = String::new();
    for folder in crates.chain(["xtask", "benches"].map(|name| root.join(name))) {
        let source = |name: &Name| {
            let stem = name.join("/");
            let files = match name.is_empty() {
                true => ["lib.rs".into(), "main.rs".into()],
                false => [format!("{stem}.rs"), format!("{stem}/mod.rs")],
            };
            let read = |file: &String| fs::read_to_string(folder.join("src").join(file)).ok();
            files.iter().find_map(read).unwrap()
        };
        let mut modules = Crate::default();
        modules.add(Vec::new(), &source);
        for edge in modules.circles() {
            report += &format!("{}: {edge}\n", folder.file_name().unwrap().display());
        }
    }
    assert!(report.is_empty(), "\n{report}");
}

#[test]
fn a_circle_through_a_reexport_is_found() {
    let source = |name: &Name| match name.first().map(String::as_str) {
        None => "mod a; mod b; pub use a::A;".into(),
        Some("a") => "pub struct A(super::b::B);".into(),
        Some(_) => "use crate::A; pub struct B;".into(),
    };
    let mut modules = Crate::default();
    modules.add(Vec::new(), &source);
    assert_eq!(modules.circles(), ["a → b", "b → a"]);
}
