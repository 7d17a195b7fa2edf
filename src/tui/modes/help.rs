//! The help: every key, and what the signs mean.
//!
//! The keys come from the table that decides what they do.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::term::Notation;
use crate::tui::keys::{BINDINGS, Group};
use crate::tui::panes::{Scroll, Window, frame};
use crate::tui::rich::{self, Spans, gap, span};
use crate::tui::theme;

const COLUMN: usize = 39;

pub fn draw(scroll: &mut Scroll, notation: Notation, area: Rect, buffer: &mut Buffer) {
    let heading = |text: &'static str| vec![span(text, theme::STRONG)];
    let item = |key: String, help: &'static str, room: usize| {
        vec![span(format!("{key:room$} "), theme::ACCENT), span(help, theme::PLAIN)]
    };
    let group = |title, group, room| {
        let bindings = BINDINGS.iter().filter(move |binding| binding.group == group);
        let items = bindings
            .map(move |binding| item(binding.shown(notation).to_owned(), binding.help, room));
        std::iter::once(heading(title)).chain(items).chain([Spans::new()])
    };
    let signs =
        signs(notation).into_iter().map(|(sign, meaning)| item(sign.to_owned(), meaning, 9));
    let left: Vec<Spans> =
        group("Step", Group::Step, 6).chain(group("Model", Group::Model, 6)).collect();
    let right: Vec<Spans> = group("Look", Group::Look, 9)
        .chain([heading("Signs")])
        .chain(signs)
        .chain([Spans::new()])
        .chain(group("Learn", Group::Learn, 9))
        .collect();

    let inner = frame::inner(area);
    let mut rows: Vec<Spans> = left.clone();
    if usize::from(inner.width) + 2 < 2 * COLUMN {
        rows.extend(right);
    } else {
        rows.resize(left.len().max(right.len()), Spans::new());
        for (row, beside) in rows.iter_mut().zip(right) {
            row.push(gap((COLUMN - 2).saturating_sub(rich::width(row))));
            row.extend(beside);
        }
    }
    while rows.pop_if(|row| row.is_empty()).is_some() {}
    let window =
        Window::of(rows.into_iter(), scroll, inner.height.into(), |row| vec![Line::from(row)]);
    frame::draw("Help", theme::ACCENT, window, area, buffer);
}

fn signs(notation: Notation) -> [(&'static str, &'static str); 21] {
    [
        ("→ ← ✗ ■", "do, undo, blocked, pinned"),
        ("● ◆", "a token; one in a key place"),
        ("○ ◇", "the same places, empty"),
        ("·", "a prefix that cannot fire"),
        ("- +", "the selection takes, gives"),
        ("a[1]", "done, as action 1"),
        ("Fork#2", "the second of that name"),
        ("+a", "what the selection pushes"),
        ("(●●)", "the places of one sum"),
        ("┊ ┄", "the picture goes on"),
        ("▲ ▼", "a cause; a consequence"),
        ("» «", "from sender to receiver"),
        ("◉ ━", "here; the way taken"),
        ("▶ ◁", "a step; its undo"),
        (notation.pick("tau(a)", "τ(a)"), "a synchronisation on a"),
        ("^a.", "after a"),
        (notation.pick("|0: +1:", "‖₀ +₁"), "left side; second summand"),
        (notation.pick("<*,a,Q>", "⟨*,a,Q⟩"), "did a alone, discarding Q"),
        (notation.pick("<m,a,Q>", "⟨m,a,Q⟩"), "did a with the thread at m"),
        (notation.pick("m |> P", "m ▷ P"), "P runs with the memory m"),
        (notation.pick("<0> <>", "⟨0⟩ ⟨⟩"), "a split; the empty memory"),
    ]
}
