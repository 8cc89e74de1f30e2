//! The calls of the user's macros that are in progress, with their temporary variables.

use std::rc::Rc;

use smallvec::SmallVec;

use super::preview::Preview;
use crate::collections::Stack;
use crate::engine::Footprint;
use crate::lang::ml1::environment::{LocalNames, Macro};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::expression::Element;
use crate::source::Value;

/// The maximum number of remembered values in one call, and likewise of previews.
pub const MAX_VALUES: usize = 16;

/// What the body of a macro can refer to while it is being called.
#[derive(Clone)]
pub struct Call {
    pub construction: Rc<Construction>,
    /// The owner of the text that the call stands in. Its arguments are evaluated for that owner.
    pub caller: usize,
    /// The local names of that text.
    pub locals: Rc<LocalNames>,
    /// The index of that text's level.
    pub level: usize,
    first_temporaries: [i64; Macro::MIN_TEMPORARIES],
    extras: Option<Rc<Extras>>,
    /// The greatest serial of a macro that is being called, here or further out.
    newest_macro: u64,
}

/// What most calls do not need. It may be large, so checkpoints share it.
#[derive(Clone, Default)]
struct Extras {
    temporaries: Vec<i64>,
    remembered: SmallVec<[Remembered; 1]>,
    /// By the number of the argument.
    previews: SmallVec<[(usize, Preview); 1]>,
}

/// The value of an argument that need not be evaluated again; see [`Passing`](super::passing).
#[derive(Clone)]
pub struct Remembered {
    pub element: Element,
    /// The version of the global names. The local names of a call's place never change.
    pub version: u64,
    pub value: Value,
}

impl Call {
    pub fn temporaries(&self) -> impl Iterator<Item = &i64> {
        let further = self.extras.iter().flat_map(|extras| &extras.temporaries);
        self.first_temporaries.iter().chain(further)
    }

    /// By its index, from 0.
    #[inline]
    pub fn temporary(&self, index: usize) -> Option<i64> {
        match index.checked_sub(Macro::MIN_TEMPORARIES) {
            None => self.first_temporaries.get(index).copied(),
            Some(further) => self.extras.as_ref()?.temporaries.get(further).copied(),
        }
    }

    /// A remembered value that still holds, and its position among those of this call.
    pub fn recall(&self, element: Element, version: u64) -> Option<(usize, Value)> {
        let remembered = &self.extras.as_ref()?.remembered;
        let position = remembered
            .iter()
            .position(|each| (each.element, each.version) == (element, version))?;
        Some((position, remembered[position].value.clone()))
    }

    /// The value that an argument had when it was last evaluated.
    pub fn preview(&self, number: usize) -> Option<Preview> {
        let previews = &self.extras.as_ref()?.previews;
        previews
            .iter()
            .find(|(own, _)| *own == number)
            .map(|&(_, preview)| preview)
    }
}

/// A call is identified by its depth, from 1.
#[derive(Clone, Default)]
pub struct Calls {
    stack: Stack<Call>,
    /// Calls so far, including those of operation macros.
    made: i64,
    /// Bytes of extras that were ever allocated or copied.
    churn: usize,
}

impl Calls {
    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    pub fn made(&self) -> i64 {
        self.made
    }

    #[inline]
    pub fn count(&mut self) {
        self.made += 1;
    }

    #[inline]
    pub fn get(&self, depth: usize) -> Option<&Call> {
        self.stack.get(depth.wrapping_sub(1))
    }

    /// The bytes that a new call would hold.
    #[inline]
    pub fn cost_of(&self, construction: &Construction, called: &Macro) -> usize {
        // A call keeps its body alive if the macro is redefined, but recursion holds it only once.
        let is_new = construction.definition.serial > self.newest_macro();
        let body = if is_new { called.body.heap_size() } else { 0 };
        let temporaries = called.capacity().saturating_mul(size_of::<i64>());
        temporaries.saturating_add(construction.heap_size() + body)
    }

    #[inline]
    fn newest_macro(&self) -> u64 {
        self.stack.last().map_or(0, |call| call.newest_macro)
    }

    /// The record of the call that was counted last. The parameters are as in [`Call`].
    #[inline]
    pub fn new_call(
        &self,
        construction: &Rc<Construction>,
        caller: usize,
        locals: &Rc<LocalNames>,
        level: usize,
    ) -> Call {
        Call {
            first_temporaries: [
                construction.arguments() as i64,
                self.made,
                self.depth() as i64 + 1,
            ],
            construction: Rc::clone(construction),
            caller,
            locals: Rc::clone(locals),
            level,
            extras: None,
            newest_macro: self.newest_macro().max(construction.definition.serial),
        }
    }

    /// `capacity` is the number of its temporary variables.
    #[inline]
    pub fn push(&mut self, call: Call, capacity: usize) {
        self.stack.push(call);
        let further = capacity - Macro::MIN_TEMPORARIES;
        if further > 0
            && let Some(extras) = self.extras_mut(self.depth())
        {
            extras.temporaries = vec![0; further];
            self.churn += further * size_of::<i64>();
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Rc<Construction>> {
        self.stack.pop().map(|call| call.construction)
    }

    /// A temporary variable, by its index from 0.
    #[inline]
    pub fn temporary_mut(&mut self, depth: usize, index: usize) -> Option<&mut i64> {
        match index.checked_sub(Macro::MIN_TEMPORARIES) {
            None => self
                .stack
                .get_mut(depth.wrapping_sub(1))?
                .first_temporaries
                .get_mut(index),
            Some(further) => self.extras_mut(depth)?.temporaries.get_mut(further),
        }
    }

    /// Returns the value's position among those of the call, if it is kept. A value that has gone
    /// stale is likely to do so again, and is not replaced.
    pub fn remember(&mut self, depth: usize, new: Remembered) -> Option<usize> {
        let known = &mut self.extras_mut(depth)?.remembered;
        if known.len() == MAX_VALUES || known.iter().any(|old| old.element == new.element) {
            return None;
        }
        known.reserve_exact(1);
        known.push(new);
        Some(known.len() - 1)
    }

    pub fn set_preview(&mut self, depth: usize, number: usize, preview: Preview) {
        if self.get(depth).and_then(|call| call.preview(number)) == Some(preview) {
            return;
        }
        let Some(Extras { previews, .. }) = self.extras_mut(depth) else {
            return;
        };
        match previews.iter().position(|(own, _)| *own == number) {
            Some(position) => previews[position].1 = preview,
            None if previews.len() < MAX_VALUES => previews.push((number, preview)),
            None => {}
        }
    }

    fn extras_mut(&mut self, depth: usize) -> Option<&mut Extras> {
        let extras = self
            .stack
            .get_mut(depth.wrapping_sub(1))?
            .extras
            .get_or_insert_default();
        if Rc::strong_count(extras) > 1 {
            self.churn += size_of::<Extras>() + size_of_val(extras.temporaries.as_slice());
        }
        Some(Rc::make_mut(extras))
    }

    /// Moves most calls to where clones share them.
    #[inline]
    pub fn freeze(&mut self) {
        self.stack.freeze();
    }

    pub fn footprint(&self) -> Footprint {
        self.stack.footprint()
            + Footprint {
                churn: self.churn,
                ..Footprint::default()
            }
    }
}
