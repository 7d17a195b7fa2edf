//! A list to choose from, with a preview: examples, lessons, exports, transactions, or a file's processes.
//!
//! Each row holds the request that choosing it makes.

use anyhow::ensure;
use unicode_width::UnicodeWidthStr;

use crate::base::source::Source;
use crate::base::text::{Named, counted, head, listed, when};
use crate::engine::{Level, Run, Words};
use crate::export::panes::{self, Room, Scroll, Window};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, gap, span};
use crate::export::{DiagramFormat, NetFormat};
use crate::net::{Direction, Move};
use crate::read::examples::{EXAMPLES, Example};
use crate::syntax::term::Notation;
use crate::ui::app::files::document::Document;
use crate::ui::app::keys::Command;
use crate::ui::app::request::{Export, Prompt, Request};
use crate::ui::app::view_model::panel::Panel;
use crate::work::lesson::{Lesson, Solved, course};
use crate::work::setup::{Opened, Setup};
use crate::work::view::View;

type ChoiceOf = fn(Box<Document>) -> Request;

pub struct PickerRow {
    name: String,
    /// It is less likely than the others to be what is wanted.
    is_minor: bool,
    /// A model; its leading comment is set as prose.
    preview: String,
    /// `None` for a process of the picker's document.
    choice: Option<Request>,
}

impl PickerRow {
    pub fn new(name: &str, preview: &str, choice: Request) -> Self {
        let (name, preview) = (name.to_owned(), preview.to_owned());
        Self { name, is_minor: false, preview, choice: Some(choice) }
    }
}

/// A line of the list.
#[derive(Clone, Copy)]
enum ListLine {
    Heading(&'static str),
    Entry(usize),
}

pub struct Picker {
    title: &'static str,
    /// The model whose processes are listed, and what choosing one of them means.
    document: Option<(Box<Document>, ChoiceOf)>,
    entries: Vec<PickerRow>,
    selected: usize,
    scroll: Scroll,
}

/// A model as a preview. Of a net that is its first comment and its arcs, since nobody reads XML.
fn readable(source: Source) -> String {
    let opened = if source.is_pnml() { Setup::new(source.clone()).open().ok() } else { None };
    let Some(Opened { run, .. }) = opened else { return source.text };
    let mut preview = String::new();
    if let Some((comment, _)) =
        source.text.strip_prefix("<!--").and_then(|rest| rest.split_once("-->"))
    {
        preview.extend(comment.lines().map(|line| format!("* {}\n", line.trim())));
    }
    if let Some(drawn) = run.game().drawn() {
        let words = run.words(Notation::Unicode);
        for transition in drawn.net.transitions() {
            preview += &format!("\n{}: {}", words.label(transition), words.arcs(transition));
        }
    }
    preview.trim_start().to_owned()
}

/// A model without those paragraphs of comment that speak of more than `level` has.
fn within_level(model: &str, level: Level) -> String {
    let lines = Vec::from_iter(model.lines());
    let is_prose = |line: &str| line.starts_with("* ");
    let parts = lines.chunk_by(|one, next| is_prose(one) && is_prose(next));
    let kept = parts.filter(|part| !is_prose(part[0]) || level.has_words_of(&part.join(" ")));
    let kept = kept.flatten().copied().skip_while(|line| matches!(*line, "" | "*"));
    Vec::from_iter(kept).join("\n")
}

impl Picker {
    /// A list has no more transactions than this.
    pub const MOST_TRANSACTIONS: usize = 200;

    pub fn transactions(run: &Run, all: Vec<Vec<Move>>, notation: Notation) -> Self {
        let most = Self::MOST_TRANSACTIONS;
        let title = if all.len() > most { "The first transactions" } else { "Transactions" };
        let words = run.words(notation);
        let label = |moves: &Vec<Move>| moves.last().map(|commit| words.label(commit.transition));
        let labels = Vec::from_iter(all.iter().map(label));
        let rows = all.into_iter().zip(&labels).take(most).filter_map(|(moves, label)| {
            let has_twin = labels.iter().filter(|&other| other == label).count() > 1;
            transaction_row(words, moves, has_twin)
        });
        Self::new(title, rows.collect())
    }

    /// The rows of the user's `earlier` work come last.
    pub fn examples(level: Level, earlier: Vec<PickerRow>) -> Self {
        let is_shown = |example: &&Example| level == Level::Net || !example.source().is_pnml();
        let examples = EXAMPLES.iter().filter(is_shown).map(|&example| {
            PickerRow::new(
                example.name,
                &within_level(&readable(example.source()), level),
                Request::Example(example).guarded(),
            )
        });
        let others = [
            (
                "the lessons…",
                "* A course of short lessons, from plain CCS on. Each has tasks, which are checked after every step.",
                Command::Lessons,
            ),
            (
                "a file…",
                "* Open a model, a PNML net, a saved run, a lesson or an exercise sheet.",
                Command::OpenFile,
            ),
            ("the editor…", "* Type or paste a process of your own.", Command::Edit),
        ];
        let others =
            others.map(|(name, about, key)| PickerRow::new(name, about, Request::Command(key)));
        Self::new(Self::EXAMPLES, examples.chain(others).chain(earlier).collect())
    }

    const EXAMPLES: &str = "Examples";
    const LESSONS: &str = "Lessons";

    pub fn lists_examples(&self) -> bool {
        self.title == Self::EXAMPLES
    }

    pub fn lists_lessons(&self) -> bool {
        self.title == Self::LESSONS
    }

    pub fn lessons(solved: &Solved) -> Self {
        let lessons =
            (0..).map_while(Lesson::numbered).flatten().enumerate().map(|(number, lesson)| {
                let task = lesson.tasks.first().map(|task| task.text.as_str()).unwrap_or_default();
                let terms = lesson.game.as_ref().map(|game| game.terms.join("\n"));
                let (title, model) =
                    (&lesson.title, terms.unwrap_or_else(|| readable(lesson.setup.source)));
                let name = format!("{title}{}", when(solved.has(number), " ✓"));
                let preview = format!("* {title}\n*\n* {task}\n\n{model}");
                PickerRow::new(&name, &preview, Request::Learn(number).guarded())
            });
        Self { selected: solved.next(), ..Self::new(Self::LESSONS, lessons.collect()) }
    }

    pub fn exports(document: &Document, run: &Run, view: View) -> Self {
        use crate::export::FigureFormat::{Svg, Tikz};
        use Export::{Causes, Channels, Net, States};
        const VIEW: &str =
            "* A picture of the current view, as it is on the screen, but on a white background.";
        const STATES: &str = "* The state graph of the States view, drawn for a paper or a slide.\n*\n* To draw markings instead of states, press M in that view first.";
        let of_view = |ending| format!("-{}-view.{ending}", view.name());
        let (svg, tex) = (of_view("svg"), of_view("tex"));
        const AS_SHOWN: &str = "* The net as the Net view shows it, with the current marking.\n*\n* In that view, press K to show or hide the key places, and R for the reversing transitions.";
        const WHOLE: &str = "* The whole reversible net, with the current marking.\n*\n* If the net is infinite, the file has what is done so far and the next three prefixes.";
        const CAUSES: &str =
            "* The actions done so far, with an arrow from each cause to its consequence.";
        const CHANNELS: &str =
            "* The components, with a line between those that know the same channel.";
        let states = within_level(STATES, run.level);
        let terms = match run.level {
            Level::Ccs => "* Every step so far, with the CCS term after each.",
            Level::Ccsk => "* Every step and undo so far, with the keyed term after each.",
            Level::Rccs | Level::Net => {
                "* Every step and undo so far, with the RCCS term after each."
            }
        };
        let exports = [
            ("this view as SVG", VIEW, Export::View(Svg), svg.as_str()),
            ("this view as TikZ", VIEW, Export::View(Tikz), tex.as_str()),
            ("net as SVG", AS_SHOWN, Net(NetFormat::Svg), "-net.svg"),
            ("net as TikZ", AS_SHOWN, Net(NetFormat::Tikz), "-net.tex"),
            ("net as DOT", WHOLE, Net(NetFormat::Dot), "-net.dot"),
            ("net as PNML", WHOLE, Net(NetFormat::Pnml), "-net.pnml"),
            ("causes as SVG", CAUSES, Causes(DiagramFormat::Svg), "-causes.svg"),
            ("causes as TikZ", CAUSES, Causes(DiagramFormat::Tikz), "-causes.tex"),
            ("causes as DOT", CAUSES, Causes(DiagramFormat::Dot), "-causes.dot"),
            ("channels as SVG", CHANNELS, Channels(DiagramFormat::Svg), "-channels.svg"),
            ("channels as TikZ", CHANNELS, Channels(DiagramFormat::Tikz), "-channels.tex"),
            ("states as SVG", &states, States(Svg), "-states.svg"),
            ("states as TikZ", &states, States(Tikz), "-states.tex"),
            ("run as LaTeX", terms, Export::Run, "-run.tex"),
        ];
        let offered = exports.into_iter().filter(|(_, _, export, _)| {
            export.level() <= run.level
                && (!matches!(export, Channels(_)) || run.game().passes_channels())
        });
        let rows = offered.map(|(name, about, export, ending)| {
            let request = match export {
                Causes(_) if run.done().len() == 0 => Request::Refuse(
                    "Nothing is done yet, so there are no causes to draw. Fire an action first."
                        .to_owned(),
                ),
                _ => Request::Ask(Prompt::Export(export), document.stem() + ending),
            };
            PickerRow::new(name, about, request)
        });
        Self::new("Export", rows.collect())
    }

    pub fn processes(document: Document, choice: ChoiceOf) -> anyhow::Result<Self> {
        ensure!(
            !document.setup.source.is_net(),
            "This file is not CCS, so it has no processes to choose from."
        );
        let program = document.setup.program()?;
        let whole: rustc_hash::FxHashSet<&str> = program.candidates().into_iter().collect();
        let mut entries = Vec::from_iter(program.processes().map(|(name, body)| {
            let is_minor = !whole.contains(name);
            let role =
                if is_minor { "Other definitions use it." } else { "No other definition uses it." };
            let preview = format!("* {role}\n\n{name} = {body}");
            PickerRow { name: name.to_owned(), is_minor, preview, choice: None }
        }));
        ensure!(
            !entries.is_empty(),
            "This model is a single term, so it has no named processes to choose from."
        );
        // Of the parts, those that put others together are the likeliest to be wanted.
        entries.sort_by_key(|entry| {
            (entry.is_minor, entry.is_minor && !entry.preview.contains(" | "))
        });
        let document = Some((Box::new(document), choice));
        Ok(Self { document, ..Self::new("Which process?", entries) })
    }

    pub fn new(title: &'static str, entries: Vec<PickerRow>) -> Self {
        Self { title, document: None, entries, selected: 0, scroll: Scroll::default() }
    }

    /// Selects a row, and says whether it was selected already.
    pub fn pick(&mut self, row: usize) -> bool {
        let was_selected = self.selected == row;
        self.selected = row.min(self.entries.len().saturating_sub(1));
        was_selected
    }

    pub fn document(&self) -> Option<&Document> {
        self.document.as_ref().map(|(document, _)| &**document)
    }

    pub fn command(&mut self, command: Command) -> Request {
        let last = self.entries.len().saturating_sub(1);
        self.selected = match command {
            Command::Fire => return self.choice(self.selected).unwrap_or(Request::Nothing),
            Command::FireNumber(digit) => {
                return self.choice(self.first_numbered() + digit).unwrap_or(Request::Nothing);
            }
            Command::Up => self.selected.saturating_sub(1),
            Command::Down => self.selected + 1,
            Command::PageUp => self.selected.saturating_sub(self.scroll.page()),
            Command::PageDown => self.selected + self.scroll.page(),
            Command::First => 0,
            Command::Last => last,
            _ => self.selected,
        }
        .min(last);
        Request::Nothing
    }

    /// The entry that pressing 1 chooses.
    fn first_numbered(&self) -> usize {
        if self.lists_lessons() { course::FIRST_NUMBERED } else { 0 }
    }

    fn choice(&self, index: usize) -> Option<Request> {
        let entry = self.entries.get(index)?;
        entry.choice.clone().or_else(|| {
            let (mut document, choice) = self.document.clone()?;
            document.setup.process = Some(entry.name.clone());
            Some(choice(document))
        })
    }

    /// The columns that the names take.
    pub fn name_width(&self) -> usize {
        self.entries.iter().map(|entry| entry.name.width()).max().unwrap_or(0).clamp(12, 40)
    }

    pub fn list_panel(&mut self, room: Room) -> Panel {
        let (mut lines, mut scroll) = (Vec::new(), self.scroll);
        for index in 0..self.entries.len() {
            let first = lines.len();
            if self.lists_lessons() {
                lines.extend(course::heading(index).map(ListLine::Heading));
            }
            lines.push(ListLine::Entry(index));
            if index == self.selected {
                // The heading comes into sight with its first entry, if there is room for both.
                scroll.reveal(first, first, room.height);
                scroll.reveal(lines.len() - 1, lines.len() - 1, room.height);
            }
        }
        let names = self.name_width();
        let mut window = Window::of(lines.iter(), &mut scroll, room.height, |&line| match line {
            ListLine::Heading(heading) => vec![vec![span(heading, SpanRole::Accent)]],
            ListLine::Entry(index) => vec![self.entry_line(index, names)],
        });
        let in_sight = lines.iter().skip(scroll.offset).take(window.lines.len());
        window.selects = Vec::from_iter(in_sight.map(|&line| match line {
            ListLine::Heading(_) => None,
            ListLine::Entry(index) => Some(index),
        }));
        self.scroll = scroll;
        Panel { has_focus: true, ..Panel::rows(self.title, window, room) }
    }

    fn entry_line(&self, index: usize, name_width: usize) -> Spans {
        let (entry, is_selected) = (&self.entries[index], index == self.selected);
        let role = match (is_selected, entry.is_minor) {
            (true, _) => SpanRole::Chosen,
            (false, true) => SpanRole::Faint,
            (false, false) => SpanRole::Plain,
        };
        // Every lesson shows its label, which is strong if it is a digit to press.
        let label = if self.lists_lessons() {
            let is_digit = (course::FIRST_NUMBERED..course::FIRST_NUMBERED + 9).contains(&index);
            let role = if is_digit { SpanRole::Strong } else { SpanRole::Faint };
            span(format!("{:>2}", course::label(index)), role)
        } else {
            panes::number(index)
        };
        vec![panes::cursor(is_selected), label, gap(1), span(head(&entry.name, name_width), role)]
    }

    pub fn preview_panel(&self, room: Room) -> Option<Panel> {
        let entry = self.entries.get(self.selected)?;
        let window = Window::whole(model_text(&entry.preview, room.width));
        Some(Panel::rows(head(&entry.name, room.width), window, room))
    }
}

/// A model with its leading comment set as prose.
fn model_text(text: &str, room: usize) -> Vec<Spans> {
    let is_comment = |line: &&str| line.starts_with('*');
    let comment: Vec<&str> =
        text.lines().take_while(is_comment).map(|line| line[1..].trim()).collect();
    let mut lines = Vec::new();
    for (position, paragraph) in
        comment.split(|line| line.is_empty()).filter(|paragraph| !paragraph.is_empty()).enumerate()
    {
        if position > 0 {
            lines.push(Spans::new());
        }
        let role = if position == 0 { SpanRole::Strong } else { SpanRole::Plain };
        lines.extend(rich::prose(&paragraph.join(" "), role, room));
    }
    for line in text.lines().skip_while(is_comment) {
        lines.extend(rich::wrap(vec![span(line.to_owned(), SpanRole::Accent)], room, 4));
    }
    lines
}

/// `moves` are undos, then the causes that are missing, and then the commit. If another commit has its
/// label, the row says who takes part.
fn transaction_row(words: Words, moves: Vec<Move>, has_twin: bool) -> Option<PickerRow> {
    const MOST_SHOWN: usize = 40;
    let commit = moves.last()?.transition;
    let who = |step| words.parties_with(step, " to ").unwrap_or_default();
    let (undos, forward): (Vec<Move>, Vec<Move>) =
        moves.iter().partition(|step| step.direction == Direction::Reverse);
    let mut preview = "* ".to_owned();
    if !undos.is_empty() {
        let undone = listed(undos.iter().map(|undo| words.action(undo.transition)), 8);
        preview += &format!("First the process undoes {undone}. ");
    }
    preview += &match forward.len() - 1 {
        0 => "The commit needs no other step.\n".to_owned(),
        causes => format!("It takes {}, and then commits.\n", counted(causes, "silent step")),
    };
    let shown = forward.iter().take(MOST_SHOWN).map(|step| step.transition);
    let column = shown.clone().map(|step| words.label(step).width()).max().unwrap_or(0);
    for step in shown {
        preview += format!("\n{:column$}  {}", words.label(step), who(step)).trim_end();
    }
    preview += if forward.len() > MOST_SHOWN { "\n…" } else { "" };
    let name = format!("{} {}", words.label(commit), when(has_twin, &who(commit)));
    Some(PickerRow::new(name.trim_end(), &preview, Request::Transaction(moves)))
}
