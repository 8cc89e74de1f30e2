//! The default keys, and the commands that only the screen has. The debugger's own commands are
//! described in its table, so nothing is said twice.

use crate::tui::layout::PaneId;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// What it does depends on what is under the cursor.
    AtCursor(Verb),
    Move(Move),
    Focus(PaneId),
    FocusNext(isize),
    /// Go to another place in the output that the source line produces.
    Output {
        is_forward: bool,
    },
    /// Go to another place where the last reload changed the output.
    Change {
        is_forward: bool,
    },
    Zoom,
    Search,
    SearchAgain {
        is_forward: bool,
    },
    Prompt(&'static str),
    Files,
    Warnings,
    Answer,
    ShowError,
    Edit,
    ToggleBlankLines,
    ToggleLibrary,
    ToggleMouse,
    Keys,
    Cancel,
    Suspend,
    Redraw,
}

/// What the user does to the thing under the cursor. Each pane says what that means there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Origin,
    Why,
    History,
    Calls,
    Break,
    BreakName,
    Watch,
    Display,
    Until,
    Open,
    View,
    Toggle,
    Remove,
    OtherFile,
    Partner,
    /// The user has moved the cursor there.
    Select,
    /// These two follow a `Select`.
    Click,
    ClickGutter,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    Rows(isize),
    HalfPages(isize),
    Top,
    Bottom,
    Left,
    Right,
    PreviousWord,
    NextWord,
    LineStart,
    LineEnd,
    Sideways(isize),
}

pub struct Binding {
    pub command: &'static str,
    /// With blanks between them.
    pub keys: &'static str,
    /// With what it does in words. `None` for a command of the debugger.
    pub action: Option<(Action, &'static str)>,
}

const fn debugger(command: &'static str, keys: &'static str) -> Binding {
    Binding {
        command,
        keys,
        action: None,
    }
}

const fn screen(
    command: &'static str,
    keys: &'static str,
    action: Action,
    about: &'static str,
) -> Binding {
    Binding {
        command,
        keys,
        action: Some((action, about)),
    }
}

#[rustfmt::skip]
pub static BINDINGS: &[(&str, &[Binding])] = &[
    ("Explain", &[
        screen("origin-here", "O", Action::AtCursor(Verb::Origin), "List where the output character came from"),
        screen("why-here", "w", Action::AtCursor(Verb::Why), "Go to the step that wrote the character"),
        screen("next-output", ">", Action::Output { is_forward: true }, "Go to the next output of the source line"),
        screen("previous-output", "<", Action::Output { is_forward: false }, "Go to the previous output of the source line"),
        screen("history-here", "V", Action::AtCursor(Verb::History), "List each value that the name is given"),
        screen("calls-here", "*", Action::AtCursor(Verb::Calls), "List the calls of the name"),
        screen("warnings", "!", Action::Warnings, "List the warnings and errors of the whole run"),
        screen("next-change", "}", Action::Change { is_forward: true }, "Go to the next change in the output"),
        screen("previous-change", "{", Action::Change { is_forward: false }, "Go to the previous change in the output"),
        debugger("diff", "D"),
        screen("answer", "a", Action::Answer, "Give the input or permission that the output waits for"),
    ]),
    ("Run", &[
        debugger("step", "s f11"),
        debugger("next", "n f10"),
        debugger("finish", "f shift-f11"),
        debugger("continue", "c f5"),
        debugger("stepi", "i"),
        debugger("reverse-step", "S"),
        debugger("reverse-next", "N"),
        debugger("reverse-finish", "F"),
        debugger("reverse-continue", "C"),
        debugger("reverse-stepi", "I"),
        debugger("undo", "U backspace"),
        debugger("restart", "R shift-f5"),
        debugger("rerun", "r"),
        debugger("up", "["),
        debugger("down", "]"),
        screen("cancel", "esc ctrl-c", Action::Cancel, "Pause the run; close a view, search, zoom or list"),
    ]),
    ("At the cursor", &[
        screen("break-here", "b f9", Action::AtCursor(Verb::Break), "Set or remove a breakpoint on the line or name"),
        screen("break-name", "B", Action::AtCursor(Verb::BreakName), "Set or remove a breakpoint on the word"),
        screen("watch-name", "W", Action::AtCursor(Verb::Watch), "Set or remove a watchpoint on the word"),
        screen("display-here", "=", Action::AtCursor(Verb::Display), "Show the word's value among the variables"),
        screen("until-here", "u", Action::AtCursor(Verb::Until), "Run to the line"),
        screen("open", "enter", Action::AtCursor(Verb::Open), "Go to the step or definition, or open the value"),
        screen("view", "v", Action::AtCursor(Verb::View), "Show the whole value or line"),
        screen("toggle", "space", Action::AtCursor(Verb::Toggle), "Fold a call, sort the profile, switch a breakpoint"),
        screen("remove", "d delete", Action::AtCursor(Verb::Remove), "Remove the listed breakpoint or display"),
        screen("partner", "%", Action::AtCursor(Verb::Partner), "Go to the partner of the bracket"),
        screen("files", "ctrl-p", Action::Files, "Choose among the files that the run reads"),
        screen("other-file", "o", Action::AtCursor(Verb::OtherFile), "Show the next file that the run has read"),
    ]),
    ("Panes", &[
        screen("focus-next", "tab", Action::FocusNext(1), "Go to the next pane"),
        screen("focus-previous", "shift-tab", Action::FocusNext(-1), "Go to the previous pane"),
        screen("pane-source", "1", Action::Focus(PaneId::Source), "Source"),
        screen("pane-output", "2", Action::Focus(PaneId::Output), "Output"),
        screen("pane-stack", "3", Action::Focus(PaneId::Stack), "Stack"),
        screen("pane-variables", "4", Action::Focus(PaneId::Variables), "Variables"),
        screen("pane-names", "5", Action::Focus(PaneId::Names), "Names"),
        screen("pane-match", "6", Action::Focus(PaneId::Match), "Match: the delimiters found and awaited"),
        screen("pane-loop", "7", Action::Focus(PaneId::Loop), "Loop: its condition and last rounds"),
        screen("pane-breaks", "8", Action::Focus(PaneId::Breaks), "Breakpoints"),
        screen("pane-console", "9", Action::Focus(PaneId::Console), "Console and errors"),
        screen("pane-calls", "t", Action::Focus(PaneId::Calls), "Call tree of the whole run"),
        screen("pane-profile", "P", Action::Focus(PaneId::Profile), "Profile of the whole run"),
        screen("pane-rescan", "E", Action::Focus(PaneId::Rescan), "Rescan: the expansions still to be read"),
        screen("pane-diversions", "T", Action::Focus(PaneId::Diversions), "Diversions"),
        screen("blank-lines", "_", Action::ToggleBlankLines, "Hide or show the blank lines of the output"),
        screen("library", "K", Action::ToggleLibrary, "Show or hide the macros of a system library"),
        screen("zoom", "z", Action::Zoom, "Give the pane the whole screen, or give it back"),
        screen("search", "/", Action::Search, "Search the pane; filter names, variables and lists"),
        screen("search-next", ".", Action::SearchAgain { is_forward: true }, "Go to the next match"),
        screen("search-previous", ",", Action::SearchAgain { is_forward: false }, "Go to the previous match"),
    ]),
    ("Cursor", &[
        screen("cursor-up", "k up", Action::Move(Move::Rows(-1)), "Up"),
        screen("cursor-down", "j down", Action::Move(Move::Rows(1)), "Down"),
        screen("cursor-left", "h left", Action::Move(Move::Left), "Left"),
        screen("cursor-right", "l right", Action::Move(Move::Right), "Right"),
        screen("word-previous", "( ctrl-left", Action::Move(Move::PreviousWord), "The previous word"),
        screen("word-next", ") ctrl-right", Action::Move(Move::NextWord), "The next word"),
        screen("page-up", "pageup ctrl-b", Action::Move(Move::HalfPages(-2)), "A page up"),
        screen("page-down", "pagedown ctrl-f", Action::Move(Move::HalfPages(2)), "A page down"),
        screen("half-page-up", "ctrl-u", Action::Move(Move::HalfPages(-1)), "Half a page up"),
        screen("half-page-down", "ctrl-d", Action::Move(Move::HalfPages(1)), "Half a page down"),
        screen("cursor-top", "g home", Action::Move(Move::Top), "The first row"),
        screen("cursor-bottom", "G end", Action::Move(Move::Bottom), "The last row"),
        screen("line-start", "0", Action::Move(Move::LineStart), "The start of the row"),
        screen("line-end", "$", Action::Move(Move::LineEnd), "The end of the row"),
        screen("scroll-left", "H shift-left", Action::Move(Move::Sideways(-1)), "Scroll left"),
        screen("scroll-right", "L shift-right", Action::Move(Move::Sideways(1)), "Scroll right"),
    ]),
    ("Other", &[
        screen("command", ":", Action::Prompt(""), "Type a command; Tab completes, Up recalls"),
        screen("ask", "p", Action::Prompt("print "), "Type an expression to print"),
        screen("show-error", "x", Action::ShowError, "Show the whole message of the error or warning"),
        screen("edit", "e", Action::Edit, "Edit the line in $EDITOR, then rerun"),
        screen("mouse", "m", Action::ToggleMouse, "Turn the mouse off, to select text, or on"),
        screen("keys", "? f1", Action::Keys, "Show the keys and commands"),
        screen("redraw", "ctrl-l", Action::Redraw, "Draw the screen again"),
        screen("suspend", "ctrl-z", Action::Suspend, "Suspend to the shell"),
        debugger("quit", "q"),
    ]),
];
