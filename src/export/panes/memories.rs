//! Memories: each running thread as a monitored process of RCCS, read back from the marking.
//!
//! Only the recent end of a memory is read, so old history costs nothing.

use super::process::styled;
use super::scene::{Room, Scene};
use super::scroll::{Scroll, Window};
use crate::base::id::IndexSet;
use crate::base::text::{display, head, when};
use crate::engine::TermMarking;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::{Direction, Move, Node};
use crate::rccs::{Recorded, Subterm, entry_text, indexed, keyed_tokens, readback};
use crate::syntax::term::{Binding, Entry, History, PLUS, Print, printed};
use crate::work::transition_list::Row;

pub fn window(scene: Scene, marking: &TermMarking, scroll: &mut Scroll, room: Room) -> Window {
    let threads = scene.session.threads();
    let mut writer = MemoryWriter { scene, marking, partners: IndexSet::default() };
    let pushed = writer.pushed(room.width);
    let height = room.height.saturating_sub(pushed.len()).max(1);
    let lines_each =
        (height * 2 / 3 / threads.len().max(1)).clamp(1, if room.width > 60 { 6 } else { 3 });
    scene.reveal_threads(marking, scroll, height / lines_each);
    let capacity = rich::capacity(room.width, lines_each);
    let mut window = Window::of(threads.iter(), scroll, height, |&thread| {
        rich::wrap(writer.monitored(thread, capacity), room.width, 2)
    });
    // Only the partners in sight are explained: theirs name others, back to the start of the run.
    let spare = height - window.lines.len();
    let mut partners = Vec::from_iter(std::mem::take(&mut writer.partners));
    partners.sort_by_key(|&prefix| writer.number(prefix));
    let most = (2 * spare).min(if room.width > 60 { 24 } else { 4 });
    let latest = partners.split_off(partners.len().saturating_sub(most));
    let explain = |prefix| writer.binding(writer.number(prefix), prefix, room.width);
    let bindings = rich::pack(latest.into_iter().map(explain), room.width);
    if spare > bindings.len() && !bindings.is_empty() {
        window.lines.push(Spans::new());
    }
    window.lines.extend(bindings.iter().skip(bindings.len().saturating_sub(spare)).cloned());
    if !pushed.is_empty() {
        if window.lines.len() < height {
            window.lines.push(Spans::new());
        }
        window.lines.extend(pushed);
    }
    window
}

/// `m₁ = ...`, for the memory at `node`.
pub fn memory_binding(
    scene: Scene,
    marking: &TermMarking,
    number: usize,
    node: Node,
    room: usize,
) -> Spans {
    MemoryWriter { scene, marking, partners: IndexSet::default() }.binding(number, node, room)
}

struct MemoryWriter<'a> {
    scene: Scene<'a>,
    marking: &'a TermMarking,
    /// The prefixes whose memories have been named.
    partners: IndexSet<Node>,
}

impl MemoryWriter<'_> {
    /// m ▷ P
    fn monitored(&mut self, thread: Node, room: usize) -> Spans {
        let tokens = keyed_tokens(self.marking, Subterm::Node(thread), History::Kept);
        let full = rich::clip(styled(self.scene, self.marking, tokens, room), room);
        let monitors = self.scene.notation.pick(" |> ", " ▷ ");
        let room = room.saturating_sub(monitors.chars().count());
        let mut spans = self.memory(thread, room - rich::width(&full).min(room * 2 / 5));
        let left = room.saturating_sub(rich::width(&spans));
        spans.push(span(monitors, SpanRole::Strong));
        spans.extend(rich::clip(full, left));
        spans
    }

    fn binding(&mut self, number: usize, prefix: Node, room: usize) -> Spans {
        let mut spans = vec![faint(format!("{} = ", self.name(number)))];
        spans.extend(self.memory(prefix, room.saturating_sub(rich::width(&spans))));
        spans
    }

    /// The recent end of the memory at `node`.
    fn memory(&mut self, node: Node, room: usize) -> Spans {
        let (dot, empty) = self.scene.notation.pick((".", "<>"), ("·", "⟨⟩"));
        let (mut spans, mut used) = (Spans::new(), 0);
        for (at, entry) in readback::memory(self.marking, node) {
            let role = match (&entry, self.scene.session.run.key_at(at)) {
                (Entry::Action { .. }, Some(key)) => self.scene.role_of(key),
                _ => SpanRole::Plain,
            };
            let text = span(self.entry(entry, |partner| self.number(partner), room / 4), role);
            used += text.width() + 1;
            if used + 2 > room {
                if spans.is_empty() {
                    return rich::clip([text], room);
                }
                spans.push(faint("…"));
                return spans;
            }
            if let Entry::Action { partner: Some(partner), .. } = entry {
                self.partners.insert(partner);
            }
            spans.extend([text, faint(dot)]);
        }
        spans.push(span(empty, SpanRole::Plain));
        spans
    }

    /// What the selection would push.
    fn pushed(&self, room: usize) -> Vec<Spans> {
        let Some(Row::Enabled(Move { transition, direction: Direction::Forward })) =
            self.scene.session.selection()
        else {
            return Vec::new();
        };
        let key = self.scene.session.selected_key();
        let mut spans = vec![span("+", SpanRole::Strong)];
        for prefix in transition.prefixes() {
            let entry =
                readback::action_entry(&self.marking.net, prefix, transition.partner(prefix));
            let text = self.entry(
                entry,
                |partner| readback::memory_number(key, transition, partner),
                room / 4,
            );
            spans.extend([gap(1), span(text, self.scene.lit())]);
        }
        vec![rich::clip(spans, room)]
    }

    /// An entry, with a discarded branch of more than `rest_room` columns left out.
    fn entry(
        &self,
        entry: Recorded,
        number: impl FnOnce(Node) -> usize,
        rest_room: usize,
    ) -> String {
        let net = &self.marking.net;
        let print = net.terms.print(self.scene.notation);
        let rest = |summand: Node| {
            printed(move |out| {
                let summands = || {
                    readback::discarded(net, summand)
                        .map(|term| print.operand(term, Binding::Prefix))
                };
                let text = display(|f| {
                    summands().zip(0..).try_for_each(|(term, before)| {
                        write!(f, "{}{term}", when(before > 0, PLUS))
                    })
                });
                let text = head(text, rest_room.max(4));
                out.signs(if text.ends_with('…') { "…" } else { &text })
            })
        };
        let run = &self.scene.session.run;
        let name = |other| match (entry, run.key_at(other)) {
            (Entry::After(_), Some(key)) => run.shown(key),
            _ => self.name(number(other)).to_string(),
        };
        let entry = entry.map(name, |summand| summand.map(rest));
        let entry = entry.map(|name| printed(move |out| out.signs(&name)), |rest| rest);
        head(entry_text(print, entry), 200)
    }

    fn name(&self, number: usize) -> impl Print {
        indexed("m", number, self.scene.notation)
    }

    fn number(&self, prefix: Node) -> usize {
        match (self.scene.session.run.key_at(prefix), self.marking.performer(prefix)) {
            (Some(key), Some(transition)) => readback::memory_number(key, transition, prefix),
            _ => 0,
        }
    }
}
