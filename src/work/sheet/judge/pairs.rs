//! Reads a relation: pairs such as `a.b ~ a.b + a.b`, each on a line, or with commas between them.
//!
//! Other lines may be comments, or definitions that give a state a short name.

use crate::base::source::{Fault, Source};
use crate::read::Substring;
use crate::syntax::term::value::split_list;

/// `<=` comes last, since a condition may have it too.
const SIGNS: [&str; 5] = ["~", "∼", "≈", "≤", "<="];

pub(super) struct WrittenRelation<'a> {
    pub pairs: Vec<[Substring<'a>; 2]>,
    /// The answer with blanks in place of its pairs.
    pub definitions: Source,
}

fn is_comment(line: &str) -> bool {
    ["*", "#", "//"].iter().any(|mark| line.starts_with(mark))
}

/// `None` unless the whole line is pairs.
fn pairs_in(line: Substring<'_>) -> Option<Vec<[Substring<'_>; 2]>> {
    let (mut rest, mut pairs) = (line, Vec::new());
    for item in split_list(line.text) {
        let item = rest.skip(rest.text.find(&item)?).take(item.len());
        rest = line.skip(item.span().end - line.start);
        let item = item.take(item.text.trim_end_matches(';').len());
        if !item.text.is_empty() {
            let (left, right) = SIGNS.iter().find_map(|sign| item.split_once(sign))?;
            pairs.push([left, right]);
        }
    }
    pairs.iter().flatten().all(|side| !side.text.is_empty()).then_some(pairs)
}

/// Whether an answer is a relation, and not a formula.
pub(super) fn has_pair(text: &str) -> bool {
    text.lines()
        .any(|line| !is_comment(line.trim_start()) && SIGNS.iter().any(|sign| line.contains(sign)))
}

pub(super) fn read(answer: &Source) -> Result<WrittenRelation<'_>, Fault> {
    let (mut pairs, mut definitions) = (Vec::new(), String::new());
    for line in Substring::lines(&answer.text) {
        let code = line.trimmed();
        match pairs_in(code) {
            _ if is_comment(code.text) => definitions.push('\n'),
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
