//! Names that are used while they are no macro: misspelt, or defined only later. Neither is known
//! before the end of the run, so this keeps the first definition and the first test of each name.

use std::cell::LazyCell;

use crate::collections::{HeapSize, SharedVec, Table};
use crate::engine::Diagnostic;
use crate::lang::common::{SpanExt, TypoSearch, clip_name};
use crate::lang::stdl::environment::{Definition, Macros, NameTable};
use crate::lang::stdl::eval::{Conditionals, ReplacedOperand};
use crate::lang::stdl::syntax::condition::is_reserved;
use crate::lang::stdl::syntax::{Directive, Keyword, TokenKind, Tokens, names_after};
use crate::source::{Span, Text};

pub const UNDEFINED_MACRO: &str = "undefined-macro";
pub const USED_BEFORE_DEFINITION: &str = "used-before-definition";

/// Events are ordered by the number of names that had been defined before them.
type Time = usize;

#[derive(Clone)]
struct FirstDefinition {
    definition: Definition,
    time: Time,
}

/// The first test of a name, if it came before any definition.
#[derive(Clone)]
struct EarlyTest {
    name: Text,
    /// The directive that opened its conditional, if a later definition would be a surprise. It is
    /// none after `#IFNDEF`, `NOT` or `#UNDEF`.
    conditional: Option<Text>,
}

/// A name in a set.
#[derive(Clone)]
struct Member(Text);

impl HeapSize for FirstDefinition {}
impl HeapSize for EarlyTest {}
impl HeapSize for Member {}

#[derive(Clone, Default)]
pub struct NameHistory {
    now: Time,
    definitions: NameTable<FirstDefinition>,
    tests: NameTable<EarlyTest>,
    /// The macros that have been replaced in text.
    expanded: NameTable<Member>,
    /// The stretches of text that went to the output: of files, and each definition once.
    copied: SharedVec<Option<(Text, Time)>>,
    /// The index in `copied` of the file's stretch that has not met a directive yet.
    open_stretch: Option<usize>,
    /// The files that have been read to their end, by path.
    files: Table<Member>,
}

impl NameHistory {
    pub fn new(predefined: &Macros) -> Self {
        let mut history = Self::default();
        for Definition { name, body } in predefined.sorted() {
            history.define(name.span(), body.span(), &Conditionals::default());
        }
        history
    }

    pub fn define(&mut self, name: Span<'_>, body: Span<'_>, conditionals: &Conditionals) {
        let first = || FirstDefinition {
            definition: Definition {
                name: name.to_text(),
                body: body.to_text(),
            },
            time: self.now,
        };
        if self
            .definitions
            .insert_if_absent(name.as_str(), first)
            .is_some()
        {
            return;
        }
        self.now += 1;
        let Some(EarlyTest {
            conditional: Some(conditional),
            ..
        }) = self.tests.find(name.as_str())
        else {
            return;
        };
        // A default is defined under a test of its own name, and an include guard in its own file.
        let is_default = conditionals.all().iter().any(|open| {
            let opening = open.opening.span();
            opening == conditional.span() || Tokens::of(opening).any(|it| it.is_word(name.as_str()))
        });
        let is_guard = conditionals.is_in_included_file()
            && body.start == body.end
            && name.is_beside(conditional.span());
        if is_default || is_guard {
            self.tests.remove(name.as_str());
        }
    }

    pub fn remove(&mut self, name: Span<'_>) {
        self.test_name(name, None);
    }

    /// `replaced` is the directive's condition, if it has one.
    pub fn test(
        &mut self,
        directive: &Directive,
        replaced: Option<&ReplacedOperand>,
        conditionals: &Conditionals,
    ) {
        let conditional = conditionals.innermost().map(|open| &open.opening);
        let operand = directive.operand().span();
        let mut is_negated = directive.keyword() == Some(Keyword::Ifndef);
        for name in Tokens::of(operand).names() {
            if is_reserved(name.text) {
                is_negated = name.is_word("NOT") || (is_negated && name.is_word("DEFINED"));
            } else {
                let conditional = conditional.filter(|_| !is_negated);
                self.test_name(operand.at(name.range()), conditional);
            }
        }
        // The names that definitions brought in.
        let Some(replaced) = replaced else { return };
        for name in Tokens::new(replaced.as_str(), 0).names() {
            if let Some(source) = replaced.source_of(name.range())
                && !is_reserved(name.text)
                && !directive.contains(source)
            {
                self.test_name(source, conditional);
            }
        }
    }

    /// A file's own text is copied to the output.
    pub fn copy(&mut self, text: Span<'_>) {
        if let Some(index) = self.open_stretch {
            if let Some((stretch, _)) = self.copied.slot(index) {
                *stretch = stretch.text_at(stretch.range().start..text.end);
            }
        } else if self.files.find(&text.buffer.name()).is_none() {
            self.open_stretch = Some(self.copied.len());
            self.copied.push(Some((text.to_text(), self.now)));
        }
    }

    /// A macro is replaced in text that goes to the output.
    pub fn expand(&mut self, Definition { name, body }: &Definition) {
        let has_name = body.as_str().bytes().any(|it| it.is_ascii_alphabetic());
        let member = || Member(name.clone());
        if has_name
            && self
                .expanded
                .insert_if_absent(name.as_str(), member)
                .is_none()
        {
            self.copied.push(Some((body.clone(), self.now)));
        }
    }

    /// The next text to be copied does not follow on from the last.
    pub fn break_text(&mut self) {
        self.open_stretch = None;
    }

    pub fn end_file(&mut self, file: &Text) {
        self.break_text();
        let id = self.files.intern(&file.buffer().name());
        self.files.set(id, Some(Member(file.clone())));
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = self.early_tests();
        warnings.extend(self.early_constants());
        warnings.sort_by_cached_key(|it| (it.at.buffer().name().into_owned(), it.at.range().start));
        warnings
    }

    fn test_name(&mut self, name: Span<'_>, conditional: Option<&Text>) {
        let text = name.as_str();
        if self.definitions.id(text).is_none() {
            self.tests.insert_if_absent(text, || EarlyTest {
                name: name.to_text(),
                conditional: conditional.cloned(),
            });
        } else if self
            .tests
            .find(text)
            .is_some_and(|it| it.name.span() == name)
        {
            // The file is read again, so the test was meant to go both ways.
            self.tests.remove(text);
        }
    }

    /// The names after the directives with this keyword in all files, in skipped groups too.
    fn named_by(&self, keyword: Keyword) -> impl Iterator<Item = Span<'_>> {
        let files = self.files.sorted();
        files.flat_map(move |(_, Member(file))| names_after(keyword, file.span()))
    }

    fn early_tests(&self) -> Vec<Diagnostic> {
        let mut tests: Vec<&EarlyTest> = self.tests.values().collect();
        if tests.is_empty() {
            return Vec::new();
        }
        let set_of = |names: &mut dyn Iterator<Item = Span<'_>>| {
            let mut set = NameTable::default();
            for name in names {
                set.insert_if_absent(name.as_str(), || Member(name.to_text()));
            }
            set
        };
        let is_skipped = |name: &Span<'_>| self.definitions.id(name.as_str()).is_none();
        let skipped = set_of(&mut self.named_by(Keyword::Define).filter(is_skipped));
        let removed = LazyCell::new(|| set_of(&mut self.named_by(Keyword::Undef)));
        let defined = self.definitions.values().map(|it| &it.definition.name);
        let known: Vec<&Text> = defined.chain(skipped.values().map(|it| &it.0)).collect();

        tests.sort_unstable_by_key(|test| (test.name.range().start, test.name.as_str()));
        let mut search = TypoSearch::new(known.iter().map(|name| name.as_str()));
        let warning = |test: &EarlyTest| {
            let name = test.name.as_str();
            match self.definitions.find(name) {
                Some(later) => (test.conditional.is_some() && removed.id(name).is_none())
                    .then(|| used_before(test.name.span(), &later.definition, "tested")),
                None if skipped.id(name).is_some() => None,
                None => Some(misspelt(test.name.span(), known[search.find(name)?].span())),
            }
        };
        tests.into_iter().filter_map(warning).collect()
    }

    /// A name in text may be renamed from some point on, so only constants are reported, each once.
    fn early_constants(&self) -> Vec<Diagnostic> {
        let stretches = || self.copied.iter().flatten();
        let first_text = stretches().next().map_or(Time::MAX, |&(_, time)| time);
        let mut late = NameTable::default();
        for first in self.definitions.values() {
            if first.time >= first_text && is_constant(first.definition.body.as_str()) {
                late.insert_if_absent(first.definition.name.as_str(), || first.clone());
            }
        }
        let last_definition = late.values().map(|first| first.time).max();
        let mut warnings = Vec::new();
        for (text, time) in stretches().filter(|(_, time)| Some(*time) <= last_definition) {
            for name in Tokens::of(text.span()).names() {
                if late
                    .find(name.text)
                    .is_some_and(|first| first.time >= *time)
                    && let Some(first) = late.remove(name.text)
                {
                    let name = text.span_at(name.range());
                    warnings.push(used_before(name, &first.definition, "copied as it is"));
                }
            }
        }
        warnings
    }
}

/// Whether a body has a number or a string, and no name.
fn is_constant(body: &str) -> bool {
    let kinds = || Tokens::new(body, 0).map(|token| token.kind);
    kinds().all(|kind| kind != TokenKind::Name) && kinds().any(|kind| kind != TokenKind::Symbol)
}

fn used_before(name: Span<'_>, later: &Definition, what: &str) -> Diagnostic {
    let shown = clip_name(name.as_str());
    let message = format!("{shown} is {what} here, before it is defined");
    Diagnostic::warning(USED_BEFORE_DEFINITION, message, name)
        .related(later.name.span(), "it is defined only here")
        .help("move the #DEFINE, or the #INCLUDE that brings it in, above this use")
}

fn misspelt(name: Span<'_>, meant: Span<'_>) -> Diagnostic {
    let message = format!("{} is never defined", clip_name(name.as_str()));
    Diagnostic::warning(UNDEFINED_MACRO, message, name)
        .related(meant, "a similar name is defined here")
        .help(format!("did you mean {}?", clip_name(meant.as_str())))
}
