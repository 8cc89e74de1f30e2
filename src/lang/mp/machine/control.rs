//! Branches and loops. Their texts are expanded in the frame of the call, straight into the caller's sink.

use super::Processor;
use super::frame::{Frame, Stage};
use super::pass::Sink;
use super::wording::count_of_rounds;
use crate::engine::{Context, Detail, Event, Flow, Resume, Round, StepKind};
use crate::lang::mp::builtin::Action;
use crate::lang::mp::fault::Fault;
use crate::lang::mp::syntax::{Word, trim};
use crate::source::clip;

/// The rounds that one WHILE may make.
const MAX_ROUNDS: u32 = 0xFFFF;

impl Processor {
    #[inline]
    pub(super) fn choose_by_value(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(value) = self.number(cx, 0)? else {
            return Ok(());
        };
        self.choose(cx, self.dialect().is_true(value))
    }

    pub(super) fn choose_by_name(&mut self, cx: &mut Context<'_>, is_wanted: bool) -> Resume {
        let Some(name) = Word::whole(self.operand(0)) else {
            return self.reject_operand(cx, Fault::BadSymbol, 0);
        };
        if cx.wants_reads() {
            self.note_definition(cx, name, Flow::Test(self.top().call_span().start));
        }
        self.choose(cx, self.names.globals.get(name).is_some() == is_wanted)
    }

    #[inline]
    fn choose(&mut self, cx: &mut Context<'_>, is_true: bool) -> Resume {
        let (cut, keyword) = if is_true { (1, "THEN") } else { (2, "ELSE") };
        let frame = self.top_mut();
        (frame.stage, frame.next) = (Stage::Done, cut);
        let has_branch = cut < self.top_cuts().len();
        if has_branch {
            self.expand_part(cx, cut, Stage::Done)?;
        }
        cx.step(
            self,
            StepKind::Branch,
            || self.test_event(),
            || {
                let outcome = if has_branch {
                    format!("taking {keyword}")
                } else {
                    "there is no ELSE".into()
                };
                format!("{} is {is_true}: {outcome}", self.subject())
            },
        )
    }

    /// The event of a step that has decided on the first operand.
    fn test_event(&self) -> Event<'_> {
        let frame = self.top();
        let end = self
            .top_cuts()
            .first()
            .map_or(frame.call.end, |condition| condition.after);
        Event {
            at: frame.outer.place(frame.call.start..end),
            ..self.event()
        }
    }

    /// Turns to a branch or to a loop's text.
    #[inline]
    fn expand_part(&mut self, cx: &mut Context<'_>, cut: usize, stage: Stage) -> Resume {
        let part = self.top_cuts()[cut].part();
        let frame = self.top();
        if frame.is_literal
            && frame
                .builtin()
                .is_some_and(|own| own.action != Action::While)
        {
            return self.go_away_to_literal(cx, &frame.outer.passage(part), stage);
        }
        self.top_mut().stage = stage;
        self.pass.turn_to(part);
        Ok(())
    }

    #[inline]
    pub(super) fn test_loop(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(value) = self.number(cx, 0)? else {
            return Ok(());
        };
        let rounds = self.top().rounds;
        if !self.dialect().is_true(value) {
            self.top_mut().stage = Stage::Done;
            let tell = || {
                format!(
                    "{} is false: the loop ends after {}",
                    self.subject(),
                    count_of_rounds(rounds)
                )
            };
            return cx.step(self, StepKind::Branch, || self.test_event(), tell);
        }
        if rounds == MAX_ROUNDS {
            return self.report_endless_loop(cx);
        }
        self.begin_round(cx, false, |machine| {
            format!("{} is true: round {}", machine.subject(), rounds + 1)
        })
    }

    #[cold]
    fn report_endless_loop(&mut self, cx: &mut Context<'_>) -> Resume {
        self.top_mut().stage = Stage::Done;
        let head = self.test_event().at;
        let note = format!(
            "{} is still true after {MAX_ROUNDS} rounds",
            clip(head.as_str(), 60)
        );
        let tested = format!(
            "its condition last came to {}",
            clip(trim(self.operand(0)), 60)
        );
        cx.error(
            self,
            self.diagnose(&Fault::EndlessWhile, head)
                .note(note)
                .note(tested)
                .suggest_debugger(),
        )
    }

    pub(super) fn begin_repeat(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(count) = self.number(cx, 0)? else {
            return Ok(());
        };
        self.top_mut().count = count.try_into().unwrap_or_default();
        self.repeat(cx)
    }

    #[inline]
    fn repeat(&mut self, cx: &mut Context<'_>) -> Resume {
        let Frame { rounds, count, .. } = *self.top();
        if rounds < count {
            return self.begin_round(cx, true, |_| {
                format!("REPEAT begins round {} of {count}", rounds + 1)
            });
        }
        self.top_mut().stage = Stage::Done;
        cx.step(
            self,
            StepKind::Branch,
            || self.test_event(),
            || format!("REPEAT ends after {}", count_of_rounds(rounds)),
        )
    }

    #[inline]
    fn begin_round(
        &mut self,
        cx: &mut Context<'_>,
        bounded: bool,
        tell: impl Fn(&Self) -> String,
    ) -> Resume {
        self.expand_part(cx, 1, Stage::Round)?;
        self.top_mut().rounds += 1;
        if self.pass.edition == 0 && !self.top().is_literal {
            self.pass.edition = self.new_edition();
        }
        if !bounded {
            cx.note_round(self.top().rounds.into());
        }
        let event = || {
            let (frame, test) = (self.top(), self.top_cuts()[0]);
            let condition = frame.outer.place(if bounded {
                test.start..test.start
            } else {
                test.part()
            });
            let round = Round {
                number: frame.rounds.into(),
                extent: frame.call_span(),
                condition,
                bounded,
            };
            self.test_event().with(Detail::Round(round))
        };
        cx.step(self, StepKind::Round, event, || tell(self))
    }

    #[inline]
    pub(super) fn end_round(&mut self, cx: &mut Context<'_>) -> Resume {
        let trail = std::mem::take(&mut self.pass.trail);
        let frame = self.top_mut();
        if !frame.is_away {
            frame.outer.trail = frame.outer.trail.max(trail);
        }
        let Frame { held, count, .. } = *frame;
        self.held = held;
        if count > 0 {
            return self.repeat(cx);
        }
        let frame = self.top_mut();
        (frame.stage, frame.next) = (Stage::Operands, 0);
        let values = frame.values;
        self.names.drop_values(values);
        self.expand_operands(cx)
    }

    /// Drops the frames inside the innermost running loop or macro, and ends that one's pass.
    pub(super) fn exit(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(target) = self
            .frames
            .iter()
            .rposition(|frame| matches!(frame.stage, Stage::Round | Stage::Body))
        else {
            let note = "no WHILE, REPEAT or user macro is running";
            return self.reject(cx, Fault::IllegalExit, |error| error.note(note));
        };
        let call = self.top().call_span().to_text();
        while self.top_index() > target {
            if self.pass.sink == Sink::Operand(self.top_index()) {
                self.collected.truncate(self.top().mark);
            }
            self.pop();
        }
        self.files.retain(|file| file.frame < target);
        self.pass.at = self.pass.end;
        if self.top().stage == Stage::Round {
            self.top_mut().stage = Stage::Done;
        }
        let event = || Event::at(call.span()).named("EXIT");
        cx.step(self, StepKind::Branch, event, || {
            format!("EXIT leaves {}", self.event().name)
        })
    }
}
