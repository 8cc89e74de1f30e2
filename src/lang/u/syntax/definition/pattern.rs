//! Reads a pattern, and checks that one token always decides whether a group is there.

use super::reader::{ReadError, Reader};
use super::{Class, Element, Shape};
use crate::engine::Diagnostic;
use crate::lang::u::syntax::token::{Tok, Token};

pub(super) struct Pattern {
    pub elements: Vec<Element>,
    /// Its variables, those inside groups aside.
    pub slots: usize,
    /// Its `?>`.
    pub end: Token,
}

/// A group whose `?>` is still to come.
struct OpenGroup {
    start: usize,
    /// The variables that the pattern around it has so far.
    outer_slots: usize,
}

impl Reader<'_> {
    pub(super) fn pattern(&mut self) -> Result<Pattern, ReadError> {
        let mut elements: Vec<Element> = Vec::new();
        let mut open: Vec<OpenGroup> = Vec::new();
        let mut slots = 0;
        loop {
            let token = self.take()?;
            match token.kind {
                Tok::Variable => {
                    self.declare(&token, open.last().map(|group| group.start), elements.len())?;
                    let shape = self.class()?;
                    elements.push(Element {
                        token,
                        slot: slots,
                        shape,
                    });
                    slots += 1;
                    if let Shape::Group { .. } = shape {
                        open.push(OpenGroup {
                            start: elements.len() - 1,
                            outer_slots: std::mem::take(&mut slots),
                        });
                        self.check_nesting(open.len())?;
                    }
                }
                Tok::RMacro => {
                    let Some(OpenGroup { start, outer_slots }) = open.pop() else {
                        (0..elements.len())
                            .try_for_each(|index| self.check_group(&elements, index))?;
                        return Ok(Pattern {
                            elements,
                            slots,
                            end: token,
                        });
                    };
                    let repeats =
                        matches!(elements[start].shape, Shape::Group { repeats: true, .. });
                    let separator = if repeats { self.separator()? } else { None };
                    elements[start].shape = Shape::Group {
                        repeats,
                        end: elements.len(),
                        slots,
                    };
                    let shape = Shape::GroupEnd {
                        repeats,
                        start,
                        has_separator: separator.is_some(),
                    };
                    elements.push(Element {
                        token: separator.unwrap_or(token),
                        slot: 0,
                        shape,
                    });
                    slots = outer_slots;
                }
                Tok::LMacro => {
                    return Err(self
                        .error(&token, "this `<?` follows no opt or rep element")
                        .into());
                }
                Tok::UniqueVariable => {
                    let message = format!(
                        "the unique identifier {} cannot stand in a pattern",
                        self.clipped(&token)
                    );
                    return Err(self.error(&token, message).into());
                }
                _ => elements.push(Element {
                    token,
                    slot: 0,
                    shape: Shape::Fixed,
                }),
            }
        }
    }

    fn declare(
        &mut self,
        variable: &Token,
        group: Option<usize>,
        element: usize,
    ) -> Result<(), ReadError> {
        if self
            .variables
            .insert((group, self.spelling(variable)), element)
            .is_none()
        {
            return Ok(());
        }
        Err(self
            .error(
                variable,
                format!(
                    "the variable {} stands twice in one pattern",
                    self.clipped(variable)
                ),
            )
            .into())
    }

    /// Reads `:class`, and the `<?` of a group.
    fn class(&mut self) -> Result<Shape, ReadError> {
        self.expect(Tok::Colon)?;
        let token = self.take()?;
        let word = self.spelling(&token);
        if matches!(word, "opt" | "rep") {
            self.expect(Tok::LMacro)?;
            return Ok(Shape::Group {
                repeats: word == "rep",
                end: 0,
                slots: 0,
            });
        }
        let unknown = || {
            self.error(
                &token,
                format!("unknown element class `{}`", self.clipped(&token)),
            )
            .help("the classes are ident, ty, expr, block, if_alternative, opt and rep")
        };
        Ok(Shape::Fragment(
            Class::ALL
                .into_iter()
                .find(|class| class.word() == word)
                .ok_or_else(unknown)?,
        ))
    }

    fn check_group(&self, elements: &[Element], index: usize) -> Result<(), ReadError> {
        let Element {
            token: variable,
            shape: Shape::Group { end, .. },
            ..
        } = &elements[index]
        else {
            return Ok(());
        };
        let fixed = |at: usize| {
            elements
                .get(at)
                .filter(|element| element.shape == Shape::Fixed)
        };
        let (first, after) = (fixed(index + 1), fixed(end + 1));
        let (ambiguous, role) = match elements[*end].shape {
            Shape::GroupEnd {
                has_separator: true,
                ..
            } => (Some(&elements[*end]), "separator"),
            _ => (first, "first token"),
        };
        let error = |at: &Token, message: String| -> Diagnostic {
            self.error(at, message)
                .note("the next token alone must tell whether an item follows")
        };
        let name = || self.clipped(variable);
        match (after, ambiguous) {
            (None, _) if first.is_none() => Err(error(
                variable,
                format!("{} needs a fixed token at its start or after it", name()),
            )
            .into()),
            (Some(after), Some(ambiguous))
                if self.spelling(&after.token) == self.spelling(&ambiguous.token) =>
            {
                Err(error(
                    &after.token,
                    format!("the token after {} is the same as its {role}", name()),
                )
                .into())
            }
            _ => Ok(()),
        }
    }
}
