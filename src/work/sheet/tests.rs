//! A mark must be right. `answers` has the cheats and the honest oddities, `naive` a second judge
//! for random cases, and `files` the sheets and hand-ins themselves.

mod answers;
mod files;
mod naive;

use super::{AnswerMark, Exercise, MARKING, MarkStatus, Sheet, SheetTemplate, StudentId};
use crate::base::source::Source;
use crate::export::sheets::reasons;

fn template(fields: &str) -> Result<SheetTemplate, String> {
    let file = Source::new("test.sheet", &format!("unravel sheet 1\n{fields}"));
    SheetTemplate::read(&file).map_err(|error| error.to_string())
}

fn read(fields: &str) -> Result<Sheet, String> {
    let template = template(fields)?;
    template.sheet(&template.variant_of(&StudentId::example())).map_err(|error| error.to_string())
}

/// A question with these lines.
#[track_caller]
fn question(fields: &str) -> Exercise {
    read(&format!("question q\ntask T\n{fields}")).unwrap().exercises.remove(0)
}

impl Exercise {
    fn status(&self, answer: &str) -> MarkStatus {
        self.judge(answer, MARKING).status
    }

    /// `answer` has this status, and its reason has these words.
    #[track_caller]
    fn gives(&self, answer: &str, status: MarkStatus, words: &str) -> AnswerMark {
        let mark = self.judge(answer, MARKING);
        let reason = reasons(&mark).join("\n");
        let shown = crate::base::text::head(answer, 200);
        assert!(
            mark.status == status && reason.contains(words),
            "{shown}\nis {:?}: {reason}",
            mark.status
        );
        assert_eq!(mark.points.is_none(), status == MarkStatus::Undecided);
        mark
    }
}
