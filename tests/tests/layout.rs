//! Within each crate, no folders import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const CRATES: [&str; 6] = ["kernel", "search", "frontend", "frontend/formats", "frontend/command", "frontend/campaign"];

type Module = Vec<String>;
/// For each module, the modules beside it that it or anything inside it imports.
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// The code of each module below `folder`, without comments and tests.
fn read_modules(folder: &Path, module: &[String], code: &mut BTreeMap<Module, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = [module, std::slice::from_ref(&name)].concat();
        if ["tests", "testing", "main"].contains(&name.as_str()) {
            continue;
        }
        if path.is_dir() {
            read_modules(&path, &inner, code);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            code.insert(if name == "mod" { module.to_vec() } else { inner }, lines.collect::<Vec<_>>().join(" "));
        }
    }
}

/// The paths in the code that start with `crate` or `super`, with their groups spread out.
fn paths(code: &str) -> Vec<Module> {
    let mut found = Vec::new();
    let (mut path, mut groups) = (Module::new(), Vec::<Module>::new());
    for piece in code.replace("::{", "⟨").split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        if !word.is_empty() {
            path.push(word.to_owned());
        }
        match &piece[word.len()..] {
            ":" => continue,
            "⟨" => groups.push(path.clone()),
            "}" => drop(groups.pop()),
            _ => {}
        }
        if path.first().is_some_and(|first| first == "crate" || first == "super") {
            found.push(path);
        }
        path = groups.last().cloned().unwrap_or_default();
    }
    found
}

fn imports(code: &BTreeMap<Module, String>) -> Imports {
    let mut imports = Imports::new();
    for (module, text) in code {
        for path in paths(text) {
            let mut target = module.clone();
            for part in path {
                match part.as_str() {
                    "crate" => target.clear(),
                    "super" => drop(target.pop()),
                    _ => target.push(part),
                }
            }
            let shared = module.iter().zip(&target).take_while(|(left, right)| left == right).count();
            if shared < module.len() && shared < target.len() {
                imports.entry(module[..=shared].to_vec()).or_default().insert(target[..=shared].to_vec());
            }
        }
    }
    imports
}

/// The folders that import themselves by way of other modules.
fn circular_folders(code: &BTreeMap<Module, String>) -> Vec<String> {
    let imports = imports(code);
    let is_folder = |module: &Module| code.keys().any(|other| other.len() > module.len() && other.starts_with(module));
    let reaches_itself = |start: &Module| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(module) = open.pop() {
            open.extend(imports.get(module).into_iter().flatten().filter(|&next| seen.insert(next)));
        }
        seen.contains(start)
    };
    imports.keys().filter(|module| is_folder(module) && reaches_itself(module)).map(|path| path.join("/")).collect()
}

#[test]
fn no_folders_import_each_other() {
    for name in CRATES {
        let mut code = BTreeMap::new();
        read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src"), &[], &mut code);
        assert!(code.len() > 3, "{name}");
        assert_eq!(circular_folders(&code), Vec::<String>::new(), "in {name}");
    }
}

#[test]
fn a_circle_is_found_through_groups_and_relative_paths() {
    let layout = |last: &str| {
        let files = [("a/x", "use crate::{b::{y::Y, Z}, d};"), ("b/y", "use super::super::c::C;"), ("c", last)];
        files.iter().map(|(path, code)| (path.split('/').map(str::to_owned).collect(), (*code).to_owned())).collect()
    };
    assert_eq!(circular_folders(&layout("fn f() { crate::a::x::g() }")), ["a", "b"]);
    assert!(circular_folders(&layout("use crate::d::D;")).is_empty());
}
