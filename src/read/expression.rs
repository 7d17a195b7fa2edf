//! Reads expressions, for our syntax and for pseuCo's.
//!
//! It is Dijkstra's shunting-yard algorithm, so it takes linear time and no recursion.

use super::edition::Edition;
use super::substring::Substring;
use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};
use crate::base::text::{head, is_obeyed, quoted};
use crate::syntax::term::value::{string_length, unquoted};
use crate::syntax::term::{Function, Instruction, Value, word};

/// Given a text and the length of the name at its start: what that name means, and how many bytes
/// belong to it. In a formula, `count` takes the bracket after it.
pub type Names<'a> = &'a mut dyn FnMut(Substring, usize) -> Result<(Instruction, usize), Fault>;

enum Postponed {
    Bracket(Span),
    Function(Function, Span),
}

struct ExpressionReader<'a> {
    names: Names<'a>,
    edition: Edition,
    code: Vec<Instruction>,
    waiting: Vec<Postponed>,
    wants_operand: bool,
}

/// In postfix order, with nothing worked out yet.
pub fn expression(
    written: Substring,
    names: Names,
    edition: Edition,
) -> Result<Vec<Instruction>, Fault> {
    let mut reader = ExpressionReader {
        names,
        edition,
        code: Vec::new(),
        waiting: Vec::new(),
        wants_operand: true,
    };
    let mut rest = written.trimmed();
    while !rest.text.is_empty() {
        let length =
            if reader.wants_operand { reader.operand(rest)? } else { reader.operator(rest)? };
        rest = rest.skip(length).trimmed();
    }
    if reader.wants_operand {
        return Err(Span::at(rest.start).fault("a value is missing here"));
    }
    reader.apply_down_to(0);
    match reader.waiting.pop() {
        Some(Postponed::Bracket(at)) => {
            Err(at.fault("this bracket is never closed").help("add a `)`"))
        }
        _ => Ok(reader.code),
    }
}

impl ExpressionReader<'_> {
    /// Reads one token where an operand must start. Returns its length.
    fn operand(&mut self, rest: Substring) -> Result<usize, Fault> {
        let text = rest.text;
        let first = Span { start: rest.start, end: rest.start + 1 };
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let digits = unsigned.find(|c: char| !c.is_ascii_digit()).unwrap_or(unsigned.len());
        // The minus belongs to its number, so that the least integer can be written.
        let number = (digits > 0).then_some(text.len() - unsigned.len() + digits);
        if let Some(length) = number.or(string_length(text)).or(word::variable_length(text)) {
            let (instruction, length) = match rest.take(length).as_name() {
                Some(_) => (self.names)(rest, length)?,
                None => (Instruction::Value(self.literal(rest.take(length))?), length),
            };
            self.code.push(instruction);
            self.wants_operand = false;
            return Ok(length);
        }
        self.waiting.push(match text.as_bytes()[0] {
            b'(' => Postponed::Bracket(first),
            b'!' => Postponed::Function(Function::Not, first),
            b'-' => Postponed::Function(Function::Negate, first),
            b'+' => Postponed::Function(Function::Number, first),
            b'"' => return Err(first.fault("this string is not closed on its line")),
            _ => {
                return Err(unexpected(rest, "a value")
                    .help("a value is an integer, `true`, `false` or a \"string\""));
            }
        });
        // Binary operators wait there too, but at most one of each precedence for each bracket.
        Limit::Nesting.check(self.waiting.len() / 8).map_err(|limit| first.beyond(limit))?;
        Ok(1)
    }

    fn literal(&self, token: Substring) -> Result<Value, Fault> {
        if token.text.starts_with('"') {
            return self.string(token).map(|text| Value::Text(text.into()));
        }
        Value::read(token.text)
            .ok_or_else(|| token.span().fault("this number is too large for a 64-bit integer"))
    }

    fn string(&self, token: Substring) -> Result<String, Fault> {
        if token.text.contains(is_obeyed) {
            let fault = token.span().fault("a string cannot contain a control character");
            return Err(fault.help(r"write `\t` for a tab, and `\n` for a line end"));
        }
        let text = match self.edition {
            Edition::Current => unquoted(token.text).map_err(|escape| escape.fault(token.start))?,
            Edition::First | Edition::Second => without_backslashes(token.text),
        };
        Limit::Text.check(text.len()).map_err(|limit| token.span().beyond(limit))?;
        Ok(text)
    }

    /// The same after an operand.
    fn operator(&mut self, rest: Substring) -> Result<usize, Fault> {
        if rest.text.starts_with(')') {
            self.apply_down_to(0);
            return match self.waiting.pop() {
                Some(_) => Ok(1),
                None => Err(Span::at(rest.start).fault("this `)` has no matching `(`")),
            };
        }
        let is_next = |sign: &str| match word::variable_length(rest.text) {
            Some(length) => &rest.text[..length] == sign,
            None => rest.text.starts_with(sign),
        };
        let Some((function, sign, precedence)) =
            Function::BINARY.into_iter().find(|(_, sign, _)| is_next(sign))
        else {
            let help = match rest.text.as_bytes()[0] {
                b'=' => "to compare two values, write `==`",
                b':' | b'.' => {
                    "numbers are integers, and a range is allowed only in an input, as in \
                     `get(x:0..3)`"
                }
                letter if letter.is_ascii_alphabetic() => {
                    "is a `;` or a bracket missing? The operators are ! * / % mod + - ^ < <= > >= \
                     == != && ||"
                }
                _ => "the operators are ! * / % mod + - ^ < <= > >= == != && ||",
            };
            return Err(unexpected(rest, "an operator").help(help));
        };
        self.apply_down_to(precedence);
        self.waiting.push(Postponed::Function(function, rest.take(sign.len()).span()));
        self.wants_operand = true;
        Ok(sign.len())
    }

    /// Applies the operators that bind at least so tightly, back to the last open bracket.
    fn apply_down_to(&mut self, least: u8) {
        while let Some(&Postponed::Function(function, at)) = self.waiting.last()
            && let (_, precedence) = function.spelling()
            && precedence >= least
        {
            self.waiting.pop();
            self.code.push(Instruction::Apply(function, at));
        }
    }
}

/// What a string in quotes held when a backslash only protected the character after it.
fn without_backslashes(written: &str) -> String {
    let mut chars = written[1..written.len() - 1].chars();
    let next = || chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) });
    std::iter::from_fn(next).collect()
}

fn unexpected(rest: Substring, wanted: &str) -> Fault {
    let found = rest.text.split_whitespace().next().unwrap_or_default();
    Span::at(rest.start).fault(format!("expected {wanted}, found {}", quoted(&head(found, 12))))
}
