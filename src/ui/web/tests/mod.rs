//! The page without a browser. `page/tests` drives the real one.

mod keeping;

use serde_json::{Value, json};

use super::controls::controls;
use super::messages::{BrowserTask, JobId, PageEvent, WorkerOrder};
use super::page::Page;
use super::workers::work;
use crate::engine::Random;
use crate::read::examples::{EXAMPLES, Example};
use crate::syntax::term::Notation;
use crate::ui::app::keys::BINDINGS;
use crate::ui::app::{App, Colour, Command, Document, Input, Look, Request};
use crate::work::setup::Setup;
use crate::work::view::View;

impl Page {
    fn with(model: &str) -> Self {
        let mut page = Self::new(1, "tab".to_owned());
        page.open_file("model.ccs", model.as_bytes());
        page.state();
        page
    }

    /// The tasks that come of an event, and of the frame after it.
    fn sends(&mut self, event: Value) -> Vec<BrowserTask> {
        self.handle(serde_json::from_value(event).unwrap());
        self.frame();
        self.state().tasks
    }

    fn presses(&mut self, keys: &str) -> Vec<BrowserTask> {
        keys.split(' ').flat_map(|key| self.sends(json!({"key": key}))).collect()
    }

    /// Does a worker's job, with all that crosses as JSON.
    fn works(&mut self, job: JobId, order: &WorkerOrder) {
        work(serde_json::from_value(json!(order)).unwrap(), |report| {
            self.sends(json!({"report": {"job": job, "report": report}}));
        });
    }

    #[track_caller]
    fn sees(&mut self, words: &str) -> &mut Self {
        let frame = self.frame();
        let verdict = frame.editor.into_iter().flat_map(|editor| editor.verdict);
        let text = frame.view.wording() + &String::from_iter(verdict.map(|span| span.text));
        assert!(text.contains(words), "no `{words}` in:\n{text}");
        self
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
    let [(first, late)] = &started(page.presses("["))[..] else { panic!("one job") };
    let tasks = page.presses("1");
    assert_eq!(tasks[0], BrowserTask::Stop(*first));
    page.works(*first, late);
    page.sees("…       A: <a>tt");
    let jobs = started(tasks);
    assert_eq!(Vec::from_iter(jobs.iter().map(|(_, order)| order.asked.len())), [1, 1]);
    for (job, order) in &jobs {
        page.works(*job, order);
    }
    page.sees("no      A: <a>tt").sees("yes     A, a.b");
}

#[test]
fn a_worker_that_fails_gives_no_verdict() {
    let mut page = Page::with("a.b");
    page.presses("a");
    let job = started(page.sends(json!({"answer": "<a>tt"})))[0].0;
    page.sends(json!({"report": {"job": job, "report": {"failed": "out of memory"}}}));
    page.sees("error   <a>tt").sees("failed: out of memory");
}

#[test]
fn what_is_drawn_does_not_change_the_random_steps() {
    for name in ["hyman", "peterson", "lost-update", "n-philosophers", "turnstile", "letters"] {
        let example = Example::named(name).unwrap();
        let saved = |view: Option<View>| {
            let mut page = Page::with(&example.source().text);
            page.sends(json!({"on": [{"view": view.unwrap_or_default()}, "pick"]}));
            for _ in 0..30 {
                page.handle(PageEvent::Command(Command::Next));
                if view.is_some() {
                    page.frame();
                }
            }
            page.presses("s Enter")
        };
        let unseen = saved(None);
        assert!(matches!(unseen[..], [BrowserTask::Download { .. }]));
        for view in [View::Net, View::States] {
            assert_eq!(saved(Some(view)), unseen, "{name} in {view:?}");
        }
    }
}

#[test]
fn there_is_nothing_to_quit_and_files_are_picked() {
    let mut page = Page::with("a.b");
    assert_eq!(page.presses("f"), [BrowserTask::ChooseFile]);
    assert_eq!(page.presses("q"), []);
    page.sees("close the tab");
}

#[test]
fn every_command_with_a_key_has_a_control() {
    use Command as C;
    let mut app =
        App::new(Look { notation: Notation::Unicode, colour: Colour::On }, Random::new(1));
    let mut offered = Vec::new();
    let mut look =
        |app: &App| offered.extend(controls(app).into_iter().map(|control| control.command));
    app.open(Document::new(Setup::new(crate::base::source::Source::new("", "a")))).unwrap();
    for input in
        [Input::Command(C::Question), Input::Text("tt".to_owned()), Input::Command(C::Accept)]
    {
        app.update(&input);
    }
    for view in View::offered(&app.simulation().unwrap().session.run, View::Step) {
        app.settings.view = view;
        look(&app);
    }
    // The first lesson, before and after it is solved, and a game.
    app.serve(Ok(Request::Learn(0)));
    look(&app);
    for command in [C::Fire, C::Fire, C::Fire, C::Undo, C::Undo] {
        app.serve(Ok(Request::Command(command)));
    }
    look(&app);
    app.serve(Ok(Request::Learn(4)));
    look(&app);
    let sheet = crate::base::source::Source::new("", include_str!("../../../../assets/new.sheet"));
    app.open(Document::new(Setup::new(sheet))).unwrap();
    look(&app);
    for command in BINDINGS.iter().flat_map(|binding| binding.commands()) {
        // Rows, tabs, scroll bars, the list of levels and a button on each pane do these.
        let is_direct = matches!(
            command,
            C::Up
                | C::Down
                | C::Left
                | C::Right
                | C::PageUp
                | C::PageDown
                | C::First
                | C::Last
                | C::Fire
                | C::FireNumber(_)
                | C::NextView
                | C::PreviousView
                | C::Level
                | C::Zoom
                | C::Back
                | C::Quit
        );
        assert!(is_direct || offered.contains(&command), "{command:?}");
    }
}

#[test]
fn the_result_follows_the_editor_and_a_tap_on_it_accepts_the_text() {
    let mut page = Page::with("a.b");
    page.sends(json!({"window": {"width": "medium", "has_two_sides": true, "rooms": []}}));
    page.presses("1 e");
    page.sends(json!({"text": "a.c"}));
    page.sees("a[1].c.0");
    // A text with an error leaves the last result in sight, and is not accepted.
    page.sends(json!({"text": "a.(c"}));
    page.sends(json!({"on": [{"row": 0}, "fire"]}));
    assert!(page.sees("a[1].c.0").sees("Not accepted: Line 1").frame().editor.unwrap().is_ahead);
    page.sends(json!({"text": "a.d"}));
    page.sends(json!({"on": [{"row": 0}, "fire"]}));
    page.sees("a[1].d[2].0").sees("This is the model that runs");
    page.sends(json!("close_editor"));
    assert!(page.frame().editor.is_none());
}

#[test]
fn a_faulty_file_that_is_mended_is_a_new_document() {
    for (faulty, choice) in [("a.(c", "j"), ("A = a; B = a.(c", "2")] {
        let mut page = Page::with("a.b");
        page.presses("1");
        page.open_file("bad.ccs", faulty.as_bytes());
        page.sees("Not opened").sends(json!({"text": format!("{faulty})")}));
        page.sends(json!({"command": "accept"}));
        page.presses(choice);
        page.sees("0 done").sees("a.c.0");
    }
}

#[test]
fn work_that_is_too_long_for_a_link_is_offered_as_a_file() {
    use rand_chacha::rand_core::{Rng, SeedableRng};
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let noise = String::from_iter((0..100_000).map(|_| format!("{:x}", random.next_u64())));
    let mut page = Page::with(&format!("* {noise}\na"));
    assert_eq!(page.presses("y"), []);
    assert!(page.frame().view.dialog.unwrap().prompt.text.contains("too large for a link"));
    let tasks = page.presses("y Enter");
    assert!(matches!(&tasks[..], [BrowserTask::Download { name, .. }] if name == "model.run"));
}

#[test]
fn progress_of_two_tabs_adds_up() {
    let mut page = Page::new(1, "tab".to_owned());
    page.presses("L 1 1 1 u u");
    let both = "unravel progress 1\nsolved choice\nsolved step\n";
    let tasks = page.sends(json!({"progress": "unravel progress 1\nsolved choice"}));
    assert_eq!(tasks, [BrowserTask::StoreProgress(both.to_owned())]);
}
