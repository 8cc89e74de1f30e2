//! What names stand for: the global table, and the arguments and labels of the calls in progress.

mod definition;
mod globals;

use std::collections::VecDeque;
use std::rc::Rc;

pub use definition::{Definition, Macro, Meaning, definable_name};
pub use globals::Globals;

use super::scan::{Patterns, Target};
use super::syntax::{Builtin, Dialect, Name, Pattern, Word};
use super::text::Value;
use crate::collections::{HeapSize, NameId, Stack};
use crate::engine::Footprint;
use crate::source::{Span, Text};

/// The number of purged names that are remembered.
const MAX_PURGED: usize = 256;

#[derive(Debug, Clone)]
pub struct Environment {
    dialect: Dialect,
    globals: Globals,
    /// The macro calls that have been entered, outermost first.
    calls: Stack<Call>,
    scope: Scope,
    /// The arguments and labels of each call, followed by the operands expanded so far for the
    /// calls that it is making.
    values: Stack<Value>,
    /// The definitions that MPL's locals shadow.
    shadowed: Stack<(NameId, Option<Definition>)>,
    shadowed_bytes: usize,
    label_counter: u16,
    undefined_calls: u32,
    /// The names that PURGE removed last, with its calls, to explain an undefined name.
    purged: Rc<VecDeque<(Name, Text)>>,
}

/// Whose parameters the text being scanned can use.
#[derive(Debug, Clone, Copy, Default)]
pub struct Scope {
    /// The call, counted from 1; or 0 for none.
    call: u32,
    /// In MPL's stored text the arguments have been substituted, so no name is a parameter any
    /// more. The debugger still shows them.
    pub is_substituted: bool,
}

impl Scope {
    pub fn call(self) -> usize {
        self.call as usize
    }
}

#[derive(Debug, Clone)]
struct Call {
    definition: Rc<Macro>,
    /// Where its part of `values` begins, and its part of `shadowed`.
    first_value: usize,
    first_shadowed: usize,
    /// The highest text id among the macros of this call and its callers.
    newest_text_id: u64,
}

impl Environment {
    pub fn new(dialect: Dialect, globals: Globals) -> Self {
        Self {
            dialect,
            globals,
            calls: Stack::default(),
            scope: Scope::default(),
            values: Stack::default(),
            shadowed: Stack::default(),
            shadowed_bytes: 0,
            label_counter: 0,
            undefined_calls: 0,
            purged: Rc::default(),
        }
    }

    #[inline]
    pub fn globals(&self) -> &Globals {
        &self.globals
    }

    #[inline]
    pub fn globals_mut(&mut self) -> &mut Globals {
        &mut self.globals
    }

    #[inline]
    pub fn scope(&self) -> Scope {
        self.scope
    }

    #[inline]
    pub fn set_scope(&mut self, scope: Scope) {
        self.scope = scope;
    }

    /// See [`Scope::is_substituted`].
    pub fn set_substituted(&mut self, is_substituted: bool) {
        self.scope.is_substituted = is_substituted;
    }

    /// Built-ins come first, then the visible call's own names, then the global table.
    #[inline]
    pub fn resolve(&self, name: Word<'_>, sees_locals: bool) -> Target {
        if let Some(builtin) = Builtin::named(name, self.dialect) {
            return Target::Builtin(builtin);
        }
        match self.local_number(name).filter(|_| sees_locals) {
            Some(number) => Target::Local(number),
            None => Target::Global(self.globals.id(name)),
        }
    }

    /// The number of a parameter or MP label of the visible call. MPL's locals are global symbols.
    #[inline]
    pub fn local_number(&self, name: Word<'_>) -> Option<usize> {
        let definition = self.visible_macro()?;
        let number = definition.number_of(name)?;
        (!self.scope.is_substituted && number < self.local_count(definition)).then_some(number)
    }

    /// The number of values that a call of this macro has of its own.
    #[inline]
    fn local_count(&self, definition: &Macro) -> usize {
        let labels = if self.dialect.is_mpl() {
            0
        } else {
            definition.locals.len()
        };
        definition.pattern.parameters.len() + labels
    }

    /// The index in the value stack for a number that [`Environment::local_number`] gave.
    #[inline]
    pub fn local_index(&self, number: usize) -> usize {
        self.call_in(self.scope).map_or(0, |call| call.first_value) + number
    }

    #[inline]
    pub fn local(&self, number: usize) -> &Value {
        &self.values[self.local_index(number)]
    }

    /// The arguments and labels of the call that a scope sees, by their numbers.
    pub fn locals_in(&self, scope: Scope) -> impl Iterator<Item = &Value> {
        let range = self.call_in(scope).map_or(0..0, |call| {
            call.first_value..call.first_value + self.local_count(&call.definition)
        });
        self.values.range(range)
    }

    pub fn macro_in(&self, scope: Scope) -> Option<&Macro> {
        self.call_in(scope).map(|call| &*call.definition)
    }

    #[inline]
    pub fn visible_macro(&self) -> Option<&Macro> {
        self.macro_in(self.scope)
    }

    #[inline]
    fn call_in(&self, scope: Scope) -> Option<&Call> {
        self.calls.get(scope.call().wrapping_sub(1))
    }

    /// The macro that made the innermost call.
    pub fn caller(&self) -> Option<&Macro> {
        self.calls.iter().nth_back(1).map(|call| &*call.definition)
    }

    #[inline]
    pub fn calls(&self) -> usize {
        self.calls.len()
    }

    /// Enters a call whose arguments are the values from `first_value` on.
    #[inline]
    pub fn enter(&mut self, definition: Rc<Macro>, first_value: usize) {
        let call = Call {
            newest_text_id: self.newest_text_id().max(definition.text_id),
            definition,
            first_value,
            first_shadowed: self.shadowed.len(),
        };
        self.calls.push(call);
        self.scope = Scope {
            call: self.calls.len() as u32,
            is_substituted: false,
        };
    }

    /// The highest text id among the macros that are running.
    #[inline]
    pub fn newest_text_id(&self) -> u64 {
        self.calls.last().map_or(0, |call| call.newest_text_id)
    }

    /// Leaves the innermost call, and restores the definitions that it shadowed.
    #[inline]
    pub fn leave(&mut self) {
        let first = self.calls.pop().map_or(0, |call| call.first_shadowed);
        if self.shadowed.len() > first {
            self.restore_shadowed(first);
        }
    }

    /// Saves the current definition of a name until the innermost call is left.
    pub fn shadow(&mut self, name: Word<'_>) {
        let definition = self.globals.get(name).cloned();
        self.shadowed_bytes += definition.as_ref().map_or(0, HeapSize::heap_size);
        let id = self.globals.id(name);
        self.shadowed.push((id, definition));
    }

    pub fn shadowed_count(&self) -> usize {
        self.shadowed.len()
    }

    /// The definitions that were shadowed after the first `calls` calls had been entered, latest
    /// first. Applying them in this order gives the table that those calls saw.
    pub fn shadowed_after(
        &self,
        calls: usize,
    ) -> impl Iterator<Item = &(NameId, Option<Definition>)> {
        let call = self.calls.get(calls);
        let first = call.map_or(self.shadowed.len(), |call| call.first_shadowed);
        self.shadowed.range(first..usize::MAX).rev()
    }

    #[inline(never)]
    fn restore_shadowed(&mut self, first: usize) {
        while self.shadowed.len() > first
            && let Some((id, definition)) = self.shadowed.pop()
        {
            self.shadowed_bytes -= definition.as_ref().map_or(0, HeapSize::heap_size);
            self.globals.set(id, definition);
        }
    }

    pub fn note_purged(&mut self, name: Word<'_>, call: Span<'_>) {
        let purged = Rc::make_mut(&mut self.purged);
        purged.truncate(MAX_PURGED - 1);
        purged.push_front((name.to_name(), call.to_text()));
    }

    /// The PURGE that last removed a name, if that was recent.
    pub fn purged_at(&self, name: Word<'_>) -> Option<Span<'_>> {
        let found = self.purged.iter().find(|(own, _)| own == name.as_str());
        found.map(|(_, call)| call.span())
    }

    /// Counts a call of an undefined name, and returns the new total.
    pub fn count_undefined(&mut self) -> u32 {
        self.undefined_calls = self.undefined_calls.saturating_add(1);
        self.undefined_calls
    }

    pub fn label_counter(&self) -> u16 {
        self.label_counter
    }

    /// Returns the label counter, and increments it.
    pub fn next_label(&mut self) -> u16 {
        let counter = self.label_counter;
        self.label_counter = counter.wrapping_add(1);
        counter
    }

    #[inline]
    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn value(&self, index: usize) -> Option<&Value> {
        self.values.get(index)
    }

    pub fn values_from(&self, start: usize) -> impl Iterator<Item = &Value> {
        self.values.range(start..usize::MAX)
    }

    #[inline]
    pub fn push_value(&mut self, value: Value) {
        self.values.push(value);
    }

    /// Replaces a value, or pushes it if `index` is just past the last.
    pub fn set_value(&mut self, index: usize, value: Value) {
        match self.values.get_mut(index) {
            Some(old) => *old = value,
            None => self.push_value(value),
        }
    }

    #[inline]
    pub fn truncate_values(&mut self, count: usize) {
        self.values.truncate(count);
    }

    /// Freezes the stacks for checkpoints to share. The values from `first_value` on stay mutable.
    pub fn freeze(&mut self, first_value: usize) {
        self.calls.freeze();
        self.shadowed.freeze();
        self.values.freeze_below(first_value);
    }

    pub fn thaw_values(&mut self, first_value: usize) {
        self.values.reach(first_value);
    }

    /// The names as the first `calls` calls saw them, with no call but the one that `scope` names.
    pub fn as_seen(&self, calls: usize, scope: Scope) -> Self {
        let mut seen = Self {
            label_counter: self.label_counter,
            ..Self::new(self.dialect, self.globals.clone())
        };
        for (id, definition) in self.shadowed_after(calls) {
            seen.globals.set(*id, definition.clone());
        }
        if let Some(call) = self.call_in(scope) {
            for value in self.locals_in(scope) {
                seen.push_value(value.clone());
            }
            seen.enter(Rc::clone(&call.definition), 0);
        }
        seen
    }

    pub fn footprint(&self) -> Footprint {
        let stacks = self.calls.footprint() + self.values.footprint() + self.shadowed.footprint();
        let shadowed = Footprint {
            shared: self.shadowed_bytes,
            ..Footprint::default()
        };
        self.globals.footprint() + stacks + shadowed
    }
}

impl Patterns for Environment {
    fn pattern(&self, name: Word<'_>, is_literal: bool) -> Option<&Pattern> {
        if !is_literal && self.local_number(name).is_some() {
            return None;
        }
        Some(&self.globals.get(name)?.as_macro()?.pattern)
    }

    fn version(&self) -> (u64, u64) {
        let visible = self.visible_macro().filter(|_| !self.scope.is_substituted);
        (
            self.globals.generation(),
            visible.map_or(0, |definition| definition.text_id),
        )
    }
}
