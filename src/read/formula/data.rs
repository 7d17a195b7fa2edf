//! The values in a formula: the arguments of a label, the range of a quantifier, and comparisons.
//!
//! Their names are the model's, and a formula may come before its model. So each method here works
//! in both readings: without the model it checks the syntax, and leaves the names as they are.

use std::sync::LazyLock;

use pest::Parser;

use super::grammar::{FormulaGrammar, Rule};
use crate::base::source::{Fault, Span};
use crate::base::text::{head, nearest, quoted};
use crate::read::declarations::{named_range, new_variable};
use crate::read::edition::Edition;
use crate::read::expression::expression;
use crate::read::substring::Substring;
use crate::syntax::logic::{CountTest, Counted};
use crate::syntax::term::value::{applied, split_label, string_length, unquoted};
use crate::syntax::term::{
    Declarations, Expression, Instruction, Range, Value, ValueVariable, Word, word,
};

/// What a model tells a formula about names.
#[derive(Clone, Copy)]
pub struct Vocabulary<'a> {
    pub declared: &'a Declarations,
    /// A net declares nothing, so there an unknown name in a label stands for itself.
    pub is_of_net: bool,
}

#[derive(Default)]
pub struct FormulaScope<'a> {
    /// `None` in the first reading.
    pub model: Option<Vocabulary<'a>>,
    /// The value that each quantifier around this place has now, the innermost last.
    pub bound: Vec<(ValueVariable, Value)>,
    /// Whether anything has been read that needs the model.
    pub needs_model: bool,
    pub has_quantifier: bool,
}

/// What becomes of an argument that is one name, which nothing declares or binds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FreeNames {
    Refused,
    Kept,
}

/// What a comparison comes to.
pub enum Compared {
    Known(bool),
    Counting(CountTest),
}

impl FormulaScope<'_> {
    /// A workbench's formula is read only once, and knows no name of a value.
    pub fn of_workbench() -> Self {
        static NOTHING: LazyLock<Declarations> = LazyLock::new(Declarations::default);
        Self { model: Some(Vocabulary { declared: &NOTHING, is_of_net: false }), ..Self::default() }
    }

    /// A label with values, or a synchronisation on a channel.
    pub fn label(&mut self, written: Substring) -> Result<String, Fault> {
        let (name, _) = split_label(written.text);
        if word::action(name) != Word::Tau {
            return self.action(written);
        }
        let is_channel = |name: &str| {
            FormulaGrammar::parse(Rule::label, name).is_ok_and(|read| read.as_str() == name)
                && !matches!(word::action(name), Word::Tau | Word::CoTau)
        };
        match written.skip(name.len()).items()[..] {
            [inner] if is_channel(split_label(inner.text).0) => {
                Ok(format!("tau({})", self.action(inner)?.trim_start_matches('\'')))
            }
            _ => Err(written.span().fault("a synchronisation is named by one channel").help(
                "write `tau(a)` or `tau(put(1))`. For two channels, write `<tau(a),tau(b)>`",
            )),
        }
    }

    /// `get`, `get()` or `'put(x + 1, _)`.
    fn action(&mut self, written: Substring) -> Result<String, Fault> {
        let (name, inside) = split_label(written.text);
        let label = word::action(name).label().ok_or_else(|| no_co_action(written.span()))?;
        if inside.is_none() {
            return Ok(label);
        }
        // Where channels are passed, any other name is a channel.
        let has_names =
            self.model.is_some_and(|model| model.is_of_net || model.declared.channels.is_some());
        let free = if has_names { FreeNames::Kept } else { FreeNames::Refused };
        let arguments = self.arguments(written.skip(name.len()), free)?;
        Ok(if arguments.is_empty() { label + "()" } else { applied(&label, arguments) })
    }

    fn arguments(&mut self, list: Substring, free: FreeNames) -> Result<Vec<Expression>, Fault> {
        let argument = |written: Substring| match (self.value(written), written.as_name()) {
            (Err(_), Some(name)) if free == FreeNames::Kept => {
                Ok(Expression::Value(Value::Name(name.into())))
            }
            (value, _) => value,
        };
        list.items().into_iter().map(argument).collect()
    }

    /// An expression without `count`. With the model, it is one value.
    fn value(&mut self, written: Substring) -> Result<Expression, Fault> {
        let mut names = |rest: Substring, length| Ok((self.meaning(rest.take(length))?, length));
        let read = Expression::of(expression(written, &mut names, Edition::Current)?);
        if read.variables().next().is_none() {
            read.value().map_err(|(mistake, at)| at.fault(mistake))?;
        }
        Ok(read)
    }

    fn meaning(&mut self, written: Substring) -> Result<Instruction, Fault> {
        self.needs_model = true;
        let (name, at) = (word::name(written.text), written.span());
        let Some(Vocabulary { declared, .. }) = self.model else {
            return Ok(Instruction::Variable(ValueVariable { name: name.into(), at }));
        };
        let bound = self.bound.iter().rev().find(|(variable, _)| *variable.name == *name);
        if let Some(value) = bound.map(|(_, value)| value).or(declared.value(&name)) {
            return Ok(Instruction::Value(value.clone()));
        }
        let variables = self.bound.iter().map(|(variable, _)| &*variable.name);
        let help = match nearest(&name, variables.chain(declared.values.keys().map(String::as_str)))
        {
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => format!(
                "in a label, write `_` for any value. To try each value, write `forall ({}:0..3) (F)`, \
                 with brackets around all of F",
                head(&name, 40)
            ),
        };
        let fault = at.fault(format!("the variable {} is not defined here", quoted(&name)));
        Err(fault.about_word(&name).help(help))
    }

    /// The `x:0..3` of a quantifier. Without the model, there is no variable to give a value to.
    pub fn index(&mut self, written: Substring) -> Result<Option<(ValueVariable, Range)>, Fault> {
        (self.needs_model, self.has_quantifier) = (true, true);
        let refusal = || {
            let fault = written.span().fault("a quantifier needs a name and a range");
            fault.help("write `forall (x:0..3) F` or `exists (v:Vote) F`")
        };
        let (name, range) = written.split_once(":").ok_or_else(refusal)?;
        let nothing = Declarations::default();
        let declared = self.model.map_or(&nothing, |model| model.declared);
        let variable = new_variable(name, declared)?.ok_or_else(refusal)?;
        let range = match range.split_once("..") {
            Some((first, last)) => Range::Integers([self.value(first)?, self.value(last)?]),
            None if self.model.is_some() => named_range(range, declared)?,
            None => return range.as_name().map(|_| None).ok_or_else(refusal),
        };
        if self.model.is_none() {
            return Ok(None);
        }
        range.checked_size(written.span()).map_err(|(mistake, at)| at.fault(mistake))?;
        Ok(Some((variable, range)))
    }

    /// What follows `at`, or stands in the brackets of `count`.
    pub fn counted(&mut self, written: Substring) -> Result<Counted, Fault> {
        self.needs_model = true;
        let at = written.span();
        if string_length(written.text) == Some(written.text.len()) {
            let name = unquoted(written.text).map_err(|escape| escape.fault(at.start))?;
            return Ok(Counted { name, arguments: [].into(), at });
        }
        let read = FormulaGrammar::parse(Rule::counted, written.text);
        if !read.is_ok_and(|read| read.as_str() == written.text) {
            return Err(at.fault("only one constant or one place can be counted here").help(
                "write `count(Wait(1))` or `count(p)`. Put a name with spaces in double quotes",
            ));
        }
        let (name, inside) = split_label(written.text);
        let arguments = match inside {
            // The name of a channel may be an argument too.
            Some(_) => self.arguments(written.skip(name.len()), FreeNames::Kept)?,
            None => Vec::new(),
        };
        // An outline has `_` for a value that is not yet known.
        let value = |argument: Expression| argument.value().map_or(Value::Nothing, Value::clone);
        let arguments = arguments.into_iter().map(value).collect();
        Ok(Counted { name: word::name(name).into_owned(), arguments, at })
    }

    pub fn comparison(&mut self, written: Substring) -> Result<Compared, Fault> {
        let mut all = Vec::new();
        let mut names = |rest: Substring, length| {
            let Some(whole) = count_at_start(rest) else {
                return Ok((self.meaning(rest.take(length))?, length));
            };
            let counted =
                self.counted(whole.take(whole.text.len() - 1).skip(length + 1).trimmed())?;
            let variable = counted.variable();
            all.push(counted);
            Ok((Instruction::Variable(variable), whole.text.len()))
        };
        let test = Expression::of(expression(written, &mut names, Edition::Current)?);
        if test.variables().next().is_some() {
            return Ok(Compared::Counting(CountTest::Test(test, all)));
        }
        let value = test.value().map_err(|(mistake, at)| at.fault(mistake))?;
        Ok(Compared::Known(*value == Value::Boolean(true)))
    }
}

/// `count(...)`, if `text` starts with that.
fn count_at_start(text: Substring) -> Option<Substring> {
    let group = FormulaGrammar::parse(Rule::group, text.text.strip_prefix("count")?).ok()?;
    Some(text.take("count".len() + group.as_str().len()))
}

pub fn no_co_action(at: Span) -> Fault {
    at.fault("the silent action has no co-action; remove the quote")
}
