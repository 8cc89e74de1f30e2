//! Evaluates the debugger's `print`, `expand` and conditions. The captures of a frame are first
//! substituted into the text; the result is a value, a condition or code.

use super::condition;
use super::variables::{Captured, Selection, captured};
use crate::engine::{Diagnostic, Limits, Query};
use crate::lang::common::clip_name;
use crate::lang::u::environment::Macros;
use crate::lang::u::eval::errors::unknown_variable;
use crate::lang::u::eval::{Call, State};
use crate::lang::u::scan::parser::{ParseInput, Parser, Place};
use crate::lang::u::syntax::definition::MacroContext;
use crate::lang::u::syntax::lexer::{Lexer, is_in_word};
use crate::lang::u::syntax::token::{Tok, Token};
use crate::lang::u::syntax::unique;
use crate::source::Text;

pub type Answer<T = String> = Result<T, Box<Diagnostic>>;

/// What an evaluator has to do.
pub enum Plan {
    Write(Answer),
    /// Expand its text as code that stands in this place.
    Expand(Place),
}

/// The text of a query with the captures of `call` in it, and what to do with it.
pub fn plan(state: State<'_>, call: Option<&Call>, query: Query, text: &Text) -> (Text, Plan) {
    let filled = match fill_in(state, call, query, text) {
        Ok(filled) => filled,
        Err(error) => return (text.clone(), Plan::Write(Err(error))),
    };
    let source = filled.in_place_of(text);
    let plan = match query {
        Query::Truth => {
            Plan::Write(condition::truth(&source).map(|is_true| u8::from(is_true).to_string()))
        }
        Query::Value if filled.is_one_variable => Plan::Write(Ok(filled.text)),
        Query::Value if let Some(value) = condition::value(&source) => {
            Plan::Write(Ok(value.to_string()))
        }
        _ => place_for(&source, state.macros).map_or(Plan::Write(Ok(filled.text)), Plan::Expand),
    };
    (source, plan)
}

/// A condition calls no macro, so only its errors need an evaluator.
pub fn test_condition(state: State<'_>, call: Option<&Call>, condition: &Text) -> Option<bool> {
    let filled = fill_in(state, call, Query::Truth, condition).ok()?;
    condition::truth(&filled.in_place_of(condition)).ok()
}

/// Reports a condition whose words name no variable of any macro in the files read so far.
pub fn condition_warning(condition: &str, macros: &Macros) -> Option<String> {
    let text = Text::built("condition", condition);
    let tokens = Lexer::new(&text, 0).tokens();
    let is_name =
        |it: &Token| matches!(it.kind, Tok::Variable | Tok::UniqueVariable) || it.kind.is_word();
    let words: Vec<&str> = tokens
        .filter(|token| is_name(token) && !matches!(token.kind, Tok::True | Tok::False))
        .map(|token| condition[token.range()].trim_start_matches('?'))
        .collect();
    let is_variable = |word: &&str| {
        let variable = format!("?{word}");
        macros.files().any(|file| {
            let mut found = file.as_str().split(&variable).skip(1);
            found.any(|after| !after.starts_with(is_in_word))
        })
    };
    let first = words.first().filter(|_| !words.iter().any(is_variable))?;
    let first = clip_name(first);
    Some(format!(
        "no macro has a variable ?{first}, so this condition never changes"
    ))
}

/// Where the text of a query is taken to stand: in the first context in which it parses, trying
/// first those in which it begins with a call. A text that names no macro needs no expanding.
fn place_for(text: &Text, macros: &Macros) -> Option<Place> {
    let mut macros = macros.clone();
    let mut tokens: Vec<Token> = Lexer::new(text, macros.add_text(text)).tokens().collect();
    let is_call = |token: &Token, context| macros.called_by(token, context).is_some();
    let name = *tokens.iter().find(|token| {
        MacroContext::ALL
            .iter()
            .any(|&context| is_call(token, context))
    })?;
    tokens.push(name.with_kind(Tok::End, 0));

    let mut contexts = MacroContext::ALL;
    contexts.sort_by_key(|&context| (!is_call(&tokens[0], context), !is_call(&name, context)));
    let limits = Limits::default();
    let mut input = ParseInput {
        tokens: &mut tokens,
        macros: &macros,
        nesting_limit: limits.nesting,
    };
    let mut parses = |place: &Place| {
        Parser::default().look_ahead(place.production(), 0, &mut input, limits.memory)
            == Some(Tok::End)
    };
    // A broken expression is read as a statement, which reports what is left over instead of
    // dropping it.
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

/// Puts in the value of each `?name` and `??name`, and of each bare name of a capture unless in
/// `expand`.
fn fill_in(state: State<'_>, call: Option<&Call>, query: Query, text: &Text) -> Answer<Filled> {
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
            .and_then(|call| resolve(state, call, &tokens[at..], text))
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

/// The variable with which `tokens` begin: the longest path such as `rows[2].cell`, or else a name
/// alone.
fn resolve(state: State<'_>, call: &Call, tokens: &[Token], text: &Text) -> Option<Resolved> {
    let (definition, name) = (
        &state.macros[call.id],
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
    let paths =
        captured(state, call).filter_map(|variable| Some((length_of(&variable)?, variable)));
    if let Some((tokens, variable)) = paths.max_by_key(|&(tokens, _)| tokens) {
        let Captured { capture, .. } = variable;
        return Some(Resolved {
            value: state.value(capture).into(),
            tokens,
            is_operation: capture.is_operation,
        });
    }
    // A variable of a group is that of the current item, and before there is one, that of them all.
    definition.declaration(name)?;
    let is_meant = |variable: &Captured<'_>| {
        variable.selection != Selection::Other
            && definition.variable(variable.capture.element) == name
    };
    let meant: Vec<_> = captured(state, call).filter(is_meant).collect();
    let value = meant
        .iter()
        .map(|variable| state.value(variable.capture))
        .collect::<Vec<_>>()
        .join(", ");
    Some(Resolved {
        value,
        tokens: 1,
        is_operation: matches!(&meant[..], [only] if only.capture.is_operation),
    })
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
