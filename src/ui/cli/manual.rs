//! `unravel completions`, `man` and `licences`: what the program says about itself.
//!
//! The first two are made from the parser's own definition, so they cannot drift from it.

use anyhow::Result;
use clap::Command;

use super::output::{Console, Exit, OutputArgs};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  unravel completions bash -o ~/.local/share/bash-completion/completions/unravel")]
pub struct CompletionArgs {
    /// The shell to write the script for
    shell: clap_complete::Shell,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn completions(mut command: Command, args: CompletionArgs, console: Console) -> Result<Exit> {
    let CompletionArgs { shell, output } = args;
    output.check_text(console)?;
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "unravel", &mut script);
    output.write(String::from_utf8_lossy(&script))?;
    Ok(Exit::Done)
}

pub fn licences(output: &OutputArgs, console: Console) -> Result<Exit> {
    output.check_text(console)?;
    console.without_ascii("licences: they are printed exactly as their authors wrote them");
    output.write(concat!(
        include_str!("../../../LICENSE"),
        "\n",
        include_str!("../../../NOTICE")
    ))?;
    Ok(Exit::Done)
}

/// One page, with a section for each command.
pub fn man(command: Command, output: &OutputArgs, console: Console) -> Result<Exit> {
    output.check_text(console)?;
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    page.extend(examples(&command).bytes());
    for subcommand in command.get_subcommands() {
        let part = clap_mangen::Man::new(subcommand.clone());
        let mut section = Vec::new();
        part.render_description_section(&mut section)?;
        part.render_synopsis_section(&mut section)?;
        part.render_options_section(&mut section)?;
        let heading = format!(".SH \"UNRAVEL {}\"", subcommand.get_name().to_uppercase());
        let section = String::from_utf8_lossy(&section).replace(".SH DESCRIPTION", &heading);
        page.extend(section.replace(".SH SYNOPSIS", ".PP").replace(".SH OPTIONS\n", "").bytes());
        page.extend(examples(subcommand).bytes());
    }
    output.write(String::from_utf8_lossy(&page))?;
    Ok(Exit::Done)
}

/// What `--help` prints after the flags, in roff, with its lines and signs kept as they are.
fn examples(command: &Command) -> String {
    let Some(text) = command.get_after_help() else { return String::new() };
    let text = text.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
    let lines = String::from_iter(text.lines().map(|line| format!("\\&{line}\n")));
    format!(".PP\n.nf\n{lines}.fi\n")
}
