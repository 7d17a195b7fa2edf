//! Texts that hold more than a model: CAAL projects, and XML.
//!
//! Putting a model back into a project changes no other byte of it.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::diagnostic::{Diagnostic, Source, Span};

impl Source {
    pub fn is_pnml(&self) -> bool {
        let Some(rest) = self.text.trim_start().strip_prefix('<') else { return false };
        // A memory may start with a name too, but a comma or a dot follows it.
        let after_name =
            rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_-:".contains(c));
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
            self.locate(Span::at(0).fault("this JSON is no CAAL project: it has no \"ccs\" text"))
        };
        let text = project["ccs"].as_str().ok_or_else(missing)?;
        Ok(Some(Self::new(format!("{} (its \"ccs\")", self.name), text)))
    }
}
