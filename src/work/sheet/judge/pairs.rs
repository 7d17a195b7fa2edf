//! Reads a relation: pairs such as `a.b ~ a.b + a.b`, each on a line, or with commas between them.
//! The books' form is read too: `R = {(a.b, a.b + a.b), (b, b)}`.
//!
//! Other lines may be comments, or definitions that give a state a short name.

use crate::base::source::{Fault, Source};
use crate::read::Substring;
use crate::syntax::term::value::{outside_strings, split_list, starts_comment};

/// `<=` comes last, since a condition may have it too.
const SIGNS: [&str; 5] = ["~", "∼", "≈", "≤", "<="];

pub(super) struct WrittenRelation<'a> {
    pub pairs: Vec<[Substring<'a>; 2]>,
    /// The answer with blanks in place of its pairs.
    pub definitions: Source,
}

/// The items between the commas of `list`, without the empty ones.
fn items(list: Substring<'_>) -> Option<Vec<Substring<'_>>> {
    let (mut rest, mut items) = (list, Vec::new());
    for item in split_list(list.text) {
        let item = rest.skip(rest.text.find(&item)?).take(item.len());
        rest = list.skip(item.span().end - list.start);
        items.push(item.take(item.text.trim_end_matches(';').len()));
    }
    items.retain(|item| !item.text.is_empty());
    Some(items)
}

/// `P ~ Q`, or `(P, Q)`.
fn pair(item: Substring<'_>) -> Option<[Substring<'_>; 2]> {
    let in_brackets = || {
        let inside = item.text.strip_prefix('(')?.strip_suffix(')')?;
        // In `(new x, y) P ~ (Q)`, the first bracket closes early.
        outside_strings(inside).try_fold(0_usize, |depth, (_, c)| match c {
            '(' => Some(depth + 1),
            ')' => depth.checked_sub(1),
            _ => Some(depth),
        })?;
        items(item.skip(1).take(inside.len()))?.try_into().ok()
    };
    let sides = in_brackets()
        .or_else(|| SIGNS.iter().find_map(|sign| item.split_once(sign)).map(Into::into));
    sides.filter(|sides: &[Substring; 2]| sides.iter().all(|side| !side.text.is_empty()))
}

/// `line` without the `R = {` that opens a set, and the `}` that closes it.
fn inside_set(mut line: Substring<'_>) -> Substring<'_> {
    if let Some((before, after)) = line.split_once("{")
        && before
            .text
            .strip_suffix('=')
            .map_or(before.text.is_empty(), |name| name.trim().chars().all(char::is_alphanumeric))
    {
        line = after;
    }
    match line.text.trim_end_matches([';', '.']).strip_suffix('}') {
        Some(inside) if inside.matches('{').count() == inside.matches('}').count() => {
            line.take(inside.len())
        }
        _ => line,
    }
}

/// `None` unless the whole line is pairs.
fn pairs_in(line: Substring<'_>) -> Option<Vec<[Substring<'_>; 2]>> {
    items(inside_set(line))?.into_iter().map(pair).collect()
}

/// Whether an answer is meant as a relation, and not as a formula.
pub(super) fn is_relation(text: &str) -> bool {
    let mut lines =
        Substring::lines(text).map(Substring::trimmed).filter(|line| !starts_comment(line.text));
    lines.any(|line| {
        // A formula has a comma only inside a modality.
        SIGNS.iter().any(|sign| line.text.contains(sign))
            || (!line.text.contains(['<', '⟨', '⟪', '⟦'])
                && pairs_in(line).is_some_and(|pairs| !pairs.is_empty()))
    })
}

pub(super) fn read(answer: &Source) -> Result<WrittenRelation<'_>, Fault> {
    let (mut pairs, mut definitions) = (Vec::new(), String::new());
    for line in Substring::lines(&answer.text) {
        let code = line.trimmed();
        match pairs_in(code) {
            _ if starts_comment(code.text) => definitions.push('\n'),
            Some(more) => {
                pairs.extend(more);
                definitions.push('\n');
            }
            None if code.text.contains('=') && !code.text.contains('~') => {
                definitions.push_str(line.text)
            }
            None => {
                let help = "write one pair on each line, as in `a.b ~ a.b + a.b`";
                return Err(code.span().fault("this line is not a pair").help(help));
            }
        }
    }
    Ok(WrittenRelation { pairs, definitions: Source::new(&answer.name, &definitions) })
}
