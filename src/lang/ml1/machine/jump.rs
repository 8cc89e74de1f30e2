//! Labels and MCGO. A jump to a label that has been passed is direct; any other is a search forwards.

use std::ops::Range;
use std::rc::Rc;

use super::labels::Label;
use super::operation::{Fault, Progress};
use super::{Phase, Processor};
use crate::engine::{Context, Detail, LineProgress, Resume, Round, StepKind};
use crate::lang::ml1::names::{Builtin, Relation};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::expression::{Flag, Formula};
use crate::source::clip;

const NO_LABEL: &str = "MCGO takes L and a macro expression, such as L1";
const NO_CLASS: &str = "BC takes a class: I for identifier, L for letters or N for number";

/// A search for a label that has not been passed.
#[derive(Clone)]
pub struct Search {
    pub label: i64,
    pub jump: Rc<Construction>,
}

/// What an MCGO does.
#[derive(Clone, Copy)]
enum Course {
    Onward,
    Leave,
    Back(Label),
    Forward(i64),
}

impl Processor {
    #[inline]
    pub(super) fn place_label(
        &mut self,
        insert: &Construction,
        number: i64,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Progress {
        if number <= 0 {
            return Err(Fault::Missing { flag: 'L', number }.into());
        }
        self.drop_operation();
        let label = Label {
            number,
            start: insert.start(),
            end: insert.end(),
            round: 1,
        };
        match self.labels.find(self.level.first_label, number) {
            Some(passed) if passed.end == label.end => *passed = label,
            Some(&mut first) => return Ok(self.report_second_label(insert, first, cx)?),
            None if self.level.is_source() => {}
            None => self.labels.add(self.level.first_label, label),
        }
        let is_sought = self
            .level
            .search
            .take_if(|search| search.label == number)
            .is_some();
        let since = if is_sought {
            Some(self.level.trail.begin(insert.start()))
        } else {
            since
        };
        let event = || self.insert_event(insert, since);
        let tell = || {
            format!(
                "label L{number} is {}",
                if is_sought { "found" } else { "passed" }
            )
        };
        Ok(cx.step(
            self,
            if is_sought {
                StepKind::Branch
            } else {
                StepKind::Insert
            },
            event,
            tell,
        )?)
    }

    /// Whether the relation between the second and third arguments holds.
    #[inline]
    pub(super) fn compare(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress<bool> {
        let relation = Relation::of(call.cuts[2].delimiter);
        if !relation.is_of_texts() {
            return Ok(
                relation.holds_for_numbers(self.number(call, 2, cx)?, self.number(call, 3, cx)?)
            );
        }
        self.await_argument(call, 2)?;
        self.await_argument(call, 3)?;
        let holds = relation.holds_for_texts(
            self.argument(call, 2),
            self.argument(call, 3),
            self.globals.letters(),
        );
        Ok(holds.ok_or(Fault::illegal(3, NO_CLASS))?)
    }

    #[inline]
    pub(super) fn go(&mut self, call: &Rc<Construction>, cx: &mut Context<'_>) -> Progress {
        let holds = if call.arguments() == 1 {
            None
        } else {
            Some(self.compare(call, cx)?)
        };
        if holds.is_some_and(|holds| holds != (call.cuts[1].delimiter == Builtin::IF)) {
            self.note_way_out(call);
            return Ok(self.report_jump(call, holds, Course::Onward, cx)?);
        }
        self.await_argument(call, 1)?;
        let (Flag::Label, formula) = self.formula(call, 1) else {
            return Err(Fault::illegal(1, NO_LABEL).into());
        };
        let number = self.evaluate(formula, 1, NO_LABEL, cx)?;
        if number < 0 || number == 0 && self.level.is_source() {
            return Err(Fault::Missing { flag: 'L', number }.into());
        }
        let course = self.jump(call, number);
        Ok(self.report_jump(call, holds, course, cx)?)
    }

    #[inline]
    fn jump(&mut self, call: &Rc<Construction>, number: i64) -> Course {
        if number == 0 {
            self.level.at = self.level.end();
            return Course::Leave;
        }
        let Some(label) = self.labels.find(self.level.first_label, number) else {
            if self.level.is_source() {
                self.reader.jump_line = self.line_in(&self.level, call.start());
            }
            self.level.search = Some(Search {
                label: number,
                jump: Rc::clone(call),
            });
            return Course::Forward(number);
        };
        self.level.at = label.end;
        if label.end > call.start() {
            return Course::Forward(number);
        }
        label.round += 1;
        self.level.trail = LineProgress::default();
        self.level
            .way_out
            .take_if(|test| !(label.end..call.start()).contains(&test.start()));
        Course::Back(*label)
    }

    #[inline]
    fn report_jump(
        &mut self,
        call: &Construction,
        holds: Option<bool>,
        course: Course,
        cx: &mut Context,
    ) -> Resume {
        self.phase = Phase::Operated;
        let event = || self.event_since(call.span(), None).named(call.title());
        let tell = || self.tell_jump(call, holds, course);
        let Course::Back(label) = course else {
            return cx.step(self, StepKind::Branch, event, tell);
        };
        cx.note_round(label.round);
        let round = || Round {
            number: label.round,
            extent: self.placed(call.text.span_at(label.start..call.span().end)),
            condition: self.placed(call.text.span_at(self.condition_of_loop(call))),
            bounded: false,
        };
        cx.step(
            self,
            StepKind::Round,
            || event().with(Detail::Round(round())),
            tell,
        )
    }

    /// Notes a jump that was not made, if it is the first that would have left the loops of this text.
    #[inline]
    fn note_way_out(&mut self, call: &Rc<Construction>) {
        let first = self.level.first_label;
        if self.labels.len() == first {
            return;
        }
        let leads_out = |jump: &Construction| match jump.literal(1).and_then(|label| label.simple) {
            Some((_, Formula::Number(label))) => self.labels.find(first, label).is_none(),
            _ => true,
        };
        if !self.level.way_out.as_deref().is_some_and(leads_out) {
            self.level.way_out = Some(Rc::clone(call));
        }
    }

    /// The condition of the jump back, or if it has none, that of the way out which was not taken.
    #[inline]
    fn condition_of_loop(&self, jump: &Construction) -> Range<usize> {
        let test = if jump.arguments() > 1 {
            Some(jump)
        } else {
            self.level.way_out.as_deref()
        };
        test.map_or(jump.start()..jump.start(), |test| {
            test.trimmed(2).start..test.trimmed(3).end
        })
    }

    fn tell_jump(&self, call: &Construction, holds: Option<bool>, course: Course) -> String {
        let deed = match course {
            Course::Onward => "no jump".into(),
            Course::Leave => "leaving this text (L0)".into(),
            Course::Back(label) => format!("back to L{}, for round {}", label.number, label.round),
            Course::Forward(number) if self.level.search.is_some() => {
                format!("searching forwards for L{number}")
            }
            Course::Forward(number) => format!("forwards to L{number}"),
        };
        let Some(holds) = holds else {
            return format!("MCGO: {deed}");
        };
        let side =
            |number: usize| match (self.argument(call, number), self.operation.result(number)) {
                ("", _) => "\"\"".into(),
                (text, Some(value)) if text != value.to_string() => {
                    format!("{} ({value})", clip(text, 30))
                }
                (text, _) => clip(text, 30),
            };
        format!(
            "{} {} {} is {holds}: {deed}",
            side(2),
            clip(call.slice(call.cuts[2].range()), 4),
            side(3)
        )
    }
}
