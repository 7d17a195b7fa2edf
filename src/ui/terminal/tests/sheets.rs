//! A student works a sheet on the screen.

use std::path::Path;

use super::User;
use crate::base::source::Source;
use crate::ui::app::Request;
use crate::ui::cli::AnswersFile;
use crate::work::setup::Setup;
use crate::work::sheet::{MARKING, MarkStatus, SheetTemplate, StudentId};

const EXAMPLE: &str = include_str!("../../../../assets/new.sheet");

fn template(text: &str) -> SheetTemplate {
    SheetTemplate::read(&Source::new("drinks.sheet", text)).unwrap()
}

/// The example, with only one variant.
fn handout(text: &str) -> Source {
    let template = template(&text.replace("coffee, cocoa, soup", "soup"));
    template.handout(Some(&StudentId::new("s1").unwrap())).unwrap().file
}

impl User {
    fn works_on(handout: Source) -> Self {
        Self::with(Setup::new(handout))
    }

    fn answers(&mut self, text: &str) -> &mut Self {
        self.presses("e ^a").pastes(text).presses("Esc")
    }

    fn hand_in(&self) -> String {
        self.app.sheet.as_ref().unwrap().hand_in().to_string()
    }

    fn keeps_answers_in(&mut self, folder: &Path) -> AnswersFile {
        let mut file = AnswersFile::new(Some(folder.to_owned()));
        file.keep_up(&mut self.app, true);
        file
    }
}

#[test]
fn every_kind_of_answer_is_given_on_the_screen_and_gets_full_marks() {
    let mut user = User::works_on(handout(EXAMPLE));
    user.sees("Question 1 of 9  machine  3 points")
        .presses("Enter")
        .pastes("Machine = coin.(tea.Machine");
    user.sees("Cannot be read").sees("Line 1, column 16").pastes(" + coin.soup.Machine);");
    user.sees("Right, as far as this sheet shows").presses("Esc >").answers("[coin]<tea>tt");
    user.presses(">").answers(
        "Early <= Late\ntea.Early <= tea.Late + soup.Late\nsoup.Early <= tea.Late + soup.Late",
    );
    user.presses(">")
        .answers("<<tau>>[[soup]]ff")
        .presses(">")
        .answers("a -coin-> b -tea-> a\nb -soup-> a");
    user.presses("> Enter 1 > Enter 1")
        .sees("Your attacks")
        .presses("3")
        .sees("Right. Your answer is kept");
    user.presses(">")
        .answers("coin[k].tea | 'coin[k]")
        .presses("> Enter 1 1")
        .sees("Your run meets 1 of 2 goals");
    user.presses("Esc").sees("coin; tea").presses("Enter u r u 2").sees("✓✓✓✓✓✓✓✓✓");
    // Playing on spoils nothing.
    user.presses("u u 0 Esc");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.txt");
    user.presses("H")
        .sees("s1 has answered 9 of 9 questions")
        .presses("1")
        .sees("drinks-answers.txt");
    user.pastes(path.display()).presses("Enter").sees("Your answers are in").presses("q");
    assert!(user.has_quit);
    let file = Source::new("mine", &std::fs::read_to_string(path).unwrap());
    let whole = template(&EXAMPLE.replace("coffee, cocoa, soup", "soup"));
    let sheet = whole.sheet(&whole.variant_of(&StudentId::example())).unwrap();
    let answers = &crate::work::sheet::HandIn::all_in(&file).unwrap()[0].answers;
    let marks = sheet
        .exercises
        .iter()
        .zip(answers)
        .map(|(exercise, (_, text))| exercise.judge(text, MARKING).status);
    assert_eq!(Vec::from_iter(marks), [MarkStatus::Right; 9]);
}

#[test]
fn a_student_steps_their_own_definitions_and_walks_the_evidence() {
    let mut user = User::works_on(handout(EXAMPLE));
    user.presses("w").sees("no steps to show");
    user.answers("Machine = coin.(tea.Machine + coin.soup.Stuck); Stuck = a \\ a;")
        .sees("Partly right")
        .sees("Counterexample");
    user.presses("w").sees("Took 3 steps").sees("Deadlock").presses("Esc").sees("Partly right");
    user.presses("p")
        .sees("Step this process")
        .presses("Enter 1")
        .sees("coin[1]")
        .sees("do not change your answer");
    // No key of the simulator leaves the sheet.
    user.presses("P n I a").pastes("compare Early, Late by strong").presses("Enter").gets_answers();
    user.presses("Enter").sees("Your attacks").presses("Esc").sees("Partly right");
    user.presses("3")
        .answers("Early <= Late")
        .sees("can do `coin`")
        .presses("w")
        .sees("simulation")
        .presses(">")
        .sees("Question 4 of 9");
    assert_eq!(user.hand_in().matches("\nanswer ").count(), 2);
}

#[test]
fn in_plain_ccs_an_undo_takes_a_step_out_of_the_answer() {
    let sheet =
        "unravel sheet 1\nlevel ccs\nquestion q\ntask T\nrun a.b + c\ngoal has a\ngoal finished";
    let mut user = User::works_on(handout(sheet));
    user.presses("Enter 1").sees("1 of 2 goals").sees_no("terminated");
    user.presses("u 2").sees("0 of 2 goals");
    assert!(user.hand_in().ends_with("answer q\n| c\n"), "{}", user.hand_in());
}

#[test]
fn an_exam_says_only_whether_an_answer_can_be_read() {
    let mut user = User::works_on(handout(&EXAMPLE.replace("# feedback none", "feedback none")));
    let mut screens = Vec::new();
    for formula in ["[coin]<tea>tt", "<coin><tea>tt"] {
        screens.push(
            user.presses("2")
                .answers(formula)
                .sees("Your answer can be read")
                .presses("w")
                .text()
                .replace(formula, ""),
        );
    }
    assert_eq!(screens[0], screens[1]);
    user.answers("<coin").sees("Cannot be read");
    user.presses("9").answers("coin; tee").sees("stops at step 2").sees_no("meets");
    user.presses("Enter").sees("Your next step replaces the rest").presses("Esc").answers(" ");
    user.answers("coin, tee").presses("Enter").sees("Your next step replaces the rest");
    user.presses("Esc").answers(" ");
    user.presses("9 Enter 1 1")
        .sees_no("goal")
        .presses("u u")
        .sees_no("That undid the coin")
        .presses("g");
}

#[test]
fn answers_survive_a_restart_and_another_window() {
    let folder = tempfile::tempdir().unwrap();
    let mut first = User::works_on(handout(EXAMPLE));
    let mut file = first.keeps_answers_in(folder.path());
    first.presses("2 Enter").pastes("<coin>");
    file.keep_up(&mut first.app, true);

    // The lecturer has mended a task since.
    let mut second = User::works_on(handout(&EXAMPLE.replace("Give a formula", "Find a formula")));
    let mut other = second.keeps_answers_in(folder.path());
    second.sees("Your earlier answers are still here").presses("2").sees("<coin>").answers("tt");
    other.keep_up(&mut second.app, false);
    assert!(second.presses("q").has_quit);

    file.keep_up(&mut first.pastes("ff").presses("Esc").app, false);
    first.sees("Other answers to this sheet were stored");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn answers_that_cannot_be_stored_are_not_lost_in_silence() {
    let mut user = User::works_on(handout(EXAMPLE));
    let mut file = AnswersFile::new(None);
    file.keep_up(&mut user.app, true);
    file.keep_up(&mut user.answers("Machine = 0;").app, true);
    assert!(
        !user
            .sees("Your answers are not stored")
            .presses("q")
            .sees("Your answers are not saved")
            .has_quit
    );
}

#[test]
fn a_link_or_a_file_of_answers_brings_the_work_back() {
    let mut user = User::works_on(Source::new(
        "plain.sheet",
        "unravel sheet 1\nquestion q\ntask T\ngraph a\nsolution s -a-> t",
    ));
    user.answers("x -a-> y")
        .presses("y")
        .sees("What is your student id?")
        .pastes("s7")
        .presses("Enter")
        .sees("s7 has answered 1 of 1");
    let (link, hand_in) = (user.app.link().unwrap(), user.hand_in());
    assert!(!link.to_string().contains("solution"));
    let mut other = User::new();
    assert_eq!(other.pastes(link.fragment().unwrap()).sees("✓ Right").hand_in(), hand_in);

    let open = |user: &mut User, text: &str| {
        let document = crate::ui::app::Document::new(Setup::new(Source::new("answers.txt", text)));
        user.app.serve(Ok(Request::Open(Box::new(document))));
    };
    open(other.answers("x -b-> y"), &hand_in);
    other.sees("Replace your 1 answer").presses("y").sees("✓ Right");
    open(&mut other, &hand_in.replace("answer q", "answer z"));
    other.presses("y").sees("for another sheet").sees("✓ Right");
    let mut without_sheet = User::new();
    open(&mut without_sheet, &hand_in);
    without_sheet.sees("open the sheet first");
}

#[test]
fn a_sheet_at_80_by_24() {
    let mut user = User::works_on(handout(EXAMPLE));
    insta::assert_snapshot!(user.presses("3").answers("Early <= Late").text());
    let help = user.presses("? Tab").text();
    let (on_the_screen, _) = help.split_once("Other signs").unwrap();
    assert!(on_the_screen.contains("the questions of a sheet") && !on_the_screen.contains("✗ a"));
}
