//! The debugger's queries. Each runs in a machine of its own, which shares the names, variables and calls.

use std::rc::Rc;

use super::calls::Calls;
use super::insert::Inserted;
use super::operation::{Fault, Interruption, Progress};
use super::{Level, Manner, Phase, Processor, Role};
use crate::engine::{Context, Limits, Query};
use crate::lang::ml1::names::{Builtin, Locals};
use crate::lang::ml1::scan::{Construction, Ending, Scanner, Seeker};
use crate::source::Text;

impl Processor {
    pub(super) fn looker(&self, frame: usize, query: Query, text: &Text) -> Self {
        let index = self.level_of_frame(frame).0;
        let seen = self.level_at(index);
        let spelt_out = (query == Query::Value)
            .then(|| self.spell_out(index, text.as_str().trim()))
            .flatten();
        let text = spelt_out
            .or_else(|| self.with_closing_newlines(text, &seen.locals))
            .unwrap_or_else(|| text.clone());
        let level = Level {
            owner: seen.owner,
            ..Level::new(Role::Query, text, Rc::clone(&seen.locals))
        };
        let mut looker = Self {
            calls: Calls::clone(&self.calls),
            variables: self.variables.clone(),
            ..Self::new(
                level,
                self.globals.clone(),
                self.reader.closed(),
                Manner::Modern,
            )
        };
        if let Some(call) = self.constant_call(frame) {
            looker.calls.push(call);
            looker.level.owner = looker.calls.depth();
        }
        if query != Query::Expansion {
            looker.pose(query);
        }
        looker
    }

    /// A query is one line, so its end stands for the newlines that close the constructions in it.
    fn with_closing_newlines(&self, text: &Text, locals: &Locals) -> Option<Text> {
        let left_open = |text: &str| {
            let (scanner, mut seeker) = (
                Scanner::new(&self.globals, locals, text, text.len()),
                Seeker::default(),
            );
            let mut start = 0;
            while seeker.run(&scanner, &Limits::default(), None) == Ending::Closed
                && seeker.at > start
            {
                start = seeker.at;
                seeker.restart(start);
            }
            seeker.nest.len()
        };
        let open = left_open(text.as_str());
        let closed = format!("{}{}", text.as_str(), "\n".repeat(open));
        (open > 0 && left_open(&closed) == 0).then(|| Text::built("query", closed))
    }

    /// The query for the name of a variable that an insert would not show: a label, or a delimiter, since to
    /// evaluate D0 is to call the macro again.
    fn spell_out(&self, level: usize, name: &str) -> Option<Text> {
        let (letter, number) = name.split_at_checked(1)?;
        let text = match (letter, number.parse::<i64>().ok()?) {
            ("D", number) => format!("WD{number}"),
            ("L", number) => {
                let label = self.labels_of(level).find(|label| label.number == number);
                label.map_or_else(
                    || "not passed".into(),
                    |label| self.place_of_label(self.level_at(level), label),
                )
            }
            _ => return None,
        };
        Some(Text::built("query", text))
    }

    /// Makes the whole text the arguments of a nameless operation: a relation's two sides, or else just one.
    fn pose(&mut self, query: Query) -> Option<()> {
        let (scanner, text) = (self.scanner(), &self.level.text);
        let mut seeker = Seeker::default();
        seeker.restart_within(
            self.globals.query(Builtin::Test)?,
            text.range().start,
            &[0, Builtin::IF],
        );
        while seeker.cuts(0).len() == 2 && seeker.step(&scanner).is_none() {}
        if query == Query::Value && seeker.cuts(0).len() == 2 {
            seeker.restart_within(
                self.globals.query(Builtin::Print)?,
                text.range().start,
                &[0],
            );
        }
        seeker.close_at(text.range().end);
        let query =
            Construction::found_by(&mut seeker, &scanner, text, &Limits::default(), &mut None)?;
        self.level.at = query.end();
        self.level.construction = Some(query);
        self.phase = Phase::Operating;
        Some(())
    }

    /// Whether this machine answers a query, and so writes to the main output whatever S21 says.
    pub(super) fn is_looking(&self) -> bool {
        self.level_at(0).role == Role::Query
    }

    /// Gives what an insert of the text would, or the text's own value if that is no insert's argument.
    pub(super) fn print_value(&mut self, query: &Construction, cx: &mut Context<'_>) -> Progress {
        match self.insert(query, true, None, cx) {
            Err(Interruption::Fault(Fault::Illegal { .. })) => {
                let value = self.argument(query, 1).to_owned();
                Ok(self.put_in(query, Inserted::of(&value), None, cx)?)
            }
            progress => progress,
        }
    }

    /// A condition is written as in MCGO. With no relation it is an expression, which is true unless it is 0.
    pub(super) fn print_truth(&mut self, query: &Construction, cx: &mut Context<'_>) -> Progress {
        let holds = if query.arguments() == 3 {
            self.compare(query, cx)?
        } else {
            self.number(query, 2, cx)? != 0
        };
        Ok(self.put_in(query, Inserted::of(if holds { "1" } else { "0" }), None, cx)?)
    }
}
