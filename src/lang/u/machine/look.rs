//! Answers the debugger's `print`, `expand` and conditions. The captures of a frame are first put into the
//! text; what comes of that is a value, a condition or code.

use super::calls::Call;
use super::messages::unknown_variable;
use super::variables::{Captured, Standing};
use super::{Expander, Task};
use crate::engine::{Context, Diagnostic, Event, Limits, Query, Resume, StepKind};
use crate::lang::u::condition;
use crate::lang::u::definition::MacroContext;
use crate::lang::u::lexer::Lexer;
use crate::lang::u::parser::{Parser, Place, Scene};
use crate::lang::u::token::{Tok, Token};
use crate::lang::u::unique;
use crate::source::Text;

type Answer<T> = Result<T, Box<Diagnostic>>;

impl Expander {
    pub(super) fn machine_for(&self, frame: usize, query: Query, text: &Text) -> Self {
        let filled = self.fill_in(self.call_in(frame), query, text);
        let source = filled
            .as_ref()
            .map_or_else(|_| text.clone(), |filled| filled.in_place_of(text));
        let mut machine = Self::new(&source, self.macros.clone(), &[], &[]);
        machine.serials = self.serials.clone();
        machine.task = Task::Answer(match (query, filled) {
            (_, Err(error)) => Err(error),
            (Query::Truth, Ok(_)) => {
                condition::truth(&source).map(|is_true| u8::from(is_true).to_string())
            }
            (
                Query::Value,
                Ok(Filled {
                    text,
                    is_one_variable: true,
                }),
            ) => Ok(text),
            (Query::Value, Ok(_)) if let Some(value) = condition::value(&source) => {
                Ok(value.to_string())
            }
            (_, Ok(Filled { text, .. })) => match machine.place_for_source() {
                Some(place) => {
                    machine.begin_code(place);
                    return machine;
                }
                None => Ok(text),
            },
        });
        machine
    }

    /// A condition calls no macro, so only its errors need a machine.
    pub(super) fn glance_at(&self, frame: usize, condition: &Text) -> Option<bool> {
        let filled = self
            .fill_in(self.call_in(frame), Query::Truth, condition)
            .ok()?;
        condition::truth(&filled.in_place_of(condition)).ok()
    }

    pub(super) fn answer(&mut self, answer: Answer<String>, cx: &mut Context<'_>) -> Resume {
        self.task = Task::Done;
        let text = answer.map_err(|diagnostic| cx.fail(self, *diagnostic))?;
        cx.write(&text);
        cx.step(
            self,
            StepKind::Text,
            || Event::at(self.source.lexer.text().span()),
            || "the answer is written".into(),
        )
    }

    /// Where the text of a query is taken to stand: in the first context in which it parses, trying first
    /// those in which it begins with a call. A text that names no macro needs no expanding.
    fn place_for_source(&self) -> Option<Place> {
        let mut tokens: Vec<Token> = self.source.lexer.clone().tokens().collect();
        let is_call = |token: &Token, context| self.macros.called_by(token, context).is_some();
        let name = *tokens.iter().find(|token| {
            MacroContext::ALL
                .iter()
                .any(|&context| is_call(token, context))
        })?;
        tokens.push(name.recast(Tok::End, 0));

        let mut contexts = MacroContext::ALL;
        contexts.sort_by_key(|&context| (!is_call(&tokens[0], context), !is_call(&name, context)));
        let limits = Limits::default();
        let mut scene = Scene {
            tokens: &mut tokens,
            macros: &self.macros,
            nesting_limit: limits.nesting,
        };
        let mut parses = |place: &Place| {
            Parser::default().scout(place.production(), 0, &mut scene, limits.memory)
                == Some(Tok::End)
        };
        // A broken expression is read as a statement, which reports what is left over instead of dropping it.
        let fallback = if contexts[0] == MacroContext::Expr {
            MacroContext::Block
        } else {
            contexts[0]
        };
        Some(
            contexts
                .map(Place::Body)
                .into_iter()
                .find(&mut parses)
                .unwrap_or(Place::Body(fallback)),
        )
    }

    /// Puts in the value of each `?name` and `??name`, and of each bare name of a capture unless in `expand`.
    fn fill_in(&self, call: Option<&Call>, query: Query, text: &Text) -> Answer<Filled> {
        let tokens: Vec<Token> = Lexer::new(text, 0).tokens().collect();
        let mut filled = Filled::default();
        let (mut at, mut copied) = (0, text.range().start);
        while let Some(token) = tokens.get(at) {
            let is_variable = matches!(token.kind, Tok::Variable | Tok::UniqueVariable);
            let is_member = tokens[..at]
                .last()
                .is_some_and(|last| matches!(last.kind, Tok::Dot | Tok::Scope));
            let may_be_variable =
                is_variable || (token.kind.is_word() && query != Query::Expansion && !is_member);
            let found = match call
                .filter(|_| may_be_variable)
                .and_then(|call| self.resolve(call, &tokens[at..], text))
            {
                Some(found) => found,
                None if is_variable => {
                    return Err(unknown_variable(text.span_at(token.range())).into());
                }
                None => {
                    at += 1;
                    continue;
                }
            };
            filled.is_one_variable = found.tokens == tokens.len();
            let (open, close) = if found.is_operation && !filled.is_one_variable {
                ("(", ")")
            } else {
                ("", "")
            };
            filled.text.extend([
                text.span_at(copied..token.range().start).as_str(),
                open,
                &found.value,
                close,
            ]);
            at += found.tokens;
            copied = tokens[at - 1].range().end;
        }
        filled
            .text
            .push_str(text.span_at(copied..text.range().end).as_str());
        Ok(filled)
    }

    /// The variable with which `tokens` begin: the longest path such as `rows[2].cell`, or else a name alone.
    fn resolve(&self, call: &Call, tokens: &[Token], text: &Text) -> Option<Resolved> {
        let (definition, name) = (
            &self.macros[call.id],
            text.span_at(tokens[0].range()).as_str(),
        );
        if definition
            .unique_names
            .iter()
            .any(|token| definition.spelling(token) == name)
        {
            return Some(Resolved {
                value: unique::name(name, call.serial),
                tokens: 1,
                is_operation: false,
            });
        }
        let name = name.strip_prefix('?').unwrap_or(name);
        let typed = text.span_at(tokens[0].range().end - name.len()..text.range().end);
        let length_of = |variable: &Captured<'_>| {
            let end = typed
                .as_str()
                .starts_with(&variable.path)
                .then_some(typed.start + variable.path.len())?;
            Some(tokens.iter().position(|token| token.range().end == end)? + 1)
        };
        let paths = self
            .captured(call)
            .filter_map(|variable| Some((length_of(&variable)?, variable)));
        if let Some((tokens, variable)) = paths.max_by_key(|&(tokens, _)| tokens) {
            let Captured { capture, .. } = variable;
            return Some(Resolved {
                value: self.value(capture).into(),
                tokens,
                is_operation: capture.is_operation,
            });
        }
        // A variable of a group is that of the present item, and before there is one, that of them all.
        definition.declaration(name)?;
        let is_meant = |variable: &Captured<'_>| {
            variable.standing != Standing::Other
                && definition.variable(variable.capture.element) == name
        };
        let meant: Vec<_> = self.captured(call).filter(is_meant).collect();
        let value = meant
            .iter()
            .map(|variable| self.value(variable.capture))
            .collect::<Vec<_>>()
            .join(", ");
        Some(Resolved {
            value,
            tokens: 1,
            is_operation: matches!(&meant[..], [only] if only.capture.is_operation),
        })
    }
}

/// The text of a query with the captures put in.
#[derive(Default)]
struct Filled {
    text: String,
    is_one_variable: bool,
}

impl Filled {
    fn in_place_of(&self, query: &Text) -> Text {
        if self.text == query.as_str() {
            query.clone()
        } else {
            Text::built("query with its captures", &*self.text)
        }
    }
}

struct Resolved {
    value: String,
    /// How many tokens of the query name the variable.
    tokens: usize,
    is_operation: bool,
}
