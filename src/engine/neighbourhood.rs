//! The part of a net that is near its marking, and a way to look ahead without taking a step.
//!
//! Each firing is undone again, so the marking is as it was afterwards.

use super::marking::Marking;
use super::run::Run;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::net::{Direction, Move, Subnet, Transition};

/// Arcs enough to fill a screen, and the most that what is enabled may add.
const COMFORTABLE: usize = 36;
const CROWDED: usize = 240;

impl dyn Marking + '_ {
    /// Looks at the marking that `path` leads to, and comes back.
    pub fn peek<T>(&mut self, path: &[Move], look: impl FnOnce(&mut Self) -> T) -> Result<T, Halt> {
        self.walk(path, |_| {}, look)
    }

    /// The same, and `passing` sees the marking after each step of the way there.
    pub fn walk<T>(
        &mut self,
        path: &[Move],
        mut passing: impl FnMut(&dyn Marking),
        look: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Halt> {
        // Firing and undoing reorders what is enabled, which would change the next random step.
        // To copy a larger set would cost more than the look itself.
        const MOST_KEPT: usize = 1_000;
        let order = (self.lots().len() <= MOST_KEPT).then(|| self.lots().clone());
        let mut fired = 0;
        let there = path.iter().try_for_each(|&step| {
            self.fire(step)?;
            fired += 1;
            passing(self);
            Ok(())
        });
        let seen = there.map(|()| look(self));
        for step in path[..fired].iter().rev() {
            self.fire(step.inverse())?;
        }
        // Sets are equal in any order. Without key places, an undo may not lead back.
        if let Some(order) = order.filter(|order| order == self.lots()) {
            *self.lots() = order;
        }
        seen
    }
}

impl Run {
    /// The subnet of what is near, and of the running tokens, in about as many arcs as fill a
    /// screen.
    pub fn neighbourhood(
        &mut self,
        focus: Option<Transition>,
        enabled: &[Move],
    ) -> Result<Subnet, Halt> {
        let near = self.near(focus, enabled, COMFORTABLE);
        let (running, _) = self.game().marked();
        let running = running.take(COMFORTABLE);
        Ok(Subnet { is_cut: true, ..Subnet::of(self.net(), running, near)? })
    }

    /// `focus` and what is enabled; then, up to so many `arcs`, what was done just before and what
    /// can fire soon. The nearest come first, each as the transition that a picture has for it.
    pub fn near(
        &mut self,
        focus: Option<Transition>,
        enabled: &[Move],
        arcs: usize,
    ) -> IndexSet<Transition> {
        const VALUES: usize = 8;
        let mut near = Near::default();
        let enabled = self.game_mut().with_some_values(enabled, VALUES);
        let forward = enabled.iter().filter(|step| step.direction == Direction::Forward);
        let urgent = focus.into_iter().chain(self.latest());
        for transition in urgent.chain(enabled.iter().map(|step| step.transition)) {
            if near.arcs > CROWDED {
                break;
            }
            near.add(self.game_mut(), transition);
        }

        // Two breadth-first searches in step: back through causes, and forward along paths.
        let mut paths = Vec::from_iter(forward.take(COMFORTABLE).map(|&step| vec![step]));
        let mut next = 0;
        while near.arcs < arcs && next < COMFORTABLE {
            if let Some(&transition) = near.transitions.get_index(next) {
                for cause in self.game().causes(transition) {
                    near.add(self.game_mut(), cause);
                }
            }
            if let Some(path) = paths.get(next).cloned() {
                let soon = self.game_mut().peek(&path, |game| {
                    let listed = Vec::from_iter(game.forward().into_iter().map(Move::forward));
                    game.with_some_values(&listed, VALUES)
                });
                for Move { transition, .. } in soon.unwrap_or_default() {
                    let origin = self.net().origin(transition);
                    if near.arcs < arcs && !near.transitions.contains(&origin) {
                        near.add(self.game_mut(), transition);
                        paths.push([&path[..], &[Move::forward(transition)]].concat());
                    }
                }
            }
            next += 1;
        }
        near.transitions
    }
}

#[derive(Default)]
struct Near {
    transitions: IndexSet<Transition>,
    arcs: usize,
}

impl Near {
    /// A transition with more arcs than anyone could follow is left out.
    fn add(&mut self, game: &mut dyn Marking, transition: Transition) {
        if game.look_past(transition).is_ok() {
            let ends = game.net().preset(transition).chain(game.net().postset(transition));
            let arcs = ends.take(CROWDED + 1).count();
            if arcs > CROWDED || self.transitions.insert(game.net().origin(transition)) {
                self.arcs += arcs;
            }
        }
    }
}
