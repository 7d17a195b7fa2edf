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

const OPENING: &str = r"\usepackage[margin=2cm]{geometry}\pagestyle{empty}\begin{document}";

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
    let mut replay = run.rewound();
    let mut writer = DerivationWriter { system, naming, format, body: String::new() };
    for (index, &operation) in run.log().iter().enumerate() {
        let number = index + 1;
        let goes_back = operation.step().is_some_and(|step| step.direction == Direction::Reverse);
        match operation {
            _ if goes_back && !run.level.is_reversible() => writer.say(&format!(
                "Step {number}: the simulator goes back. Going back is not a transition, so it has no derivation."
            )),
            Operation::Fire(step) => writer.step(&replay, step, number)?,
            Operation::Reset => writer.say(&format!("Step {number}: reset to the start.")),
            Operation::Rollback(_) | Operation::Redo => {
                let mut between = replay.clone();
                for step in run.journal().moves_of(index) {
                    writer.step(&between, step, number)?;
                    let _ = between.perform(Operation::Fire(step));
                }
            }
        }
        // The log holds only operations that were performed, from this same start.
        let _ = replay.perform(operation);
        Limit::Output.check(writer.body.len())?;
    }
    let body = writer.body;
    Ok(match format {
        ProofFormat::Text => body.trim_end().to_owned() + when(!body.is_empty(), "\n"),
        ProofFormat::Latex => spelled(display(|f| {
            let trees = format_args!(r"\begingroup{MACROS}{body}\leavevmode\endgroup");
            either_way(f, "amssymb,graphicx", OPENING, trees, "")
        }))?,
    })
}

struct DerivationWriter {
    system: ProofSystem,
    naming: Naming,
    format: ProofFormat,
    /// What is written so far.
    body: String,
}

impl DerivationWriter {
    /// A sentence, which may hold the user's names.
    fn say(&mut self, sentence: &str) {
        let _ = match self.format {
            ProofFormat::Text => writeln!(self.body, "{sentence}"),
            ProofFormat::Latex => {
                let words = verbatim(sentence);
                writeln!(self.body, r"\par\noindent${}$\par\nobreak", Math(&words, Setting::Label))
            }
        };
    }

    /// Derives `step`, which `run` is about to take.
    fn step(&mut self, run: &Run, step: Move, number: usize) -> Result<(), ExportError> {
        let verb = when(step.direction == Direction::Reverse, "undo ");
        let label = run.words(Notation::Ascii).label(step.transition);
        self.say(&format!("Step {number}: {verb}{label}"));
        let is_small = self.naming == Naming::Exact
            && run.done().len() <= FEW
            && run.term().is_some_and(|marking| marking.threads().nth(4 * FEW).is_none());
        let abstraction = if is_small { Abstraction::WrittenOut } else { Abstraction::Named };
        let mut proof = match Proof::of(run, step, self.system, abstraction) {
            Ok(proof) => proof,
            Err(why @ Underived::NoBackwardRules) => {
                self.say(&format!("  {why}."));
                self.body.push('\n');
                return Ok(());
            }
            Err(why) => return Err(ExportError::Underived(number, why)),
        };
        let is_tree = self.format == ProofFormat::Latex;
        let shown = in_reading_order(&proof, self.naming);
        if is_tree && shown.len() > TALLEST {
            return Err(ExportError::Underived(number, Underived::TooLarge));
        }
        let how = Typography { notation: Notation::Ascii, naming: self.naming, room: None };
        let number_of = |line: &usize| Some(shown.get_index_of(line)? + 1);
        for (number, (&line, premises)) in (1..).zip(&shown) {
            let inference = ShownInference {
                number,
                sequent: proof.sequent(run, line, how, if is_tree { WIDEST } else { LONGEST }),
                rule: proof.lines[line].rule,
                premises: premises.iter().filter_map(number_of).collect(),
                direction: proof.direction,
            };
            match self.format {
                ProofFormat::Text => inference.write_text(&mut self.body),
                ProofFormat::Latex => inference.write_tree(&mut self.body),
            }
            Limit::Output.check(self.body.len())?;
        }
        if is_tree {
            self.body.push_str("\\unravelshow\n");
        }
        if self.naming == Naming::Components
            && let Some(rules) = proof.context(Notation::Ascii)
        {
            self.say(&format!(
                "  Not shown: {rules}. They only say that the whole term takes the step too."
            ));
        }
        if abstraction == Abstraction::Named && self.system == ProofSystem::Rccs {
            self.say(
                "  Each m is the memory of a thread before this step. Each R takes no part in it.",
            );
        }
        self.body.push('\n');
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
    // The conclusion, then the right premise, then the left: reversed, that is the order wanted.
    let mut order = IndexMap::default();
    let mut pending = vec![shown(proof.lines.len() - 1)];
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

/// One use of a rule. Those that are shown are numbered from 1.
struct ShownInference {
    number: usize,
    sequent: Sequent,
    rule: &'static str,
    premises: Vec<usize>,
    direction: Direction,
}

impl ShownInference {
    /// `3. syn 1,2  P -tau-> Q`. A backward rule has a star, and its arrow a wave.
    fn write_text(&self, body: &mut String) {
        let Self { number, rule, sequent: Sequent { source, label, target }, .. } = self;
        let (star, shaft) = match self.direction {
            Direction::Forward => ("", "-"),
            Direction::Reverse => ("*", "~"),
        };
        let premises = Vec::from_iter(self.premises.iter().map(usize::to_string)).join(",");
        let reason = format!("{rule}{star} {premises}");
        let (source, target) = (joined(source), joined(target));
        let _ =
            writeln!(body, "{number:>4}. {reason:12} {source}  {shaft}{label}{shaft}>  {target}");
    }

    /// By the commands of [`MACROS`].
    fn write_tree(&self, body: &mut String) {
        let Self { number, rule, sequent: Sequent { source, label, target }, .. } = self;
        body.push_str(match self.premises[..] {
            [] if *number == 1 => r"\setbox0\hbox{}",
            [] => r"\unravelaside\setbox0\hbox{}",
            [_] => "",
            _ => r"\unraveljoin",
        });
        let (dot, arrow) = match self.direction {
            Direction::Forward => ("", "longrightarrow"),
            Direction::Reverse => (r"$^\bullet$", "rightsquigarrow"),
        };
        let parts = [formula(&joined(source)), formula(label), formula(&joined(target))];
        let [source, label, target] = parts.each_ref().map(|atoms| Math(atoms, Setting::Paragraph));
        let _ = writeln!(
            body,
            "\\unravelrule{{{rule}{dot}}}{{{source}%\n  \\stackrel{{{label}}}{{\\{arrow}}}{target}}}%"
        );
    }
}
