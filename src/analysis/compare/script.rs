//! A player's moves as text: `left a`, `right undo b`, and `left a@2` for the second of several.

use super::game::{Board, ShownMove};
use crate::base::text::{listed, quoted, when};
use crate::net::Direction;
use crate::syntax::term::{Side, word};

pub fn side_name(side: Side) -> &'static str {
    match side {
        Side::Left => "left",
        Side::Right => "right",
    }
}

impl ShownMove {
    /// `a`, or `undo a`.
    pub fn action(&self) -> String {
        format!("{}{}", when(self.direction == Direction::Reverse, "undo "), self.label)
    }
}

/// A move without its number.
fn plain(shown: &ShownMove) -> String {
    format!("{} {}", side_name(shown.side), shown.action())
}

impl Board {
    /// The choice at `index`, as [`Self::choice`] reads it.
    pub fn written(&self, index: usize) -> String {
        let text = plain(&self.choices[index]);
        let alike =
            |choices: &[ShownMove]| choices.iter().filter(|&other| plain(other) == text).count();
        match alike(&self.choices) {
            1 => text,
            _ => format!("{text}@{}", alike(&self.choices[..=index])),
        }
    }

    /// The position of the choice that `text` means. The error says what can be played instead.
    pub fn choice(&self, text: &str) -> Result<usize, String> {
        let (name, rank) =
            match text.rsplit_once('@').map(|(name, rank)| (name, rank.trim().parse())) {
                Some((name, Ok(rank))) => (name, Some::<usize>(rank)),
                _ => (text, None),
            };
        // A phone gives the first word a capital.
        let spelled = |part: &str| match part {
            "Left" | "Right" | "Undo" => part.to_lowercase(),
            _ => word::action(part).label().unwrap_or_default(),
        };
        let wanted = Vec::from_iter(name.split_whitespace().map(spelled)).join(" ");
        let positions = 0..self.choices.len();
        let is_meant = |&index: &usize| {
            let whole = plain(&self.choices[index]);
            // The side may be left out.
            whole == wanted || whole.split_once(' ').is_some_and(|(_, action)| action == wanted)
        };
        let fitting = Vec::from_iter(positions.clone().filter(is_meant));
        let offers = |indices: &mut dyn Iterator<Item = usize>| {
            let offer =
                |index| format!("`{}` ({})", self.written(index), self.choices[index].detail);
            listed(indices.take(8).map(offer), 8)
        };
        match (&fitting[..], rank) {
            (&[only], None) => Ok(only),
            (_, Some(rank)) if (1..=fitting.len()).contains(&rank) => Ok(fitting[rank - 1]),
            ([_, _, ..], None) => Err(format!(
                "{} can mean several moves: {}",
                quoted(text),
                offers(&mut fitting.iter().copied())
            )),
            _ => Err(format!(
                "{} is not possible here. You can play {}",
                quoted(text),
                offers(&mut positions.clone())
            )),
        }
    }
}
