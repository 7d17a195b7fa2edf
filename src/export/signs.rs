//! The signs of places and directions in plain text.
//!
//! The screen uses the same ones.

use crate::net::Direction;
use crate::syntax::term::Notation;

pub fn place_sign(key: bool, marked: bool, notation: Notation) -> &'static str {
    match (key, marked) {
        (false, true) => notation.pick("*", "●"),
        (false, false) => notation.pick("o", "○"),
        (true, true) => notation.pick("#", "◆"),
        (true, false) => notation.pick("=", "◇"),
    }
}

pub fn arrow(direction: Direction, notation: Notation) -> &'static str {
    match direction {
        Direction::Forward => notation.pick("->", "→"),
        Direction::Reverse => notation.pick("<-", "←"),
    }
}
