//! `unravel mark`, on a class in which no two students give the same text.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::exploring::measure;

const SHEET: &str = include_str!("../../tests/cases/week3.sheet");
const RIGHT: &str = include_str!("../../tests/cases/week3/s001.txt");
const MOSTLY_WRONG: &str = include_str!("../../tests/cases/week3/s002_late/answers.txt");

/// Each of these replaces the first answer of one student.
const MONSTERS: [&str; 3] = [
    "Impl = Cell | Cell[m/in] | Cell[m/out] | Two | Two | Two | Two; Two = Four | Four; Four = Cell[x/in] | Cell[y/out] | Cell[z/in];",
    "Impl = P0; P0 = P1 | P1; P1 = P2 | P2; P2 = P3 | P3; P3 = P4 | P4; P4 = P5 | P5; P5 = P6 | P6; P6 = Cell;",
    "Impl = (P0 | Cell[m/out] | Cell[m/in]) \\ m; P0 = P1 | P1 | P1; P1 = P2 | P2 | P2; P2 = P3 | P3 | P3; P3 = Cell[tau/in, tau/out];",
];

pub fn a_class() -> Result<()> {
    let (six_questions, _) =
        SHEET.split_once("question undoing").context("the sheet has changed")?;
    println!("| Students | Time | Memory |\n|---|--:|--:|");
    for (count, monsters) in [(300, &[][..]), (3_000, &[]), (300, &MONSTERS)] {
        let folder = tempfile::tempdir()?;
        fs::create_dir(folder.path().join("in"))?;
        fs::write(folder.path().join("week.sheet"), six_questions)?;
        let mut list = "id\n".to_owned();
        for number in 0..count {
            let (student, text) = (format!("s{number:04}"), [RIGHT, MOSTLY_WRONG][number % 2]);
            // A comment makes each answer new, so none is marked from memory.
            let mut answers = format!("unravel answers 1\nstudent {student}\n");
            for (index, part) in text.split("\nanswer ").skip(1).take(6).enumerate() {
                let (id, answer) = part.split_once('\n').context("an answer has two lines")?;
                let answer = answer.lines().map(|line| line.trim_start_matches("| "));
                let answer = Vec::from_iter(answer).join("\n");
                let monster = monsters.get(number).filter(|_| index == 0);
                answers += &format!(
                    "answer {id}\n* {student}\n{}\n",
                    monster.map_or(&*answer, |monster| monster)
                );
            }
            fs::write(folder.path().join(format!("in/{student}.txt")), answers)?;
            list += &format!("{student}\n");
        }
        fs::write(folder.path().join("class.csv"), list)?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_unravel"));
        command.args(["mark", "week.sheet", "in", "--students", "class.csv", "--feedback", "out"]);
        let (time, peak, out) = measure(command.current_dir(&folder))?;
        let is_perfect = |row: &&str| row.split_whitespace().nth(7) == Some("12");
        ensure!(out.lines().filter(is_perfect).count() + 2 >= count / 2, "wrong marks:\n{out}");
        let more = if monsters.is_empty() { "" } else { ", three with a huge process" };
        println!("| {count}{more} | {:.2} s | {:.0} MB |", time.as_secs_f64(), peak / 1e6);
    }
    Ok(())
}
