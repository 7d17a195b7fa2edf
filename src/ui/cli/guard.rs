//! Gives the terminal back after an end that runs none of our code: an abort for lack of memory,
//! or SIGKILL.
//!
//! A shell waits on a pipe from us. Nothing is ever written to it, so it wakes only when we die.

use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, PoisonError};

/// It ignores the signals that our death brings, and the one for using the terminal from the
/// background. `$0` is what to print.
const SCRIPT: &str = r#"trap '' HUP INT QUIT TERM TTOU
read -r nothing
stty icanon echo isig iexten opost icrnl ixon <&1
printf %s "$0""#;

const EXPLANATION: &str = "unravel was stopped by the system, perhaps for lack of memory.\n";

static GUARD: Mutex<Option<Child>> = Mutex::new(None);

/// `escapes` bring the normal screen back. Where there is no shell, there is no guard.
pub fn post(escapes: &str) {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", SCRIPT, &format!("{escapes}{EXPLANATION}")]);
    let guard = shell.stdin(Stdio::piped()).stderr(Stdio::null()).spawn();
    *GUARD.lock().unwrap_or_else(PoisonError::into_inner) = guard.ok();
}

pub fn dismiss() {
    if let Some(mut guard) = GUARD.lock().unwrap_or_else(PoisonError::into_inner).take() {
        let _ = guard.kill().and_then(|()| guard.wait());
    }
}
