//! A job as text, for a front end whose threads share no memory.
//!
//! The other side opens the saved run, reads the same questions, and runs the same [`Job`].

use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::answer::ShownAnswer;
use super::job::{Job, OpenQuestion, Origin};
use crate::base::source::Source;
use crate::read::read_stored;
use crate::syntax::term::Notation;
use crate::ui::app::modes::Simulation;
use crate::work::inquiry::Inquiry;
use crate::work::store::{self, Loaded};

/// All that the questions about a run are read from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Handover {
    saved_run: String,
    typed_lines: Vec<String>,
}

impl Handover {
    pub fn of(simulation: &Simulation) -> Result<Self> {
        let (setup, run) = (&simulation.document.setup, &simulation.session.run);
        Ok(Self {
            saved_run: store::save(setup, run, run.log())?,
            typed_lines: simulation.asking.questions.lines.clone(),
        })
    }

    /// Tells `each` the answers to the questions `asked`, by their positions there.
    pub fn answer(&self, asked: &[Origin], each: impl FnMut(usize, &ShownAnswer)) -> Result<()> {
        let Loaded { setup, opened } = store::load(&Source::new("run", &self.saved_run))?;
        let of_file = setup.listed_questions();
        let typed = read_stored(&self.typed_lines)?;
        let cells = Vec::from_iter(asked.iter().map(|_| Arc::new(OnceLock::new())));
        let open = asked.iter().zip(&cells).map(|(&origin, cell)| {
            let question = match origin {
                Origin::File(index) => of_file.get(index),
                Origin::Typed { line, index } => typed.get(line)?.get(index),
            };
            Some(OpenQuestion {
                question: question?.clone().into(),
                origin,
                cell: Arc::downgrade(cell),
            })
        });
        let open = open
            .collect::<Option<_>>()
            .context("a question was lost when the model was read again")?;
        let inquiry = Inquiry::new(setup, Some((opened.run, opened.name)));
        Job { inquiry, open, notation: Notation::Unicode }.run(each);
        Ok(())
    }
}
