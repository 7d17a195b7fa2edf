//! Commits on the screen: choosing them, letting the process backtrack, and taking a transaction.

use anyhow::{anyhow, bail, ensure};

use super::{Play, Simulation};
use crate::analysis::space::possible_transactions;
use crate::base::id::IndexSet;
use crate::base::search::Bounds;
use crate::base::text::{counted, quoted};
use crate::engine::Operation;
use crate::net::{Move, Reversal, Undoer};
use crate::ui::app::request::{Prompt, Reply, Request, tell};
use crate::ui::app::settings::Settings;

const NONE_POSSIBLE: &str = "No transaction is possible: no commit can follow, even after undoing.";

impl Simulation {
    /// The channels that the model's own text makes irreversible.
    fn declared(&self) -> impl Iterator<Item = &String> {
        self.session
            .run
            .term()
            .into_iter()
            .flat_map(|marking| marking.net.terms.declarations.irreversible.keys())
    }

    pub(super) fn ask_irreversible(&self) -> Reply {
        let all =
            IndexSet::from_iter(self.declared().chain(&self.document.setup.reversal.irreversible));
        let names = Vec::from_iter(all.into_iter().map(String::as_str));
        Ok(Request::Ask(Prompt::Irreversible, names.join(", ")))
    }

    pub(super) fn set_irreversible(&self, typed: &str) -> Reply {
        let mut channels = Reversal::channels(typed.split(','));
        if let Some(kept) = self.declared().find(|&name| !channels.remove(name)) {
            bail!(
                "{} stays irreversible, because the model says so. Press e to change the model.",
                quoted(kept)
            );
        }
        let mut changed = self.document.clone();
        changed.setup.reversal.irreversible = channels;
        Ok(Request::Change(Box::new(changed)))
    }

    pub(super) fn switch_backtracking(&self) -> Reply {
        let mut changed = self.document.clone();
        let undoer = &mut changed.setup.reversal.undoer;
        *undoer = match *undoer {
            Undoer::Process => Undoer::User,
            Undoer::User if self.session.run.backtracks() => {
                bail!("The model itself says `backtracking`. Press e to change the model.")
            }
            Undoer::User => Undoer::Process,
        };
        Ok(Request::Change(Box::new(changed)))
    }

    fn transactions(&mut self, most: usize) -> anyhow::Result<Vec<Vec<Move>>> {
        let run = &mut self.session.run;
        run.closed().map_err(|why| anyhow!("Nothing was searched: {why}."))?;
        let found = possible_transactions(run, most, Bounds::GAME.work);
        found.map_err(|bound| {
            anyhow!("The transactions cannot be listed: {}.", bound.traced([&*run]))
        })
    }

    /// The first `most` transactions that are possible now. There is at least one.
    pub fn list_transactions(&mut self, most: usize) -> anyhow::Result<Vec<Vec<Move>>> {
        ensure!(
            self.session.run.backtracks(),
            "A transaction is a move of a process that backtracks. Press B first."
        );
        self.play = Play::Paused;
        let all = self.transactions(most)?;
        ensure!(!all.is_empty(), NONE_POSSIBLE);
        Ok(all)
    }

    pub fn take_transaction(&mut self, moves: &[Move], settings: &Settings) -> Reply {
        let mut operations = moves.iter().copied().map(Operation::Fire);
        self.perform_all(settings, |_| operations.next())?;
        match moves.last() {
            // A lesson says how to go on.
            Some(commit) if self.lesson.is_none() => {
                let commit =
                    self.session.run.words(settings.look.notation).label(commit.transition);
                tell(format!(
                    "Took {}. The commit {commit} and its causes are now final.",
                    counted(moves.len(), "step")
                ))
            }
            _ => Ok(Request::Nothing),
        }
    }

    /// Why a process that backtracks should not take a random step: it would only undo and redo for ever.
    pub(super) fn why_play_ends(&mut self) -> Option<&'static str> {
        let run = &self.session.run;
        let has_turned = run.backtracks() && run.standstill().is_some() && run.latest().is_some();
        (has_turned && self.transactions(1).is_ok_and(|all| all.is_empty()))
            .then_some(NONE_POSSIBLE)
    }
}
