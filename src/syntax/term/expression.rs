//! Expressions, with the operators of pseuCo, `mod`, a unary minus and a unary plus.
//!
//! An expression is kept in postfix order, so nothing recurses over it. Putting in values also
//! works out all that can be. An operation that fails stays as it is, with its values, and is an
//! error only if a run reaches it.

use std::fmt::{self, Display};
use std::sync::Arc;

use super::value::Value;
use crate::base::halt::Mistake;
use crate::base::limit::Limit;
use crate::base::source::Span;
use crate::base::text::quoted;

/// A parameter, or what an input binds. Each has a place of its own, so none can capture another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ValueVariable {
    pub name: Arc<str>,
    pub at: Span,
}

/// What some variables stand for.
pub type Environment<'a> = &'a [(&'a ValueVariable, &'a Value)];

/// What is put in place of some variables and values.
#[derive(Clone, Copy)]
pub enum Replacement<'a> {
    Variables(Environment<'a>),
    /// It may also rename a variable or a channel, or turn a channel into a variable.
    Any(&'a dyn Fn(&Instruction) -> Option<Instruction>),
}

impl Replacement<'_> {
    pub fn of(self, old: &Instruction) -> Instruction {
        let new = match (self, old) {
            (_, Instruction::Apply(..)) | (Self::Variables(_), Instruction::Value(_)) => None,
            (Self::Variables(environment), Instruction::Variable(variable)) => {
                let given = environment.iter().find(|(known, _)| known.at == variable.at);
                given.map(|&(_, value)| Instruction::Value(value.clone()))
            }
            (Self::Any(replace), _) => replace(old),
        };
        new.unwrap_or_else(|| old.clone())
    }

    /// What a variable is called afterwards, where it is bound.
    pub fn binder(self, variable: &ValueVariable) -> ValueVariable {
        match self.of(&Instruction::Variable(variable.clone())) {
            Instruction::Variable(renamed) => renamed,
            _ => variable.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Not,
    Negate,
    /// `+"12"` is 12: the integer that a string spells, as we print it. Any other value stays.
    Number,
    Times,
    Quotient,
    Remainder,
    /// The remainder that goes with the quotient: it has the sign of the divisor.
    Modulo,
    Plus,
    Minus,
    Join,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

impl Function {
    /// Each with its sign and its precedence; the higher binds tighter. No sign stands before a
    /// longer one that it is the start of.
    #[rustfmt::skip]
    pub const BINARY: [(Self, &str, u8); 15] = [
        (Self::Times, "*", 7), (Self::Quotient, "/", 7), (Self::Remainder, "%", 7), (Self::Modulo, "mod", 7),
        (Self::Plus, "+", 6), (Self::Minus, "-", 6), (Self::Join, "^", 5),
        (Self::AtMost, "<=", 4), (Self::Less, "<", 4), (Self::AtLeast, ">=", 4), (Self::Greater, ">", 4),
        (Self::Equal, "==", 3), (Self::Unequal, "!=", 3), (Self::And, "&&", 2), (Self::Or, "||", 1),
    ];
    const UNARY: u8 = 8;

    pub fn is_unary(self) -> bool {
        matches!(self, Self::Not | Self::Negate | Self::Number)
    }

    pub fn arity(self) -> usize {
        if self.is_unary() { 1 } else { 2 }
    }

    /// Its sign and its precedence.
    pub fn spelling(self) -> (&'static str, u8) {
        let binary = Self::BINARY.into_iter().find(|&(function, ..)| function == self);
        match (binary, self) {
            (Some((_, sign, precedence)), _) => (sign, precedence),
            (None, Self::Not) => ("!", Self::UNARY),
            (None, Self::Number) => ("+", Self::UNARY),
            (None, _) => ("-", Self::UNARY),
        }
    }

    fn apply(self, operands: &[&Value]) -> Result<Value, Failure> {
        use Value::{Boolean, Integer, Text};
        let integer = |result: Option<i64>| result.map(Integer).ok_or(Failure::Overflow);
        match (self, operands) {
            (Self::Not, [Boolean(one)]) => Ok(Boolean(!one)),
            (Self::Negate, [Integer(one)]) => integer(one.checked_neg()),
            (Self::Number, [Text(text)]) => {
                let number = text.parse().ok().filter(|number: &i64| number.to_string() == **text);
                Ok(number.map_or_else(|| Text(Arc::clone(text)), Integer))
            }
            (Self::Number, [other]) => Ok(Value::clone(other)),
            (Self::Quotient | Self::Remainder | Self::Modulo, [Integer(_), Integer(0)]) => {
                Err(Failure::ByZero)
            }
            (Self::Times, [Integer(one), Integer(other)]) => integer(one.checked_mul(*other)),
            (Self::Plus, [Integer(one), Integer(other)]) => integer(one.checked_add(*other)),
            (Self::Minus, [Integer(one), Integer(other)]) => integer(one.checked_sub(*other)),
            // As in pseuCo, a quotient rounds down and a remainder keeps the dividend's sign.
            (Self::Quotient, [Integer(one), Integer(other)]) => {
                let is_rounded_up = one.wrapping_rem(*other) != 0 && (*one < 0) != (*other < 0);
                integer(
                    one.checked_div(*other).map(|near| if is_rounded_up { near - 1 } else { near }),
                )
            }
            (Self::Remainder, [Integer(one), Integer(other)]) => {
                Ok(Integer(one.wrapping_rem(*other)))
            }
            (Self::Modulo, [Integer(one), Integer(other)]) => {
                let rest = one.wrapping_rem(*other);
                let has_wrong_sign = rest != 0 && (rest < 0) != (*other < 0);
                Ok(Integer(if has_wrong_sign { rest + other } else { rest }))
            }
            (Self::Join, [one, other]) => {
                let plain = |value: &Value| {
                    if let Text(text) = value { text.to_string() } else { value.to_string() }
                };
                let joined = plain(one) + &plain(other);
                Limit::Text.check(joined.len()).map_err(|_| Failure::TooLong)?;
                Ok(Text(joined.into()))
            }
            (Self::Equal, [one, other]) => Ok(Boolean(one == other)),
            (Self::Unequal, [one, other]) => Ok(Boolean(one != other)),
            (Self::And, [Boolean(one), Boolean(other)]) => Ok(Boolean(*one && *other)),
            (Self::Or, [Boolean(one), Boolean(other)]) => Ok(Boolean(*one || *other)),
            (Self::Less | Self::AtMost | Self::Greater | Self::AtLeast, [one, other]) => {
                let order = order(one, other)
                    .ok_or(Failure::Wants("this operator compares two integers, or two strings"))?;
                Ok(Boolean(match self {
                    Self::Less => order.is_lt(),
                    Self::AtMost => order.is_le(),
                    Self::Greater => order.is_gt(),
                    _ => order.is_ge(),
                }))
            }
            (Self::Not | Self::And | Self::Or, _) => {
                Err(Failure::Wants("this operator needs `true` or `false`"))
            }
            _ => Err(Failure::Wants("this operator needs integers")),
        }
    }
}

/// As in pseuCo, a string of digits can be held against an integer.
fn order(one: &Value, other: &Value) -> Option<std::cmp::Ordering> {
    let number = |value: &Value| match value {
        Value::Integer(number) => Some(*number),
        Value::Text(text) => text.parse().ok(),
        _ => None,
    };
    match (one, other) {
        (Value::Text(one), Value::Text(other)) => Some(one.cmp(other)),
        _ => Some(number(one)?.cmp(&number(other)?)),
    }
}

enum Failure {
    ByZero,
    Overflow,
    TooLong,
    Wants(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    Value(Value),
    Variable(ValueVariable),
    /// With the place of its sign.
    Apply(Function, Span),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Value(Value),
    /// It has a variable, or an operation that fails.
    Code(Arc<[Instruction]>),
}

impl Expression {
    /// `code` must be one whole expression. It takes linear time.
    pub fn of(code: impl IntoIterator<Item = Instruction>) -> Self {
        // Where each operand starts in `kept`. One that has been worked out is a single value.
        let mut starts = Vec::<usize>::new();
        let mut kept = Vec::<Instruction>::new();
        for instruction in code {
            let Instruction::Apply(function, _) = instruction else {
                starts.push(kept.len());
                kept.push(instruction);
                continue;
            };
            let second = if function.is_unary() { None } else { starts.pop() };
            let first = starts.last().copied().unwrap_or(0);
            let first_operand = &kept[first..second.unwrap_or(kept.len())];
            let result = match (function, first_operand) {
                // These stop early, whatever is wrong with what follows.
                (Function::And, [Instruction::Value(stop @ Value::Boolean(false))])
                | (Function::Or, [Instruction::Value(stop @ Value::Boolean(true))]) => {
                    Some(stop.clone())
                }
                _ => values(&kept[first..]).and_then(|operands| function.apply(&operands).ok()),
            };
            match result {
                Some(value) => {
                    kept.truncate(first);
                    kept.push(Instruction::Value(value));
                }
                None => kept.push(instruction),
            }
        }
        match &kept[..] {
            [Instruction::Value(value)] => Self::Value(value.clone()),
            _ => Self::Code(kept.into()),
        }
    }

    /// The same with values for some of its variables, and worked out as far as it can be.
    pub fn with(&self, environment: Environment) -> Self {
        self.replaced(Replacement::Variables(environment))
    }

    pub fn replaced(&self, replacement: Replacement) -> Self {
        match (self, replacement) {
            (Self::Value(_), Replacement::Variables(_)) => self.clone(),
            (Self::Value(value), _) => {
                Self::of([replacement.of(&Instruction::Value(value.clone()))])
            }
            (Self::Code(code), _) => Self::of(code.iter().map(|old| replacement.of(old))),
        }
    }

    /// The values that are written in it.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        let (whole, code) = match self {
            Self::Value(value) => (Some(value), &[][..]),
            Self::Code(code) => (None, &code[..]),
        };
        whole.into_iter().chain(code.iter().filter_map(|instruction| match instruction {
            Instruction::Value(value) => Some(value),
            _ => None,
        }))
    }

    pub fn variables(&self) -> impl Iterator<Item = &ValueVariable> {
        let code = if let Self::Code(code) = self { &code[..] } else { &[] };
        code.iter().filter_map(|instruction| match instruction {
            Instruction::Variable(variable) => Some(variable),
            _ => None,
        })
    }

    /// The variable that it is, if it is no more than that.
    pub fn as_variable(&self) -> Option<&ValueVariable> {
        let Self::Code(code) = self else { return None };
        if let [Instruction::Variable(variable)] = &code[..] { Some(variable) } else { None }
    }

    /// Of an expression without variables: its value, or else its first operation that fails. All
    /// before that one are worked out, so its operands stand just before it.
    pub fn value(&self) -> Result<&Value, (Mistake, Span)> {
        let code = match self {
            Self::Value(value) => return Ok(value),
            Self::Code(code) => code,
        };
        let failure = code.iter().enumerate().find_map(|(index, instruction)| {
            let &Instruction::Apply(function, at) = instruction else { return None };
            let start = index.checked_sub(function.arity())?;
            let failure = function.apply(&values(&code[start..index])?).err()?;
            let operation = &code[start..=index];
            Some((failure, quoted(&Self::Code(operation.into()).to_string()), at))
        });
        let unknown = || {
            (
                Failure::Wants("a variable in it has no value"),
                quoted(&self.to_string()),
                Span::default(),
            )
        };
        let (failure, text, at) = failure.unwrap_or_else(unknown);
        let mistake = match failure {
            Failure::ByZero => Mistake::DivisionByZero(text),
            Failure::Overflow => Mistake::Overflow(text),
            Failure::TooLong => Mistake::Limit(text, Limit::Text),
            Failure::Wants(wanted) => Mistake::WrongType { text, wanted },
        };
        Err((mistake, at))
    }
}

/// The operands of one operation, if `code` is no more than their values.
fn values(code: &[Instruction]) -> Option<Vec<&Value>> {
    if code.len() > 2 {
        return None;
    }
    code.iter()
        .map(|instruction| match instruction {
            Instruction::Value(value) => Some(value),
            _ => None,
        })
        .collect()
}

/// With as few brackets as read back the same.
impl Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let code = match self {
            Self::Value(value) => return value.fmt(f),
            Self::Code(code) => code,
        };
        let mut operands = Vec::<(String, u8)>::new();
        for instruction in code.iter() {
            let mut operand = |least: u8| {
                let (text, precedence) = operands.pop().unwrap_or_default();
                if precedence < least { format!("({text})") } else { text }
            };
            let next = match instruction {
                Instruction::Value(value) => (value.to_string(), Function::UNARY),
                Instruction::Variable(variable) => (variable.name.to_string(), Function::UNARY),
                Instruction::Apply(function, _) => {
                    let (sign, precedence) = function.spelling();
                    if function.is_unary() {
                        (format!("{sign}{}", operand(precedence)), precedence)
                    } else {
                        // Operators group to the left, so the right operand must bind tighter.
                        let right = operand(precedence + 1);
                        (operand(precedence) + " " + sign + " " + &right, precedence)
                    }
                }
            };
            operands.push(next);
        }
        let (whole, _) = operands.pop().unwrap_or_default();
        f.write_str(&whole)
    }
}
