//! A sheet as its lecturer wrote it, and the variant of it that each student gets.
//!
//! A variant is made by replacing each `${name}` in the text. A value has one line, so every line
//! keeps its number, and a message about a variant points into the lecturer's file.

use std::fmt::Write;

use super::exercise::Sheet;
use super::reader;
use super::student::StudentId;
use crate::base::id::IndexMap;
use crate::base::limit::Limit;
use crate::base::source::{Diagnostic, Fault, Source, Span};
use crate::base::text::{counted, listed, quoted};
use crate::engine::Random;
use crate::read::Substring;
use crate::syntax::term::value::{split_list, split_outside_strings};
use crate::work::lesson::Lesson;
use crate::work::store::{Field, FileKind};

/// The fields that a student never gets.
const SECRET: [&str; 4] = ["seed", "vary", "hidden", "solution"];

pub struct SheetTemplate {
    pub file: Source,
    seed: String,
    variations: Vec<Variation>,
    /// Where each `question` line starts.
    questions: Vec<usize>,
    /// If the file is a lesson.
    lesson: Option<Box<Lesson>>,
}

/// A `vary` line.
struct Variation {
    names: Vec<String>,
    /// Each has a value for each name.
    choices: Vec<Vec<String>>,
    span: Span,
}

/// The position of one choice for each `vary` line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant(Vec<usize>);

type Values<'a> = IndexMap<&'a str, String>;

/// FNV-1a, in 64 bits. Variants are drawn from it, so it must never change.
fn hash(parts: &[&str]) -> u64 {
    let bytes = parts.iter().flat_map(|part| part.bytes().chain([0]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// What a student's stored answers are found by. It stays the same when a lecturer mends a task,
/// a hint or the points, and hands the sheet out again.
pub fn sheet_identity(handout: &str) -> u64 {
    let fields = FileKind::Sheet.fields(handout).into_iter().flatten();
    let naming = fields.filter(|field| !["task", "hint", "points"].contains(&field.word));
    hash(&[&String::from_iter(naming.map(|field| field.to_string()))])
}

impl Variation {
    fn read(field: &Field) -> Result<Self, Fault> {
        let fault = |message: &str| {
            field.span.fault(message).help("write `vary n from 2, 3, 4`, and then use `${n}`")
        };
        let value = format!("{} ", field.value);
        let (names, values) =
            value.split_once(" from ").ok_or_else(|| fault("`from` is missing here"))?;
        let names = split_list(names);
        let is_name = |name: &String| {
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        if !names.iter().all(is_name) {
            return Err(fault("a name after `vary` can have only letters, digits and `_`"));
        }
        let lines = field.more.iter().map(|line| line.trim()).filter(|line| !line.is_empty());
        let choices: Vec<Vec<String>> = match (values.trim(), names.len()) {
            ("", 1) => lines.map(|line| vec![line.to_owned()]).collect(),
            ("", _) => lines
                .map(|line| {
                    split_outside_strings(line, ';').map(|value| value.trim().to_owned()).collect()
                })
                .collect(),
            (values, 1) if field.more.is_empty() => {
                split_list(values).into_iter().map(|value| vec![value]).collect()
            }
            _ => {
                let help = "end this line with `from`. Then write one `|` line for each choice, with `;` between its values";
                return Err(field
                    .span
                    .fault("these values must be on lines of their own")
                    .help(help));
            }
        };
        if choices.is_empty()
            || (field.more.is_empty() && choices.concat().contains(&String::new()))
        {
            return Err(fault("a value is missing here"));
        }
        if let Some((number, choice)) =
            (1..).zip(&choices).find(|(_, choice)| choice.len() != names.len())
        {
            let (values, names) = (counted(choice.len(), "value"), counted(names.len(), "name"));
            let fault =
                field.span.fault(format!("choice {number} has {values}, but there are {names}"));
            return Err(
                fault.help("write `;` between the values of a choice, and not after the last")
            );
        }
        Ok(Self { names, choices, span: field.span })
    }
}

/// Adds `line` to `text`, with the value of each `${name}` in its place.
fn substitute(mut line: Substring, values: &Values, text: &mut String) -> Result<(), Fault> {
    while let Some(start) = line.text.find("${") {
        let rest = line.skip(start);
        let end =
            rest.text.find('}').ok_or_else(|| rest.take(2).span().fault("this `${` has no `}`"))?;
        let (name, at) = (rest.text[2..end].trim(), rest.take(end + 1).span());
        let value = values.get(name).ok_or_else(|| {
            at.fault(format!("no `vary` line above this one names {}", quoted(name)))
        })?;
        text.extend([&line.text[..start], value]);
        Limit::File.check(text.len()).map_err(|limit| at.fault(limit))?;
        line = rest.skip(end + 1);
    }
    text.push_str(line.text);
    Ok(())
}

impl SheetTemplate {
    /// Reads the lines that choose a variant. The others are read with each variant.
    pub fn read(file: &Source) -> Result<Self, Diagnostic> {
        let mut template = Self::without_variants(file);
        template.read_fields().map_err(|fault| file.locate(fault))?;
        // This finds each name that no `vary` line has.
        template.text(&Variant(vec![0; template.variations.len()]))?;
        Ok(template)
    }

    pub fn of_lesson(lesson: Lesson) -> Self {
        Self { lesson: Some(Box::new(lesson.clone())), ..Self::without_variants(&lesson.file) }
    }

    fn without_variants(file: &Source) -> Self {
        let (variations, questions) = (Vec::new(), Vec::new());
        Self { file: file.clone(), seed: String::new(), variations, questions, lesson: None }
    }

    fn read_fields(&mut self) -> Result<(), Fault> {
        for field in FileKind::Sheet.fields(&self.file.text)? {
            match field.word {
                "seed" => self.seed = field.text(),
                "vary" => {
                    let variation = Variation::read(&field)?;
                    let earlier = self.variations.iter().flat_map(|other| &other.names);
                    let all = Vec::from_iter(earlier.chain(&variation.names));
                    let is_twice =
                        |name: &&String| all.iter().filter(|&other| other == name).count() > 1;
                    if let Some(name) = variation.names.iter().find(is_twice) {
                        return Err(field.span.fault(format!("{} is varied twice", quoted(name))));
                    }
                    self.variations.push(variation);
                }
                "question" if field.value.contains("${") => {
                    return Err(field
                        .span
                        .fault("a question must have the same id in every variant"));
                }
                "question" => self.questions.push(field.span.start),
                _ => {}
            }
        }
        Ok(())
    }

    pub fn varies(&self) -> bool {
        !self.variations.is_empty()
    }

    pub fn is_lesson(&self) -> bool {
        self.lesson.is_some()
    }

    /// Each `vary` line draws by its own first name, so adding a line changes no other choice.
    pub fn variant_of(&self, student: &StudentId) -> Variant {
        let draw = |variation: &Variation| {
            let seed = hash(&[&self.seed, &student.key(), &variation.names[0]]);
            Random::new(seed).below(variation.choices.len())
        };
        Variant(self.variations.iter().map(draw).collect())
    }

    /// For each question: every combination of the choices that it depends on. The other `vary`
    /// lines keep their first choice. So this is a sum over the questions, and not a product.
    pub fn variants_by_question(&self) -> Result<Vec<Vec<Variant>>, Limit> {
        let text = &self.file.text;
        let header = &text[..self.questions.first().copied().unwrap_or(0)];
        let ends = self.questions.iter().skip(1).copied().chain([text.len()]);
        let of_question = |(&start, end): (&usize, usize)| {
            let mut mentions = [header, &text[start..end]].concat().replace([' ', '\t'], "");
            let mut variants = vec![Variant(vec![0; self.variations.len()])];
            // A value may mention only the lines above it.
            for (index, Variation { names, choices, .. }) in
                self.variations.iter().enumerate().rev()
            {
                if names.iter().any(|name| mentions.contains(&format!("${{{name}}}"))) {
                    mentions += &choices.concat().concat().replace([' ', '\t'], "");
                    Limit::Variants.check(variants.len().saturating_mul(choices.len()))?;
                    let with_choice = |choice| {
                        variants.iter().cloned().map(move |mut variant| {
                            variant.0[index] = choice;
                            variant
                        })
                    };
                    variants = (0..choices.len()).flat_map(with_choice).collect();
                }
            }
            Ok(variants)
        };
        self.questions.iter().zip(ends).map(of_question).collect()
    }

    /// `n = 2 and m = b`: the choices of `variant` in which one of `others` differs from it.
    pub fn describe(&self, variant: &Variant, others: &[Variant]) -> String {
        let differs =
            |&index: &usize| others.iter().any(|other| other.0[index] != variant.0[index]);
        let values = (0..self.variations.len()).filter(differs).flat_map(|index| {
            let Variation { names, choices, .. } = &self.variations[index];
            names.iter().zip(&choices[variant.0[index]])
        });
        listed(values.map(|(name, value)| format!("{name} = {}", quoted(value))), usize::MAX)
    }

    fn text(&self, variant: &Variant) -> Result<Source, Diagnostic> {
        let (mut text, mut values) = (String::new(), Values::default());
        let mut ahead = self.variations.iter().zip(&variant.0).peekable();
        let locate = |fault| self.file.locate(fault);
        for line in Substring::lines(&self.file.text) {
            if line.text.trim_start().starts_with('#') {
                text.push_str(line.text);
                continue;
            }
            substitute(line, &values, &mut text).map_err(locate)?;
            if let Some((variation, &choice)) =
                ahead.next_if(|(next, _)| next.span.start == line.start)
            {
                for (name, written) in variation.names.iter().zip(&variation.choices[choice]) {
                    let mut value = String::new();
                    substitute(Substring { text: written, start: 0 }, &values, &mut value)
                        .map_err(|fault| locate(variation.span.fault(fault.message())))?;
                    values.insert(name, value);
                }
            }
        }
        Ok(Source { text, ..self.file.clone() })
    }

    /// One variant, with its hidden lines and its solutions.
    pub fn sheet(&self, variant: &Variant) -> Result<Sheet, Diagnostic> {
        match &self.lesson {
            Some(lesson) => Ok(Sheet::of_lesson(lesson)),
            None => reader::read(&self.text(variant)?),
        }
    }

    /// The copy that a student gets. It is written anew from the fields that are not secret, so it
    /// has no comment of the lecturer's either. The handout of a handout is that handout.
    pub fn handout(&self, student: Option<&StudentId>) -> Result<Sheet, Diagnostic> {
        let example = StudentId::example();
        let variant = self.variant_of(student.unwrap_or(&example));
        let whole = self.sheet(&variant)?;
        if self.is_lesson() {
            return Ok(whole);
        }
        let mut text = FileKind::Sheet.header(1) + "\n";
        let student = student.or(whole.student.as_ref());
        if let Some(student) = student.or(self.varies().then_some(&example)) {
            let _ = writeln!(text, "student {student}");
        }
        let fields =
            FileKind::Sheet.fields(&whole.file.text).map_err(|fault| whole.file.locate(fault))?;
        for field in fields.filter(|field| !SECRET.contains(&field.word) && field.word != "student")
        {
            let gap = if field.word == "question" { "\n" } else { "" };
            let _ = write!(text, "{gap}{field}");
        }
        reader::read(&Source::new(self.file.short_name(), &text))
    }
}
