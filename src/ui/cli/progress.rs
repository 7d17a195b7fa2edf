//! A progress bar for long searches, and Ctrl-C as a way to end one with what it has found.
//!
//! It is only a [`Watch`]: the search itself knows neither the clock nor the signal.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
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
