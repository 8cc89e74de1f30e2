//! An error in the source, as data, and its rendering with the source line and a caret.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::source::{FileError, Span, Text, clip, visible, visible_line};

/// Bytes of a long line that are shown on each side of the start of the place.
const BEFORE: usize = 50;
const AFTER: usize = 70;
const MAX_MESSAGE: usize = 300;
const MAX_PLACES_TRIED: usize = 12;

#[derive(Debug, Clone)]
pub struct Diagnostic {
    /// The language's own number for the error.
    pub code: Option<&'static str>,
    /// The name of the warning; `None` for an error.
    pub warning: Option<&'static str>,
    pub message: String,
    pub at: Text,
    /// Other places that explain it.
    pub related: Vec<(Text, String)>,
    pub notes: Vec<String>,
    pub help: Vec<String>,
    /// The calls in progress, innermost first. The context fills this in.
    pub chain: Vec<String>,
    /// The message as the original processor words it, if a stand-in command asked for that.
    pub classic: Option<String>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>, at: Span<'_>) -> Self {
        Self {
            code: None,
            warning: None,
            message: message.into(),
            at: at.to_text(),
            related: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
            chain: Vec::new(),
            classic: None,
        }
    }

    /// `at` is the place to correct, and `name` is listed in
    /// [`Language::warnings`](super::Language::warnings).
    pub fn warning(name: &'static str, message: impl Into<String>, at: Span<'_>) -> Self {
        Self {
            warning: Some(name),
            ..Self::new(message, at)
        }
    }

    pub fn related(mut self, at: Span<'_>, label: impl Into<String>) -> Self {
        self.related.push((at.to_text(), label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// For a loop or a recursion that was cut short.
    pub fn suggest_debugger(self) -> Self {
        self.help("to see why it does not end, open the file in the debugger (macrodbg debug FILE) and continue")
    }

    /// Adds why a file could not be had: the places tried, or what is wrong with it.
    pub fn because(mut self, error: &FileError) -> Self {
        let FileError::NotFound { tried, .. } = error else {
            return self.note(error.to_string());
        };
        self.notes.extend(
            tried
                .iter()
                .take(MAX_PLACES_TRIED)
                .map(|path| format!("tried {}", path.display())),
        );
        if tried.len() > MAX_PLACES_TRIED {
            self.notes.push(format!(
                "and {} more places",
                tried.len() - MAX_PLACES_TRIED
            ));
        }
        self.help("-I adds a folder to the search")
    }

    /// Whether this is a warning that is turned off: by name, or by the words
    /// `macrodbg: allow NAME` on its line or the line before.
    pub fn is_allowed(&self, allowed: &[String]) -> bool {
        let Some(name) = self.warning else {
            return false;
        };
        let (buffer, line) = (self.at.buffer(), self.at.span().line());
        let is_allowed_on = |line: usize| {
            let text = &buffer.text()[buffer.line_range(line)];
            let mut lists = text
                .split("macrodbg:")
                .skip(1)
                .filter_map(|rest| rest.trim_start().strip_prefix("allow"));
            lists.any(|list| {
                list.split(|c: char| !c.is_alphanumeric() && c != '-')
                    .any(|word| word == name)
            })
        };
        allowed.iter().any(|it| it == name) || is_allowed_on(line) || is_allowed_on(line - 1)
    }

    /// The message on one line, with its number.
    pub fn headline(&self) -> String {
        let message = clip(&self.message, MAX_MESSAGE);
        format!("{}: {message}", self.label())
    }

    fn label(&self) -> String {
        match (self.warning, self.code) {
            (Some(name), _) => format!("warning[{name}]"),
            (None, Some(code)) => format!("error {code}"),
            (None, None) => "error".into(),
        }
    }

    /// The whole message, with no final line end. Only `coloured` puts escape sequences in it.
    pub fn render(&self, coloured: bool) -> String {
        let level = if self.warning.is_some() {
            Level::WARNING
        } else {
            Level::ERROR
        };
        let title = level
            .with_name(self.label())
            .primary_title(clip(&self.message, MAX_MESSAGE));
        let mut group = with_excerpt(
            Group::with_title(title),
            self.at.span(),
            AnnotationKind::Primary,
            "",
        );
        for (at, label) in &self.related {
            group = with_excerpt(group, at.span(), AnnotationKind::Context, label);
        }
        let lines = |texts: &[String]| {
            texts
                .iter()
                .map(|text| clip(text, MAX_MESSAGE))
                .collect::<Vec<_>>()
        };
        group = group
            .elements(
                lines(&self.notes)
                    .into_iter()
                    .map(|note| Level::NOTE.message(note)),
            )
            .elements(
                lines(&self.chain)
                    .into_iter()
                    .map(|call| Level::NOTE.no_name().message(call)),
            )
            .elements(
                lines(&self.help)
                    .into_iter()
                    .map(|help| Level::HELP.message(help)),
            );
        let renderer = if coloured {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        // An excerpt whose place is given apart gets a line for a path that it does not have.
        let is_empty_path =
            |line: &str| !line.contains('|') && line.trim_end_matches("\x1B[0m").ends_with("::: ");
        renderer
            .render(&[group])
            .split('\n')
            .filter(|line| !is_empty_path(line))
            .collect::<Vec<_>>()
            .join("\n")
    }
}

fn with_excerpt<'a>(
    group: Group<'a>,
    at: Span<'_>,
    kind: AnnotationKind,
    label: &str,
) -> Group<'a> {
    let place = at.place();
    let (line, marked, is_whole_start) = excerpt(at, place.line);
    let label = (!label.is_empty()).then(|| clip(label, MAX_MESSAGE));
    let file = visible_line(&place.file).into_owned();
    let snippet = Snippet::source(line)
        .line_start(place.line)
        .annotation(kind.span(marked).label(label));
    if is_whole_start {
        group.element(snippet.path(file))
    } else {
        // The column that the renderer would work out is that of the clipped line.
        group
            .element(
                Origin::path(file)
                    .line(place.line)
                    .char_column(place.column),
            )
            .element(snippet)
    }
}

/// The first line of a span, clipped and made visible; the span in it; and whether its start is all
/// there.
fn excerpt(at: Span<'_>, line: usize) -> (String, Range<usize>, bool) {
    let text = at.buffer.text();
    let line = at.buffer.line_range(line);
    let start = at.start.clamp(line.start, line.end);
    let from = text
        .floor_char_boundary(start.saturating_sub(BEFORE))
        .max(line.start);
    let to = text.floor_char_boundary(start + AFTER).min(line.end);
    let end = at.end.clamp(start, to);

    let mut shown = String::from(if from > line.start { "…" } else { "" });
    shown.push_str(&visible(&text[from..start]));
    let marked_from = shown.len();
    shown.push_str(&visible(&text[start..end]));
    let marked = marked_from..shown.len();
    shown.push_str(&visible(&text[end..to]));
    shown.push_str(if to < line.end { "…" } else { "" });
    (shown, marked, from == line.start)
}
