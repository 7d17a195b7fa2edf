//! What saving and exporting write, and what follows once it is written. The writing itself is an
//! [`Effect`], and never replaces a file without a yes.

use std::path::PathBuf;

use anyhow::{anyhow, bail};

use super::document::Document;
use crate::base::source::Source;
use crate::base::text::{Named, counted, listed, when};
use crate::engine::Naming;
use crate::export::draw::{Detail, Figure};
use crate::export::panes::Room;
use crate::export::{
    self, DiagramFormat, ExportError, FigureFormat, FileType, NetFormat, has_ending,
};
use crate::net::Reversal;
use crate::read::Syntax;
use crate::ui::app::request::{Contents, Effect, Export, Reply, Request, Writing, tell};
use crate::ui::app::views::{Depiction, Views};
use crate::work::session::Session;
use crate::work::setup::Setup;
use crate::work::store::{self, Edits, Existing, FileKind, WriteError};

/// The name of the file says whether it gets the model alone, or the run with it. Nothing is
/// translated, so an ending that promises another format is refused.
pub fn save(
    document: &Document,
    session: &Session,
    typed_questions: Vec<String>,
    path: PathBuf,
) -> Reply {
    let Document { setup, path: model_path, .. } = document;
    let source = &setup.source;
    let is_models_file =
        model_path.as_ref().is_some_and(|model| model.file_name() == path.file_name());
    let endings: &[&str] = match setup.syntax() {
        _ if source.is_pnml() => &["pnml", "xml"],
        _ if source.is_aut() => &["aut"],
        _ if source.is_project() => &["caal", "json"],
        Some(Syntax::Pseuco) => &["ccs", "pseuco"],
        Some(Syntax::CwbNc) => &["ccs", "cwb"],
        _ if has_ending(&source.name, &["cwb"]) => &["ccs", "cwb"],
        _ => &["ccs"],
    };
    if is_models_file || has_ending(&path, endings) {
        let text = if source.is_project() { source.text.clone() } else { source.file_text() };
        return write(path, Ok(text), Contents::Model);
    }
    match FileType::promised_by(&path) {
        Some(FileType::Model) if source.is_project() => {
            write(path, Ok(setup.as_ccs_text()?.text), Contents::Model)
        }
        None | Some(FileType::Run | FileType::Text) => {
            let setup = Setup { typed_questions, ..setup.clone() };
            let text = store::save(&setup, &session.run, session.operations());
            write(path, text.map_err(ExportError::from), Contents::Run)
        }
        Some(_) => bail!(
            "Nothing was written. Use a name that ends in .run (the run) or .{} (the model). For other formats, press x.",
            endings[0]
        ),
    }
}

/// The export that the ending of `path` promises, and the file to write. A name that promises
/// nothing gets the usual ending of `asked`.
pub fn export_to(asked: Export, path: PathBuf) -> anyhow::Result<(Export, PathBuf)> {
    let (formats, ending) = (asked.formats(), |form: FileType| form.endings()[0]);
    let Some(promised) = FileType::promised_by(&path) else {
        let mut name = path.into_os_string();
        if let Some(&(form, _)) = formats.iter().find(|(_, export)| *export == asked) {
            name.push(format!(".{}", ending(form)));
        }
        return Ok((asked, name.into()));
    };
    let Some(&(_, export)) = formats.iter().find(|(form, _)| *form == promised) else {
        let endings = listed(formats.iter().map(|&(form, _)| format!(".{}", ending(form))), 9);
        bail!("Nothing was written: this export has only the formats {endings}.")
    };
    Ok((export, path))
}

impl Export {
    /// The same thing in each format that it has.
    fn formats(self) -> Vec<(FileType, Self)> {
        use FileType::{Dot, Json, Pnml, Svg, Tex, Text};
        let figure = |kind: fn(FigureFormat) -> Self| {
            vec![(Svg, kind(FigureFormat::Svg)), (Tex, kind(FigureFormat::Tikz))]
        };
        let diagram = |kind: fn(DiagramFormat) -> Self| {
            let formats =
                [DiagramFormat::Svg, DiagramFormat::Tikz, DiagramFormat::Dot, DiagramFormat::Text];
            [Svg, Tex, Dot, Text].into_iter().zip(formats.map(kind)).collect()
        };
        match self {
            Self::View(_) => figure(Self::View),
            Self::States(_) => figure(Self::States),
            Self::Net(_) => vec![
                (Svg, Self::Net(NetFormat::Svg)),
                (Tex, Self::Net(NetFormat::Tikz)),
                (Dot, Self::Net(NetFormat::Dot)),
                (Pnml, Self::Net(NetFormat::Pnml)),
                (Json, Self::Net(NetFormat::Json)),
                (Text, Self::Net(NetFormat::Text)),
            ],
            Self::Causes(_) => diagram(Self::Causes),
            Self::Channels(_) => diagram(Self::Channels),
            Self::Run => vec![(Tex, Self::Run)],
        }
    }
}

/// What a front end has on its screen, for an export of it.
pub struct Snapshot {
    /// The view, just as it is shown.
    pub figure: Figure,
    /// The room that a picture has there, or would have.
    pub room: Room,
}

/// A figure of the net or of the states is what its view shows. The other formats get the whole
/// net.
pub fn exported(
    what: Export,
    session: &mut Session,
    views: &mut Views,
    depiction: Depiction,
    shown: Snapshot,
) -> Result<String, ExportError> {
    let (figure, format) = match what {
        Export::View(format) => (shown.figure, format),
        Export::States(format) => (views.states_figure(session, depiction, shown.room)?, format),
        Export::Net(NetFormat::Svg) => {
            (views.net_figure(session, depiction, shown.room)?, FigureFormat::Svg)
        }
        Export::Net(NetFormat::Tikz) => {
            (views.net_figure(session, depiction, shown.room)?, FigureFormat::Tikz)
        }
        Export::Net(format) => {
            let (subnet, _) = export::usual_subnet(&mut session.run)?;
            return export::net(&session.run, &subnet, format, Detail::ALL, depiction.notation);
        }
        Export::Causes(format) => return Ok(export::causes(&session.run, format, Naming::Exact)?),
        Export::Channels(format) => {
            let marking = session.run.term().ok_or(ExportError::NoChannels)?;
            return Ok(export::channels(marking, format)?);
        }
        Export::Run => return export::latex(&session.run),
    };
    Ok(export::figure(&figure, format)?)
}

pub fn write(path: PathBuf, text: Result<String, ExportError>, contents: Contents) -> Reply {
    let text = text.map_err(|error| anyhow!("Nothing was written: {error}."))?;
    Ok(Request::Effect(Effect::Write(Writing { path, text, existing: Existing::Keep, contents })))
}

/// What comes of a file that the front end could not write.
pub fn unwritten(writing: Writing, error: WriteError) -> Reply {
    if let exists @ WriteError::Exists(_) = error {
        let again = Effect::Write(Writing { existing: Existing::Replace, ..writing });
        return Ok(Request::Confirm(
            format!("{exists}. Replace it?"),
            Request::Effect(again).into(),
        ));
    }
    bail!("Nothing was written: {error}. Your work is still here.")
}

/// Brings `document` up to date with what the front end has written.
pub fn written(document: &mut Document, writing: Writing) -> Reply {
    let name = writing.path.display().to_string();
    match writing.contents {
        Contents::Model => {
            let is_translated = !Source::new("", &writing.text).is_project();
            let unasked = if is_translated { document.setup.as_ccs_text().ok() } else { None };
            let comments = match unasked.map_or(0, |text| text.left_as_comments.len()) {
                0 => String::new(),
                count => format!(
                    " {} could not be translated, and became a comment.",
                    counted(count, "question")
                ),
            };
            let Setup { source, syntax, reversal, assignments, .. } = &mut document.setup;
            let options = when(
                *reversal != Reversal::default() || !assignments.is_empty(),
                " It has only the text. To keep your options too, save a run, with the ending .run.",
            );
            (source.text, source.name) = (writing.text, name.clone());
            (document.path, document.edits) = (Some(writing.path), Edits::Saved);
            let forced = syntax.filter(|&syntax| syntax != Syntax::of_file(source));
            let flag = forced.map(|syntax| format!(" Open it with --syntax {}.", syntax.name()));
            return tell(format!(
                "Wrote the model to {name}.{comments}{options}{}",
                flag.unwrap_or_default()
            ));
        }
        // A model that has a file of its own is not saved until that is.
        Contents::Run if document.path.is_some() && document.is_unsaved() => {
            let model = document.setup.source.short_name();
            return tell(format!(
                "Wrote {name}, which includes your edits. The file {model} is unchanged."
            ));
        }
        Contents::Run => document.edits = Edits::Saved,
        Contents::Answers | Contents::Export => {}
    }
    tell(format!("Wrote {name}."))
}

/// The question to ask when the model's file now holds `source`, if that is another model.
pub fn reload(document: &Document, source: Source) -> Option<Request> {
    let is_same = document.setup.source.text.trim_end() == source.text.trim_end();
    if is_same || FileKind::of(&source.text).is_some() {
        return None;
    }
    let loss = when(document.is_unsaved(), " Your edits here would be lost.");
    let name = source.short_name();
    let question = format!(
        "{name} has changed on disk. Reload it, and replay the steps that still apply?{loss}"
    );
    let setup = document.setup.clone().with_source(source);
    let changed = Document { setup, path: document.path.clone(), edits: Edits::Saved };
    Some(Request::Confirm(question, Request::Change(changed.into()).into()))
}
