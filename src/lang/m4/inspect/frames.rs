//! The stack as the debugger shows it, and the place of the current step.
//!
//! The machine itself keeps only a count for a chain of tail calls. This stack keeps each of them,
//! so a backtrace always leads out to the user's file.

use std::rc::Rc;

use crate::collections::Stack;
use crate::engine::{Footprint, LineProgress};
use crate::lang::m4::environment::Definition;
use crate::lang::m4::eval::SavedArguments;
use crate::lang::m4::provenance::Piece;
use crate::lang::m4::sources::{Location, SourceId};

/// Once saved arguments take this many bytes, only the innermost frames get to keep theirs. A loop
/// that passes a list on would otherwise keep a copy of the list for each round.
const ARGUMENT_BUDGET: usize = 16 << 20;
const INNERMOST_FRAMES: usize = 24;

/// Where the result of a call begins.
#[derive(Debug, Clone, Copy)]
pub enum ResultStart {
    Output(usize),
    /// An offset in the arguments of the open calls.
    Argument(usize),
    Diversion(i32, usize),
}

#[derive(Clone)]
pub enum Activity {
    File(SourceId),
    /// The open call with this index.
    Open(usize),
    Macro {
        definition: Rc<Definition>,
        arguments: Option<SavedArguments>,
        result: ResultStart,
    },
}

/// How far a frame's pass over its text has come.
#[derive(Clone, Copy, Default)]
struct Pass {
    source: SourceId,
    /// The offset after the start of the last step.
    after: u32,
    progress: LineProgress,
}

#[derive(Clone)]
pub struct Record {
    pub activity: Activity,
    pub call: Location,
    /// The pass that the call belongs to.
    caller: u32,
    pass: Pass,
}

impl Record {
    pub fn macro_name(&self) -> Option<&str> {
        match &self.activity {
            Activity::Macro { definition, .. } => Some(definition.name()),
            _ => None,
        }
    }
}

/// What the current step is about.
#[derive(Clone, Copy, Default)]
pub struct Focus {
    pub at: Location,
    pub since: Option<LineProgress>,
}

#[derive(Clone)]
pub struct Frames {
    stack: Stack<Record>,
    macros: usize,
    argument_bytes: usize,
    /// All argument bytes that were ever saved.
    argument_churn: usize,
    /// The frame that ended last.
    left: Option<Record>,
    focus: Focus,
}

impl Frames {
    pub fn new(source: SourceId) -> Self {
        let mut frames = Self {
            stack: Stack::default(),
            macros: 0,
            argument_bytes: 0,
            argument_churn: 0,
            left: None,
            focus: Focus::default(),
        };
        frames.push(Activity::File(source), Location::new(source, 0, 0), 0);
        frames
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn macros(&self) -> usize {
        self.macros
    }

    pub fn get(&self, index: usize) -> &Record {
        &self.stack[index]
    }

    pub fn top(&self) -> &Record {
        self.get(self.len() - 1)
    }

    pub fn left(&self) -> Option<&Record> {
        self.left.as_ref()
    }

    pub fn focus(&self) -> Focus {
        self.focus
    }

    pub fn footprint(&self) -> Footprint {
        self.stack.footprint()
            + Footprint {
                stack: 0,
                shared: self.argument_bytes,
                churn: self.argument_churn,
            }
    }

    /// The next input of the command line begins.
    pub fn start_file(&mut self, source: SourceId) {
        *self = Self {
            argument_churn: self.argument_churn,
            ..Self::new(source)
        };
        self.focus_on(self.top().call);
    }

    /// `name` covers the name of the call.
    pub fn open_call(&mut self, index: usize, name: Piece) {
        self.push(Activity::Open(index), name.origin, name.pass);
    }

    /// `last` is the innermost call's closing parenthesis.
    pub fn close_call(&mut self, last: Piece) {
        let top = self.top_mut();
        if matches!(top.activity, Activity::Open(_)) && last.pass == top.caller {
            top.call = top.call.through(last.origin);
        }
    }

    /// The frame of the innermost open call, if it is among the innermost `searched` frames.
    pub fn innermost_open_call(&self, searched: usize) -> Option<usize> {
        let mut indices = (0..self.len()).rev().take(searched);
        indices.find(|&index| matches!(self.get(index).activity, Activity::Open(_)))
    }

    /// The innermost call, which was open, is entered.
    pub fn enter(
        &mut self,
        definition: Rc<Definition>,
        arguments: SavedArguments,
        result: ResultStart,
    ) {
        self.macros += 1;
        self.argument_bytes += arguments.bytes();
        self.argument_churn += arguments.bytes();
        self.top_mut().activity = Activity::Macro {
            definition,
            arguments: Some(arguments),
            result,
        };
        if self.argument_bytes > ARGUMENT_BUDGET
            && let Some(outer) = self.len().checked_sub(INNERMOST_FRAMES)
            && let Some(outer) = self.stack.get_mut(outer)
            && let Activity::Macro { arguments, .. } = &mut outer.activity
        {
            self.argument_bytes -= arguments.take().map_or(0, |dropped| dropped.bytes());
        }
    }

    /// The innermost call, which was one of `include`, becomes the file.
    pub fn enter_file(&mut self, source: SourceId) {
        self.top_mut().activity = Activity::File(source);
    }

    pub fn pop(&mut self) {
        self.left = self.stack.pop();
        if let Some(left) = &self.left {
            if let Activity::Macro { arguments, .. } = &left.activity {
                self.macros -= 1;
                self.argument_bytes -= arguments.as_ref().map_or(0, SavedArguments::bytes);
            }
            self.focus_on(left.call);
        }
    }

    pub fn focus_on(&mut self, at: Location) {
        self.focus = Focus { at, since: None };
    }

    /// For a step of the innermost call.
    pub fn focus_on_call(&mut self, is_first_step: bool) {
        let Record { call, caller, .. } = *self.top();
        let since = is_first_step.then(|| self.progress(caller, call).begin(call.start()));
        self.focus = Focus { at: call, since };
    }

    /// For a step that copies text. `source` is what stands at the piece's origin.
    pub fn focus_on_text(&mut self, piece: Piece, source: &[u8]) {
        let at = piece.origin;
        let since = piece
            .is_copy
            .then(|| self.progress(piece.pass, at).copy(at.start(), source));
        self.focus = Focus { at, since };
    }

    /// Text that is read again, as an argument often is, starts a new pass.
    fn progress(&mut self, pass: u32, at: Location) -> &mut LineProgress {
        let index = (pass as usize).min(self.len() - 1);
        let pass = &mut self.stack.get_mut(index).expect("a frame").pass;
        if pass.source != at.source || at.start() < pass.after as usize {
            pass.progress = LineProgress::default();
        }
        (pass.source, pass.after) = (at.source, at.start() as u32 + 1);
        &mut pass.progress
    }

    fn top_mut(&mut self) -> &mut Record {
        let index = self.len() - 1;
        self.stack.get_mut(index).expect("frame 0")
    }

    fn push(&mut self, activity: Activity, call: Location, caller: u32) {
        self.stack.freeze();
        self.stack.push(Record {
            activity,
            call,
            caller,
            pass: Pass::default(),
        });
    }
}
