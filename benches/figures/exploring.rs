//! `unravel explore` beside Spin's compiled verifier, on the same transition systems.

use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::models::{self, joined};
use crate::{median, peak_bytes, timed};

/// Promela has no silent step but `skip`. Its channels of size 0 are handshakes.
fn scheduler(count: usize) -> String {
    let cyclers = joined(count, "\n", |i| {
        let (j, start) = ((i + 1) % count, if i == 0 { "goto go;" } else { "" });
        format!(
            "active proctype C{i}() {{ {start} wait: c{i}?0; go: skip; if :: skip; c{j}!0 :: c{j}!0; skip fi; goto wait }}"
        )
    });
    joined(count, "", |i| format!("chan c{i} = [0] of {{bit}};\n")) + &cyclers
}

fn philosophers(count: usize) -> String {
    let table = joined(count, "\n", |i| {
        let (one, two) = models::forks(i, count);
        format!(
            "active proctype P{i}() {{ do :: get{one}!0; get{two}!0; skip; put{one}!0; put{two}!0 od }}\n\
             active proctype F{i}() {{ do :: get{i}?0; put{i}?0 od }}"
        )
    });
    joined(count, "", |i| format!("chan get{i} = [0] of {{bit}}; chan put{i} = [0] of {{bit}};\n"))
        + &table
}

/// The median time of three runs, the peak of memory, and the output.
pub fn measure(command: &mut Command) -> Result<(Duration, f64, String)> {
    let runs = (0..3).map(|_| timed(|| command.output()));
    let (times, outputs): (Vec<_>, Vec<_>) = runs.unzip();
    let output = outputs.into_iter().next().context("no run")??;
    // Watching the memory takes time, so it has a run of its own.
    let (peak, _) = peak_of(command)?;
    Ok((median(times), peak, String::from_utf8(output.stdout)?))
}

/// The peak of memory in one run, and how that ended.
pub fn peak_of(command: &mut Command) -> Result<(f64, ExitStatus)> {
    let (mut child, mut peak) = (command.stdout(Stdio::null()).spawn()?, f64::NAN);
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok((peak, status));
        }
        peak = peak_bytes(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Only the verifier is timed, and not its compilation. Its hash table is sized for the model.
fn spin(promela: &str, states: u64, folder: &Path) -> Result<(Duration, u64)> {
    std::fs::write(folder.join("model.pml"), promela)?;
    for line in ["spin -a -o3 model.pml", "gcc -O2 -w -DNOREDUCE -DSAFETY -DNOFAIR -o pan pan.c"] {
        let mut words = line.split(' ');
        let built = Command::new(words.next().unwrap_or_default())
            .args(words)
            .current_dir(folder)
            .output()?;
        ensure!(built.status.success(), "`{line}` failed");
    }
    let options = [format!("-m{}", 2 * states), format!("-w{}", states.ilog2() + 2)];
    let (time, _, report) =
        measure(Command::new(folder.join("pan")).args(options).current_dir(folder))?;
    let stored = report.lines().find_map(|line| line.trim().strip_suffix(" states, stored"));
    Ok((time, stored.context("no count of states")?.parse()?))
}

pub fn beside_spin() -> Result<()> {
    let folder = tempfile::tempdir()?;
    println!(
        "| Model | States | Transitions | Unravel | Bytes a state | Spin | Spin's states | Ratio |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let cyclers = [10, 12, 16]
        .map(|count| (format!("{count} cyclers"), models::scheduler(count), scheduler(count)));
    let tables = [9, 12].map(|count| {
        (format!("{count} philosophers"), models::philosophers(count), philosophers(count))
    });
    for (name, model, promela) in cyclers.into_iter().chain(tables) {
        let (time, peak, json) = measure(
            Command::new(env!("CARGO_BIN_EXE_unravel")).args(["explore", "--json", "-e", &model]),
        )?;
        let found: serde_json::Value = serde_json::from_str(&json)?;
        let (states, seconds) =
            (found["states"].as_u64().context("no states")?, time.as_secs_f64());
        print!(
            "| {name} | {states} | {} | {seconds:.3} s | {:.0} |",
            found["transitions"],
            peak / states as f64
        );
        match spin(&promela, states, folder.path()) {
            Ok((other, stored)) => println!(
                " {:.3} s | {stored} | {:.1} |",
                other.as_secs_f64(),
                other.as_secs_f64() / seconds
            ),
            Err(error) => println!(" not run: {error} | | |"),
        }
    }
    Ok(())
}

/// The two take turns, so that a change in the machine's load falls on both.
pub fn by_parameter() -> Result<()> {
    let models = [models::philosophers(12), models::philosophers_by_parameter(12)];
    let mut times = [Vec::new(), Vec::new()];
    let mut outputs = [Vec::new(), Vec::new()];
    for which in [0, 1].repeat(5) {
        let mut explore = Command::new(env!("CARGO_BIN_EXE_unravel"));
        let (time, output) = timed(|| explore.args(["explore", "-e", &models[which]]).output());
        times[which].push(time);
        outputs[which] = output?.stdout;
    }
    ensure!(outputs[0] == outputs[1], "the two tables differ");
    let [written, by_parameter] = times.map(|all| median(all).as_secs_f64());
    println!("| Model | Written out | With a parameter | Ratio |\n|---|--:|--:|--:|");
    println!(
        "| 12 philosophers | {written:.3} s | {by_parameter:.3} s | {:.2} |",
        by_parameter / written
    );
    Ok(())
}

/// The table on which all take the left fork first, so that it deadlocks unless it backtracks.
pub fn backtracking() -> Result<()> {
    const TABLE: &str = "const N = 1;
        Phil(i) = 'up(i).'up((i + 1) mod N).'eat(i).'down(i).'down((i + 1) mod N).Phil(i);
        Fork(i) = up(=i).down(=i).Fork(i);
        (par (i:0..N-1) (Phil(i) | Fork(i))) \\ {up, down}";
    println!(
        "| Philosophers | States | Transactions | `always not deadlock` | Memory |\n|--:|--:|--:|--:|--:|"
    );
    for count in [5, 8, 10, 11] {
        let command = |words: &[&str]| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_unravel"));
            command.args(words).args([
                "--backtrack",
                "--json",
                "--set",
                &format!("N={count}"),
                "-e",
                TABLE,
            ]);
            command
        };
        let size: serde_json::Value =
            serde_json::from_slice(&command(&["explore"]).output()?.stdout)?;
        let (time, peak, json) = measure(&mut command(&["check", "always not deadlock"]))?;
        ensure!(
            serde_json::from_str::<serde_json::Value>(&json)?["holds"] == true,
            "no verdict: {json}"
        );
        let (seconds, megabytes) = (time.as_secs_f64(), peak / 1e6);
        println!(
            "| {count} | {} | {} | {seconds:.2} s | {megabytes:.0} MB |",
            size["states"], size["transitions"]
        );
    }
    Ok(())
}
