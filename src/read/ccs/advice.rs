//! Advice for a text that our own grammar refuses, by what the parser expected and what stands
//! there.
//!
//! It never changes what is accepted.

use pest::error::{Error, ErrorVariant};

use super::grammar::Rule;
use crate::base::source::{Fault, Span};
use crate::read::expected::{
    advice, found, missing_operator, position, values_advice, wanted_rules,
};

pub fn explain(error: &Error<Rule>, text: &str) -> Fault {
    let at = position(error);
    let wants = |rule| wanted_rules(error).contains(&rule);
    let (span, found) = found(text, at);
    if let Some(fault) = unsupported(text, at) {
        return fault;
    }

    if let ErrorVariant::ParsingError { negatives, .. } = &error.variant
        && negatives.contains(&Rule::equals)
    {
        return span
            .fault("a definition starts here, but the process before it is unfinished")
            .help("finish that process; to do nothing more, write `0;`");
    }
    let (what, help) = if wants(Rule::close_brace) {
        ("`,` or `}`", "a set is written `{a, b}`")
    } else if wants(Rule::close_square) || wants(Rule::slash) || wants(Rule::renaming) {
        ("the rest of a relabelling", "a relabelling is written `[new/old, new/old]`")
    } else if wants(Rule::open_brace) || wants(Rule::channels) {
        ("channels", "a restriction is `\\a`, `\\{a, b}` or `\\L`, with `set L = {a, b};`")
    } else if has_memories(text)
        && (wants(Rule::close_angle) || wants(Rule::monitors))
        && !wants(Rule::plus)
    {
        ("the rest of a memory", "a monitored process is written `<*,a,0>.<0>.<> |> P`")
    } else if wants(Rule::plus) {
        return missing_operator(text, at);
    } else if wants(Rule::nil) || wants(Rule::bare) {
        (
            "a process",
            "a process starts with an action such as `a`, a constant such as `P`, `0` or `(`",
        )
    } else if wants(Rule::action) {
        ("the name of a channel", "channels start in lower case")
    } else if wants(Rule::equals) {
        ("`=`", "a definition is written `Name = process;`")
    } else {
        ("something else", "definitions are written `Name = process;` and `set L = {a, b};`")
    };
    let help = values_advice(text, at).or(advice(&text[at..])).unwrap_or(help);
    span.fault(format!("expected {what}, found {found}")).help(help)
}

fn has_memories(text: &str) -> bool {
    text.contains("|>") || text.contains(['▷', '⊳'])
}

/// What other tools and papers write, by what stands around the place where reading stopped.
fn unsupported(text: &str, at: usize) -> Option<Fault> {
    let (before, rest) = text.split_at(at);
    let line = before.rsplit(['\n', ';']).next().unwrap_or_default();
    let angle = line.match_indices('<').find(|&(open, _)| {
        !has_memories(text)
            && line[..open].ends_with(|c: char| c.is_alphanumeric() || "!?".contains(c))
    });
    let is_in_key = line
        .rsplit_once('[')
        .is_some_and(|(_, inside)| !inside.contains(['/', ']']) && rest.starts_with(']'));
    let statement = line.trim_start();
    let follows_name = before.ends_with(char::is_alphanumeric);
    let here = |message| Span::at(at).fault(message);
    let fault = if statement.starts_with("check ") || statement.starts_with("compare ") {
        here("this question is incomplete")
            .help("write `check Sys: always not deadlock;` or `compare Sys, Spec by weak;`")
    } else if statement.starts_with("relabel ") {
        Span::at(at - statement.len())
            .fault("named relabellings are not supported")
            .help("write the relabelling where it is used: `P[new/old]`")
    } else if statement.starts_with("range ") {
        here("this range is incomplete").help("write `range Bit = 0..1;`")
    } else if statement.starts_with("const ") {
        here("this `const` is incomplete").help("write `const N = 3;`")
    } else if statement.starts_with("enum ") {
        here("this `enum` cannot be read").help("write `enum Vote = yes, no;`, without brackets")
    } else if statement.starts_with("irreversible ") {
        here("this list of channels cannot be read").help("write `irreversible pay, ship;`")
    } else if rest.starts_with('(') && line.rfind(['{', '[']) > line.rfind(['}', ']']) {
        here("a restriction or relabelling cannot name values: it applies to the whole channel")
            .help("write only the channel, as in `P\\{put}` or `P[get/put]`")
    } else if is_in_key && rest[1..].trim_start().starts_with('=') {
        here("parameters go in round brackets")
            .help("write `A(n) = ...`, or as in pseuCo `A[n] := ...`")
    } else if rest.starts_with('(') && follows_name {
        here("this bracket is never closed").help("add a `)`")
    } else if angle.is_some() || (rest.starts_with('<') && follows_name) {
        Span::at(angle.map_or(at, |(open, _)| at - line.len() + open))
            .fault("values go in round brackets")
            .help("write `'put(3)`, `get(x)` and `Cell(n + 1)`")
    } else if before.ends_with('[') && rest.starts_with('>') {
        Span::at(at - 1)
            .fault("disabling, `[>`, is not supported")
            .help("use only the operators of plain CCS")
    } else if is_in_key {
        here("these square brackets contain neither a key nor a relabelling")
            .help("a key follows an action, as in `a[1]`; a relabelling is written `P[new/old]`")
    } else {
        return None;
    };
    Some(fault)
}
