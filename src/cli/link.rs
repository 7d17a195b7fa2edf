//! `unravel link`: a link that opens a model, its run or a lesson, in the page or here.
//!
//! It is the link of the screen that the same arguments would open, so it is known to work.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::input::{PAGE_VARIABLE, RunArgs, StepArgs, usual_page};
use super::output::{Console, Exit, OutputArgs};
use super::{learn, simulate};
use crate::setup::Setup;
use crate::store::{FileKind, Link};
use crate::view::View;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel link mutex --view net --page https://example.org/unravel/
  unravel link philosophers --do \"tau(take1)\"
  unravel link week3.lesson
  unravel link --lesson deadlock
  unravel link answer.run --lesson week3.lesson

Every command takes a link, in quotes, where it takes a model.")]
pub struct LinkCommand {
    #[command(flatten)]
    run: RunArgs,
    /// A lesson's name or number, or a file; MODEL is then a run in it
    #[arg(long)]
    lesson: Option<PathBuf>,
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
    ensure!(
        page.as_ref().is_none_or(|own| Link::is(own) && !own.contains(['#', ' ', '\n'])),
        "the page's address must start with https:// or http://, and hold no # and no space"
    );
    let has_steps = args.run.steps != StepArgs::default();
    let mut app = simulate::prepare(args.run, console, |prelude| prelude)?;
    ensure!(
        !has_steps || app.prelude.is_none(),
        "steps need a process to take them: name a model, and choose with -p if it has several"
    );
    if let Some(wanted) = &args.lesson {
        let lesson = Some(learn::lesson(wanted)?.linked());
        let file = app.link()?.file;
        ensure!(
            file.as_ref().is_none_or(|own| FileKind::of(&own.text).is_some()),
            "a lesson has its own model; beside --lesson, name a run in it or nothing"
        );
        app.follow(Link { lesson, file, ..Link::default() }, Setup::default())?;
    }
    let link = app.link()?;
    ensure!(link != Link::default(), "name a model, a saved run, or a lesson");
    let fragment = Link { view: args.view.or(link.view), ..link }.fragment()?;
    if page.is_none() {
        console.note(format!(
            "for a browser, put the page's address before this, by --page or {PAGE_VARIABLE}"
        ));
    }
    args.output.write(format_args!("{}{fragment}\n", page.unwrap_or_default()))?;
    Ok(Exit::Done)
}
