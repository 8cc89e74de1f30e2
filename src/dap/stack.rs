//! The stack, a page at a time. The cost of a page does not depend on the depth.

use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Response;
use super::error::RequestError;
use super::request::Request;
use super::sources::Sources;
use crate::debugger::{Debugger, View};
use crate::source::Span;

/// A client that asks for all frames gets this many from each end of a deeper stack.
const INNERMOST: usize = 200;
const OUTERMOST: usize = 20;
const ARGUMENT_LENGTH: usize = 40;
/// Frames that are searched for a place in a file.
const MAX_SEARCHED: usize = 100;

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct Arguments {
    start_frame: usize,
    /// 0 means all.
    levels: usize,
}

/// A frame's id is its number plus one, since some clients take 0 for no frame.
pub fn frame_number(id: usize, view: View<'_>) -> Result<usize, RequestError> {
    id.checked_sub(1)
        .filter(|&number| number < view.depth())
        .ok_or_else(|| RequestError::NotFound(format!("frame with the id {id}")))
}

pub fn trace(request: &Request, debugger: &Debugger, sources: &mut Sources) -> Response {
    let Arguments {
        start_frame,
        levels,
    } = request.parse()?;
    let depth = debugger.view().depth();
    let start = start_frame.min(depth);
    let mut describe = |number| frame(number, debugger, sources);
    if levels > 0 || depth - start <= INNERMOST + OUTERMOST + 1 {
        let end = match levels {
            0 => depth,
            _ => start.saturating_add(levels).min(depth),
        };
        let frames: Value = (start..end).map(describe).collect();
        return Ok(json!({ "stackFrames": frames, "totalFrames": depth }));
    }
    let hidden = start + INNERMOST..depth - OUTERMOST;
    let mut frames: Vec<Value> = (start..hidden.start).map(&mut describe).collect();
    frames.push(json!({
        "id": hidden.start + 1,
        "name": format!("… {} more frames", hidden.len()),
        "line": 0,
        "column": 0,
        "presentationHint": "label",
    }));
    frames.extend((hidden.end..depth).map(describe));
    Ok(json!({ "totalFrames": start + frames.len(), "stackFrames": frames }))
}

fn frame(number: usize, debugger: &Debugger, sources: &mut Sources) -> Value {
    let view = debugger.view();
    let frame = view.frame(number);
    let place = match sources.conventions().is_helix() {
        true => place_in_file(number, view),
        false => frame.place,
    };
    let name = match frame.call {
        Some(_) => view.signature(number, ARGUMENT_LENGTH),
        None => place.buffer.short_name().into_owned(),
    };
    let mut record = sources.locate(place.past_blanks());
    record["id"] = (number + 1).into();
    record["name"] = match frame.part {
        Some(part) => format!("{name}, in {part}").into(),
        None => name.into(),
    };
    if view.is_library(place.buffer) && !debugger.options().shows_library {
        record["presentationHint"] = "subtle".into();
        record["source"]["presentationHint"] = "deemphasize".into();
    }
    record
}

/// The frame's place, or that of the nearest call around it that is in a file.
fn place_in_file(number: usize, view: View<'_>) -> Span<'_> {
    (number..view.depth())
        .take(MAX_SEARCHED)
        .map(|outer| view.frame(outer).place)
        .find(|place| place.buffer.path().is_some())
        .unwrap_or_else(|| view.main_file())
}
