//! The class list: a CSV file as a spreadsheet or a course site saves it. And the CSV that we write.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::input;
use super::output::Console;
use crate::base::id::IndexMap;
use crate::base::source::Source;
use crate::base::text::{listed, quoted};
use crate::work::sheet::StudentId;

const USUAL_COLUMNS: [&str; 3] = ["id", "student", "username"];

/// A title may stand above the headings, in so many rows.
const MOST_TITLE_ROWS: usize = 20;

#[derive(clap::Args)]
pub struct ClassArgs {
    /// The class list: a CSV file with a column `id`, `student` or `username`
    #[arg(long, value_name = "FILE")]
    pub students: Option<PathBuf>,

    /// The column of the class list that has the ids
    #[arg(long, value_name = "COLUMN", requires = "students")]
    id: Option<String>,
}

/// A row that is not empty, and its line.
struct ListRow {
    line: usize,
    cells: Vec<String>,
}

impl ClassArgs {
    pub fn read(&self, console: Console) -> Result<Option<Vec<StudentId>>> {
        let Some(path) = &self.students else { return Ok(None) };
        let file = input::read(path).context("the class list must be a CSV file")?;
        let (rows, column) = find_column(&file, self.id.as_deref(), console)?;
        let mut students = IndexMap::default();
        for ListRow { line, cells } in &rows {
            let place = format!("{}, line {line}", file.name);
            let cell = cells.get(column).map_or("", String::as_str);
            if cell.is_empty() {
                console.note(format!("{place}: this row has no id, so it is left out"));
                continue;
            }
            let student = id_in(cell).with_context(|| place.clone())?;
            if students.contains_key(&student.key()) {
                console.note(format!("{place}: {student} is listed again, and counts once"));
            }
            students.entry(student.key()).or_insert(student);
        }
        ensure!(!students.is_empty(), "{} lists no student", file.name);
        Ok(Some(students.into_values().collect()))
    }
}

fn id_in(cell: &str) -> Result<StudentId> {
    let is_digits = |text: &str| text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
    ensure!(
        !cell.split_once("E+").is_some_and(|(digits, power)| is_digits(digits) && is_digits(power)),
        "a spreadsheet has shortened the id {}. Format that column as text, and save it again",
        quoted(cell)
    );
    // This is how a course site keeps a spreadsheet from dropping the zeros of `007`.
    let inside = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    Ok(StudentId::new(inside.unwrap_or(cell))?)
}

fn rows_of(file: &Source, delimiter: u8) -> Result<Vec<ListRow>> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(file.text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.with_context(|| format!("{} cannot be read as CSV", file.name))?;
        let cells = Vec::from_iter(record.iter().map(|cell| cell.trim().to_owned()));
        let line = record.position().map_or(0, |position| position.line() as usize);
        if cells.iter().any(|cell| !cell.is_empty()) && !cells[0].starts_with("sep=") {
            rows.push(ListRow { line, cells });
        }
    }
    Ok(rows)
}

/// The rows of the students, and the column of their ids. The sign between cells is the one with
/// which a heading is found.
fn find_column(
    file: &Source,
    asked: Option<&str>,
    console: Console,
) -> Result<(Vec<ListRow>, usize)> {
    let is_wanted = |cell: &str| match asked {
        Some(asked) => cell.to_lowercase() == asked.trim().to_lowercase(),
        None => USUAL_COLUMNS.contains(&cell.to_lowercase().as_str()),
    };
    let readings = b",;\t|".iter().map(|&delimiter| rows_of(file, delimiter));
    let mut readings = readings.collect::<Result<Vec<_>>>()?;
    let width = |rows: &[ListRow]| {
        rows.iter().take(MOST_TITLE_ROWS).map(|row| row.cells.len()).sum::<usize>()
    };
    readings.sort_by_key(|rows| std::cmp::Reverse(width(rows)));
    for rows in &mut readings {
        let is_heading = |row: &ListRow| row.cells.iter().any(|cell| is_wanted(cell));
        let Some(heading) = rows.iter().take(MOST_TITLE_ROWS).position(is_heading) else {
            continue;
        };
        let cells = rows[heading].cells.iter().enumerate();
        match Vec::from_iter(cells.filter(|(_, cell)| is_wanted(cell)))[..] {
            [(column, _)] => return Ok((rows.split_off(heading + 1), column)),
            ref several => return Err(unclear(file, several.iter().map(|&(_, cell)| cell))),
        }
    }
    let mut rows = readings.swap_remove(0);
    let Some(first) = rows.first() else { bail!("{} lists no student", file.name) };
    let filled = |row: &ListRow| {
        Vec::from_iter((0..row.cells.len()).filter(|&at| !row.cells[at].is_empty()))
    };
    let column = filled(first)[0];
    if asked.is_some() || rows.iter().any(|row| filled(row) != [column]) {
        let widest = rows
            .iter()
            .take(MOST_TITLE_ROWS)
            .rev()
            .max_by_key(|row| filled(row).len())
            .unwrap_or(first);
        return Err(unclear(file, widest.cells.iter().filter(|cell| !cell.is_empty())));
    }
    // In the only column, the first row is a heading if it does not look like the ids below it.
    let looks_like_id =
        |row: &ListRow| row.cells[column].contains(|c: char| c.is_ascii_digit() || c == '@');
    let top = quoted(&first.cells[column]);
    if !looks_like_id(first) && rows.len() > 1 && rows[1..].iter().all(looks_like_id) {
        console.note(format!("{}: {top} is taken for a heading, and not for a student", file.name));
        rows.remove(0);
    } else if !looks_like_id(first) {
        console.note(format!(
            "{}: {top} is taken for a student. If it is a heading, name it with --id",
            file.name
        ));
    }
    Ok((rows, column))
}

fn unclear<'a>(file: &Source, columns: impl Iterator<Item = &'a String>) -> anyhow::Error {
    let columns = listed(columns.map(|column| quoted(column)), 12);
    anyhow::anyhow!(
        "which column of {} has the students' ids? Name it with --id. The choices are {columns}",
        file.name
    )
}

/// A spreadsheet takes a cell that starts with one of `=+-@` for a formula. A `'` before it keeps it
/// text. Excel reads other letters than ASCII only after a byte-order mark.
pub fn csv_text(rows: &[Vec<String>]) -> Result<String> {
    let as_text = |cell: &String| match cell.trim_start().starts_with(['=', '+', '-', '@']) {
        true => format!("'{cell}"),
        false => cell.clone(),
    };
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Necessary).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.iter().map(as_text))?;
    }
    let text = String::from_utf8(writer.into_inner()?)?;
    Ok(if text.is_ascii() { text } else { format!("\u{feff}{text}") })
}
