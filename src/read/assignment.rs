//! `--set N=5`: another value for a `const` of the model.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::substring::Substring;
use crate::base::source::Fault;
use crate::base::text::{head, listed, quoted};
use crate::syntax::term::{Declarations, Value};

/// `N=5`: another value for a `const`, as `--set` gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConstAssignment {
    pub name: String,
    pub value: Value,
}

#[derive(Debug, thiserror::Error)]
#[error("write the name of a `const`, then `=`, and then one value, as in `N=5`")]
pub struct NoAssignment;

impl FromStr for ConstAssignment {
    type Err = NoAssignment;

    fn from_str(text: &str) -> Result<Self, NoAssignment> {
        let (name, value) = Substring { text, start: 0 }.split_once("=").ok_or(NoAssignment)?;
        match (name.as_name(), Value::read_all(value.text).as_deref()) {
            (Some(name), Some([value])) => Ok(Self { name, value: value.clone() }),
            _ => Err(NoAssignment),
        }
    }
}

impl Display for ConstAssignment {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}

impl ConstAssignment {
    /// Refuses it, unless it names one of these constants.
    pub fn check<'a>(&self, constants: impl Iterator<Item = &'a str> + Clone) -> Result<(), Fault> {
        if constants.clone().any(|name| name == self.name) {
            return Ok(());
        }
        let help = match constants.clone().next() {
            Some(_) => format!("it has {}", listed(constants.map(quoted), 8)),
            None => {
                format!("first declare it in the model: `const {} = ...;`", head(&self.name, 40))
            }
        };
        let message =
            format!("cannot set {}: the model has no such `const`; {help}", quoted(&self.name));
        Err(Fault::general(message))
    }

    /// Its value, if that is of the same kind as `written`, the one in the model.
    pub(super) fn replacing(
        &self,
        written: &Value,
        declared: &Declarations,
    ) -> Result<Value, String> {
        let (is_alike, wanted) = match written {
            Value::Name(_) => {
                let mut ranges = declared.ranges.values();
                let has_both =
                    ranges.any(|(range, _)| range.contains(written) && range.contains(&self.value));
                (has_both, "a value of the same enum")
            }
            Value::Boolean(_) => (matches!(self.value, Value::Boolean(_)), "`true` or `false`"),
            Value::Integer(_) => (matches!(self.value, Value::Integer(_)), "an integer"),
            _ => (matches!(self.value, Value::Text(_)), "a string in double quotes"),
        };
        if !is_alike {
            let (name, value) = (quoted(&self.name), quoted(&self.value.to_string()));
            return Err(format!("cannot set {name} to {value}: it must be {wanted}"));
        }
        Ok(self.value.clone())
    }
}
