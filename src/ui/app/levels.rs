//! The level of the screen: which one is in force, and what changes with it.
//!
//! The settings have the level that was asked for, which outlives the model. A lesson, a link and a
//! saved run each set it, as the user does with V.

use anyhow::bail;

use super::application::{App, Overlay, Subject};
use super::keys::Command;
use super::modes::Picker;
use super::request::{Reply, Request, tell};
use crate::engine::Level;
use crate::rccs::ProofSystem;
use crate::syntax::term::History;
use crate::work::view::{Pane, View};

impl App {
    /// The level that is shown. It is higher than the one asked for, if what is open needs that.
    pub fn level(&self) -> Level {
        let wanted = self.settings.level;
        match &self.subject {
            Subject::Model(simulation) => simulation.session.run.level,
            Subject::Game(mode) if mode.game.board().relation.sees_history() => {
                wanted.max(Level::Ccsk)
            }
            Subject::Game(_) | Subject::Exercise | Subject::Nothing => wanted,
        }
    }

    /// Shows what is open at `wanted`, and leaves any view, pane or calculus that this lacks.
    pub fn set_level(&mut self, wanted: Level) {
        if self.settings.level != wanted {
            (self.settings.level, self.settings.system) = (wanted, ProofSystem::of(wanted));
        }
        if let Subject::Model(simulation) = &mut self.subject {
            simulation.show_at(wanted);
            if !simulation.session.panes().contains(&self.settings.focus) {
                self.settings.focus = Pane::Transitions;
            }
        }
        let level = self.level();
        let settings = &mut self.settings;
        if settings.view.level() > level {
            settings.view = View::Step;
        }
        if level < Level::Net {
            settings.history = History::Forgotten;
        }
        if settings.system.level() > level {
            settings.system = ProofSystem::of(level);
        }
        match (&mut self.subject, &self.overlay) {
            (Subject::Game(game), _) => game.level = level,
            (Subject::Nothing, Some(Overlay::Picker(list))) if list.lists_examples() => {
                self.overlay = Some(Overlay::Picker(Picker::examples(wanted, Vec::new())));
            }
            _ => {}
        }
    }

    /// The user has asked for `level`. A list or the help was made for the old level, so it closes.
    pub(super) fn change_level(&mut self, level: Level) -> Reply {
        if let Some(why) = self.simulation().and_then(|model| model.session.run.needs_the_net()) {
            bail!("The level stays net, because {why}.");
        }
        if !matches!(self.subject, Subject::Nothing) && self.unchosen().is_none() {
            self.overlay = None;
        }
        self.set_level(level);
        let shown = match self.level() {
            Level::Ccs => "plain CCS processes and transitions",
            Level::Ccsk => "adds keys, undo, rollback and causes",
            Level::Rccs => "adds the memories of RCCS",
            Level::Net => "adds the Petri net and its marking",
        };
        tell(format!("Level {}: {shown}. Press V for the next level.", self.level()))
    }

    /// Refuses a command that the level does not have.
    pub(super) fn check_level(&self, command: Command) -> anyhow::Result<()> {
        let (needed, key) = (command.level(), command.shown(self.settings.look.notation));
        if needed > self.level() {
            bail!("{key} works only from the level {needed} on. Press V to change the level.");
        }
        Ok(())
    }

    /// Why the model is not shown at the level that was asked for, if it is not.
    pub fn why_another_level(&self) -> Option<String> {
        self.simulation()?.session.run.why_not_at(self.settings.level)
    }

    /// `request`, with that note before its own.
    pub(super) fn with_level_note(&self, request: Request) -> Request {
        match (self.why_another_level(), request) {
            (Some(why), Request::Nothing) => Request::Tell(format!("Note: {why}.")),
            (Some(why), Request::Tell(more)) => Request::Tell(format!("Note: {why}. {more}")),
            (_, request) => request,
        }
    }
}
