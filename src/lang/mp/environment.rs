//! What the names stand for: the global table, and the arguments and labels of the calls in progress.

use std::rc::Rc;

use super::definition::{Definition, Macro, Meaning};
use super::dialect::Dialect;
use super::globals::Globals;
use super::syntax::{Pattern, Patterns, Word};
use crate::collections::{HeapSize, NameId, Stack};
use crate::engine::Footprint;
use crate::source::Value;

#[derive(Debug, Clone)]
pub struct Environment {
    dialect: Dialect,
    pub globals: Globals,
    /// The calls that have been entered, outermost first.
    calls: Stack<Call>,
    /// The call whose parameters are visible, counted from 1; or 0 for none.
    pub scope: usize,
    /// The arguments and labels of the calls, and above each the operands that are ready for a further one.
    values: Stack<Value>,
    /// The definitions that MPL's locals hide.
    hidden: Stack<(NameId, Option<Definition>)>,
    /// The bytes that `hidden` points to.
    held: usize,
    pub label_counter: u16,
}

#[derive(Debug, Clone)]
pub struct Call {
    pub definition: Rc<Macro>,
    /// Where its own part of `values` begins, and of `hidden`.
    values: usize,
    hidden: usize,
    /// The highest edition among the macros of this call and those around it.
    newest: u64,
}

impl Environment {
    pub fn new(dialect: Dialect, globals: Globals) -> Self {
        let (calls, values, hidden) = Default::default();
        Self {
            dialect,
            globals,
            calls,
            scope: 0,
            values,
            hidden,
            held: 0,
            label_counter: 0,
        }
    }

    /// The place of a name among those of the visible call. MPL's locals are not among them: they are global.
    #[inline(always)]
    pub fn own_place(&self, name: Word<'_>) -> Option<usize> {
        let definition = &self.visible_call()?.definition;
        definition
            .place_of(name)
            .filter(|&place| !self.dialect.is_mpl() || place < definition.pattern.parameters.len())
    }

    /// The arguments and labels of the visible call by their places, and whatever lies above them.
    pub fn own_values(&self) -> impl Iterator<Item = &Value> {
        self.values_from(
            self.visible_call()
                .map_or(self.values.len(), |call| call.values),
        )
    }

    /// The value at a place that [`Environment::own_place`] gave.
    #[inline(always)]
    pub fn own_value(&self, place: usize) -> &Value {
        &self.values[self.visible_call().map_or(0, |call| call.values) + place]
    }

    #[inline(always)]
    pub fn visible_call(&self) -> Option<&Call> {
        self.calls.get(self.scope.wrapping_sub(1))
    }

    /// The macro that made the innermost call.
    pub fn caller(&self) -> Option<&Macro> {
        self.calls.iter().nth_back(1).map(|call| &*call.definition)
    }

    #[inline]
    pub fn calls(&self) -> usize {
        self.calls.len()
    }

    /// Enters a call whose arguments are the values from `values` on.
    #[inline]
    pub fn enter(&mut self, definition: Rc<Macro>, values: usize) {
        let newest = self.newest_edition().max(definition.edition);
        self.calls.push_with(|| Call {
            definition,
            values,
            hidden: self.hidden.len(),
            newest,
        });
        self.scope = self.calls.len();
    }

    #[inline]
    pub fn newest_edition(&self) -> u64 {
        self.calls.last().map_or(0, |call| call.newest)
    }

    /// Keeps the present definition of a name until the innermost call is left.
    pub fn hide(&mut self, name: Word<'_>) {
        let definition = self.globals.get(name).cloned();
        self.held += definition.as_ref().map_or(0, HeapSize::heap_size);
        self.hidden
            .push_with(|| (self.globals.id(name), definition));
    }

    /// Leaves the innermost call, and brings back what it hid.
    #[inline(always)]
    pub fn leave(&mut self) {
        let hidden = self.calls.pop().map_or(0, |call| call.hidden);
        if self.hidden.len() > hidden {
            self.uncover(hidden);
        }
    }

    fn uncover(&mut self, hidden: usize) {
        while self.hidden.len() > hidden
            && let Some((id, definition)) = self.hidden.pop()
        {
            self.held -= definition.as_ref().map_or(0, HeapSize::heap_size);
            self.globals.set(id, definition);
        }
    }

    #[inline]
    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    #[inline(always)]
    pub fn value(&self, index: usize) -> Option<&Value> {
        self.values.get(index)
    }

    pub fn values_from(&self, start: usize) -> impl Iterator<Item = &Value> {
        self.values.range(start..usize::MAX)
    }

    #[inline(always)]
    pub fn push_value(&mut self, make: impl FnOnce() -> Value) {
        self.values.push_with(make);
    }

    pub fn replace_value(&mut self, index: usize, value: Value) {
        if let Some(old) = self.values.get_mut(index) {
            *old = value;
        }
    }

    #[inline(always)]
    pub fn drop_values(&mut self, start: usize) {
        self.values.truncate(start);
    }

    /// The values from `values` on stay near.
    pub fn freeze(&mut self, values: usize) {
        self.calls.freeze();
        self.hidden.freeze();
        self.values.freeze_below(values);
    }

    pub fn reach_values(&mut self, index: usize) {
        self.values.reach(index);
    }

    /// The names as they were inside the first `calls` calls, with no call but the one that `scope` names.
    pub fn as_seen(&self, calls: usize, scope: usize) -> Self {
        let mut seen = Self {
            label_counter: self.label_counter,
            ..Self::new(self.dialect, self.globals.clone())
        };
        let later = self
            .calls
            .get(calls)
            .map_or(self.hidden.len(), |call| call.hidden);
        for (id, definition) in self.hidden.range(later..usize::MAX).rev() {
            seen.globals.set(*id, definition.clone());
        }
        if let Some(Call {
            definition, values, ..
        }) = self.calls.get(scope.wrapping_sub(1))
        {
            let labels = if self.dialect.is_mpl() {
                0
            } else {
                definition.locals.len()
            };
            for value in self
                .values_from(*values)
                .take(definition.pattern.parameters.len() + labels)
            {
                seen.push_value(|| value.clone());
            }
            seen.enter(Rc::clone(definition), 0);
        }
        seen
    }

    pub fn footprint(&self) -> Footprint {
        let stacks = self.calls.footprint() + self.values.footprint() + self.hidden.footprint();
        self.globals.footprint()
            + stacks
            + Footprint {
                shared: self.held,
                ..Footprint::default()
            }
    }
}

impl Patterns for Environment {
    fn pattern(&self, name: Word<'_>) -> Option<&Pattern> {
        if self.own_place(name).is_some() {
            return None;
        }
        match &self.globals.by_id(self.globals.id(name))?.meaning {
            Meaning::Macro(definition) => Some(&definition.pattern),
            Meaning::Symbol(_) => None,
        }
    }

    fn version(&self) -> (u64, u64) {
        (
            self.globals.generation(),
            self.visible_call()
                .map_or(0, |call| call.definition.edition),
        )
    }
}
