//! The answers to questions about the whole run.

use std::ops::Range;

use super::layout::{aligned, lines_or};
use crate::debugger::View;
use crate::debugger::analysis::{
    Change, Coverage, Cutoff, Diff, Findings, History, Link, LinkKind, Origin, Outputs,
};
use crate::engine::{Action, Channel, FrameKind};
use crate::source::{Lines, Text, clip, quote};

const EXCERPT_LENGTH: usize = 60;
/// Unchanged lines on each side of a change.
const DIFF_CONTEXT: usize = 3;

/// One line a link, each beginning with its place. Remarks begin otherwise.
pub fn origin(origin: &Origin) -> String {
    let link = |link: &Link| format!("{}: {}", link.at.span().place(), describe_link(link));
    let mut lines: Vec<String> = origin.links.iter().map(link).collect();
    lines.extend(
        origin_remarks(origin)
            .into_iter()
            .map(|remark| format!("note: {remark}")),
    );
    lines.join("\n")
}

pub fn origin_remarks(origin: &Origin) -> Vec<String> {
    let omitted = (origin.omitted > 0)
        .then(|| format!("{} calls in the middle are left out", origin.omitted));
    let in_library = (origin.in_library > 0).then(|| {
        format!(
            "links in the library are left out ({}); `set library on` or --library shows them",
            origin.in_library
        )
    });
    omitted
        .into_iter()
        .chain(in_library)
        .chain(origin.not_a_call.clone())
        .collect()
}

/// What happened to the text at a link.
pub fn describe_link(link: &Link) -> String {
    let text = first_line(&link.at);
    match &link.kind {
        LinkKind::Typed if link.at.as_str().starts_with('\n') => {
            "typed here: the end of the line".into()
        }
        LinkKind::Typed => format!(
            "typed here: {}",
            quote(link.at.as_str().lines().next().unwrap_or_default())
        ),
        LinkKind::Computed => format!("computed by {text}"),
        LinkKind::Moved(Action::Internal | Action::Write) => format!("copied from here: {text}"),
        LinkKind::Moved(Action::Argument) => format!("passed as an argument in {text}"),
        LinkKind::Moved(Action::Insert) => format!("inserted by {text}"),
        LinkKind::Moved(Action::Assign) => format!("stored by {text}"),
        LinkKind::Moved(Action::Builtin) => format!("passed on by {text}"),
        LinkKind::Moved(Action::Rescan) => format!("scanned again after {text}"),
        LinkKind::Moved(Action::Unquote) => format!("a level of quotes removed here: {text}"),
        LinkKind::Moved(Action::Divert) => format!("written to a diversion from here: {text}"),
        LinkKind::Moved(Action::Undivert) if text.is_empty() => {
            "moved out of a diversion at the end of the input".into()
        }
        LinkKind::Moved(Action::Undivert) => format!("moved out of a diversion by {text}"),
        LinkKind::Within(FrameKind::File, name) => {
            format!("in {}, included by {text}", clip(name, EXCERPT_LENGTH))
        }
        LinkKind::Within(FrameKind::Macro, name) => {
            format!("in {}, called as {text}", clip(name, EXCERPT_LENGTH))
        }
        LinkKind::Within(..) => format!("in {text}"),
    }
}

/// The first line of a text that is not blank, clipped.
fn first_line(text: &Text) -> String {
    let (line, rest) = text
        .as_str()
        .trim()
        .split_once('\n')
        .unwrap_or((text.as_str().trim(), ""));
    clip(line.trim_end(), EXCERPT_LENGTH) + if rest.is_empty() { "" } else { "…" }
}

pub fn outputs(outputs: &Outputs, view: View<'_>) -> String {
    let mut lines = Vec::new();
    for (channel, ranges) in &outputs.ranges {
        let text = view.whole_output(*channel);
        let prefix = if *channel == Channel::Output {
            String::new()
        } else {
            format!("{channel} ")
        };
        let mut rows: Vec<usize> = ranges
            .iter()
            .flat_map(|range| text.row_of(range.start)..=text.row_of(range.end - 1))
            .collect();
        rows.dedup();
        lines.extend(
            rows.into_iter()
                .map(|row| format!("{prefix}{}: {}", row + 1, &text.text[text.range(row)])),
        );
    }
    with_cutoff(
        lines_or(lines, "This line produces no output."),
        outputs.cutoff.as_ref(),
    )
}

pub fn history(history: &History) -> String {
    let rows = history.entries.iter().map(|entry| {
        vec![
            entry.step.to_string(),
            file_and_line(&entry.at),
            history_value(entry.value.as_deref()),
        ]
    });
    let mut lines = aligned(rows);
    if history.omitted > 0 {
        lines.push(format!(
            "note: {} later writes are left out",
            history.omitted
        ));
    }
    with_cutoff(
        lines_or(lines, &no_history(history)),
        history.cutoff.as_ref(),
    )
}

/// Blanks at either end, and an empty value, are made visible by quotes.
pub fn history_value(value: Option<&str>) -> String {
    match value {
        None => "(removed)".into(),
        Some(value) if value.is_empty() || value.trim() != value => format!("\"{value}\""),
        Some(value) => value.into(),
    }
}

pub fn no_history(history: &History) -> String {
    let hint = history
        .nearest
        .as_ref()
        .map_or_else(|| ".".into(), |name| format!("; did you mean `{name}`?"));
    format!(
        "Nothing defines or assigns {}{hint}",
        clip(&history.name, EXCERPT_LENGTH)
    )
}

pub fn coverage(coverage: &Coverage) -> String {
    let uncalled = coverage.uncalled.iter().map(|(name, body)| {
        format!(
            "{}: {} is never called",
            file_and_line(body),
            clip(name, EXCERPT_LENGTH)
        )
    });
    let branches = coverage.branches.iter().map(|text| {
        let (first, last) = (
            text.span().line(),
            text.buffer().line_of(text.range().end - 1),
        );
        let extent = if last > first {
            format!(", to line {last}")
        } else {
            String::new()
        };
        format!(
            "{}: never evaluated{extent}: {}",
            file_and_line(text),
            first_line(text)
        )
    });
    let lines = lines_or(
        uncalled.chain(branches).collect(),
        "Every macro is called, and every branch is evaluated.",
    );
    with_cutoff(lines, coverage.cutoff.as_ref())
}

pub fn findings(findings: &Findings) -> String {
    let rendered = findings.list.iter().map(|finding| {
        format!(
            "{}\n  (at step {})",
            finding.diagnostic.render(false),
            finding.step
        )
    });
    with_cutoff(
        lines_or(rendered.collect(), "No warnings and no errors."),
        findings.cutoff.as_ref(),
    )
}

/// In the unified format. `new` is the whole output as it is now.
pub fn diff(diff: &Diff, new: Lines<'_>) -> String {
    let old = diff.old.buffer().lines();
    let mut lines = Vec::new();
    for hunk in diff
        .changes
        .chunk_by(|left, right| right.old.start - left.old.end <= 2 * DIFF_CONTEXT)
    {
        let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
        let (before, after) = (
            first.old.start.min(DIFF_CONTEXT),
            (old.count() - last.old.end).min(DIFF_CONTEXT),
        );
        let extent = |side: fn(&Change) -> &Range<usize>| {
            let rows = side(first).start - before..side(last).end + after;
            format!(
                "{},{}",
                rows.start + usize::from(!rows.is_empty()),
                rows.len()
            )
        };
        lines.push(format!(
            "@@ -{} +{} @@",
            extent(|change| &change.old),
            extent(|change| &change.new)
        ));
        let mut row = first.old.start - before;
        for change in hunk {
            diff_rows(&mut lines, ' ', old, row..change.old.start);
            diff_rows(&mut lines, '-', old, change.old.clone());
            diff_rows(&mut lines, '+', new, change.new.clone());
            row = change.old.end;
        }
        diff_rows(&mut lines, ' ', old, row..row + after);
    }
    if !lines.is_empty() {
        lines.insert(0, "--- before\n+++ after".into());
    }
    with_cutoff(
        lines_or(lines, "The output has not changed."),
        diff.cutoff.as_ref(),
    )
}

fn diff_rows(lines: &mut Vec<String>, mark: char, text: Lines<'_>, rows: Range<usize>) {
    for range in rows.map(|row| text.range(row)) {
        let has_ending = range.end < text.text.len();
        lines.push(format!("{mark}{}", &text.text[range]));
        lines.extend((!has_ending).then(|| "\\ No newline at end of file".into()));
    }
}

fn file_and_line(at: &Text) -> String {
    format!("{}:{}", at.buffer().name(), at.span().line())
}

fn with_cutoff(text: String, cutoff: Option<&Cutoff>) -> String {
    match cutoff {
        Some(cutoff) => format!("{text}\nnote: this stops short, since {cutoff}"),
        None => text,
    }
}
