//! Evaluates infix expressions by operator precedence, with a stack of its own instead of
//! recursion.

use smallvec::SmallVec;

/// What may stand where a value is expected. A higher precedence binds tighter; none is 0.
pub enum Operand<Operator> {
    Value(i64),
    Prefix(Operator, u8),
    Open,
}

/// What may stand after a value. Infix operators associate to the left.
pub enum Joint<Operator> {
    Infix(Operator, u8),
    Close,
    End,
}

/// A language's tokens and arithmetic, positioned in one expression.
pub trait Grammar {
    type Operator: Copy;
    type Error;

    fn operand(&mut self) -> Result<Operand<Self::Operator>, Self::Error>;
    fn joint(&mut self) -> Result<Joint<Self::Operator>, Self::Error>;
    fn prefix(&mut self, operator: Self::Operator, value: i64) -> Result<i64, Self::Error>;
    fn infix(
        &mut self,
        operator: Self::Operator,
        left: i64,
        right: i64,
    ) -> Result<i64, Self::Error>;
    /// The error for parentheses that do not balance.
    fn unbalanced(&self) -> Self::Error;
    /// The error for more parentheses and operators pending than the nesting limit allows.
    fn too_deep(&self) -> Self::Error;
}

/// An operator whose right operand is being read, or with no operator an opening parenthesis.
#[derive(Clone, Copy)]
struct Pending<Operator> {
    operator: Option<Operator>,
    precedence: u8,
    is_prefix: bool,
    left: i64,
}

#[inline]
pub fn evaluate<G: Grammar>(grammar: &mut G, nesting_limit: usize) -> Result<i64, G::Error> {
    let mut pending: SmallVec<[Pending<G::Operator>; 8]> = SmallVec::new();
    loop {
        let next = match grammar.operand()? {
            Operand::Prefix(operator, precedence) => Pending {
                operator: Some(operator),
                precedence,
                is_prefix: true,
                left: 0,
            },
            Operand::Open => Pending {
                operator: None,
                precedence: 0,
                is_prefix: true,
                left: 0,
            },
            Operand::Value(mut value) => loop {
                let joint = grammar.joint()?;
                let min_precedence = match joint {
                    Joint::Infix(_, precedence) => precedence,
                    Joint::Close | Joint::End => 0,
                };
                value = reduce(grammar, &mut pending, min_precedence, value)?;
                match joint {
                    Joint::Infix(operator, precedence) => {
                        break Pending {
                            operator: Some(operator),
                            precedence,
                            is_prefix: false,
                            left: value,
                        };
                    }
                    Joint::Close => _ = pending.pop().ok_or_else(|| grammar.unbalanced())?,
                    Joint::End if pending.is_empty() => return Ok(value),
                    Joint::End => return Err(grammar.unbalanced()),
                }
            },
        };
        if pending.len() >= nesting_limit {
            return Err(grammar.too_deep());
        }
        pending.push(next);
    }
}

/// Applies the pending operators that bind at least as tightly as `min_precedence`.
#[inline]
fn reduce<G: Grammar>(
    grammar: &mut G,
    pending: &mut SmallVec<[Pending<G::Operator>; 8]>,
    min_precedence: u8,
    mut value: i64,
) -> Result<i64, G::Error> {
    while let Some(&Pending {
        operator: Some(operator),
        precedence,
        is_prefix,
        left,
    }) = pending.last()
        && precedence >= min_precedence
    {
        value = if is_prefix {
            grammar.prefix(operator, value)
        } else {
            grammar.infix(operator, left, value)
        }?;
        pending.pop();
    }
    Ok(value)
}
