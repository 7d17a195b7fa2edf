//! From a written state to a run: its ancestor's net, with the state's actions done.
//!
//! The paper calls a process *coherent* if it can be derived from an initial one (section 2.1).
//! By its property after the loop lemma, forward steps alone then reach it. So it is coherent
//! exactly when its actions can fire in some order, and they are fired. The result is the net of
//! the paper's proposition that the net of an RCCS term is a reversible unravel net (section 4.2).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::ancestor::OTHER_INPUT;
use super::keyed_channels::{KeyOrder, Performed};
use super::mu::{Incoherent, Paths};
use super::process::Calculus;
use crate::base::halt::Halt;
use crate::base::id::{IndexMap, Table};
use crate::base::source::{Fault, Span};
use crate::engine::{Key, Obstacle, Run, TermMarking};
use crate::net::{NetError, Node, Reversal, Transition, Undoer, Unfolding};
use crate::read::{Form, Model, Part, PartId, Past};
use crate::syntax::term::{KeyName, Memory, Notation, Term, TermId, Terms};

#[derive(Debug)]
pub enum StartError {
    /// No run reaches the state.
    Unreachable(Fault),
    Net(NetError),
}

impl From<Fault> for StartError {
    fn from(fault: Fault) -> Self {
        Self::Unreachable(fault)
    }
}

impl From<Halt> for StartError {
    fn from(halt: Halt) -> Self {
        Self::Net(halt.into())
    }
}

/// An action that the state says is done.
struct Claim {
    transition: Transition,
    key: Option<KeyName>,
    span: Span,
}

/// The run that starts where `model` stands.
pub fn resume(model: Model, reversal: &Reversal) -> Result<Run, StartError> {
    let Model { terms, start, past, backtracks, .. } = model;
    let undoer = if backtracks { Undoer::Process } else { reversal.undoer };
    let reversal = &Reversal { undoer, ..reversal.clone() };
    let threads = monitored(start, &past.forms);
    let unfold = |terms, term| {
        check_whole_inputs(&terms, term)?;
        Unfolding::new(terms, term, reversal).map_err(StartError::Net)
    };
    let (net, claims) = if threads.is_empty() {
        let mut net = unfold(terms, start.term)?;
        let keys = keys(&mut net, start, &past)?;
        let claims = keys.into_iter().map(|(key, prefixes)| keyed(&net, key, &prefixes));
        let claims = claims.collect::<Result<_, _>>()?;
        (net, claims)
    } else {
        let mut calculus = Calculus::new(terms);
        calculus.memories = past.memories;
        let ancestor = calculus.ancestor(start, &past.forms)?;
        let mut paths = Paths::new(unfold(calculus.terms.clone(), ancestor)?);
        let at = |memory| threads.get(&memory).copied().unwrap_or(start.span);
        let recorded =
            paths.recorded(&calculus, threads.keys().copied()).map_err(|why| match why {
                Incoherent::Halt(limit) => StartError::from(limit),
                Incoherent::Astray | Incoherent::Unopened => start.span.fault(why).into(),
                Incoherent::Unanswered(memory) | Incoherent::Mismatched(memory) => {
                    let help = "check the memories of both partners. Each needs an entry \
                         `<m,action,choices>`, where `m` is the memory that the other partner \
                         had before they synchronised";
                    at(memory).fault(why).help(help).into()
                }
            })?;
        let claim = |(transition, memory)| Claim { transition, key: None, span: at(memory) };
        (paths.net, recorded.into_iter().map(claim).collect())
    };
    replay(net, claims)
}

/// What is left of an input belongs to a state, and so to no ancestor.
fn check_whole_inputs(terms: &Terms, ancestor: TermId) -> Result<(), Fault> {
    if !terms.has_values() {
        return Ok(());
    }
    for term in terms.reachable([ancestor]) {
        if let Term::Prefix(action, _) = terms[term]
            && terms.is_others(term)
            && let Some(template) = terms.open_input(action)
        {
            let message =
                "`other` can only be used beside an input that has already received a value";
            let help = "in `a(1)[1].0 + a(other x).0`, the input has received 1, and `other` stands for all other values";
            return Err(template.at.fault(message).help(help));
        }
    }
    Ok(())
}

/// The memory of each thread, and where it was written.
fn monitored(state: Part, forms: &Table<PartId, Form>) -> IndexMap<Memory, Span> {
    let (mut threads, mut pending) = (IndexMap::default(), vec![state]);
    while let Some(part) = pending.pop() {
        match part.past.map(|form| &forms[form]) {
            Some(Form::Monitored(memory, _)) => {
                threads.insert(*memory, part.span);
            }
            Some(form) => pending.extend(form.parts().into_iter().rev()),
            None => {}
        }
    }
    threads
}

/// The prefixes that carry each key.
fn keys(
    net: &mut Unfolding,
    state: Part,
    past: &Past,
) -> Result<IndexMap<KeyName, Vec<(Node, Span)>>, StartError> {
    let mut keys = IndexMap::<KeyName, Vec<_>>::default();
    let mut pending = vec![(state, net.root())];
    let (forms, mut order) = (&past.forms, KeyOrder::new(net, state, past));
    loop {
        if pending.is_empty() {
            for Performed { key, prefix, span, then } in order.next(net)? {
                keys.entry(key).or_default().push((prefix, span));
                pending.push((then, net.unfold(prefix)?));
            }
        }
        let Some((part, node)) = pending.pop() else { break };
        if net.terms.passes_channels() && order.postpone(part, node) {
            continue;
        }
        match part.past.map(|form| &forms[form]) {
            Some(Form::New(variables, inner)) => {
                order.names.enter(
                    net,
                    node,
                    variables.iter().map(|variable| (variable.name.clone(), Some(variable.at))),
                );
                pending.extend(net.children(node).map(|body| (*inner, body)));
            }
            Some(Form::Prefix(_, Some(_), _)) if net.is_open(node) => {
                let help = "write the received value first, and then `other` for the remaining values: \
                     `a(1)[1].0 + a(other x:0..3).0`";
                return Err(part
                    .span
                    .fault("this input has a key, so it must show the value that it received")
                    .help(help)
                    .into());
            }
            Some(Form::Prefix(_, Some(key), then)) => {
                keys.entry(key.clone()).or_default().push((node, part.span));
                pending.push((*then, net.unfold(node)?));
            }
            Some(&Form::Prefix(action, None, then)) => {
                let action = net.terms.print(Notation::Ascii).action(action);
                let message = format!("something after {action} has a key, but {action} has none");
                let help = "a key marks an action as done, and actions happen in order. Give the \
                     earlier action a key too, as in `a[1].b[2]`";
                return Err(then.span.fault(message).help(help).into());
            }
            Some(&Form::Received(taken, _)) => {
                let instance = received(net, node, taken.term);
                pending.push((taken, instance.ok_or_else(|| taken.span.fault(OTHER_INPUT))?));
            }
            Some(Form::Sum(_)) => {
                let summands: Vec<Node> =
                    if net[node].kind.is_sum() { net.children(node).collect() } else { vec![node] };
                let (mut index, mut written) = (0, vec![part]);
                // The net flattens nested sums and drops their zeros.
                while let Some(part) = written.pop() {
                    if let Some(Form::Sum(parts)) = part.past.map(|form| &forms[form]) {
                        written.extend(parts.iter().rev());
                        continue;
                    }
                    if let Some(&summand) = summands.get(index) {
                        pending.push((part, summand));
                    }
                    let term = order.names.resolved(&mut net.terms, part.term);
                    net.terms.reach(term)?;
                    index += net.terms.summands(term).len();
                }
            }
            Some(form) => pending.extend(form.parts().into_iter().zip(net.children(node))),
            None => {}
        }
    }
    Ok(keys)
}

/// The instance of `input` that `summand` is.
fn received(net: &mut Unfolding, input: Node, summand: TermId) -> Option<Node> {
    let Term::Prefix(action, _) = net.terms[summand] else { return None };
    let values = net.terms.values(action)?.clone();
    let instance = net.instance(input, &values)?;
    let written = net[instance].written;
    net.terms.same_when_reached(written, summand).then_some(instance)
}

/// The action that the prefixes with one key stand for.
fn keyed(net: &Unfolding, key: KeyName, prefixes: &[(Node, Span)]) -> Result<Claim, Fault> {
    let span = prefixes.iter().map(|&(_, span)| span).max_by_key(|span| span.start);
    let span = span.unwrap_or_default();
    let name = |prefix| net.label_of(net.action(prefix));
    let transition = match *prefixes {
        [(only, _)] => Ok(Transition::Solo(only)),
        [(one, _), (other, _)] => net.parallel_synchronisation(one, other).ok_or_else(|| {
            format!(
                "{} and {} share the key [{key}], but cannot synchronise",
                name(other),
                name(one)
            )
        }),
        _ => Err(format!("{} prefixes share the key [{key}]", prefixes.len())),
    };
    let help = "a key belongs to one prefix, or to the two partners of a synchronisation, as in `a[1] | 'a[1]`";
    let transition = transition.map_err(|message| span.fault(message).help(help))?;
    Ok(Claim { transition, key: Some(key), span })
}

/// Fires each claim after its causes, and otherwise in the order of the keys. This is Kahn's
/// topological sort, so the claims that are left over lie on a cycle, or after one.
fn replay(net: Unfolding, claims: Vec<Claim>) -> Result<Run, StartError> {
    let mut followers = FxHashMap::<Node, Vec<usize>>::default();
    let mut awaited = vec![0; claims.len()];
    for (index, claim) in claims.iter().enumerate() {
        let guards = claim.transition.prefixes().filter_map(|prefix| net[prefix].guard);
        for guard in guards.chain(net.openers(claim.transition).iter().copied()) {
            followers.entry(guard).or_default().push(index);
            awaited[index] += 1;
        }
    }
    let mut run = Run::new(Box::new(TermMarking::initial(net)?));
    // A key that is a word waits for the numbers, so that it takes none of theirs.
    let number = |index: usize| claims[index].key.as_ref().and_then(KeyName::number).map(Key);
    let ranked = |index: usize| Reverse((number(index).is_none(), number(index), index));
    let mut ready =
        BinaryHeap::from_iter((0..claims.len()).filter(|&index| awaited[index] == 0).map(ranked));
    while let Some(Reverse((_, key, index))) = ready.pop() {
        let Claim { transition, span, .. } = claims[index];
        if let Some(name) = &claims[index].key {
            run.written_keys.insert(transition, name.clone());
        }
        run.assume(transition, key).map_err(|obstacle| {
            let words = run.words(Notation::Ascii);
            let label = words.label(transition);
            match obstacle {
                Obstacle::Halt(limit) => StartError::from(limit),
                Obstacle::NoPartner | Obstacle::NotAlone => span
                    .fault(format!("{label} is restricted, so it cannot have happened alone"))
                    .into(),
                _ => span
                    .fault(format!("{label} cannot have happened: {}", words.reason(&obstacle)))
                    .into(),
            }
        })?;
        for follower in
            transition.prefixes().filter_map(|prefix| followers.remove(&prefix)).flatten()
        {
            awaited[follower] -= 1;
            if awaited[follower] == 0 {
                ready.push(ranked(follower));
            }
        }
    }
    let Some((stuck, _)) = claims.iter().zip(awaited).find(|&(_, awaited)| awaited > 0) else {
        return Ok(run);
    };
    let label = run.words(Notation::Ascii).label(stuck.transition);
    let message = format!(
        "{label} cannot have happened: it depends on a cycle of synchronisations that wait for each other"
    );
    let help = "check the order of the synchronisations: it must be possible to do them one \
         after another";
    Err(stuck.span.fault(message).help(help).into())
}
