//! `const`, `enum` and `range`, which name values and sets of values, and `chan` and `irreversible`.
//!
//! They are read before all processes, in the order of the file. A later text may say one again, but
//! may not give its name another meaning.

use std::sync::Arc;

use super::draft::Draft;
use super::substring::Substring;
use crate::base::id::{IndexMap, IndexSet};
use crate::base::source::{Fault, Span};
use crate::base::text::{head, nearest, quoted};
use crate::syntax::term::{Declarations, Enumeration, Range, Value, ValueVariable, Word, word};

impl Draft {
    pub fn declare_range(&mut self, name: Substring, interval: Substring) -> Result<(), Fault> {
        let range = self.fixed_range(interval)?;
        declare(&mut self.terms.declarations.ranges, &word::name(name.text), name.span(), range)
    }

    pub fn declare_const(&mut self, name: Substring, written: Substring) -> Result<(), Fault> {
        let spelled = value_name(name)?;
        let mut value = match self.expression(written)?.value() {
            Ok(value) => value.clone(),
            Err(_) if self.lacks_model => Value::Integer(0),
            Err((mistake, at)) => return Err(at.fault(mistake)),
        };
        if let Some(given) = self.assignments.iter().find(|given| given.name == spelled) {
            let replaced = given.replacing(&value, &self.terms.declarations);
            value = replaced.map_err(|why| name.span().fault(why))?;
        }
        declare(&mut self.terms.declarations.values, &spelled, name.span(), value)
    }

    pub fn declare_irreversible(&mut self, name: Substring) {
        let channel = match word::action(name.text) {
            Word::In(channel) | Word::Out(channel) | Word::Plain(channel) => channel,
            Word::Tau | Word::CoTau => "tau".to_owned(),
        };
        self.terms.declarations.irreversible.entry(channel).or_insert(name.span());
    }

    /// `chan c;`
    pub fn declare_channel(&mut self, name: Substring) -> Result<(), Fault> {
        let spelled = value_name(name)?;
        if word::is_tau(&spelled) || self.terms.declarations.value(&spelled).is_some() {
            return Err(name.span().fault(format!("{} cannot name a channel", quoted(&spelled))));
        }
        self.variables.is_used = true;
        self.channel(&spelled);
        self.terms.declarations.channels.get_or_insert_default().insert(spelled.into());
        Ok(())
    }

    /// Refuses an irreversible channel that the text never mentions again. The definitions of an
    /// exercise, and a file of properties, are only a part of a model.
    pub fn check_irreversible(&self) -> Result<(), Fault> {
        let (channels, declared) = (&self.terms.channels, &self.terms.declarations.irreversible);
        match declared.iter().find(|(name, _)| !self.terms.has_channel(name)) {
            Some((name, at)) if !self.lacks_model && !self.is_given_fixed => {
                let fault = at.fault(format!("the model has no channel {}", quoted(name)));
                Err(match nearest(name, channels.names()) {
                    Some(near) => fault.help(format!("did you mean {}?", quoted(near))),
                    None => fault,
                })
            }
            _ => Ok(()),
        }
    }

    pub fn declare_enum(&mut self, name: Substring, written: &[Substring]) -> Result<(), Fault> {
        self.variables.is_used = true;
        let Declarations { values, ranges, .. } = &mut self.terms.declarations;
        let mut members = IndexSet::default();
        for &member in written {
            let spelled = Arc::<str>::from(value_name(member)?);
            if !members.insert(Arc::clone(&spelled)) {
                return Err(member
                    .span()
                    .fault(format!("this enum has {} twice", quoted(&spelled))));
            }
            declare(values, &spelled, member.span(), Value::Name(Arc::clone(&spelled)))?;
        }
        let spelled = word::name(name.text);
        let enumeration = Enumeration { name: spelled.to_string(), members };
        declare(ranges, &spelled, name.span(), Range::Names(enumeration.into()))
    }
}

fn declare<Meaning: PartialEq>(
    declared: &mut IndexMap<String, (Meaning, Span)>,
    name: &str,
    at: Span,
    meaning: Meaning,
) -> Result<(), Fault> {
    match declared.get(name) {
        None => _ = declared.insert(name.to_owned(), (meaning, at)),
        Some((earlier, _)) if *earlier == meaning => {}
        Some(&(_, first)) => {
            return Err(at.fault(format!("{} is defined twice", quoted(name))).also_at(first));
        }
    }
    Ok(())
}

fn value_name(written: Substring) -> Result<String, Fault> {
    written.as_name().ok_or_else(|| {
        let fault = written.span().fault(format!("{} cannot name a value", quoted(written.text)));
        fault.help(
            "use letters, digits and `_`, and start with a letter. `true` and `false` are taken",
        )
    })
}

/// The variable that `name` introduces. `None` if it is no name.
pub fn new_variable(
    name: Substring,
    declared: &Declarations,
) -> Result<Option<ValueVariable>, Fault> {
    let Some(spelled) = name.as_name() else { return Ok(None) };
    if declared.value(&spelled).is_some() {
        let message = format!(
            "{} is declared by `const` or `enum`, so it cannot be a variable",
            quoted(&spelled)
        );
        return Err(name.span().fault(message).help("give the variable another name"));
    }
    Ok(Some(ValueVariable { name: spelled.into(), at: name.span() }))
}

pub fn named_range(name: Substring, declared: &Declarations) -> Result<Range, Fault> {
    if let Some((range, _)) = declared.ranges.get(&*word::name(name.text)) {
        return Ok(range.clone());
    }
    let help = match nearest(name.text, declared.ranges.keys().map(String::as_str)) {
        _ if declared.value(name.text).is_some() => {
            format!("this is one value. For a range, write `0..{}`", head(name.text, 40))
        }
        Some(near) => format!("did you mean {}?", quoted(near)),
        None => "write a range such as `0..3`, or define a name with `range R = 0..3;`".to_owned(),
    };
    Err(name.span().fault(format!("the range {} is not defined", quoted(name.text))).help(help))
}
