//! The glossary, read from `docs/glossary.md`, so that the help and the docs have one text.
//!
//! After its introduction the page has only headings, `## level: title`, and entries,
//! `- **term**: meaning`. A test checks that, so nothing is skipped here.

use crate::base::text::Named;
use crate::engine::Level;

const PAGE: &str = include_str!("../../../../docs/glossary.md");

/// The terms that one level adds.
pub struct GlossarySection {
    pub level: Level,
    pub title: &'static str,
    pub entries: Vec<GlossaryEntry>,
}

pub struct GlossaryEntry {
    pub term: &'static str,
    /// Code in it stands between backticks.
    pub meaning: &'static str,
}

/// The lowest level first.
pub fn glossary() -> Vec<GlossarySection> {
    PAGE.split("\n## ").skip(1).filter_map(section).collect()
}

fn section(text: &'static str) -> Option<GlossarySection> {
    let mut lines = text.lines();
    let (level, title) = lines.next()?.split_once(": ")?;
    let &(level, _) = Level::NAMES.iter().find(|(_, name)| *name == level)?;
    Some(GlossarySection { level, title, entries: lines.filter_map(entry).collect() })
}

fn entry(line: &'static str) -> Option<GlossaryEntry> {
    let (term, meaning) = line.strip_prefix("- **")?.split_once("**: ")?;
    Some(GlossaryEntry { term, meaning })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_after_the_introduction_is_read() {
        let sections = glossary();
        let levels = Vec::from_iter(sections.iter().map(|section| section.level));
        assert_eq!(levels, [Level::Ccs, Level::Ccsk, Level::Rccs, Level::Net]);
        let mut read = Vec::new();
        for GlossarySection { level, title, entries } in sections {
            read.push(format!("## {level}: {title}"));
            for GlossaryEntry { term, meaning } in entries {
                assert_eq!(meaning.matches('`').count() % 2, 0, "{term}");
                read.push(format!("- **{term}**: {meaning}"));
            }
        }
        let lines = PAGE.lines().skip_while(|line| !line.starts_with("## "));
        assert_eq!(read, Vec::from_iter(lines.filter(|line| !line.is_empty())));
    }

    /// In lower case, with one space around each word and without a final `s`.
    fn words(text: &str) -> String {
        let text = text.to_lowercase();
        let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        let singular = words.map(|word| word.strip_suffix('s').unwrap_or(word));
        format!(" {} ", Vec::from_iter(singular).join(" "))
    }

    #[test]
    fn no_meaning_uses_a_term_of_a_later_level() {
        let sections = glossary();
        for (position, section) in sections.iter().enumerate() {
            for later in sections[position + 1..].iter().flat_map(|later| &later.entries) {
                for GlossaryEntry { term, meaning } in &section.entries {
                    let is_used = words(meaning).contains(&words(later.term));
                    assert!(!is_used, "`{term}` is explained by `{}`", later.term);
                }
            }
        }
    }
}
