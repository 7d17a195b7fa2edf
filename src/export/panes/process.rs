//! Process: the term, keyed as in CCSK, and what is left of it to run.
//!
//! While the keyed term fits, it is shown whole. After that each thread gets a row with the
//! recent end of its history, and `+₁` stands for a choice and the branches that it discarded.

use std::collections::VecDeque;

use super::scene::{Room, Scene};
use super::scroll::{Scroll, Window};
use crate::base::id::IndexSet;
use crate::base::text::head;
use crate::engine::TermMarking;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, TextSpan, faint, gap, plain, span};
use crate::net::{Node, Operator, Spelling};
use crate::rccs::{Keyed, KeyedAtom, Subterm, keyed_operand, keyed_tokens};
use crate::syntax::term::{Binding, History, Side, Token};

pub fn window(scene: Scene, marking: &TermMarking, scroll: &mut Scroll, room: Room) -> Window {
    let threads = scene.session.threads();
    let now =
        now(scene, marking, room.width, room.height.saturating_sub(threads.len()).clamp(1, 3));
    let height = room.height.saturating_sub(now.len()).max(1);
    let mut window = match exact(scene, marking, History::Kept, room.width, height) {
        Some(lines) => Window::whole(lines),
        None => {
            let lines_each = (height * 3 / 4 / threads.len().max(1)).max(1);
            scene.reveal_threads(marking, scroll, height / lines_each);
            let capacity = rich::capacity(room.width, lines_each);
            let lines = |&thread| rich::wrap(row(scene, marking, thread, capacity), room.width, 2);
            Window::of(threads.iter(), scroll, height, lines)
        }
    };
    append(&mut window, now, room);
    append(&mut window, definitions(scene, marking, room), room);
    window
}

/// In plain CCS: what is left to run, and the definitions that it uses. `None` if it does not fit.
pub fn without_past(scene: Scene, marking: &TermMarking, room: Room) -> Option<Window> {
    let mut window =
        Window::whole(exact(scene, marking, History::Forgotten, room.width, room.height)?);
    append(&mut window, definitions(scene, marking, room), room);
    Some(window)
}

/// Adds as much of `part` as there is room for, after a blank line if that can be spared.
pub fn append(window: &mut Window, part: Vec<Spans>, room: Room) {
    let spare = room.height.saturating_sub(window.lines.len());
    if part.is_empty() || spare == 0 {
        return;
    }
    if spare > part.len().min(2) {
        window.lines.push(Spans::new());
    }
    // What is cut must say so.
    let fitting = room.height - window.lines.len();
    let is_cut = part.len() > fitting;
    window.lines.extend(part.into_iter().take(fitting));
    if is_cut && let Some(last) = window.lines.last_mut() {
        last.push(faint("…"));
        *last = rich::clip(std::mem::take(last), room.width);
    }
}

/// Tokens in their colours. No single one is spelled beyond `room` columns.
pub fn styled<'a>(
    scene: Scene<'a>,
    marking: &'a TermMarking,
    tokens: impl Iterator<Item = Token<KeyedAtom>> + 'a,
    room: usize,
) -> impl Iterator<Item = TextSpan> + 'a {
    let run = &scene.session.run;
    let is_selected =
        move |prefix| scene.session.selected_prefixes().any(|selected| selected == prefix);
    // A dot or a continuation is as faint as the action before it.
    let mut discarded = false;
    tokens.map(move |token| {
        use KeyedAtom::{Action, Folded, Later};
        if let Token::Atom(Action(node) | Folded(node)) = token {
            discarded = marking.lost(node).is_some();
        }
        let role = match token {
            Token::Atom(Action(prefix)) if is_selected(prefix) => scene.lit(),
            Token::Atom(Folded(node)) if scene.acts_in(marking, node) => scene.lit(),
            Token::Atom(Action(prefix)) if marking.performer(prefix).is_some() => {
                run.key_at(prefix).map_or(SpanRole::Strong, |key| scene.role_of(key))
            }
            Token::Atom(Action(_) | Folded(_) | Later(_)) | Token::Sign(".") if discarded => {
                SpanRole::Faint
            }
            Token::Atom(Action(node) | Folded(node)) => SpanRole::Prefix(node),
            _ => SpanRole::Plain,
        };
        span(head(Keyed { run, marking }.text(token, scene.notation), room + 1), role)
    })
}

/// `lead` and then a term, in at most `room` columns.
pub fn headed(
    lead: String,
    scene: Scene,
    marking: &TermMarking,
    term: Subterm,
    history: History,
    room: usize,
) -> Spans {
    let term = styled(scene, marking, keyed_tokens(marking, term, history), room);
    rich::clip([faint(lead)].into_iter().chain(term), room)
}

/// The whole term: on one line, or else broken before its outermost `|` or `+`.
fn exact(
    scene: Scene,
    marking: &TermMarking,
    history: History,
    width: usize,
    height: usize,
) -> Option<Vec<Spans>> {
    let tokens = keyed_tokens(marking, Subterm::Thread(marking.net.root()), history);
    let spans = rich::whole(styled(scene, marking, tokens, width * height), width * height)?;
    if rich::width(&spans) <= width {
        return Some(vec![spans]);
    }
    // For each span that is a `|` or a `+`, how many brackets are open there.
    let (mut depths, mut open) = (Vec::new(), 0);
    for part in &spans {
        match &*part.text {
            "(" => open += 1,
            ")" => open -= 1,
            _ => {}
        }
        depths.push(matches!(&*part.text, " | " | " + ").then_some(open));
    }
    let outermost = depths.iter().flatten().min().copied();
    let (mut lines, mut row) = (Vec::new(), Spans::new());
    for (part, depth) in spans.into_iter().zip(depths) {
        if depth.is_some() && depth == outermost {
            lines.extend(rich::wrap(std::mem::take(&mut row), width, 2));
            row.push(plain(part.text.trim_start().to_owned()));
        } else {
            row.push(part);
        }
    }
    lines.extend(rich::wrap(row, width, 2));
    (lines.len() <= height).then_some(lines)
}

fn now(scene: Scene, marking: &TermMarking, width: usize, lines: usize) -> Vec<Spans> {
    if scene.session.run.done().len() == 0 {
        return Vec::new();
    }
    let (room, all) = (rich::capacity(width, lines), Subterm::Thread(marking.net.root()));
    let term = headed("now  ".to_owned(), scene, marking, all, History::Forgotten, room);
    let mut wrapped = rich::wrap(term, width, 5);
    wrapped.truncate(lines);
    wrapped
}

/// What the folded constants stand for, those of the selection first. Plain CCS has room for the
/// other definitions too.
pub fn definitions(scene: Scene, marking: &TermMarking, room: Room) -> Vec<Spans> {
    /// To find all definitions takes as long as the model is, so only a small one has them listed.
    const FEW_TERMS: usize = 2_000;
    let net = &marking.net;
    let threads = || scene.session.threads().iter().copied();
    let selected = threads().filter(|&thread| scene.acts_in(marking, thread));
    let mut seen = IndexSet::default();
    let folded = selected.chain(threads()).filter_map(|thread| {
        let constant = net.terms.as_constant(net[thread].written)?;
        seen.insert(constant).then_some((thread, &net.terms.constants[constant].name))
    });
    let capacity = rich::capacity(room.width, if room.height > 8 { 3 } else { 2 });
    let lines = folded.flat_map(|(thread, name)| {
        let (lead, body) = (format!("{} = ", head(name, room.width)), Subterm::Unfolded(thread));
        rich::wrap(headed(lead, scene, marking, body, History::Kept, capacity), room.width, 2)
    });
    let mut lines = Vec::from_iter(lines.take(room.height + 1));
    let has_room = lines.len() < room.height && net.terms.len() <= FEW_TERMS;
    if has_room && !scene.session.run.level.is_reversible() {
        let is_listed = |definition: &str| {
            seen.iter().any(|&constant| {
                let name = &net.terms.constants[constant].name;
                definition.strip_prefix(&**name).is_some_and(|rest| rest.starts_with(" = "))
            })
        };
        let keyed = Keyed { run: &scene.session.run, marking };
        for definition in keyed.definitions(History::Forgotten, scene.notation) {
            if lines.len() <= room.height && !is_listed(&definition) {
                let text = head(definition.trim_end_matches(';'), capacity);
                lines.extend(rich::wrap(vec![faint(text)], room.width, 2));
            }
        }
    }
    lines
}

/// What stands before a thread in its row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lead {
    /// A past action or a choice, which may be dropped to fit.
    History,
    /// A bracket or a bar, which says where the thread stands, and is kept.
    Structure,
}

/// The stretch of the keyed term between the `|` before a thread and the one after it.
///
/// The printer starts at the root, and would pass all old history on its way here. So this climbs
/// from the thread instead, and brackets by the printer's own [`Binding`]s. What an operator writes
/// before its operand is in this row only while the thread is that operand's leftmost, and what it
/// writes after, only while it is the rightmost. The climb ends when it is neither, and visits at
/// most `room` nodes of each thread on the way.
fn row(scene: Scene, marking: &TermMarking, thread: Node, room: usize) -> Spans {
    let (net, names) = (&marking.net, marking.net.names(Spelling::Within(room, scene.notation)));
    let show = |atom| styled(scene, marking, std::iter::once(Token::Atom(atom)), room);
    let place = if net[thread].parent.is_some() { Binding::Prefix } else { Binding::Sum };
    let rest = keyed_operand(marking, Subterm::Node(thread), History::Kept, place);
    let rest = rich::clip(styled(scene, marking, rest, room), room);
    // Both have what is nearest the thread first.
    let (mut before, mut after) = (Vec::<(Spans, Lead)>::new(), Spans::new());
    let (mut is_leftmost, mut is_rightmost, mut inner) = (true, true, Binding::Scope);
    let (mut child, mut walked) = (thread, 0);
    while (is_leftmost || is_rightmost)
        && after.len() < room
        && let Some(parent) = net[child].parent
    {
        let (kind, side) = (net[parent].kind, net[child].side());
        // A choice shows as a mark before its summand, and so binds as a prefix does.
        let (asked, binding) = match kind {
            Operator::Scope(_) => (Binding::Scope, Binding::Scope),
            Operator::Par if side == Side::Right => (Binding::Par, Binding::Par),
            Operator::Par => (Binding::Prefix, Binding::Par),
            _ => (Binding::Prefix, Binding::Prefix),
        };
        if inner < asked && is_leftmost {
            before.push((vec![plain("(")], Lead::Structure));
        }
        if inner < asked && is_rightmost {
            after.push(plain(")"));
        }
        inner = binding;
        match kind {
            Operator::Scope(scope) if is_rightmost => after.extend(show(KeyedAtom::Scope(scope))),
            Operator::Par if side == Side::Left => is_rightmost = false,
            _ if !is_leftmost => {}
            Operator::Par => {
                before.push((vec![plain("| ")], Lead::Structure));
                is_leftmost = false;
            }
            Operator::Prefix(_) => {
                let action = [Token::Atom(KeyedAtom::Action(parent)), Token::Sign(".")].into_iter();
                before.push((styled(scene, marking, action, room).collect(), Lead::History));
            }
            Operator::GuardedSum | Operator::GeneralSum => {
                // A mark stays or goes with the action that it stands before.
                let mark = faint(names.decoration(parent, child).to_string());
                match before.last_mut() {
                    Some((action, Lead::History)) => action.insert(0, mark),
                    _ => before.push((vec![mark], Lead::History)),
                }
            }
            Operator::New(channels) => {
                before.push((show(KeyedAtom::New(channels)).collect(), Lead::History))
            }
            Operator::Scope(_) | Operator::Nil => {}
        }
        (child, walked) = (parent, if kind == Operator::Par { 0 } else { walked + 1 });
        if walked > room {
            // The rest of this thread's past cannot fit. A blank as wide as the row stands for it,
            // so that `fit` shows an ellipsis there.
            if is_leftmost {
                before.push((vec![gap(room)], Lead::History));
            }
            (child, walked) = (net.thread_start(net[parent].thread), 0);
        }
        // Past several rows' worth, nothing more on the left could show.
        is_leftmost &= before.len() < 4 * room;
    }
    fit(before, rest, after, room)
}

/// Drops the oldest history, then the end of the term, until the row fits. What follows the term
/// gets at most a quarter of the row, and so does the structure before it.
fn fit(before: Vec<(Spans, Lead)>, rest: Spans, after: Spans, room: usize) -> Spans {
    let after = rich::clip(after, room / 4);
    let structure = before.iter().filter(|(_, lead)| *lead == Lead::Structure);
    let fixed: usize = structure.map(|(part, _)| rich::width(part)).sum();
    let room = room.saturating_sub(rich::width(&after));
    let mut spare =
        room.saturating_sub(fixed.min(room / 4) + rich::width(&rest).min(room * 2 / 5) + 1);
    let (mut spans, mut dropped, mut brackets) = (VecDeque::new(), false, room / 4);
    for (part, lead) in before {
        let is_history = lead == Lead::History;
        let budget = if is_history { &mut spare } else { &mut brackets };
        if rich::width(&part) <= *budget && !(is_history && dropped) {
            *budget -= rich::width(&part);
            for span in part.into_iter().rev() {
                spans.push_front(span);
            }
        } else if !dropped {
            dropped = true;
            spans.push_front(faint("…"));
        }
    }
    let mut spans = Spans::from(spans);
    spans.extend(rich::clip(rest, room.saturating_sub(rich::width(&spans))));
    spans.extend(after);
    spans
}
