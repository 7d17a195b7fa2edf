use super::User;
use crate::ui::app::Effect;
use crate::work::store::Link;

impl User {
    /// Presses `y`, and gives what goes to the clipboard.
    fn shares(&mut self) -> String {
        let y = crossterm::event::KeyEvent::from(crossterm::event::KeyCode::Char('y'));
        match self.app.update(&crate::ui::app::Input::Key(y.into())) {
            Some(Effect::Share(fragment)) => format!("https://example.org/{fragment}"),
            _ => panic!("no link:\n{}", self.text()),
        }
    }

    /// Someone else, who has pasted this user's link.
    fn is_followed(&mut self) -> Self {
        let mut other = Self::new();
        other.pastes(self.shares());
        other
    }

    /// The same user in a page that was loaded again.
    fn reloads(&mut self) -> Self {
        let mut again = Self::new();
        again.pastes(self.app.link_with_edits().unwrap().fragment().unwrap());
        again
    }
}

#[test]
fn a_link_brings_back_the_run_the_view_and_the_questions() {
    let mut user = User::opens("a.b | 'a.c");
    user.presses("3 1 m Enter u a").pastes("possibly <c>tt").presses("Enter a").pastes("ff");
    user.presses("Enter D");
    let mut other = user.is_followed();
    other.gets_answers().sees("[Questions]").sees("1 done").sees("yes     possibly <c>tt");
    other.sees_no(" ff").presses("g").sees("mark 1");
    assert_eq!(other.run().log(), user.run().log());
}

#[test]
fn every_lesson_and_example_comes_back_as_it_looked() {
    for number in 0..crate::work::lesson::COURSE.len() {
        let mut user = User::new();
        user.app
            .start_lesson(crate::work::lesson::Lesson::numbered(number).unwrap().unwrap())
            .unwrap();
        assert!(user.shares().len() < 100);
        assert_eq!(user.is_followed().text(), user.text());
    }
    for example in crate::read::examples::EXAMPLES {
        let mut user = User::opens(example.name);
        assert_eq!(user.is_followed().presses("Home").text(), user.text());
        let mut other = user.presses("n n n u").is_followed();
        assert_eq!(other.presses("Home").text(), user.presses("Home").text());
    }
}

#[test]
fn a_lesson_goes_on_where_it_was_and_only_ones_own_solution_counts() {
    let mut student = User::new();
    let mut halfway = student.presses("L 1 1 1").is_followed();
    halfway.sees("Lesson 1").sees("✓○").presses("u u").sees("Solved");
    assert!(halfway.app.solved.0.contains("step"));
    let mut lecturer = halfway.is_followed();
    assert!(!lecturer.sees("Solved").presses("Down").app.solved.0.contains("step"));
}

#[test]
fn the_link_of_a_lesson_keeps_the_steps_taken_in_it() {
    let mut user = User::new();
    let exercise = user.presses("L 1").shares();
    user.presses("1 1").pastes(format!("Homework: {exercise}.")).sees("You began").sees("2 done");
    user.presses("P").sees("outside the lesson").pastes(&exercise).sees("Lesson 1").sees("0 done");
}

#[test]
fn an_edit_says_that_it_leaves_the_lesson() {
    let mut user = User::new();
    user.presses("L 1 1 e Space ^s").sees("outside the lesson").sees_no("Lesson 1");
    user.presses("o End Enter y").sees("Lesson 1").sees("1 done");
}

#[test]
fn a_model_of_several_processes_leaves_the_choice_open() {
    let mut user = User::opens("A = a.A; B = b.B;");
    user.is_followed().sees("Which process?");
    user.presses("Down Enter").is_followed().sees_no("Which process?").sees("B · 0 done");
}

#[test]
fn a_link_that_fails_changes_nothing_and_one_that_would_lose_edits_asks() {
    let link = User::opens("x.y").shares();
    let mut user = User::opens("a.b");
    user.presses("Tab 1").pastes(&link[..link.len() - 5]).sees("link is damaged");
    let broken =
        Link { file: Some(crate::base::source::Source::new("m", "a..b")), ..Link::default() };
    user.pastes(broken.fragment().unwrap()).sees("[Net]").sees("1 done");
    user.presses("e . c ^s").pastes(&link).sees("Continue and lose them?").presses("n");
    user.presses("f").pastes(&link).presses("Enter y").sees("[Step]").sees("x.y");
    User::new().presses("y").sees("A link needs a model");
}

#[test]
fn work_keeps_what_was_typed_and_a_shared_link_does_not() {
    let mut user = User::opens("a.b");
    let mut again = user.presses("e . c ^s 1 e . (").reloads();
    again.sees("Edit").sees("a.b.c.(").presses("Esc").sees("* · 1 done");
    let mut later = again.reloads();
    later.presses("e ^r").sees("a.b.c.(");
    again.is_followed().sees_no("* · 1 done").presses("e ^r").sees_no("a.b.c.(");
    User::new().presses("e a . (").reloads().sees("a.(");
}

#[test]
fn the_released_links_open_whole() {
    let mut user = User::new();
    user.pastes(include_str!("../../../../tests/formats/v1.link")).sees("Tea first").sees("Solved");
    user.pastes(include_str!("../../../../tests/formats/v1-course.link")).sees("Lesson 9 of");
    user.pastes(include_str!("../../../../tests/formats/v1-work.link")).sees("Edit café.ccs");
    user.sees("A = a.b.(").presses("^r").sees("A = c.A;").presses("Esc").sees("café.ccs*");
    user.gets_answers().sees("yes     always not deadlock");
}
