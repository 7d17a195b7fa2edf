//! The endings of files, and the format that each promises.
//!
//! The commands and the screen both choose by this table, so no ending belies its content.

use std::path::Path;

/// Whether `path` ends in one of `endings`, in upper or lower case.
pub fn has_ending(path: impl AsRef<Path>, endings: &[&str]) -> bool {
    let ending = path.as_ref().extension().unwrap_or_default();
    endings.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// What the ending of a file's name promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileType {
    Text,
    Json,
    Csv,
    Dot,
    Svg,
    Tex,
    Pnml,
    Aut,
    Model,
    Run,
    /// One that no command writes.
    Foreign,
}

impl FileType {
    /// The usual one first.
    pub fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Text => &["txt", "text"],
            Self::Json => &["json"],
            Self::Csv => &["csv"],
            Self::Dot => &["dot", "gv"],
            Self::Svg => &["svg"],
            Self::Tex => &["tex", "tikz"],
            Self::Pnml => &["pnml", "xml"],
            Self::Aut => &["aut"],
            Self::Model => &["ccs"],
            Self::Run => &["run"],
            Self::Foreign => &[
                "png", "jpg", "jpeg", "gif", "webp", "bmp", "tiff", "pdf", "eps", "ps", "docx",
                "xlsx", "pptx", "zip", "gz", "html", "htm", "tsv", "yaml", "yml", "toml", "url",
                "lesson", "caal", "cwb", "pseuco", "proc", "tapn", "lola", "apt", "pi", "mu",
            ],
        }
    }

    /// `None` for a name that promises nothing.
    pub fn promised_by(path: &Path) -> Option<Self> {
        Self::of(&path.extension()?.to_str()?.to_lowercase())
    }

    pub fn of(ending: &str) -> Option<Self> {
        use FileType::*;
        [Text, Json, Csv, Dot, Svg, Tex, Pnml, Aut, Model, Run, Foreign]
            .into_iter()
            .find(|form| form.endings().contains(&ending))
    }
}
