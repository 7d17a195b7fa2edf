//! Notes on a model that opens, but likely not as its author meant.

use super::Setup;
use crate::base::id::IndexSet;
use crate::base::source::{Diagnostic, Fault};
use crate::base::text::{listed, nearest, quoted};
use crate::engine::{Run, TermMarking};
use crate::read::examples::EXAMPLES;
use crate::read::{Model, Program};
use crate::syntax::term::{Family, Template, Term, TermId, Terms};

impl Setup {
    /// What is valid as it stands, but likely not what was meant.
    pub(super) fn slips(&self, Model { terms, start, .. }: &Model) -> Vec<String> {
        let mut slips = Vec::new();
        if start.past.is_none() {
            for name in self.never_written(terms, start.term) {
                slips.push(format!(
                    "--irreversible has no effect on {}: the process has no prefix written with \
                     that name",
                    quoted(name)
                ));
            }
        }
        if !terms.placeholders.is_empty() {
            let names =
                terms.placeholders.iter().map(|&constant| quoted(&terms.constants[constant].name));
            let why = match terms.placeholders.len() {
                1 => "is not defined, so it is a placeholder: a process that takes no steps",
                _ => "are not defined, so they are placeholders: processes that take no steps",
            };
            slips.push(format!("{} {why}", listed(names, 4)));
        }
        slips.extend(example_meant(&self.source.text));
        slips
    }

    /// The irreversible channels that no prefix of `process` is written on.
    fn never_written(&self, terms: &Terms, process: TermId) -> Vec<&String> {
        let irreversible = &self.reversal.irreversible;
        // A parameter may stand for any channel.
        let is_fixed = |template: &Template| matches!(template.family, Family::Channel(_));
        if irreversible.is_empty() || !terms.channels.templates().all(is_fixed) {
            return Vec::new();
        }
        let written = terms.reachable([process]).into_iter().filter_map(|part| match terms[part] {
            Term::Prefix(action, _) => {
                Some(terms.bare(action).channel().map_or("tau", |channel| &terms.channels[channel]))
            }
            _ => None,
        });
        let written = IndexSet::from_iter(written);
        irreversible.iter().filter(|name| !written.contains(name.as_str())).collect()
    }
}

/// A state is judged by its ancestor, since a memory holds the partners that are gone.
pub(super) fn process_slips(program: &Program, run: &Run) -> Vec<Diagnostic> {
    let Some(TermMarking { net, .. }) = run.term() else { return Vec::new() };
    let commits = run.renamed_commit_note().map(|note| program.locate(Fault::general(note)));
    program.slips(&net.terms, net.process()).into_iter().chain(commits).collect()
}

/// One long word is a term, but more likely an example's name.
pub(super) fn example_meant(term: &str) -> Option<String> {
    let is_word =
        term.len() >= 4 && term.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    if !is_word {
        return None;
    }
    let name = nearest(term, EXAMPLES.iter().map(|example| example.name))?;
    Some(format!("`{term}` is read as one action, and not as the example `{name}`"))
}
