//! Random keys, clicks, pastes and resizes. Nothing is written to disk.

use proptest::prelude::*;
use ratatui::layout::Position;

use super::User;
use crate::base::text::{Named, is_obeyed};
use crate::engine::{Level, Random};
use crate::net::KeyPlaces;
use crate::read::examples::EXAMPLES;
use crate::syntax::term::Notation;
use crate::testing::{model, plain_net, seeded, setup, term_over, valued_model};
use crate::ui::app::keys::{BINDINGS, Command};
use crate::ui::app::{Input, Keypress};

fn event(random: &mut Random, user: &User) -> Input {
    let (columns, rows) = user.size;
    use ratatui_textarea::Key::{Char, Down, Enter, Esc, Tab};
    let keys =
        Vec::from_iter(BINDINGS.iter().flat_map(|binding| binding.keys).map(|&(key, _)| key));
    let mut pick = |count: usize| random.below(count);
    let at = Position::new(pick(columns.into()) as u16, pick(rows.into()) as u16);
    let press = |key, ctrl, shift| Input::Key(Keypress { key, ctrl, alt: false, shift });
    match pick(20) {
        0 => Input::Paste(
            ["a.b", "茶.\x1b[2J", "(", " | 'a\r", "A = a.A;", "\u{301}"][pick(6)].to_owned(),
        ),
        1 => press(Char(['s', 'a', 'z', 'r', 'c', 'k', 'w'][pick(7)]), true, false),
        2 | 3 => user.screen.targets.click(at),
        4 => user.screen.targets.wheel(at, [Command::Up, Command::Down, Command::Right][pick(3)]),
        5..12 => press([Esc, Esc, Tab, Enter, Char('n'), Down][pick(6)], false, pick(4) == 0),
        _ => press(keys[pick(keys.len())], false, false),
    }
}

fn models() -> impl Strategy<Value = String> {
    let given = EXAMPLES
        .iter()
        .map(|example| example.text)
        .chain([include_str!("../../../../tests/cases/or-causality.pnml"), "茶茶.0 | '茶茶"]);
    prop_oneof![
        model(),
        Just(include_str!("../../../../assets/new.sheet").to_owned()),
        plain_net().prop_map(|net| net.pnml()),
        valued_model(&["0", "X", "Y"]).prop_map(|model| model.text()),
        term_over(&["0", "P", "(P | Q)", "(P + b)"], 6),
        proptest::sample::select(Vec::from_iter(given.map(str::to_owned)))
    ]
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn no_input_breaks_the_screen(text in models(), seed: u64) {
        let (mut random, mut setup) = (Random::new(seed), setup(&text));
        setup.reversal.key_places = [KeyPlaces::Kept, KeyPlaces::Kept, KeyPlaces::Dropped][random.below(3)];
        let mut user = User::with(setup);
        user.app.settings.look.notation = [Notation::Unicode, Notation::Ascii][random.below(2)];
        user.app.set_level(Level::NAMES[random.below(Level::NAMES.len())].0);
        for _ in 0..120 {
            if random.below(8) == 0 {
                let (columns, rows) = [(40, 14), (100, 30), (170, 50)][random.below(3)];
                user.size = (random.below(columns) as u16, random.below(rows) as u16);
            }
            let input = event(&mut random, &user);
            user.screen.update(&mut user.app, &input);
            user.ticks();
            prop_assert!(user.frame().content.iter().all(|cell| !cell.symbol().contains(is_obeyed)));
        }
    }
}
