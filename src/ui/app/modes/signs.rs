//! Every sign that the screen has, and what it means.
//!
//! The help shows those that are on the screen, so a sign that means one thing in one view and
//! another elsewhere is found by the words around it.

use crate::syntax::term::Notation;

pub struct Sign {
    /// How it is written, in ASCII and otherwise.
    ascii: &'static str,
    unicode: &'static str,
    /// It is on a screen that has one of these.
    pub found_by: &'static [&'static str],
    pub meaning: &'static str,
}

impl Sign {
    pub fn shown(&self, notation: Notation) -> &'static str {
        notation.pick(self.ascii, self.unicode)
    }

    pub fn is_in(&self, wording: &str) -> bool {
        self.found_by.iter().any(|mark| wording.contains(mark))
    }
}

const fn sign(
    shown: &'static str,
    found_by: &'static [&'static str],
    meaning: &'static str,
) -> Sign {
    Sign { ascii: shown, unicode: shown, found_by, meaning }
}

const fn spelled_twice(
    ascii: &'static str,
    unicode: &'static str,
    found_by: &'static [&'static str],
    meaning: &'static str,
) -> Sign {
    Sign { ascii, unicode, found_by, meaning }
}

#[rustfmt::skip]
pub const SIGNS: &[Sign] = &[
    sign("▸", &["▸"], "the selected row; its action is lit wherever it shows"),
    sign("1 → a", &["→"], "a can be done now; pressing the digit does it"),
    sign("← a", &["← ", "[←", "1←", "2←", "3←", "4←"], "a is done, and can be undone now"),
    sign("✗ a", &["✗"], "a is done, and its consequences must be undone first"),
    sign("■ a", &["■"], "a is irreversible, or is a cause of something that is"),
    sign("· a", &["  · ", " ·"], "a cannot fire: it has no partner, or has lost a choice"),
    sign("a[1]", &["[1]", "[2]", "[3]", "0]", "5]", "[k"], "a is done, and has the key 1; two partners share their key"),
    sign("'a", &["'"], "the co-action of a, which books write with a bar: an output"),
    spelled_twice("tau(a)", "τ(a)", &["τ", "tau"], "a and 'a as one silent step; \"A to B\" says that A has the output"),
    sign("P\\a", &["\\"], "restriction: in P, a and 'a can only act together"),
    sign("now", &["now  "], "what is left to run, without the past"),
    sign("trace", &[" trace "], "the actions that are done and not undone, oldest first"),
    sign("#2", &["#"], "a component, by its position; Fork#2 is the second called Fork"),
    sign("…", &["…"], "there is more than fits"),
    sign("✓ ○", &["✓", "Lesson "], "a task or lesson that is solved; one that is still to do"),
    spelled_twice("m |> P", "m ▷ P", &[" ▷ ", "|>"], "the process P, with the memory m of what it has done"),
    spelled_twice("<>", "⟨⟩", &["⟨⟩", "<>"], "the empty memory; entries stand before it, the latest first"),
    spelled_twice("<*,a,Q>", "⟨*,a,Q⟩", &["⟨*", "<*"], "an entry: did a alone, and discarded the branches Q (0 if none)"),
    spelled_twice("<m1,a,Q>", "⟨m₁,a,Q⟩", &["⟨m", "<m"], "an entry: did a with a partner, whose memory was then m₁"),
    sign("a^1", &["^0", "^1", "^2", "^3"], "in an entry: a was summand 1, counted from 0"),
    spelled_twice("<0> <1>", "⟨0⟩ ⟨1⟩", &["⟨0⟩", "⟨1⟩", "<0>", "<1>"], "a split: this is the left, or the right, side of a |"),
    spelled_twice("<+1,Q>", "⟨+1,Q⟩", &["⟨+", "<+"], "an entry: chose summand 1, which is no prefix, and discarded Q"),
    spelled_twice("+ <..>", "+ ⟨…⟩", &["+ ⟨", "+ <", "latest first"], "after a +: what the selection would add to a memory"),
    sign("● ○", &[" Marking "], "a place with a token; one without"),
    sign("- +", &[" Marking "], "the selection would take this token; it would give this one"),
    sign("(●) ( )", &["(●", "( )"], "a place with a token; one without; (+) would get one"),
    sign("(●●)", &["(●●", "(  ", "(++"], "the places of one sum, which are marked together"),
    sign("(3) ─2▶", &["(2) tokens"], "a place with three tokens; an arc that moves two at once"),
    sign("[↔a]", &["[↔", " ↔"], "a can be done again, and one of its firings can be undone"),
    sign("p ● a[2] b[1]", &[" Token histories "], "a token in p: a made it, and b came before that"),
    sign("[ a ] ▼", &[" Net ─", " Net, "], "a transition, and the arcs by which it takes and gives tokens"),
    sign("◆ ◇", &["◆", "◇"], "a key place, which records one action: done; not done; ◇+ would be"),
    spelled_twice("|0: |1:", "‖₀ ‖₁", &["‖₀", "‖₁", "|0:", "|1:"], "in a name: the left, or the right, side of a |"),
    spelled_twice("+0: +1:", "+₀ +₁", &["+₀", "+₁", "+₂", "+0:", "+1:"], "in a name: the first, or the second, summand"),
    sign("^a.", &["₀^", "₁^", "₂^", ":^", "● ^", "◆ ^", "○ ^"], "in a name: after a"),
    sign("_a _{a,b}", &["._", "_{"], "in a name: the key place of a; of a synchronisation"),
    sign("{a,'a}", &["{"], "in a name: the synchronisation of these two"),
    sign("┊ ┄", &["┊", "┄"], "the picture goes on here"),
    sign("▲ ▼ ●", &["its causes"], "a cause of the selection; a consequence; an action that is neither"),
    sign("◉ ○", &["not done yet"], "the selection, if it is done; if it is not"),
    sign("» «", &["»", "«"], "a synchronisation, from its output to its input"),
    sign("○ ◉", &["◉ here"], "a state, as its term or as s₁ or M₁; the one that you are in"),
    sign("a ▶ ━", &["◉ here"], "a step, the way that the head points; the steps that led here"),
    sign("◁ ▷ ↺", &["◉ here"], "an undo, the way that it points; a step back to the same state"),
    sign("─a→ ─a↝", &[" Rule in "], "a step; a step back. What is above a line proves what is below"),
    sign("act•", &[" Rule in "], "the name of a rule; • marks a backward one, and ×2 two uses"),
    spelled_twice("R1 | R2", "R₁ ‖ R₂", &["R₁", " ‖ ", "R1"], "processes with memories, side by side; an R takes no part"),
    sign("tt ff", &[" Questions ─"], "in a formula: true; false. It also has not, and, or"),
    sign("<a>F [a]F", &[" Questions ─"], "some step a, or every one, leads to where F holds; - is any action"),
    sign("<<a>> [[a]]", &["<<", "[["], "the same, with any silent steps before and after"),
    sign("<undo a>F", &["<undo ", "[undo "], "undoing an a leads to where F holds; <a:1> gives an a the key 1"),
    sign("always F", &["always ", "possibly "], "F holds in every state ahead, and here; possibly F: in some"),
    sign("eventually F", &["eventually "], "every run ahead, finite or not, comes to where F holds"),
    sign("min X. F", &["min ", "max ", "min=", "max="], "the least X that is F, which must come about; max: the greatest"),
    sign("◀ ▶ ▲ ▼", &["◀"], "on a border: there is more that way"),
    sign("↑↓ ←→ ⏎", &["⏎", "↑", "↓"], "the arrow keys, and Enter"),
];
