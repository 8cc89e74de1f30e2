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
    fn infix(&mut self, operator: Self::Operator, left: i64, right: i64) -> Result<i64, Self::Error>;
    /// The error for parentheses that do not balance.
    fn unbalanced(&self) -> Self::Error;
    /// The error for more parentheses and operators waiting than the nesting limit allows.
    fn too_deep(&self) -> Self::Error;
}

#[derive(Clone, Copy)]
enum Waiting<Operator> {
    Open,
    Prefix(Operator, u8),
    Infix(Operator, u8, i64),
}

#[inline]
pub fn evaluate<G: Grammar>(grammar: &mut G, nesting_limit: usize) -> Result<i64, G::Error> {
    let mut waiting: SmallVec<[Waiting<G::Operator>; 8]> = SmallVec::new();
    loop {
        if waiting.len() > nesting_limit {
            return Err(grammar.too_deep());
        }
        let mut value = match grammar.operand()? {
            Operand::Value(value) => value,
            Operand::Prefix(operator, precedence) => {
                waiting.push(Waiting::Prefix(operator, precedence));
                continue;
            }
            Operand::Open => {
                waiting.push(Waiting::Open);
                continue;
            }
        };
        loop {
            let joint = grammar.joint()?;
            let floor = if let Joint::Infix(_, precedence) = joint { precedence } else { 0 };
            while let Some(&top) = waiting.last() {
                value = match top {
                    Waiting::Prefix(operator, precedence) if precedence >= floor => grammar.prefix(operator, value)?,
                    Waiting::Infix(operator, precedence, left) if precedence >= floor => {
                        grammar.infix(operator, left, value)?
                    }
                    _ => break,
                };
                waiting.pop();
            }
            match joint {
                Joint::Infix(operator, precedence) => break waiting.push(Waiting::Infix(operator, precedence, value)),
                Joint::Close if waiting.pop().is_some() => {}
                Joint::End if waiting.is_empty() => return Ok(value),
                Joint::Close | Joint::End => return Err(grammar.unbalanced()),
            }
        }
    }
}
