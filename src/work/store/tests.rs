use proptest::prelude::*;

use super::carry::{Carried, carry_over};
use super::saved::{Loaded, load, save};
use super::writing::{Existing, WriteError};
use crate::base::source::Source;
use crate::engine::{Operation, Random, Run, Step};
use crate::export::keyed_term;
use crate::net::{KeyPlaces, Reversal};
use crate::syntax::term::Notation;
use crate::testing::pi::pi_model;
use crate::testing::{
    after, finite_term, model, open, reversed, seeded, setup, take, tokens, wander, wandered,
};
use crate::ui::cli::file;
use crate::work::setup::Setup;

fn saved(text: &str, steps: &str) -> String {
    let run = after(text, steps);
    save(&setup(text), &run, run.log()).unwrap()
}

fn reopened(text: &str) -> Result<Run, String> {
    load(&Source::new("file", text))
        .map(|loaded| loaded.opened.run)
        .map_err(|error| error.to_string())
}

#[test]
fn of_two_steps_with_one_label_the_one_that_was_taken_is_replayed() {
    let model = "(a | 'a | 'a)\\a";
    for step in ["tau@1", "tau@2"] {
        assert_eq!(tokens(&reopened(&saved(model, step)).unwrap()), tokens(&after(model, step)));
    }
}

#[test]
fn a_run_reopens_with_its_accents_and_blanks_stored_otherwise() {
    let file = saved("thé.a", "thé").replace('é', "e\u{301}").replace(" at ", "\u{a0}at\u{a0}");
    assert_eq!(tokens(&reopened(&file).unwrap()), tokens(&after("thé.a", "thé")));
}

#[test]
fn the_size_is_linear_in_the_steps() {
    let model = "A = a.(0 | A); B = 'a.(B\\c); A | B";
    let run = wandered(model, 1, 4_000);
    assert!(save(&setup(model), &run, run.log()).unwrap().len() < 30 * 4_000);
}

#[test]
fn a_newer_or_damaged_file_gets_a_clear_error() {
    let good = saved("a.b", "a; b; undo");
    let says = |text: &str, words: &str| {
        let error = reopened(text).err().unwrap();
        assert!(error.contains(words), "{error}");
    };
    says(&good.replace("run 1", "run 8"), "format 8, from a newer version");
    says(&good.replace("undo b at 1.1\n", ""), "it has 2 steps");
    says(&good.replace("do a", "do c"), "the model has no `c` at this address");
    says(&good.replace("undo b at 1.1", "undo a at 0.1"), "undo b [2] first");
    says(&good.replace("| a.b", "| a.("), "the model in file does not open");
    for length in 0..good.len() - 1 {
        assert!(reopened(&good[..length]).is_err(), "{}", &good[..length]);
    }
}

#[test]
fn a_changed_model_keeps_the_steps_that_still_apply() {
    let (old, mut new) = (after("a.b.c | a.d", "a@2; d; a; b; c"), open("a.x.c | a.d | e"));
    assert_eq!(carry_over(&old, &mut new).actions, 3);
    assert_eq!(keyed_term(&new).unwrap().unwrap(), "a[3].x.c.0 | a[1].d[2].0 | e.0");
    let mut new = open("a[1].a.b.c");
    assert_eq!((carry_over(&open("a[1].a.b"), &mut new).actions, new.done().len()), (1, 1));
}

#[test]
fn a_changed_model_keeps_the_marks_and_branches_that_still_apply_and_names_the_rest() {
    let mut old = open("a.(b + c + x + y) | d");
    for (steps, mark) in
        [("a", "paid"), ("b", "tea"), ("undo; c", "milk"), ("undo; x; undo; y; undo; d", "")]
    {
        take(&mut old, steps);
        if !mark.is_empty() {
            old.mark(mark);
        }
    }
    let mut new = open("d.e | a.(b + x)");
    let carried = carry_over(&old, &mut new);
    assert_eq!(
        carried,
        Carried { actions: 2, lost_marks: vec!["milk".into()], lost_branches: vec![8] }
    );
    let done_at = |after| {
        let mut there = new.clone();
        new.way_to(after)
            .unwrap()
            .into_iter()
            .for_each(|step| there.perform(Operation::Fire(step)).unwrap());
        String::from_iter(there.actions().map(|done| there.net().label(done).to_string()))
    };
    assert_eq!(Vec::from_iter(new.bookmarks.iter().map(|mark| done_at(mark.after))), ["a", "ab"]);
    assert_eq!(Vec::from_iter(new.branch_ends().into_iter().map(done_at)), ["ax", "ab"]);
}

#[test]
fn an_action_is_carried_over_if_it_applies_in_the_end() {
    let carried = |mut new: Run| {
        carry_over(&after("a | b", "a; b; undo a"), &mut new);
        keyed_term(&new).unwrap().unwrap()
    };
    assert_eq!(carried(open("a + b")), "a.0 + b[1].0");
    assert_eq!(carried(open("a.b")), "a.b.0");
    assert_eq!(carried(reversed("a.b + b.c", &["b"], KeyPlaces::Kept)), "a.b.0 + b[1].c.0");
}

/// The keyed term of `changed`, with the steps of `model` carried over.
fn edited(model: &str, steps: &str, changed: &str) -> String {
    let mut new = open(changed);
    carry_over(&after(model, steps), &mut new);
    keyed_term(&new).unwrap().unwrap()
}

#[test]
fn an_edit_never_gives_a_step_to_another_component() {
    let model = |bob: &str| format!("Ann = req.x; Bob = {bob}; Ann | Bob");
    assert!(!edited(&model("req.y"), "req@2", &model("ask.y")).contains("req[1]"));
    assert!(edited(&model("req.y"), "req@2", &model("req.z")).contains("req[1].z"));
    for (changed, expected) in [
        ("d | a.b | a.c", "d.0 | a.b.0 | a[1].c.0"),
        ("a.c | a.b", "a[1].c.0 | a.b.0"),
        ("a.b | a.d", "a.b.0 | a[1].d.0"),
        ("a.b | d.c", "a.b.0 | d.c.0"),
    ] {
        assert_eq!(edited("a.b | a.c", "a@2", changed), expected);
    }
}

#[test]
fn an_edit_keeps_a_value_that_an_input_still_takes() {
    for (changed, is_kept) in [
        ("c | get(x:0..3).'put(x)", true),
        ("get(x:1..5).'put(x)", true),
        ("get(1) + get(2).'put(2)", true),
        ("get(x:3..5).'put(x)", false),
    ] {
        let term = edited("get(x:0..3).'put(x)", "get(2); 'put(2)", changed);
        assert_eq!(term.contains("get(2)[1].'put(2)[2]"), is_kept, "{term}");
    }
}

#[test]
fn a_write_never_replaces_a_file_unasked_and_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.run");
    file::write(&path, "one", Existing::Keep).unwrap();
    assert!(matches!(file::write(&path, "two", Existing::Keep), Err(WriteError::Exists(_))));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "one");
    file::write(&path, "two", Existing::Replace).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "two");
    assert!(file::write(&folder.path().join("no/such"), "x", Existing::Keep).is_err());
    assert!(file::write(folder.path(), "x", Existing::Replace).is_err());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

proptest! {
    #![proptest_config(seeded(300))]

    /// A component that takes no part changes no step, though it moves every name.
    #[test]
    fn every_mark_outlives_an_edit_beside_it(text in finite_term(), seed: u64) {
        let (mut old, mut number) = (open(&text), 0);
        wander(&mut old, seed, 12, |run, _| {
            number += 1;
            run.mark(&number.to_string());
        });
        let mut new = open(&format!("({text}) | idle"));
        prop_assert_eq!(carry_over(&old, &mut new), Carried { actions: old.done().len(), ..Carried::default() });
        prop_assert_eq!(&new.bookmarks, &old.bookmarks);
        prop_assert_eq!(new.branch_ends(), old.branch_ends());
    }

    #[test]
    fn a_saved_run_reopens_in_the_same_state((text, mode) in prop_oneof![2 => (model(), 0..4), 1 => (pi_model(), 2..4)], seed: u64) {
        let mut reversal = Reversal::default();
        if mode == 0 && text.contains('c') {
            reversal.irreversible.insert("c".to_owned());
        } else if mode == 1 {
            reversal.key_places = KeyPlaces::Dropped;
        }
        let start = if mode == 2 { keyed_term(&wandered(&text, !seed, 4)).unwrap().unwrap() } else { text };
        let setup = Setup { reversal, ..setup(&start) };
        let (mut run, mut random) = (setup.open().unwrap().run, Random::new(seed));
        for _ in 0..30 {
            let operation = match random.below(16) {
                0 => Some(Operation::Reset),
                1 | 2 => Some(Operation::Redo),
                3..6 => run.done().nth(random.below(run.done().len())).map(|(_, done)| Operation::Rollback(done)),
                _ => random.choose(&mut run, 0.2).map(Operation::Fire),
            };
            if let Some(operation) = operation {
                let _may_be_refused = run.perform(operation);
            }
        }
        let file = save(&setup, &run, run.log()).unwrap();
        let loaded = load(&Source::new("file", &file.replace('\n', "\r\n"))).unwrap();
        let copy = loaded.opened.run;
        prop_assert_eq!(tokens(&copy), tokens(&run));
        prop_assert_eq!(keyed_term(&copy), keyed_term(&run));
        prop_assert_eq!(save(&loaded.setup, &copy, copy.log()).unwrap(), file);
    }
}

#[test]
fn a_run_of_version_2_has_its_marks_and_is_saved_as_it_was() {
    let text = include_str!("../../../tests/formats/v2.run").replace("\r\n", "\n");
    let Loaded { setup, opened } = load(&Source::new("v2.run", &text)).unwrap();
    let marks = Vec::from_iter(opened.run.bookmarks.iter().map(|mark| (&*mark.name, mark.after)));
    assert_eq!(marks, [("the start", 0), ("first served", 2)]);
    assert_eq!(opened.run.branch_ends(), [2]);
    assert_eq!(save(&setup, &opened.run, opened.run.log()).unwrap(), text);
}

#[test]
fn a_run_of_version_3_takes_the_same_tokens_and_is_saved_as_it_was() {
    let text = include_str!("../../../tests/formats/v3.run").replace("\r\n", "\n");
    let Loaded { setup, opened } = load(&Source::new("v3.run", &text)).unwrap();
    let (run, words) = (&opened.run, opened.run.words(Notation::Ascii));
    let taken = Vec::from_iter(run.actions().filter_map(|done| words.tokens(done)));
    assert_eq!(taken, ["bob", "2 x stamps, tray from bobWrites [1]", "ann"]);
    assert_eq!(save(&setup, run, run.log()).unwrap(), text);
    for damage in ["2:3 0:4", "2:3 0:4*2 0:4*2", "9:3 0:4*2", "2:9 0:4*2", "2:3 0:4*0", "[2]"] {
        assert!(reopened(&text.replacen("2:3 0:4*2", damage, 1)).is_err(), "{damage}");
    }
}

#[test]
fn a_run_of_version_3_takes_the_same_values_and_is_saved_as_it_was() {
    let text = include_str!("../../../tests/formats/v3-values.run").replace("\r\n", "\n");
    let Loaded { setup, opened } = load(&Source::new("v3-values.run", &text)).unwrap();
    let labels = opened.run.actions().map(|done| opened.run.net().label(done).to_string());
    assert_eq!(Vec::from_iter(labels), ["put(2)", "tau(pass(2))", "put(0)", "'get(2)"]);
    assert_eq!(save(&setup, &opened.run, opened.run.log()).unwrap(), text);
    for damage in ["0.1 =2", "0.1 =4", "0.1 =0", "0.1", "0.2 =3"] {
        assert!(reopened(&text.replacen("0.1 =3", damage, 1)).is_err(), "{damage}");
    }
}

#[test]
fn a_run_of_version_4_has_its_typed_questions_and_is_saved_as_it_was() {
    let text = include_str!("../../../tests/formats/v4.run").replace("\r\n", "\n");
    let Loaded { setup, opened } = load(&Source::new("v4.run", &text)).unwrap();
    let questions = Vec::from_iter(setup.questions().unwrap().into_iter().map(|asked| asked.text));
    assert_eq!(questions, ["<a>tt", "<undo a>tt", "a.b, a.tau.b by weak"]);
    assert!(opened.notes.is_empty());
    assert_eq!(save(&setup, &opened.run, opened.run.log()).unwrap(), text);
}

#[test]
fn a_run_that_rests_on_a_weight_that_was_not_read_still_opens_whole() {
    let net = "<pnml><net id='n'><place id='p' initialMarking='1'/><transition id='t'/>\
        <arc source='p' target='t' weight='2'/></net></pnml>";
    let file = format!("unravel run 1\nname old\nmodel\n| {net}\nsteps\ndo t at 0.1\nend 1\n");
    let Loaded { opened, .. } = load(&Source::new("old.run", &file)).unwrap();
    assert_eq!(opened.run.done().len(), 1);
    assert!(opened.notes[0].message().contains("the first release misread its model"));
}

#[test]
fn a_run_of_version_5_has_its_captions_and_is_saved_as_it_was() {
    let text = include_str!("../../../tests/formats/v5-captions.run").replace("\r\n", "\n");
    let Loaded { setup, opened } = load(&Source::new("v5.run", &text)).unwrap();
    assert_eq!(Vec::from_iter(opened.run.captions.keys().copied()), [0, 2, 3]);
    assert_eq!(opened.run.captions[&2], "Bob has the room, so Ann must wait.");
    assert_eq!(save(&setup, &opened.run, opened.run.log()).unwrap(), text);
}

#[test]
fn a_run_of_version_6_has_its_values_and_backtracks() {
    let text = include_str!("../../../tests/formats/v6.run").replace("\r\n", "\n");
    let Loaded { setup, opened } = load(&Source::new("v6.run", &text)).unwrap();
    let mut run = opened.run;
    assert_eq!(save(&setup, &run, run.log()).unwrap(), text);
    assert!(run.backtracks() && run.done().len() == 2);
    let refusal = Step::all("undo").try_for_each(|step| run.take(step)).unwrap_err();
    assert!(refusal.to_string().contains("it is a commit"), "{refusal}");
}

#[test]
fn a_run_of_version_7_has_its_channels_and_openers() {
    let text = include_str!("../../../tests/formats/v7.run").replace("\r\n", "\n");
    let Loaded { setup, opened } = load(&Source::new("v7.run", &text)).unwrap();
    assert_eq!(save(&setup, &opened.run, opened.run.log()).unwrap(), text);
    let keyed = keyed_term(&opened.run).unwrap().unwrap();
    assert!(keyed.contains("x[3 after 2]") && keyed.contains("c(x)[4 after 1]"), "{keyed}");
}
