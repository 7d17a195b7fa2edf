//! The figures of `docs/performance.md`. `cargo bench` prints all; `cargo bench -- frames` some.

mod asking;
mod channels;
mod exploring;
mod marking;
mod memory;
mod models;

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use crossterm::event::KeyCode;
use unravel_ccs::probe::{Screen, Walker};

type Section = (&'static str, fn() -> Result<()>);

const SECTIONS: [Section; 11] = [
    ("steps", steps),
    ("frames", frames),
    ("layout", layout),
    ("loading", loading),
    ("exploring", exploring::beside_spin),
    ("values", exploring::by_parameter),
    ("backtracking", exploring::backtracking),
    ("channels", channels::beside_specifications),
    ("asking", asking::beside_exploring),
    ("marking", marking::a_class),
    ("memory", memory::under_a_cap),
];

fn main() -> Result<()> {
    let asked = Vec::from_iter(std::env::args().skip(1).filter(|arg| !arg.starts_with('-')));
    if let [word, number] = &asked[..]
        && word == "long-run"
    {
        return long_run(number.parse()?);
    }
    for (name, section) in SECTIONS {
        if asked.is_empty() || asked.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            section()?;
        }
    }
    Ok(())
}

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed(), result)
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

fn median_of(count: usize, work: impl FnMut(usize) -> Result<Duration>) -> Result<Duration> {
    Ok(median((0..count).map(work).collect::<Result<_>>()?))
}

fn ms(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

/// The most memory that a running process has held, where the system tells.
fn peak_bytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kilobytes.trim().trim_end_matches(" kB").parse::<f64>().ok()? * 1024.0)
}

/// Each model gets a process of its own, so that the peak of memory is its own.
fn steps() -> Result<()> {
    println!(
        "| Model | Step after 1,000 | after 1,000,000 | Undo after 1,000 | after 1,000,000 | All 1,000,000 | Bytes a step |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for number in 0..models::looping().len() {
        Command::new(std::env::current_exe()?).args(["long-run", &number.to_string()]).status()?;
    }
    Ok(())
}

fn long_run(number: usize) -> Result<()> {
    const BATCH: usize = 1_000;
    let (name, model) = &models::looping()[number];
    // Each batch of new steps is undone and done again, so that the next unfolds fresh net too.
    let batch = |walker: &mut Walker| {
        let (step, stepped) = timed(|| walker.step(BATCH));
        let (undo, undone) = timed(|| walker.undo(BATCH));
        stepped
            .and(undone)
            .and(walker.step(BATCH))
            .context("the run stopped")
            .map(|()| [step, undo])
    };
    let medians = |times: Vec<[Duration; 2]>| {
        [0, 1].map(|which| {
            median(times.iter().map(|pair| pair[which]).collect()).as_nanos() / BATCH as u128
        })
    };
    let mut walker = Walker::open(model)?;
    let (all, _) = timed(|| walker.step(1_000_000));
    let bytes = peak_bytes(std::process::id()).unwrap_or(f64::NAN) / 1e6;
    // The two take turns, so that a change in the machine's load falls on both.
    // The short runs are kept, so that each takes new memory, as the long one does.
    let (mut early, mut late, mut kept) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..21 {
        let mut young = Walker::open(model)?;
        young.step(1_000).context("the run stopped")?;
        early.push(batch(&mut young)?);
        late.push(batch(&mut walker)?);
        kept.push(young);
    }
    let (early, late) = (medians(early), medians(late));
    println!(
        "| {name} | {} ns | {} ns | {} ns | {} ns | {:.2} s | {bytes:.0} |",
        early[0],
        late[0],
        early[1],
        late[1],
        all.as_secs_f64()
    );
    Ok(())
}

/// In each view: the slowest kind of keypress, each kind taken as the median of five.
fn frames() -> Result<()> {
    use KeyCode::{BackTab, Char, Down, End, Enter, Home, Tab};
    println!(
        "| Model | Step | Channels | Net | Causes | Rule | in CCSK | States | Markings | Questions |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
    );
    let long =
        models::looping().map(|(name, model)| (format!("{name}, 100,000 steps"), model, 100_000));
    let course = [30, 100_000].map(|steps| {
        let count = if steps == 30 { "30" } else { "100,000" };
        (format!("Peterson's algorithm, {count} steps"), models::PETERSON.to_owned(), steps)
    });
    let wide = [0, 100_000].map(|steps| {
        (
            format!("1,000 components, {} steps", if steps == 0 { "0" } else { "100,000" }),
            models::components(1_000),
            steps,
        )
    });
    for (name, model, steps) in course.into_iter().chain(long).chain(wide) {
        let model = model.trim_end().trim_end_matches(';').to_owned();
        let questions = ";\ncheck: always not deadlock; check: <-><undo ->tt;";
        let model = if model.starts_with("<pnml") { model } else { model + questions };
        let mut screen = Screen::open(&model, steps, (160, 45))?;
        print!("| {name} |");
        // Only a model that passes channels has the second view.
        let has_channels = model.contains("(new ");
        let views = [Tab, Tab, Tab, Tab, Char('C'), Tab, Char('M'), Tab, Tab];
        for (column, next) in views.into_iter().enumerate() {
            if column == 1 && !has_channels {
                print!(" |");
                continue;
            }
            let keys =
                [Enter, Char('n'), Down, Down, Char('u'), Char('r'), End, Home, BackTab, Tab];
            let mut times = keys.map(|_| Vec::new());
            for (key, index) in keys.into_iter().zip(0..).cycle().take(5 * keys.len()) {
                let (time, drawn) = timed(|| screen.press(key));
                drawn?;
                if key != BackTab {
                    times[index].push(time);
                }
            }
            let slowest = keys
                .into_iter()
                .zip(times)
                .filter(|(_, times)| !times.is_empty())
                .map(|(key, times)| (median(times), key));
            let (time, key) = slowest.max_by_key(|&(time, _)| time).context("no keys")?;
            print!(
                " {:.1} ms{} |",
                ms(time),
                if ms(time) > 16.0 { format!(" ({key})") } else { String::new() }
            );
            screen.press(next)?;
        }
        println!();
    }
    Ok(())
}

fn layout() -> Result<()> {
    println!("| Net | Nodes | Laid out and routed |\n|---|--:|--:|");
    for (name, model) in models::finite() {
        let mut walker = Walker::open(&model)?;
        let time = median_of(11, |_| {
            let (time, _) = timed(|| walker.lay_out());
            Ok(time)
        })?;
        println!("| {name} | {} | {:.1} ms |", walker.lay_out()?, ms(time));
    }
    Ok(())
}

fn loading() -> Result<()> {
    println!("| Model | n = 200 | 2,000 | 20,000 |\n|---|--:|--:|--:|");
    for (name, model) in models::SIZED {
        print!("| {name} |");
        for text in [200, 2_000, 20_000].map(model) {
            let time = median_of(7, |_| {
                let (time, opened) = timed(|| Walker::open(&text));
                opened.map(|_| time)
            })?;
            print!(" {:.1} ms |", ms(time));
        }
        println!();
    }
    Ok(())
}
