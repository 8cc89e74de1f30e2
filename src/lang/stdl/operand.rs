//! The steps that only a directive's operand has: its text is collected, and `DEFINED` is decided.

use super::directive::Directive;
use super::machine::Preprocessor;
use super::token::{TokenKind, Tokens};
use super::wording::short;
use crate::engine::{Context, Event, Resume, StepKind};
use crate::source::Text;

impl Preprocessor {
    pub fn collect(&mut self, cx: &Context<'_>, text: &str, source: &Text) -> Resume {
        cx.check_growth(self, text.len())?;
        if self.directive.as_ref().is_some_and(Directive::is_condition) {
            self.collected.push_tokens(text, source.span());
        } else {
            self.collected.push(text, source.span());
        }
        Ok(())
    }

    /// Puts 1 or 0 in the condition for the `DEFINED (name)` whose first word ends at `word_end`.
    pub fn decide_defined(&mut self, cx: &mut Context<'_>, word_end: usize) -> Resume {
        let mut tokens = Tokens::new(self.cursor().source(), word_end);
        let (name, end) = match [tokens.next(), tokens.next(), tokens.next()] {
            [Some(open), Some(name), Some(close)]
                if (open.text, name.kind, close.text) == ("(", TokenKind::Name, ")") =>
            {
                (name.range(), close.range().end)
            }
            _ => return self.treat_as_name(cx, word_end),
        };
        let range = self.pass(end);
        let term = self.cursor().text.text_at(range);
        let name = term.span_at(name).as_str();
        let is_defined = self.macros.find(name).is_some();
        self.collect(cx, if is_defined { "1" } else { "0" }, &term)?;
        let tell = || format!("DEFINED ({}) is {is_defined}", short(name));
        cx.step(
            self,
            StepKind::Insert,
            || Event::at(term.span()).named(name),
            tell,
        )
    }

    fn treat_as_name(&mut self, cx: &mut Context<'_>, end: usize) -> Resume {
        let cursor = self.cursor();
        if let Some(id) = self.macros.find(&cursor.source()[cursor.position..end]) {
            return self.replace(cx, id, end);
        }
        let word = self.pass(end);
        self.copy_run(cx, word)
    }
}
