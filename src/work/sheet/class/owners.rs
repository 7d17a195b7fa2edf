//! Whose each file is. A file that is nobody's is listed, and never skipped.

use crate::base::id::IndexMap;
use crate::base::source::Source;
use crate::base::text::{listed, quoted};
use crate::work::sheet::exercise::Sheet;
use crate::work::sheet::hand_in::HandIn;
use crate::work::sheet::student::{StudentId, folded};
use crate::work::store::{FileKind, Link};

/// One file, with the hand-ins in it, or why it has none.
pub struct Received {
    /// With its folders, and the zip files that it is in.
    pub path: String,
    pub content: Result<Vec<HandIn>, String>,
}

impl Received {
    /// Looks for answers in a text, and in the link that it has. A saved run answers a lesson.
    pub fn read(path: String, source: &Source, is_lesson: bool) -> Self {
        Self { path, content: hand_ins(source, is_lesson) }
    }
}

fn hand_ins(source: &Source, is_lesson: bool) -> Result<Vec<HandIn>, String> {
    let in_text =
        |source: &Source| HandIn::all_in(source).map_err(|error| error.message().to_owned());
    let of_run = |run: &Source| HandIn {
        answers: vec![(Sheet::LESSON.to_owned(), run.text.clone())],
        ..HandIn::default()
    };
    match FileKind::of(&source.text) {
        Some(FileKind::Run) if is_lesson => return Ok(vec![of_run(source)]),
        Some(FileKind::Run) => {
            return Err("this is a saved run, and not the answers to a sheet".to_owned());
        }
        Some(FileKind::Sheet | FileKind::Lesson) => {
            return Err("this has the questions, and no answers".to_owned());
        }
        _ => {}
    }
    let mut found = in_text(source)?;
    if !Link::is_in(&source.text) {
        let none = || "it has no line `unravel answers 1`, and no link to answers".to_owned();
        return if found.is_empty() { Err(none()) } else { Ok(found) };
    }
    let in_link =
        Link::open(&source.text).map_err(|error| error.to_string()).and_then(|link| {
            match (link.sheet.and_then(|sheet| sheet.answers), link.file) {
                (Some(answers), _) => in_text(&Source::new("link", &answers)),
                (None, Some(run)) if is_lesson => Ok(vec![of_run(&run)]),
                _ => Ok(Vec::new()),
            }
        });
    match (in_link, found.first_mut()) {
        (Ok(more), _) => found.extend(more),
        (Err(why), Some(first)) => {
            first.notes.push(format!("a link in the file was not read: {why}"))
        }
        (Err(why), None) => return Err(why),
    }
    if found.is_empty() { Err("its link has no answers".to_owned()) } else { Ok(found) }
}

/// A student, and all that they have handed in.
pub struct Entrant {
    pub student: StudentId,
    /// Each with the path of its file.
    pub hand_ins: Vec<(String, HandIn)>,
    pub has_unread_file: bool,
    pub notes: Vec<String>,
}

pub struct ClassHandIns {
    /// In the order of the class list. Without one, in the order of their ids.
    pub entrants: Vec<Entrant>,
    pub unread: Vec<(String, String)>,
}

type Entrants = IndexMap<String, Entrant>;

impl Entrant {
    fn new(student: StudentId) -> Self {
        Self { student, hand_ins: Vec::new(), has_unread_file: false, notes: Vec::new() }
    }
}

impl ClassHandIns {
    /// Without a class list, the students are those that the hand-ins name. A saved run names nobody,
    /// so the name of its file stands for the student.
    pub fn gather(files: Vec<Received>, list: Option<&[StudentId]>) -> Self {
        let listed_ids =
            list.unwrap_or_default().iter().map(|id| (id.key(), Entrant::new(id.clone())));
        let (mut entrants, mut unread) = (Entrants::from_iter(listed_ids), Vec::new());
        for Received { path, content } in files {
            let in_path = if list.is_some() { ids_in(&path, &entrants) } else { Vec::new() };
            match content {
                Ok(hand_ins) => {
                    for hand_in in hand_ins {
                        if let Err(why) =
                            give(hand_in, &path, &in_path, list.is_some(), &mut entrants)
                        {
                            unread.push((path.clone(), why));
                        }
                    }
                }
                Err(why) => {
                    if let [only] = in_path[..] {
                        entrants[only].has_unread_file = true;
                        entrants[only].notes.push(format!("{path} cannot be read"));
                    }
                    unread.push((path, why));
                }
            }
        }
        if list.is_none() {
            entrants.sort_keys();
        }
        for Entrant { hand_ins, has_unread_file, notes, .. } in entrants.values_mut() {
            match hand_ins.len() {
                0 if !*has_unread_file => notes.push("handed in nothing".to_owned()),
                0 | 1 => {}
                count => {
                    let times =
                        if count == 2 { "twice".to_owned() } else { format!("{count} times") };
                    notes.push(format!(
                        "handed in {times}: {}",
                        listed(hand_ins.iter().map(|(path, _)| path), 3)
                    ));
                }
            }
        }
        Self { entrants: entrants.into_values().collect(), unread }
    }
}

/// Adds `hand_in` to its student, or says why it is nobody's. An id in the path wins over the one
/// that the student has typed, since a course site puts it there.
fn give(
    mut hand_in: HandIn,
    path: &str,
    in_path: &[usize],
    has_list: bool,
    entrants: &mut Entrants,
) -> Result<(), String> {
    let named = hand_in.student.as_ref().and_then(|id| entrants.get_index_of(&id.key()));
    let owner = match (in_path, named, &hand_in.student) {
        (&[only], _, typed) => {
            if let Some(typed) = typed.as_ref().filter(|_| named != Some(only)) {
                hand_in
                    .notes
                    .push(format!("{path} says `student {typed}`, but the id in its path counts"));
                if let Some(named) = named {
                    let note =
                        "a file has this id in its `student` line, but another id in its path";
                    entrants[named].notes.push(note.to_owned());
                }
            }
            only
        }
        ([], Some(named), _) => named,
        ([_, _, ..], _, _) => {
            let ids = listed(in_path.iter().map(|&index| &entrants[index].student), 4);
            let why = format!("its path has the ids of several students: {ids}");
            let named = named.filter(|named| in_path.contains(named)).ok_or_else(|| why.clone())?;
            hand_in.notes.push(format!("{path} counts by its `student` line, because {why}"));
            named
        }
        ([], None, Some(typed)) if has_list => {
            return Err(format!(
                "the student {} is not in the class list",
                quoted(&typed.to_string())
            ));
        }
        ([], None, None) if has_list => {
            return Err(
                "it has no `student` line, and its path has no id of the class list".to_owned()
            );
        }
        ([], None, typed) => {
            let is_run =
                hand_in.answers.iter().any(|(_, text)| FileKind::of(text) == Some(FileKind::Run));
            let stem = std::path::Path::new(path).file_stem().filter(|_| is_run);
            let by_name = || StudentId::new(&stem?.to_string_lossy()).ok();
            let student = typed.clone().or_else(by_name).ok_or(
                "it has no `student` line. If its path has the student's id, give the class list with --students",
            )?;
            let entry = entrants.entry(student.key());
            let index = entry.index();
            entry.or_insert_with(|| Entrant::new(student));
            index
        }
    };
    entrants[owner].notes.append(&mut hand_in.notes);
    entrants[owner].hand_ins.push((path.to_owned(), hand_in));
    Ok(())
}

/// The students whose id stands in `path`, between signs that are no letters or digits. `ann` does
/// not count inside `ann-marie`, if that is an id too. It takes no time for each student.
fn ids_in(path: &str, entrants: &Entrants) -> Vec<usize> {
    const LONGEST: usize = 3 * 80;
    let path = folded(path);
    let is_letter = |c: Option<char>| c.is_some_and(char::is_alphanumeric);
    let bounds = Vec::from_iter(path.char_indices().map(|(at, _)| at).chain([path.len()]));
    let ends =
        Vec::from_iter(bounds.iter().copied().filter(|&at| !is_letter(path[at..].chars().next())));
    let (mut found, mut covered) = (Vec::new(), 0);
    for start in bounds.into_iter().filter(|&at| !is_letter(path[..at].chars().next_back())) {
        let near = &ends[..ends.partition_point(|&end| end <= start + LONGEST)];
        let mut longer = near.iter().rev().take_while(|&&end| end > start.max(covered));
        if let Some((end, index)) =
            longer.find_map(|&end| Some((end, entrants.get_index_of(&path[start..end])?)))
        {
            covered = end;
            if !found.contains(&index) {
                found.push(index);
            }
        }
    }
    found
}
