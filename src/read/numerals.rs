//! In pseuCo, a string that spells a number is that number. In our syntax it is a string.
//!
//! So a pseuCo model with strings is translated: a unary `+` goes before each value that may be a
//! string where a number may be meant. What we print of it then means the same in our syntax.
//! Indices and `^` get none, since they tell the two apart.

use crate::base::source::Span;
use crate::syntax::term::{Expression, Function, Instruction, Value};

/// Without a quote or a `^`, no value is a string.
pub fn may_have_strings(text: &str) -> bool {
    text.contains(['"', '^'])
}

/// Whether the operand that ends in `last` may be a string.
fn may_be_string(last: &Instruction) -> bool {
    matches!(
        last,
        Instruction::Value(Value::Text(_))
            | Instruction::Variable(_)
            | Instruction::Apply(Function::Join, _)
    )
}

/// `code`, one expression in postfix order, with the operands of its operators converted.
pub fn with_numeric_operands(code: Vec<Instruction>) -> Vec<Instruction> {
    use Function::{And, AtLeast, AtMost, Greater, Join, Less, Not, Number, Or, Plus};
    // What is to follow each instruction, and where each operand that still waits ends.
    let mut added = vec![Vec::new(); code.len()];
    let mut ends = Vec::<usize>::new();
    for (position, instruction) in code.iter().enumerate() {
        if let Instruction::Apply(function, at) = *instruction {
            let mut doubtful = ends.split_off(ends.len().saturating_sub(function.arity()));
            let takes_numbers = !matches!(function, Join | Not | And | Or | Number);
            doubtful.retain(|&end| takes_numbers && may_be_string(&code[end]));
            for &end in &doubtful {
                added[end].push(Instruction::Apply(Number, at));
            }
            // pseuCo orders only numbers. Adding 0 makes any other string an error.
            if let (Less | AtMost | Greater | AtLeast, &[_, right]) = (function, &doubtful[..]) {
                added[right]
                    .extend([Instruction::Value(Value::Integer(0)), Instruction::Apply(Plus, at)]);
            }
        }
        ends.push(position);
    }
    let followed = |(instruction, after)| std::iter::once(instruction).chain(after);
    code.into_iter().zip(added).flat_map(followed).collect()
}

/// `value` as it is sent, matched, or held against a range.
pub fn as_number(value: Expression, at: Span) -> Expression {
    let mut code = match value {
        Expression::Value(value) => vec![Instruction::Value(value)],
        Expression::Code(code) => code.to_vec(),
    };
    if code.last().is_some_and(may_be_string) {
        code.push(Instruction::Apply(Function::Number, at));
    }
    Expression::of(code)
}
