//! The term at a marking: keyed as in CCSK, or only what is left to run.
//!
//! Nothing is stored for it: a prefix has a key exactly when the key place of a transition that
//! performs it is marked (the paper's section 3.2 names key places after CCSK's keys).

use std::fmt::{self, Display};

use super::readback::scopes_in_thread;
use crate::engine::{Run, TermMarking};
use crate::net::{Node, Operator, Transition};
use crate::syntax::term::{
    Binding, Channel, History, KeyName, Notation, Print, Scope, SetId, Syntactic, TermId, Token,
    Typeface, as_binder, printed, tokens,
};

/// What a keyed term has beside operators and brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyedAtom {
    /// The action of a prefix, with its key if it has been performed.
    Action(Node),
    /// A constant that is left folded.
    Folded(Node),
    /// What follows a prefix that has not been performed, or `0`.
    Later(TermId),
    Scope(Scope),
    /// The channels that a `new` has made.
    New(SetId),
    /// One of the private channels, in front of what is left to run.
    Private(Channel),
}

/// A part of the term to print.
#[derive(Clone, Copy)]
pub enum Subterm {
    /// What is left to run of the thread that starts here.
    Thread(Node),
    Node(Node),
    /// A node, even if it was written as a constant.
    Unfolded(Node),
    Later(TermId),
}

/// The tokens of `root`. Where history is forgotten, each thread is printed from where it stands,
/// so the cost does not grow with what it has done.
pub fn keyed_tokens(
    marking: &TermMarking,
    root: Subterm,
    history: History,
) -> impl Iterator<Item = Token<KeyedAtom>> {
    // Without its history, a thread may hold a channel whose `new` is gone. So one `new` binds them all.
    let net = &marking.net;
    let is_whole = matches!(root, Subterm::Thread(start) if start == net.root());
    let mut binder = Vec::new();
    if is_whole && history == History::Forgotten && net.terms.passes_channels() {
        for channel in marking.private_channels() {
            binder.push(Token::Sign(if binder.is_empty() { NEW } else { "," }));
            binder.push(Token::Atom(KeyedAtom::Private(channel)));
        }
    }
    let place = if binder.is_empty() { Binding::Sum } else { Binding::Prefix };
    binder.extend((place == Binding::Prefix).then_some(Token::Sign(") ")));
    binder.into_iter().chain(keyed_operand(marking, root, history, place))
}

const NEW: &str = "(new ";

/// The same, in brackets if it binds less tightly than its `place` asks.
pub fn keyed_operand(
    marking: &TermMarking,
    root: Subterm,
    history: History,
    place: Binding,
) -> impl Iterator<Item = Token<KeyedAtom>> {
    let net = &marking.net;
    tokens(root, place, move |subterm, _| {
        let node = match subterm {
            Subterm::Later(term) => return Syntactic::Atom(KeyedAtom::Later(term), Binding::Scope),
            Subterm::Thread(start) if history == History::Forgotten => {
                let node = marking.position(start);
                let mut scopes = scopes_in_thread(net, node).map(KeyedAtom::Scope).peekable();
                if scopes.peek().is_some() {
                    return Syntactic::Scoped(Subterm::Node(node), Box::new(scopes));
                }
                node
            }
            Subterm::Thread(node) | Subterm::Node(node) | Subterm::Unfolded(node) => node,
        };
        let node = if net.is_open(node) { node } else { marking.taken(node) };
        if !matches!(subterm, Subterm::Unfolded(_)) && stays_folded(marking, node) {
            return Syntactic::Atom(KeyedAtom::Folded(node), Binding::Scope);
        }
        let mut operands = net.children(node);
        let mut operand = || operands.next().unwrap_or(node);
        match net[node].kind {
            Operator::Nil => Syntactic::Atom(KeyedAtom::Later(net.terms.nil()), Binding::Scope),
            Operator::New(channels) => {
                Syntactic::If(KeyedAtom::New(channels), Subterm::Node(operand()), None)
            }
            Operator::Prefix(_) if marking.taken(node) != node => {
                let others = net.others(node).map(Subterm::Later);
                Syntactic::Sum(Box::new(
                    [Subterm::Node(marking.taken(node))].into_iter().chain(others),
                ))
            }
            Operator::Prefix(_) => {
                let then = match net[node].continuation {
                    Some(started) if marking.performer(node).is_some() => Subterm::Node(started),
                    _ => Subterm::Later(net.after(node)),
                };
                Syntactic::Prefix(KeyedAtom::Action(node), then)
            }
            Operator::GuardedSum | Operator::GeneralSum => {
                Syntactic::Sum(Box::new(operands.map(Subterm::Node)))
            }
            Operator::Par => Syntactic::Par(Subterm::Thread(operand()), Subterm::Thread(operand())),
            Operator::Scope(scope) => {
                Syntactic::scoped(Subterm::Node(operand()), KeyedAtom::Scope(scope))
            }
        }
    })
}

/// A constant stays folded until something in it runs. One that only puts other processes
/// together is opened at once, as the structural laws would.
fn stays_folded(marking: &TermMarking, node: Node) -> bool {
    let net = &marking.net;
    let untouched = match net[node].kind {
        Operator::Nil => true,
        Operator::Prefix(_) => marking.performer(node).is_none(),
        Operator::GuardedSum | Operator::GeneralSum => marking.chosen(node).is_none(),
        Operator::Par | Operator::Scope(_) | Operator::New(_) => {
            net.choices(node).any(|(sum, summand)| marking.chosen(sum) != Some(summand))
        }
    };
    untouched && net.terms.is_folded(net[node].written)
}

/// `[3]`, or `[3 after 1]` if `transition` reads the opener with the key 1.
pub fn key_text(run: &Run, key: &KeyName, transition: Transition) -> impl Print {
    printed(move |out| {
        out.signs("[")?;
        out.put(Typeface::Name, &key.to_string())?;
        let openers = run.term().map_or(&[][..], |marking| marking.net.openers(transition));
        for (position, opener) in
            openers.iter().filter_map(|&opener| run.key_at(opener)).enumerate()
        {
            out.put(Typeface::Name, if position == 0 { " after " } else { "," })?;
            out.put(Typeface::Name, &run.name_of(opener).to_string())?;
        }
        out.signs("]")
    })
}

/// The whole term, in the notation of scripts.
pub struct Keyed<'a> {
    pub run: &'a Run,
    pub marking: &'a TermMarking,
}

impl<'a> Keyed<'a> {
    /// `None` for a net that comes from no term.
    pub fn of(run: &'a Run) -> Option<Self> {
        Some(Self { run, marking: run.term()? })
    }
    pub fn text(&self, token: Token<KeyedAtom>, notation: Notation) -> impl Print {
        let (net, print) = (&self.marking.net, self.marking.net.terms.print(notation));
        printed(move |out| match token {
            Token::Sign(NEW) => {
                out.signs("(")?;
                out.put(Typeface::Symbol('ν'), notation.pick("new ", "ν"))
            }
            Token::Sign(sign) => out.signs(sign),
            Token::Atom(KeyedAtom::New(channels)) => as_binder(print.made(channels)).print(out),
            Token::Atom(KeyedAtom::Private(channel)) => out.name(&net.terms.channels[channel]),
            Token::Atom(KeyedAtom::Action(prefix)) => {
                if net.is_open(net.base(prefix)) {
                    print.action(net.action(prefix)).print(out)?;
                } else {
                    print.prefix(net.action(prefix)).print(out)?;
                }
                match self.run.key_at(prefix) {
                    Some(key) => {
                        key_text(self.run, &self.run.name_of(key), Transition::Solo(prefix))
                            .print(out)
                    }
                    None => Ok(()),
                }
            }
            Token::Atom(KeyedAtom::Folded(node)) => print.term(net[node].written).print(out),
            Token::Atom(KeyedAtom::Later(term)) => print.operand(term, Binding::Prefix).print(out),
            Token::Atom(KeyedAtom::Scope(scope)) => print.scope(scope).print(out),
        })
    }

    pub fn tokens(&self, history: History) -> impl Iterator<Item = Token<KeyedAtom>> {
        keyed_tokens(self.marking, Subterm::Thread(self.marking.net.root()), history)
    }

    pub fn term(&self, history: History) -> impl Print {
        printed(move |out| {
            self.tokens(history).try_for_each(|token| self.text(token, Notation::Ascii).print(out))
        })
    }

    /// The sets and constants that the term uses.
    pub fn definitions(&self, history: History, notation: Notation) -> Vec<String> {
        let net = &self.marking.net;
        let (mut terms, mut scopes, mut actions) = (Vec::new(), Vec::new(), Vec::new());
        for token in self.tokens(history) {
            match token {
                Token::Atom(KeyedAtom::Folded(node)) => terms.push(net[node].written),
                Token::Atom(KeyedAtom::Later(term)) => terms.push(term),
                Token::Atom(KeyedAtom::Scope(scope)) => scopes.push(scope),
                Token::Atom(KeyedAtom::Action(prefix)) => actions.push(net.action(prefix)),
                Token::Atom(KeyedAtom::New(_) | KeyedAtom::Private(_)) | Token::Sign(_) => {}
            }
        }
        net.terms.print(notation).definitions(terms, scopes, actions)
    }
}

/// On one line, as a model by itself.
impl Display for Keyed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.definitions(History::Kept, Notation::Ascii)
            .iter()
            .try_for_each(|definition| write!(f, "{definition} "))?;
        self.term(History::Kept).fmt(f)
    }
}
