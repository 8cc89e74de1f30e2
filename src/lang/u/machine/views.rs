//! Frames, captures and names, as the debugger shows them.

use std::borrow::Cow;
use std::ops::Range;

use super::Expander;
use super::calls::Call;
use crate::engine::{Argument, Frame, Name, NameKind, TextMark, Variable};
use crate::lang::u::captures::Capture;
use crate::lang::u::definition::{Macro, MacroContext, Shape};
use crate::lang::u::lexer::Lexer;
use crate::lang::u::spelling::show;
use crate::lang::u::unique;
use crate::source::{Span, clip};

/// Tokens from each end of a fragment that are enough for one line about it.
const BRIEF_TOKENS: usize = 100;
/// Variables of one call that are listed, and the longest path to one.
const MOST_VARIABLES: usize = 5000;
const LONGEST_PATH: usize = 200;

/// A variable of a call, at any depth of its groups.
pub struct Captured<'a> {
    /// Such as `rows[2].cell`.
    pub path: String,
    pub capture: &'a Capture,
    pub standing: Standing,
}

/// How the items that hold a variable stand to the blocks that are being written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Each is the item of its group whose block was begun last.
    Present,
    /// No block has been begun for some of the groups.
    Undecided,
    Other,
}

impl Expander {
    pub(super) fn frame_view(&self, frame: usize) -> Frame<'_> {
        if let Some(call) = self.call_in(frame) {
            let name = self.macros[call.id].name.as_str();
            return Frame { kind: Frame::MACRO, name, call: self.macros.span(&call.at) };
        }
        let file = frame.checked_sub(1).and_then(|import| self.files.imports.get(import)).unwrap_or(&self.source);
        Frame { kind: Frame::FILE, name: &file.name, call: file.opened_at.span() }
    }

    pub(super) fn call_in(&self, frame: usize) -> Option<&Call> {
        self.calls.get(frame.checked_sub(1 + self.files.imports.len())?)
    }

    pub(super) fn arguments_of(&self, call: &Call) -> Vec<Argument<'_>> {
        let definition = &self.macros[call.id];
        let argument =
            |capture| Argument { value: self.value(capture), name: definition.variable(capture.element).into() };
        self.parser.captures.of(call.root).iter().map(argument).collect()
    }

    pub(super) fn variables_of(&self, call: &Call) -> Vec<Variable> {
        let definition = &self.macros[call.id];
        let captures = self.captured(call).take(MOST_VARIABLES).map(|Captured { path, capture, standing }| {
            let mut note = describe(definition, capture);
            if standing == Standing::Present && path.contains('.') {
                note += ", in the present item";
            }
            Variable { scope: "capture", name: path, value: self.value(capture).into(), note }
        });
        let unique_names = definition.unique_names.iter().map(|token| {
            let (name, mut value) = (definition.spelling(token), String::new());
            unique::push_name(&mut value, name, call.serial);
            Variable { scope: "unique", name: name.into(), value, note: String::new() }
        });
        captures.chain(unique_names).collect()
    }

    /// A call's variables in the order of its text, each group followed by those of its items.
    pub(super) fn captured(&self, call: &Call) -> impl Iterator<Item = Captured<'_>> {
        /// An item that is being listed, with the path of its group.
        struct Visit {
            item: usize,
            slot: usize,
            group: Option<(String, Standing)>,
        }
        let (definition, store) = (&self.macros[call.id], &self.parser.captures);
        let mut visits = vec![Visit { item: call.root, slot: 0, group: None }];
        std::iter::from_fn(move || {
            loop {
                let visit = visits.pop()?;
                let item = &store.items[visit.item];
                let Some(capture) = store.of(visit.item).get(visit.slot) else {
                    visits.extend(item.next.map(|item| Visit { item, slot: 0, group: visit.group }));
                    continue;
                };
                let name = definition.variable(capture.element);
                let (path, standing) =
                    visit.group.as_ref().map_or((name.into(), Standing::Present), |(path, outer)| {
                        let group = &store.captures[item.group];
                        let repeats =
                            matches!(definition.pattern[group.element].shape, Shape::Group { repeats: true, .. });
                        let path =
                            if repeats { format!("{path}[{}].{name}", item.number) } else { format!("{path}.{name}") };
                        let standing = match group.current_item {
                            Some(current) if current == visit.item => Standing::Present,
                            Some(_) => Standing::Other,
                            None => Standing::Undecided,
                        };
                        (clip(&path, LONGEST_PATH), standing.max(*outer))
                    });
                visits.push(Visit { slot: visit.slot + 1, ..visit });
                let group = Some((path.clone(), standing));
                visits.extend(capture.first_item.map(|item| Visit { item, slot: 0, group }));
                return Some(Captured { path, capture, standing });
            }
        })
    }

    pub(super) fn value(&self, capture: &Capture) -> Cow<'_, str> {
        show(&self.tokens[capture.tokens.clone()], &self.macros)
    }

    /// Some tokens in backquotes, clipped to fit in a sentence.
    pub(super) fn brief(&self, range: Range<usize>) -> String {
        let text = match &self.tokens[range] {
            [] => return "nothing".into(),
            few if few.len() <= 2 * BRIEF_TOKENS => show(few, &self.macros),
            many => show(&many[..BRIEF_TOKENS], &self.macros) + show(&many[many.len() - BRIEF_TOKENS..], &self.macros),
        };
        let words: Vec<_> =
            clip(&text, 1000).split([' ', '↵']).filter(|word| !word.is_empty()).map(String::from).collect();
        format!("`{}`", clip(&words.join(" "), 48))
    }

    pub(super) fn macro_names(&self) -> Vec<Name> {
        let name = |definition: &Macro| Name {
            kind: NameKind::Macro,
            name: definition.name.as_str().into(),
            form: definition.form.as_str().split_whitespace().collect::<Vec<_>>().join(" "),
            note: format!("{} context", definition.context.word()),
            body: definition.body.clone(),
            defined_at: Some(definition.whole.clone()),
        };
        self.macros.iter().map(name).collect()
    }

    pub(super) fn macro_marks(&self, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        let is_macro = |word: &str| MacroContext::ALL.iter().any(|&context| self.macros.find(word, context).is_some());
        let ranges = Lexer::new(&window.to_text(), 0).tokens().map(|token| token.range());
        let names = ranges.filter(|range| is_macro(&window.buffer.text()[range.clone()]));
        names.map(|range| (range, TextMark::Name(NameKind::Macro))).collect()
    }
}

fn describe(definition: &Macro, capture: &Capture) -> String {
    match (definition.pattern[capture.element].shape, capture.count) {
        (Shape::Group { repeats: false, .. }, 0) => "opt, absent".into(),
        (Shape::Group { repeats: false, .. }, _) => "opt, present".into(),
        (Shape::Group { .. }, 1) => "rep, 1 item".into(),
        (Shape::Group { .. }, count) => format!("rep, {count} items"),
        (shape, _) => shape.word().into(),
    }
}
