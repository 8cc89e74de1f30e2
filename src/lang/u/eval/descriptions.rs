//! The one-line descriptions of steps.

use super::calls::Call;
use super::state::State;
use crate::lang::common::clip_name;
use crate::lang::u::environment::MacroId;
use crate::lang::u::scan::expected::label;
use crate::lang::u::scan::parser::Matched;
use crate::lang::u::syntax::definition::Shape;
use crate::lang::u::syntax::token::{Tok, Token};
use crate::source::clip;

const SHOWN_CAPTURES: usize = 4;

/// An element of a macro's pattern has matched.
pub fn matched(state: State<'_>, id: MacroId, matched: &Matched) -> String {
    let (definition, name) = (&state.macros[id], state.name_of(id));
    let element = &definition.pattern[matched.element];
    let text = state.brief(matched.tokens.clone());
    match element.shape {
        Shape::Fragment(_) => {
            let variable = clip_name(&label(definition, element));
            format!("{variable} of {name} matches {text}")
        }
        Shape::GroupEnd { .. } => {
            format!("{name} finds the separator {text}: another item follows")
        }
        _ => format!("{name} finds {text}"),
    }
}

pub fn call(state: State<'_>, call: &Call) -> String {
    let captures = state.parser.captures().of(call.root);
    let mut text = format!("{} is called", state.name_of(call.id));
    for (index, capture) in captures.iter().take(SHOWN_CAPTURES).enumerate() {
        let separator = if index == 0 { " with" } else { "," };
        let name = clip(state.macros[call.id].variable(capture.element), 30);
        text += &format!(
            "{separator} ?{name} = {}",
            state.brief(capture.tokens.clone())
        );
    }
    if captures.len() > SHOWN_CAPTURES {
        text += ", …";
    }
    text
}

/// A marker in an expansion is reached.
pub fn marker(state: State<'_>, marker: &Token) -> String {
    let (captures, link) = (state.parser.captures(), marker.link as usize);
    if marker.kind != Tok::Entered {
        let name = variable_name(state, marker, link);
        return match marker.kind {
            Tok::Omitted => format!("{name} matched nothing, and gives nothing"),
            _ => format!(
                "{name} is replaced by {}",
                state.brief(captures.get(link).tokens.clone())
            ),
        };
    }
    let item = captures.item(link);
    let (name, group) = (
        variable_name(state, marker, item.group),
        captures.get(item.group),
    );
    let value = state.brief(item.tokens.clone());
    let owner = owner_of(state, item.group);
    match owner.map(|call| state.macros[call.id].pattern[group.element].shape) {
        Some(Shape::Group { repeats: false, .. }) => {
            format!("{name} matched {value}: its block is written")
        }
        _ => format!(
            "the block of {name} is written for item {} of {}, {value}",
            item.number, group.count
        ),
    }
}

/// A marker inside an argument comes from an outer expansion, whose macro is then named too.
fn variable_name(state: State<'_>, marker: &Token, capture: usize) -> String {
    let name = clip_name(state.macros.spelling(marker));
    match (owner_of(state, capture), state.calls.last()) {
        (Some(owner), Some(innermost)) if owner.root != innermost.root => {
            format!("{name} of the outer {}", state.name_of(owner.id))
        }
        _ => name,
    }
}

fn owner_of(state: State<'_>, capture: usize) -> Option<&Call> {
    let captures = state.parser.captures();
    state
        .calls
        .iter()
        .rfind(|call| captures.at(call.root, 0) <= capture)
}
