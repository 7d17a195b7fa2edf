//! Reads RCCS memories, and the `where` clause that names them.
//!
//! Partners may be nested to any depth, so they wait on a stack and nothing recurses for them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{Pair, Rule, names};
use super::process::{action_called, done_action, private_names, process, scope};
use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::read::draft::{Draft, without_past};
use crate::read::pairs::{number, part, parts, span, spelling};
use crate::read::state::Part;
use crate::syntax::term::{Action, Choice, Entry, Memory, Notation, SetSpelling, Side, TermId};

/// The memories that a `where` clause names.
#[derive(Default)]
pub struct Bindings {
    by_name: FxHashMap<String, Memory>,
}

/// The entries of a memory whose end has not been reached, and that end once it has.
#[derive(Default)]
struct Open {
    entries: Vec<Entry>,
    end: Option<Memory>,
}

impl Bindings {
    /// A binding may use any other, in any order, so each waits for those that it names.
    pub fn read<'i>(
        bindings: impl Iterator<Item = Pair<'i>>,
        draft: &mut Draft,
    ) -> Result<Self, Fault> {
        let mut written = FxHashMap::default();
        let mut pending = Vec::new();
        for binding in bindings {
            let name = part(&binding, Rule::action)?;
            if written.insert(spelling(&name).into_owned(), part(&binding, Rule::memory)?).is_some()
            {
                let twice = format!("the memory {} is defined twice", quoted(name.as_str()));
                return Err(span(&name).fault(twice));
            }
            pending.push(spelling(&name).into_owned());
        }
        pending.reverse();
        let mut known = Self::default();
        let mut waiting = FxHashSet::default();
        while let Some(name) = pending.pop() {
            if known.by_name.contains_key(&name) {
                continue;
            }
            let Some(memory) = written.get(&name) else { continue };
            let openers =
                parts(memory, Rule::opener).flat_map(|opener| parts(&opener, Rule::action));
            let needed: Vec<String> = parts(memory, Rule::action)
                .chain(openers)
                .map(|name| spelling(&name).into_owned())
                .filter(|name| written.contains_key(name) && !known.by_name.contains_key(name))
                .collect();
            if needed.is_empty() {
                let memory = known.memory(memory.clone(), draft)?;
                known.by_name.insert(name, memory);
            } else if waiting.insert(name.clone()) {
                pending.push(name);
                pending.extend(needed);
            } else {
                let circular = format!("the memory {} contains itself", quoted(&name));
                return Err(span(memory).fault(circular));
            }
        }
        Ok(known)
    }

    /// A term or a state, whose memories may use these names.
    pub fn process<'i>(
        &self,
        tokens: impl Iterator<Item = Pair<'i>>,
        draft: &mut Draft,
    ) -> Result<Part, Fault> {
        process(tokens, draft, |memory, draft| self.memory(memory, draft))
    }

    fn memory(&self, memory: Pair, draft: &mut Draft) -> Result<Memory, Fault> {
        let whole = span(&memory);
        let mut current = Open::default();
        // The memories that wait while a partner's, written out in place, is read.
        let mut outer: Vec<Open> = Vec::new();
        let mut tokens = memory.into_inner();
        while let Some(token) = tokens.next() {
            let at = span(&token);
            let rule = token.as_rule();
            if current.end.is_some() && rule != Rule::entry_end {
                return Err(at.fault(
                    "nothing can follow `<>` or a memory's name, because the memory ends there",
                ));
            }
            match rule {
                Rule::entry_start => outer.push(std::mem::take(&mut current)),
                Rule::empty => current.end = Some(draft.past.memories.empty()),
                Rule::action => current.end = Some(self.named(&token)?),
                Rule::star => {
                    let end = tokens.next().filter(|end| end.as_rule() == Rule::entry_end);
                    let end = end.ok_or_else(|| unfinished(at))?;
                    current.entries.push(action_entry(None, &end, draft)?);
                }
                Rule::entry_end => {
                    let resumed = outer
                        .pop()
                        .ok_or_else(|| at.fault("this memory entry has no opening `<`"))?;
                    let partner = std::mem::replace(&mut current, resumed).close(at, draft)?;
                    current.entries.push(action_entry(Some(partner), &token, draft)?);
                }
                Rule::opener => {
                    current.entries.push(Entry::After(self.named(&part(&token, Rule::action)?)?))
                }
                Rule::made => current.entries.push(made(&token, draft)?),
                Rule::split | Rule::scope | Rule::summand => {
                    current.entries.push(marker(&token, draft)?)
                }
                _ => {}
            }
        }
        if outer.is_empty() { current.close(whole, draft) } else { Err(unfinished(whole)) }
    }

    fn named(&self, name: &Pair) -> Result<Memory, Fault> {
        self.by_name.get(&*spelling(name)).copied().ok_or_else(|| {
            span(name)
                .fault(format!("the memory {} is not defined", quoted(name.as_str())))
                .help("define it after the state: `... where m1 = <0>.<>`")
        })
    }
}

impl Open {
    fn close(self, at: Span, draft: &mut Draft) -> Result<Memory, Fault> {
        let end = self.end.ok_or_else(|| {
            at.fault("this memory has no end").help("end it with `.<>`, the empty memory")
        })?;
        let memories = &mut draft.past.memories;
        Ok(self.entries.into_iter().rfold(end, |below, entry| memories.push(entry, below)))
    }
}

fn unfinished(at: Span) -> Fault {
    at.fault("this memory entry is incomplete").help(
        "write three items, as in `<*,a,0>`. They are the partner's memory (`*` if none), \
             the action, and the discarded choices (`0` if none)",
    )
}

fn action_entry(partner: Option<Memory>, end: &Pair, draft: &mut Draft) -> Result<Entry, Fault> {
    let (action, index) = indexed_action(end, draft)?;
    let rest = after_commas(2, end, draft)?;
    // We count from 0. As an exception, the paper's `a^1` for a prefix in no sum is read as 0.
    let index = index.filter(|&index| index != 1 || rest != draft.terms.nil()).unwrap_or(0);
    Ok(Entry::Action { partner, action, choice: Choice { index, rest } })
}

/// The `a^1` of an entry: its action, and the index of its summand if that is written.
fn indexed_action(end: &Pair, draft: &mut Draft) -> Result<(Action, Option<u32>), Fault> {
    if let Some(passing) = end.clone().into_inner().nth(1)
        && passing.as_rule() == Rule::passing
    {
        let index = parts(end, Rule::rank).next().map(|rank| number(&rank)).transpose()?;
        return Ok((done_action(&passing, draft)?, index));
    }
    // A name may hold a `^`, so the grammar has taken the index for a part of it.
    let written = names(end).next().ok_or_else(|| unfinished(span(end)))?;
    if let Some((name, digits)) = written.as_str().rsplit_once('^')
        && let Ok(index) = digits.parse()
    {
        return Ok((action_called(name, span(&written), draft)?, Some(index)));
    }
    Ok((action_called(written.as_str(), span(&written), draft)?, None))
}

/// `<new x>`. In a state its names are channels, which `rccs::ancestor` binds again.
fn made(token: &Pair, draft: &mut Draft) -> Result<Entry, Fault> {
    (draft.variables.is_used, draft.channel_uses.is_certain) = (true, true);
    let names = private_names(token, draft)?;
    let channels = names.iter().map(|variable| draft.channel(&variable.name)).collect();
    Ok(Entry::New(draft.terms.set(SetSpelling::Listed(channels))))
}

/// An entry that records no action.
fn marker(token: &Pair, draft: &mut Draft) -> Result<Entry, Fault> {
    if token.as_rule() == Rule::scope {
        let written = part(token, Rule::restriction).or_else(|_| part(token, Rule::relabelling))?;
        return Ok(Entry::Scope(scope(&written, draft)?));
    }
    match (token.as_rule(), number(&part(token, Rule::number)?)?) {
        (Rule::split, 0) => Ok(Entry::Split(Side::Left)),
        (Rule::split, 1) => Ok(Entry::Split(Side::Right)),
        (Rule::split, _) => {
            Err(span(token).fault("a split must be `<0>` (left of a `|`) or `<1>` (right of it)"))
        }
        (_, index) => Ok(Entry::Summand(Choice { index, rest: after_commas(1, token, draft)? })),
    }
}

/// The discarded summands of an entry, which follow so many of its commas.
fn after_commas(commas: usize, entry: &Pair, draft: &mut Draft) -> Result<TermId, Fault> {
    let mut tokens = entry.clone().into_inner();
    for _ in 0..commas {
        tokens.find(|token| token.as_rule() == Rule::comma);
    }
    let rest = without_past(Bindings::default().process(tokens, draft)?)?;
    if !draft.variables.is_used {
        return Ok(rest);
    }
    // A variable is known by its place, but a memory that is written twice is one memory.
    let text = draft.terms.print(Notation::Ascii).term(rest).to_string();
    Ok(*draft.variables.discarded.entry(text).or_insert(rest))
}
