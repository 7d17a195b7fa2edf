//! The view model as a front end without cells would use it: JSON out, and commands on ids in.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use serde_json::{Value, json};

use super::User;
use crate::export::Referent;
use crate::export::panes::Room;
use crate::net::Transition;
use crate::ui::app::view_model::{PanelId, ViewModel};
use crate::ui::app::{Command, Input, Target};
use crate::ui::terminal::draw::draw;
use crate::ui::terminal::layout::{ScreenLayout, rooms};
use crate::work::view::{Pane, View};

const ROOM: Room = Room { width: 70, height: 20 };
const TRANSITIONS: PanelId = PanelId::Pane(Pane::Transitions);

impl User {
    fn asks_for(&mut self, panels: &[PanelId]) -> Value {
        let wanted = |_: &ViewModel| panels.iter().map(|&id| (id, ROOM)).collect();
        serde_json::to_value(ViewModel::of(&mut self.app, ROOM, wanted)).unwrap()
    }

    fn content(&mut self, id: PanelId) -> Value {
        self.asks_for(&[id])["panels"][0][1]["content"].take()
    }

    fn picks(&mut self, target: &Value) -> &mut Self {
        let target = serde_json::from_value(target.clone()).unwrap();
        assert_eq!(self.app.update(&Input::On(target, Command::Pick)), None);
        self
    }

    /// Gives the command that is offered under this word.
    fn chooses(&mut self, word: &str) -> &mut Self {
        let view = self.asks_for(&[]);
        let offer = view["commands"].as_array().unwrap().iter().find(|offer| offer["word"] == word);
        let command = serde_json::from_value(offer.unwrap()["command"].clone()).unwrap();
        self.app.update(&Input::Command(command));
        self
    }

    fn done(&self) -> Vec<String> {
        self.run().actions().map(|action| self.run().net().label(action).to_string()).collect()
    }
}

fn text(spans: &Value) -> String {
    spans.as_array().unwrap().iter().map(|span| span["text"].as_str().unwrap()).collect()
}

#[test]
fn a_row_has_spans_with_roles_and_is_fired_by_its_id() {
    let mut user = User::opens("a | b");
    let rows = user.content(TRANSITIONS)["rows"]["rows"].take();
    assert_eq!(text(&rows[1]["spans"]), " 2 → b ‖₁b");
    assert_eq!(rows[0]["spans"][5], json!({ "text": "a", "role": { "selected": 1 } }));
    assert_eq!(rows[1]["spans"][3], json!({ "text": "→", "role": "good" }));
    assert!(user.picks(&rows[1]["target"]).done().is_empty());
    assert_eq!(user.picks(&rows[1]["target"]).done(), ["b"]);
    assert!(user.chooses("undo").done().is_empty());
}

#[test]
fn pointing_at_a_thing_selects_its_step_and_firing_takes_one_command() {
    let role_of = |user: &mut User, pane, wanted: &str| {
        let rows = user.content(PanelId::Pane(pane))["rows"]["rows"].take();
        let mut spans =
            rows.as_array().unwrap().iter().flat_map(|row| row["spans"].as_array().unwrap());
        let span = spans.find(|span| span["text"] == wanted).unwrap();
        Target::Text(serde_json::from_value(span["role"].clone()).unwrap())
    };
    for (pane, wanted) in [(Pane::Process, "c"), (Pane::Marking, "‖₁c.0")] {
        let mut user = User::opens("a.b | c");
        let target = role_of(&mut user, pane, wanted);
        user.app.update(&Input::On(target, Command::Select));
        assert!(user.sees("Enter fires c").done().is_empty());
        user.presses("k").app.update(&Input::On(target, Command::Fire));
        assert_eq!(user.done(), ["c"]);
    }
    // What cannot fire is only selected.
    let mut user = User::opens("a.b | c");
    let target = role_of(user.presses("1 1"), Pane::Process, "a[1]");
    user.app.update(&Input::On(target, Command::Fire));
    assert_eq!(user.sees("roll back 2 actions").done(), ["a", "b"]);
}

#[test]
fn a_mark_of_each_picture_is_fired_by_its_id() {
    for view in [View::Net, View::States] {
        let mut user = User::opens("a | b");
        let picture = user.content(PanelId::Picture(view))["picture"].take();
        let is_b = |mark: &&Value| {
            let is_transition = mark["referent"].get("transition").is_some();
            mark["kind"] == "text" && is_transition && text(&mark["spans"]).contains('b')
        };
        let mark = picture["marks"].as_array().unwrap().iter().find(is_b).unwrap();
        let target = json!({ "mark": mark["referent"] });
        assert_eq!(user.picks(&target).picks(&target).done(), ["b"], "{view:?}");
    }
}

#[test]
fn a_figure_has_the_ids_that_the_picture_has() {
    let mut user = User::opens("a.b | 'a");
    let ids = |all: Value, pointer: &str| {
        let ids = all.as_array().unwrap().iter().filter_map(|part| part.pointer(pointer));
        std::collections::BTreeSet::from_iter(ids.filter(|id| !id.is_null()).map(Value::to_string))
    };
    let in_figure =
        ids(user.content(PanelId::Figure(View::Net))["figure"]["parts"].take(), "/target/mark");
    // Four transitions with their key places, and the places before a, b, 'a and each 0.
    assert_eq!(in_figure.len(), 4 + 4 + 5);
    let marks = user.content(PanelId::Picture(View::Net))["picture"]["marks"].take();
    assert_eq!(ids(marks, "/referent"), in_figure);
}

#[test]
fn each_figure_says_what_can_be_undone_and_undoes_it_by_its_id() {
    for view in [View::Net, View::Causes, View::States] {
        let mut user = User::opens("a.b");
        let figure = user.presses("1 1").content(PanelId::Figure(view))["figure"].take();
        let undos = Vec::from_iter(
            figure["parts"].as_array().unwrap().iter().filter(|part| part["can_undo"] == true),
        );
        assert_eq!(undos.len(), 1, "{view:?}");
        let target = serde_json::from_value(undos[0]["target"].clone()).unwrap();
        user.app.update(&Input::On(target, Command::Fire));
        assert_eq!(user.done(), ["a"], "{view:?}");
    }
}

#[test]
fn tokens_flow_forward_and_back_along_the_same_arcs() {
    let mut user = User::opens("a | 'a");
    let mut flow_after =
        |keys| user.presses(keys).content(PanelId::Figure(View::Net))["figure"]["flow"].take();
    let (forward, back) = (flow_after("3"), flow_after("u"));
    let count = |places: &Value| places.as_array().unwrap().len();
    // It takes both partners' tokens, and gives one to each 0 and one to its key place.
    assert_eq!((count(&forward["from"]), count(&forward["to"])), (2, 3));
    assert_eq!((&back["from"], &back["to"]), (&forward["to"], &forward["from"]));
}

#[test]
fn a_dialog_is_answered_by_the_commands_that_it_offers() {
    let mut user = User::opens("a.b");
    assert_eq!(user.presses("m").asks_for(&[])["dialog"]["takes_text"], true);
    assert!(user.chooses("cancel").run().bookmarks.is_empty());
    assert_eq!(user.presses("m").chooses("go").run().bookmarks[0].name, "mark 1");
    assert_eq!(user.asks_for(&[])["dialog"], Value::Null);
    user.presses("e . c").chooses("accept and run").sees("a.b.c");
}

#[test]
fn an_id_from_another_state_or_model_changes_no_run() {
    let unravel_net = include_str!("../../../../tests/cases/or-causality.pnml");
    let far = Transition::numbered(1_000_000);
    let marks = [far, Transition::Sync(far.first(), far.first())].map(Referent::Transition);
    for model in ["a | b", "lost-update", "letters", unravel_net] {
        let mut user = User::opens(model);
        let others = [Target::Row(usize::MAX), Target::Question(usize::MAX)];
        for target in marks.map(Target::Mark).into_iter().chain(others) {
            user.app.update(&Input::On(target, Command::Pick));
            assert!(user.sees("0 done").done().is_empty());
        }
    }
}

#[test]
fn only_what_is_asked_for_is_made_and_it_does_not_grow_with_the_run() {
    let mut user = User::opens("A = a.A; B = b.B; A | B");
    assert_eq!(user.asks_for(&[PanelId::Help, PanelId::Moves])["panels"], json!([]));
    let pictures = [View::Net, View::Causes, View::Rule, View::States].map(PanelId::Picture);
    let all = [&Pane::ALL.map(PanelId::Pane)[..], &pictures, &[PanelId::Trace]].concat();
    let mut size_after = |steps| {
        for _ in 0..steps {
            user.app.update(&Input::Command(Command::Next));
        }
        user.asks_for(&all).to_string().len()
    };
    let (early, late) = (size_after(300), size_after(5_000));
    assert!(late < early + early / 10, "{early} bytes, then {late}");
}

#[test]
fn the_cells_come_from_the_view_model_alone() {
    let mut user = User::opens("philosophers");
    let (frame, area) = (user.presses("n n Tab").frame(), Rect::new(0, 0, 80, 24));
    let wanted = |view: &ViewModel| rooms(&ScreenLayout::of(view, area, area).panels);
    let view = ViewModel::of(&mut user.app, Room { width: 80, height: 24 }, wanted);
    drop(user);
    let mut cells = Buffer::empty(area);
    draw(&view, &ScreenLayout::of(&view, area, area), &mut cells);
    assert_eq!(cells, frame);
}
