//! Links: a model, its run, a lesson or a sheet, in the fragment of an address. `docs/formats.md` has the
//! format.
//!
//! A link only wraps files, which their own readers then open under their own limits. The page
//! keeps its user's work in the same form.

use std::fmt::{self, Display};

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::document::{Continued, Field, FileKind};
use super::mail::{START, packed_links, unescaped};
use super::writing::Edits;
use crate::base::limit::Limit;
use crate::base::source::{Diagnostic, Fault, Source};
use crate::base::text::{Named, one_line, printable};
use crate::engine::Level;
use crate::work::view::View;

/// Base64 may end in `-` or `_`, which programs that find links in a text take for punctuation.
const END: char = 'Z';

/// Each may unpack to the limit, so this bounds the work for one message.
const MOST_IN_A_MESSAGE: usize = 10;

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error(
        "this address is not a link to a model, run or lesson. Unravel's links contain `{START}`"
    )]
    Foreign,
    #[error("this link is damaged: {0}; ask for it again, or copy all of it")]
    Damaged(Damage),
    #[error("this text contains several links; give one at a time")]
    Several,
    #[error(transparent)]
    Format(#[from] Diagnostic),
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("this link contains no model and no steps; open it with `unravel LINK`")]
    NoFile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    #[error("its end is missing")]
    CutShort,
    #[error("a part of it is lost or changed")]
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkedLesson {
    /// A built-in one, by its name.
    Course(String),
    File(Source),
}

/// A student's copy of a sheet, and their work on it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinkedSheet {
    pub handout: Source,
    /// The text that they would hand in.
    pub answers: Option<String>,
    /// The id of the question to show, unless that is the first.
    pub at: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Link {
    /// A model or a saved run. Beside a lesson, it is the steps taken in that.
    pub file: Option<Source>,
    pub lesson: Option<LinkedLesson>,
    /// A link that has a sheet has nothing else.
    pub sheet: Option<LinkedSheet>,
    pub view: Option<View>,
    /// `None` leaves it to the lesson or the saved run. A model alone then has the default.
    pub level: Option<Level>,
    /// Each as it was typed.
    pub questions: Vec<String>,
    pub edits: Edits,
    /// The text in the editor, if that is open with changes.
    pub editor: Option<String>,
    /// What the editor held when it last closed with changes.
    pub draft: Option<String>,
}

impl Link {
    /// Whether `text` is an address, or a fragment of ours. No model is either: a line that starts
    /// with `#` is only a comment.
    pub fn is(text: &str) -> bool {
        // Mail sets an address in angle brackets.
        let text = text.trim().trim_start_matches('<');
        text.split_once("://")
            .is_some_and(|(scheme, _)| ["http", "https", "file"].contains(&scheme))
            || (text.starts_with(START) && !text.contains('\n'))
    }

    /// Whether a message has a link of ours somewhere in it.
    pub fn is_in(text: &str) -> bool {
        Self::is(text) || unescaped(text).contains(START)
    }

    /// What goes after the page's address, from the `#` on.
    pub fn fragment(&self) -> Result<String, Limit> {
        let text = self.to_string();
        Limit::LinkContents.check(text.len())?;
        let packed = URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(text.as_bytes(), 6));
        Limit::Link.check(packed.len() + END.len_utf8())?;
        Ok(format!("{START}{packed}{END}"))
    }

    /// Reads the one link in a message. Beside it, that may have only links that say nothing more:
    /// a copy, a shortened one, or the exercise that it answers.
    pub fn open(text: &str) -> Result<Self, LinkError> {
        let found = packed_links(text, MOST_IN_A_MESSAGE).ok_or(LinkError::Several)?;
        let mut links = found.into_iter().map(|packed| Self::read(&unpack(packed)?));
        let first = links.next().ok_or(LinkError::Foreign)??;
        links.try_fold(first, |kept, next| match next? {
            next if kept.includes(&next) => Ok(kept),
            next if next.includes(&kept) => Ok(next),
            _ => Err(LinkError::Several),
        })
    }

    /// Whether `other` is the same, or only hands out the lesson or the sheet that this answers.
    fn includes(&self, other: &Self) -> bool {
        if let (Some(sheet), Some(other)) = (&self.sheet, &other.sheet) {
            return sheet.handout.text == other.handout.text
                && (other.answers.is_none() || sheet.answers == other.answers);
        }
        let is_exercise = other.lesson.is_some() && other.file.is_none();
        self == other || (is_exercise && self.lesson == other.lesson && self.file.is_some())
    }

    /// Reads what a link unpacks to.
    fn read(text: &str) -> Result<Self, LinkError> {
        let source = Source::new("link", text);
        let mut link = Self::default();
        let locate = |fault: Fault| source.locate(fault);
        let mut seen = Vec::new();
        for field in FileKind::Link.fields(&source.text).map_err(locate)? {
            let word = if field.word == "course" { "lesson" } else { field.word };
            if seen.contains(&word) {
                return Err(locate(field.span.fault(format!("a link has only one {word}"))).into());
            }
            if word != "question" {
                seen.push(word);
            }
            link.read_field(&field).map_err(locate)?;
        }
        if let (Some(view), Some(level)) = (link.view, link.level)
            && view.level() > level
        {
            let message = format!("the level `{level}` has no view `{}`", view.name());
            return Err(locate(Fault::general(message)).into());
        }
        if link.sheet.is_some() && (Self { sheet: None, ..link.clone() }) != Self::default() {
            return Err(
                locate(Fault::general("a link with a sheet can contain nothing else")).into()
            );
        }
        if link == Self::default() {
            return Err(locate(Fault::general("this link is empty")).into());
        }
        Ok(link)
    }

    fn read_field(&mut self, field: &Field) -> Result<(), Fault> {
        let file = || Source::new(printable(field.value), &field.more.join("\n"));
        match (field.word, field.value, &field.more[..]) {
            ("file", ..) => {
                let file = file();
                if Self::is(&file.text) {
                    return Err(field.span.fault("a link cannot contain another link"));
                }
                self.file = Some(Source { is_linked: true, ..file });
            }
            ("lesson", ..) => self.lesson = Some(LinkedLesson::File(file())),
            ("sheet", ..) => {
                self.sheet = Some(LinkedSheet { handout: file(), ..LinkedSheet::default() })
            }
            ("answers" | "at", ..) => {
                let Some(LinkedSheet { answers, at, .. }) = &mut self.sheet else {
                    return Err(field.unknown());
                };
                *(if field.word == "at" { at } else { answers }) = Some(field.text());
            }
            ("course", name, []) => self.lesson = Some(LinkedLesson::Course(name.to_owned())),
            ("view", _, []) => self.view = Some(field.choice()?),
            ("level", _, []) => self.level = Some(field.choice()?),
            ("question", ..) => self.questions.push(field.text()),
            ("edited", "", []) => self.edits = Edits::Unsaved,
            ("editor", ..) => self.editor = Some(field.text()),
            ("draft", ..) => self.draft = Some(field.text()),
            ("course" | "view" | "level" | "edited", ..) => {
                return Err(field
                    .span
                    .fault(format!("there is too much text after `{}`", field.word)));
            }
            _ => return Err(field.unknown()),
        }
        Ok(())
    }
}

/// `source`, or if that is a link, the model or the run in it.
pub fn unlinked(source: Source) -> Result<Source, LinkError> {
    if Link::is(&source.text) {
        Link::open(&source.text)?.file.ok_or(LinkError::NoFile)
    } else {
        Ok(source)
    }
}

/// A zlib stream says where it ends, so whatever words follow it do no harm, and its checksum shows
/// up a change. Inflating stops at the limit, however well the text packs.
fn unpack(mut packed: String) -> Result<String, LinkError> {
    let damaged = LinkError::Damaged;
    Limit::Link.check(packed.len())?;
    // Base64 is read in fours. The closing letter keeps the filling clear of the stream's last byte.
    packed.extend(std::iter::repeat_n('A', (4 - packed.len() % 4) % 4));
    let bytes = URL_SAFE_NO_PAD.decode(packed).or(Err(damaged(Damage::Changed)))?;
    let inflated = decompress_to_vec_zlib_with_limit(&bytes, Limit::LinkContents.most());
    let text = inflated.map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => Limit::LinkContents.into(),
        TINFLStatus::FailedCannotMakeProgress => damaged(Damage::CutShort),
        _ => damaged(Damage::Changed),
    })?;
    String::from_utf8(text).ok().filter(|text| !text.contains('\0')).ok_or(damaged(Damage::Changed))
}

/// What a link unpacks to.
impl Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let file = |f: &mut fmt::Formatter, word, source: &Source| {
            write!(f, "{word} {}\n{}", one_line(&source.short_name()), Continued(&source.text))
        };
        // Reading makes every kind of line end a `\n`, so each must be continued as one.
        let text = |f: &mut fmt::Formatter, word, text: &String| {
            write!(f, "{word}\n{}", Continued(&Source::new("", text).text))
        };
        let version = match (&self.sheet, self.level) {
            (Some(_), _) => 3,
            (None, Some(_)) => 2,
            (None, None) => 1,
        };
        writeln!(f, "{}", FileKind::Link.header(version))?;
        if let Some(LinkedSheet { handout, answers, at }) = &self.sheet {
            file(f, "sheet", handout)?;
            answers.iter().try_for_each(|answers| text(f, "answers", answers))?;
            at.iter().try_for_each(|id| writeln!(f, "at {id}"))?;
        }
        match &self.lesson {
            Some(LinkedLesson::Course(name)) => writeln!(f, "course {name}")?,
            Some(LinkedLesson::File(source)) => file(f, "lesson", source)?,
            None => {}
        }
        if let Some(source) = &self.file {
            file(f, "file", source)?;
        }
        if let Some(view) = self.view {
            writeln!(f, "view {}", view.name())?;
        }
        if let Some(level) = self.level {
            writeln!(f, "level {level}")?;
        }
        for question in &self.questions {
            text(f, "question", question)?;
        }
        if self.edits == Edits::Unsaved {
            writeln!(f, "edited")?;
        }
        if let Some(editor) = &self.editor {
            text(f, "editor", editor)?;
        }
        if let Some(draft) = &self.draft {
            text(f, "draft", draft)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn packed(text: &[u8]) -> String {
        format!("{START}{}{END}", URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(text, 1)))
    }

    fn refusal(address: &str) -> String {
        Link::open(address).unwrap_err().to_string()
    }

    fn of_term(term: &str) -> Link {
        Link { file: Some(Source::new("term", term)), ..Link::default() }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn any_text_comes_back_as_it_went(text in "(\\PC|[\n\t |]|\nview net|\nedited){0,30}") {
            let source = Source::new("a name.ccs", &text);
            let link = Link {
                lesson: Some(LinkedLesson::File(source.clone())),
                questions: vec![source.text.clone(); 2],
                editor: Some(source.text.clone()),
                draft: Some(source.text.clone()),
                file: Some(source),
                ..Link::default()
            };
            prop_assert_eq!(Link::open(&link.fragment().unwrap()).unwrap(), link);
        }
    }

    #[test]
    fn no_cut_and_no_changed_character_opens_as_something_else() {
        let link = of_term("A = a.(b | 'c.A); A");
        let whole = link.fragment().unwrap();
        for at in START.len()..whole.len() {
            // The last few letters may hold nothing but zeros.
            assert!(
                at + 3 > whole.len() || refusal(&whole[..at]).contains("damaged"),
                "cut at {at}"
            );
            for other in ["A", "z", "-", ""] {
                let changed = format!("{}{other}{}", &whole[..at], &whole[at + 1..]);
                assert!(Link::open(&changed).ok().is_none_or(|read| read == link), "{changed}");
            }
        }
    }

    #[test]
    fn a_link_survives_mail() {
        let (link, page) = (of_term("a | b"), "https://example.org/unravel/?x=1");
        let whole = link.fragment().unwrap();
        let (start, end) = whole.split_at(20);
        for gap in ["", "\r\n", "=\r\n", "\n  ", "%0D%0A", "%20", "\n> "] {
            let address = format!("<{page}{start}{gap}{end}>\n");
            assert!(Link::is(&address));
            assert_eq!(Link::open(&address).unwrap(), link);
        }
        for message in [
            format!("See ({page}{whole})."),
            format!("{whole}\nBest wishes\nA"),
            whole.replace('#', "%23"),
        ] {
            assert!(Link::is_in(&message));
            assert_eq!(Link::open(&message).unwrap(), link);
        }
    }

    #[test]
    fn a_reply_may_quote_its_exercise_and_no_other_link() {
        let of_lesson =
            |name: &str, link| Link { lesson: Some(LinkedLesson::Course(name.to_owned())), ..link };
        let answer = of_lesson("step", of_term("a"));
        let [whole, exercise, other_exercise, other_answer] = [
            &answer,
            &of_lesson("step", Link::default()),
            &of_lesson("choice", Link::default()),
            &of_lesson("step", of_term("b")),
        ]
        .map(|link| link.fragment().unwrap());
        for message in [
            format!("Mine: {whole}\n\n> Do this: {exercise}."),
            format!("> Do this: {exercise}\nMine: {whole}.\n> Again: {exercise}"),
            format!("<a href=\"{whole}\">{whole}</a>"),
            format!("<a href=\"{whole}\">{}…</a>", &whole[..30]),
            format!("{whole} and {whole}."),
        ] {
            assert_eq!(Link::open(&message).unwrap(), answer, "{message}");
        }
        for other in [&other_exercise, &other_answer] {
            assert!(refusal(&format!("{whole} {other}")).contains("several links"));
        }
        assert!(
            refusal(&format!("{whole} {}…", &other_answer[..other_answer.len() - 6]))
                .contains("damaged")
        );
        assert!(refusal(&format!("{} {exercise}", &whole[..whole.len() - 9])).contains("damaged"));
    }

    #[test]
    fn a_model_is_no_link() {
        for model in ["#unravel-demo\na.b", "// see https://example.org/#unravel-x\na", "http.a"] {
            assert!(!Link::is(model), "{model}");
        }
    }

    #[test]
    fn what_is_not_understood_is_refused_by_name() {
        let inner = of_term("a").fragment().unwrap();
        for (text, why) in [
            ("unravel link 4\nfile x\n| a", "format 4, from a newer version"),
            ("unravel link 3\nanswers\n| a", "cannot start with `answers`"),
            ("unravel link 3\nsheet x\n| a\nview net", "can contain nothing else"),
            ("unravel link 2\nlevel ccs\nview net", "has no view `net`"),
            ("unravel link 1\nscript alert(1)", "cannot start with `script`"),
            ("unravel link 1\nfile x\n| a\nfile y\n| b", "only one file"),
            ("unravel link 1\ncourse step\nlesson x\n| a", "only one lesson"),
            ("unravel link 1\nview sideways", "`sideways` is not a known view"),
            ("unravel link 1\nedited twice", "too much text"),
            ("unravel link 1\n", "is empty"),
            ("a.b", "the first line must be `unravel link 1`"),
            (&format!("unravel link 1\nfile x\n| {inner}"), "cannot contain another link"),
        ] {
            assert!(refusal(&packed(text.as_bytes())).contains(why), "{text}");
        }
        assert!(refusal("https://example.org/#top").contains("is not a link to a model"));
        assert!(refusal(&format!("{inner} ").repeat(11)).contains("several links"));
        assert!(refusal(&inner[..30]).contains("end is missing"));
        assert!(refusal(&packed(b"unravel link 1\n\xff")).contains("damaged"));
    }

    #[test]
    fn a_small_link_cannot_unpack_past_the_limit() {
        let bomb = packed(&vec![b'a'; Limit::LinkContents.most() + 1]);
        assert!(bomb.len() < 200_000 && refusal(&bomb).contains("limit of 16 MiB"));
    }
}
