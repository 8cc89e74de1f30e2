//! The steps of a call, from its name to the end of its expansion.

use super::{Processor, Task};
use crate::engine::{
    Context, Detail, Diagnostic, Event, Flow, Halt, Limit, LineProgress, Machine, Produced, Read,
    Resume, StepKind, Var, Write,
};
use crate::lang::u::environment::MacroId;
use crate::lang::u::eval::{
    Call, State, Substitution, SubstitutionError, descriptions, errors, transfers,
};
use crate::lang::u::scan::captures::Capture;
use crate::lang::u::scan::parser::Place;
use crate::lang::u::syntax::token::{Tok, Token};

impl Processor {
    pub(super) fn open_call(&mut self, id: MacroId, place: Place, cx: &mut Context<'_>) -> Resume {
        let name = self.scanner.open_call(id, place, &self.macros);
        cx.step(
            self,
            StepKind::Match,
            || self.event_of(id, &name),
            || {
                let (name, context) = (self.state().name_of(id), self.macros[id].context.word());
                format!("{name} names the {context} macro: matching its pattern")
            },
        )
    }

    pub(super) fn report_match(&self, cx: &mut Context<'_>) -> Resume {
        let state = self.state();
        let Some((call, outer)) = state.parser.calls().split_last() else {
            return Ok(());
        };
        let Some(matched) = state.parser.matched(outer.len()).last() else {
            return Ok(());
        };
        let event = || {
            let first = state.tokens[matched.tokens.start];
            let last = state.tokens[matched.tokens.end - 1];
            self.event_of(call.id, &extent(&[first, last]))
        };
        cx.step(self, StepKind::Match, event, || {
            descriptions::matched(state, call.id, matched)
        })
    }

    pub(super) fn report_long_fragment(&self, cx: &mut Context<'_>) -> Resume {
        let state = self.state();
        let Some(call) = state.parser.calls().last() else {
            return Ok(());
        };
        let event = || self.event_of(call.id, &state.tokens[state.parser.at()]);
        cx.step(self, StepKind::Match, event, || {
            format!("the call of {} continues", state.name_of(call.id))
        })
    }

    /// Makes a frame of the call that has just matched.
    pub(super) fn enter(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some((open, tokens)) = self.scanner.close_call() else {
            return Ok(());
        };
        let at = extent(&self.scanner.tokens()[tokens.clone()]);
        cx.check_depth(self.calls.len() + 1)?;
        if let Err(limit) = self.calls.count_expansion() {
            // This is fatal, since a recursion would meet the limit again in each branch.
            let message = format!("{} passed {limit}", self.state().name_of(open.id));
            let error = Diagnostic::new(message, self.macros.span(&at))
                .note("the language sets this limit, and no flag raises it")
                .suggest_debugger();
            return Err(cx.fail(self, error));
        }
        let since = self.omit_call(&at, tokens.end, cx);
        let is_operand = matches!(open.place, Place::Operand { .. });
        let call = Call {
            id: open.id,
            at,
            place: open.place,
            root: open.root,
            serial: self.calls.next_serial(&self.macros[open.id]),
            first_token: self.scanner.tokens().len(),
            unwritten: self.scanner.tokens().len(),
            output_start: cx.written(),
            outer_pairs: self
                .layout
                .open_hidden_pair(is_operand && open.starts_statement),
            is_in_parens: false,
        };
        self.calls.push(call);
        self.task = Task::Substitute;

        let state = State::new(&self.macros, &self.scanner, &self.calls);
        if cx.wants_writes() {
            for capture in state.parser.captures().since(call.root) {
                cx.note_write(&Write {
                    var: var_of(state, &call, capture),
                    old: None,
                    new: Some(&state.value(capture)),
                });
            }
        }
        if cx.wants_transfers() {
            transfers::arguments(cx, state, &call);
        }
        if let Some(linter) = &mut self.linter {
            linter.call(cx, state, &call);
        }
        let event = || Event {
            since,
            ..self.event_of(call.id, &at)
        };
        cx.step(self, StepKind::Call, event, || {
            descriptions::call(state, &call)
        })
    }

    pub(super) fn substitute(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(&call) = self.calls.innermost() else {
            return Ok(());
        };
        if cx.wants_reads() {
            // Any token may affect the parse of the expansion.
            let state = self.state();
            for capture in state.parser.captures().of(call.root) {
                cx.note_read(&Read {
                    var: var_of(state, &call, capture),
                    value: Some(&state.value(capture)),
                    flow: Flow::Control,
                });
            }
        }
        let max_bytes = cx.limits().memory.saturating_sub(self.footprint().total());
        let definition = &self.macros[call.id];
        let (captures, tokens) = self.scanner.for_substitution();
        let substitution = Substitution::new(definition, captures, call.root, call.serial, tokens);
        if let Err(error) = substitution.run(max_bytes) {
            self.scanner.truncate(call.first_token);
            self.task = Task::Return;
            let diagnostic = match error {
                SubstitutionError::NotInScope(own) => errors::not_in_scope(definition, &own),
                SubstitutionError::NotAGroup(own) => errors::not_a_group(definition, &own),
                SubstitutionError::TooLarge => return Err(Halt::Limit(Limit::Memory)),
            };
            if let Some(linter) = &mut self.linter {
                linter.result_error(&diagnostic);
            }
            return self.error(diagnostic, cx);
        }
        if cx.wants_transfers() {
            transfers::expansion(cx, self.state(), &call);
        }
        if cx.wants_unevaluated() {
            transfers::omitted_blocks(cx, self.state(), &call);
        }
        self.begin_expansion(&call, max_bytes, cx)
    }

    /// Tokens that are left over after the expression of an expr macro are dropped.
    pub(super) fn end_expansion(&mut self, cx: &mut Context<'_>) -> Resume {
        let left_over = self.scanner.leave_expansion();
        self.task = Task::Return;
        if left_over.is_empty() {
            return Ok(());
        }
        let state = State::new(&self.macros, &self.scanner, &self.calls);
        if let Some(linter) = &mut self.linter {
            linter.dropped(cx, state, left_over.clone());
        }
        let event = || Event::at(self.macros.span(&state.tokens[left_over.start]));
        cx.step(self, StepKind::Branch, event, || {
            let rest = state.brief(left_over.clone());
            format!("the expression has ended: the rest is dropped, {rest}")
        })
    }

    pub(super) fn leave(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(call) = self.calls.pop() else {
            return Ok(());
        };
        self.scanner.truncate(call.first_token);
        self.scanner.release_captures(call.root);
        if call.is_in_parens {
            self.layout.paren(Tok::RParen);
        } else {
            self.layout.begin_piece();
        }
        self.layout.close_hidden_pairs(call.outer_pairs);
        self.write_piece(&call.at, &[], cx);
        let event = || {
            let produced = Produced::OutputFrom(call.output_start);
            self.event_of(call.id, &call.at)
                .with(Detail::Returned(produced))
        };
        cx.step(self, StepKind::Return, event, || {
            let name = self.state().name_of(call.id);
            match self.layout.piece() {
                "" => format!("{name} is expanded"),
                _ => format!("{name} is expanded, and its added parentheses are closed"),
            }
        })
    }

    /// An expansion that an operator applies to is put in parentheses if it is an operation itself.
    fn begin_expansion(&mut self, call: &Call, max_bytes: usize, cx: &mut Context<'_>) -> Resume {
        let (start, nesting_limit) = (call.first_token, cx.limits().nesting);
        let needs_parens = call.place == Place::Operand { is_bound: true }
            && self
                .scanner
                .is_operation(start, &self.macros, nesting_limit, max_bytes);
        if !needs_parens {
            self.scanner.enter_expansion(call.place, start);
            return Ok(());
        }
        self.scanner
            .enter_expansion(Place::Operand { is_bound: false }, start);
        self.calls.set_in_parens();
        self.layout.paren(Tok::LParen);
        self.write_piece(&call.at, &[], cx);
        let event = || Event::at(self.macros.span(&call.at));
        cx.step(self, StepKind::Text, event, || {
            let name = self.state().name_of(call.id);
            format!("{name} is an operand and gives an operation: parentheses are added")
        })
    }

    /// Leaves a call that ends before token `end` out of the text that holds it. Returns the line
    /// progress for its step.
    fn omit_call(&mut self, at: &Token, end: usize, cx: &mut Context<'_>) -> Option<LineProgress> {
        if self.calls.is_empty() {
            self.files.set_copied(at.range().end);
            self.layout.cut();
            return Some(self.files.current_mut().progress.begin(at.range().start));
        }
        self.calls.set_written(end);
        self.layout.gap_before_call(at.gap);
        self.write_piece(at, &[], cx);
        at.opens_line.then(LineProgress::default)
    }

    fn event_of(&self, id: MacroId, at: &Token) -> Event<'_> {
        Event::at(self.macros.span(at)).named(self.macros[id].name.as_str())
    }
}

/// A variable of the innermost call, as watchpoints know it: by its name, without a path.
fn var_of<'a>(state: State<'a>, call: &Call, capture: &Capture) -> Var<'a> {
    Var {
        name: state.macros[call.id].variable(capture.element),
        owner: state.calls.len(),
    }
}

/// The first of some tokens, extended to the last that was written in the same place.
fn extent(tokens: &[Token]) -> Token {
    let first = tokens[0];
    let is_later = |it: &&Token| it.text_id == first.text_id && it.end >= first.end;
    let end = tokens.iter().rfind(is_later).map_or(first.end, |it| it.end);
    Token { end, ..first }
}
