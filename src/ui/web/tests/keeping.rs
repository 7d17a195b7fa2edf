//! Work is never lost: several tabs on one storage, each with its history.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{BrowserTask, Page};
use crate::base::source::Source;
use crate::ui::app::{EntryId, PieceId, ShelfChange};
use crate::work::store::{Link, LinkedLesson, LinkedSheet};

#[derive(Default)]
struct Browser {
    storage: BTreeMap<PieceId, String>,
    tabs: Vec<Tab>,
    time: u64,
}

struct Tab {
    page: Page,
    history: Vec<EntryId>,
    copies: BTreeMap<String, String>,
    downloads: Vec<(String, String)>,
}

impl Browser {
    fn load(&self, tab: usize) -> Page {
        let mut page = Page::new(1, format!("tab{tab}"));
        for (id, text) in &self.storage {
            page.sends(json!({"stored": [id, text]}));
        }
        page
    }

    fn opens(&mut self, first: Value) -> usize {
        let tab = self.tabs.len();
        let page = self.load(tab);
        self.tabs.push(Tab {
            page,
            history: Vec::new(),
            copies: BTreeMap::new(),
            downloads: Vec::new(),
        });
        self.sends(tab, first);
        tab
    }

    /// Gives a tab an event, lets it keep its work, and tells the others what it stores.
    fn sends(&mut self, tab: usize, event: Value) -> &mut Page {
        self.time += 1;
        let Tab { page, history, copies, downloads } = &mut self.tabs[tab];
        page.set_time(self.time);
        let mut news = Vec::new();
        for task in [event, json!("keep")].into_iter().flat_map(|event| page.sends(event)) {
            match task {
                BrowserTask::Shelf(ShelfChange::Store { id, text }) => {
                    news.push(json!({"stored": [id, text]}));
                    self.storage.insert(id, text);
                }
                BrowserTask::Shelf(ShelfChange::Remove(id)) => {
                    news.push(json!({"stored": [id, null]}));
                    self.storage.remove(&id);
                }
                BrowserTask::Shelf(ShelfChange::Arrive(entry)) => history.push(entry),
                BrowserTask::Shelf(ShelfChange::Remember { entry, text }) => {
                    _ = copies.insert(entry.0, text)
                }
                BrowserTask::Download { name, text } => downloads.push((name, text)),
                _ => {}
            }
        }
        for event in news {
            for other in (0..self.tabs.len()).filter(|&other| other != tab) {
                self.sends(other, event.clone());
            }
        }
        &mut self.tabs[tab].page
    }

    fn presses(&mut self, tab: usize, keys: &str) -> &mut Page {
        for key in keys.split(' ') {
            self.sends(tab, json!({"key": key}));
        }
        &mut self.tabs[tab].page
    }

    fn writes(&mut self, tab: usize, model: &str) -> &mut Page {
        self.sends(tab, json!({"text": model}));
        self.sends(tab, json!({"command": "accept"}))
    }

    /// Goes to the entry that has so many after it.
    fn goes_to(&mut self, tab: usize, from_the_end: usize) -> &mut Page {
        let Tab { history, copies, .. } = &self.tabs[tab];
        let entry = &history[history.len() - 1 - from_the_end];
        self.sends(tab, json!({"return": {"entry": entry, "text": copies[&entry.0]}}))
    }

    fn reloads(&mut self, tab: usize) -> &mut Page {
        self.tabs[tab].page = self.load(tab);
        self.goes_to(tab, 0)
    }

    /// The list of work in a new tab, as each name with what is said of it.
    fn list(&self) -> Vec<String> {
        let mut page = self.load(99);
        page.sends(json!({"list_work": true}));
        page.frame()
            .pieces
            .unwrap()
            .iter()
            .map(|piece| format!("{}: {}", piece.name, piece.about))
            .collect()
    }
}

fn link_to(link: Link) -> Value {
    json!({"link": link.fragment().unwrap()})
}

fn model(text: &str) -> Value {
    link_to(Link { file: Some(Source::new("term", text)), ..Link::default() })
}

fn lesson(name: &str) -> Value {
    link_to(Link { lesson: Some(LinkedLesson::Course(name.to_owned())), ..Link::default() })
}

#[test]
fn work_is_one_piece_through_all_its_edits_and_what_was_only_opened_is_none() {
    let mut browser = Browser::default();
    let tab = browser.opens(model("a.b"));
    browser.presses(tab, "] V");
    assert!(browser.list().is_empty());
    browser.presses(tab, "1");
    browser.writes(tab, "x.y");
    browser.writes(tab, "x.y.z");
    browser.presses(tab, "1");
    assert_eq!(browser.list(), ["x.y.z: 1 step and your edits"]);
}

#[test]
fn two_tabs_on_one_piece_each_keep_their_own() {
    let mut browser = Browser::default();
    let first = browser.opens(json!("keep"));
    browser.writes(first, "thesis.0");
    let [second, _idle] = [(); 2].map(|()| browser.opens(json!("resume_latest")));
    browser.writes(second, "other.0");
    let mut list = browser.list();
    list.sort();
    assert_eq!(list, ["other.0: your edits", "thesis.0: your edits"]);
    browser.reloads(first).sees("thesis.0");
    browser.reloads(second).sees("other.0");
    assert_eq!(browser.list().len(), 2);
}

#[test]
fn a_link_asks_nothing_and_back_finds_the_text_in_the_editor() {
    let mut browser = Browser::default();
    let tab = browser.opens(model("a.b"));
    browser.sends(tab, json!({"text": "a.(half"}));
    assert!(browser.sends(tab, model("x.y")).sees("x.y.0").frame().view.dialog.is_none());
    browser.presses(tab, "1");
    browser.goes_to(tab, 1).sees("never closed");
    browser.goes_to(tab, 0).sees("x[1].y.0");
    assert_eq!(browser.list(), ["x.y: 1 step", "a.(half: your edits"]);
}

#[test]
fn a_link_asks_first_if_the_browser_stores_nothing() {
    let mut browser = Browser::default();
    let tab = browser.opens(json!({"refused": true}));
    browser.writes(tab, "thesis");
    assert!(browser.sends(tab, model("x")).frame().view.dialog.is_some());
    assert!(browser.sends(tab, json!("new_model")).sees("thesis.0").frame().view.dialog.is_some());
}

#[test]
fn a_lesson_resumes_with_its_own_steps_and_never_with_a_classmates() {
    let mut browser = Browser::default();
    let tab = browser.opens(lesson("step"));
    let answer = browser.presses(tab, "1 1").presses("y");
    let [BrowserTask::Share { fragment, .. }] = &answer[..] else { panic!("no link") };
    let mut browser = Browser::default();
    let tab = browser.opens(lesson("step"));
    browser.presses(tab, "1 P");
    browser.presses(tab, "L 1").sees("You began").sees("1 done");
    browser.sends(tab, json!({"link": fragment})).sees("2 done");
    browser.presses(tab, "u u").sees("Solved");
    browser.sends(tab, lesson("step")).sees("You began").sees("1 done");
    // Whoever starts again does not get the old steps back.
    browser.presses(tab, "0");
    browser.reloads(tab).sees("0 done");
    let later = browser.opens(lesson("step"));
    browser.sends(later, json!("idle")).sees("0 done");
}

#[test]
fn a_game_resumes_in_either_role_and_after_a_move_was_taken_back() {
    let mut browser = Browser::default();
    let lesson_tab = browser.opens(lesson("interleaving"));
    let question_tab = browser.opens(model("A = a.b; compare A, a.b + a.b by strong; A"));
    let tasks = browser.tabs[question_tab].page.presses("[");
    for (job, order) in super::started(tasks) {
        browser.tabs[question_tab].page.works(job, &order);
    }
    for (tab, keys) in [(lesson_tab, "2 u 1 1"), (lesson_tab, "t 1"), (question_tab, "Enter 1")] {
        let before = browser.presses(tab, keys).sees("you").frame().view.panels;
        assert_eq!(browser.reloads(tab).frame().view.panels, before, "{keys}");
    }
    browser.presses(question_tab, "Escape").sees("Questions");
    assert_eq!(browser.list().len(), 2);
}

#[test]
fn a_new_model_after_a_game_is_another_piece() {
    let mut browser = Browser::default();
    let tab = browser.opens(lesson("interleaving"));
    browser.presses(tab, "1 e");
    browser.writes(tab, "x.y");
    assert_eq!(
        browser.list(),
        ["x.y: your edits", "Concurrency is not interleaving: a game of 1 move"]
    );
}

#[test]
fn a_solved_game_restarts_with_its_task() {
    let mut browser = Browser::default();
    let tab = browser.opens(lesson("bisimulation"));
    browser.presses(tab, "2 2").sees("Solved");
    browser.presses(tab, "0").sees("Find a move");
}

#[test]
fn the_earlier_run_goes_on_as_the_piece_that_it_was() {
    let mut browser = Browser::default();
    let tab = browser.opens(lesson("deadlock"));
    browser.presses(tab, "1 P o End Enter 1 1");
    browser.sends(tab, model("a"));
    browser.sends(tab, lesson("deadlock")).sees("3 done");
    assert_eq!(browser.list().len(), 1);
}

#[test]
fn a_tab_never_replaces_the_model_of_another_even_if_that_has_gone_on() {
    let mut browser = Browser::default();
    let first = browser.opens(json!("keep"));
    browser.writes(first, "first.b");
    browser.sends(first, model("a"));
    // More steps lose nothing, so they make no copy.
    let second = browser.opens(json!("resume_latest"));
    browser.presses(second, "1");
    browser.sends(second, model("a"));
    let third = browser.opens(json!("resume_latest"));
    browser.writes(third, "other.c");
    assert_eq!(browser.list(), ["other.c: your edits", "first.b: 1 step and your edits"]);
}

#[test]
fn the_choice_of_a_process_is_no_piece_and_loses_no_steps() {
    let text = "P = a.P; Q = b.Q;";
    let mut browser = Browser::default();
    let tab = browser.opens(model(text));
    browser.presses(tab, "1 1");
    assert_eq!(browser.list(), [format!("{text}: 1 step")]);

    let mut browser = Browser::default();
    let tab = browser.opens(json!("keep"));
    browser.writes(tab, text);
    browser.presses(tab, "1 1 1 p 2");
    assert_eq!(
        browser.list(),
        [format!("{text}: your edits"), format!("{text}: 2 steps and your edits")]
    );
}

#[test]
fn restarting_a_classmates_answer_hides_no_steps_of_ones_own() {
    let mut browser = Browser::default();
    let tab = browser.opens(lesson("deadlock"));
    let answer = browser.presses(tab, "1").presses("y");
    let [BrowserTask::Share { fragment, .. }] = &answer[..] else { panic!("no link") };
    browser.presses(tab, "1");
    browser.sends(tab, json!({"link": fragment}));
    browser.presses(tab, "0");
    browser.sends(tab, lesson("deadlock")).sees("2 done");
}

#[test]
fn every_cancelled_edit_outlives_a_reload() {
    let mut browser = Browser::default();
    let tab = browser.opens(model("a"));
    for text in ["first", "second"] {
        browser.sends(tab, json!({"text": text}));
        browser.sends(tab, json!("close_editor"));
    }
    let page = browser.reloads(tab);
    for text in ["second", "first"] {
        page.handle(serde_json::from_value(json!({"command": "draft"})).unwrap());
        assert_eq!(page.frame().editor.unwrap().text.unwrap(), text);
    }
}

#[test]
fn a_replay_resumes_at_its_step() {
    let mut browser = Browser::default();
    let tab = browser.opens(model("a.b.c"));
    browser.presses(tab, "1 1 1 P n");
    browser.reloads(tab).sees("step 1 of 3");
}

#[test]
fn a_piece_is_renamed_downloaded_and_deleted() {
    let mut browser = Browser::default();
    let tab = browser.opens(model("a.b"));
    browser.presses(tab, "1");
    let id = browser.storage.keys().next().unwrap().clone();
    browser.sends(tab, json!({"piece": [id, {"rename": "Week 3/1"}]}));
    browser.presses(tab, "1");
    assert_eq!(browser.list(), ["Week 3/1: 2 steps"]);
    browser.sends(tab, json!({"piece": [id, "download"]}));
    let (name, text) = &browser.tabs[tab].downloads[0];
    assert_eq!(name, "Week-3-1.run");
    Page::with(text).sees("2 done");
    browser.sends(tab, json!({"piece": [id, "delete"]}));
    browser.reloads(tab).sees("2 done");
    assert!(browser.list().is_empty());
}

#[test]
fn every_released_storage_opens() {
    let fixture = |text| serde_json::from_str::<BTreeMap<String, String>>(text).unwrap();
    let first = fixture(include_str!("../../../../tests/formats/v1.storage"));
    let links =
        Vec::from_iter(first["unravel.work"].lines().chain(first["unravel.recent"].lines()));
    let mut browser = Browser { time: 100, ..Browser::default() };
    for _ in 0..2 {
        browser.opens(json!({"migrate": links}));
    }
    assert_eq!(browser.list().len(), 3);
    let tab = browser.opens(json!("resume_latest"));
    assert!(browser.sends(tab, json!("idle")).frame().editor.is_some());

    let second = fixture(include_str!("../../../../tests/formats/v2.storage"));
    let id = |key: &str| Some(PieceId(key.strip_prefix("unravel.piece.")?.to_owned()));
    let storage = second.iter().filter_map(|(key, text)| Some((id(key)?, text.clone()))).collect();
    let mut browser = Browser { storage, ..Browser::default() };
    let tab = browser.opens(json!("resume_latest"));
    browser.sends(tab, json!("idle")).sees("you     left  a");
}

#[test]
fn what_cannot_be_read_is_listed_and_left_as_it_is() {
    let id = PieceId("x".to_owned());
    let mut browser = Browser::default();
    browser.storage.insert(id.clone(), r#"{"version": 3}"#.to_owned());
    let tab = browser.opens(json!({"migrate": ["#unravel-cut"]}));
    browser.sends(tab, json!({"piece": [id, "open"]})).sees("newer version");
    browser.sends(tab, json!("resume_latest")).sees("is still stored, but it cannot be opened");
    assert_eq!(browser.list().len(), 2);
}

#[test]
fn a_sheet_is_one_piece_and_its_link_finds_the_answers_again() {
    let handout = |task: &str| {
        let text = format!(
            "unravel sheet 1\nstudent s1\ntitle Week 1\nquestion one\ntask {task}\ngraph a\nquestion two\ntask T\nrun a.b\ngoal finished"
        );
        let sheet =
            Some(LinkedSheet { handout: Source::new("w.sheet", &text), ..LinkedSheet::default() });
        link_to(Link { sheet, ..Link::default() })
    };
    let mut browser = Browser::default();
    let tab = browser.opens(handout("Draw."));
    browser.presses(tab, "> < p Enter 1 Escape");
    assert!(browser.list().is_empty());
    // What is being typed is an answer already.
    browser.sends(tab, json!({"text": "x -a-> y"}));
    browser.reloads(tab).sees("Right").sees("x -a-> y");
    browser.presses(tab, "> Enter 1");
    browser.reloads(tab).sees("Question 2 of 2");
    browser.presses(tab, "Enter 1").sees("Right");
    assert_eq!(browser.list(), ["Week 1: 2 answers"]);

    browser.sends(tab, model("c")).sees("c.0");
    browser.goes_to(tab, 1).sees("✓✓");
    let other = browser.opens(handout("Draw."));
    browser.tabs[other].page.sees("Your earlier answers are still here").sees("✓✓");
    browser.sends(other, handout("Draw it.")).sees("Draw it.").sees("✓✓");
    browser.presses(other, "H 1 Enter");
    let answers = "unravel answers 1\nstudent s1\nanswer one\n| x -a-> y\nanswer two\n| a; b\n";
    assert_eq!(browser.tabs[other].downloads, [("w-answers.txt".to_owned(), answers.to_owned())]);
}
