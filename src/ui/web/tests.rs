//! The page without a browser. `tests/page` drives the real one.

use serde_json::{Value, json};

use super::messages::{BrowserTask, JobId, KeptWork, PageEvent, PageState, WorkerOrder};
use super::page::Page;
use super::workers::work;
use crate::engine::Random;
use crate::read::examples::EXAMPLES;
use crate::syntax::term::Notation;
use crate::ui::app::{App, Colour, Command, Document, Look, Request};
use crate::work::setup::Setup;
use crate::work::store::{Link, LinkedLesson};
use crate::work::view::View;

impl Page {
    fn with(model: &str) -> Self {
        let mut page = Self::new(1);
        page.open_file("model.ccs", model.as_bytes());
        page
    }

    fn sends(&mut self, event: Value) -> PageState {
        self.handle(serde_json::from_value(event).unwrap())
    }

    /// The tasks that come of typing `text`.
    fn types(&mut self, text: &str) -> Vec<BrowserTask> {
        self.sends(json!({"text": text})).tasks
    }

    /// Does a worker's job, with all that crosses as JSON.
    fn works(&mut self, job: JobId, order: &WorkerOrder) {
        work(serde_json::from_value(json!(order)).unwrap(), |report| {
            self.sends(json!({"answer": {"job": job, "report": report}}));
        });
    }

    fn text(&mut self) -> String {
        self.frame(100, 30).rows.into_iter().flatten().map(|run| run.text).collect()
    }
}

fn started(tasks: Vec<BrowserTask>) -> Vec<(JobId, WorkerOrder)> {
    let start =
        |task| if let BrowserTask::Start { job, order } = task { Some((job, order)) } else { None };
    tasks.into_iter().filter_map(start).collect()
}

#[test]
fn a_worker_gives_the_answers_that_a_thread_does() {
    let mut compared = 0;
    for example in EXAMPLES.iter().filter(|example| example.source().text.contains("check ")) {
        let mut app =
            App::new(Look { notation: Notation::Unicode, colour: Colour::On }, Random::new(1));
        app.open(Document::new(Setup::new(example.source()))).unwrap();
        app.serve(Ok(Request::Command(Command::Next)));
        app.settings.view = View::Questions;
        let (job, handover) = (app.job().unwrap(), app.handover().unwrap());
        let asked = Vec::from_iter(job.open.iter().map(|question| question.origin));
        let (mut here, mut there) = (Vec::new(), Vec::new());
        job.run(|position, answer| here.push((position, answer.clone())));
        handover.answer(&asked, |position, answer| there.push((position, answer.clone()))).unwrap();
        assert_eq!(here, there, "{}", example.name);
        compared += here.len();
    }
    assert!(compared > 10);
}

#[test]
fn a_step_stops_a_worker_and_hands_on_what_is_still_wanted() {
    let mut page = Page::with("A = a.b; check A: <a>tt; compare A, a.b by strong; A");
    let back_tab = json!({"key": {"key": "Tab", "shift": true}});
    let [(first, late)] = &started(page.sends(back_tab).tasks)[..] else { panic!("one job") };
    let tasks = page.types("1");
    assert_eq!(tasks[0], BrowserTask::Stop(*first));
    page.works(*first, late);
    assert!(!page.text().contains("yes"));
    let jobs = started(tasks);
    assert_eq!(Vec::from_iter(jobs.iter().map(|(_, order)| order.asked.len())), [1, 1]);
    for (job, order) in &jobs {
        page.works(*job, order);
    }
    assert!(page.text().contains("no      A: <a>tt") && page.text().contains("yes     A, a.b"));
    assert!(!page.handle(PageEvent::Idle).awaits_answers);
}

#[test]
fn a_worker_that_fails_gives_no_verdict() {
    let mut page = Page::with("a.b");
    let job = started(page.types("a<a>tt\n"))[0].0;
    page.sends(json!({"answer": {"job": job, "report": {"failed": "out of memory"}}}));
    assert!(page.text().contains("error   <a>tt") && page.text().contains("failed: out of memory"));
}

#[test]
fn the_browser_keeps_its_own_keys() {
    let mut page = Page::with("a.b");
    let takes = |page: &mut Page, key: &str, ctrl: bool| {
        page.sends(json!({"key": {"key": key, "ctrl": ctrl}})).is_taken
    };
    for key in ["r", "c", "+", "l", "Tab"] {
        assert!(!takes(&mut page, key, true), "{key}");
    }
    assert!(!takes(&mut page, "F5", false) && takes(&mut page, "e", false));
    for (key, ctrl) in [("x", false), ("Dead", false), ("v", true), ("+", true), ("w", true)] {
        assert!(!takes(&mut page, key, ctrl), "{key}");
    }
    assert!(takes(&mut page, "a", true));
    let cut = page.sends(json!({"key": {"key": "x", "ctrl": true}}));
    assert_eq!(cut.tasks, [BrowserTask::Copy("a.b".to_owned())]);
    assert!(!page.text().contains("a.b.0") && page.text().contains("Type a process"));
}

#[test]
fn there_is_nothing_to_quit_and_files_are_picked() {
    let mut page = Page::with("a.b");
    assert!(!page.text().contains("quit"));
    assert_eq!(page.types("f"), [BrowserTask::ChooseFile]);
    assert_eq!(page.types("q"), []);
    assert!(page.text().contains("close the tab"));
}

#[test]
fn every_row_fills_the_width() {
    let mut page = Page::with("茶.b | 'é.c");
    for row in page.frame(80, 24).rows {
        assert_eq!(row.iter().map(|run| run.columns).sum::<usize>(), 80);
    }
}

/// What the tabs of one browser share.
#[derive(Default)]
struct Browser {
    recent: String,
}

impl Browser {
    /// Gives `tab` an event, and lets it stand still.
    fn sends(&mut self, tab: &mut Page, event: Value) {
        for event in [json!({"recent": self.recent}), event, json!("keep")] {
            for task in tab.sends(event).tasks {
                if let BrowserTask::StoreRecent(text) = task {
                    self.recent = text;
                }
            }
        }
    }

    fn types(&mut self, tab: &mut Page, text: &str) {
        self.sends(tab, json!({"text": text}));
    }

    /// A new tab, in which `model` is typed.
    fn writes(&mut self, model: &str) -> Page {
        let mut tab = Page::new(1);
        self.types(&mut tab, &format!("e{model}"));
        self.sends(&mut tab, json!({"key": {"key": "F2"}}));
        tab
    }

    /// A new tab, at the list of recent work.
    fn lists(&mut self) -> Page {
        let mut tab = Page::new(1);
        self.sends(&mut tab, json!({"button": "recent"}));
        tab
    }
}

#[test]
fn each_piece_of_work_is_listed_once_whatever_other_tabs_do() {
    let mut browser = Browser::default();
    let (mut writing, mut asking) = (browser.writes("x.y.z"), Page::new(1));
    browser.types(&mut asking, "\n");
    assert_eq!(browser.recent.lines().count(), 1, "an example that was only opened is no work");
    browser.types(&mut asking, "a<a>tt\n");
    browser.types(&mut writing, "1");
    browser.types(&mut writing, "1");
    browser.types(&mut asking, "o2");
    assert_eq!(browser.recent.lines().count(), 2);

    let mut later = browser.lists();
    assert!(later.text().contains("with 2 steps and edits that are not saved"));
    browser.types(&mut later, "j");
    assert!(later.text().contains("with 1 typed question"));
    browser.types(&mut later, "11");
    assert!(later.text().contains("model* · 3 done"));
    assert_eq!(browser.recent.lines().count(), 2);
}

#[test]
fn an_exercise_finds_its_steps_after_other_exercises() {
    let (mut browser, mut tab) = (Browser::default(), Page::new(1));
    let link = |name: &str| {
        let link = Link { lesson: Some(LinkedLesson::Course(name.to_owned())), ..Link::default() };
        json!({"link": link.fragment().unwrap()})
    };
    for name in ["step", "choice", "deadlock"] {
        browser.sends(&mut tab, link(name));
        browser.types(&mut tab, "1");
    }
    let mut later = Page::new(1);
    browser.sends(&mut later, link("step"));
    assert!(later.text().contains("You began") && later.text().contains("1 done"));
    // Whoever starts again does not get the old steps back by a reload.
    browser.types(&mut later, "0");
    let mut reloaded = Page::new(1);
    browser.sends(&mut reloaded, json!("idle"));
    let Some(BrowserTask::StoreWork(KeptWork::Fragment(work))) =
        later.sends(json!("keep")).tasks.pop()
    else {
        panic!("no work to keep");
    };
    assert!(reloaded.resume_work(&work));
    assert!(reloaded.text().contains("0 done"));
}

#[test]
fn typed_models_and_unreadable_work_are_the_last_to_make_room() {
    let mut browser = Browser { recent: "#unravel-newer".to_owned() };
    browser.writes("thesis.0");
    for number in 0..60 {
        browser.types(&mut Page::with(&format!("a{number}")), "1");
    }
    assert_eq!(browser.recent.lines().count(), 50);
    let mut later = browser.lists();
    assert!(later.text().contains("a59"));
    browser.types(&mut later, &"j".repeat(48));
    assert!(later.text().contains("thesis.0"));
    browser.types(&mut later, "j");
    assert!(later.text().contains("unreadable"));
}

#[test]
fn a_recent_net_is_previewed_by_its_arcs() {
    let mut browser = Browser::default();
    let net = "<pnml><net id='n'><place id='p' initialMarking='1'/><transition id='go'/><arc source='p' target='go'/></net></pnml>";
    browser.types(&mut Page::with(net), "1");
    let text = browser.lists().text();
    assert!(text.contains("go: p") && !text.contains("<pnml>"), "{text}");
}

#[test]
fn a_faulty_file_shows_its_error_over_any_notice() {
    let mut page = Page::new(1);
    page.types("\n");
    page.open_file("bad.ccs", b"A = a.(b + ;");
    assert!(page.text().contains("Not opened"));
}

#[test]
fn a_faulty_file_that_is_mended_is_a_new_document() {
    for (faulty, choice) in [("a.(c", ""), ("A = a; B = a.(c", "2")] {
        let mut page = Page::with("a.b");
        page.types("1");
        page.open_file("bad.ccs", faulty.as_bytes());
        page.sends(json!({"key": {"key": "End"}}));
        page.types(")");
        page.sends(json!({"key": {"key": "F2"}}));
        page.types(choice);
        let text = page.text();
        assert!(
            text.contains("0 done") && text.contains("a.c.0") && !text.contains("replayed"),
            "{text}"
        );
    }
}

#[test]
fn progress_of_two_tabs_adds_up() {
    let mut page = Page::new(1);
    page.types("L111uu");
    assert!(page.resume_course("unravel progress 1\nsolved choice"));
    let both = "unravel progress 1\nsolved choice\nsolved step\n";
    assert_eq!(page.handle(PageEvent::Idle).tasks, [BrowserTask::StoreProgress(both.to_owned())]);
}
