//! The one printer of terms: where operators and brackets go.
//!
//! A written term, a keyed term, an RCCS process and a state of the explorer are all trees of the
//! same operators. Each says what stands at a node, and gets a lazy stream of tokens. So a pane can
//! colour them and stop where it is full, and no depth of term can overflow the stack.

use std::fmt;

use super::notation::Sink;

/// How tightly an operator binds, loosest first. A term is bracketed where it stands in a place
/// that asks for more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Sum,
    Par,
    Prefix,
    Scope,
}

/// What stands at a node `N`. An atom `A` is whatever its tree prints by itself.
pub enum Syntactic<'a, N, A> {
    Atom(A, Binding),
    Prefix(A, N),
    /// A condition and its branches, or a `par`, `sum`, `new` or `!` and its body. These bind like a prefix.
    If(A, N, Option<N>),
    Sum(Box<dyn Iterator<Item = N> + 'a>),
    Par(N, N),
    /// A parallel whose grouping is not shown.
    FlatPar(N, N),
    /// An operand, and its restrictions and relabellings, the innermost first.
    Scoped(N, Box<dyn Iterator<Item = A> + 'a>),
}

impl<'a, N, A: 'a> Syntactic<'a, N, A> {
    pub fn scoped(operand: N, scope: A) -> Self {
        Self::Scoped(operand, Box::new(std::iter::once(scope)))
    }

    fn binding(&self) -> Binding {
        match self {
            Self::Atom(_, binding) => *binding,
            Self::Sum(_) => Binding::Sum,
            Self::Par(..) => Binding::Par,
            Self::Prefix(..) | Self::If(..) | Self::FlatPar(..) => Binding::Prefix,
            Self::Scoped(..) => Binding::Scope,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<A> {
    Sign(&'static str),
    Atom(A),
}

pub const BAR: &str = " | ";
pub const PLUS: &str = " + ";

enum Pending<'a, N, A> {
    Node(N, Binding),
    Token(Token<A>),
    Summands(Box<dyn Iterator<Item = N> + 'a>),
    Scopes(Box<dyn Iterator<Item = A> + 'a>),
}

/// The tokens of the tree at `root`, in a place that asks for the binding `place`. `at` is asked
/// about each node once, in prefix order.
///
/// A parallel inside a sum needs no brackets, but gets them: other tools disagree on that.
pub fn tokens<'a, N, A>(
    root: N,
    place: Binding,
    mut at: impl FnMut(N, Binding) -> Syntactic<'a, N, A>,
) -> impl Iterator<Item = Token<A>> {
    use Pending::{Node, Scopes, Summands};
    let mut pending = vec![Node(root, place)];
    let sign = |sign| Pending::Token(Token::Sign(sign));
    let parallel =
        move |left, right, place| [Node(right, place), sign(BAR), Node(left, Binding::Prefix)];
    std::iter::from_fn(move || {
        loop {
            let (node, place) = match pending.pop()? {
                Node(node, place) => (node, place),
                Pending::Token(token) => return Some(token),
                Summands(mut rest) => {
                    let Some(next) = rest.next() else { continue };
                    pending.extend([Summands(rest), Node(next, Binding::Prefix)]);
                    return Some(Token::Sign(PLUS));
                }
                Scopes(mut rest) => {
                    let Some(next) = rest.next() else { continue };
                    pending.push(Scopes(rest));
                    return Some(Token::Atom(next));
                }
            };
            let operator = at(node, place);
            let is_bracketed = place > operator.binding();
            // The stack has the last token first.
            if is_bracketed {
                pending.push(sign(")"));
            }
            match operator {
                Syntactic::Atom(atom, _) => pending.push(Pending::Token(Token::Atom(atom))),
                Syntactic::Prefix(action, then) => {
                    let action = Pending::Token(Token::Atom(action));
                    pending.extend([Node(then, Binding::Prefix), sign("."), action]);
                }
                Syntactic::If(test, then, otherwise) => {
                    if let Some(otherwise) = otherwise {
                        pending.extend([Node(otherwise, Binding::Prefix), sign(" else ")]);
                    }
                    pending
                        .extend([Node(then, Binding::Prefix), Pending::Token(Token::Atom(test))]);
                }
                Syntactic::Sum(mut summands) => {
                    if let Some(first) = summands.next() {
                        pending.extend([Summands(summands), Node(first, Binding::Prefix)]);
                    }
                }
                Syntactic::Par(left, right) => pending.extend(parallel(left, right, Binding::Par)),
                Syntactic::FlatPar(left, right) => {
                    pending.extend(parallel(left, right, Binding::Prefix))
                }
                Syntactic::Scoped(inner, scopes) => {
                    pending.extend([Scopes(scopes), Node(inner, Binding::Scope)])
                }
            }
            if is_bracketed {
                return Some(Token::Sign("("));
            }
        }
    })
}

pub fn print_tokens<A, S: Sink + ?Sized>(
    mut tokens: impl Iterator<Item = Token<A>>,
    out: &mut S,
    mut print_atom: impl FnMut(&mut S, A) -> fmt::Result,
) -> fmt::Result {
    tokens.try_for_each(|token| match token {
        Token::Sign(sign) => out.signs(sign),
        Token::Atom(atom) => print_atom(out, atom),
    })
}
