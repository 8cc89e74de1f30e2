//! An assignment to a parameter's name makes a global symbol, which the body cannot see.

use crate::engine::Diagnostic;
use crate::lang::mp::environment::Macro;
use crate::lang::mp::syntax::Name;
use crate::source::{Span, Text};

pub const NAME: &str = "hidden-name";
/// The number of latest assignments that a read is checked against.
const MAX_CHECKED: usize = 16;

/// The hidden assignments of the calls in progress, in the order of their calls.
#[derive(Clone, Default)]
pub struct HiddenNames(Vec<Assignment>);

#[derive(Clone)]
struct Assignment {
    /// The call whose parameter or label hides the symbol, counted from 1.
    call: usize,
    name: Name,
    builtin: &'static str,
    at: Text,
}

impl HiddenNames {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `name` is in its canonical spelling, here and below.
    pub fn assigned(&mut self, call: usize, name: Name, builtin: &'static str, at: Span<'_>) {
        self.take(|it| (it.call, it.name) == (call, name));
        let at = at.to_text();
        self.0.push(Assignment {
            call,
            name,
            builtin,
            at,
        });
    }

    /// A macro that the body calls has read the symbol, so the assignment had a purpose.
    pub fn global_read(&mut self, name: Name) {
        self.take(|it| it.name == name);
    }

    pub fn call_left(&mut self, call: usize) {
        while self.0.pop_if(|it| it.call >= call).is_some() {}
    }

    /// The body reads its parameter or label `number`, and does not get what it has assigned.
    pub fn local_read(
        &mut self,
        call: usize,
        (definition, number): (&Macro, usize),
        name: Name,
        read: Span<'_>,
    ) -> Option<Diagnostic> {
        let Assignment { builtin, at, .. } = self.take(|it| (it.call, it.name) == (call, name))?;
        let (name, kind) = (definition.name_at(number), definition.kind_at(number));
        let message = format!("{builtin} makes a global {name}, and the {kind} {name} hides it");
        let warning = Diagnostic::warning(NAME, message, at.span())
            .related(
                read,
                format!("this still gives the {kind} of {}", definition.name),
            )
            .help(format!(
                "a {kind} cannot be changed; give the symbol another name"
            ));
        Some(warning)
    }

    fn take(&mut self, is_wanted: impl Fn(&Assignment) -> bool) -> Option<Assignment> {
        let first = self.0.len().saturating_sub(MAX_CHECKED);
        let index = first + self.0[first..].iter().rposition(is_wanted)?;
        Some(self.0.remove(index))
    }
}
