//! The real terminal: events in, frames out, and the terminal restored on every way out.
//!
//! A frame is drawn only when something has happened.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{self, Event, MouseEventKind};
use crossterm::{cursor, execute, terminal};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::answers_file::AnswersFile;
use super::disk::{self, Watcher};
use super::input::usual_page;
use super::keyboard::{self, Keyboard, translate};
use super::record::ProgressFile;
use super::signals::Deferral;
use crate::ui::app::{App, Effect, Request};
use crate::ui::terminal::CellScreen;

/// How often an idle screen looks at its file and its terminal. Nothing is drawn then.
const HEARTBEAT: Duration = Duration::from_millis(250);

/// How long a search may run between two frames.
const SLICE: Duration = Duration::from_millis(10);

/// How long a frame waits for the answers to questions, so that quick ones do not flicker; and how
/// often it then looks for the slow ones.
const ANSWER_WAIT: Duration = Duration::from_millis(6);
const ANSWER_POLL: Duration = Duration::from_millis(30);

/// How long a long run must stand still before its questions are asked again.
const PAUSE: Duration = Duration::from_millis(150);

static TAKEN_OVER: AtomicBool = AtomicBool::new(false);

/// Holds the terminal, and gives it back when dropped.
struct Takeover {
    /// A signal must not end the program while the terminal is raw.
    _signals: Deferral,
}

impl Takeover {
    fn begin() -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        #[cfg(unix)]
        restore_on_signals()?;
        let takeover = Self { _signals: Deferral::begin() };
        take_over().map(|()| takeover)
    }
}

fn take_over() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    TAKEN_OVER.store(true, Ordering::SeqCst);
    #[cfg(unix)]
    {
        let mut escapes = Vec::new();
        leave_screen(&mut escapes);
        super::guard::post(&String::from_utf8_lossy(&escapes));
    }
    execute!(io::stdout(), terminal::EnterAlternateScreen, event::EnableMouseCapture)?;
    // Old Windows consoles have no bracketed paste, and work without it.
    let _ = execute!(io::stdout(), event::EnableBracketedPaste);
    Ok(())
}

/// Gives the terminal back to the shell, and returns when the job is continued.
fn suspend() -> io::Result<()> {
    #[cfg(unix)]
    {
        restore();
        signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)?;
        take_over()?;
    }
    Ok(())
}

/// No terminal says whether it has taken a text for the clipboard, so the notice names another way.
fn share(fragment: &str, app: &mut App) -> io::Result<()> {
    let link = usual_page().unwrap_or_default() + fragment;
    // Old Windows consoles refuse it.
    let _ = execute!(io::stdout(), CopyToClipboard::to_clipboard_from(link));
    let notice = "is on the clipboard, if this terminal allows that. If not, press s to save a file: `unravel link FILE` prints its link.";
    app.serve(Ok(Request::Tell(format!("{} {notice}", app.shared()))));
    io::stdout().flush()
}

impl Drop for Takeover {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    if TAKEN_OVER.swap(false, Ordering::SeqCst) {
        leave_screen(&mut io::stdout());
        let _ = terminal::disable_raw_mode();
        #[cfg(unix)]
        super::guard::dismiss();
    }
}

/// Each part is tried whatever became of the last: the terminal may be gone.
fn leave_screen(out: &mut impl Write) {
    let _ = execute!(out, event::DisableBracketedPaste);
    let _ = execute!(out, event::DisableMouseCapture);
    let _ = execute!(out, terminal::LeaveAlternateScreen, cursor::Show);
}

#[cfg(unix)]
fn restore_on_signals() -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new(super::signals::ENDING)?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            // Held to the end, so that no file is half written, and no frame lands on the restored
            // screen.
            let _held = (super::file::lock(), io::stdout().lock());
            restore();
            std::process::exit(128 + signal);
        }
    });
    Ok(())
}

/// Events are read on a thread of their own, because a read may never return once the terminal
/// has closed.
fn events() -> Receiver<io::Result<Event>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut keyboard = Keyboard::default();
        loop {
            let events = match next_events(&mut keyboard) {
                Ok(events) => events,
                Err(error) => return drop(sender.send(Err(error))),
            };
            if events.into_iter().any(|event| sender.send(Ok(event)).is_err()) {
                return;
            }
        }
    });
    receiver
}

/// Waits for an event. Where pastes are not bracketed, it also takes all that come with it.
fn next_events(keyboard: &mut Keyboard) -> io::Result<Vec<Event>> {
    const INSTANT: Duration = Duration::from_millis(3);
    let mut events = vec![event::read()?];
    while cfg!(windows) && events.last().is_some_and(Event::is_key) && event::poll(INSTANT)? {
        events.push(event::read()?);
    }
    events.retain(
        |event| !matches!(event, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved),
    );
    Ok(keyboard::burst(events.into_iter().filter_map(|event| keyboard.pressed(event)).collect()))
}

/// Has the open questions answered on a thread, which ends once nobody wants its answers. Says whether
/// there were any. The screen has been still for `quiet`.
pub fn start_job(app: &mut App, quiet: Duration) -> io::Result<bool> {
    let start = Instant::now();
    if quiet < PAUSE && app.has_long_run() {
        return Ok(false);
    }
    let Some(job) = app.job() else { return Ok(false) };
    std::thread::Builder::new().spawn(|| job.run(|_, _| {}))?;
    while app.awaited() > 0 && start.elapsed() < ANSWER_WAIT {
        std::thread::sleep(Duration::from_micros(200));
    }
    Ok(true)
}

pub fn run(mut app: App) -> io::Result<()> {
    let mut progress = ProgressFile::open(ProgressFile::usual_path(), &mut app);
    let _takeover = Takeover::begin()?;
    // Never dropped: that would print to standard error, and panic, if the terminal has closed.
    let backend = CrosstermBackend::new(io::BufWriter::with_capacity(1 << 16, io::stdout()));
    let mut terminal = std::mem::ManuallyDrop::new(Terminal::new(backend)?);
    let mut screen = CellScreen::default();
    let events = events();
    let (mut watcher, mut last_tick) = (Watcher::default(), Instant::now());
    let (mut is_stale, mut awaited, mut last_change) = (true, 0, Instant::now());
    let mut answers = AnswersFile::new(AnswersFile::usual_folder());
    loop {
        progress.keep_up(&mut app);
        is_stale |= answers.keep_up(&mut app, !is_stale);
        if is_stale {
            last_change = Instant::now();
        }
        is_stale |= start_job(&mut app, last_change.elapsed())?;
        let awaited_before = awaited;
        awaited = app.awaited();
        if is_stale || awaited != awaited_before {
            terminal.draw(|frame| screen.draw(&mut app, frame.buffer_mut()))?;
            terminal.backend_mut().flush()?;
        }
        is_stale = watcher.look(&mut app);
        let due = app.pulse().map(|pulse| pulse.saturating_sub(last_tick.elapsed()));
        let longest = if awaited > 0 { ANSWER_POLL } else { HEARTBEAT };
        let patience = if is_stale { Duration::ZERO } else { due.unwrap_or(longest).min(longest) };
        let first = match events.recv_timeout(patience) {
            Ok(event) => Some(event),
            Err(RecvTimeoutError::Timeout) if io::stdout().is_terminal() => None,
            Err(_) => {
                return Err(io::Error::new(io::ErrorKind::BrokenPipe, "the terminal has closed"));
            }
        };
        if due.is_none() {
            last_tick = Instant::now();
        }
        // Keys that have queued up share one frame.
        for event in first.into_iter().chain(events.try_iter().take(64)) {
            is_stale = true;
            let Some(input) = translate(&event?, &screen) else { continue };
            let effect = screen.update(&mut app, &input);
            answers.keep_up(&mut app, false);
            let Some(effect) = effect else { continue };
            match &effect {
                Effect::Suspend => suspend()?,
                Effect::Share(fragment) => share(fragment, &mut app)?,
                _ => {}
            }
            if matches!(effect, Effect::Suspend | Effect::Redraw) {
                // With both buffers blank, like the screen, the next frame is sent whole.
                execute!(io::stdout(), terminal::Clear(terminal::ClearType::All))?;
                terminal.swap_buffers();
            } else if disk::perform(effect, &mut app).is_break() {
                progress.keep_up(&mut app);
                return Ok(());
            }
        }
        if app.pulse().is_some_and(|pulse| last_tick.elapsed() >= pulse) {
            (last_tick, is_stale) = (Instant::now(), true);
            app.tick(&|| last_tick.elapsed() < SLICE);
        }
    }
}
