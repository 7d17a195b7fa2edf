//! Reads a labelled transition system in the Aldebaran format, `.aut`, as a net with one token.
//!
//! ```text
//! des (0, 2, 3)      the initial state, the number of transitions, the number of states
//! (0, "a", 1)
//! (1, "tau", 2)
//! ```
//!
//! Each state becomes a place, and each line a transition that moves the token. A term would not
//! do: it has one state for all that have finished, and its actions cannot be any text. The cost is
//! linear in the file.

use super::substring::Substring;
use crate::base::id::{IndexMap, IndexSet, closure};
use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};
use crate::base::text::{Grouped, counted, is_obeyed, listed, quoted};
use crate::net::{DrawnPlace, DrawnTransition, Label, PetriNet, Purpose, Termination};
use crate::syntax::term::value::{canonical, has_named_value};

pub const HEADER_FORM: &str =
    "`des (0, 2, 3)` means: start in state 0, with 2 transitions and 3 states";
const LINE_FORM: &str = "write one transition on each line, as in `(0, \"a\", 1)`";

/// The silent action of CADP.
const CADP_TAU: &str = "i";

struct Header {
    initial: usize,
    transitions: usize,
    states: usize,
    span: Span,
}

struct TransitionLine<'a> {
    from: usize,
    /// Without its quotes, and with its escapes.
    label: Substring<'a>,
    to: usize,
    span: Span,
}

pub fn read(text: &str) -> Result<PetriNet, Fault> {
    let mut lines =
        Substring::lines(text).map(Substring::trimmed).filter(|line| !line.text.is_empty());
    let header = Header::read(lines.next().unwrap_or(Substring { text, start: 0 }))?;
    let lines =
        lines.map(|line| TransitionLine::read(line, &header)).collect::<Result<Vec<_>, _>>()?;
    if lines.len() != header.transitions {
        let message = format!(
            "the number of transitions is wrong: the `des` line says {}, but the file lists {}",
            counted(header.transitions, "transition"),
            Grouped(lines.len())
        );
        let help = "correct the second number in `des (...)`, or check that the file is complete";
        return Err(header.span.fault(message).help(help));
    }

    let mut notes = vec![Fault::general(
        "read as a transition system. An .aut file does not record concurrency, so hp, fr and undo \
         treat it as a sequential process",
    )];
    let labels = labels(&lines, &mut notes)?;
    let mut seen = IndexSet::default();
    let (mut transitions, mut repeated) = (Vec::new(), None);
    for line in &lines {
        let label = &labels[line.label.text];
        if seen.insert((line.from, label, line.to)) {
            transitions.push(line.transition(label));
        } else {
            repeated.get_or_insert(line.span);
        }
    }
    if let Some(at) = repeated {
        notes.push(at.fault(
            "this transition is listed more than once. Repeated transitions count only \
                 once",
        ));
    }
    notes.extend(notes_on_states(&header, &lines));

    let places = (0..header.states).map(|state| DrawnPlace {
        name: format!("state {state}"),
        tokens: u32::from(state == header.initial),
        purpose: Purpose::Own,
        at: None,
        span: header.span,
    });
    // No run loses its token, so none terminates.
    let termination = Termination::Final(vec![Vec::new()]);
    Ok(PetriNet {
        places: places.collect(),
        place_ids: Vec::new(),
        transitions,
        termination,
        notes,
    })
}

impl Header {
    fn read(line: Substring) -> Result<Self, Fault> {
        let span = line.span();
        let Some([initial, transitions, states]) = line.after("des").and_then(three_parts) else {
            let fault = span.fault("the first line of an .aut file must have three numbers");
            return Err(fault.help(HEADER_FORM));
        };
        let header = Self {
            initial: number(initial)?,
            transitions: number(transitions)?,
            states: number(states)?,
            span,
        };
        let size = header.states.saturating_add(header.transitions);
        Limit::Aut.check(size).map_err(|limit| span.beyond(limit))?;
        header.state(initial)?;
        Ok(header)
    }

    fn state(&self, written: Substring) -> Result<usize, Fault> {
        let state = number(written)?;
        if state < self.states {
            return Ok(state);
        }
        let states = counted(self.states, "state");
        let message = format!("there is no state {state}: the first line declares only {states}");
        let help = "states are numbered from 0; correct this number, or the number of states at the end \
             of `des (...)`";
        Err(written.span().fault(message).help(help))
    }
}

impl<'a> TransitionLine<'a> {
    fn read(line: Substring<'a>, header: &Header) -> Result<Self, Fault> {
        let span = line.span();
        let [from, label, to] = three_parts(line)
            .ok_or_else(|| span.fault("this line is not a transition").help(LINE_FORM))?;
        let (from, to) = (header.state(from)?, header.state(to)?);
        let label = match label.text.strip_prefix('"').map(|rest| rest.strip_suffix('"')) {
            Some(Some(inside)) => label.skip(1).take(inside.len()),
            None if !label.text.is_empty() => label,
            None => return Err(span.fault("this transition has no label").help(LINE_FORM)),
            Some(None) => {
                return Err(label.span().fault("this label has no closing quote").help(LINE_FORM));
            }
        };
        if hides_transition(label.text) {
            return Err(span.fault("this line has more than one transition").help(LINE_FORM));
        }
        Ok(Self { from, label, to, span })
    }

    /// It is named as the file writes it.
    fn transition(&self, label: &str) -> DrawnTransition {
        let name = format!("({},{label},{})", self.from, self.to);
        DrawnTransition {
            title: name.clone(),
            name,
            label: label.to_owned(),
            pre: vec![(self.from, 1)],
            post: vec![(self.to, 1)],
            is_reversible: true,
            at: None,
            span: self.span,
        }
    }
}

/// The parts of `(first, middle, last)`. Only the middle one may contain commas.
fn three_parts(written: Substring) -> Option<[Substring; 3]> {
    let inside = written.text.strip_prefix('(')?.strip_suffix(')')?;
    let (first, last) = (inside.find(',')?, inside.rfind(',')?);
    if first == last {
        return None;
    }
    let inside = written.skip(1).take(inside.len());
    let parts = [inside.take(first), inside.take(last).skip(first + 1), inside.skip(last + 1)];
    Some(parts.map(Substring::trimmed))
}

/// Whether `label` contains `, 1) (1,`: the end of one transition and the start of another. A label
/// may contain commas and quotes, so two transitions on a line would otherwise pass for one.
fn hides_transition(label: &str) -> bool {
    let is_part_of_state = |c: char| c.is_ascii_digit() || c.is_whitespace();
    let pieces = label.split(')');
    pieces.clone().zip(pieces.skip(1)).any(|(before, after)| {
        let next = after.trim_start_matches([' ', '\t', ',', ';']).strip_prefix('(');
        before.trim_end_matches(is_part_of_state).ends_with(',')
            && !before.contains('(')
            && next.is_some_and(|next| next.trim_start_matches(is_part_of_state).starts_with(','))
    })
}

fn number(written: Substring) -> Result<usize, Fault> {
    let Substring { text, .. } = written;
    let at = written.span();
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.parse().map_err(|_| at.beyond(Limit::Aut));
    }
    Err(if text.contains('/') {
        at.fault("probabilities are not supported").help("write one state here")
    } else if text.is_empty() {
        at.fault("a number is missing here")
    } else {
        at.fault(format!("expected a number such as 0 or 12, found {}", quoted(text)))
    })
}

/// What each written label means. Each is decoded once.
fn labels<'a>(
    lines: &[TransitionLine<'a>],
    notes: &mut Vec<Fault>,
) -> Result<IndexMap<&'a str, String>, Fault> {
    let mut labels = IndexMap::default();
    let mut respelled = None;
    for TransitionLine { label, .. } in lines {
        if labels.contains_key(label.text) {
            continue;
        }
        let tight = without_blanks(label.text);
        if let Some(tight) = &tight {
            respelled.get_or_insert_with(|| (quoted(label.text), quoted(tight)));
        }
        let meant = tight.unwrap_or_else(|| unescaped(label.text));
        if meant.contains(|c| is_obeyed(c) || matches!(c, '\u{2028}' | '\u{2029}')) {
            return Err(label
                .span()
                .fault("a label cannot contain a tab or another control character"));
        }
        labels.insert(label.text, meant);
    }
    if let Some((written, tight)) = respelled {
        notes.push(Fault::general(format!(
            "blanks between values are dropped, as in a CCS model: {written} is read as {tight}"
        )));
    }
    let has_tau = labels.values().any(|label| Label::read(label).observed() == Label::Tau);
    if !has_tau && let Some(label) = labels.get_mut(CADP_TAU) {
        "tau".clone_into(label);
        notes.push(Fault::general(
            "`i` is read as the silent action tau, as in CADP. This happens when a file has no \
             label `tau`. For a visible action `i`, write `%69;`",
        ));
    }
    Ok(labels)
}

/// mCRL2's `put(1, true)` as our models spell it, `put(1,true)`. `None` for any other label.
fn without_blanks(label: &str) -> Option<String> {
    let tight = canonical(label, |name| Some(name.to_owned()))?;
    let is_ours = !label.contains('%') && !has_named_value(label);
    (is_ours && tight != label && tight == label.replace(", ", ",")).then_some(tight)
}

/// `label`, which is visible, as it goes between the quotes of a file that [`read`] must understand.
/// The format is ASCII and has no escapes, so a character that would be lost or misread is spelled
/// as its number. `has_tau` says whether the file has the label `tau`.
pub fn escaped(label: &str, has_tau: bool) -> String {
    let is_silent = label == CADP_TAU && !has_tau;
    let has_fragile_blanks = without_blanks(label).is_some();
    let has_fragile_commas = hides_transition(label);
    let spelled = |c: char| {
        let is_plain = match c {
            '"' | '\\' | '%' => false,
            ' ' => !has_fragile_blanks,
            ',' => !has_fragile_commas,
            _ => c.is_ascii_graphic() && !is_silent,
        };
        if is_plain { c.to_string() } else { format!("%{:X};", u32::from(c)) }
    };
    label.chars().map(spelled).collect()
}

/// `%E9;` is the character U+00E9. Any other `%` is itself.
fn unescaped(label: &str) -> String {
    let mut pieces = label.split('%');
    let mut text = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let escape = piece.split_once(';').and_then(|(digits, rest)| {
            if !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                return None;
            }
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
        });
        let (first, rest) = escape.unwrap_or(('%', piece));
        text.push(first);
        text.push_str(rest);
    }
    text
}

/// Names the states that no result will count, and those where a run ends.
fn notes_on_states(header: &Header, lines: &[TransitionLine]) -> Vec<Fault> {
    let mut targets = vec![Vec::new(); header.states];
    for line in lines {
        targets[line.from].push(line.to);
    }
    let reached = closure([header.initial], |state| targets[state].clone());
    let (reachable, unreachable): (Vec<_>, Vec<_>) =
        (0..header.states).partition(|state| reached.contains(state));
    let sinks = Vec::from_iter(reachable.into_iter().filter(|&state| targets[state].is_empty()));
    let named = |states: &[usize]| match states {
        [only] => format!("state {only}"),
        _ => format!("states {}", listed(states, 5)),
    };
    let mut notes = Vec::new();
    if !unreachable.is_empty() {
        notes.push(Fault::general(format!(
            "no path leads from the initial state {} to {}, so the results leave {} out",
            header.initial,
            named(&unreachable),
            if unreachable.len() == 1 { "it" } else { "them" }
        )));
    }
    if !sinks.is_empty() {
        notes.push(Fault::general(format!(
            "no transition leaves {}. That counts as a deadlock, because an .aut file cannot say \
             that a process has terminated",
            named(&sinks)
        )));
    }
    notes
}
