//! Macro expressions, and the flags and variable names around them.
//!
//! Expressions have no parentheses and two levels of precedence, so one pass with no stack
//! evaluates them. Arithmetic has 64 bits and wraps; only division by zero is an error.

use std::fmt;

use arrayvec::ArrayString;

/// A kind of macro variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VariableKind {
    Permanent,
    System,
    Temporary,
    Character,
}

impl VariableKind {
    #[inline]
    fn of_integers(letter: u8) -> Option<Self> {
        match letter {
            b'P' => Some(Self::Permanent),
            b'S' => Some(Self::System),
            b'T' => Some(Self::Temporary),
            _ => None,
        }
    }

    pub fn letter(self) -> char {
        match self {
            Self::Permanent => 'P',
            Self::System => 'S',
            Self::Temporary => 'T',
            Self::Character => 'C',
        }
    }
}

/// The name of a variable, which may not exist.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Variable {
    pub kind: VariableKind,
    pub number: i64,
}

impl Variable {
    /// Its position among the variables of its kind, from 0.
    #[inline]
    pub fn index(self) -> Option<usize> {
        usize::try_from(self.number).ok()?.checked_sub(1)
    }

    pub fn name(self) -> ArrayString<24> {
        let mut name = ArrayString::new();
        name.push(self.kind.letter());
        name.push_str(itoa::Buffer::new().format(self.number));
        name
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}

/// Which part of a call an insert names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// An argument without the spaces at its ends.
    Trimmed,
    Argument,
    Delimiter,
}

impl Part {
    pub fn letter(self) -> char {
        match self {
            Self::Trimmed => 'A',
            Self::Argument => 'B',
            Self::Delimiter => 'D',
        }
    }
}

/// An argument or a delimiter of a call.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Element {
    pub part: Part,
    pub number: usize,
}

/// What the argument of an insert begins with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    None,
    Label,
    Characters,
    Evaluated(Part),
    Written(Part),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    Syntax,
    DivisionByZero,
    Missing(Variable),
}

/// Gives the value of an integer variable, or `None` if there is no such variable.
pub trait Values: FnMut(Variable) -> Option<i64> {}

impl<F: FnMut(Variable) -> Option<i64>> Values for F {}

/// Splits the argument of an insert into its flag and the rest, which keeps a leading `C`.
#[inline]
pub fn split_flag(text: &[u8]) -> (Flag, &[u8]) {
    let part = |letter: u8| match letter {
        b'A' => Some(Part::Trimmed),
        b'B' => Some(Part::Argument),
        b'D' => Some(Part::Delimiter),
        _ => None,
    };
    let flagged = match skip_spaces(text) {
        [b'L', rest @ ..] => Some((Flag::Label, rest)),
        [b'C', ..] => Some((Flag::Characters, text)),
        [b'W', rest @ ..] => match skip_spaces(rest) {
            [letter, rest @ ..] => part(*letter).map(|part| (Flag::Written(part), rest)),
            [] => None,
        },
        [letter, rest @ ..] => part(*letter).map(|part| (Flag::Evaluated(part), rest)),
        [] => None,
    };
    flagged.unwrap_or((Flag::None, text))
}

/// An operand that needs no evaluation to be read: a number, or an integer variable whose
/// subscript is a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Simple {
    Number(i64),
    Variable(Variable),
}

impl Simple {
    /// Parses an argument that has only such an operand after its flag.
    pub fn parse(text: &[u8]) -> Option<(Flag, Self)> {
        let (flag, rest) = split_flag(text);
        let (kind, mut rest) = match skip_spaces(rest) {
            [letter, digits @ ..] if letter.is_ascii_alphabetic() => {
                (Some(VariableKind::of_integers(*letter)?), digits)
            }
            digits => (None, digits),
        };
        let number = operand(&mut rest, &mut |_| None)
            .ok()
            .filter(|_| rest.is_empty())?;
        Some((
            flag,
            kind.map_or(Self::Number(number), |kind| {
                Self::Variable(Variable { kind, number })
            }),
        ))
    }
}

/// The variable that all of `text` names.
#[inline]
pub fn variable(text: &[u8], values: &mut impl Values) -> Result<Variable, Error> {
    let (kind, mut rest) = match skip_spaces(text) {
        [b'C', rest @ ..] => (VariableKind::Character, rest),
        [letter, rest @ ..] => (
            VariableKind::of_integers(*letter).ok_or(Error::Syntax)?,
            rest,
        ),
        [] => return Err(Error::Syntax),
    };
    let number = operand(&mut rest, values)?;
    if skip_spaces(rest).is_empty() {
        Ok(Variable { kind, number })
    } else {
        Err(Error::Syntax)
    }
}

/// Whether `text` would refer to a variable or an argument if it were the argument of an insert.
pub fn names_variable(text: &str) -> bool {
    let mut has_variable = false;
    let mut values = |_| {
        has_variable = true;
        Some(1)
    };
    match split_flag(text.as_bytes()) {
        (Flag::Label, _) => false,
        (Flag::Characters, name) => variable(name, &mut values).is_ok(),
        (flag, rest) => evaluate(rest, &mut values).is_ok() && (has_variable || flag != Flag::None),
    }
}

/// An expression that has been parsed once, for a text that is evaluated repeatedly.
#[derive(Debug, Clone)]
pub struct Parsed(Box<[Operand]>);

/// A number, or the variable of some kind with that number, and the operator before it.
#[derive(Debug, Clone, Copy)]
struct Operand {
    operator: u8,
    kind: Option<VariableKind>,
    number: i64,
}

impl Parsed {
    /// `None` unless each operand is an unsigned number, or a variable with such a subscript.
    pub fn new(text: &[u8]) -> Option<Self> {
        let operators = text.iter().copied().filter(|&byte| is_operator(byte));
        let operands = text.split(|&byte| is_operator(byte));
        let parse = |(operator, operand): (u8, &[u8])| {
            let spaces = operand
                .iter()
                .rev()
                .take_while(|&&byte| byte == b' ')
                .count();
            let (kind, number) = match Simple::parse(&operand[..operand.len() - spaces])? {
                (Flag::None, Simple::Number(number)) => (None, number),
                (Flag::None, Simple::Variable(Variable { kind, number })) => (Some(kind), number),
                _ => return None,
            };
            Some(Operand {
                operator,
                kind,
                number,
            })
        };
        let operands = std::iter::once(b'+').chain(operators).zip(operands);
        operands.map(parse).collect::<Option<_>>().map(Self)
    }

    /// `None` if there is an error.
    #[inline]
    pub fn evaluate(&self, values: &mut impl Values) -> Option<i64> {
        let mut sum = Sum::default();
        for &Operand {
            operator,
            kind,
            number,
        } in &self.0
        {
            let value = match kind {
                Some(kind) => values(Variable { kind, number })?,
                None => number,
            };
            sum = sum.then(operator, value)?;
        }
        Some(sum.total())
    }
}

#[inline]
fn is_operator(byte: u8) -> bool {
    matches!(byte, b'+' | b'-' | b'*' | b'/' | b'&' | b'|')
}

/// The part of an expression that has been read, whose value is `earlier + sign * term`.
#[derive(Clone, Copy, Default)]
struct Sum {
    earlier: i64,
    sign: i64,
    term: i64,
}

impl Sum {
    /// `None` for a division by zero.
    #[inline]
    fn then(self, operator: u8, right: i64) -> Option<Self> {
        let term = match operator {
            b'*' => self.term.wrapping_mul(right),
            b'/' => divide(self.term, right)?,
            b'&' => self.term & right,
            b'|' => self.term | right,
            _ => {
                let sign = if operator == b'-' { -1 } else { 1 };
                return Some(Self {
                    earlier: self.total(),
                    sign,
                    term: right,
                });
            }
        };
        Some(Self { term, ..self })
    }

    #[inline]
    fn total(self) -> i64 {
        self.earlier.wrapping_add(self.sign.wrapping_mul(self.term))
    }
}

/// The value of a macro expression.
pub fn evaluate(mut text: &[u8], values: &mut impl Values) -> Result<i64, Error> {
    let (mut sum, mut operator) = (Sum::default(), b'+');
    loop {
        let right = primary(&mut text, values)?;
        sum = sum.then(operator, right).ok_or(Error::DivisionByZero)?;
        match skip_spaces(text) {
            [] => return Ok(sum.total()),
            [next, rest @ ..] if is_operator(*next) => (operator, text) = (*next, rest),
            _ => return Err(Error::Syntax),
        }
    }
}

/// Rounds towards minus infinity.
#[inline]
fn divide(left: i64, right: i64) -> Option<i64> {
    if right == 0 {
        return None;
    }
    let is_rounded_up = left.wrapping_rem(right) != 0 && (left < 0) != (right < 0);
    Some(left.wrapping_div(right) - i64::from(is_rounded_up))
}

#[inline]
fn primary(text: &mut &[u8], values: &mut impl Values) -> Result<i64, Error> {
    let mut is_negative = false;
    while let [sign @ (b' ' | b'+' | b'-'), rest @ ..] = *text {
        is_negative ^= *sign == b'-';
        *text = rest;
    }
    operand(text, values).map(|value| {
        if is_negative {
            value.wrapping_neg()
        } else {
            value
        }
    })
}

/// A number, or a variable whose subscript may be another variable, as in `PT1`.
#[inline]
fn operand(text: &mut &[u8], values: &mut impl Values) -> Result<i64, Error> {
    let (letters, mut rest) = text.split_at(
        text.iter()
            .take_while(|&&byte| VariableKind::of_integers(byte).is_some())
            .count(),
    );
    if !rest.first().is_some_and(u8::is_ascii_digit) {
        return Err(Error::Syntax);
    }
    let mut number = 0i64;
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        number = number
            .wrapping_mul(10)
            .wrapping_add(i64::from(digit - b'0'));
        rest = after;
    }
    if rest.first().is_some_and(u8::is_ascii_alphabetic) {
        return Err(Error::Syntax);
    }
    *text = rest;
    for kind in letters
        .iter()
        .rev()
        .filter_map(|&letter| VariableKind::of_integers(letter))
    {
        let variable = Variable { kind, number };
        number = values(variable).ok_or(Error::Missing(variable))?;
    }
    Ok(number)
}

#[inline]
fn skip_spaces(mut text: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] = text {
        text = rest;
    }
    text
}
