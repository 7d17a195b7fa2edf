//! Random models with values, each beside its eager translation into CCS without variables.
//!
//! The translation here shares nothing with the lazy one. All values are 0, 1 or 2.

use proptest::prelude::*;
use proptest::sample::select;

/// `(v + plus) % 3`, for the variable v that is bound `back` binders further out.
#[derive(Clone, Copy, Debug)]
struct Sum3 {
    back: usize,
    plus: usize,
}

#[derive(Clone, Debug)]
enum Written {
    Nil,
    Call(&'static str, Sum3),
    Bare(&'static str, Box<Self>),
    Output(&'static str, Sum3, Box<Self>),
    Match(&'static str, Sum3, Box<Self>),
    /// Without a last value it has no range. Then it is on `h`, which is always restricted.
    Input(&'static str, Option<usize>, Box<Self>),
    If(Sum3, Box<Self>, Box<Self>),
    Binary(&'static str, Box<Self>, Box<Self>),
    Scoped(Box<Self>, &'static str),
}

#[derive(Clone, Debug)]
pub struct ValuedModel {
    bodies: [Written; 2],
    main: &'static str,
}

fn written(calls: &'static [&'static str]) -> BoxedStrategy<Written> {
    let value = || (0..3_usize, 0..3_usize).prop_map(|(back, plus)| Sum3 { back, plus });
    let prefixed = move |then: BoxedStrategy<Written>| {
        let (channel, then) = (|| select(&["a", "a", "b", "h"][..]), then.prop_map(Box::new));
        prop_oneof![
            1 => (select(&["a", "'a", "tau"][..]), then.clone()).prop_map(|(action, then)| Written::Bare(action, then)),
            4 => (channel(), value(), then.clone()).prop_map(|(channel, sum, then)| Written::Output(channel, sum, then)),
            1 => (channel(), value(), then.clone()).prop_map(|(channel, sum, then)| Written::Match(channel, sum, then)),
            4 => (channel(), 0..3_usize, then)
                .prop_map(|(channel, last, then)| Written::Input(channel, (channel != "h").then_some(last), then)),
        ]
    };
    let end = (select(calls), value()).prop_map(|(name, value)| {
        if name == "0" { Written::Nil } else { Written::Call(name, value) }
    });
    let nested = prefixed(end.boxed()).prop_recursive(3, 5, 2, move |inner| {
        let boxed = || inner.clone().prop_map(Box::new);
        let scope = select(&["\\{a}", "[b/a]", "[a/b,b/a]", "[tau/b]", "[h/a]"][..]);
        prop_oneof![
            3 => prefixed(inner.clone()),
            4 => (select(&["|", "+"][..]), boxed(), boxed()).prop_map(|(sign, left, right)| Written::Binary(sign, left, right)),
            1 => (value(), boxed(), boxed()).prop_map(|(sum, then, otherwise)| Written::If(sum, then, otherwise)),
            1 => (boxed(), scope).prop_map(|(inner, scope)| Written::Scoped(inner, scope)),
        ]
    });
    nested.boxed()
}

/// Two definitions with a parameter. `calls` are what their branches may end in.
pub fn valued_model(calls: &'static [&'static str]) -> BoxedStrategy<ValuedModel> {
    let main = select(
        &["X(0) | Y(1)", "(X(2) | Y(0))\\{a}", "X(1) | Y(2)[a/b]", "(X(0) | Y(2)) + Y(1)"][..],
    );
    ([written(calls), written(calls)], main)
        .prop_map(|(bodies, main)| ValuedModel { bodies, main })
        .boxed()
}

impl ValuedModel {
    pub fn text(&self) -> String {
        let [x, y] = self.bodies.each_ref().map(|body| body.text(1));
        format!("X(v0) = {x}; Y(v0) = {y}; ({})\\{{h}}", self.main)
    }

    /// Its labels still have values, as in `a(1)`, so that it can be compared with the model.
    pub fn expanded(&self) -> String {
        let mut text = String::new();
        for (name, body) in ["X", "Y"].iter().zip(&self.bodies) {
            text.extend(
                (0..3).map(|value| format!("{name}{value} = {}; ", body.expanded(&[value]))),
            );
        }
        let call = |main: String, value| {
            main.replace(&format!("X({value})"), &format!("X{value}"))
                .replace(&format!("Y({value})"), &format!("Y{value}"))
        };
        format!("{text}({})\\{{h}}", (0..3).fold(self.main.to_owned(), call))
    }

    /// The same in pure CCS, where `a(1)` is `a1`, and each scope names all such channels.
    pub fn pure(&self) -> String {
        let each =
            |pattern: &str| ["", "0", "1", "2"].map(|value| pattern.replace('#', value)).join(",");
        let mut text = self.expanded();
        for (scope, all) in [("{a}", "a#"), ("{h}", "h#")] {
            text = text.replace(scope, &format!("{{{}}}", each(all)));
        }
        for (scope, all) in [
            ("[b/a]", "b#/a#"),
            ("[a/b]", "a#/b#"),
            ("[a/b,b/a]", "a#/b#,b#/a#"),
            ("[tau/b]", "tau/b#"),
            ("[h/a]", "h#/a#"),
        ] {
            text = text.replace(scope, &format!("[{}]", each(all)));
        }
        (0..3).fold(text, |text, value| text.replace(&format!("({value})."), &format!("{value}.")))
    }
}

impl Written {
    fn text(&self, bound: usize) -> String {
        let value = |Sum3 { back, plus }: &Sum3| {
            format!("(v{} + {plus}) % 3", (bound - 1).saturating_sub(*back))
        };
        match self {
            Self::Nil => "0".to_owned(),
            Self::Call(name, sum) => format!("{name}({})", value(sum)),
            Self::Bare(action, then) => format!("{action}.{}", then.text(bound)),
            Self::Output(channel, sum, then) => {
                format!("'{channel}({}).{}", value(sum), then.text(bound))
            }
            Self::Match(channel, sum, then) => {
                format!("{channel}(={}).{}", value(sum), then.text(bound))
            }
            Self::Input(channel, last, then) => {
                let range = last.map(|last| format!(":0..{last}")).unwrap_or_default();
                format!("{channel}(v{bound}{range}).{}", then.text(bound + 1))
            }
            Self::If(sum, then, otherwise) => {
                format!(
                    "(if {} == 0 then {} else {})",
                    value(sum),
                    then.text(bound),
                    otherwise.text(bound)
                )
            }
            Self::Binary(sign, left, right) => {
                format!("({} {sign} {})", left.text(bound), right.text(bound))
            }
            Self::Scoped(inner, scope) => format!("({}){scope}", inner.text(bound)),
        }
    }

    fn expanded(&self, bound: &[usize]) -> String {
        let value = |Sum3 { back, plus }: &Sum3| {
            (bound[(bound.len() - 1).saturating_sub(*back)] + plus) % 3
        };
        match self {
            Self::Nil => "0".to_owned(),
            Self::Call(name, sum) => format!("{name}{}", value(sum)),
            Self::Bare(action, then) => format!("{action}.{}", then.expanded(bound)),
            Self::Output(channel, sum, then) => {
                format!("'{channel}({}).{}", value(sum), then.expanded(bound))
            }
            Self::Match(channel, sum, then) => {
                format!("{channel}({}).{}", value(sum), then.expanded(bound))
            }
            Self::Input(channel, last, then) => {
                let summand = |received| {
                    format!(
                        "{channel}({received}).{}",
                        then.expanded(&[bound, &[received]].concat())
                    )
                };
                format!("({})", Vec::from_iter((0..=last.unwrap_or(2)).map(summand)).join(" + "))
            }
            Self::If(sum, then, otherwise) => {
                if value(sum) == 0 { then } else { otherwise }.expanded(bound)
            }
            Self::Binary(sign, left, right) => {
                format!("({} {sign} {})", left.expanded(bound), right.expanded(bound))
            }
            Self::Scoped(inner, scope) => format!("({}){scope}", inner.expanded(bound)),
        }
    }
}
