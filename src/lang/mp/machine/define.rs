//! The standard macros that change what names mean.

use std::rc::Rc;

use arrayvec::ArrayString;

use super::Processor;
use super::wording::shown;
use crate::engine::{Context, Flow, Resume};
use crate::lang::mp::definition::{Definition, Macro, Meaning, symbol};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::syntax::{Lexis, Word, is_blank, is_symbol, trim};
use crate::source::{Value, clip};

impl Processor {
    /// Defines a global name, or with `None` removes it, on behalf of the innermost call.
    #[inline]
    pub(super) fn assign(
        &mut self,
        cx: &mut Context<'_>,
        name: Word<'_>,
        meaning: Option<Meaning>,
    ) {
        let made_at = self
            .settings
            .is_debugging
            .then(|| Rc::new(self.top().call_span().to_text()));
        let old = self.names.globals.set(
            self.names.globals.id(name),
            meaning.map(|meaning| Definition { meaning, made_at }),
        );
        if cx.wants_writes_of(name.as_str()) {
            self.note_change(cx, name, old.as_ref());
        }
    }

    pub(super) fn define_macro(&mut self, cx: &mut Context<'_>) -> Resume {
        let written = self.pass.passage(self.top_cuts()[2].part());
        let is_expanded = self.dialect().is_mpl() && !self.top().is_literal;
        let value = is_expanded.then(|| self.operand_value(2));
        if let Some(value) = &value
            && Word::whole(self.operand(0)).is_some()
            && self.operand(1).is_empty()
        {
            return self.store_symbol(cx, value.clone());
        }
        let body = match value {
            Some(value) => value.to_text("body built by DEFINE").into(),
            None if self.dialect().is_mpl() => self
                .unquoted(cx, &written, "body stored by DEFINE")?
                .unwrap_or(written),
            None => written,
        };
        let edition = self.new_edition();
        let definition =
            match Macro::parse(self.operand(0), self.operand(1), body, self.lexis, edition) {
                Ok(definition) => Rc::new(definition),
                Err(fault) => return self.reject_head(cx, fault),
            };
        let meaning = if is_expanded && definition.is_bare() {
            Meaning::Symbol(Value::Shared(definition.body.text.clone()))
        } else {
            Meaning::Macro(Rc::clone(&definition))
        };
        if let Some(name) = Word::whole(&definition.name) {
            self.assign(cx, name, Some(meaning));
        }
        self.finish(cx, |machine| {
            format!(
                "{} defines {}",
                machine.event().name,
                clip(&definition.form(), 60)
            )
        })
    }

    pub(super) fn define_symbol(&mut self, cx: &mut Context<'_>) -> Resume {
        self.store_symbol(cx, self.operand_value(1))
    }

    #[inline]
    pub(super) fn set(&mut self, cx: &mut Context<'_>) -> Resume {
        let written = self.operand_value(0);
        let name = match symbol(written.as_str(), self.dialect()) {
            Ok(name) => name,
            Err(fault) => return self.reject_operand(cx, fault, 0),
        };
        let Some(value) = self.number(cx, 1)? else {
            return Ok(());
        };
        let numeral = self.dialect().numeral(value.into());
        self.assign(cx, name, Some(Meaning::Symbol(Value::Short(numeral))));
        self.finish(cx, |machine| {
            let expression = trim(machine.operand(1));
            let is_constant = expression.bytes().all(is_symbol);
            let origin = if is_constant {
                String::new()
            } else {
                format!(", from {}", shown(expression))
            };
            format!("SET makes {} = {numeral}{origin}", name.as_str())
        })
    }

    /// Gives a value to the symbol that the first operand names.
    fn store_symbol(&mut self, cx: &mut Context<'_>, value: Value) -> Resume {
        let written = self.operand_value(0);
        let name = match symbol(written.as_str(), self.dialect()) {
            Ok(name) => name,
            Err(fault) => return self.reject_operand(cx, fault, 0),
        };
        // Only the debugger asks where a value was written, and a short copy is quicker to fetch than a slice.
        let is_copied = !self.settings.is_debugging
            && value.heap_size() == 0
            && !self.lexis.is_live(value.as_str());
        let copy = ArrayString::from(value.as_str()).ok().filter(|_| is_copied);
        self.assign(
            cx,
            name,
            Some(Meaning::Symbol(
                copy.map_or_else(|| value.clone(), Value::Short),
            )),
        );
        self.finish(cx, |machine| {
            format!(
                "{} makes {} = {}",
                machine.event().name,
                name.as_str(),
                shown(value.as_str())
            )
        })
    }

    pub(super) fn purge(&mut self, cx: &mut Context<'_>) -> Resume {
        let list = self.operand_value(0);
        let names = || list.as_str().split(',').map(Word::whole);
        if names().any(|name| name.is_none()) {
            return self.reject_operand(cx, Fault::BadSymbol, 0);
        }
        let mut undefined = None;
        for name in names().flatten() {
            if cx.wants_reads() {
                self.note_definition(cx, name, Flow::Control);
            }
            match self.names.globals.get(name) {
                Some(_) => self.assign(cx, name, None),
                None => undefined = undefined.or(Some(name)),
            }
        }
        match undefined {
            Some(name) => self.reject(cx, Fault::UndefinedName(name.as_str().into()), |error| {
                error
            }),
            None => self.finish(cx, |_| format!("PURGE removes {}", shown(list.as_str()))),
        }
    }

    pub(super) fn purge_all(&mut self, cx: &mut Context<'_>) -> Resume {
        self.note_purge_of_all(cx);
        self.names.globals.clear();
        self.finish(cx, |_| {
            "ALLPURGE removes every symbol and user macro".into()
        })
    }

    pub(super) fn set_metacharacter(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(character) = self.operand(0).chars().next() else {
            return self.reject(cx, Fault::MissingText, |error| {
                error.note("METACHAR needs a character")
            });
        };
        let is_taken =
            |byte| is_symbol(byte) || is_blank(byte) || matches!(byte, b'(' | b')' | b'\'');
        if u8::try_from(character).is_ok_and(is_taken)
            || (self.dialect().is_mpl() && character == '*')
        {
            let note = "the character has a meaning of its own in calls";
            return self.reject(cx, Fault::BadMetacharacter(character.into()), |error| {
                error.note(note)
            });
        }
        self.note_metacharacter(cx, character);
        self.lexis = Lexis::new(self.dialect(), character);
        self.finish(cx, |_| {
            format!(
                "METACHAR makes {} the metacharacter",
                shown(&character.to_string())
            )
        })
    }
}
