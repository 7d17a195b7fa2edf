//! Models that pass channels, each compared weakly with its specification.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::exploring::measure;
use crate::models::joined;

/// Milner's scheduler on private channels. The specification knows whose turn it is, and who is busy.
fn scheduler(count: usize) -> String {
    let cycler = |i: usize| {
        let start = if i == 0 { "Started" } else { "Cycler" };
        format!("{start}(a{i}, b{i}, c{i}, c{})", (i + 1) % count)
    };
    let state = |turn: usize, busy: usize| {
        let is_busy = |i: &usize| busy >> i & 1 == 1;
        let ends = (0..count).filter(is_busy).map(|i| format!("b{i}.S{turn}_{}", busy - (1 << i)));
        let start = format!("a{turn}.S{}_{}", (turn + 1) % count, busy | 1 << turn);
        let all = Vec::from_iter(ends.chain((!is_busy(&turn)).then_some(start)));
        format!("S{turn}_{busy} = {};", all.join(" + "))
    };
    format!(
        "Cycler(a, b, mine, next) = mine.Started(a, b, mine, next);
         Started(a, b, mine, next) = a.(b.'next.Cycler(a, b, mine, next) + 'next.b.Cycler(a, b, mine, next));
         Impl = (new {})({}); Spec = S0_0; {}",
        joined(count, ", ", |i| format!("c{i}")),
        joined(count, " | ", cycler),
        joined(count << count, "\n", |index| state(index >> count, index % (1 << count)))
    )
}

const BUFFER: &str = "
    Cell(i, o) = i(x).'o(x).Cell(i, o);
    Impl = (new m, n)(Cell(in, m) | Cell(m, n) | Cell(n, out));
    Spec = in(x).One(x);
    One(x) = in(y).Two(x, y) + 'out(x).Spec;
    Two(x, y) = in(z).'out(x).Two(y, z) + 'out(x).One(y);";

/// Each car has two masts, and a new line at each handover.
fn handover(cars: usize) -> String {
    format!(
        "Car(line) = 'line.Car(line) + line(next).Car(next);
         Active(order, line) = line.'heard.Active(order, line) + order(next).'line(next).Idle(order);
         Idle(order) = order(line).Active(order, line);
         Control(old, other) = (new line) 'old(line).'other(line).Control(other, old);
         Road = (new n, s, line)(Car(line) | Active(n, line) | Control(n, s) | Idle(s));
         Impl = {}; Spec = 'heard.Spec;",
        joined(cars, " | ", |_| "Road".to_owned())
    )
}

pub fn beside_specifications() -> Result<()> {
    println!("| Model | States | `compare --by weak` | Memory |\n|---|--:|--:|--:|");
    let unravel = |args: &[&str]| measure(Command::new(env!("CARGO_BIN_EXE_unravel")).args(args));
    let file = std::env::temp_dir().join(format!("unravel-channels-{}.ccs", std::process::id()));
    let path = file.to_string_lossy();
    for (name, model) in [
        ("5 cyclers", scheduler(5)),
        ("8 cyclers", scheduler(8)),
        ("A buffer of three channels", BUFFER.to_owned()),
        ("Handover of 3 cars", handover(3)),
        ("Handover of 4 cars", handover(4)),
    ] {
        std::fs::write(&file, model)?;
        let (.., explored) = unravel(&["explore", &path, "-p", "Impl"])?;
        let (time, peak, out) =
            unravel(&["compare", "Impl", "Spec", "--model", &path, "--by", "weak"])?;
        ensure!(out.contains("weak    equivalent"), "{name} gave {out}");
        let states = explored.split(' ').next().unwrap_or_default();
        println!("| {name} | {states} | {:.2} s | {:.0} MB |", time.as_secs_f64(), peak / 1e6);
    }
    Ok(std::fs::remove_file(file)?)
}
