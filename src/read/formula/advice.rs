//! Advice for a formula that the grammar refuses, by what the parser expected and what stands
//! there.
//!
//! It never changes what is accepted.

use std::ops::Range;

use pest::error::Error;

use super::grammar::Rule;
use super::tokens::Dialect;
use crate::base::source::{Fault, Span};
use crate::read::expected::{found, position, wanted_rules};
use crate::syntax::term::value::{string_length, unquoted};
use crate::syntax::term::word::is_in_name;

pub fn explain(error: &Error<Rule>, text: &str, dialect: Dialect) -> Fault {
    let at = position(error);
    let wants = |rule| wanted_rules(error).contains(&rule);
    let (span, found) = found(text, at);
    let (before, rest) = text.split_at(at);
    if dialect == Dialect::Ours
        && let Some(fault) = borrowed_word(text, at).or_else(|| misused_word(text, at))
    {
        return fault;
    }
    let closers = [
        (Rule::close_weak_diamond, "`,` or `>>`"),
        (Rule::close_weak_box, "`,` or `]]`"),
        (Rule::close_angle, "`,` or `>`"),
        (Rule::close_square, "`,` or `]`"),
        (Rule::close_brace, "`,` or `}`"),
    ];
    let closer = closers.into_iter().find(|&(rule, _)| wants(rule));
    let (what, help) = match closer {
        Some((_, what)) if before.contains("<*") || before.contains("[*") => {
            (what, "`*` starts a comment; for any action, write `-`, as in `<->tt`")
        }
        Some((_, what)) if before.trim_end().ends_with("undo") => (
            what,
            "`undo` is not allowed in `<< >>` or `[[ ]]`; to undo a tau, write `<undo tau>F`",
        ),
        Some((_, what)) if rest.starts_with(':') => (
            what,
            "only a forward step in `< >` or `[ ]` can be given a key, as in `<a:1><undo 1>tt`",
        ),
        Some((_, what)) => (
            what,
            "write `<a,'b>F`, `[-]F`, `<<tau>>F` or `<undo a>F`; a label with spaces goes in \
             double quotes",
        ),
        None if wants(Rule::label) => (
            "an action",
            "write a list such as `a,'b`, or `-` for any action, or `-a` for any action except `a`",
        ),
        None if wants(Rule::key_word) => {
            ("a key", "a key is a number or a name: `<a:1><undo 1>tt`")
        }
        None if wants(Rule::and) => (
            "`and`, `or` or the end",
            match rest.chars().next() {
                Some('&' | '/') => "a conjunction is `F and G`",
                Some('|' | '\\') => "a disjunction is `F or G`",
                Some('=' | '-') if rest[1..].starts_with('>') => "an implication is `F implies G`",
                Some('=') => {
                    "choose the fixed point: `X max= F;` for the greatest, or `X min= F;` for the \
                     least"
                }
                Some('.') => {
                    "this looks like a process or a file name, and not a formula. Give the model \
                     first. To read formulas from a file, use --properties"
                }
                _ => {
                    "a modality comes before its formula, as in `<a><b>tt`; a definition ends with \
                     `;`"
                }
            },
        ),
        None if wants(Rule::ampersand) => ("`&`, `|`, `=>` or `;`", "a command ends in `;`"),
        None if wants(Rule::wedge) => {
            ("`/\\`, `\\/` or the next prop", "write each formula as `prop name = F`")
        }
        None if wants(Rule::dot) => {
            ("`.`", "a fixed point is `max X. F`, or `max(X. F)` in the workbench")
        }
        None if wants(Rule::equals) => {
            ("`=`", "a definition is `X max= F;`, or `prop Name = F` in a workbench")
        }
        None if wants(Rule::comma) => (
            "`,`",
            "put a comma between the arguments, as in `checkprop(Agent, F);` or `eq(A, \
                 B);`",
        ),
        None if (wants(Rule::variable) || wants(Rule::name))
            && !wants(Rule::open)
            && ends_in_binder(before) =>
        {
            ("a name", "a variable is a name such as `X`")
        }
        None => (
            "a formula",
            match (dialect, rest.chars().next()) {
                (Dialect::Ours, Some('!' | '~')) => "a negation is `not F`",
                (Dialect::Edinburgh, _) => "`T` is true and `F` false: `<a>T`, `[a]F`",
                _ => {
                    "for example, `<a>tt` says that `a` can happen, and `[a]ff` says that it cannot"
                }
            },
        ),
    };
    let fault = span.fault(format!("expected {what}, found {found}")).help(help);
    match name_at(before, rest) {
        Some(name) if closer.is_none() => fault.about_word(&name),
        _ => fault,
    }
}

/// The name in `"Crit 1"` or in `done > 0`, where reading has stopped at the quote or at the sign.
/// Other tools ask so about a place.
fn name_at(before: &str, rest: &str) -> Option<String> {
    if let Some(length) = string_length(rest) {
        return unquoted(&rest[..length]).ok();
    }
    let word = before.trim_end().rsplit(|c| !is_in_name(c)).next()?;
    rest.starts_with(['<', '>', '=', '!']).then(|| word.to_owned())
}

fn ends_in_binder(text: &str) -> bool {
    let last = text.trim_end().trim_end_matches('(').to_lowercase();
    ["min", "max", "μ", "µ", "ν", "prop"].iter().any(|word| last.ends_with(word))
}

/// A word of another logic, which stands just before `at` or starts there.
fn borrowed_word(text: &str, at: usize) -> Option<Fault> {
    let before = text[..at].trim_end();
    let earlier = before.trim_end_matches(char::is_alphabetic).len()..before.len();
    let later = at..text.len() - text[at..].trim_start_matches(char::is_alphabetic).len();
    [earlier, later].into_iter().find_map(|Range { start, end }| {
        let word = &text[start..end];
        let ours = match word {
            "mu" | "lfp" => "min X. F",
            "nu" | "gfp" => "max X. F",
            "AG" | "Inv" | "Always" => "always F",
            "EF" | "Pos" | "Possibly" => "possibly F",
            "AF" | "Even" | "Eventually" => "eventually F",
            "EG" => "not eventually not F",
            "never" => "always not F",
            "U" | "Until" => "F until G",
            "AND" | "And" => "F and G",
            "OR" | "Or" => "F or G",
            "NOT" | "Not" => "not F",
            _ => return None,
        };
        let fault = Span { start, end }.fault(format!("Unravel's formulas do not use `{word}`"));
        Some(fault.help(format!("write `{ours}`")))
    })
}

/// One of our words in the wrong form, just before `at`.
fn misused_word(text: &str, at: usize) -> Option<Fault> {
    let (before, rest) = (text[..at].trim_end(), &text[at..]);
    let start = before.trim_end_matches(is_in_name).len();
    let (message, help) = match &before[start..] {
        "count" => (
            "`count` must be compared with something",
            "write `count(Wait) == 1` or `count(Wait) <= 2`",
        ),
        "at" if rest.starts_with('(') => ("`at` takes no brackets", "write `at Wait(1)`"),
        "tau" if rest.starts_with('(') => ("an action is not a formula", "write `<tau(a)>tt`"),
        "forall" | "exists" => (
            "a quantifier needs a name and a range in brackets",
            "write `forall (x:0..3) F` or `exists (v:Vote) F`",
        ),
        "backtracking" => (
            "`backtracking` stands before a process, and not in a formula",
            "write `check backtracking Sys: F;`, or use --backtrack",
        ),
        _ if rest.starts_with('.')
            && before.ends_with(')')
            && ["forall", "exists"].iter().any(|word| before.contains(word)) =>
        {
            return Some(
                Span::at(at).fault("a quantifier has no dot").help("write `forall (x:0..3) F`"),
            );
        }
        _ => return None,
    };
    Some(Span { start, end: before.len() }.fault(message).help(help))
}
