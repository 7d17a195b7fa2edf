//! The simulator in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a guard against hanging: nothing is timed.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

fn spawn(
    program: &str,
    args: &[&str],
) -> (Box<dyn Child + Send + Sync>, Box<dyn MasterPty + Send>) {
    let pty = native_pty_system().openpty(size(80, 24)).unwrap();
    let mut command = CommandBuilder::new(program);
    command.args(args);
    (pty.slave.spawn_command(command).unwrap(), pty.master)
}

fn exit_code(child: &mut dyn Child) -> u32 {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(status) = child.try_wait().unwrap() {
            // A shell reports a process that a hangup has ended as one that exits with 129.
            let is_hung_up = status.signal().is_some_and(|name| name.starts_with("Hangup"));
            return if is_hung_up { 129 } else { status.exit_code() };
        }
        assert!(Instant::now() < deadline, "the process is still there");
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Terminal {
    fn open(args: &[&str]) -> Self {
        Self::running(crate::BINARY, args)
    }

    fn running(program: &str, args: &[&str]) -> Self {
        let (child, master) = spawn(program, args);
        let (mut reader, (sender, output)) = (master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let keyboard = master.take_writer().unwrap();
        Self {
            child,
            master,
            keyboard,
            output,
            parser: vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0),
        }
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn shows(&mut self, words: &str) -> &mut Self {
        while !self.parser.screen().contents().contains(words) {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => panic!("no `{words}` in:\n{}", self.parser.screen().contents()),
            }
        }
        self
    }

    #[track_caller]
    fn ends_restored(&mut self, code: u32) {
        assert_eq!(exit_code(&mut *self.child), code);
        for bytes in &self.output {
            self.parser.process(&bytes);
        }
        let screen = self.parser.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"));
    }
}

#[test]
fn keys_step_and_undo_and_quitting_restores_the_terminal() {
    let mut terminal = Terminal::open(&["a.b | 'a.c"]);
    terminal.shows("Transitions").press("3").shows("a[1].b.0 | 'a[1].c.0");
    terminal.press("\r").shows("a[1].b[2].0").press("uu").shows("a.b.0 | 'a.c.0");
    terminal.master.resize(size(10, 3)).unwrap();
    terminal.shows("Too small").master.resize(size(80, 24)).unwrap();
    for _ in 0..20 {
        terminal.master.resize(size(79, 24)).unwrap();
        terminal.press("r").shows("a[1].b.0").master.resize(size(80, 24)).unwrap();
        terminal.press("u").shows("a.b.0 | 'a.c.0");
    }
    terminal.press("r").shows("a[1].b.0").press("q").shows("not saved").press("y").ends_restored(0);
}

#[test]
fn a_link_opens_on_the_screen_and_y_offers_one() {
    let mut terminal = Terminal::open(&["learn", include_str!("../formats/v1.link").trim()]);
    terminal
        .shows("Solved")
        .press("y")
        .shows("A link to this is on the clipboard")
        .press("q")
        .ends_restored(0);
}

#[test]
fn ctrl_c_and_sigterm_restore_the_terminal() {
    Terminal::open(&[]).shows("Examples").press("\x03").ends_restored(0);
    let mut terminal = Terminal::open(&["philosophers"]);
    let id = terminal.shows("Marking").child.process_id().unwrap();
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill {id}")])
            .status()
            .unwrap()
            .success()
    );
    terminal.ends_restored(143);
}

#[test]
fn an_abort_and_sigkill_leave_the_terminal_restored() {
    for (signal, code) in [("ABRT", 134), ("KILL", 137)] {
        // The inner shell says its id and becomes the simulator. The outer one outlives that.
        let script = r#"ulimit -c 0; sh -c 'echo $$ >"$1"; exec "$0" a.b' "$0" "$1"; code=$?; read line; exit $code"#;
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut terminal =
            Terminal::running("sh", &["-c", script, crate::BINARY, file.path().to_str().unwrap()]);
        terminal.shows("Transitions");
        let kill = format!("kill -{signal} {}", std::fs::read_to_string(&file).unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        terminal.shows("stopped by the system").press("\n").ends_restored(code);
    }
}

#[test]
fn every_flag_of_the_screen_shows_on_it() {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("steps").display().to_string();
    std::fs::write(&script, "a").unwrap();
    let cases: &[(&[&str], &str)] = &[
        (&["--term", "mutex"], "mutex.0"),
        (&["--process", "B", "A = a; B = b.c;"], "b.c.0"),
        (&["--syntax", "ccs"], "do not apply"),
        (&["--do", "a", "a.b"], "a[1].b.0"),
        (&["--script", &script, "a.b"], "a[1].b.0"),
        (&["--random", "9", "a.b"], "stopped after 2 random steps"),
        (&["--seed", "1", "--random", "1", "a + b + c + d"], "b[1].0"),
        (&["--backward", "1", "--random", "3", "a.b.c"], "a[1].b.c.0"),
        (&["--irreversible", "a", "--do", "a", "a.b"], "irreversible"),
        (&["--backtrack", "a.b"], "backtracking"),
        (&["--set", "N=7", "const N = 1; 'a(N)"], "'a(7)"),
        (&["--no-keys", "a.b"], "no keys"),
        (&["--level", "ccs", "a.b"], "leads to"),
        (&["--view", "rule", "a.b"], "r-act"),
        (&["--replay", "--do", "a", "a.b"], "A replay of 1 step"),
        (&["--ascii", "a.b"], "<> |> a.b.0"),
    ];
    for (flag, _) in crate::flags::flags("") {
        let case = cases.iter().find(|case| case.0[0] == flag);
        let (args, shown) = case.unwrap_or_else(|| panic!("{flag} has no case"));
        Terminal::open(args).shows(shown).child.kill().unwrap();
    }
    Terminal::open(&["compare", "a", "b", "--play", "--by", "weak,strong"])
        .shows("only strong is played")
        .press("q")
        .ends_restored(0);
    Terminal::open(&["compare", "a", "b", "--play", "--as", "defender"])
        .shows("The machine wins")
        .press("q")
        .ends_restored(0);
}

#[test]
fn a_long_search_shows_progress_and_ctrl_c_prints_what_was_found() {
    let loops = Vec::from_iter((0..30).map(|i| format!("(rec X. a{i}.b.X)")));
    let mut terminal = Terminal::open(&["explore", &loops.join(" | ")]);
    terminal
        .shows("Ctrl-C stops, and prints the result so far")
        .press("\x03")
        .shows("was interrupted")
        .shows("0 deadlocks");
    assert_eq!(exit_code(&mut *terminal.child), 3);
}

#[test]
fn a_bad_model_is_reported_on_the_normal_screen() {
    Terminal::open(&["a.("]).shows("expected a process").ends_restored(2);
}

#[test]
fn the_process_ends_when_its_terminal_closes() {
    let (mut child, master) = spawn(crate::BINARY, &["philosophers"]);
    master.try_clone_reader().unwrap().read_exact(&mut [0; 200]).unwrap();
    drop(master);
    assert!([0, 2, 129].contains(&exit_code(&mut *child)));
}

#[test]
fn ctrl_z_suspends_with_the_terminal_restored_and_the_run_goes_on_afterwards() {
    let script = "\"$0\" a.b; echo suspended; read line; fg";
    let mut terminal = Terminal::running("bash", &["-mc", script, crate::BINARY]);
    terminal.shows("Transitions").press("1").shows("a[1].b.0").press("\x1a").shows("suspended");
    assert!(!terminal.parser.screen().alternate_screen());
    assert!(format!("{:?}", terminal.master.get_termios().unwrap().local_flags).contains("ICANON"));
    terminal.press("\n").shows("a[1].b.0").press("1").shows("b[2]").press("qy").ends_restored(0);
}

#[test]
fn ctrl_l_draws_the_whole_screen_again() {
    let mut terminal = Terminal::open(&["a.b"]);
    terminal.shows("quit").parser.process(b"\x1b[2J");
    terminal.press("\x0c").shows("Transitions").shows("quit").press("q").ends_restored(0);
}
