//! Breakpoints as the commands that set them.

use super::layout::{aligned, lines_or};
use crate::debugger::{
    Breakpoint, Breakpoints, CATCH_ERROR, HitAction, LogPart, SourceLine, Trigger,
};

pub fn command(breakpoint: &Breakpoint) -> String {
    let is_log = matches!(breakpoint.action, HitAction::Log(_));
    let verb = match breakpoint.action {
        HitAction::Stop => "break",
        HitAction::StopOnce => "tbreak",
        HitAction::Log(_) => "log",
    };
    let mut command = match &breakpoint.trigger {
        Trigger::Name(name) => {
            let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
            let is_misread = is_number
                || name.contains(':')
                || name.contains(" if ")
                || (is_log && name.contains(' '));
            format!("{verb} {}", quoted(name, is_misread))
        }
        Trigger::Line(SourceLine { file, line }) => format!(
            "{verb} {}:{line}",
            quoted(file, file.contains(char::is_whitespace))
        ),
        Trigger::Watch(name) => format!("watch {name}"),
        Trigger::Error => "catch error".into(),
        Trigger::Warning => "catch warning".into(),
    };
    if let HitAction::Log(parts) = &breakpoint.action {
        command.push(' ');
        command.extend(
            parts
                .iter()
                .map(|(LogPart::Text(text) | LogPart::Evaluate(_, text))| text.as_str()),
        );
    }
    command.extend(
        breakpoint
            .condition
            .iter()
            .map(|condition| format!(" if {}", condition.as_str())),
    );
    command
}

fn quoted(text: &str, needs_quotes: bool) -> String {
    if needs_quotes {
        format!("\"{text}\"")
    } else {
        text.into()
    }
}

/// Commands that set all of them again, whatever numbers are then given out.
pub fn script(breakpoints: &Breakpoints) -> String {
    let mut script = String::from(if breakpoints.catches(&Trigger::Error) {
        ""
    } else {
        "catch error off\n"
    });
    for breakpoint in breakpoints
        .list()
        .iter()
        .filter(|breakpoint| breakpoint.number != CATCH_ERROR)
    {
        script += &format!(
            "{}\n{}",
            command(breakpoint),
            if breakpoint.is_enabled {
                ""
            } else {
                "disable $bpnum\n"
            }
        );
    }
    script.extend(
        breakpoints
            .skipped()
            .iter()
            .map(|name| format!("skip {name}\n")),
    );
    script
}

pub fn table(breakpoints: &Breakpoints) -> String {
    let listed = breakpoints.list().iter().map(|breakpoint| {
        vec![
            breakpoint.number.to_string(),
            if breakpoint.is_enabled { "on" } else { "off" }.into(),
            command(breakpoint),
        ]
    });
    let skipped = breakpoints
        .skipped()
        .iter()
        .map(|name| vec!["-".into(), "on".into(), format!("skip {name}")]);
    lines_or(aligned(listed.chain(skipped)), "No breakpoints.")
}
