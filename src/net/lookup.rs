//! From a transition's name back to the transition, by following its path down the term.
//!
//! It is the inverse of `name`, and unfolds the net as far as the name goes.

use unicode_normalization::UnicodeNormalization;

use super::element::{Node, Transition};
use super::unfolding::{Operator, Unfolding};
use crate::syntax::term::value::{outside_brackets, outside_strings, split_label};
use crate::syntax::term::{Action, Notation, Scope, Value, Word, word};

/// Where a path ends.
enum End<'a> {
    Prefix(Node),
    /// A parallel composition, at the `{` of a synchronisation.
    Pair(Node, &'a str),
}

impl Unfolding {
    /// The transition called `name`, as scripts or as the screen spell it. A prefix that a
    /// restriction keeps from firing alone is found too, so that the refusal can say so.
    pub fn find(&mut self, name: &str) -> Option<Transition> {
        let name = without_blanks(name);
        let mut rest = name.as_str();
        let found = match self.follow(self.root(), &mut rest)? {
            End::Prefix(prefix) => Transition::Solo(prefix),
            End::Pair(parallel, inside) => {
                rest = inside;
                let End::Prefix(one) = self.follow(parallel, &mut rest)? else { return None };
                rest = rest.strip_prefix(',')?;
                let End::Prefix(other) = self.follow(parallel, &mut rest)? else { return None };
                rest = rest.strip_prefix('}')?;
                self.parallel_synchronisation(one, other)?
            }
        };
        rest.is_empty().then_some(found)
    }

    /// Reads one decoration after another from `rest`, and goes down from `node` as each says.
    fn follow<'a>(&mut self, mut node: Node, rest: &mut &'a str) -> Option<End<'a>> {
        loop {
            node = match self[node].kind {
                Operator::Nil => return None,
                Operator::New(_) => self.children(node).next()?,
                Operator::Prefix(_) => {
                    let executed = rest.strip_prefix('^');
                    let text = executed.unwrap_or(rest);
                    let (written, after) = text.split_at(action_length(text));
                    let prefix = self.spelled(node, written)?;
                    if executed.is_none() {
                        *rest = after;
                        return Some(End::Prefix(prefix));
                    }
                    // What follows an open input depends on its value.
                    if self.is_open(prefix) {
                        return None;
                    }
                    *rest = after.strip_prefix('.')?;
                    self.unfold(prefix).ok()?
                }
                Operator::Par if rest.starts_with('{') => return Some(End::Pair(node, &rest[1..])),
                Operator::Par => self.children(node).nth(index(rest, &['|', '‖', '∥'])?)?,
                Operator::GuardedSum | Operator::GeneralSum => {
                    self.children(node).nth(index(rest, &['+'])?)?
                }
                Operator::Scope(scope) => {
                    let (written, after) = rest.split_once(':')?;
                    *rest = after;
                    if !self.spells_scope(scope, written) {
                        return None;
                    }
                    self.children(node).next()?
                }
            };
        }
    }

    /// The prefix at `node`, or the instance of it, that `written` is the action of.
    fn spelled(&mut self, node: Node, written: &str) -> Option<Node> {
        let (written, variant) =
            match written.rsplit_once('~').map(|(action, number)| (action, number.parse())) {
                Some((action, Ok(number))) => (action, number),
                _ => (written, 1),
            };
        let is_meant = |&instance: &Node| {
            let label = self.label_of(self.action(instance)).to_string();
            self.variant(instance) == variant && without_blanks(&label) == written
        };
        if let Some(instance) = self.variants(node).iter().copied().find(is_meant) {
            return Some(instance);
        } else if variant > 1 {
            return None;
        }
        let action = self.action(node);
        let (name, inside) = split_label(written);
        if !self.spells(self.terms.bare(action), name) {
            return None;
        }
        let is_value = |value: &Value| match value {
            Value::Name(name) => self.terms.declarations.value(name).is_some(),
            _ => true,
        };
        let read = |inside| Value::read_all(inside).filter(|values| values.iter().all(is_value));
        match inside.map(read) {
            Some(Some(values)) if self.is_open(node) && !self.has_ways(node) => {
                self.instance(node, &values)
            }
            Some(Some(values)) => (self.values(node) == Some(&values)).then_some(node),
            _ => {
                // What is no list of values, such as `x` in `get(x)`, must be as the term has it.
                let expected = action.channel().and_then(|channel| {
                    let (_, inside) = split_label(&self.terms.channels[channel]);
                    Some(inside?.replace(' ', ""))
                });
                (expected.as_deref() == inside).then_some(node)
            }
        }
    }

    fn spells(&self, action: Action, written: &str) -> bool {
        match (action, word::action(written)) {
            (Action::In(channel) | Action::Plain(channel), Word::In(name))
            | (Action::Plain(channel), Word::Plain(name))
            | (Action::Out(channel), Word::Out(name)) => self.terms.channels[channel] == *name,
            (Action::Tau, Word::Tau) => true,
            _ => false,
        }
    }

    /// The members of a set, and the pairs of a relabelling, may come in any order.
    fn spells_scope(&self, scope: Scope, written: &str) -> bool {
        let members = |text: &str| {
            let text = text.replace("τ/", "tau/");
            let mut members =
                Vec::from_iter(text.split(['\\', '{', '}', '[', ']', ',']).map(str::to_owned));
            members.retain(|member| !member.is_empty());
            members.sort();
            members
        };
        let print = self.terms.print(Notation::Ascii);
        [print.scope_in_full(scope).to_string(), print.scope(scope).to_string()]
            .iter()
            .any(|spelling| members(spelling) == members(&String::from_iter(written.nfc())))
    }
}

/// Blanks count only inside strings.
fn without_blanks(name: &str) -> String {
    let mut blanks = outside_strings(name).filter(|(_, c)| c.is_whitespace()).peekable();
    let kept = name.char_indices().filter(|indexed| blanks.next_if_eq(indexed).is_none());
    kept.map(|(_, c)| c).collect()
}

/// Where the action that `text` starts with ends, with its values.
fn action_length(text: &str) -> usize {
    let end = outside_brackets(text).find(|&(_, c)| ".,}".contains(c));
    end.map_or(text.len(), |(at, _)| at)
}

/// Reads `+12:` or `+₁₂`.
fn index(rest: &mut &str, marks: &[char]) -> Option<usize> {
    let after = rest.strip_prefix(marks)?;
    // An action that follows may start with a digit too, but not with an index.
    let is_ascii = after.starts_with(|c: char| c.is_ascii());
    let (digits, after) =
        after.split_at(after.find(|c: char| !c.is_numeric() || c.is_ascii() != is_ascii)?);
    *rest = after.strip_prefix(':').unwrap_or(after);
    word::name(digits).parse().ok()
}
