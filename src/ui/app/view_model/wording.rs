//! All the words and signs of a view model, for the help to find the signs that are on the screen.

use super::data::{StatusLine, ViewModel};
use super::panel::{Panel, PanelContent};
use crate::export::picture::{MarkForm, Picture};
use crate::export::span::TextSpan;

impl ViewModel {
    /// Each line has blanks around it, and a title is followed by the `─` of its frame.
    pub fn wording(&self) -> String {
        let facts = self.header.iter().map(|fact| &*fact.text);
        let mut lines = vec![Vec::from_iter(facts).join(" · ")];
        if let Some(task) = &self.task {
            lines.extend([text(&task.title), task.text.clone()]);
            lines.extend(task.aside.clone());
        }
        for (_, panel) in &self.panels {
            add_panel(panel, &mut lines);
        }
        match &self.status {
            StatusLine::Quiet => {}
            StatusLine::Notice(notice) => lines.push(notice.text.to_string()),
            StatusLine::Selection(spans) | StatusLine::Game(spans) | StatusLine::Verdict(spans) => {
                lines.push(text(spans));
            }
        }
        lines.extend(self.commands.iter().map(|offer| format!("{} {}", offer.key, offer.word)));
        lines.iter().map(|line| format!(" {line}  \n")).collect()
    }
}

fn text(spans: &[TextSpan]) -> String {
    spans.iter().map(|span| &*span.text).collect()
}

fn add_panel(panel: &Panel, lines: &mut Vec<String>) {
    lines.extend([format!("{} ─", panel.title), panel.legend.clone()]);
    match &panel.content {
        PanelContent::Rows { rows, more_above, more_below } => {
            lines.extend(rows.iter().map(|row| text(&row.spans)));
            if *more_above || *more_below {
                lines.push("↑ ↓ more".to_owned());
            }
        }
        PanelContent::Strip(parts) => {
            lines.push(parts.iter().map(|part| text(&part.spans)).collect())
        }
        PanelContent::Picture(picture) => add_picture(picture, lines),
        PanelContent::Figure(figure) => lines.extend(figure.below.iter().map(|line| text(line))),
    }
}

fn add_picture(picture: &Picture, lines: &mut Vec<String>) {
    for mark in &picture.marks {
        match &mark.form {
            MarkForm::Text { spans, .. } => lines.push(text(spans)),
            MarkForm::LooseEnd { .. } => lines.push("┊".to_owned()),
            MarkForm::Line { .. } | MarkForm::Handle { .. } => {}
        }
    }
    lines.extend(picture.below.iter().map(|line| text(line)));
    if !picture.more.is_empty() {
        lines.push("◀ ▶ ▲ ▼".to_owned());
    }
}
