//! Matches a call against its macro's pattern, from left to right and without backtracking.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use super::{Expected, Flow, ParseInput, Parser, Place, SavedPosition, Signal};
use crate::lang::u::environment::{MacroId, Macros};
use crate::lang::u::scan::captures::Item;
use crate::lang::u::syntax::definition::{Class, Element, Shape};
use crate::lang::u::syntax::grammar::{self, Goal, Production};
use crate::lang::u::syntax::token::{Token, first_kind};

/// A call that is being matched.
#[derive(Debug, Clone, Copy)]
pub struct OpenCall {
    pub id: MacroId,
    pub place: Place,
    /// The element of the pattern that comes next.
    pub element: usize,
    /// Where that element's fragment begins, while the grammar is reading it.
    pub fragment: Option<usize>,
    /// The item of the whole call.
    pub root: usize,
    pub starts_statement: bool,
    /// Where this call's part of the parser's matched elements begins.
    pub(super) first_matched: usize,
    /// The innermost item that is open.
    item: usize,
    pub(super) at_name: SavedPosition,
}

impl OpenCall {
    /// The token that names the macro.
    pub fn name(&self) -> usize {
        self.at_name.cursor.at
    }
}

/// A fixed token, a separator or a fragment that has been found.
#[derive(Debug, Clone)]
pub struct Matched {
    pub element: usize,
    pub tokens: Range<usize>,
}

impl Parser {
    /// Takes the name of a macro, and begins to match its pattern.
    pub fn open_call(&mut self, id: MacroId, place: Place, tokens: &[Token], macros: &Macros) {
        let root = self.captures.open(macros[id].slots, Item::default());
        let (first_matched, at_name) = (self.matched.len(), self.position());
        self.calls.push(OpenCall {
            id,
            place,
            element: 0,
            fragment: None,
            root,
            starts_statement: self.is_at_statement(),
            first_matched,
            item: root,
            at_name,
        });
        self.cursor.open += 1;
        self.pass(tokens);
        self.push(&[Goal::Pattern]);
    }

    /// Ends the match of the innermost call. Its captures stay until they are released.
    pub fn close_call(&mut self) -> Option<OpenCall> {
        let call = self.calls.pop()?;
        self.matched.truncate(call.first_matched);
        self.cursor.open = call.at_name.cursor.open;
        Some(call)
    }

    pub(super) fn pattern(&mut self, input: &mut ParseInput<'_>) -> Flow {
        let Some(mut call) = self.calls.last().copied() else {
            return Continue(());
        };
        let pattern = input.macros[call.id].pattern.as_slice();
        if call.element == pattern.len() {
            return self.complete();
        }
        self.push(&[Goal::Pattern]);
        let flow = self.element(&mut call, pattern, input);
        if let Some(innermost) = self.calls.last_mut() {
            *innermost = call;
        }
        flow
    }

    pub(super) fn note_operation(&mut self, input: &ParseInput<'_>) {
        let Some(&OpenCall {
            id,
            element,
            item,
            fragment: Some(start),
            ..
        }) = self.calls.last()
        else {
            return;
        };
        let capture = self
            .captures
            .at(item, input.macros[id].pattern[element].slot);
        self.captures.captures[capture].is_operation = first_kind(&input.tokens[start..])
            .is_prefix()
            || input.tokens[self.cursor.at].kind.is_binary();
    }

    /// Whether the innermost open call is one that will be expanded.
    fn is_in_outermost_call(&self) -> bool {
        self.calls.len() == 1 && !self.is_lookahead
    }

    /// A call inside a fragment has only been matched to find where it ends.
    fn complete(&mut self) -> Flow {
        if self.is_in_outermost_call() {
            return Break(Signal::Complete);
        }
        if let Some(call) = self.close_call() {
            self.captures.release(call.root);
        }
        Continue(())
    }

    fn element(
        &mut self,
        call: &mut OpenCall,
        pattern: &[Element],
        input: &mut ParseInput<'_>,
    ) -> Flow {
        let element = &pattern[call.element];
        match (element.shape, call.fragment.take()) {
            (Shape::Fixed, _) if self.is_next(element, input) => {
                self.take_fixed(call.element, input);
                call.element += 1;
                Break(Signal::Matched)
            }
            (Shape::Fixed, _) => self.fail(Expected::Pattern, input),
            (Shape::Fragment(class), None) => {
                call.fragment = Some(self.fragment_start(input));
                self.push(production(class));
                Continue(())
            }
            (Shape::Fragment(_), Some(start)) => {
                self.capture(call, element, start..self.cursor.passed);
                self.matched.push(Matched {
                    element: call.element,
                    tokens: start..self.cursor.passed,
                });
                call.element += 1;
                Break(Signal::Matched)
            }
            (Shape::Group { end, .. }, _) => {
                self.begin_group(call, pattern, end, input);
                Continue(())
            }
            (Shape::GroupEnd { .. }, _) => self.end_item(call, pattern, input),
        }
    }

    /// Enters the first item of the next group, or else skips past its `end`.
    fn begin_group(
        &mut self,
        call: &mut OpenCall,
        pattern: &[Element],
        end: usize,
        input: &ParseInput<'_>,
    ) {
        let start = self.fragment_start(input);
        let group = self.capture(call, &pattern[call.element], start..start);
        if self.has_item(pattern, call.element, input) {
            let first = Item {
                outer: call.item,
                group,
                number: 1,
                ..Item::default()
            };
            self.open_item(call, pattern, call.element, first);
            self.captures.captures[group].first_item = Some(call.item);
        } else {
            call.element = end + 1;
        }
    }

    /// At the end of a group's pattern: begins another item, or leaves the group.
    fn end_item(
        &mut self,
        call: &mut OpenCall,
        pattern: &[Element],
        input: &mut ParseInput<'_>,
    ) -> Flow {
        let element = &pattern[call.element];
        let Shape::GroupEnd {
            repeats,
            start,
            has_separator,
        } = element.shape
        else {
            return Continue(());
        };
        self.captures.close(call.item, self.cursor.passed);
        if has_separator && self.is_next(element, input) {
            self.take_fixed(call.element, input);
            self.open_next_item(call, pattern, start);
            let has_item = self.has_item(pattern, start, input);
            return if has_item {
                Break(Signal::Matched)
            } else {
                self.fail(Expected::Pattern, input)
            };
        }
        let may_repeat = repeats && !has_separator;
        if may_repeat && self.captures.items[call.item].tokens.is_empty() {
            // An item that took no token would be followed by the same for ever.
            return self.fail(Expected::Pattern, input);
        }
        if may_repeat && self.has_item(pattern, start, input) {
            self.open_next_item(call, pattern, start);
        } else {
            call.item = self.captures.items[call.item].outer;
            call.element += 1;
        }
        Continue(())
    }

    fn open_next_item(&mut self, call: &mut OpenCall, pattern: &[Element], start: usize) {
        let previous = call.item;
        let Item {
            outer,
            group,
            number,
            ..
        } = self.captures.items[previous];
        self.open_item(
            call,
            pattern,
            start,
            Item {
                outer,
                group,
                number: number + 1,
                ..Item::default()
            },
        );
        self.captures.items[previous].next = Some(call.item);
    }

    fn open_item(&mut self, call: &mut OpenCall, pattern: &[Element], group: usize, item: Item) {
        let slots = if let Shape::Group { slots, .. } = pattern[group].shape {
            slots
        } else {
            0
        };
        self.captures.captures[item.group].count = item.number;
        call.item = self.captures.open(
            slots,
            Item {
                tokens: self.cursor.at..self.cursor.at,
                ..item
            },
        );
        call.element = group + 1;
    }

    /// A group is known by its first token if that is fixed, and otherwise by the fixed token after
    /// it.
    fn has_item(&self, pattern: &[Element], group: usize, input: &ParseInput<'_>) -> bool {
        match (pattern[group].shape, &pattern[group + 1]) {
            (_, first) if first.shape == Shape::Fixed => self.is_next(first, input),
            (Shape::Group { end, .. }, _) => !self.is_next(&pattern[end + 1], input),
            _ => false,
        }
    }

    fn capture(&mut self, call: &OpenCall, element: &Element, tokens: Range<usize>) -> usize {
        let index = self.captures.at(call.item, element.slot);
        let capture = &mut self.captures.captures[index];
        (capture.element, capture.tokens) = (call.element, tokens);
        index
    }

    #[inline]
    fn is_next(&self, fixed: &Element, input: &ParseInput<'_>) -> bool {
        input
            .macros
            .is_same(&input.tokens[self.cursor.at], &fixed.token)
    }

    fn take_fixed(&mut self, element: usize, input: &mut ParseInput<'_>) {
        let at = self.cursor.at;
        // This token will not be written, so the next one triggers a breakpoint on its line.
        if self.is_in_outermost_call() && input.tokens[at].opens_line {
            input.tokens[at + 1].opens_line = true;
        }
        self.matched.push(Matched {
            element,
            tokens: at..at + 1,
        });
        self.pass(input.tokens);
    }

    /// A fragment includes a marker before it only if a line breakpoint depends on that.
    fn fragment_start(&self, input: &ParseInput<'_>) -> usize {
        (self.cursor.passed..self.cursor.at)
            .find(|&marker| input.tokens[marker].opens_line)
            .unwrap_or(self.cursor.at)
    }
}

fn production(class: Class) -> Production {
    use Goal::{Alternative, FirstOperandEnd, Operand, Rule, Word};
    match class {
        Class::Ident => &[Word],
        Class::Ty => &[Rule(grammar::ty)],
        Class::Expr => &[
            Operand { is_bound: false },
            Rule(grammar::postfixes),
            FirstOperandEnd,
            Rule(grammar::operators),
        ],
        Class::Block => grammar::BLOCK,
        Class::IfAlternative => &[Alternative],
    }
}
