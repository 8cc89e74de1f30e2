//! A call from its name to the end of its expansion.

use super::{Expander, Task};
use crate::engine::{
    Context, Detail, Diagnostic, Event, Flow, Halt, Limit, LineProgress, Produced, Read, Resume,
    StepKind, Var, Write,
};
use crate::lang::u::captures::Capture;
use crate::lang::u::macros::MacroId;
use crate::lang::u::parser::{Place, Scene};
use crate::lang::u::spelling::short;
use crate::lang::u::substitution::{Refusal, Substitution};
use crate::lang::u::token::{Tok, Token};
use crate::source::clip;

/// The language's cap on expansions inside one another.
const DEEPEST: usize = 10;
/// The compiler's cap on the expansions of a whole run. Here each call in the source may make so many.
const MAX_EXPANSIONS: usize = 32_767;

/// A call that has matched, and whose expansion is being read.
#[derive(Debug, Clone, Copy)]
pub struct Call {
    pub id: MacroId,
    /// Its name, lengthened over as much of the call as was written in the same place.
    pub at: Token,
    /// The item that holds its captures.
    pub root: usize,
    /// The number in the names of its unique identifiers.
    pub serial: u32,
    /// The first token of its expansion that has not been written.
    pub unwritten: usize,
    place: Place,
    first_token: usize,
    output_start: usize,
    is_in_parens: bool,
}

impl Expander {
    pub(super) fn open_call(&mut self, id: MacroId, place: Place, cx: &mut Context<'_>) -> Resume {
        self.drop_spent_tokens();
        let name = self.tokens[self.parser.at()];
        self.parser.open_call(id, place, &self.tokens, &self.macros);
        let definition = &self.macros[id];
        let event = || Event::at(self.macros.span(&name)).named(definition.name.as_str());
        cx.step(self, StepKind::Match, event, || {
            format!(
                "{} names the {} macro: matching its pattern",
                self.name_of(id),
                definition.context.word()
            )
        })
    }

    /// Makes a frame of the call that has just matched.
    pub(super) fn enter(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(open) = self.parser.close_call() else {
            return Ok(());
        };
        let at = extent(&self.tokens[open.name()..self.parser.passed()]);
        self.count_expansion(open.id, &at, cx)?;
        let since = self.pass_call(&at, cx);
        let place = match open.place {
            Place::Operand { is_bound: false } => Place::Operand {
                is_bound: self.parser.is_before_operator(&self.tokens),
            },
            place => place,
        };
        let definition = &self.macros[open.id];
        let call = Call {
            id: open.id,
            at,
            root: open.root,
            serial: if definition.unique_names.is_empty() {
                0
            } else {
                self.serials.next(definition.context)
            },
            unwritten: self.tokens.len(),
            place,
            first_token: self.tokens.len(),
            output_start: cx.written(),
            is_in_parens: false,
        };
        self.calls.push(call);
        self.task = Task::Substitute;
        if cx.wants_writes() {
            for capture in self.parser.captures.since(call.root) {
                let (var, value) = (self.var_of(&call, capture), self.value(capture));
                cx.note_write(&Write {
                    var,
                    old: None,
                    new: Some(&value),
                });
            }
        }
        let event = || Event {
            since,
            ..Event::at(self.macros.span(&at)).named(self.macros[call.id].name.as_str())
        };
        cx.step(self, StepKind::Call, event, || self.tell_call(&call))
    }

    pub(super) fn substitute(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(&call) = self.calls.last() else {
            return Ok(());
        };
        if cx.wants_reads() {
            // Any token may steer the parse of the expansion.
            for capture in self.parser.captures.of(call.root) {
                let (var, value) = (self.var_of(&call, capture), self.value(capture));
                cx.note_read(&Read {
                    var,
                    value: Some(&value),
                    flow: Flow::Control,
                });
            }
        }
        let (definition, room) = (&self.macros[call.id], self.room(cx));
        let substitution = Substitution::new(
            definition,
            &self.parser.captures,
            call.root,
            call.serial,
            &mut self.tokens,
        );
        if let Err(refusal) = substitution.run(room) {
            self.tokens.truncate(call.first_token);
            self.task = Task::Return;
            let diagnostic = match refusal {
                Refusal::NotInScope(variable) => self.not_in_scope(call.id, &variable),
                Refusal::NotAGroup(variable) => self.not_a_group(&variable),
                Refusal::TooLarge => return Err(Halt::Limit(Limit::Memory)),
            };
            return self.error(diagnostic, cx);
        }
        self.begin_expansion(&call, room, cx)
    }

    /// An expansion that an operator applies to is put in parentheses if it is an operation itself.
    fn begin_expansion(&mut self, call: &Call, room: usize, cx: &mut Context<'_>) -> Resume {
        let mut scene = Scene {
            tokens: &mut self.tokens,
            macros: &self.macros,
            nesting_limit: cx.limits().nesting,
        };
        let is_bound = call.place == Place::Operand { is_bound: true };
        if !(is_bound
            && self
                .scout
                .finds_operation(call.first_token, &mut scene, room))
        {
            self.parser
                .enter(call.place, call.first_token, &self.tokens);
            return Ok(());
        }
        self.parser.enter(
            Place::Operand { is_bound: false },
            call.first_token,
            &self.tokens,
        );
        if let Some(innermost) = self.calls.last_mut() {
            innermost.is_in_parens = true;
        }
        self.write_paren(Tok::LParen, cx);
        let event = || Event::at(self.macros.span(&call.at));
        cx.step(self, StepKind::Text, event, || {
            format!(
                "{} is an operand and gives an operation: parentheses are added",
                self.name_of(call.id)
            )
        })
    }

    /// Tokens that are left over after the expression of an expr macro are dropped.
    pub(super) fn end_expansion(&mut self, cx: &mut Context<'_>) -> Resume {
        let left_over = self.parser.at()..self.tokens.len() - 1;
        self.parser.leave();
        self.task = Task::Return;
        if left_over.is_empty() {
            return Ok(());
        }
        let event = || Event::at(self.macros.span(&self.tokens[left_over.start]));
        cx.step(self, StepKind::Branch, event, || {
            format!(
                "the expression has ended: the rest is dropped, {}",
                self.brief(left_over.clone())
            )
        })
    }

    pub(super) fn leave(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(call) = self.calls.pop() else {
            return Ok(());
        };
        self.tokens.truncate(call.first_token);
        self.parser.captures.release(call.root);
        if call.is_in_parens {
            self.write_paren(Tok::RParen, cx);
        }
        let event = || {
            let event =
                Event::at(self.macros.span(&call.at)).named(self.macros[call.id].name.as_str());
            event.with(Detail::Returned(Produced::OutputFrom(call.output_start)))
        };
        cx.step(self, StepKind::Return, event, || {
            let parens = if call.is_in_parens {
                ", and its added parentheses are closed"
            } else {
                ""
            };
            format!("{} is expanded{parens}", self.name_of(call.id))
        })
    }

    pub(super) fn name_of(&self, id: MacroId) -> String {
        short(self.macros[id].name.as_str())
    }

    /// The language's caps end the run: a recursion that has met one would meet it again in each branch.
    fn count_expansion(&mut self, id: MacroId, at: &Token, cx: &mut Context<'_>) -> Resume {
        cx.check_depth(self.calls.len() + 1)?;
        self.expansions = if self.calls.is_empty() {
            1
        } else {
            self.expansions + 1
        };
        let cap = if self.calls.len() == DEEPEST {
            format!("Ü's depth limit of {DEEPEST} nested expansions")
        } else if self.expansions > MAX_EXPANSIONS {
            format!("Ü's limit of {MAX_EXPANSIONS} expansions")
        } else {
            return Ok(());
        };
        let diagnostic = Diagnostic::new(
            format!("{} passed {cap}", self.name_of(id)),
            self.macros.span(at),
        );
        Err(cx.fail(
            self,
            diagnostic
                .note("the language sets this limit, and no flag raises it")
                .suggest_debugger(),
        ))
    }

    /// Leaves a call out of the text that holds it, and returns the trail for its step.
    fn pass_call(&mut self, at: &Token, cx: &mut Context<'_>) -> Option<LineProgress> {
        if let Some(outer) = self.calls.last_mut() {
            outer.unwritten = self.parser.passed();
            self.layout.make_way(at.gap);
            if !self.layout.piece.is_empty() {
                cx.write(&self.layout.piece);
            }
            return at.opens_line.then(LineProgress::default);
        }
        self.copied = at.range().end;
        self.layout.cut();
        Some(self.source.trail.begin(at.range().start))
    }

    /// A variable of the innermost call, as watchpoints know it: by its name, without a path.
    fn var_of(&self, call: &Call, capture: &Capture) -> Var<'_> {
        Var {
            name: self.macros[call.id].variable(capture.element),
            owner: self.calls.len(),
        }
    }

    fn tell_call(&self, call: &Call) -> String {
        const SHOWN: usize = 4;
        let (definition, captures) = (&self.macros[call.id], self.parser.captures.of(call.root));
        let mut text = format!("{} is called", self.name_of(call.id));
        for (index, capture) in captures.iter().take(SHOWN).enumerate() {
            let (name, value) = (
                clip(definition.variable(capture.element), 30),
                self.brief(capture.tokens.clone()),
            );
            text += &format!(
                "{} ?{name} = {value}",
                if index == 0 { " with" } else { "," }
            );
        }
        if captures.len() > SHOWN {
            text + ", …"
        } else {
            text
        }
    }
}

/// The first token of a call, lengthened to the last that was written in the same place.
fn extent(call: &[Token]) -> Token {
    let name = call[0];
    let last = call
        .iter()
        .rev()
        .find(|token| token.home == name.home && token.end >= name.end);
    Token {
        end: last.map_or(name.end, |last| last.end),
        ..name
    }
}
