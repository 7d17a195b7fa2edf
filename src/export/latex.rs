//! A run as a sequence of terms, in LaTeX: of RCCS, or at a lower level of CCSK or CCS.
//!
//! The terms are those of the run performed again, so they are the ones that the user saw.

use std::fmt::Write;

use super::error::ExportError;
use super::tex::{Math, Setting, either_way};
use crate::base::limit::{Limit, spelled};
use crate::base::text::display;
use crate::engine::{Level, Operation, Run};
use crate::export::draw::formula;
use crate::net::Direction;
use crate::rccs::{Keyed, readback};
use crate::syntax::term::{BAR, History, Notation, Print};

const OPENING: &str = r"\usepackage[margin=2cm]{geometry}\pagestyle{empty}\begin{document}";

/// Every term holds the history before it, so the text grows with the square of the run.
pub fn latex(run: &Run) -> Result<String, ExportError> {
    const BYTES_AN_ENTRY: usize = 24;
    Limit::Output.check(run.done().len().saturating_pow(2).saturating_mul(BYTES_AN_ENTRY))?;
    let mut replay = run.rewound();
    let mut body = String::new();
    write_state(&replay, "", &mut body)?;
    for &operation in run.log() {
        let over = |transition, arrow| {
            let label =
                formula(&replay.net().label(transition).observed().spelled(Notation::Ascii));
            format!(r"\stackrel{{{}}}{{\{arrow}}}", Math(&label, Setting::Label))
        };
        let arrow = match operation {
            Operation::Fire(step) if step.direction == Direction::Forward => {
                over(step.transition, "longrightarrow")
            }
            Operation::Fire(_) | Operation::Rollback(_) | Operation::Reset
                if !run.level.is_reversible() =>
            {
                r"\mbox{back}".to_owned()
            }
            Operation::Fire(step) => over(step.transition, "rightsquigarrow"),
            Operation::Rollback(transition) => over(transition, "rightsquigarrow") + "^*",
            Operation::Redo => r"\longrightarrow^*".to_owned(),
            Operation::Reset => r"\rightsquigarrow^*".to_owned(),
        };
        // The log holds only operations that were performed, from this same start.
        let _ = replay.perform(operation);
        write_state(&replay, &arrow, &mut body)?;
    }
    let list = display(|f| {
        writeln!(f, r"\providecommand\rightsquigarrow{{\hookleftarrow}}%")?;
        writeln!(f, r"\begin{{list}}{{}}{{\labelwidth3em\leftmargin3.5em}}\raggedright")?;
        write!(f, r"{body}\end{{list}}")
    });
    Ok(spelled(display(|f| either_way(f, "amssymb", OPENING, &list, "")))?)
}

fn write_state(run: &Run, arrow: &str, body: &mut String) -> Result<(), ExportError> {
    let arrow = if arrow.is_empty() { String::new() } else { format!("${arrow}$") };
    if let Some(keyed) = Keyed::of(run).filter(|_| run.level < Level::Rccs) {
        let term = math(keyed.term(run.level.pick(History::Forgotten, History::Kept)))?;
        let _ = writeln!(body, "\\item[{{{arrow}}}] ${term}$");
        return Ok(Limit::Output.check(body.len())?);
    }
    let (calculus, process) = readback::process(run).ok_or(ExportError::NoMemories)?;
    let written = calculus.written(&process, Notation::Ascii);
    let _ = writeln!(body, "\\item[{{{arrow}}}] ${}$", math(written.threads(BAR))?);
    for (position, binding) in written.bindings().enumerate() {
        let lead = if position == 0 { r"\\ where " } else { r"\quad " };
        let _ = writeln!(body, "  {lead}${}$", math(binding)?);
    }
    Ok(Limit::Output.check(body.len())?)
}

/// Its length is checked first, since atoms take far more memory than text.
fn math(part: impl Print) -> Result<String, Limit> {
    spelled(&part)?;
    Ok(Math(&formula(&part), Setting::Paragraph).to_string())
}
