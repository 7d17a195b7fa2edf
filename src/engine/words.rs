//! Actions, obstacles and deadlocks, in the words that the screen and the commands share.
//!
//! Each name is cut to a fixed length, so a sentence is short however long the run is.

use super::components::sender_first;
use super::level::Level;
use super::marking::Standstill;
use super::obstacle::Obstacle;
use super::run::{Operation, Run};
use super::term_marking::TermMarking;
use super::unfolded_marking::UnfoldedMarking;
use crate::base::text::{Grouped, display, head, listed, when};
use crate::net::{Batch, Direction, Move, Node, Place, Spelling, Transition};
use crate::syntax::term::value::{applied, split_label};
use crate::syntax::term::{Action, Channel, Notation};

/// How people speak of the parts of a run.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    run: &'a Run,
    notation: Notation,
}

impl Run {
    pub fn words(&self, notation: Notation) -> Words<'_> {
        Words { run: self, notation }
    }

    /// An obstacle, as commands and files report it.
    pub fn explain(&self, obstacle: &Obstacle) -> String {
        self.words(Notation::Ascii).reason(obstacle)
    }
}

impl Words<'_> {
    pub const LONGEST: usize = 40;

    /// `b`, `τ(a)`.
    pub fn label(self, transition: Transition) -> String {
        head(self.run.net().label(transition).spelled(self.notation), Self::LONGEST)
    }

    /// The label, with the key if it is done: `τ(a) [1]`. Plain CCS has no keys.
    pub fn action(self, transition: Transition) -> String {
        let label = self.label(transition);
        match self.run.key(transition) {
            Some(key) if self.run.level.is_reversible() => {
                format!("{label} {}", self.run.shown(key))
            }
            _ => label,
        }
    }

    /// What a prefix is called: by its label, or as written if it has none.
    pub fn prefix(self, prefix: Node) -> String {
        self.label(Transition::Solo(prefix))
    }

    /// The constant that a prefix belongs to.
    pub fn owner(self, node: Node) -> Option<String> {
        let net = &self.run.term()?.net;
        Some(head(&net.terms.constants[net[node].owner?].name, Self::LONGEST))
    }

    /// Who takes part, by the constants that they are in now, the sender first: `Phil1 → Fork1`.
    pub fn parties(self, transition: Transition) -> Option<String> {
        self.parties_with(transition, self.arrow())
    }

    /// The same, with `joint` between the sender and the receiver.
    pub fn parties_with(self, transition: Transition, joint: &str) -> Option<String> {
        let net = &self.run.term()?.net;
        let prefixes = sender_first(net, transition);
        if prefixes.iter().all(|&prefix| net[prefix].owner.is_none()) {
            return None;
        }
        let party = |prefix| self.owner(prefix).unwrap_or_else(|| self.prefix(prefix));
        Some(Vec::from_iter(prefixes.into_iter().map(party)).join(joint))
    }

    /// An obstacle in a few words, to stand beside its transition in a list.
    pub fn obstacle(self, obstacle: &Obstacle) -> String {
        let level = self.run.level;
        match obstacle {
            Obstacle::Committed if self.run.backtracks() => "final: a commit".to_owned(),
            Obstacle::Pinned(by) if self.run.backtracks() => {
                format!("final: a cause of {}", self.action(*by))
            }
            Obstacle::Committed if !level.is_reversible() => "is irreversible".to_owned(),
            Obstacle::Pinned(by) if !level.is_reversible() => {
                format!("came before {}, which is irreversible", self.action(*by))
            }
            Obstacle::Consequences(consequences)
            | Obstacle::Readers { readers: consequences, .. } => {
                let actions = consequences.iter().map(|&later| self.action(later));
                format!("undo {} first", listed(actions, 3))
            }
            Obstacle::Committed => "cannot be undone: it is irreversible".to_owned(),
            Obstacle::Pinned(by) => {
                format!("cannot be undone: {} is irreversible", self.action(*by))
            }
            Obstacle::NotDone => "it has not happened".to_owned(),
            Obstacle::AlreadyDone(_) if self.run.level == Level::Ccs => "already done".to_owned(),
            Obstacle::AlreadyDone(by) => format!("already done, as {}", self.action(*by)),
            Obstacle::Guarded(guard) => format!("{} must happen first", self.prefix(*guard)),
            Obstacle::LostChoice(winner) => format!("{} was chosen instead", self.action(*winner)),
            Obstacle::NoPartner => "no partner".to_owned(),
            &Obstacle::Unopened { channel, opener: Some(opener) } => {
                format!("open {} first, as {} does", self.channels(&[channel]), self.prefix(opener))
            }
            &Obstacle::Unopened { channel, opener: None } => {
                format!("no partner; {} is private", self.channels(&[channel]))
            }
            Obstacle::NotAlone => "restricted: it can only synchronise".to_owned(),
            Obstacle::Unmarked(place) if self.run.game().tokens(*place) > 0 => {
                format!("too few tokens in {}", self.place(*place))
            }
            Obstacle::Unmarked(place) => format!("no token in {}", self.place(*place)),
            Obstacle::NeedsValue(input) => {
                format!("give it a value, as in {}", self.first_choice(*input))
            }
            Obstacle::NothingToRedo => {
                level.pick("you have not gone back", "nothing has been undone").to_owned()
            }
            Obstacle::Halt(halt) => halt.to_string(),
        }
    }

    /// An obstacle with its reason, to follow "cannot fire a:" or "cannot undo a:".
    pub fn reason(self, obstacle: &Obstacle) -> String {
        match obstacle {
            Obstacle::Consequences(consequences) => {
                let depend = if consequences.len() == 1 { "it depends" } else { "they depend" };
                format!("{}, because {depend} on this action", self.obstacle(obstacle))
            }
            Obstacle::Readers { opener, readers } => {
                let opened = self.run.term().map_or(&[][..], |marking| marking.net.opens(*opener));
                let needs = if readers.len() == 1 { "it needs" } else { "they need" };
                format!(
                    "{}, because {needs} this action to have opened {}",
                    self.obstacle(obstacle),
                    self.channels(opened)
                )
            }
            &Obstacle::Unopened { channel, opener } => {
                let name = self.channels(&[channel]);
                match opener.map(|opener| self.prefix(opener)) {
                    Some(opener) => {
                        format!("{name} is private, and not opened yet. {opener} can open it")
                    }
                    None => format!("{name} is private, and no partner is ready"),
                }
            }
            Obstacle::Committed if self.run.backtracks() => {
                "it is a commit, so it is final".to_owned()
            }
            Obstacle::Pinned(by) if self.run.backtracks() => {
                format!("it is a cause of the commit {}, so it is final", self.action(*by))
            }
            Obstacle::Committed => "it is irreversible".to_owned(),
            Obstacle::Pinned(_) if !self.run.level.is_reversible() => {
                format!("it {}", self.obstacle(obstacle))
            }
            Obstacle::Pinned(by) => {
                format!("it is a cause of {}, which is irreversible", self.action(*by))
            }
            Obstacle::AlreadyDone(_) => format!("it is {}", self.obstacle(obstacle)),
            Obstacle::NoPartner => {
                "it is restricted, and no partner is ready to synchronise with it".to_owned()
            }
            Obstacle::NotAlone => {
                "it is restricted, so it can only happen in a synchronisation".to_owned()
            }
            Obstacle::Unmarked(place) => {
                let tokens = self.run.game().tokens(*place);
                let lack = if tokens == 0 { "no token" } else { "too few tokens" };
                format!("the place `{}` has {lack}", self.place(*place))
            }
            Obstacle::NeedsValue(_) => format!("it is an input, so {}", self.obstacle(obstacle)),
            Obstacle::NotDone
            | Obstacle::Guarded(_)
            | Obstacle::LostChoice(_)
            | Obstacle::NothingToRedo
            | Obstacle::Halt(_) => self.obstacle(obstacle),
        }
    }

    fn channels(self, channels: &[Channel]) -> String {
        let Some(TermMarking { net, .. }) = self.run.term() else { return String::new() };
        listed(channels.iter().map(|&channel| head(&net.terms.channels[channel], Self::LONGEST)), 3)
    }

    /// What a transition opens, and the openers that it reads: `opens y, after 'a(x) [1]`.
    pub fn opening(self, transition: Transition) -> Option<String> {
        let TermMarking { net, .. } = self.run.term()?;
        let (opens, openers) = (net.opens(transition), net.openers(transition));
        let mut parts = Vec::new();
        if !opens.is_empty() {
            let names = self.channels(opens);
            parts.push(match net.action(transition.first()) {
                Action::Out(_) => format!("opens {names}"),
                _ => format!("new {names}"),
            });
        }
        if !openers.is_empty() && self.run.level.is_reversible() {
            let actions = openers.iter().map(|&opener| self.action(Transition::Solo(opener)));
            parts.push(format!("after {}", listed(actions, 3)));
        }
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// An open input with the least of its values.
    fn first_choice(self, input: Node) -> String {
        let Some(TermMarking { net, .. }) = self.run.term() else { return String::new() };
        let values =
            net.terms.choices(net.action(input)).map(|range| range.get(0)).unwrap_or_default();
        let name = self.run.net().transition_name(Transition::Solo(input), Spelling::Exact);
        let label = self.run.net().label(Transition::Solo(input));
        // Relabelled to τ, it has values only in its name.
        let written = label.channel().unwrap_or(&name);
        let (channel, _) = split_label(written);
        head(applied(channel, values.iter()), 2 * Self::LONGEST)
    }

    /// A whole sentence: what was tried, and what is in its way.
    pub fn refusal(self, operation: Operation, obstacle: &Obstacle) -> String {
        let attempt = match operation {
            Operation::Fire(step) if step.direction == Direction::Forward => {
                format!("fire {}", self.label(step.transition))
            }
            Operation::Fire(step) => {
                let verb = self.run.level.pick("go back before", "undo");
                format!("{verb} {}", self.action(step.transition))
            }
            Operation::Rollback(transition) => format!("roll back {}", self.action(transition)),
            Operation::Redo => "redo".to_owned(),
            Operation::Reset => "reset".to_owned(),
        };
        format!("Cannot {attempt}: {}.", self.reason(obstacle))
    }

    /// A way of undos and then firings, with at most so many of each: `undo b [2], then fire c and
    /// d`.
    pub fn way(self, way: &[Move], [undo, fire]: [&str; 2], most: usize) -> String {
        let part = |verb: &str, direction| {
            let steps = way.iter().filter(|step| step.direction == direction);
            let name = |step: &Move| match direction {
                Direction::Forward => self.label(step.transition),
                Direction::Reverse => self.action(step.transition),
            };
            let names = listed(steps.map(|step| display(move |f| f.write_str(&name(step)))), most);
            (!names.is_empty()).then(|| format!("{verb} {names}"))
        };
        let parts = [part(undo, Direction::Reverse), part(fire, Direction::Forward)];
        Vec::from_iter(parts.into_iter().flatten()).join(", then ")
    }

    /// The refusal of a move that is not enabled.
    pub fn why_not(self, step: Move) -> String {
        self.refusal(Operation::Fire(step), &self.run.obstacle(step))
    }

    /// Which tokens an event takes and who made them, in a net whose tokens have a history:
    /// `2 × stamp, tray and list from write [1]`.
    pub fn tokens(self, transition: Transition) -> Option<String> {
        const MOST: usize = 4;
        if !self.run.game().has_token_histories() {
            return None;
        }
        let mut taken = self.run.game().batches_taken(Move::forward(transition));
        taken.sort_by_key(|batch| (batch.maker.map(|maker| self.run.key(maker)), batch.place));
        let of_one_maker = |batches: &[Batch]| {
            let counted = batches.iter().map(|batch| self.counted(batch.place, batch.count));
            let places = listed(counted, MOST);
            match batches[0].maker {
                Some(maker) => format!("{places} from {}", self.action(maker)),
                None => places,
            }
        };
        let mut parts = taken.chunk_by(|one, other| one.maker == other.maker).map(of_one_maker);
        let first = Vec::from_iter(parts.by_ref().take(MOST)).join(", ");
        (!taken.is_empty()).then(|| first + when(parts.next().is_some(), ", and more"))
    }

    /// What a transition of a net takes and gives, as it is drawn: `tray + 2 × stamp → sent`.
    pub fn arcs(self, transition: Transition) -> String {
        let side = |step: Move| {
            let inputs = self.run.game().drawn().map_or(&[][..], |file| file.net.inputs(step));
            let shown = inputs.iter().take(Self::LONGEST);
            let names = shown.map(|&(place, weight)| self.counted(place, weight));
            if inputs.is_empty() { "nothing".to_owned() } else { Vec::from_iter(names).join(" + ") }
        };
        let step = Move::forward(transition);
        [side(step), side(step.inverse())].join(self.arrow())
    }

    fn arrow(self) -> &'static str {
        self.notation.pick(" -> ", " → ")
    }

    /// That not every way to fire is listed, if that is so.
    pub fn crowding(self) -> Option<String> {
        let crowded = self.run.game().crowded();
        if crowded.is_empty() {
            return None;
        }
        let names = listed(crowded.iter().map(|&origin| self.label(origin)), 3);
        let most = Grouped(UnfoldedMarking::MOST_WAYS);
        Some(format!(
            "{names} can take tokens in too many ways. The list shows only the {most} ways that use the oldest tokens."
        ))
    }

    /// So many tokens of a place: `stamp`, `2 × stamp`.
    pub fn counted(self, place: Place, count: u32) -> String {
        if count == 1 {
            return self.place(place);
        }
        let times = self.notation.pick("x", "×");
        format!("{} {times} {}", Grouped(count as usize), self.place(place))
    }

    pub fn place(self, place: Place) -> String {
        self.run.net().place_name(place, Spelling::Within(Self::LONGEST, self.notation))
    }

    pub fn standstill(self, standstill: &Standstill) -> String {
        self.standstill_of(standstill, 8)
    }

    /// Names at most so many of those who wait.
    pub fn standstill_of(self, standstill: &Standstill, most: usize) -> String {
        match standstill {
            Standstill::Finished if self.run.placeholder().is_some() => {
                "Terminated: only undefined processes are left, and they do nothing.".to_owned()
            }
            Standstill::Finished => "Terminated: nothing is left to run.".to_owned(),
            Standstill::DeadEnd => "No step forward. The process must backtrack.".to_owned(),
            Standstill::Stuck(places) if self.run.game().drawn().is_some() => {
                self.stuck_tokens(places, most)
            }
            Standstill::Stuck(places) => self.waiting_prefixes(places, most),
        }
    }

    fn stuck_tokens(self, stuck: &[Place], most: usize) -> String {
        let places = listed(stuck.iter().map(|&place| self.place(place)), most);
        match *stuck {
            [] => {
                "Deadlock: nothing can fire, and this is not a final marking of the net.".to_owned()
            }
            [only] if self.run.game().tokens(only) == 1 => {
                format!("Deadlock: no step is possible from {places}.")
            }
            _ => format!("Deadlock: the tokens in {places} cannot move."),
        }
    }

    fn waiting_prefixes(self, waiting: &[Place], most: usize) -> String {
        let who = waiting.iter().map(|place| place.node()).map(|prefix| {
            display(move |f| match self.owner(prefix) {
                Some(owner) => write!(f, "{} in {owner}", self.prefix(prefix)),
                None => f.write_str(&self.prefix(prefix)),
            })
        });
        format!("Deadlock: no partner is ready for {}.", listed(who, most))
    }
}
