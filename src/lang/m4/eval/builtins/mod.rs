//! The built-in macros.

mod conditionals;
mod definitions;
mod invocation;
mod settings;
mod system;
mod text;

pub use definitions::check_macro_sequence;
pub use invocation::Effect;
pub use system::find_file;

use self::invocation::Invocation;
use super::parts::List;
use super::state::State;
use crate::engine::{Context, Resume};
use crate::lang::m4::environment::{Builtin, Mode};
use crate::source::raw;

/// Runs the innermost call, and pushes its expansion.
#[inline]
pub fn invoke(state: &mut State, cx: &mut Context<'_>, builtin: Builtin) -> Resume<Effect> {
    let call = &mut Invocation::new(state, cx);
    let count = call.arguments.count();
    if count < *builtin.arguments().start() {
        return too_few_arguments(call, builtin);
    }
    if count > *builtin.arguments().end() {
        call.warn_of_excess()?;
    }
    match builtin {
        Builtin::Ifelse => return conditionals::ifelse(call),
        Builtin::Ifdef => return Ok(conditionals::ifdef(call)),
        Builtin::Shift => call.out.push(&List {
            first: 2,
            quotes: Some(call.delimiters.quotes()),
        }),
        Builtin::Dnl => return Ok(Effect::SkipLine),

        Builtin::Define => definitions::define(call, Mode::Replace)?,
        Builtin::Pushdef => definitions::define(call, Mode::Push)?,
        Builtin::Popdef => definitions::popdef(call),
        Builtin::Undefine => definitions::undefine(call),
        Builtin::Defn => return definitions::defn(call),
        Builtin::Indir => return definitions::indir(call),
        Builtin::Original => return definitions::builtin(call),
        Builtin::Dumpdef => definitions::dumpdef(call)?,
        Builtin::Unsupported => definitions::warn_of_unsupported(call, 0)?,

        Builtin::Len => call.out.number(call.arguments.get(1).len()),
        Builtin::Index => text::index(call),
        Builtin::Substr => text::substr(call)?,
        Builtin::Incr => text::add(call, 1)?,
        Builtin::Decr => text::add(call, -1)?,
        Builtin::Eval => return text::eval(call),
        Builtin::Format => return text::format(call),
        Builtin::Translit => return text::translit(call),
        Builtin::Regexp => return text::regexp(call),
        Builtin::Patsubst => return text::patsubst(call),

        Builtin::Changequote => settings::changequote(call),
        Builtin::Changecom => settings::changecom(call),
        Builtin::Divert => settings::divert(call)?,
        Builtin::Divnum => call.out.number(call.output.number()),
        Builtin::Traceon => settings::trace(call, true),
        Builtin::Traceoff => settings::trace(call, false),
        Builtin::Debugmode => settings::debugmode(call)?,
        Builtin::Debugfile => settings::debugfile(call)?,
        Builtin::M4wrap => settings::m4wrap(call),
        Builtin::M4exit => return settings::m4exit(call),

        Builtin::Include => return system::include(call, true),
        Builtin::Sinclude => return system::include(call, false),
        Builtin::Undivert => system::undivert(call)?,
        Builtin::Errprint => system::errprint(call),
        Builtin::Syscmd => return system::run_command(call, false),
        Builtin::Esyscmd => return system::run_command(call, true),
        Builtin::Sysval => call.out.number(call.registers.sysval),
        Builtin::Maketemp if call.options.traditional => system::traditional_maketemp(call)?,
        Builtin::Maketemp | Builtin::Mkstemp => system::mkstemp(call)?,
        Builtin::Line => call.out.number(call.place().line),
        Builtin::Program => call.push_quoted(b"m4"),
        Builtin::File => {
            let name = raw::encode(call.out.sources.name(call.place().source)).into_owned();
            call.push_quoted(&name);
        }
    }
    Ok(Effect::None)
}

/// Some built-ins still give a result.
#[cold]
fn too_few_arguments(call: &mut Invocation<'_, '_>, builtin: Builtin) -> Resume<Effect> {
    call.warn_of_too_few()?;
    match builtin {
        Builtin::Syscmd | Builtin::Esyscmd => call.registers.sysval = 0,
        _ if call.arguments.count() == 0 => {}
        Builtin::Index | Builtin::Regexp => call.out.number(0),
        Builtin::Substr | Builtin::Translit | Builtin::Patsubst => call.out.argument(1),
        _ => {}
    }
    Ok(Effect::None)
}
