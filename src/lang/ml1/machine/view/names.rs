//! The name environment as one frame sees it: as a list, and as marks on a stretch of text.

use std::cmp::Reverse;
use std::ops::Range;

use crate::engine::{Name, TextMark};
use crate::lang::ml1::machine::{Level, Processor};
use crate::lang::ml1::names::{Definition, Entry, Kinds, Macro, Meaning};
use crate::lang::ml1::scan::Scanner;
use crate::source::{Span, Text};

/// Such as `the global macro of line 3`.
fn describe(definition: &Definition) -> String {
    let scope = if definition.is_local() {
        "local"
    } else {
        "global"
    };
    match &definition.place {
        _ if definition.is_builtin() => "the operation macro".into(),
        Some(place) => format!(
            "the {scope} {} of line {}",
            definition.meaning.noun(),
            place.span().line()
        ),
        None => format!("a {scope} {}", definition.meaning.noun()),
    }
}

/// The reach and the options of a definition.
fn traits(definition: &Definition) -> Vec<String> {
    let mut traits = vec![
        if definition.is_local() {
            "local"
        } else {
            "global"
        }
        .to_owned(),
    ];
    let mut add = |is_so: bool, text: &str| traits.extend(is_so.then(|| text.into()));
    match &definition.meaning {
        Meaning::Macro(called) => {
            add(called.is_straight, "straight-scan");
            add(
                called.capacity() > Macro::MIN_TEMPORARIES,
                &format!("{} temporary variables", called.capacity()),
            );
        }
        Meaning::Insert { is_protected } => add(!is_protected, "unprotected"),
        Meaning::Skip(skip) => {
            add(skip.is_matched, "matched");
            add(skip.keeps_text, "keeps its text");
            add(skip.keeps_delimiters, "keeps its delimiters");
        }
        Meaning::Builtin(_) | Meaning::Warning | Meaning::Stop => {}
    }
    traits
}

impl Processor {
    /// The names that the source defined, in the order of their definition.
    pub fn users_names<'a>(&'a self, level: &'a Level) -> Vec<&'a Entry> {
        let mut entries: Vec<_> = self.globals.entries(&level.locals).collect();
        entries.retain(|entry| !entry.definition.is_builtin());
        entries.sort_by_key(|entry| (entry.definition.serial, entry.name()));
        entries
    }

    /// In alphabetical order; of those with one name, the one in force comes first.
    pub fn names_seen_from(&self, frame: usize) -> Vec<Name> {
        let level = self.level_at(self.level_of_frame(frame).0);
        let mut entries: Vec<_> = self.globals.entries(&level.locals).collect();
        entries.sort_unstable_by_key(|entry| {
            (entry.pattern(), Reverse(entry.definition.precedence()))
        });
        let mut names = Vec::new();
        for rivals in entries.chunk_by(|a, b| a.pattern() == b.pattern()) {
            for (rank, entry) in rivals
                .iter()
                .enumerate()
                .filter(|(_, entry)| !entry.definition.is_builtin())
            {
                let standing = match (rank, rivals.get(1)) {
                    (0, next) => {
                        next.map(|hidden| format!("hides {}", describe(&hidden.definition)))
                    }
                    _ => Some(format!("hidden by {}", describe(&rivals[0].definition))),
                };
                names.push(self.name_of(entry, standing));
            }
        }
        names
    }

    fn name_of(&self, entry: &Entry, standing: Option<String>) -> Name {
        let definition = &entry.definition;
        let placed = |text: &Text| self.placed(text.span()).to_text();
        let mut traits = traits(definition);
        traits.extend(standing);
        Name {
            kind: definition.meaning.name_kind(),
            name: definition.title(entry.name()).into(),
            form: definition.structure.in_words(),
            note: traits.join(", "),
            body: definition
                .meaning
                .body()
                .map_or_else(|| Text::built("no body", ""), placed),
            defined_at: definition.place.as_deref().map(placed),
        }
    }

    pub fn names_in(&self, frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        let (locals, text) = (
            &self.level_at(self.level_of_frame(frame).0).locals,
            window.buffer.text(),
        );
        let (scanner, letters) = (
            Scanner::new(&self.globals, locals, text, window.end),
            self.globals.letters(),
        );
        let mut at = window.start;
        if at < window.end && letters.surround(text.as_bytes(), at) {
            at = letters.atom_end(&text.as_bytes()[..window.end], at);
        }
        let mut marks = Vec::new();
        while let Some((range, entry)) = scanner.next_name(at, Kinds::ALL) {
            at = range.end;
            if !entry.definition.is_builtin() && !letters.surround(text.as_bytes(), at) {
                marks.push((range, TextMark::Name(entry.definition.meaning.name_kind())));
            }
        }
        marks
    }
}
