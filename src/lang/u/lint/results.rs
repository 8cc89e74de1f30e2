//! The mistakes that a macro's result shows by itself.

use foldhash::{HashMap, HashSet};

use super::scopes::is_declared;
use crate::engine::Diagnostic;
use crate::lang::common::clip_name;
use crate::lang::u::eval::errors;
use crate::lang::u::syntax::definition::{Binding, Class, Macro, Piece, Shape};
use crate::lang::u::syntax::token::{Tok, Token};

pub const BARE_LABEL: &str = "bare-label";
pub const BARE_PARAMETER: &str = "bare-parameter";
pub const PRECEDENCE: &str = "precedence";
pub const UNDEFINED_VARIABLE: &str = "undefined-variable";

/// Maximum warnings for unknown variables in one result, each of which searches its pattern.
const MAX_UNDEFINED: usize = 20;

/// A variable that is never inserted, while its name stands in the result without the `?`.
pub fn bare_parameters(definition: &Macro) -> Vec<Diagnostic> {
    let pattern = &definition.pattern;
    let mut is_used = vec![false; pattern.len()];
    for piece in &definition.result {
        match *piece {
            Piece::Variable(_, Some(Binding { element, .. })) => match pattern[element].shape {
                // A group without a block inserts all that it holds.
                Shape::Group { end, .. } if !is_used[end] => is_used[element..=end].fill(true),
                _ => is_used[element] = true,
            },
            Piece::Block {
                binding: Some(own), ..
            } => is_used[own.element] = true,
            _ => {}
        }
    }
    let variables = || (0..pattern.len()).filter(|&at| pattern[at].token.kind == Tok::Variable);
    let mut unused: HashMap<&str, usize> = variables()
        .map(|at| (definition.variable(at), at))
        .collect();
    for element in variables().filter(|&at| is_used[at]) {
        unused.remove(definition.variable(element));
    }
    let warning = |(before, token): (Tok, Token)| {
        let name = definition.spelling(&token);
        let (element, name) = (*unused.get(name)?, clip_name(name));
        // Only an `ident` could have been meant as the name of a member.
        if matches!(before, Tok::Dot | Tok::Scope)
            && pattern[element].shape != Shape::Fragment(Class::Ident)
        {
            return None;
        }
        let message = format!("{name} is a variable of this macro, and is never used with ?");
        let warning = Diagnostic::warning(BARE_PARAMETER, message, definition.span(&token))
            .related(
                definition.span(&pattern[element].token),
                "it is captured here",
            )
            .help(format!("write ?{name}"));
        Some(warning)
    };
    let before = std::iter::once(Tok::End).chain(tokens(definition).map(|it| it.kind));
    let identifiers = before
        .zip(tokens(definition))
        .filter(|(_, own)| own.kind == Tok::Identifier);
    identifiers.filter_map(warning).collect()
}

/// A plain `name` after the statement that introduces `??name`, unless the result declares that
/// too.
pub fn bare_unique_names(definition: &Macro) -> Vec<Diagnostic> {
    if definition.unique_names.is_empty() {
        return Vec::new();
    }
    let tokens: Vec<Token> = tokens(definition).collect();
    let plain = |at: &usize| tokens[*at].kind == Tok::Identifier;
    let declared: HashSet<&str> = (0..tokens.len())
        .filter(|at| plain(at) && is_declared(&tokens, *at))
        .map(|at| definition.spelling(&tokens[at]))
        .collect();
    let (mut pending, mut introduced) = (Vec::new(), HashMap::default());
    let mut warnings = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let name = definition.spelling(token).trim_start_matches('?');
        let kind_at = |at: usize| tokens.get(at).map(|it| it.kind);
        match token.kind {
            Tok::UniqueVariable if !declared.contains(name) => pending.push((name, token)),
            // `auto ??x= x;` copies a variable of the caller, who may go on using it.
            Tok::Identifier if pending.last().is_some_and(|&(own, _)| own == name) => {
                pending.pop();
            }
            Tok::Semicolon | Tok::LBrace => {
                for (name, token) in pending.drain(..) {
                    introduced.entry(name).or_insert(token);
                }
            }
            Tok::Identifier
                if let Some(first) = introduced.get(name)
                    && !matches!(kind_at(at - 1), Some(Tok::Dot | Tok::Scope))
                    && !matches!(
                        kind_at(at + 1),
                        Some(Tok::LParen | Tok::Scope | Tok::LAngle)
                    ) =>
            {
                let name = clip_name(name);
                let message = format!("{name} is not ??{name}, and this macro does not declare it");
                let warning = Diagnostic::warning(BARE_LABEL, message, definition.span(token))
                    .related(definition.span(first), "the unique name is introduced here")
                    .help(format!("write ??{name}"));
                warnings.push(warning);
            }
            _ => {}
        }
    }
    warnings
}

/// Items that are joined by an operator, beside one that binds tighter: `?v<? ?x ?><?+?> / n`.
pub fn torn_blocks(definition: &Macro) -> impl Iterator<Item = Diagnostic> {
    let result = &definition.result;
    let token_at = |at: usize| match result.get(at) {
        Some(Piece::Token(token)) => Some(token),
        _ => None,
    };
    result.iter().enumerate().filter_map(move |(end, piece)| {
        let Piece::BlockEnd { start, separator } = piece else {
            return None;
        };
        let separator = separator.as_ref()?;
        let level = separator.kind.precedence()?;
        let is_tighter = |it: &&Token| it.kind.precedence().is_some_and(|it| it > level);
        let splits_from_left = |it: &&Token| {
            is_tighter(it)
                || matches!(it.kind, Tok::Not | Tok::Tilde)
                || matches!(
                    (it.kind, separator.kind),
                    (Tok::Minus, Tok::Plus) | (Tok::Slash, Tok::Star)
                )
        };
        let before = start
            .checked_sub(1)
            .and_then(token_at)
            .filter(splits_from_left);
        let (operator, item) = match before {
            Some(before) => (before, "first"),
            None => (token_at(end + 1).filter(is_tighter)?, "last"),
        };
        let Piece::Block { variable, .. } = &result[*start] else {
            return None;
        };
        let (name, sign) = (
            clip_name(definition.spelling(variable)),
            operator.kind.spelling(),
        );
        let message = format!("the items of {name} are torn apart by the {sign} beside them");
        let warning = Diagnostic::warning(PRECEDENCE, message, definition.span(variable))
            .related(
                definition.span(operator),
                format!("this applies to the {item} item alone"),
            )
            .help("put the block and its separator in parentheses");
        Some(warning)
    })
}

/// The variables that would be an error if a call reached them.
pub fn undefined_variables(definition: &Macro) -> impl Iterator<Item = Diagnostic> {
    let is_group =
        |it: &Binding| matches!(definition.pattern[it.element].shape, Shape::Group { .. });
    let error = move |piece: &Piece| match piece {
        Piece::Variable(variable, None)
        | Piece::Block {
            variable,
            binding: None,
            ..
        } => Some(errors::not_in_scope(definition, variable)),
        Piece::Block {
            variable,
            binding: Some(own),
            ..
        } if !is_group(own) => Some(errors::not_a_group(definition, variable)),
        _ => None,
    };
    let errors = definition.result.iter().filter_map(error);
    errors.take(MAX_UNDEFINED).map(|error| Diagnostic {
        warning: Some(UNDEFINED_VARIABLE),
        ..error.note("a call that reaches it will fail")
    })
}

/// The tokens and simple variables of a result.
fn tokens(definition: &Macro) -> impl Iterator<Item = Token> {
    definition.result.iter().filter_map(|piece| match piece {
        Piece::Token(token) | Piece::Variable(token, _) => Some(*token),
        _ => None,
    })
}
