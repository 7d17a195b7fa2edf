//! Which id is under each cell of a frame. So a click always means what was on the screen.

use ratatui::layout::{Position, Rect};

use crate::ui::app::{Command, Input, Target};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Targets {
    /// A later one lies on top of an earlier one.
    targets: Vec<(Rect, Target)>,
    /// The commands of the footer.
    commands: Vec<(Rect, Command)>,
}

impl Targets {
    pub fn add(&mut self, area: Rect, target: Target) {
        self.targets.push((area, target));
    }

    pub fn add_command(&mut self, area: Rect, command: Command) {
        self.commands.push((area, command));
    }

    /// The topmost first.
    fn under(&self, at: Position) -> impl Iterator<Item = Target> {
        let found = self.targets.iter().rev().filter(move |(area, _)| area.contains(at));
        found.map(|&(_, target)| target)
    }

    pub fn click(&self, at: Position) -> Input {
        match self.commands.iter().find(|(area, _)| area.contains(at)) {
            Some(&(_, command)) => Input::Command(command),
            None => Input::On(self.under(at).next().unwrap_or(Target::Background), Command::Pick),
        }
    }

    /// `direction` is the command of the arrow key that points the way that the wheel turned.
    pub fn wheel(&self, at: Position, direction: Command) -> Input {
        let over = self.under(at).find(|target| target.scrolls());
        Input::On(over.unwrap_or(Target::Background), direction)
    }
}
