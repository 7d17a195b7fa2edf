//! The channels of a model, those that carry values among them.
//!
//! By Milner's translation (*Communication and Concurrency*, section 2.8), `get(2)` is a channel of
//! its own. So whatever knows only pure CCS can treat it as one. It also knows its *family*, `get`,
//! which is what restriction and relabelling act on.

use std::fmt::{self, Display};
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::expression::{Expression, Instruction, Replacement, ValueVariable};
use super::fresh::FreshChannel;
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

    fn values(&self) -> Option<Values> {
        let value = |argument: &Argument| match argument {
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
                Argument::Exactly(Expression::Value(value)) if !value.is_channel() => value.fmt(f),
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
    /// A fresh channel, without values.
    Fresh(Arc<FreshChannel>),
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
    /// Whether the model's syntax cannot send a channel. An action that would stays a template, so
    /// that its error has a place.
    pub are_never_values: bool,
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
        matches!(self.message(channel), None | Some(Message::Fresh(_)))
    }

    pub fn is_fresh(&self, channel: Channel) -> bool {
        matches!(self.message(channel), Some(Message::Fresh(_)))
    }

    /// The value that a plain channel is.
    pub fn as_value(&self, channel: Channel) -> Option<Value> {
        match self.message(channel) {
            None => Some(Value::Channel(Arc::clone(&self.all[channel].name))),
            Some(Message::Fresh(fresh)) => Some(Value::Fresh(Arc::clone(fresh))),
            Some(Message::Values(..) | Message::Template(_)) => None,
        }
    }

    /// The channel that `value` is, if it is one and has been added.
    pub fn of_value(&self, value: &Value) -> Option<Channel> {
        match value {
            Value::Channel(name) => self.find(name),
            Value::Fresh(fresh) => self.known(&Message::Fresh(Arc::clone(fresh))),
            _ => None,
        }
    }

    pub fn add_value(&mut self, value: &Value) -> Option<Channel> {
        match value {
            Value::Channel(name) => Some(self.intern(name)),
            Value::Fresh(fresh) => Some(self.add(Message::Fresh(Arc::clone(fresh)))),
            _ => None,
        }
    }

    /// Its name, with each fresh channel called as the model writes it.
    pub fn as_written(&self, channel: Channel) -> String {
        match self.message(channel) {
            Some(Message::Fresh(fresh)) => fresh.written.to_string(),
            Some(Message::Values(family, values)) => {
                applied(&self.as_written(*family), values.iter().map(Value::as_written))
            }
            _ => self[channel].to_owned(),
        }
    }

    /// `channel` after a replacement in its family and its arguments. `usage` is that of its action.
    pub fn replaced(
        &mut self,
        channel: Channel,
        usage: Usage,
        replacement: Replacement,
    ) -> Channel {
        let template = match (self.template(channel), replacement) {
            (Some(template), _) => Arc::clone(template),
            (None, Replacement::Variables(_)) => return channel,
            (None, Replacement::Any(_)) => {
                let values = self.values(channel).into_iter().flat_map(|values| values.iter());
                let arguments = values.cloned().map(Expression::Value).map(Argument::Exactly);
                let (family, arguments) =
                    (Family::Channel(self.family(channel)), arguments.collect());
                Arc::new(Template { family, arguments, usage, at: Span::default() })
            }
        };
        let subject = match (&template.family, replacement) {
            (Family::Parameter(variable), _) => Some(Instruction::Variable(variable.clone())),
            (&Family::Channel(family), Replacement::Any(_)) => {
                self.as_value(family).map(Instruction::Value)
            }
            (Family::Channel(_), Replacement::Variables(_)) => None,
        };
        let family = match subject.map(|subject| replacement.of(&subject)) {
            Some(Instruction::Value(value)) => self.add_value(&value).map(Family::Channel),
            Some(Instruction::Variable(variable)) => Some(Family::Parameter(variable)),
            _ => None,
        };
        let argument = |argument: &Argument| match argument {
            Argument::Exactly(expression) => Argument::Exactly(expression.replaced(replacement)),
            Argument::Binder(variable, range) => Argument::Binder(
                replacement.binder(variable),
                range.as_ref().map(|range| range.replaced(replacement)),
            ),
        };
        self.of_template(Template {
            family: family.unwrap_or_else(|| template.family.clone()),
            arguments: template.arguments.iter().map(argument).collect(),
            ..*template
        })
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
            None | Some(Message::Fresh(_)) => channel,
        }
    }

    /// The families of the channels that have arguments.
    pub fn families_with_values(&self) -> impl Iterator<Item = Channel> {
        let carriers = self.messages.values().filter(|&&channel| !self.is_fresh(channel));
        carriers.map(|&channel| self.family(channel))
    }

    pub fn has_open_inputs(&self) -> bool {
        self.templates().any(Template::is_open)
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.all.ids().filter_map(|channel| Some(&**self.template(channel)?))
    }

    /// The channel of a template, which is a ground one if all its arguments are values.
    pub fn of_template(&mut self, template: Template) -> Channel {
        let is_allowed =
            |values: &Values| !self.are_never_values || !values.iter().any(Value::is_channel);
        match (&template.family, template.values().filter(is_allowed)) {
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
            Message::Fresh(fresh) => fresh.to_string(),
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
            Message::Fresh(_) => return None,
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
