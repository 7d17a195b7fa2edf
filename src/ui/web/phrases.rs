//! The keys that a text names, as in "Press u to go back". The page makes a button of each, so a
//! lesson can be followed without a keyboard.

use serde::Serialize;

use super::controls::Control;
use super::keyboard::keystroke;
use crate::export::span::{SpanRole, as_printable};
use crate::ui::app::Command;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Phrase {
    #[serde(serialize_with = "as_printable")]
    pub text: String,
    pub role: SpanRole,
    /// If the text is a key: what that does, and what its button is called.
    pub command: Option<Command>,
    pub label: Option<&'static str>,
}

fn command_of(key: &str) -> Option<Command> {
    Command::of(keystroke(match key {
        "Ctrl-R" => return Some(Command::Draft),
        "Esc" => "Escape",
        "Space" => " ",
        "↑" => "ArrowUp",
        "↓" => "ArrowDown",
        other => other,
    })?)
}

/// A word is a key after "press". Later in that sentence it is one before "to" or "for" in a list,
/// as in "press i for a hint, or L for another lesson", and a digit is one after "then".
fn is_key(before: &str, word: &str, after: &str, has_pressed: bool) -> bool {
    let has_purpose = ["to", "for"].contains(&after);
    let is_listed = before.ends_with(',') || ["or", "and"].contains(&before);
    match before.trim_start_matches('(').to_lowercase().as_str() {
        _ if ["↑", "↓", "Ctrl-R"].contains(&word) => true,
        "" => word == "Enter",
        // "Press a" may go on as "Press a digit".
        "press" | "pressing" => word != "a" || has_purpose || after == "and",
        "then" => has_pressed && word.parse::<u8>().is_ok(),
        _ => has_pressed && is_listed && has_purpose,
    }
}

pub fn phrases(text: &str, role: SpanRole, controls: &[Control]) -> Vec<Phrase> {
    let prose = |text: &str| Phrase { text: text.to_owned(), role, command: None, label: None };
    let words = Vec::from_iter(text.split_inclusive([' ', '\n']));
    let (mut all, mut has_pressed) = (Vec::new(), false);
    let (mut told, mut at) = (0, 0);
    for (index, word) in words.iter().enumerate() {
        let neighbour = |index: Option<usize>| {
            index.and_then(|index| words.get(index)).map_or("", |word| word.trim_end())
        };
        let (before, after) = (neighbour(index.checked_sub(1)), neighbour(Some(index + 1)));
        let key = word.trim_end().trim_end_matches(['.', ',', ';', ':', ')']);
        if let Some(command) = command_of(key).filter(|_| is_key(before, key, after, has_pressed)) {
            let label = controls
                .iter()
                .find(|control| control.command == command)
                .map(|control| control.label);
            // These two are also named where they have no button.
            let label = label.or(match command {
                Command::Hint => Some("Hint"),
                Command::Draft => Some("Cancelled text"),
                _ => None,
            });
            all.extend([
                prose(&text[told..at]),
                Phrase { command: Some(command), label, ..prose(key) },
            ]);
            (told, has_pressed) = (at + key.len(), true);
        }
        has_pressed &= !word.trim_end().ends_with('.');
        at += word.len();
    }
    all.push(prose(&text[told..]));
    all.retain(|phrase| !phrase.text.is_empty());
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_found_and_other_words_are_left_alone() {
        for marked in [
            "Press [u] twice, and then [3].",
            "[Enter] fires a.",
            "In every lesson, press [i] for a hint, [0] to start again, and [?] to have each sign explained.",
            "Press [n] to go forward, [N] to go back, [Space] to play.",
            "Select it with [↑] and [↓] and press [Enter]. Pressing [b] undoes a, and b too.",
            "Press [a], and type a question (press [o] to see it).",
            "Press a digit, or press the digit before a. Let Ann press, and b to c.",
            "Press [u] twice. Then fire c, and d to the end.",
        ] {
            let text = marked.replace(['[', ']'], "");
            let written =
                phrases(&text, SpanRole::Plain, &[]).into_iter().map(|phrase| {
                    match phrase.command {
                        Some(_) => format!("[{}]", phrase.text),
                        None => phrase.text,
                    }
                });
            assert_eq!(String::from_iter(written), marked);
        }
    }
}
