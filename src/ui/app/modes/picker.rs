//! A list to choose from, with a preview: examples, lessons, exports, or a file's processes.
//!
//! Each row holds the request that choosing it makes.

use anyhow::ensure;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use unicode_width::UnicodeWidthStr;

use crate::base::source::Source;
use crate::base::text::{Named, head, when};
use crate::engine::Run;
use crate::export::panes::{self, Scroll, Window};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::export::{CausesFormat, NetFormat};
use crate::read::examples::EXAMPLES;
use crate::syntax::term::Notation;
use crate::ui::app::document::Document;
use crate::ui::app::keys::Command;
use crate::ui::app::panes::frame;
use crate::ui::app::request::{Export, Prompt, Request};
use crate::ui::app::target::{Target, Targets};
use crate::work::lesson::{Lesson, Solved};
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

pub struct Picker {
    title: &'static str,
    /// The model whose processes are listed, and what choosing one of them means.
    document: Option<(Box<Document>, ChoiceOf)>,
    entries: Vec<PickerRow>,
    selected: usize,
    scroll: Scroll,
}

/// A model as a preview. Of a net that is its first comment and its arcs, since nobody reads XML.
pub fn readable(source: Source) -> String {
    let net = source.is_pnml().then(|| Setup::new(source.clone()).open().ok()).flatten();
    let Some(Opened { run, .. }) = net else { return source.text };
    let comment = source.text.strip_prefix("<!--").and_then(|rest| rest.split_once("-->"));
    let lines = comment.into_iter().flat_map(|(comment, _)| comment.lines());
    let comment = String::from_iter(lines.map(|line| format!("* {}\n", line.trim())));
    let (words, all) =
        (run.words(Notation::Unicode), run.game().of_file().map(|file| file.net.transitions()));
    let arcs =
        all.into_iter().flatten().map(|own| format!("\n{}: {}", words.label(own), words.arcs(own)));
    (comment + &String::from_iter(arcs)).trim_start().to_owned()
}

impl Picker {
    /// The rows of the user's `own` work come last.
    pub fn examples(own: Vec<PickerRow>) -> Self {
        let examples = EXAMPLES.iter().map(|&example| {
            PickerRow::new(
                example.name,
                &readable(example.source()),
                Request::Example(example).guarded(),
            )
        });
        let others = [
            (
                "the lessons…",
                "* A short course, with goals that are checked as you step.",
                Command::Lessons,
            ),
            ("a file…", "* A model, a PNML net, a saved run or a lesson.", Command::OpenFile),
            ("the editor…", "* Type or paste a term of your own.", Command::Edit),
        ];
        let others =
            others.map(|(name, about, key)| PickerRow::new(name, about, Request::Command(key)));
        Self::new("Examples", examples.chain(others).chain(own).collect())
    }

    const LESSONS: &str = "Lessons";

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
        let all = Self::new(Self::LESSONS, lessons.collect());
        let unsolved = (0..all.entries.len()).find(|&number| !solved.has(number));
        Self { selected: unsolved.unwrap_or(0), ..all }
    }

    pub fn exports(document: &Document, run: &Run, view: View) -> Self {
        use crate::export::FigureFormat::{Svg, Tikz};
        use Export::{Causes, Net, States};
        const VIEW: &str = "* The view that is on the screen, just as it is shown, on white.";
        const STATES: &str = "* The graph of the States view, drawn for a paper.\n*\n* M chooses between states and markings.";
        let own = |ending| format!("-{}-view.{ending}", view.name());
        let (svg, tex) = (own("svg"), own("tex"));
        const AS_SHOWN: &str = "* The net as the Net view shows it, at this marking.\n*\n* K and R choose whether key places and reversing transitions are in it.";
        const WHOLE: &str = "* The reversible net, at this marking.\n*\n* An infinite net is cut three prefixes past what is done.";
        const CAUSES: &str = "* All actions that are done, as a partial order.";
        const RUN: &str = "* Every step and undo, as a sequence of RCCS terms.";
        let exports = [
            ("this view as SVG", VIEW, Export::View(Svg), svg.as_str()),
            ("this view as TikZ", VIEW, Export::View(Tikz), tex.as_str()),
            ("net as SVG", AS_SHOWN, Net(NetFormat::Svg), "-net.svg"),
            ("net as TikZ", AS_SHOWN, Net(NetFormat::Tikz), "-net.tex"),
            ("net as DOT", WHOLE, Net(NetFormat::Dot), "-net.dot"),
            ("net as PNML", WHOLE, Net(NetFormat::Pnml), "-net.pnml"),
            ("causes as SVG", CAUSES, Causes(CausesFormat::Svg), "-causes.svg"),
            ("causes as TikZ", CAUSES, Causes(CausesFormat::Tikz), "-causes.tex"),
            ("causes as DOT", CAUSES, Causes(CausesFormat::Dot), "-causes.dot"),
            ("states as SVG", STATES, States(Svg), "-states.svg"),
            ("states as TikZ", STATES, States(Tikz), "-states.tex"),
            ("run as LaTeX", RUN, Export::Run, "-run.tex"),
        ];
        let rows = exports.map(|(name, about, export, ending)| {
            let request = match export {
                Causes(_) if run.done().len() == 0 => Request::Refuse(
                    "Nothing is done yet, so there are no causes to draw.".to_owned(),
                ),
                _ => Request::Ask(Prompt::Export(export), document.stem() + ending),
            };
            PickerRow::new(name, about, request)
        });
        Self::new("Export", rows.into())
    }

    pub fn processes(document: Document, choice: ChoiceOf) -> anyhow::Result<Self> {
        ensure!(!document.setup.source.is_pnml(), "A net has no processes to choose from.");
        let program = document.setup.program()?;
        let whole: rustc_hash::FxHashSet<&str> = program.candidates().into_iter().collect();
        let mut entries = Vec::from_iter(program.processes().map(|(name, body)| {
            let is_minor = !whole.contains(name);
            let role =
                if is_minor { "Other definitions use it." } else { "No other definition uses it." };
            let preview = format!("* {role}\n\n{name} = {body}");
            PickerRow { name: name.to_owned(), is_minor, preview, choice: None }
        }));
        ensure!(!entries.is_empty(), "This model has no definitions to choose from.");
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
    pub fn click(&mut self, row: usize) -> bool {
        std::mem::replace(&mut self.selected, row) == row
    }

    pub fn document(&self) -> Option<&Document> {
        self.document.as_ref().map(|(document, _)| &**document)
    }

    pub fn command(&mut self, command: Command) -> Request {
        let last = self.entries.len().saturating_sub(1);
        self.selected = match command {
            Command::Fire => return self.choice(self.selected).unwrap_or(Request::Nothing),
            Command::FireNumber(index) => return self.choice(index).unwrap_or(Request::Nothing),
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

    fn choice(&self, index: usize) -> Option<Request> {
        let entry = self.entries.get(index)?;
        entry.choice.clone().or_else(|| {
            let (mut document, choice) = self.document.clone()?;
            document.setup.process = Some(entry.name.clone());
            Some(choice(document))
        })
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
        let names =
            self.entries.iter().map(|entry| entry.name.width()).max().unwrap_or(0).clamp(12, 40);
        let [list, preview] =
            Layout::horizontal([Constraint::Length(names as u16 + 9), Constraint::Fill(1)])
                .areas(area);
        let inner = frame::inner(list);
        self.scroll.reveal(self.selected, self.selected, inner.height.into());
        let (rows, has_numbers) = (self.entries.iter().enumerate(), self.lists_lessons());
        let window = Window::of(rows, &mut self.scroll, inner.height.into(), |(index, entry)| {
            let chosen = index == self.selected;
            let style = match (chosen, entry.is_minor) {
                (true, _) => SpanRole::Chosen,
                (false, true) => SpanRole::Faint,
                (false, false) => SpanRole::Plain,
            };
            let name = span(head(&entry.name, names), style);
            // A lesson is known by its number, whether or not a key has it.
            let number = match has_numbers {
                true if index < 9 => span(format!("{:2}", index + 1), SpanRole::Strong),
                true => faint((index + 1).to_string()),
                false => panes::number(index),
            };
            vec![vec![panes::cursor(chosen), number, gap(1), name]]
        });
        targets.extend(inner.rows().zip((self.scroll.offset..self.entries.len()).map(Target::Row)));
        frame::draw(self.title, SpanRole::Accent, window, list, buffer);

        let Some(entry) = self.entries.get(self.selected) else { return };
        let lines = model_text(&entry.preview, frame::inner(preview).width.into());
        let title = head(&entry.name, preview.width.saturating_sub(4).into());
        frame::draw(&title, SpanRole::Faint, Window::whole(lines), preview, buffer);
    }
}

/// A model with its leading comment set as prose.
fn model_text(text: &str, room: usize) -> Vec<Spans> {
    let is_comment = |line: &&str| line.starts_with('*');
    let comment: Vec<&str> =
        text.lines().take_while(is_comment).map(|line| line[1..].trim()).collect();
    let mut lines = Vec::new();
    for (position, paragraph) in
        comment.split(|line| line.is_empty()).filter(|p| !p.is_empty()).enumerate()
    {
        lines.extend((position > 0).then(Spans::new));
        let style = if position == 0 { SpanRole::Strong } else { SpanRole::Plain };
        lines.extend(rich::prose(&paragraph.join(" "), style, room));
    }
    for line in text.lines().skip_while(is_comment) {
        lines.extend(rich::wrap(vec![span(line.to_owned(), SpanRole::Accent)], room, 4));
    }
    lines
}
