//! `set` and `info settings`.

use super::command::{SETTINGS, Setting, number};
use super::error::CommandError;
use crate::debugger::Debugger;
use crate::engine::Limits;

pub fn set(setting: Setting, text: &str, debugger: &mut Debugger) -> Result<String, CommandError> {
    let (mut options, mut limits) = (debugger.options().clone(), debugger.view().limits());
    match setting {
        Setting::LoopRounds => options.thresholds.rounds = number(text)?,
        Setting::LoopDepth => options.thresholds.calls = number(text)?,
        Setting::LoopSteps => options.thresholds.steps = number(text)?,
        Setting::Budget => {
            options.budget = Some(number(text)?)
                .filter(|&steps| steps > 0)
                .unwrap_or(u64::MAX)
        }
        Setting::Library => {
            options.shows_library = match text {
                "on" | "off" => text == "on",
                _ => return Err(CommandError::expected("`on` or `off`", text)),
            };
        }
        Setting::MaxDepth => limits.depth = number(text)?,
        Setting::MaxNesting => limits.nesting = number(text)?,
        Setting::MaxSteps => limits.steps = Some(number(text)?).filter(|&steps| steps > 0),
        Setting::MaxMemory => {
            limits.memory = Limits::parse_size(text)
                .map_err(|_| CommandError::expected("a size such as 64M", text))?;
        }
    }
    debugger.set_options(options);
    debugger.set_limits(limits);
    let name = SETTINGS
        .iter()
        .find(|choice| choice.value == setting)
        .map_or("", |choice| choice.name);
    Ok(format!("{name} is {}", value(setting, debugger)))
}

pub fn value(setting: Setting, debugger: &Debugger) -> String {
    let (options, limits) = (debugger.options(), debugger.view().limits());
    match setting {
        Setting::LoopRounds => options.thresholds.rounds.to_string(),
        Setting::LoopDepth => options.thresholds.calls.to_string(),
        Setting::LoopSteps => options.thresholds.steps.to_string(),
        Setting::Budget if options.budget == u64::MAX => "0".into(),
        Setting::Budget => options.budget.to_string(),
        Setting::Library => if options.shows_library { "on" } else { "off" }.into(),
        Setting::MaxDepth => limits.depth.to_string(),
        Setting::MaxMemory if limits.memory.is_multiple_of(1 << 20) => {
            format!("{}M", limits.memory >> 20)
        }
        Setting::MaxMemory => format!("{}B", limits.memory),
        Setting::MaxNesting => limits.nesting.to_string(),
        Setting::MaxSteps => limits.steps.unwrap_or(0).to_string(),
    }
}
