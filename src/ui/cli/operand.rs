//! Whether an argument names a file, or is a term. `a.b` could be either.
//!
//! A file that exists always wins. Where a name looks like a file's and is read as a term, a note
//! says so.

use std::path::Path;

use crate::base::text::quoted;
use crate::export::has_ending;
use crate::work::store::Link;

/// The endings of models, of questions and of what we write.
const ENDINGS: [&str; 22] = [
    "ccs", "caal", "cwb", "pseuco", "pnml", "xml", "txt", "json", "run", "lesson", "proc", "aut",
    "tapn", "lola", "apt", "ll_net", "ndr", "mcrl2", "svg", "tex", "tikz", "gv",
];

/// Endings that are also likely names of actions.
const WORDS: [&str; 7] = ["pi", "mu", "net", "dot", "link", "lts", "pccs"];

/// Whether something other than a folder has this name. A broken symbolic link counts.
pub fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok() && !path.is_dir()
}

/// Whether `text` is to be read from somewhere: a file, standard input or a link.
pub fn is_file(text: &str) -> bool {
    let path = Path::new(text);
    text == "-"
        || Link::is(text)
        || exists(path)
        || looks_like_a_path(text)
        || (path.is_dir() && text.contains(['.', '/']))
}

/// What to say of a text that is read as a term, if it may have been meant as a name.
pub fn doubt(term: &str) -> Option<String> {
    let why = match Path::new(term) {
        path if path.is_dir() => {
            "a folder of this name exists, but a model must be a file".to_owned()
        }
        path if exists(path) => format!("write ./{term} for the file"),
        _ if term.contains(['|', '=', '\n']) => return None,
        _ if has_ending(term, &ENDINGS) || has_ending(term, &WORDS) => {
            "there is no file of this name".to_owned()
        }
        _ => return None,
    };
    Some(format!("{} is read as a term; {why}", quoted(term)))
}

/// Whether a text is meant as a file's name, even if there is no such file. `model.ccs` and
/// `phone.pi` are; `a.b`, `a.pi` and `a | b.run` are terms.
pub fn looks_like_a_path(text: &str) -> bool {
    let is_long_word = |stem: &str| stem.len() > 1 && !stem.contains('.');
    let has_stem = text.rsplit_once('.').is_some_and(|(stem, _)| is_long_word(stem));
    let is_named = has_ending(text, &ENDINGS) || (has_ending(text, &WORDS) && has_stem);
    let has_folder = has_slash_outside_brackets(text)
        && !text.contains(['[', '\n', '|', '+', '=', '#', '*', '<'])
        && !text.contains("//");
    let has_operators = text.contains(['|', '+', '(', '=', '\'', '!', '?']);
    if has_operators {
        is_named && has_folder
    } else {
        is_named || has_folder || looks_like_a_windows_path(text)
    }
}

/// Inside them, a slash divides.
fn has_slash_outside_brackets(text: &str) -> bool {
    let mut depth = 0;
    for c in text.chars() {
        match c {
            '(' => depth += 1,
            ')' => depth -= 1,
            '/' if depth <= 0 => return true,
            _ => {}
        }
    }
    false
}

/// `models\mutex` is also a term, but one that restricts a channel which it never uses.
fn looks_like_a_windows_path(text: &str) -> bool {
    let Some((first, rest)) = text.split_once('\\') else { return false };
    let is_name = |part: &str| part.chars().all(|c| c.is_alphanumeric() || "_-. ".contains(c));
    let is_folder = match first.as_bytes() {
        b"" | b"." | b".." | [_, b':'] => true,
        _ => first.len() > 2 && is_name(first) && !first.contains(['.', ' ']),
    };
    is_folder && rest.split('\\').all(|part| is_name(part) && (part != first || part.is_empty()))
}
