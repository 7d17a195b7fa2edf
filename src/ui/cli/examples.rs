//! `unravel examples`: the built-in models.
//!
//! What it prints opens as a file of its own.

use anyhow::{Result, bail};

use super::output::{Console, Exit, OutputArgs};
use crate::base::text::{display, nearest, quoted};
use crate::export::FileType;
use crate::read::examples::{EXAMPLES, Example};

#[derive(clap::Args)]
pub struct ExamplesCommand {
    /// The example to print
    name: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(ExamplesCommand { name, output }: ExamplesCommand, console: Console) -> Result<Exit> {
    let names = || EXAMPLES.iter().map(|example| example.name);
    let Some(name) = name else {
        output.check_text(console)?;
        let column = names().map(str::len).max().unwrap_or(0);
        output.write(display(|f| {
            EXAMPLES.iter().try_for_each(|example| {
                writeln!(f, "{:column$}  {}", example.name, example.summary())
            })
        }))?;
        return Ok(Exit::Done);
    };
    let example = Example::named(&name);
    let is_net = example.is_some_and(|example| example.source().is_pnml());
    let form = if is_net { FileType::Pnml } else { FileType::Model };
    output.format(None, &[(FileType::Text, ()), (form, ())], console)?;
    let Some(example) = example else {
        match nearest(&name, names()) {
            Some(near) => bail!("there is no example {}; did you mean `{near}`?", quoted(&name)),
            None => bail!("there is no example {}; `unravel examples` lists them", quoted(&name)),
        }
    };
    output.write(example.text)?;
    Ok(Exit::Done)
}
