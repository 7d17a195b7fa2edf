//! What becomes of a channel on its way out through restrictions and relabellings.
//!
//! A *scoped channel* is a channel as it is called inside one scope. Its parent is what the scope
//! around calls it, and a root is restricted or outside all scopes. They are remembered, so a new
//! prefix finds its label without a walk to the root of the term.

use rustc_hash::FxHashMap;

use super::element::Node;
use super::forest::Forest;
use crate::base::id::{Id, id};
use crate::syntax::term::{Action, Channel};

id!(ScopedChannel);

/// A channel as it is called inside one scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Local {
    /// A restriction or relabelling; `None` outside all of them.
    pub scope: Option<Node>,
    pub channel: Channel,
}

/// Where a prefix looks for partners: the end of its scoped channel, and its direction there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Port {
    Input(ScopedChannel),
    Output(ScopedChannel),
}

impl Port {
    pub fn opposite(self) -> Self {
        match self {
            Self::Input(scoped) => Self::Output(scoped),
            Self::Output(scoped) => Self::Input(scoped),
        }
    }
}

#[derive(Clone, Debug)]
struct Outlook {
    local: Local,
    /// The port of an input on it. Only prefixes with opposite ports can be partners.
    input: Port,
    /// How an input on it looks from outside the whole term; `None` if it is restricted.
    seen: Option<Action>,
}

/// One step outwards.
pub enum Outside {
    /// An input on the scoped channel is this action in the scope around.
    Continues(Option<Node>, Action),
    Ends(Option<Action>),
}

#[derive(Clone, Debug, Default)]
pub struct ScopedChannels {
    forest: Forest<ScopedChannel, Outlook>,
    known: FxHashMap<Local, ScopedChannel>,
}

impl ScopedChannels {
    /// The scoped channel of `local`. It follows `outside` until it meets a known one or the end,
    /// and then adds the new ones from the outermost in. So each is worked out once.
    pub fn scoped(
        &mut self,
        mut local: Local,
        outside: impl Fn(Local) -> Outside,
    ) -> ScopedChannel {
        let mut new = Vec::new();
        let mut scoped = loop {
            if let Some(&scoped) = self.known.get(&local) {
                break scoped;
            }
            match outside(local) {
                Outside::Continues(scope, image) => {
                    new.push((local, image));
                    local = Local { scope, channel: image.channel().unwrap_or(local.channel) };
                }
                Outside::Ends(seen) => {
                    let input = Port::Input(ScopedChannel::new(self.forest.len()));
                    break self.add(None, Outlook { local, input, seen });
                }
            }
        };
        for (local, image) in new.into_iter().rev() {
            let input = self.port(scoped, image).unwrap_or(self.forest[scoped].input);
            scoped =
                self.add(Some(scoped), Outlook { local, input, seen: self.seen(scoped, image) });
        }
        scoped
    }

    pub fn find(&self, local: Local) -> Option<ScopedChannel> {
        self.known.get(&local).copied()
    }

    /// The port of `action` on this scoped channel; `None` if it can have no partner.
    pub fn port(&self, scoped: ScopedChannel, action: Action) -> Option<Port> {
        match action {
            Action::In(_) => Some(self.forest[scoped].input),
            Action::Out(_) => Some(self.forest[scoped].input.opposite()),
            Action::Tau | Action::Plain(_) => None,
        }
    }

    /// The label of `action` on this scoped channel; `None` if it is restricted.
    pub fn seen(&self, scoped: ScopedChannel, action: Action) -> Option<Action> {
        let seen = self.forest[scoped].seen?;
        Some(action.renamed(seen))
    }

    /// The channel that two scoped channels share inside `scope`, which is around both.
    pub fn shared(
        &self,
        one: ScopedChannel,
        other: ScopedChannel,
        scope: Option<Node>,
    ) -> Option<Channel> {
        // An inner scope was unfolded later than an outer one, so its node is larger.
        let lift =
            |scoped| self.forest.highest(scoped, |outer| self.forest[outer].local.scope >= scope);
        let scoped = lift(one);
        (scoped == lift(other)).then_some(self.forest[scoped].local.channel)
    }

    fn add(&mut self, parent: Option<ScopedChannel>, outlook: Outlook) -> ScopedChannel {
        let local = outlook.local;
        let scoped = self.forest.add(parent, outlook);
        self.known.insert(local, scoped);
        scoped
    }
}
