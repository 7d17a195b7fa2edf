//! Texts that are more than a process, or none: CAAL projects, XML and transition systems.
//!
//! Putting a model back into a project changes no other byte of it.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::diagnostic::{Diagnostic, Source, Span};

impl Source {
    /// Whether the text is read as a net, and so has no terms, definitions or questions.
    pub fn is_net(&self) -> bool {
        self.is_pnml() || self.is_aut()
    }

    /// Whether it starts as a transition system does: `des (0, 2, 3)`. Without the blank that is
    /// also an action with three values, so then the next line or the file's name must agree.
    pub fn is_aut(&self) -> bool {
        let mut lines = self.text.lines().map(str::trim).filter(|line| !line.is_empty());
        let Some(header) = lines.next().and_then(|first| first.strip_prefix("des")) else {
            return false;
        };
        let is_in_header = |c: char| c.is_ascii_digit() || c.is_whitespace() || "(,/)".contains(c);
        header.trim_start().starts_with('(')
            && header.chars().all(is_in_header)
            && (!header.starts_with('(')
                || lines.next().is_some_and(|second| second.starts_with('('))
                || self.name.to_lowercase().ends_with(".aut"))
    }

    pub fn is_pnml(&self) -> bool {
        let Some(rest) = self.text.trim_start().strip_prefix('<') else { return false };
        // A memory may start with a name too, but a comma or a dot follows it.
        let after_name =
            rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_-:".contains(c));
        // Or it starts with `<new x>`.
        if rest.strip_suffix(after_name) == Some("new") {
            return false;
        }
        rest.starts_with(['?', '!'])
            || (rest.starts_with(|c: char| c.is_ascii_alphabetic())
                && after_name.starts_with(|c: char| c.is_whitespace() || "/>".contains(c))
                && !after_name.trim_start().starts_with([',', '.', '·', '⋅']))
    }

    /// This CAAL project with another model in it, and every other byte as it was. Any other text
    /// is replaced whole.
    pub fn with_model(&self, model: &str) -> Self {
        let fields = serde_json::from_str::<BTreeMap<String, &RawValue>>(&self.text).ok();
        let text = match fields.as_ref().and_then(|fields| fields.get("ccs")).map(|old| old.get()) {
            Some(old) => {
                // A raw value is a slice of the text that it was read from.
                let start = old.as_ptr().addr() - self.text.as_ptr().addr();
                let new = serde_json::Value::from(model);
                format!("{}{new}{}", &self.text[..start], &self.text[start + old.len()..])
            }
            None => model.to_owned(),
        };
        Self { text, ..self.clone() }
    }

    /// The model itself, without a CAAL project around it.
    pub fn model_text(&self) -> String {
        match self.project() {
            Ok(Some(model)) => model.text,
            Ok(None) | Err(_) => self.text.clone(),
        }
    }

    pub fn is_project(&self) -> bool {
        matches!(self.project(), Ok(Some(_)))
    }

    /// The model inside a CAAL project; `None` if this is no JSON.
    pub fn project(&self) -> Result<Option<Self>, Diagnostic> {
        if !self.text.trim_start().starts_with('{') {
            return Ok(None);
        }
        let project: serde_json::Value = serde_json::from_str(&self.text).map_err(|error| {
            let at = Span::of_line(&self.text, error.line(), error.column());
            self.locate(at.fault(format!("this CAAL project is damaged: {error}")))
        })?;
        let missing = || {
            self.locate(
                Span::at(0).fault("this JSON is not a CAAL project: it has no \"ccs\" text"),
            )
        };
        let text = project["ccs"].as_str().ok_or_else(missing)?;
        Ok(Some(Self::new(format!("{} (its \"ccs\")", self.name), text)))
    }
}
