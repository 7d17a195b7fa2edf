//! The signals that end the program, put off until it has tidied up.
//!
//! A handler cannot be taken away again. So each signal gets one, once, and a flag says whether it
//! is fatal at the moment.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
pub const ENDING: &[c_int] =
    &[consts::SIGHUP, consts::SIGINT, consts::SIGQUIT, consts::SIGTERM, consts::SIGXFSZ];
#[cfg(not(unix))]
pub const ENDING: &[c_int] = &[consts::SIGINT, consts::SIGTERM];

struct Signal {
    number: c_int,
    is_fatal: Arc<AtomicBool>,
    has_come: Arc<AtomicBool>,
}

static SIGNALS: LazyLock<Vec<Signal>> = LazyLock::new(|| {
    let ignored = ignored().unwrap_or(0);
    let heeded = ENDING.iter().filter(|&&number| ignored & (1 << (number - 1)) == 0);
    heeded.filter_map(|&number| handle(number).ok()).collect()
});

/// If this fails, the signal simply stays fatal.
fn handle(number: c_int) -> std::io::Result<Signal> {
    let signal = Signal { number, is_fatal: Arc::new(true.into()), has_come: Arc::default() };
    flag::register_conditional_default(number, Arc::clone(&signal.is_fatal))?;
    flag::register(number, Arc::clone(&signal.has_come))?;
    Ok(signal)
}

/// The signals that our parent has us ignore, as `nohup` does: a bit for each. Only Linux tells.
fn ignored() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let bits = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(bits.trim(), 16).ok()
}

/// While this lives, the signals that were fatal wait. If one has come, dropping this ends the
/// program by that signal.
pub struct Deferral {
    signals: Vec<&'static Signal>,
}

impl Deferral {
    pub fn begin() -> Self {
        let were_fatal = SIGNALS.iter().filter(|signal| signal.is_fatal.swap(false, SeqCst));
        Self { signals: were_fatal.collect() }
    }

    pub fn is_due(&self) -> bool {
        self.signals.iter().any(|signal| signal.has_come.load(SeqCst))
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        for signal in &self.signals {
            signal.is_fatal.store(true, SeqCst);
            if signal.has_come.load(SeqCst) {
                let _ = low_level::emulate_default_handler(signal.number);
            }
        }
    }
}
