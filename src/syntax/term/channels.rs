//! The channels of a model, those that carry values among them.
//!
//! By Milner's translation (*Communication and Concurrency*, section 2.8), `get(2)` is a channel of
//! its own. So whatever knows only pure CCS can treat it as one. It also knows its *family*, `get`,
//! which is what restriction and relabelling act on.

use std::fmt::{self, Display};
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::expression::{Environment, Expression, ValueVariable};
use super::range::Range;
use super::value::{Value, Values, applied};
use crate::base::id::{IndexMap, Table, id};
use crate::base::source::Span;
use crate::base::text::{display, when};

id!(
    /// The name that an action and its co-action share.
    Channel
);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    /// What an output sends, or the one value that an input takes.
    Exactly(Expression),
    /// An input of any value, or of those in a range.
    Binder(ValueVariable, Option<Range>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Channel(Channel),
    Parameter(ValueVariable),
}

/// How an action with arguments is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    Output,
    Input,
    /// `get(other x)`: what is left of an input's sum, beside the value that it has taken. Only a
    /// state has one.
    Others,
}

/// An action's channel and arguments, while they have a variable or an operation that fails.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Template {
    pub family: Family,
    pub arguments: Vec<Argument>,
    pub usage: Usage,
    pub at: Span,
}

impl Template {
    pub fn binders(&self) -> impl Iterator<Item = (&ValueVariable, &Option<Range>)> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Binder(variable, range) => Some((variable, range)),
            Argument::Exactly(_) => None,
        })
    }

    /// Whether it binds a variable.
    pub fn is_open(&self) -> bool {
        self.binders().next().is_some()
    }

    /// The same with values for some of its variables.
    pub fn with(&self, environment: Environment, channels: &Channels) -> Self {
        let argument = |argument: &Argument| match argument {
            Argument::Exactly(expression) => Argument::Exactly(expression.with(environment)),
            Argument::Binder(variable, range) => Argument::Binder(
                variable.clone(),
                range.as_ref().map(|range| range.with(environment)),
            ),
        };
        let given = environment.iter().find_map(|&(variable, value)| match (&self.family, value) {
            (Family::Parameter(parameter), Value::Channel(name)) if parameter == variable => {
                channels.find(name)
            }
            _ => None,
        });
        let family = given.map_or(self.family.clone(), Family::Channel);
        Self { family, arguments: self.arguments.iter().map(argument).collect(), ..*self }
    }

    fn values(&self) -> Option<Values> {
        let value = |argument: &Argument| match argument {
            Argument::Exactly(Expression::Value(Value::Channel(_))) => None,
            Argument::Exactly(Expression::Value(value)) => Some(value.clone()),
            _ => None,
        };
        self.arguments.iter().map(value).collect()
    }

    fn spelled_arguments(&self) -> impl Iterator<Item = impl Display> {
        let first_binder =
            self.arguments.iter().position(|argument| matches!(argument, Argument::Binder(..)));
        self.arguments.iter().enumerate().map(move |(position, argument)| {
            display(move |f: &mut fmt::Formatter| match argument {
                Argument::Exactly(Expression::Value(value)) => value.fmt(f),
                Argument::Exactly(expression) => {
                    write!(f, "{}{expression}", when(self.usage != Usage::Output, "="))
                }
                Argument::Binder(variable, range) => {
                    let is_marked = self.usage == Usage::Others && Some(position) == first_binder;
                    write!(f, "{}{}", when(is_marked, "other "), variable.name)?;
                    match range {
                        Some(range) => write!(f, ":{range}"),
                        None => Ok(()),
                    }
                }
            })
        })
    }
}

/// What a channel is beyond its name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Message {
    /// A family, and the values that go over it.
    Values(Channel, Values),
    Template(Arc<Template>),
}

#[derive(Clone, Debug)]
struct ChannelEntry {
    /// With its arguments, if it has any.
    name: Arc<str>,
    message: Option<Message>,
}

#[derive(Clone, Debug, Default)]
pub struct Channels {
    all: Table<Channel, ChannelEntry>,
    /// Those that are no more than a name. Only reading a model adds one.
    plain: IndexMap<Arc<str>, Channel>,
    messages: FxHashMap<Message, Channel>,
}

impl Channels {
    pub fn intern(&mut self, name: &str) -> Channel {
        self.find(name).unwrap_or_else(|| {
            let name = Arc::<str>::from(name);
            let channel = self.all.push(ChannelEntry { name: Arc::clone(&name), message: None });
            self.plain.insert(name, channel);
            channel
        })
    }

    /// The plain channel of this name.
    pub fn find(&self, name: &str) -> Option<Channel> {
        self.plain.get(name).copied()
    }

    /// The plain channels.
    pub fn iter(&self) -> impl Iterator<Item = (Channel, &str)> + Clone {
        self.plain.iter().map(|(name, &channel)| (channel, &**name))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.plain.keys().map(|name| &**name)
    }

    pub fn message(&self, channel: Channel) -> Option<&Message> {
        self.all[channel].message.as_ref()
    }

    /// Whether it is no more than a name: it has no arguments, and is no parameter.
    pub fn is_plain(&self, channel: Channel) -> bool {
        self.message(channel).is_none()
    }

    pub fn values(&self, channel: Channel) -> Option<&Values> {
        if let Message::Values(_, values) = self.message(channel)? { Some(values) } else { None }
    }

    pub fn template(&self, channel: Channel) -> Option<&Arc<Template>> {
        if let Message::Template(template) = self.message(channel)? { Some(template) } else { None }
    }

    /// The channel without its arguments. A parameter is its own family.
    pub fn family(&self, channel: Channel) -> Channel {
        match self.message(channel) {
            Some(Message::Values(family, _)) => *family,
            Some(Message::Template(template)) => match template.family {
                Family::Channel(family) => family,
                Family::Parameter(_) => channel,
            },
            None => channel,
        }
    }

    /// The families of the channels that have arguments.
    pub fn families_with_values(&self) -> impl Iterator<Item = Channel> {
        self.messages.values().map(|&channel| self.family(channel))
    }

    pub fn has_open_inputs(&self) -> bool {
        self.templates().any(Template::is_open)
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.all.ids().filter_map(|channel| Some(&**self.template(channel)?))
    }

    /// The channel of a template, which is a ground one if all its arguments are values.
    pub fn of_template(&mut self, template: Template) -> Channel {
        match (&template.family, template.values()) {
            (&Family::Channel(family), Some(values)) if values.is_empty() => family,
            (&Family::Channel(family), Some(values)) => self.add(Message::Values(family, values)),
            _ => self.add(Message::Template(template.into())),
        }
    }

    pub fn add(&mut self, message: Message) -> Channel {
        if let Some(known) = self.known(&message) {
            return known;
        }
        let name = match &message {
            Message::Values(family, values) => applied(&self[*family], values.iter()),
            Message::Template(template) => {
                let family = match &template.family {
                    Family::Channel(family) => &self[*family],
                    Family::Parameter(variable) => &variable.name,
                };
                if template.arguments.is_empty() {
                    family.to_owned()
                } else {
                    applied(family, template.spelled_arguments())
                }
            }
        };
        let channel =
            self.all.push(ChannelEntry { name: name.into(), message: Some(message.clone()) });
        self.messages.insert(message, channel);
        channel
    }

    pub fn known(&self, message: &Message) -> Option<Channel> {
        self.messages.get(message).copied()
    }

    /// What `channel` carries, over another family. `None` if it is plain.
    pub fn moved(&self, channel: Channel, family: Channel) -> Option<Message> {
        Some(match self.message(channel)? {
            Message::Values(_, values) => Message::Values(family, Arc::clone(values)),
            Message::Template(template) => {
                let family = Family::Channel(family);
                Message::Template(Template { family, ..Template::clone(template) }.into())
            }
        })
    }
}

impl Index<Channel> for Channels {
    type Output = str;

    fn index(&self, channel: Channel) -> &str {
        &self.all[channel].name
    }
}
