//! `unravel check` and `compare`, in units of one `explore` of the same model.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::exploring::measure;
use crate::models::{ring, scheduler};

const CYCLERS: usize = 14;

pub fn beside_exploring() -> Result<()> {
    let model = scheduler(CYCLERS);
    let [backward, renamed] = ["c", "d"].map(|channel| ring(CYCLERS, channel, |i| CYCLERS - 1 - i));
    let check = |formula| vec!["check", &model, formula];
    let strong = |other| vec!["compare", &model, other, "--by", "strong"];
    let growing = vec!["compare", "A = a.(A | b | tau)", "c"];
    // Each with a word that only the right answer has.
    let rows = [
        ("`explore`", vec!["explore", &model], "344,064 states"),
        ("`always not deadlock`", check("always not deadlock"), "yes"),
        ("`always possibly <a0>tt`", check("always possibly <a0>tt"), "yes"),
        ("`strong`, with the ring written backward", strong(&backward), "the same process"),
        ("the same, with its hidden channels renamed", strong(&renamed), "refinement"),
        ("`compare 'A = a.(A \\| b \\| tau)' c`", growing, "different"),
    ];
    println!("| Question | Time | In explores | Memory | In explores |\n|---|--:|--:|--:|--:|");
    let mut unit = None;
    for (name, args, expected) in rows {
        let (time, peak, out) = measure(Command::new(env!("CARGO_BIN_EXE_unravel")).args(args))?;
        ensure!(out.contains(expected), "{name} gave {out}");
        let (seconds, bytes) = *unit.get_or_insert((time.as_secs_f64(), peak));
        let time = time.as_secs_f64();
        println!(
            "| {name} | {time:.3} s | {:.1} | {:.0} MB | {:.1} |",
            time / seconds,
            peak / 1e6,
            peak / bytes
        );
    }
    Ok(())
}
