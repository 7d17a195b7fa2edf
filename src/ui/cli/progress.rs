//! A progress bar for long work, and Ctrl-C as a way to end one with what it has found.
//!
//! It is only a [`Watch`]: the search itself knows neither the clock nor the signal.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;

use crate::base::search::{Bound, Watch};

/// Quick searches show nothing, and nor does any when standard error is no terminal.
pub fn watched<T>(unit: &str, search: impl FnOnce(Watch) -> T) -> T {
    const QUIET: Duration = Duration::from_millis(200);
    let interrupted = Arc::new(AtomicBool::new(false));
    let is_over = Arc::new(AtomicBool::new(false));
    // If a handler cannot be set, Ctrl-C simply ends the program, as it does after the search.
    let _ = signal_hook::flag::register_conditional_default(SIGINT, Arc::clone(&is_over));
    let _ = signal_hook::flag::register(SIGINT, Arc::clone(&interrupted));
    let template = format!(
        "{{spinner}} {{human_pos}} {unit}, {{elapsed}}; Ctrl-C stops, and prints the result so far"
    );
    let style = ProgressStyle::with_template(&template).map(|style| style.tick_chars("-\\|/ "));
    let bar =
        ProgressBar::new_spinner().with_style(style.unwrap_or(ProgressStyle::default_spinner()));
    let start = Instant::now();
    let mut calls = 0_u32;
    let outcome = search(&mut |found| {
        calls = calls.wrapping_add(1);
        if calls.is_multiple_of(64) && start.elapsed() > QUIET {
            bar.set_position(found as u64);
        }
        if interrupted.load(Ordering::Relaxed) { Err(Bound::Interrupted) } else { Ok(()) }
    });
    bar.finish_and_clear();
    // One Ctrl-C may arrive twice, through a parent, and must not cut off what it asked for.
    is_over.store(!interrupted.load(Ordering::Relaxed), Ordering::Relaxed);
    outcome
}

/// Counts up to `all`, if that is known. It shows only if standard error is a terminal.
pub fn counting(what: &str, all: Option<usize>) -> ProgressBar {
    let of_all = if all.is_some() { " of {human_len}" } else { "" };
    let style = ProgressStyle::with_template(&format!("{{human_pos}}{of_all} {what}, {{elapsed}}"));
    ProgressBar::new(all.unwrap_or(0) as u64)
        .with_style(style.unwrap_or(ProgressStyle::default_bar()))
}

/// Does `work` for each item, on all cores. The results are in the order of the items.
pub fn in_parallel<Item: Sync, Done: Send>(
    what: &str,
    items: &[Item],
    work: impl Fn(&Item) -> Done + Sync,
) -> Vec<Done> {
    /// Each thread may fill a budget of memory.
    const MOST_THREADS: usize = 8;
    let (bar, next, done) =
        (counting(what, Some(items.len())), AtomicUsize::new(0), Mutex::new(Vec::new()));
    let take_turns = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(item) = items.get(index)
        {
            let result = work(item);
            done.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
            bar.inc(1);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS) {
            // If no thread can be started, this one does all the work.
            let _ = std::thread::Builder::new().spawn_scoped(scope, take_turns);
        }
        take_turns();
    });
    bar.finish_and_clear();
    let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}
