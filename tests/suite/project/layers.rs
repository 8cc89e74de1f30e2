//! The shape of the source tree: imports point down, modules form no cycles, and languages look
//! alike.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A module's path from the crate's root.
type Module = Vec<String>;

/// Each layer, and the layers that it may import.
const LAYERS: [(&str, &[&str]); 11] = [
    ("source", &[]),
    ("collections", &["source"]),
    ("engine", &["source", "collections"]),
    ("host", &["source", "engine"]),
    ("lang", &["source", "collections", "engine"]),
    ("program", &["source", "engine", "host", "lang"]),
    ("debugger", &["source", "engine", "host", "program"]),
    ("repl", &["source", "engine", "host", "program", "debugger"]),
    (
        "tui",
        &["source", "engine", "host", "program", "debugger", "repl"],
    ),
    (
        "dap",
        &["source", "engine", "host", "program", "debugger", "repl"],
    ),
    (
        "cli",
        &[
            "source", "engine", "host", "lang", "program", "debugger", "repl", "tui", "dap",
        ],
    ),
];

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| {
        if path.is_dir() {
            rust_files(&path)
        } else {
            vec![path]
        }
    });
    files
        .filter(|path| path.extension().is_some_and(|it| it == "rs"))
        .collect()
}

/// Each module of a layer with its code, less comments and unit tests.
fn modules() -> BTreeMap<Module, String> {
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        let code: Vec<&str> = lines
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        let parts = path.with_extension("");
        let parts = parts
            .iter()
            .skip(1)
            .map(|part| part.to_string_lossy().into_owned());
        (
            parts.filter(|part| part != "mod").collect(),
            code.join("\n"),
        )
    };
    let files = rust_files(Path::new("src")).into_iter();
    files
        .filter(|path| path.components().count() > 2)
        .map(read)
        .collect()
}

/// The paths in a use tree such as `a::{b, c::{d, e}}`, and the length of that tree.
fn expand(mut text: &str, mut path: Module, found: &mut Vec<Module>) -> usize {
    let length = text.len();
    loop {
        if let Some(mut rest) = text.strip_prefix('{') {
            while !rest.starts_with('}') {
                rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric() && c != '}');
                if !rest.starts_with('}') {
                    rest = &rest[expand(rest, path.clone(), found)..];
                }
            }
            return length - rest.len() + 1;
        }
        let end = text
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(text.len());
        match &text[..end] {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            name => path.push(name.into()),
        }
        let Some(rest) = text[end..].strip_prefix("::") else {
            found.push(path);
            return length - text.len() + end;
        };
        text = rest;
    }
}

/// What a module names by paths that start with `crate` or `super`.
fn imports(module: &Module, code: &str) -> Vec<Module> {
    let mut found = Vec::new();
    for (at, _) in code
        .match_indices("crate::")
        .chain(code.match_indices("super::"))
    {
        if !code[..at].ends_with("::") && !code[..at].ends_with("pub(in ") {
            expand(&code[at..], module.clone(), &mut found);
        }
    }
    found
}

#[test]
fn imports_point_down() {
    for (module, code) in modules() {
        let (layer, below) = LAYERS
            .iter()
            .find(|(layer, _)| *layer == module[0])
            .unwrap();
        for import in imports(&module, &code) {
            assert!(
                import[0] == *layer || below.contains(&import[0].as_str()),
                "{module:?} uses {import:?}"
            );
        }
    }
}

#[test]
fn each_layer_keeps_to_its_job() {
    let inner = ["collections", "engine", "lang"];
    let library = [
        "source",
        "collections",
        "engine",
        "host",
        "lang",
        "program",
        "debugger",
        "repl",
    ];
    let banned: [(&[&str], &[&str]); 4] = [
        (
            &inner,
            &[
                "std::fs",
                "std::env",
                "std::process",
                "Instant::",
                "SystemTime",
            ],
        ),
        (
            &library,
            &[
                "ratatui::",
                "crossterm::",
                "syntect::",
                "anyhow::",
                "clap::",
                "println!",
            ],
        ),
        (&["tui", "dap"], &["anyhow::", "clap::"]),
        (
            &["repl", "tui", "dap"],
            &["Recording", "Playhead", "dyn Machine"],
        ),
    ];
    for (module, code) in modules() {
        for (_, words) in banned
            .iter()
            .filter(|(layers, _)| layers.contains(&module[0].as_str()))
        {
            assert_eq!(
                words.iter().find(|word| code.contains(*word)),
                None,
                "in {module:?}"
            );
        }
    }
}

/// An item that is imported through the parent module counts as the parent's own.
#[test]

fn sibling_modules_form_no_cycles() {
    let modules = modules();
    let mut edges: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
    for (module, code) in &modules {
        for import in imports(module, code) {
            let shared = module
                .iter()
                .zip(&import)
                .take_while(|(own, its)| own == its)
                .count();
            if shared < module.len()
                && shared < import.len()
                && modules.contains_key(&import[..=shared])
            {
                edges
                    .entry(module[..=shared].into())
                    .or_default()
                    .insert(import[..=shared].into());
            }
        }
    }
    // Modules that import nothing, or that nothing imports, are in no cycle.
    while let Some(outside) = edges.keys().find(|&module| {
        edges[module]
            .iter()
            .all(|target| !edges.contains_key(target))
            || edges.values().all(|targets| !targets.contains(module))
    }) {
        edges.remove(&outside.clone());
    }
    let edge = |(module, targets): (&Module, &BTreeSet<Module>)| {
        let targets: Vec<&str> = targets
            .iter()
            .filter(|it| edges.contains_key(*it))
            .filter_map(|it| it.last().map(String::as_str))
            .collect();
        format!("{} uses {targets:?}\n", module.join("::"))
    };
    assert_eq!(edges.iter().map(edge).collect::<String>(), "");
}

#[test]

fn the_languages_have_one_shape() {
    let modules = modules();
    let languages = modules.iter().filter(|(module, code)| {
        module.len() == 2 && module[0] == "lang" && code.contains(": Language = ")
    });
    let languages: Vec<&Module> = languages.map(|(module, _)| module).collect();
    assert!(languages.len() >= 4);
    for language in languages {
        for part in ["machine", "scan", "environment", "eval", "inspect", "lint"] {
            assert!(
                modules.contains_key(&[&language[..], &[part.into()]].concat()),
                "{language:?} has no {part}"
            );
        }
    }
}
