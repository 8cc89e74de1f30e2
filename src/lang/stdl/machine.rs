//! The state of a run, and the loop that takes it from one step to the next.
//!
//! Invariant: the stack is always the open files, then one directive at most, then the replacements.
//! A replacement holds no directive, so no definition changes while one is in progress.

use std::convert::Infallible;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use foldhash::HashSet;

use super::collected::Collected;
use super::conditional::Conditional;
use super::directive::{Directive, Purpose};
use super::include::{FileState, OpenFile};
use super::keyword::Keyword;
use super::macros::Macros;
use super::replace::Replacement;
use super::scan::{Cursor, Piece};
use super::token::is_name;
use crate::collections::{NameId, Table};
use crate::engine::{Context, Event, Footprint, Halt, Resume, Setup, SetupError, StepKind};
use crate::source::Text;

/// What stays the same for a whole run.
#[derive(Debug)]
pub struct Settings {
    pub inputs: Vec<Text>,
    pub include_folders: Vec<PathBuf>,
    pub debugging: bool,
}

#[derive(Debug, Clone)]
pub struct Preprocessor {
    pub settings: Rc<Settings>,
    /// Which of the inputs is the top-level file.
    pub input: usize,
    pub macros: Macros,
    /// Every file that has been opened, by the path at which it was found.
    pub known_files: Table<FileState>,
    /// The files that wait for an included one, outermost first.
    pub outer_files: Vec<OpenFile>,
    pub file: OpenFile,
    /// The open conditionals of all files, outermost first.
    pub conditionals: Vec<Conditional>,
    pub directive: Option<Directive>,
    /// The place in the directive's operand, if macros are replaced in it.
    pub operand: Option<Cursor>,
    /// That operand, as far as it has been replaced.
    pub collected: Collected,
    pub replacements: Vec<Replacement>,
    /// The macros of `replacements`.
    pub being_replaced: HashSet<NameId>,
}

impl Preprocessor {
    pub fn start(setup: &Setup) -> Result<Self, SetupError> {
        let inputs: Vec<Text> = setup
            .inputs
            .iter()
            .filter_map(|input| input.text().cloned())
            .collect();
        let first = inputs
            .first()
            .cloned()
            .ok_or_else(|| SetupError("no source is given".into()))?;
        let settings = Settings {
            inputs,
            include_folders: setup.include_folders.clone(),
            debugging: setup.debugging,
        };
        let mut machine = Self::new(Rc::new(settings), &first);
        machine.set_file_state(&first, FileState::Open);
        machine.predefine(&setup.defines)?;
        Ok(machine)
    }

    /// A machine at the start of `source`, with nothing defined.
    pub fn new(settings: Rc<Settings>, source: &Text) -> Self {
        Self {
            settings,
            input: 0,
            macros: Macros::default(),
            known_files: Table::default(),
            outer_files: Vec::new(),
            file: OpenFile::top_level(source),
            conditionals: Vec::new(),
            directive: None,
            operand: None,
            collected: Collected::default(),
            replacements: Vec::new(),
            being_replaced: HashSet::default(),
        }
    }

    pub fn run(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        loop {
            if self.operand.is_none()
                && let Some(directive) = self.directive.take()
            {
                self.perform(cx, &directive)?;
            }
            match self.next_piece() {
                Piece::Run(run) => self.copy_run(cx, run),
                Piece::Macro(id, end) => self.replace(cx, id, end),
                Piece::Defined(end) => self.decide_defined(cx, end),
                Piece::Comment => self.remove_comments(cx),
                Piece::UnclosedString => self.report_unclosed_string(cx),
                Piece::DirectiveLine => self.begin_directive(cx),
                Piece::End => self.end_frame(cx),
            }?;
        }
    }

    #[inline]
    fn next_piece(&mut self) -> Piece {
        let (cursor, is_condition) = match (self.replacements.last_mut(), &mut self.operand) {
            (Some(replacement), _) => (&mut replacement.body, false),
            (None, Some(operand)) => (
                operand,
                self.directive.as_ref().is_some_and(Directive::is_condition),
            ),
            (None, None) => (&mut self.file.cursor, false),
        };
        cursor.next(|name, end| self.macros.piece_for(name, end, is_condition))
    }

    /// The place in the innermost frame.
    #[inline]
    pub fn cursor(&self) -> &Cursor {
        match (self.replacements.last(), &self.operand) {
            (Some(replacement), _) => &replacement.body,
            (None, Some(operand)) => operand,
            (None, None) => &self.file.cursor,
        }
    }

    #[inline]
    pub fn cursor_mut(&mut self) -> &mut Cursor {
        match (self.replacements.last_mut(), &mut self.operand) {
            (Some(replacement), _) => &mut replacement.body,
            (None, Some(operand)) => operand,
            (None, None) => &mut self.file.cursor,
        }
    }

    /// Moves the innermost cursor to `end`, and returns what it passed.
    #[inline]
    pub fn pass(&mut self, end: usize) -> Range<usize> {
        std::mem::replace(&mut self.cursor_mut().position, end)..end
    }

    fn end_frame(&mut self, cx: &mut Context<'_>) -> Resume {
        if !self.replacements.is_empty() {
            self.end_replacement(cx)
        } else if self.operand.take().is_some() {
            Ok(())
        } else {
            self.end_file(cx)
        }
    }

    fn begin_directive(&mut self, cx: &mut Context<'_>) -> Resume {
        let directive = Directive::read(&mut self.file.cursor);
        let since = self.file.cursor.trail.begin(directive.span().start);
        if self.is_replaced(&directive) {
            self.collected.clear();
            self.operand
                .insert(Cursor::new(directive.operand.clone()))
                .trail = self.file.cursor.trail;
        }
        if let Purpose::Directive(keyword @ (Keyword::If | Keyword::Ifdef | Keyword::Ifndef)) =
            directive.purpose
        {
            self.conditionals
                .push(Conditional::new(keyword, directive.span()));
            cx.check_nesting(self.open_conditionals().len())?;
        }
        self.directive = Some(directive.clone());
        let event = || {
            Event::at(directive.span())
                .named(directive.name())
                .since(since)
        };
        cx.step(self, StepKind::Builtin, event, || {
            format!("{} is reached", directive.shown())
        })
    }

    /// Whether macros are replaced in a directive's operand.
    #[inline]
    fn is_replaced(&self, directive: &Directive) -> bool {
        match directive.purpose {
            Purpose::Directive(Keyword::If) => directive.check_strings().is_ok(),
            Purpose::Directive(Keyword::Elif) => {
                self.awaits_true_group() && directive.check_strings().is_ok()
            }
            Purpose::Directive(Keyword::Include | Keyword::Cinclude) => {
                is_name(directive.operand.as_str())
            }
            _ => false,
        }
    }

    /// Gives a directive its effect. Its operand has been replaced, and its frame is gone.
    fn perform(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let keyword = match directive.purpose {
            Purpose::Directive(keyword) => keyword,
            Purpose::Unknown => return cx.error(self, directive.unknown()),
            Purpose::Value | Purpose::Truth => return self.answer(cx, directive),
        };
        match keyword {
            Keyword::Define => self.define(cx, directive),
            Keyword::Undef => self.undefine(cx, directive),
            Keyword::If | Keyword::Ifdef | Keyword::Ifndef => {
                self.first_group(cx, directive, keyword)
            }
            Keyword::Elif | Keyword::Else => self.later_group(cx, directive, keyword),
            Keyword::Endif => self.end_conditional(cx, directive),
            Keyword::Include | Keyword::Cinclude => self.include(cx, directive, keyword),
        }
    }

    fn end_file(&mut self, cx: &mut Context<'_>) -> Resume {
        if !self.open_conditionals().is_empty() {
            self.abandon_conditional(cx)
        } else if let Some(outer) = self.outer_files.pop() {
            self.leave_file(cx, outer)
        } else if let Some(next) = self.settings.inputs.get(self.input + 1).cloned() {
            self.input += 1;
            self.leave_file(cx, OpenFile::top_level(&next))
        } else {
            Err(Halt::Finished)
        }
    }

    pub fn memory(&self) -> Footprint {
        let stack = size_of::<Self>()
            + size_of_val(self.outer_files.as_slice())
            + size_of_val(self.conditionals.as_slice())
            + size_of_val(self.replacements.as_slice())
            + self.being_replaced.capacity() * size_of::<NameId>()
            + self.collected.bytes_held();
        Footprint::of_stack(stack) + self.macros.footprint() + self.known_files.footprint()
    }
}
