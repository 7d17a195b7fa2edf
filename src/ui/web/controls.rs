//! The buttons and the menu of the page. Each command that applies has a place in one of them.

use serde::Serialize;

use crate::engine::Level;
use crate::export::draw::Shown;
use crate::syntax::term::{History, Notation};
use crate::ui::app::{App, Command, Host, Play, Simulation, Subject};
use crate::work::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ControlPlace {
    /// The bar at the bottom, under the thumb.
    Bar,
    /// Beside the task of a lesson.
    Task,
    /// Above the panels of the view.
    View,
    /// The parts of the menu.
    Step,
    Look,
    Model,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Control {
    pub command: Command,
    pub label: &'static str,
    pub key: &'static str,
    pub place: ControlPlace,
    /// For one that switches something on and off.
    pub is_on: Option<bool>,
}

#[derive(Default)]
struct Controls(Vec<Control>);

impl Controls {
    fn add(&mut self, place: ControlPlace, all: &[(Command, &'static str)]) {
        for &(command, label) in all {
            let key = match command {
                Command::Faster => "+",
                Command::Slower => "-",
                Command::NextExercise => ">",
                Command::PreviousExercise => "<",
                _ => Host::Browser.key(command.shown(Notation::Ascii)),
            };
            self.0.push(Control { command, label, key, place, is_on: None });
        }
    }

    fn switch(&mut self, command: Command, label: &'static str, is_on: bool) {
        self.add(ControlPlace::View, &[(command, label)]);
        if let Some(added) = self.0.last_mut() {
            added.is_on = Some(is_on);
        }
    }
}

/// Those of the subject, whatever lies over it.
pub fn controls(app: &App) -> Vec<Control> {
    use {Command as C, ControlPlace as P};
    let mut all = Controls::default();
    match app.lesson() {
        _ if app.sheet.is_some() => of_sheet(app, &mut all),
        Some(mode) if mode.progress.broken.is_some() => all.add(P::Task, &[(C::Reset, "Restart")]),
        Some(mode) if mode.is_solved() => all.add(P::Task, &[(C::Continue, "Continue")]),
        Some(_) => all.add(P::Task, &[(C::Hint, "Hint")]),
        None => {}
    }
    match &app.subject {
        Subject::Nothing | Subject::Exercise => {}
        Subject::Model(simulation) => {
            of_run(simulation, &mut all);
            of_view(simulation, app, &mut all);
        }
        Subject::Game(game) => {
            all.add(
                P::Bar,
                &[(C::Undo, "Take back"), (C::Reset, "Restart"), (C::Trade, "Trade roles")],
            );
            if game.lesson.is_none() && app.sheet.is_none() {
                all.add(P::Bar, &[(C::Back, "Leave")]);
            }
        }
    }
    let edit = match app.simulation() {
        _ if app.sheet.is_some() => "Type the answer",
        Some(_) => "Edit",
        None => "Write a model",
    };
    all.add(
        P::Model,
        &[
            (C::Open, "Examples"),
            (C::Lessons, "Lessons"),
            (C::OpenFile, "Open a file"),
            (C::Edit, edit),
        ],
    );
    if let (Some(simulation), None) = (app.simulation(), &app.sheet) {
        let backtrack = if simulation.session.run.backtracks() {
            "Stop backtracking"
        } else {
            "Let it backtrack"
        };
        all.add(
            P::Model,
            &[
                (C::Process, "Choose a process"),
                (C::Irreversible, "Irreversible actions"),
                (C::Backtrack, backtrack),
            ],
        );
        all.add(P::Model, &[(C::Save, "Download"), (C::Export, "Export")]);
    }
    if !matches!(app.subject, Subject::Nothing) {
        all.add(P::Model, &[(C::Share, "Share")]);
    }
    all.add(P::Model, &[(C::Help, "Help")]);
    all.0.retain(|control| control.command.level() <= app.level());
    all.0
}

fn of_sheet(app: &App, all: &mut Controls) {
    use {Command as C, ControlPlace as P};
    let Some(sheet) = &app.sheet else { return };
    if !matches!(app.subject, Subject::Exercise) {
        all.add(P::Task, &[(C::Back, "Question")]);
        all.add(P::Model, &[(C::HandIn, "Hand in")]);
        return;
    }
    if sheet.exercise().hint.is_some() {
        all.add(P::Task, &[(C::Hint, "Hint")]);
    }
    all.add(P::View, &[(C::Branches, "All questions")]);
    if sheet.has_processes() {
        all.add(P::View, &[(C::Process, "Step a process")]);
    }
    if sheet.has_evidence() {
        all.add(P::View, &[(C::WhyNot, "Show why")]);
    }
    all.add(
        P::Bar,
        &[
            (C::PreviousExercise, "Previous"),
            (C::Fire, "Answer"),
            (C::NextExercise, "Next"),
            (C::HandIn, "Hand in"),
        ],
    );
}

fn of_run(simulation: &Simulation, all: &mut Controls) {
    use {Command as C, ControlPlace as P};
    let session = &simulation.session;
    let reset = if simulation.lesson.is_some() { "Restart" } else { "Reset" };
    let back =
        [(C::Undo, session.run.level.pick("Back", "Undo")), (C::Redo, "Redo"), (C::Reset, reset)];
    let play =
        (C::Autoplay, if matches!(simulation.play, Play::Paused) { "Play" } else { "Pause" });
    if matches!(simulation.play, Play::Searching(_)) {
        all.add(P::Bar, &[(C::Back, "Cancel the search")]);
    } else if session.playback().is_some() {
        all.add(P::Bar, &[(C::Previous, "Previous"), (C::Next, "Next"), play]);
        all.add(P::Step, &back);
    } else {
        all.add(P::Bar, &back);
        // A lesson is not solved by chance.
        all.add(
            if simulation.lesson.is_some() { P::Step } else { P::Bar },
            &[(C::Next, "Random"), play],
        );
        all.add(P::Step, &[(C::Previous, "Step back in a replay")]);
    }
    all.add(
        P::Step,
        &[
            (C::Rollback, "Roll back"),
            (C::WhyNot, "Why not?"),
            (C::Deadlock, "Go to a deadlock"),
            (C::Find, "Go to an action"),
            (C::Mark, "Mark this state"),
            (C::Branches, "Marks and branches"),
            (C::Replay, "Replay"),
            (C::Caption, "Write a caption"),
            (C::Faster, "Play faster"),
            (C::Slower, "Play slower"),
        ],
    );
    all.add(
        if session.run.backtracks() { P::View } else { P::Step },
        &[(C::Transactions, "Transactions")],
    );
    let names =
        if session.run.level < Level::Net { "Term or components" } else { "Exact or short names" };
    all.add(P::Look, &[(C::Names, names), (C::Question, "Ask a question")]);
}

fn of_view(simulation: &Simulation, app: &App, all: &mut Controls) {
    use {Command as C, ControlPlace as P};
    let settings = &app.settings;
    match settings.view {
        // A net that is shown as drawn has neither key places nor reversing transitions.
        View::Net if simulation.session.run.game().has_token_histories() => {}
        View::Net => {
            all.switch(C::KeyPlaces, "Key places", settings.detail.key_places == Shown::Yes);
            all.switch(C::Reverses, "Undo transitions", settings.detail.reverses == Shown::Yes);
        }
        View::States => all.switch(C::Markings, "Markings", settings.history == History::Kept),
        View::Rule => all.add(P::View, &[(C::Calculus, "Another calculus")]),
        View::Questions => {
            all.add(P::View, &[(C::Question, "Ask a question")]);
            if simulation.asking.questions.selection().is_some_and(|listed| listed.is_typed()) {
                all.add(P::View, &[(C::Remove, "Remove")]);
            }
        }
        View::Step | View::Channels | View::Causes => {}
    }
}
