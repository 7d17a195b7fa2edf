//! The derivation of every step of a run: as numbered lines, or as proof trees in LaTeX.
//!
//! A rollback is derived undo by undo. A reset is no step of any calculus, and is only named.

use std::fmt::Write;

use super::error::ExportError;
use super::tex::{Math, Setting, either_way};
use crate::base::id::IndexMap;
use crate::base::limit::{Limit, spelled};
use crate::base::text::{display, when};
use crate::engine::{Naming, Operation, Run};
use crate::export::draw::{formula, verbatim};
use crate::net::{Direction, Move};
use crate::rccs::{Abstraction, Proof, ProofSystem, Sequent, Stretch, Typography, Underived};
use crate::syntax::term::{Notation, Print, printed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofFormat {
    Text,
    Latex,
}

/// While no more actions than this are done, by a few times as many threads, an RCCS process is
/// short enough to write out.
const FEW: usize = 4;

/// TeX sets no box beyond 16,383 points. So a tree has at most so many lines, and a term is cut
/// after so many bytes.
const TALLEST: usize = 400;
const WIDEST: usize = 600;
/// In text, a term is cut after so many bytes.
const LONGEST: usize = 100_000;

const OPENING: &str = r"\usepackage{amssymb,graphicx}\usepackage[margin=2cm]{geometry}\pagestyle{empty}\begin{document}";

/// A tree is built in box 0, a line at a time, so that its height meets no limit of TeX's on
/// nesting. The left premise of a synchronisation waits in box 2.
const MACROS: &str = r"\def\unravelrule#1#2{\setbox0\hbox{\vbox{\offinterlineskip\halign{\hfil##\hfil\cr
  \box0\cr\noalign{\kern2pt\hrule\kern3pt}$#2$\vphantom{(}\cr}}\rlap{\raise9pt\hbox{\,\scriptsize\textsf{#1}}}}}%
\def\unravelaside{\setbox2\box0}\def\unraveljoin{\setbox0\hbox{\box2\hskip4.5em\box0}}%
\def\unravelshow{\setbox0\hbox{\box0\hskip4em}\par\medskip\noindent\hbox to\linewidth{\hss
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\copy0}\else\copy0\fi\hss}\par\bigskip}%
\providecommand\rightsquigarrow{\hookleftarrow}%
";

/// By components, each derivation has only the threads that act.
pub fn derivations(
    run: &Run,
    system: ProofSystem,
    naming: Naming,
    format: ProofFormat,
) -> Result<String, ExportError> {
    let (mut replay, mut body) = (run.rewound(), String::new());
    let writer = DerivationWriter { system, naming, format };
    for (index, &operation) in run.log().iter().enumerate() {
        match operation {
            Operation::Fire(step) => writer.step(&replay, step, index + 1, &mut body)?,
            Operation::Reset => {
                writer.say(&format!("Step {}: reset to the start.", index + 1), &mut body)
            }
            Operation::Rollback(_) | Operation::Redo => {
                let mut between = replay.clone();
                for step in run.journal().moves_of(index) {
                    writer.step(&between, step, index + 1, &mut body)?;
                    let _ = between.perform(Operation::Fire(step));
                }
            }
        }
        // The log holds only operations that were performed, from this same start.
        let _ = replay.perform(operation);
        Limit::Output.check(body.len())?;
    }
    Ok(match format {
        ProofFormat::Text => body.trim_end().to_owned() + when(!body.is_empty(), "\n"),
        ProofFormat::Latex => spelled(display(|f| {
            writeln!(
                f,
                r"% Compile this with pdflatex, or \input it after \usepackage{{amssymb,graphicx}}."
            )?;
            either_way(
                f,
                OPENING,
                format_args!(r"\begingroup{MACROS}{body}\leavevmode\endgroup"),
                "",
            )
        }))?,
    })
}

struct DerivationWriter {
    system: ProofSystem,
    naming: Naming,
    format: ProofFormat,
}

impl DerivationWriter {
    /// A sentence, which may hold the user's names.
    fn say(&self, sentence: &str, body: &mut String) {
        let _ = match self.format {
            ProofFormat::Text => writeln!(body, "{sentence}"),
            ProofFormat::Latex => writeln!(
                body,
                r"\par\noindent${}$\par\nobreak",
                Math(&verbatim(sentence), Setting::Label)
            ),
        };
    }

    fn step(
        &self,
        run: &Run,
        step: Move,
        number: usize,
        body: &mut String,
    ) -> Result<(), ExportError> {
        let verb = when(step.direction == Direction::Reverse, "undo ");
        self.say(
            &format!("Step {number}: {verb}{}", run.words(Notation::Ascii).label(step.transition)),
            body,
        );
        let is_small = self.naming == Naming::Exact
            && run.done().len() <= FEW
            && run.process().is_some_and(|marking| marking.threads().nth(4 * FEW).is_none());
        let abstraction = if is_small { Abstraction::WrittenOut } else { Abstraction::Named };
        let mut proof = match Proof::of(run, step, self.system, abstraction) {
            Err(why @ Underived::NoBackwardRules) => {
                self.say(&format!("  {why}."), body);
                body.push('\n');
                return Ok(());
            }
            proof => proof.map_err(|why| ExportError::Underived(number, why))?,
        };
        let shown = in_reading_order(&proof, self.naming);
        if self.format == ProofFormat::Latex && shown.len() > TALLEST {
            return Err(ExportError::Underived(number, Underived::TooLarge));
        }
        let how = Typography { notation: Notation::Ascii, naming: self.naming, room: None };
        for ((&line, premises), own) in shown.iter().zip(1..) {
            let sequent = proof.sequent(
                run,
                line,
                how,
                if self.format == ProofFormat::Latex { WIDEST } else { LONGEST },
            );
            let rule = proof.lines[line].rule;
            let premises = Vec::from_iter(
                premises.iter().filter_map(|premise| Some(shown.get_index_of(premise)? + 1)),
            );
            match self.format {
                ProofFormat::Text => {
                    write_line(own, rule, &premises, proof.direction, &sequent, body)
                }
                ProofFormat::Latex => {
                    write_tree_line(own, rule, &premises, proof.direction, &sequent, body)
                }
            }
            Limit::Output.check(body.len())?;
        }
        body.push_str(when(self.format == ProofFormat::Latex, "\\unravelshow\n"));
        if let Some(rules) =
            proof.context(Notation::Ascii).filter(|_| self.naming == Naming::Components)
        {
            self.say(&format!("  Left out, since they only pass it on: {rules}."), body);
        }
        if abstraction == Abstraction::Named && self.system == ProofSystem::Rccs {
            self.say("  Each m is a thread's earlier memory, and each R takes no part.", body);
        }
        body.push('\n');
        Ok(())
    }
}

/// The lines that are shown, each after its premises and the left before the right, with those
/// premises. One that is left out stands for the nearest line above it that is not.
fn in_reading_order(proof: &Proof, naming: Naming) -> IndexMap<usize, Vec<usize>> {
    let shown = |mut line: usize| {
        while naming == Naming::Components && proof.lines[line].is_contextual {
            line = proof.lines[line].premises[0];
        }
        line
    };
    let (mut order, mut pending) = (IndexMap::default(), vec![shown(proof.lines.len() - 1)]);
    while let Some(line) = pending.pop() {
        let premises =
            Vec::from_iter(proof.lines[line].premises.iter().map(|&premise| shown(premise)));
        pending.extend(&premises);
        order.insert(line, premises);
    }
    order.reverse();
    order
}

fn joined(term: &[Stretch]) -> impl Print {
    printed(move |out| term.iter().try_for_each(|(stretch, _)| stretch.print(out)))
}

/// `3. syn 1,2  P -tau-> Q`. A backward rule has a star, and its arrow a wave.
fn write_line(
    own: usize,
    rule: &str,
    premises: &[usize],
    direction: Direction,
    sequent: &Sequent,
    body: &mut String,
) {
    let (back, line) = if direction == Direction::Reverse { ("*", "~") } else { ("", "-") };
    let from = Vec::from_iter(premises.iter().map(usize::to_string)).join(",");
    let (source, label, target) =
        (joined(&sequent.source), &sequent.label, joined(&sequent.target));
    let reason = format!("{rule}{back} {from}");
    let _ = writeln!(body, "{own:>4}. {reason:12} {source}  {line}{label}{line}>  {target}");
}

fn write_tree_line(
    own: usize,
    rule: &str,
    premises: &[usize],
    direction: Direction,
    sequent: &Sequent,
    body: &mut String,
) {
    body.push_str(match premises {
        [] if own == 1 => r"\setbox0\hbox{}",
        [] => r"\unravelaside\setbox0\hbox{}",
        [_] => "",
        _ => r"\unraveljoin",
    });
    let (back, arrow) = if direction == Direction::Reverse {
        (r"$^\bullet$", "rightsquigarrow")
    } else {
        ("", "longrightarrow")
    };
    let [source, label, target] = [
        formula(&joined(&sequent.source)),
        formula(&sequent.label),
        formula(&joined(&sequent.target)),
    ];
    let [source, label, target] =
        [&source, &label, &target].map(|atoms| Math(atoms, Setting::Paragraph));
    let _ = writeln!(
        body,
        "\\unravelrule{{{rule}{back}}}{{{source}%\n  \\stackrel{{{label}}}{{\\{arrow}}}{target}}}%"
    );
}
