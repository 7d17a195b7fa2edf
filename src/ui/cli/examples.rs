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
    let is_net = name.as_deref().and_then(Example::named).is_some_and(|own| own.source().is_pnml());
    let offered =
        [(FileType::Text, ()), (if is_net { FileType::Pnml } else { FileType::Model }, ())];
    output.format(None, &offered[..if name.is_some() { 2 } else { 1 }], console)?;
    let names = || EXAMPLES.iter().map(|example| example.name);
    match name.as_deref().map(|name| Example::named(name).ok_or(name)) {
        Some(Ok(example)) => output.write(example.text)?,
        Some(Err(name)) => match nearest(name, names()) {
            Some(near) => bail!("there is no example {}; did you mean `{near}`?", quoted(name)),
            None => bail!("there is no example {}; `unravel examples` lists them", quoted(name)),
        },
        None => output.write(display(|f| {
            let column = names().map(str::len).max().unwrap_or(0);
            EXAMPLES.iter().try_for_each(|example| {
                writeln!(f, "{:column$}  {}", example.name, example.summary())
            })
        }))?,
    }
    Ok(Exit::Done)
}
