//! The machine: it drives the parts, and makes a step of everything that they do.
//!
//! [`Processor`] is a state machine over [`Phase`]. Its transitions are grouped by what the scan
//! has met: plain text and skips in `text`, a macro in `call`, an operation macro or insert in
//! `operation`, the end of the window in `source`, and an error in `error`.
//!
//! Invariant: the state says all that is left to do. It is updated before a step is reported, so
//! the machine can be resumed, inspected or cloned after any step.

mod call;
mod error;
mod operation;
mod source;
mod text;

use std::convert::Infallible;
use std::ops::Range;

use super::environment::{Definition, Macro, Meaning, Names, Scope, System};
use super::eval::{MessageStyle, Phase, Previews, State};
use super::inspect::{condition, frames, matching, names, query, variables};
use super::lint::{Linter, Rules, Run};
use super::scan::{Reader, Scanner};
use super::syntax::{Pattern, Structure};
use crate::engine::{
    Argument, Collected, Condition, Context, Footprint, Frame, Halt, Machine, Name, OpenMatch,
    Query, Resume, Setup, SetupError, TextMark, Variable,
};
use crate::source::{Span, Text};

/// The exit status of the classic command if S5 is not zero at the end.
const HAD_ERRORS: u8 = 254;

#[derive(Clone)]
struct Processor {
    state: State,
    scanner: Scanner,
    /// Present in the debugger.
    previews: Option<Previews>,
    linter: Option<Box<Linter>>,
}

/// A machine at the start of its first input stream.
pub fn start(setup: &Setup, style: MessageStyle) -> Result<Box<dyn Machine>, SetupError> {
    let (reader, names) = (Reader::new(&setup.inputs)?, Names::new(setup.debugging));
    let mut state = State::new(reader, names, style, setup.debugging || setup.lint);
    for (name, text) in &setup.defines {
        predefine(&mut state, name, text)?;
    }
    Ok(Box::new(Processor {
        previews: setup.debugging.then(Previews::default),
        linter: setup.lint.then(Box::default),
        ..Processor::new(state)
    }))
}

fn predefine(state: &mut State, name: &str, text: &str) -> Result<(), SetupError> {
    if name.is_empty() {
        return Err(SetupError("-D needs a name before its =".into()));
    }
    let meaning = Meaning::Macro(Macro::new(
        Text::built(format!("-D {name}"), text),
        0,
        false,
    ));
    let structure = Structure::of_name(Pattern::literal(name));
    let definition = Definition::new(meaning, structure, Scope::Global, None);
    state
        .names
        .define(&mut state.stack.top_mut().locals, definition);
    Ok(())
}

impl Processor {
    fn new(state: State) -> Self {
        Self {
            state,
            scanner: Scanner::default(),
            previews: None,
            linter: None,
        }
    }

    /// Passes an event to the linter, if there is one.
    #[inline]
    fn lint(&mut self, cx: &mut Context<'_>, event: impl FnOnce(&mut Rules, &mut Run<'_, '_>)) {
        if let Some(linter) = &mut self.linter {
            linter.notify(&self.state, cx, event);
        }
    }

    fn run(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        loop {
            match self.state.phase {
                Phase::Scanning => {
                    self.scan(cx)?;
                    // Nearly every scan ends in this phase, so it gets a branch of its own.
                    if self.state.phase == Phase::Matching(0) {
                        self.match_construction(0, cx)?;
                    }
                }
                Phase::Joining => self.join_line(cx)?,
                Phase::ReportingMarkers(next) => self.report_stray_marker(next, cx)?,
                Phase::Matching(done) => self.resume_matching(done, cx)?,
                Phase::SearchFailed => self.report_unmatched(cx)?,
                Phase::Unmatched => self.pass_unmatched(cx)?,
                Phase::Skipping(part) => self.copy_skip(part, cx)?,
                Phase::InConstant | Phase::LeavingConstant(_) => self.resume_constant(cx)?,
                Phase::Operating => self.resume_operation(cx)?,
                Phase::Aborted | Phase::Operated => self.state.end_operation(),
                Phase::Finished => return Err(Halt::Finished),
            }
        }
    }
}

impl Machine for Processor {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        let halt = self.run(cx);
        // The debugger may take a checkpoint now, which should share most of the stacks.
        if let Some(previews) = &mut self.previews {
            previews.freeze();
            self.state.stack.freeze();
            self.state.operations.freeze();
        }
        halt
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn evaluator(&self, frame: usize, query: Query, text: &Text) -> Box<dyn Machine> {
        Box::new(Self::new(query::prepare(&self.state, frame, query, text)))
    }

    fn test_condition(&self, frame: usize, condition: &mut Condition) -> Option<bool> {
        condition::test(&self.state, frame, condition)
    }

    fn condition_warning(&self, condition: &str) -> Option<String> {
        condition::warning(&self.state, condition)
    }

    fn footprint(&self) -> Footprint {
        let previews = self.previews.as_ref().map(Previews::footprint);
        Footprint::of_stack(size_of::<Self>() + self.scanner.heap_size())
            + self.state.footprint()
            + previews.unwrap_or_default()
    }

    fn depth(&self) -> usize {
        self.state.frame_count()
    }

    fn calls(&self) -> usize {
        self.state.stack.calls().depth() + usize::from(self.state.is_in_constant())
    }

    fn frame(&self, frame: usize) -> Frame<'_> {
        frames::frame(&self.state, frame)
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        frames::arguments(&self.state, frame)
    }

    fn variables(&self, frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        Box::new(variables::all(&self.state, frame))
    }

    fn used_variables(&self, frame: usize) -> Vec<Variable> {
        variables::used(&self.state, frame)
    }

    fn names(&self, frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        Box::new(names::names(&self.state, frame))
    }

    fn call_marker(&self) -> Option<String> {
        names::call_marker(&self.state)
    }

    fn matching(&self, max: usize) -> Vec<OpenMatch> {
        matching::open_matches(&self.state, &self.scanner, max)
    }

    fn collecting(&self, max: usize) -> Vec<Collected> {
        frames::collecting(&self.state, max)
    }

    fn marks(&self, frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        names::marks(&self.state, frame, window)
    }

    fn closing_remarks(&self) -> Vec<String> {
        let remark = |(number, text): (usize, &Text)| {
            let name = text.buffer().name();
            format!("{name} was never read: ML/I reads it only after MCSET S10 = {number}")
        };
        self.state.reader.unselected().map(remark).collect()
    }

    fn exit_status(&self) -> Option<u8> {
        let has_errors = self.state.variables[System::Errors] != 0;
        (has_errors && self.state.debugging_file.is_classic()).then_some(HAD_ERRORS)
    }
}
