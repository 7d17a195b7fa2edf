//! The texts that the user has typed in the editor and then cancelled.
//!
//! A draft belongs to its model, and a model is known by its text. So no other model gets it, and it
//! is there again when its own is opened again.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::document::Document;

/// No list here is empty.
#[derive(Debug, Default)]
pub struct Drafts(FxHashMap<String, Vec<String>>);

/// Saving adds a line end, and does not make it another model. `None` is the empty editor.
fn key(model: Option<&Document>) -> String {
    let text = model.map(|document| document.setup.source.model_text()).unwrap_or_default();
    text.trim_end().to_owned()
}

impl Drafts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The oldest first.
    pub fn of(&self, model: Option<&Document>) -> &[String] {
        if self.is_empty() { &[] } else { self.0.get(&key(model)).map_or(&[], Vec::as_slice) }
    }

    pub fn keep(&mut self, model: Option<&Document>, draft: String) {
        self.remove(model, &draft);
        self.0.entry(key(model)).or_default().push(draft);
    }

    pub fn remove(&mut self, model: Option<&Document>, draft: &str) {
        if let Entry::Occupied(mut drafts) = self.0.entry(key(model)) {
            drafts.get_mut().retain(|other| other != draft);
            if drafts.get().is_empty() {
                drafts.remove();
            }
        }
    }

    /// An edit or a reload has turned one model into another, which gets its drafts.
    pub fn pass_on(&mut self, from: &Document, to: &Document) {
        for draft in self.0.remove(&key(Some(from))).unwrap_or_default() {
            self.keep(Some(to), draft);
        }
    }
}
