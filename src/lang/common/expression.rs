//! Evaluates infix expressions by operator precedence, with a stack of its own instead of recursion.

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
    /// The error for more parentheses and operators waiting than the nesting limit allows.
    fn too_deep(&self) -> Self::Error;
}

/// An operator that waits for its right operand, or with no operator an opening parenthesis.
#[derive(Clone, Copy)]
struct Waiting<Operator> {
    operator: Option<Operator>,
    precedence: u8,
    is_prefix: bool,
    left: i64,
}

#[inline]
pub fn evaluate<G: Grammar>(grammar: &mut G, nesting_limit: usize) -> Result<i64, G::Error> {
    let mut waiting: SmallVec<[Waiting<G::Operator>; 8]> = SmallVec::new();
    loop {
        let next = match grammar.operand()? {
            Operand::Prefix(operator, precedence) => Waiting {
                operator: Some(operator),
                precedence,
                is_prefix: true,
                left: 0,
            },
            Operand::Open => Waiting {
                operator: None,
                precedence: 0,
                is_prefix: true,
                left: 0,
            },
            Operand::Value(mut value) => loop {
                match grammar.joint()? {
                    Joint::Infix(operator, precedence) => {
                        let left = reduce(grammar, &mut waiting, precedence, value)?;
                        break Waiting {
                            operator: Some(operator),
                            precedence,
                            is_prefix: false,
                            left,
                        };
                    }
                    Joint::Close => {
                        value = reduce(grammar, &mut waiting, 0, value)?;
                        waiting.pop().ok_or_else(|| grammar.unbalanced())?;
                    }
                    Joint::End => {
                        value = reduce(grammar, &mut waiting, 0, value)?;
                        return if waiting.is_empty() {
                            Ok(value)
                        } else {
                            Err(grammar.unbalanced())
                        };
                    }
                }
            },
        };
        if waiting.len() >= nesting_limit {
            return Err(grammar.too_deep());
        }
        waiting.push(next);
    }
}

/// Applies the waiting operators that bind at least as tightly as `floor`.
#[inline(always)]
fn reduce<G: Grammar>(
    grammar: &mut G,
    waiting: &mut SmallVec<[Waiting<G::Operator>; 8]>,
    floor: u8,
    mut value: i64,
) -> Result<i64, G::Error> {
    while let Some(&Waiting {
        operator: Some(operator),
        precedence,
        is_prefix,
        left,
    }) = waiting.last()
        && precedence >= floor
    {
        value = if is_prefix {
            grammar.prefix(operator, value)
        } else {
            grammar.infix(operator, left, value)
        }?;
        waiting.pop();
    }
    Ok(value)
}
