//! Views of the variables and the definitions. Those of the global table are lazy.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::viewpoint::Viewpoint;
use crate::engine::{Name, NameKind, Variable, Visibility};
use crate::lang::mp::environment::{Definition, Macro, Meaning};
use crate::lang::mp::eval::{LABEL_COUNTER, Processor};
use crate::lang::mp::syntax::{Builtin, Dialect, Word, expression, trim};

/// A longer value is not evaluated as a number for its note.
const MAX_EVALUATED: usize = 4096;
/// The bytes of a macro's body that are searched for the variables that it uses.
const MAX_SEARCHED: usize = 64 * 1024;

/// An entry of the `mp` command's symbol file.
pub enum SymbolEntry {
    Symbol {
        name: String,
        value: String,
    },
    Macro {
        name: String,
        /// How it is called.
        signature: String,
        labels: Vec<String>,
        body: String,
    },
}

pub fn symbol_entries(p: &Processor) -> Vec<SymbolEntry> {
    let entry = |(name, definition): (Rc<str>, &Definition)| match &definition.meaning {
        Meaning::Symbol(value) => SymbolEntry::Symbol {
            name: name.to_string(),
            value: value.as_str().into(),
        },
        Meaning::Macro(own) => SymbolEntry::Macro {
            name: name.to_string(),
            signature: own.signature(),
            labels: own.locals.iter().map(ToString::to_string).collect(),
            body: own.body.text.as_str().into(),
        },
    };
    p.env.globals().sorted().map(entry).collect()
}

/// The global table as a frame sees it: without the MPL locals of the calls inside that frame.
struct VisibleGlobals<'a> {
    p: &'a Processor,
    shadowed: HashMap<Rc<str>, Option<&'a Definition>>,
}

impl<'a> VisibleGlobals<'a> {
    fn new(p: &'a Processor, viewpoint: Viewpoint) -> Self {
        let by_id = p
            .env
            .shadowed_after(viewpoint.calls)
            .map(|(id, own)| (*id, own.as_ref()));
        let by_id: HashMap<_, _> = by_id.collect();
        let shadowed = by_id
            .into_iter()
            .map(|(id, own)| (p.env.globals().name(id), own));
        Self {
            p,
            shadowed: shadowed.collect(),
        }
    }

    fn get(&self, name: Word<'_>) -> Option<&'a Definition> {
        let shadowed = self.shadowed.get(self.p.dialect().canonical(name).as_str());
        shadowed.map_or_else(|| self.p.env.globals().get(name), |it| *it)
    }

    fn sorted(self) -> impl Iterator<Item = (Rc<str>, &'a Definition)> {
        self.p
            .env
            .globals()
            .sorted()
            .filter_map(move |(name, current)| {
                let definition = self.shadowed.get(&name).map_or(Some(current), |it| *it)?;
                Some((name, definition))
            })
    }
}

pub fn variables(p: &Processor, frame: usize) -> impl Iterator<Item = Variable> {
    let (viewpoint, dialect) = (Viewpoint::of(p, frame), p.dialect());
    let globals = VisibleGlobals::new(p, viewpoint);
    let own = own_variables(p, viewpoint, &globals);
    let running = p.env.macro_in(viewpoint.scope);
    let symbols = globals.sorted().filter_map(move |(name, definition)| {
        let value = definition.as_symbol()?;
        let is_local = Word::whole(&name).is_some_and(|name| is_mpl_local(running, name));
        (!is_local).then(|| variable("symbol", &name, value.as_str(), dialect))
    });
    let counter = dialect.numeral(p.env.label_counter().into());
    let counter = Variable {
        visibility: Visibility::ViewsOnly,
        ..variable("", LABEL_COUNTER, &counter, dialect)
    };
    let metacharacter = Some(viewpoint.lexer.metacharacter())
        .filter(|&current| current != dialect.metacharacter())
        .map(|current| variable("setting", "metacharacter", &current.to_string(), dialect));
    own.into_iter()
        .chain([counter])
        .chain(symbols)
        .chain(metacharacter)
}

/// The frame's own variables, and then the symbols that its macro's body calls or assigns.
pub fn used_variables(p: &Processor, frame: usize) -> Vec<Variable> {
    let (viewpoint, dialect) = (Viewpoint::of(p, frame), p.dialect());
    let Some(running) = p.env.macro_in(viewpoint.scope) else {
        return Vec::new();
    };
    let globals = VisibleGlobals::new(p, viewpoint);
    let mut used = own_variables(p, viewpoint, &globals);
    let mut seen = HashSet::default();
    for name in mentioned_names(running) {
        let canonical = dialect.canonical(name);
        if let Some(value) = globals.get(name).and_then(Definition::as_symbol)
            && running.number_of(name).is_none()
            && seen.insert(canonical)
        {
            used.push(variable("symbol", &canonical, value.as_str(), dialect));
        }
    }
    used
}

/// The names that a body calls, and those in the first operand of SET, MATCH and the like.
fn mentioned_names(definition: &Macro) -> Vec<Word<'_>> {
    let (body, lexer) = (definition.body.text.as_str(), definition.lexer);
    let body = &body[..body.floor_char_boundary(MAX_SEARCHED)];
    let mut names = Vec::new();
    for call in body.split(lexer.metacharacter()).skip(1) {
        let call = call.strip_prefix('*').unwrap_or(call);
        let Some((name, end)) = Word::read(call, 0) else {
            continue;
        };
        match Builtin::named(name, lexer.dialect) {
            Some(builtin) if builtin.takes_names() => {
                let operand = call[end..].split(')').next().unwrap_or_default();
                names.extend(Word::all_in(operand));
            }
            Some(_) => {}
            None => names.push(name),
        }
    }
    names
}

fn own_variables(
    p: &Processor,
    viewpoint: Viewpoint,
    globals: &VisibleGlobals<'_>,
) -> Vec<Variable> {
    let Some(running) = p.env.macro_in(viewpoint.scope) else {
        return Vec::new();
    };
    let (parameters, dialect) = (running.pattern.parameters.len(), p.dialect());
    let values = p.env.locals_in(viewpoint.scope).enumerate();
    let mut own: Vec<Variable> = values
        .map(|(number, value)| {
            variable(
                running.kind_at(number),
                running.name_at(number),
                value.as_str(),
                dialect,
            )
        })
        .collect();
    if dialect.is_mpl() {
        own.extend(running.local_names().filter_map(|name| {
            let value = globals.get(name)?.as_symbol()?;
            Some(variable("local", name.as_str(), value.as_str(), dialect))
        }));
        own[parameters..].sort_by_cached_key(|local| local.name.to_ascii_uppercase());
    }
    own
}

fn is_mpl_local(running: Option<&Macro>, name: Word<'_>) -> bool {
    running
        .filter(|it| it.lexer.dialect.is_mpl())
        .is_some_and(|it| {
            it.number_of(name)
                .is_some_and(|number| number >= it.pattern.parameters.len())
        })
}

fn variable(scope: &'static str, name: &str, value: &str, dialect: Dialect) -> Variable {
    let number = Some(value)
        .filter(|value| value.len() <= MAX_EVALUATED)
        .and_then(|value| expression::value_of(value, dialect))
        .map(|number| number.to_string())
        .filter(|number| number != trim(value));
    Variable {
        scope,
        name: name.into(),
        value: value.into(),
        note: number.map_or_else(String::new, |number| format!("= {number}")),
        visibility: Visibility::Everywhere,
    }
}

pub fn definitions(p: &Processor, frame: usize) -> impl Iterator<Item = Name> {
    let globals = VisibleGlobals::new(p, Viewpoint::of(p, frame));
    globals.sorted().map(|(name, definition)| {
        let defined_at = definition.defined_at.as_deref().cloned();
        match &definition.meaning {
            Meaning::Macro(own) => Name {
                kind: NameKind::Macro,
                name: own.name.to_string(),
                form: own.signature(),
                note: own.local_list(),
                body: own.body.text.clone(),
                defined_at,
            },
            Meaning::Symbol(value) => Name {
                kind: NameKind::Symbol,
                name: name.to_string(),
                form: name.to_string(),
                note: String::new(),
                body: value.to_text("text of a symbol"),
                defined_at,
            },
        }
    })
}
