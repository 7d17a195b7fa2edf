//! The term at a marking: keyed as in CCSK, or only what is left to run.
//!
//! It comes as a lazy stream of tokens, so that the screen can colour it and stop where its pane
//! is full.

use std::fmt::{self, Display};

use super::readback::scopes_in_thread;
use crate::engine::{Run, TermMarking};
use crate::net::{Node, Operator};
use crate::term::{Binding, History, Notation, Scope, TermId};
use crate::text::display;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Text(&'static str),
    /// The action of a prefix, with its key if it has been performed.
    Action(Node),
    /// A constant that is left folded.
    Folded(Node),
    /// What follows a prefix that has not been performed.
    Later(TermId),
    Scope(Scope),
}

enum Next<'a> {
    /// Where a thread starts.
    Thread(Node, Binding),
    Node(Node, Binding),
    /// A node, even if it was written as a constant.
    Unfolded(Node, Binding),
    Summands(Box<dyn Iterator<Item = Node> + 'a>),
    Scopes(Box<dyn Iterator<Item = Scope> + 'a>),
    Token(Token),
}

pub struct Tokens<'a> {
    marking: &'a TermMarking,
    past: History,
    pending: Vec<Next<'a>>,
}

impl<'a> Tokens<'a> {
    pub fn whole(marking: &'a TermMarking, past: History) -> Self {
        Self { marking, past, pending: vec![Next::Thread(marking.net.root(), Binding::Sum)] }
    }

    /// What is left to run of the thread that starts at `start`.
    pub fn thread(marking: &'a TermMarking, start: Node) -> Self {
        Self { marking, past: History::Forgotten, pending: vec![Next::Thread(start, Binding::Sum)] }
    }

    pub fn subterm(marking: &'a TermMarking, node: Node, place: Binding) -> Self {
        Self { marking, past: History::Kept, pending: vec![Next::Node(node, place)] }
    }

    /// The body of the constant at `node`.
    pub fn definition(marking: &'a TermMarking, node: Node) -> Self {
        Self { marking, past: History::Kept, pending: vec![Next::Unfolded(node, Binding::Sum)] }
    }

    /// A constant stays folded until something in it runs. One that only puts other processes
    /// together is opened at once, as the structural laws would.
    fn stays_folded(&self, node: Node) -> bool {
        let (marking, net) = (self.marking, &self.marking.net);
        let untouched = match net[node].kind {
            Operator::Nil => true,
            Operator::Prefix(_) => marking.performer(node).is_none(),
            Operator::GuardedSum | Operator::GeneralSum => marking.chosen(node).is_none(),
            Operator::Par | Operator::Scope(_) => {
                net.choices(node).any(|(sum, summand)| marking.chosen(sum) != Some(summand))
            }
        };
        untouched && net.terms.as_constant(net[node].written).is_some()
    }

    fn unfold(&mut self, node: Node, place: Binding) -> Option<Token> {
        let net = &self.marking.net;
        if binding(net[node].kind) < place {
            self.pending
                .extend([Next::Token(Token::Text(")")), Next::Unfolded(node, Binding::Sum)]);
            return Some(Token::Text("("));
        }
        let mut operands = net.children(node);
        match net[node].kind {
            Operator::Nil => return Some(Token::Text("0")),
            Operator::Prefix(_) => {
                let started =
                    net[node].continuation.filter(|_| self.marking.performer(node).is_some());
                let later = Next::Token(Token::Later(net.after(node)));
                let then = started.map_or(later, |then| Next::Node(then, Binding::Prefix));
                self.pending.extend([then, Next::Token(Token::Text("."))]);
                return Some(Token::Action(node));
            }
            Operator::GuardedSum | Operator::GeneralSum => {
                let first = Next::Node(operands.next()?, Binding::SUMMAND);
                self.pending.extend([Next::Summands(Box::new(operands)), first]);
            }
            Operator::Par => {
                let left = Next::Thread(operands.next()?, Binding::LEFT);
                let right = Next::Thread(operands.next()?, Binding::RIGHT);
                self.pending.extend([right, Next::Token(Token::Text(" | ")), left]);
            }
            Operator::Scope(scope) => {
                let inner = Next::Node(operands.next()?, Binding::Scope);
                self.pending.extend([Next::Token(Token::Scope(scope)), inner]);
            }
        }
        None
    }
}

pub fn binding(kind: Operator) -> Binding {
    match kind {
        Operator::GuardedSum | Operator::GeneralSum => Binding::Sum,
        Operator::Par => Binding::Par,
        Operator::Prefix(_) => Binding::Prefix,
        Operator::Nil | Operator::Scope(_) => Binding::Scope,
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        loop {
            let token = match self.pending.pop()? {
                Next::Token(token) => Some(token),
                Next::Thread(start, place) if self.past == History::Forgotten => {
                    let node = self.marking.position(start);
                    let mut scopes = scopes_in_thread(&self.marking.net, node).peekable();
                    let place = if scopes.peek().is_some() { Binding::Scope } else { place };
                    self.pending.extend([Next::Scopes(Box::new(scopes)), Next::Node(node, place)]);
                    None
                }
                Next::Thread(node, _) | Next::Node(node, _) if self.stays_folded(node) => {
                    Some(Token::Folded(node))
                }
                Next::Thread(node, place)
                | Next::Node(node, place)
                | Next::Unfolded(node, place) => self.unfold(node, place),
                Next::Summands(mut summands) => summands.next().map(|summand| {
                    self.pending
                        .extend([Next::Summands(summands), Next::Node(summand, Binding::SUMMAND)]);
                    Token::Text(" + ")
                }),
                Next::Scopes(mut scopes) => scopes.next().map(|scope| {
                    self.pending.push(Next::Scopes(scopes));
                    Token::Scope(scope)
                }),
            };
            if token.is_some() {
                return token;
            }
        }
    }
}

impl Token {
    pub fn text(self, run: &Run, notation: Notation) -> impl Display {
        display(move |f| {
            let Some(TermMarking { net, .. }) = run.process() else { return Ok(()) };
            let print = net.terms.print(notation);
            match self {
                Self::Text(text) => f.write_str(text),
                Self::Action(prefix) => {
                    print.action(net.action(prefix)).fmt(f)?;
                    run.key_at(prefix).iter().try_for_each(|key| key.fmt(f))
                }
                Self::Folded(node) => print.term(net[node].written).fmt(f),
                Self::Later(term) => print.operand(term, Binding::Prefix).fmt(f),
                Self::Scope(scope) => print.scope(scope).fmt(f),
            }
        })
    }
}

/// The whole term, in the notation of scripts.
pub struct Keyed<'a> {
    pub run: &'a Run,
    pub marking: &'a TermMarking,
}

impl Keyed<'_> {
    pub fn term(&self, past: History) -> impl Display {
        display(move |f| {
            Tokens::whole(self.marking, past)
                .try_for_each(|token| token.text(self.run, Notation::Ascii).fmt(f))
        })
    }

    /// The sets and constants that the keyed term uses.
    pub fn definitions(&self) -> Vec<String> {
        let net = &self.marking.net;
        let (mut terms, mut scopes) = (Vec::new(), Vec::new());
        for token in Tokens::whole(self.marking, History::Kept) {
            match token {
                Token::Folded(node) => terms.push(net[node].written),
                Token::Later(term) => terms.push(term),
                Token::Scope(scope) => scopes.push(scope),
                Token::Text(_) | Token::Action(_) => {}
            }
        }
        net.terms.print(Notation::Ascii).definitions(terms, scopes)
    }
}

/// On one line, as a model by itself.
impl Display for Keyed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.definitions().iter().try_for_each(|definition| write!(f, "{definition} "))?;
        self.term(History::Kept).fmt(f)
    }
}
