//! `unravel link`: a link that opens a model, its run or a lesson, in the page or here.
//!
//! It is the link of the screen that the same arguments would open, so it is known to work.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::input::{LevelArgs, PAGE_VARIABLE, RunArgs, usual_page};
use super::output::{Console, Exit, OutputArgs};
use super::{learn, simulate};
use crate::net::Reversal;
use crate::ui::app::App;
use crate::work::setup::Setup;
use crate::work::store::{FileKind, Link};
use crate::work::view::View;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel link mutex --view net --page https://example.org/unravel/
  unravel link philosophers --do \"tau(take1)\"
  unravel link vending --level ccs
  unravel link week3.lesson
  unravel link --lesson deadlock
  unravel link answer.run --lesson week3.lesson

Every command takes a link, in quotes, where it takes a model.")]
pub struct LinkCommand {
    #[command(flatten)]
    run: RunArgs,
    /// Link to this lesson (a name, a number or a file); MODEL is then your saved answer to it
    #[arg(long)]
    lesson: Option<PathBuf>,
    #[command(flatten)]
    level: LevelArgs,
    /// The view to open in
    #[arg(long, value_enum)]
    view: Option<View>,
    /// Where the page is hosted [default: $UNRAVEL_PAGE]
    #[arg(long, value_name = "ADDRESS")]
    page: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: LinkCommand, console: Console) -> Result<Exit> {
    args.output.check_text(console)?;
    let page = args.page.or_else(usual_page);
    page.as_deref().map(check_page).transpose()?;
    console.without_ascii("a link");
    let has_steps = args.run.steps.has_steps();
    args.run.steps.note_idle_seed(console);
    let mut app = simulate::prepare(args.run, args.level, console, |prelude| prelude)?;
    ensure!(
        !has_steps || app.lesson().is_none(),
        "steps cannot be added to a lesson, because it has its own start. Give the lesson's model as MODEL, and name the lesson with --lesson"
    );
    ensure!(
        !has_steps || app.prelude.is_none(),
        "the steps need a process. Name a model; if it has several processes, choose one with -p"
    );
    ensure!(
        app.sheet.is_none()
            || (args.lesson.is_none() && args.view.is_none() && args.level.level.is_none()),
        "a link to a sheet has only the sheet, so leave out --lesson, --view and --level"
    );
    if let Some(wanted) = &args.lesson {
        let lesson = Some(learn::lesson(wanted)?.linked());
        let given = app.link()?;
        ensure!(
            given.file.as_ref().is_none_or(|file| FileKind::of(&file.text).is_some()),
            "a lesson has its own model. With --lesson, leave out MODEL, or give a saved run as MODEL"
        );
        if given.lesson.is_some() && given.lesson != lesson {
            console.note(
                "MODEL and --lesson name different lessons. The link uses the one from --lesson",
            );
        }
        app.follow(
            Link { lesson, level: args.level.level.or(given.level), ..given },
            Setup::default(),
        )?;
    }
    let link = app.link()?;
    ensure!(link != Link::default(), "name a model, a saved run, or a lesson");
    pass_on_notes(&app, console)?;
    let view = simulate::usable_view(args.view, &app, console)?.or(link.view);
    let fragment = Link { view, ..link }.fragment()?;
    if page.is_none() {
        console.note(format!(
            "a browser cannot open this link yet: it has no web address. Give the page's address with --page or {PAGE_VARIABLE}"
        ));
    }
    args.output.write(format_args!("{}{fragment}\n", page.unwrap_or_default()))?;
    Ok(Exit::Done)
}

pub fn check_page(address: &str) -> Result<()> {
    ensure!(
        Link::is(address) && !address.contains(['#', ' ', '\n']),
        "the page's address must start with https:// or http://, and must not contain # or a space"
    );
    Ok(())
}

/// What the screen would say of its model and its lesson, and what of it no link can hold.
fn pass_on_notes(app: &App, console: Console) -> Result<()> {
    if app.sheet.is_some() {
        console.note_all(app.notice.iter().map(|(_, notice)| notice));
    } else if let Some(mode) = app.lesson() {
        console.note_all(&mode.lesson.notes);
    } else if let Some(document) = app.document() {
        console.note_all(document.setup.open()?.notes);
    }
    console.note_all(app.why_another_level());
    let has_options = |setup: &Setup| {
        setup.syntax.is_some()
            || !setup.assignments.is_empty()
            || setup.reversal != Reversal::default()
    };
    if app.unchosen().is_some_and(|document| has_options(&document.setup)) {
        console.note(
            "the link leaves out --syntax, --set, --irreversible, --backtrack and --no-keys. To keep them, choose one of the model's processes with -p",
        );
    }
    let Link { editor, draft, .. } = app.link_with_edits()?;
    if editor.is_some() || draft.is_some() {
        console
            .note("the new link leaves out the text in the editor, which was part of the old link");
    }
    Ok(())
}
