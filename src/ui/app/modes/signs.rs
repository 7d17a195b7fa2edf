//! Every sign that the screen has, and what it means.
//!
//! The help shows those that are on the screen, so a sign that means one thing in one view and
//! another elsewhere is found by the words around it.

use self::SignScope::{Anywhere, Channels, Sheet, Simulator};
use crate::engine::Level::{self, Ccsk, Net, Rccs};
use crate::syntax::term::Notation;

/// The questions of a sheet use some marks that mean something else in the simulator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SignScope {
    Anywhere,
    Simulator,
    /// The help lists such a sign only while it is on the screen.
    Sheet,
    /// The same, so that a newcomer to CCS meets nothing of the π-calculus.
    Channels,
}

pub struct Sign {
    /// How it is written, in ASCII and otherwise.
    ascii: &'static str,
    unicode: &'static str,
    /// It is on a screen that has one of these.
    pub found_by: &'static [&'static str],
    pub scope: SignScope,
    pub meaning: &'static str,
    /// The lowest level that shows it.
    pub level: Level,
    /// Whether only a terminal has it, as in a picture that is made of characters.
    pub needs_cells: bool,
}

impl Sign {
    const fn since(self, level: Level) -> Self {
        Self { level, ..self }
    }

    const fn only_in(self, scope: SignScope) -> Self {
        Self { scope, ..self }
    }

    const fn in_cells(self) -> Self {
        Self { needs_cells: true, ..self }
    }

    pub fn shown(&self, notation: Notation) -> &'static str {
        notation.pick(self.ascii, self.unicode)
    }

    pub fn is_in(&self, wording: &str) -> bool {
        self.found_by.iter().any(|mark| wording.contains(mark))
            && !(self.scope == Simulator && wording.contains(" Your answer "))
    }
}

const fn sign(
    shown: &'static str,
    found_by: &'static [&'static str],
    meaning: &'static str,
) -> Sign {
    spelled_twice(shown, shown, found_by, meaning)
}

const fn spelled_twice(
    ascii: &'static str,
    unicode: &'static str,
    found_by: &'static [&'static str],
    meaning: &'static str,
) -> Sign {
    Sign {
        ascii,
        unicode,
        found_by,
        scope: Anywhere,
        meaning,
        level: Level::Ccs,
        needs_cells: false,
    }
}

#[rustfmt::skip]
pub const SIGNS: &[Sign] = &[
    sign("▸", &["▸"], "the selected row; its action is highlighted everywhere"),
    sign("1 → a", &["→"], "the action a can happen now; press the digit to fire it"),
    sign("← a", &["← ", "[←", "1←", "2←", "3←", "4←"], "the action a is done, and can be undone now").since(Ccsk),
    sign("✗ a", &["✗"], "the action a is done. To undo it, first undo the actions that depend on it").since(Ccsk).only_in(Simulator),
    sign("■ a", &["■"], "the action a cannot be undone: it is irreversible or a commit, or it is a cause of such an action").since(Ccsk),
    sign("· a", &["  · ", " ·"], "the action a cannot fire now; its row says why"),
    sign("a[1]", &["[1]", "[2]", "[3]", "0]", "5]", "[k"], "the action a is done, and has the key 1. Both sides of a τ get the same key").since(Ccsk),
    sign("'a", &["'"], "an output, the co-action of the action a; books write it with a bar"),
    spelled_twice("tau(a)", "τ(a)", &["τ", "tau"], "the actions a and 'a synchronise in one silent step. In \"A to B\", A does the output and B does the input"),
    sign("P\\a", &["\\"], "restriction: inside P, a and 'a can only happen together"),
    spelled_twice("(new x)", "(νx)", &["(ν", "(new "], "x is a private channel. If two have the same name, the second is shown as x_2").only_in(Channels),
    sign("opens x", &[" opens "], "this output tells the private channel x to the outside").only_in(Channels),
    sign("x[2 after 1]", &[" after 1]", " after 2]", " after 3]"], "this action needed a channel that the action with the key 1 had opened").since(Ccsk).only_in(Channels),
    sign("○ ● +", &["can use it now"], "○ knows the channel, ● can use it now, and + gets it in the selected step. A private channel is blue").in_cells().only_in(Channels),
    sign("now", &["now  "], "the part of the process that is still to run").since(Ccsk),
    sign("trace", &[" trace "], "the actions done so far, oldest first"),
    sign("#2", &["#"], "the second component; Fork#2 is the second one called Fork"),
    sign("…", &["…"], "the rest does not fit on the screen"),
    sign("✓ ○", &["✓", "Lesson "], "✓ is a solved task or lesson; ○ is one that is still to do").only_in(Simulator),
    sign("○ ✓ ◐ ✗ ●", &["Question "], "the questions of a sheet: no answer (○), right (✓), partly right (◐), not right (✗), or answered, with no verdict (●)").only_in(Sheet),
    spelled_twice("m |> P", "m ▷ P", &[" ▷ ", "|>"], "the process P, with the memory m of what it has done").since(Rccs),
    spelled_twice("<>", "⟨⟩", &["⟨⟩", "<>"], "the empty memory; each new entry is added on the left").since(Rccs),
    spelled_twice("<*,a,Q>", "⟨*,a,Q⟩", &["⟨*", "<*"], "memory entry: this thread did the action a without a partner. Q is the rest of the choice, or 0 if there was no choice").since(Rccs),
    spelled_twice("<m1,a,Q>", "⟨m₁,a,Q⟩", &["⟨m", "<m"], "memory entry: this thread did the action a in a synchronisation. m₁ is the memory that its partner had before").since(Rccs),
    sign("a^1", &["^0", "^1", "^2", "^3"], "in a memory entry: the action a was summand 1 of its choice, counted from 0").since(Rccs),
    spelled_twice("<0> <1>", "⟨0⟩ ⟨1⟩", &["⟨0⟩", "⟨1⟩", "<0>", "<1>"], "memory entry: this is the left (0) or the right (1) side of a |").since(Rccs),
    spelled_twice("<+1,Q>", "⟨+1,Q⟩", &["⟨+", "<+"], "memory entry: this thread chose summand 1, which is not a prefix. Q is the rest of the choice").since(Rccs),
    spelled_twice("<new x> <after>", "⟨νx⟩ ⟨after⟩", &["⟨ν", "<new ", "⟨after", "<after"], "memory entries: the private channel x was made here; the action on the left needed this opener").since(Rccs).only_in(Channels),
    spelled_twice("+ <..>", "+ ⟨…⟩", &["+ ⟨", "+ <", "latest first"], "not done yet: the selected step would add this entry to the memory").since(Rccs),
    sign("● ○", &[" Marking "], "a place with a token; an empty place").since(Net),
    sign("- +", &[" Marking "], "the selected step would remove (-) or add (+) this token").since(Net),
    sign("(●) ( )", &["(●", "( )"], "a place with a token; an empty place; (+) would get a token").since(Net).in_cells(),
    sign("(●●)", &["(●●", "(  ", "(++"], "the places of one choice, which always get their tokens together").since(Net).in_cells(),
    sign("(3) ─2▶", &["(2) tokens"], "a place with three tokens; an arc that moves two at once").since(Net).in_cells(),
    sign("[↔a]", &["[↔", " ↔"], "the action a can fire again, and an earlier firing of it can be undone").since(Net).in_cells(),
    sign("p ● a[2] b[1]", &[" Token histories "], "a token in the place p. The action a produced it, and the action b is a cause of that action").since(Net),
    sign("[ a ] ▼", &[" Net ─", " Net, "], "a transition; the arcs show where it takes and puts tokens").since(Net).in_cells(),
    sign("─○", &["inhibitor arc"], "an inhibitor arc: the undo can fire only while this place is empty. An arc with no head is a read arc: it needs a token, and leaves it").since(Net).in_cells().only_in(Channels),
    sign("◆ ◇", &["◆", "◇"], "a key place: its action is done (◆) or not done (◇); ◇+ means that the selected step would put a token there").since(Net),
    spelled_twice("|0: |1:", "‖₀ ‖₁", &["‖₀", "‖₁", "|0:", "|1:"], "in a name: the left (0) or the right (1) side of a |").since(Ccsk),
    spelled_twice("+0: +1:", "+₀ +₁", &["+₀", "+₁", "+₂", "+0:", "+1:"], "in a name: the first (0) or the second (1) summand of a choice").since(Ccsk),
    sign("^a.", &["₀^", "₁^", "₂^", ":^", "● ^", "◆ ^", "○ ^"], "in a name: this part comes after the prefix a").since(Ccsk),
    sign("_a _{a,b}", &["._", "_{"], "in a name: the key place of a; the key place of a synchronisation").since(Net),
    sign("{a,'a}", &["{"], "in a name: the synchronisation of a with 'a").since(Ccsk),
    sign("┊ ┄", &["┊", "┄"], "the picture continues here, but the rest is not shown").in_cells(),
    sign("▲ ▼ ●", &["its causes"], "a cause (▲) or a consequence (▼) of the selected action; ● is neither").since(Ccsk),
    sign("◉ ○", &["not done yet"], "the selected action: done (◉), or not done yet (○)").since(Ccsk).in_cells(),
    sign("» «", &["»", "«"], "a synchronisation, from its output to its input").since(Ccsk).in_cells(),
    sign("○ ◉", &["◉ here"], "a state, shown as a term or a name like s₁; you are at ◉").in_cells(),
    sign("M₁", &["Markings"], "a marking, by its number").since(Net),
    sign("a ▶ ━", &["◉ here"], "a step with the action a, in the direction of the arrow; ━ marks the steps taken").in_cells(),
    sign("↺", &["◉ here"], "a step from a state to itself").in_cells(),
    sign("◁ ▷", &["◁ undo"], "an undo, in the direction of the arrow").since(Ccsk).in_cells(),
    sign("─a→", &[" Rule in "], "a step with the action a. In a rule, the steps above the line prove the step below it"),
    sign("act ×2", &[" Rule in "], "the name of a rule; ×2 means used twice"),
    sign("─a↝ act•", &[" Rule in CCSK", " Rule in RCCS"], "a backward step; a backward rule").since(Ccsk),
    spelled_twice("R1 | R2", "R₁ ‖ R₂", &["R₁", " ‖ ", "R1"], "processes with memories, in parallel; R stands for one that takes no part in this step").since(Rccs),
    sign("tt ff", &[" Questions ─"], "true and false; a formula can also use not, and, or"),
    sign("<a>F [a]F", &[" Questions ─"], "<a>F: F holds after some step with the action a. [a]F: F holds after every such step. Write - for any action"),
    sign("<<a>> [[a]]", &["<<", "[["], "like <a> and [a], but silent steps may come before and after the action"),
    sign("<undo a>F", &["<undo ", "[undo "], "F holds after some undo of the action a. <a:1> fires the action and gives it the key 1").since(Ccsk),
    sign("always F", &["always ", "possibly "], "F holds now and in every reachable state; possibly F: in at least one of them"),
    sign("eventually F", &["eventually "], "every run from here reaches a state where F holds"),
    sign("min X. F", &["min ", "max ", "min=", "max="], "a recursive formula: X stands for the whole formula. With min, the recursion must end. With max, it may go on for ever"),
    sign("◀ ▶ ▲ ▼", &["◀"], "on a border: there is more in that direction").in_cells(),
    sign("↑↓ ←→ ⏎", &["⏎", "↑", "↓"], "the arrows on your keyboard, and Enter"),
];
