//! The syntaxes that we read, and how a text shows which it is in.
//!
//! The tools disagree on precedence and on the spelling of τ, so each is read by its own rules.

use super::substring::Substring;
use super::{comment, pifra_grammar};
use crate::base::source::{Fault, Source, Span};
use crate::base::text::Named;
use crate::syntax::term::word::is_in_name;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    #[default]
    Ccs,
    CwbNc,
    Pseuco,
    Pifra,
    Revccs,
}

impl Named for Syntax {
    const NAMES: &[(Self, &str)] = &[
        (Self::Ccs, "ccs"),
        (Self::CwbNc, "cwb-nc"),
        (Self::Pseuco, "pseuco"),
        (Self::Pifra, "pifra"),
        (Self::Revccs, "revccs"),
    ];
}

impl Syntax {
    /// A `.pi` file is pifra's, unless it is plainly in another syntax.
    pub fn of_file(Source { name, text, .. }: &Source) -> Self {
        let is_pifra =
            name.ends_with(".pi") && (has_pifra_marks(text) || pifra_grammar::fits(text));
        if is_pifra { Self::Pifra } else { Self::of(text) }
    }

    pub fn of(text: &str) -> Self {
        let code = comment::blank_any(text);
        if has_pifra_marks(&code) && !code.contains([';', ':']) {
            return Self::Pifra;
        }

        // A later mark may be inside a comment of the syntax that the first one shows.
        let marks = [":=", ":.", ":|", ":+", ":\\"]
            .into_iter()
            .filter_map(|mark| Some((code.find(mark)?, mark)));
        let has_block = text.trim_start().starts_with("(*") && text.contains("*)");
        if let Some((_, mark)) = marks.min() {
            if mark == ":=" { Self::Pseuco } else { Self::Revccs }
        } else if declares(&code, "proc", char::is_alphabetic) {
            Self::CwbNc
        } else if has_block_or_marks(&code, has_block) {
            Self::Pseuco
        } else {
            Self::Ccs
        }
    }

    /// Why `text` reads in no syntax at all, if that is plainer than where reading it stopped.
    pub fn foreign(text: &str) -> Option<Fault> {
        let code = comment::blank_any(text);
        let mut lines = Substring::statements(&code).map(Substring::trimmed);
        let is_directive = |line: &str| {
            line.strip_prefix('@').is_some_and(|word| word.starts_with(char::is_alphabetic))
        };
        if let Some(directive) = lines.clone().find(|line| is_directive(line.text)) {
            let message =
                "lines that start with `@` belong to equiv.io, whose syntax is not supported";
            let help = "write `'a` in place of `a!`. To compare two processes, use `unravel compare P Q \
                 --model FILE`";
            return Some(Span::at(directive.start).fault(message).help(help));
        }
        let defines_with = |line: &str, sign: &str| {
            line.split_once(sign).is_some_and(|(name, body)| {
                let name = name.trim_start_matches("agent ").trim_start_matches("range ").trim();
                name.starts_with(char::is_uppercase)
                    && name.chars().all(is_in_name)
                    && !body.starts_with('=')
            })
        };
        let ours = lines.clone().find(|line| defines_with(line.text, "="))?.start;
        let theirs = lines.find(|line| defines_with(line.text, ":="))?.start;
        let line = |at: usize| text[..at].matches('\n').count() + 1;
        let message = format!(
            "this file mixes two syntaxes: line {} defines with `=`, as CCS does, and line {} with \
             `:=`, as pseuCo does",
            line(ours),
            line(theirs)
        );
        Some(Span::at(ours.max(theirs)).fault(message).help(
            "use one syntax in the whole file. With `=`, write `'a` for `a!`, `a` for `a?`, and \
             `(P + Q) | R` for pseuCo's `P + Q | R`",
        ))
    }

    /// What this syntax is called and how it is read, where that differs from ours.
    pub fn reading(self) -> Option<(&'static str, &'static str)> {
        match self {
            Self::Ccs => None,
            Self::CwbNc => Some(("CWB-NC", "`nil` is 0, `t` is tau, and . binds tighter than \\")),
            Self::Pseuco => {
                Some(("pseuCo", "`a!` is 'a, `a?` is a, `i` is tau, and + binds tighter than |"))
            }
            Self::Pifra => {
                Some(("pifra", "`a'<x>` is 'a(x), `$x.` is (new x), and + binds tighter than |"))
            }
            Self::Revccs => Some((
                "the Haskell syntax of the paper's program",
                "`Out 1` is '1, and :+ binds tightest",
            )),
        }
    }
}

/// `$x.P` or `a'<x>`. In a workbench's file, `$` is about time.
fn has_pifra_marks(code: &str) -> bool {
    let has_new = code.match_indices('$').any(|(at, _)| {
        let name = code[at + 1..].split(|c| !is_in_name(c)).next().unwrap_or_default();
        !code[..at].ends_with(is_in_name)
            && !name.is_empty()
            && code[at + 1 + name.len()..].starts_with('.')
    });
    // In our `'a'<x>`, the name ends in a prime.
    let has_output = code
        .match_indices("'<")
        .any(|(at, _)| !code[..at].trim_end_matches(is_in_name).ends_with('\''));
    (has_new || has_output) && !declares(code, "agent", char::is_uppercase)
}

/// `code` without the `!` of each replication. It stands before its action, and pseuCo's after.
fn without_replications(code: &str) -> String {
    let replicates = |at: usize| {
        let before = code[..at].trim_end();
        let word = &before[before.trim_end_matches(is_in_name).len()..];
        let starts_process = before.is_empty() || before.ends_with(['|', '+', '(', '.']);
        (starts_process || code[at + 1..].trim_start().starts_with(char::is_alphabetic))
            && matches!(word, "" | "when" | "then" | "else" | "par" | "sum")
            && (word.is_empty() || before.len() < at)
    };
    code.char_indices().filter(|&(at, c)| c != '!' || !replicates(at)).map(|(_, c)| c).collect()
}

/// Whether `code` has `keyword`, and then a name whose first character passes `starts_name`.
pub fn declares(code: &str, keyword: &str, starts_name: fn(char) -> bool) -> bool {
    let words = code.split(|c: char| c.is_whitespace() || c == ';').filter(|word| !word.is_empty());
    let mut pairs = words.clone().zip(words.skip(1));
    pairs.any(|(word, name)| word == keyword && name.starts_with(starts_name))
}

/// Whether a text without definitions is written as in pseuCo, and has none of our signs.
fn has_block_or_marks(code: &str, has_block: bool) -> bool {
    let has_marks = |code: &str| has_block || code.contains(['!', '?']);
    if !has_marks(code) {
        return false;
    }
    let code = without_replications(&without_expressions(code)).replace("==", " ");
    has_marks(&code) && !code.contains(['=', '\'', '[', '<', '⟨'])
}

/// `code` without the signs inside what is an expression in either syntax: the brackets after a
/// name, a `!` or a `?`, the test of a `when`, and that of an `if`.
fn without_expressions(code: &str) -> String {
    let mut kept = String::new();
    let mut depth = 0;
    let mut rest = code;
    let ends_in = |kept: &str, word| {
        kept.trim_end_matches([' ', '\t'])
            .strip_suffix(word)
            .is_some_and(|before: &str| !before.ends_with(char::is_alphanumeric))
    };
    // Once a search for `then` has failed it is not repeated, so the cost stays linear.
    let mut has_then = true;
    while let Some(c) = rest.chars().next() {
        if depth == 0 && c == ' ' && has_then && kept.ends_with('f') && ends_in(&kept, "if") {
            let then = rest.find(" then");
            has_then = then.is_some();
            if let Some(then) = then
                && !rest.trim_start().starts_with(['.', '+', '|', '?'])
            {
                rest = &rest[then + 1..];
                continue;
            }
        }
        let is_argument = || {
            kept.ends_with(|last: char| last.is_alphanumeric() || "!?".contains(last))
                || ends_in(&kept, "when")
        };
        match c {
            '(' if depth > 0 || is_argument() => depth += 1,
            ')' if depth > 0 => depth -= 1,
            _ if depth == 0 => kept.push(c),
            _ => {}
        }
        rest = &rest[c.len_utf8()..];
    }
    kept
}
