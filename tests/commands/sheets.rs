//! `unravel sheet` and `unravel mark`, on what a course site gives a lecturer.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{Outcome, in_folder, items, text, unravel};

const WEEK: &str = include_str!("../cases/week3.sheet");
const PERFECT: &str = include_str!("../cases/week3/s001.txt");

/// A folder with `week3.sheet`, and a `class.csv` of the students s001 to s009.
struct Course(TempDir);

impl Course {
    fn new() -> Self {
        let course = Self(tempfile::tempdir().unwrap());
        course.write("week3.sheet", WEEK);
        course.write(
            "class.csv",
            "id\n".to_owned() + &String::from_iter((1..10).map(|number| format!("s00{number}\n"))),
        );
        course
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, args: &str) -> Outcome {
        in_folder(self.0.path(), b"", &Vec::from_iter(args.split(' ')))
    }

    fn marks(&self, paths: &str) -> Value {
        self.run(&format!("mark week3.sheet {paths} --students class.csv --json")).exits(0).json()
    }
}

fn column(marks: &Value, key: &str) -> Value {
    items(&marks["students"]).iter().map(|student| student[key].clone()).collect()
}

fn of(student: &str) -> String {
    PERFECT.replace("s001", student)
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn the_class_of_week_three_gets_its_marks_under_any_seed() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let course = Course::new();
    for seed in ["autumn", "winter", "spring"] {
        course.write("week3.sheet", WEEK.replace("autumn", seed));
        let [answers, list] =
            ["week3", "week3-class.csv"].map(|name| cases.join(name).display().to_string());
        let args = [
            "mark",
            "week3.sheet",
            &answers,
            "--students",
            &list,
            "-o",
            "marks.csv",
            "--feedback",
            "out",
        ];
        in_folder(course.0.path(), b"", &args).exits(0).notes("4 students");
        let table = course.read("marks.csv");
        let without_notes =
            Vec::from_iter(table.lines().map(|row| row.rsplit_once(',').unwrap().0));
        assert_eq!(without_notes, Vec::from_iter(include_str!("../cases/week3-marks.csv").lines()));
        assert!(table.ends_with(",0,handed in nothing\n"));
    }
    let feedback = course.read("out/s003.txt");
    assert!(
        feedback.contains("Student s003: 0 of 15 points")
            && feedback.contains("`Empty` is given, so it cannot be changed")
    );
}

#[test]
fn every_sheet_that_we_ship_passes_its_test_and_a_bad_variant_is_named() {
    let course = Course::new();
    course.run("sheet --new new.sheet").exits(0);
    course.run("sheet --new new.sheet").refuses("exists");
    course.run("sheet protocol --new copy.sheet").exits(0);
    for sheet in ["week3.sheet", "new.sheet", "bisimilarity", "copy.sheet", "reversibility"] {
        assert_eq!(
            course
                .run(&format!("sheet {sheet} --test"))
                .exits(0)
                .prints("Every solution gets full marks")
                .err,
            ""
        );
    }
    for (changed, why) in [
        (
            WEEK.replace("c, d, e", "c, b, e"),
            "In the variant with other = `b`:\nThe solution of apart",
        ),
        (
            WEEK.replace("c, d, e", "c, d, E"),
            "In the variant with other = `E`:\nerror: the constant `E`",
        ),
        (WEEK.replace("solution no", ""), "undoing has no `solution`"),
    ] {
        course.write("bad.sheet", changed);
        course.run("sheet bad.sheet --test").exits(1).prints(why);
    }
}

#[test]
fn handouts_and_their_links_keep_every_secret() {
    let course = Course::new();
    course
        .run("sheet week3.sheet --students class.csv -o out --page https://example.org/u/ --latex")
        .exits(0);
    let links = course.read("out/links.csv");
    let link = links.lines().find_map(|row| row.strip_prefix("s004,")).unwrap();
    course.run(&format!("sheet {link} -o linked.sheet")).exits(0);
    course.run("sheet week3.sheet --student s004 -o one.sheet").exits(0);
    let handout = course.read("out/s004.sheet");
    assert_eq!(
        [course.read("linked.sheet"), course.read("one.sheet")],
        [handout.clone(), handout.clone()]
    );
    let of_the_whole = course.run("link week3.sheet").exits(0).notes("`example`").out;
    let example = course.run(&format!("sheet {} -o -", of_the_whole.trim())).exits(0).out;
    for copy in [handout, example, course.read("out/s004.tex")] {
        assert!(
            !["solution", "hidden", "autumn", "vary", "Empty by weak", "m/out"]
                .iter()
                .any(|secret| copy.contains(secret)),
            "{copy}"
        );
    }
    course.run("sheet week3.sheet -o all.sheet").refuses("this sheet has variants");
    course.run("sheet week3.sheet --student s1 -o week3.sheet").refuses("would replace");
    course.run("run week3.sheet").refuses("open it with `unravel sheet`");
    course.write("in.txt", PERFECT);
    course.run("mark out/s001.sheet in.txt").exits(0).notes("Mark with your own sheet");
}

#[test]
fn answers_are_found_in_zip_files_emails_pages_links_and_odd_encodings() {
    let course = Course::new();
    let utf16 = Vec::from_iter(
        "\u{feff}"
            .encode_utf16()
            .chain(of("s001").replace('\n', "\r\n").encode_utf16())
            .flat_map(u16::to_le_bytes),
    );
    let printable = format!(
        "From: a@example.org\nContent-Type: text/plain\nContent-Transfer-Encoding: quoted-printable\n\n{}",
        of("s002").replace('=', "=3D").replace("Right | Left", "Right | Le=\nft")
    );
    let attached = format!(
        "From: b@example.org\nContent-Type: multipart/mixed; boundary=cut\n\n--cut\n\nSee the file.\n--cut\n\
         Content-Disposition: attachment; filename=mine.txt\nContent-Transfer-Encoding: base64\n\n{}\n--cut--\n",
        STANDARD.encode(of("s003"))
    );
    let escaped = of("s004").replace('<', "&lt;").replace('>', "&gt;").replace("| ", "|&nbsp;");
    let page =
        format!("<html><body><p dir=\"ltr\">{}</p></body></html>", escaped.replace('\n', "<br />"));
    let inner = zip(&[("answers.txt", of("s005").as_bytes())]);
    let link = include_str!("../formats/v3.link").trim();
    let mail = format!("Here it is:\n> {}\n> {}\nThanks", &link[..70], &link[70..]);
    let files: [(&str, &[u8]); 9] = [
        ("deep/er/a.txt", &utf16),
        ("b.eml", printable.as_bytes()),
        ("c.eml", attached.as_bytes()),
        ("D_s004_assignsubmission/onlinetext.html", page.as_bytes()),
        ("../../e.zip", &inner),
        ("f.txt", mail.as_bytes()),
        ("s007/scan.pdf", b"%PDF"),
        ("__MACOSX/._a.txt", b"\0\x05\x16\x07\0\x02\0\x01Mac OS X"),
        ("s008.zip", b"PK, but no more"),
    ];
    course.write("all.zip", zip(&files));
    for (name, bytes) in files {
        course.write(&format!("folder/{}", name.replace("../", "")), bytes);
    }
    for path in ["all.zip", "folder"] {
        let marks = course.marks(path);
        assert_eq!(column(&marks, "total"), json!([15, 15, 15, 15, 15, 3, 0, 0, 0]), "{path}");
        let mut unread = Vec::from_iter(
            items(&marks["unread"])
                .iter()
                .map(|file| text(&file["file"]).split_once('/').unwrap().1),
        );
        unread.sort_unstable();
        assert_eq!(unread, ["__MACOSX/._a.txt", "s007/scan.pdf", "s008.zip"]);
        let [scanned, absent] = [6, 8].map(|student| &marks["students"][student]);
        assert_eq!(
            [&scanned["questions"]["same"]["status"], &absent["questions"]["same"]["status"]],
            ["unread", "missing"]
        );
        assert!(
            text(&scanned["note"]).contains("scan.pdf cannot be read") && absent["file"].is_null()
        );
        assert!(
            text(&marks["students"][0]["note"])
                .contains("buffer: the same answer as 4 other students")
        );
    }
    assert_eq!(course.marks(link)["students"][5]["total"], 3);
    course.run("mark week3.sheet nowhere").refuses("cannot read nowhere");
}

#[test]
fn one_students_zip_cannot_use_up_what_the_class_may_unpack_to() {
    let course = Course::new();
    let blanks = vec![b' '; 17 << 20];
    let bomb =
        zip(&[("1", &blanks), ("2", &blanks[2 << 20..]), ("3", &blanks[16 << 20..]), ("4", b"x")]);
    let nested =
        (0..5).fold(zip(&[("a.txt", of("s003").as_bytes())]), |inner, _| zip(&[("z.zip", &inner)]));
    course.write(
        "all.zip",
        zip(&[("s001.zip", &bomb), ("s002.txt", of("s002").as_bytes()), ("deep.zip", &nested)]),
    );
    let marks = course.marks("all.zip");
    let reasons = Vec::from_iter(items(&marks["unread"]).iter().map(|file| text(&file["reason"])));
    let limits = [
        "limit of 16 MiB",
        "no line",
        "limit of 32 MiB",
        "limit of 32 MiB",
        "deeper than the limit of 4",
    ];
    assert!(
        reasons.len() == 5
            && reasons.iter().zip(limits).all(|(reason, limit)| reason.contains(limit)),
        "{reasons:?}"
    );
    assert_eq!(marks["students"][1]["total"], 15);
}

#[test]
fn a_cell_stays_empty_where_two_hand_ins_differ_or_a_bound_is_met() {
    let course = Course::new();
    course.write("in/a.txt", PERFECT);
    course.write("in/b.txt", PERFECT.replace("| No", "| yes").replace("| c; a;", "|  c;  a;"));
    course.write("in/c.txt", format!("unravel answers 1\nstudent s002\nanswer undoing\nno\nanswer appart\ntt\nanswer buffer\n{}", "Impl = Cell; ".repeat(800_000)));
    let marks = course
        .run("mark week3.sheet in -o marks.csv --json")
        .exits(0)
        .notes("2 undecided answers")
        .json();
    assert_eq!(marks["students"][0]["questions"]["undoing"]["points"], Value::Null);
    assert_eq!(
        Vec::from_iter(course.read("marks.csv").lines().skip(1)),
        [
            "s001,4,2,2,2,1,1,,2,14,\"handed in twice: in/a.txt and in/b.txt; undecided, and not in the total: undoing\"",
            "s002,,0,0,0,0,0,1,0,1,\"no question of the sheet is called `appart`; undecided, and not in the total: buffer\"",
        ]
    );
}

#[test]
fn no_cell_is_a_formula_and_no_file_is_written_in_the_wrong_place() {
    let course = Course::new();
    for (name, student) in [("a", "=1+1"), ("b", "../../up"), ("c", "@x,\"y\""), ("d", "Zoë")] {
        course.write(&format!("in/{name}.txt"), format!("unravel answers 1\nstudent {student}\n"));
    }
    course.run("mark week3.sheet in -o marks.csv --feedback out").exits(0);
    let table = course.read("marks.csv");
    let starts = ["\u{feff}student,", "../../up,", "'=1+1,", "\"'@x,\"\"y\"\"\",", "Zoë,"];
    assert!(table.lines().zip(starts).all(|(row, start)| row.starts_with(start)), "{table}");
    assert_eq!(course.0.path().join("out").read_dir().unwrap().count(), 4);

    course.write("in/s001.txt", PERFECT);
    course.run("mark week3.sheet in --feedback in").refuses("would replace");
    course.run("mark week3.sheet in -o in/s001.txt").refuses("would replace");
    course.run("mark week3.sheet in --students class.csv -o class.csv").refuses("would replace");
    assert_eq!(course.read("in/s001.txt"), PERFECT);
}

#[test]
fn a_class_list_is_read_as_spreadsheets_save_it() {
    let course = Course::new();
    course.write("none/empty.txt", "");
    let run = |list: &str, flags: &str| {
        course.write("class.csv", list);
        course.run(&format!("mark week3.sheet none --students class.csv --json{flags}"))
    };
    for (list, flags) in [
        ("\u{feff}Name;ID\r\n\"Doe; J\";a1\r\n;\r\nRoe, R;a2\r\n", ""),
        ("sep=\t\nCourse 101\n\nUSERNAME\tname\n a1 \tx\na2\ty\nA1\tagain\n", ""),
        ("id,number\n1,a1\n2,\"=\"\"a2\"\"\"\n3,\n", " --id Number"),
        ("Matriculation\na1\na2", ""),
        ("a1,\na2,\n", ""),
    ] {
        assert_eq!(
            column(&run(list, flags).exits(0).json(), "student"),
            json!(["a1", "a2"]),
            "{list}"
        );
    }
    run("name,number\nx,1\n", "").refuses("Name it with --id. The choices are `name` and `number`");
    run("Student,ID\nx,1\n", "").refuses("The choices are `Student` and `ID`");
    run("id\n1\n", " --id nr").refuses("Name it with --id");
    run("id\n1\n1.23E+11\n", "").refuses("class.csv, line 3: a spreadsheet has shortened");
    run("id\n", "").refuses("lists no student");
}

#[test]
fn a_lesson_is_a_sheet_of_one_question() {
    let marks = unravel(&[
        "mark",
        "choice",
        "tests/formats/answers/choice.run",
        "tests/formats/answers/step.run",
        "--json",
    ])
    .exits(0)
    .json();
    assert_eq!(column(&marks, "student"), json!(["choice", "step"]));
    let [half, other] = [0, 1].map(|student| &marks["students"][student]["questions"]["lesson"]);
    assert_eq!(json!([half["points"], half["of"], half["status"]]), json!([1, 2, "partly"]));
    assert!(text(&other["reason"]).contains("a different model"));
}

/// The files in `tests/formats` are never edited.
#[test]
fn the_first_formats_of_a_sheet_and_its_answers_give_the_marks_that_they_did() {
    let marks = unravel(&["mark", "tests/formats/v1.sheet", "tests/formats/v1.answers", "--json"])
        .exits(0)
        .json();
    assert_eq!(column(&marks, "total"), json!([15]));
}

#[test]
fn a_handout_lists_each_word_that_allow_fixpoints_admits() {
    let sheet = b"unravel sheet 1\nquestion q\ntask T\nformula\nholds a\nallow fixpoints";
    let folder = tempfile::tempdir().unwrap();
    crate::in_folder(folder.path(), sheet, &["sheet", "-", "-o", "handout.tex"]).exits(0);
    let handout = std::fs::read_to_string(folder.path().join("handout.tex")).unwrap();
    for word in ["min", "max", "always", "possibly", "eventually", "until"] {
        assert!(handout.contains(&format!("{{}}{word}}}")), "{word}");
    }
}
