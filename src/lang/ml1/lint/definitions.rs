//! Definitions that do not define what was meant: the wrong name, or the wrong scope.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::inserts::may_insert;
use super::run::{FirstBytes, PlaceKey, Run, atoms_at, key_of, matcher_for};
use crate::collections::Stack;
use crate::engine::Diagnostic;
use crate::lang::common::{SpanExt, clip_name};
use crate::lang::ml1::environment::{Builtin, Definition, Kinds, Meaning, Scope};
use crate::lang::ml1::eval::errors::suggest;
use crate::lang::ml1::eval::{Role, State};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::Pattern;
use crate::lang::ml1::syntax::expression::{self, Element, Flag};
use crate::source::{Span, Text};

pub const NAME_REPLACED: &str = "name-replaced";
pub const DEFINITION_LOST: &str = "definition-lost";
pub const HIDDEN_NAME: &str = "hidden-name";

/// The maximum number of lost definitions that are watched for, and likewise of hidden ones.
const MAX_WATCHED: usize = 4096;
/// Bytes after a local definition that are searched for a use of it.
const MAX_SEARCHED: usize = 4096;

/// Warns if the argument with this number is a structure whose name was itself a macro call.
pub fn check_structure(run: &mut Run<'_, '_>, call: &Construction, number: usize) {
    let structure = match call.definition.meaning {
        Meaning::Builtin(Builtin::Define { .. }) => call.arguments() - 1,
        Meaning::Builtin(
            Builtin::Insert { .. } | Builtin::Skip { .. } | Builtin::Warn { .. } | Builtin::Stop,
        ) => call.arguments(),
        _ => return,
    };
    let (state, written) = (run.state, call.text.span_at(call.trimmed(number)));
    let first =
        (number == structure).then(|| matcher_for(state, written).next_free_name(written.start));
    let Some((name, entry)) = first
        .flatten()
        .filter(|(name, _)| name.start == written.start)
    else {
        return;
    };
    let (old, name) = (&entry.definition, written.at(name));
    if old.kind == Kinds::INSERT {
        check_inserted_name(run, call, number, name);
        return;
    }
    let Some(body) = old
        .meaning
        .body()
        .filter(|_| run.is_new(NAME_REPLACED, name))
    else {
        return;
    };
    let value = state.operations.argument(call, number);
    let is_redefinition = old.structure.successors(entry.name()).next().is_none()
        || old.structure.to_display() == written.as_str();
    // A macro may be meant to compute a name, or to abbreviate a structure. A body that inserts an
    // argument which the name alone would not have is a sign of that.
    let makes_names = !body.as_str().trim().contains(' ')
        && !suggest::insert_arguments(state, body.span()).is_empty();
    let has_keyword = body
        .as_str()
        .split(' ')
        .any(|word| matches!(word, "OPT" | "WITH" | "WITHS"));
    let new_body = call.text.span_at(call.trimmed(call.arguments()));
    let is_abbreviation =
        has_keyword || name == written && value.contains(' ') && may_insert(state, new_body, 1);
    if !is_redefinition || makes_names || is_abbreviation || value == written.as_str() {
        return;
    }
    let (word, value) = (clip_name(name.as_str()), clip_name(value));
    let outcome = if value.is_empty() {
        "this has no name to define".into()
    } else {
        format!("this defines `{value}`")
    };
    let mut warning = Diagnostic::warning(
        NAME_REPLACED,
        format!("{word} was expanded, so {outcome}"),
        name,
    )
    .help(format!(
        "put the name in literal brackets to define it again: <{word}>"
    ));
    if let Some(place) = &old.place {
        warning = warning.related(place.span(), format!("{word} is defined here"));
    }
    run.warn(warning);
}

/// In `MCDEFG %A1. AS …`, whose structure begins with the insert `name`, the argument is expanded
/// if an earlier call defined it by this same line.
fn check_inserted_name(run: &mut Run<'_, '_>, call: &Construction, number: usize, name: Span<'_>) {
    let (state, written) = (run.state, call.text.span_at(call.trimmed(number)));
    let (flag, rest) =
        expression::split_flag(written.at(name.end..written.end).as_str().as_bytes());
    if let (Flag::Evaluated(part), [digit @ b'1'..=b'9', ..]) = (flag, rest)
        && let element = (Element {
            part,
            number: usize::from(digit - b'0'),
        })
        && let Some(argument) = state
            .stack
            .current_call()
            .and_then(|outer| outer.construction.element(element))
        && let Some((found, entry)) = matcher_for(state, argument).next_free_name(argument.start)
        && argument.at(found).as_str() == argument.as_str().trim_matches(' ')
        && entry
            .definition
            .place
            .as_ref()
            .is_some_and(|place| place.span() == call.span())
        && run.is_new(NAME_REPLACED, written)
    {
        let word = clip_name(argument.as_str().trim_matches(' '));
        let value = clip_name(state.operations.argument(call, number));
        let as_written =
            suggest::as_insert(state, &format!("W{}{}", part.letter(), element.number));
        let warning = Diagnostic::warning(
            NAME_REPLACED,
            format!("{word} was expanded, so this defines `{value}`"),
            written,
        )
        .related(argument, "an earlier call made this a macro")
        .help(format!("insert the name as it is written: {as_written}"));
        run.warn(warning);
    }
}

#[derive(Clone, Default)]
pub struct Scopes {
    /// The local definitions of the texts in progress that nothing in their text uses.
    unused: Stack<Rc<Definition>>,
    /// Where the local definitions that have been used were made.
    used: Rc<HashSet<PlaceKey>>,
    /// Unused definitions whose text has ended, by the first atom of their name.
    lost: Rc<HashMap<Box<[u8]>, Lost>>,
    lost_initials: FirstBytes,
    /// A global definition, by the serial of the source text's definition that hides it.
    hidden: Rc<HashMap<u64, Rc<Definition>>>,
    /// Shadowed globals, each with the first call that it missed.
    missed: Rc<Vec<Missed>>,
}

#[derive(Clone)]
struct Missed {
    global: Rc<Definition>,
    local: Rc<Definition>,
    name: Text,
}

#[derive(Clone)]
struct Lost {
    definition: Rc<Definition>,
    /// What it was local to, such as `the call of DECLARE`.
    scope: Rc<str>,
}

fn name_of(definition: &Definition) -> &Pattern {
    &definition.structure.delimiters()[0].pattern
}

impl Scopes {
    pub fn note_definition(&mut self, state: &State, new: &Rc<Definition>) {
        let first_atom = name_of(new).first_atom(state.names.letters());
        if !matches!(new.scope, Scope::Local(_)) && self.lost.contains_key(first_atom) {
            Rc::make_mut(&mut self.lost).remove(first_atom);
        }
        let Some(place) = new.place.as_ref().filter(|_| new.scope != Scope::Source) else {
            return;
        };
        let definitions = state
            .names
            .definitions_of(&state.stack.top().locals, name_of(new));
        match (new.scope, &definitions[..]) {
            (Scope::Global, [local, ..])
                if local.scope == Scope::Source && self.hidden.len() < MAX_WATCHED =>
            {
                Rc::make_mut(&mut self.hidden).insert(local.serial, Rc::clone(new));
            }
            (Scope::Local(_), _)
                if !self.used.contains(&key_of(state, place.span()))
                    && !may_be_used(state, new, definitions.len() > 1) =>
            {
                self.unused.push(Rc::clone(new));
            }
            _ => {}
        }
    }

    pub fn leave_text(&mut self, state: &State) {
        let scope = Scope::Local(state.stack.top_index() as u32);
        while self.unused.last().is_some_and(|last| last.scope == scope)
            && let Some(definition) = self.unused.pop()
        {
            let first_atom = name_of(&definition).first_atom(state.names.letters());
            if self.lost.len() < MAX_WATCHED && !self.lost.contains_key(first_atom) {
                let scope = match state
                    .stack
                    .current_call()
                    .filter(|_| state.stack.top().role == Role::Body)
                {
                    Some(call) => {
                        format!("the call of {}", clip_name(call.construction.title())).into()
                    }
                    None => "the argument that it stands in".into(),
                };
                self.lost_initials.insert(first_atom[0]);
                Rc::make_mut(&mut self.lost).insert(
                    first_atom.into(),
                    Lost {
                        definition: Rc::clone(&definition),
                        scope,
                    },
                );
            }
        }
    }

    pub fn check_text(&self, run: &mut Run<'_, '_>, text: Span<'_>) {
        let (state, bytes) = (run.state, &text.buffer.text().as_bytes()[..text.end]);
        for atom in atoms_at(state, text, self.lost_initials.offsets_in(text)) {
            if let Some(lost) = self.lost.get(atom.as_str().as_bytes())
                && let Some(end) = name_of(&lost.definition)
                    .match_at(bytes, atom.start, 0, state.names.letters())
                    .end
            {
                self.report_lost(
                    run,
                    lost,
                    text.at(atom.start..end),
                    "so here it is copied as plain text",
                );
            }
        }
    }

    pub fn check_use(&mut self, run: &mut Run<'_, '_>, construction: &Construction) {
        let (state, definition) = (run.state, &construction.definition);
        let name = || construction.text.span_at(construction.tokens[0].range());
        if let (Scope::Local(_), Some(place)) = (definition.scope, &definition.place) {
            let key = key_of(state, place.span());
            if !self.used.contains(&key) {
                Rc::make_mut(&mut self.used).insert(key);
            }
        }
        if !self.lost.is_empty()
            && let Some(lost) = self
                .lost
                .get(construction.name().first_atom(state.names.letters()))
            && lost.definition.serial > definition.serial
            && name_of(&lost.definition) == construction.name()
        {
            self.report_lost(run, lost, name(), "so here it has its earlier meaning");
        }
        if self.hidden.contains_key(&definition.serial)
            && self.missed.len() < MAX_WATCHED
            && let Some(global) = Rc::make_mut(&mut self.hidden).remove(&definition.serial)
        {
            let (local, name) = (Rc::clone(definition), name().to_text());
            Rc::make_mut(&mut self.missed).push(Missed {
                global,
                local,
                name,
            });
        }
    }

    /// A global definition that the source uncovers in the end, by MCNODEF, was hidden on purpose.
    pub fn finish(&self, run: &mut Run<'_, '_>) {
        for Missed {
            global,
            local,
            name,
        } in self.missed.iter()
        {
            let in_force = run
                .state
                .names
                .definitions_of(&run.state.stack.top().locals, name_of(global));
            if in_force.first().is_some_and(|first| first.is_local())
                && let Some(place) = &global.place
            {
                let title = clip_name(global.title(0));
                let message = format!(
                    "this makes a global {title}, and the source text's own {title} hides it"
                );
                let mut warning = Diagnostic::warning(HIDDEN_NAME, message, place.span());
                if let Some(local) = &local.place {
                    warning = warning.related(local.span(), "this local definition stays in force");
                }
                let help = format!(
                    "make the first definition global too, with {}",
                    global_definer(local)
                );
                run.warn(
                    warning
                        .related(name.span(), "so it is used here")
                        .help(help),
                );
            }
        }
    }

    fn report_lost(
        &self,
        run: &mut Run<'_, '_>,
        Lost { definition, scope }: &Lost,
        name: Span<'_>,
        outcome: &str,
    ) {
        if let Some(place) = &definition.place
            && run.is_new(DEFINITION_LOST, place.span())
            && !self.used.contains(&key_of(run.state, place.span()))
        {
            let message = format!(
                "this definition of {} ended with {scope}",
                clip_name(name.as_str())
            );
            let help = format!(
                "{} makes a definition that lasts",
                global_definer(definition)
            );
            run.warn(
                Diagnostic::warning(DEFINITION_LOST, message, place.span())
                    .related(name, outcome)
                    .help(help),
            );
        }
    }
}

fn global_definer(definition: &Definition) -> &'static str {
    match definition.kind {
        Kinds::INSERT => "MCINSG",
        Kinds::SKIP => "MCSKIPG",
        Kinds::WARNING => "MCWARNG",
        _ => "MCDEFG",
    }
}

/// Whether the rest of the innermost text could use a local definition, though it may not this
/// time. One that overrides another may be meant for any macro or argument that is evaluated there.
fn may_be_used(state: &State, definition: &Rc<Definition>, overrides: bool) -> bool {
    let rest = state.stack.top().rest();
    if rest.end > rest.start + MAX_SEARCHED
        || !definition
            .kind
            .intersects(Kinds::MACRO | Kinds::INSERT | Kinds::SKIP)
    {
        return true;
    }
    let matcher = matcher_for(state, rest);
    let next = |start| matcher.next_name(start, Kinds::ALL);
    std::iter::successors(next(rest.start), |(name, _)| next(name.end)).any(|(_, entry)| {
        let sees_locals = matches!(
            entry.definition.meaning,
            Meaning::Macro(_)
                | Meaning::Insert {
                    is_protected: false
                }
        );
        Rc::ptr_eq(&entry.definition, definition) || overrides && sees_locals
    })
}
