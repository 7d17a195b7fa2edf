//! Rule: the derivation of the selection in RCCS, CCSK or CCS, as a proof tree.
//!
//! The tree comes from the rules, and not from the net. One that does not fit shows only the
//! threads that act, and names the rules that it leaves out.

use super::camera::Camera;
use super::stage::Depiction;
use crate::base::text::when;
use crate::engine::{Naming, TermMarking};
use crate::export::draw::Point;
use crate::export::panes::{Room, Scene, Window, headed, memory_binding};
use crate::export::picture::GridBox;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::{Direction, Node};
use crate::rccs::{
    Abstraction, Excerpt, Proof, ProofSystem, Sequent, Stretch, Subterm, Typography, Underived,
    indexed, repeated,
};
use crate::syntax::term::History;
use crate::ui::app::view_model::panel::Panel;
use crate::work::transition_list::Row;

pub struct RuleView {
    /// The tree and then its legend, or why there is none.
    lines: Result<Lines, String>,
    pub naming: Naming,
    system: ProofSystem,
}

/// Lines that are centred on one another.
type Lines = Vec<Spans>;

fn width(block: &[Spans]) -> usize {
    block.iter().map(|line| rich::width(line)).max().unwrap_or(0)
}

/// Each line in the middle of exactly `room` columns.
fn centred(block: Lines, room: usize) -> Lines {
    let pad = |line: Spans| {
        let spare = room.saturating_sub(rich::width(&line));
        Spans::from_iter([gap(spare / 2)].into_iter().chain(line).chain([gap(spare - spare / 2)]))
    };
    block.into_iter().map(pad).collect()
}

impl RuleView {
    pub fn of(scene: Scene, Depiction { asked, system, .. }: Depiction, room: Room) -> Self {
        let view = |naming| Self {
            lines: Self::lines(Scene { naming, ..scene }, system, room.width),
            naming,
            system,
        };
        let first = view(scene.naming);
        let is_too_tall = first.lines.as_ref().is_ok_and(|lines| lines.len() > room.height);
        if is_too_tall && asked.is_none() && first.naming == Naming::Exact {
            view(Naming::Components)
        } else {
            first
        }
    }

    fn lines(scene: Scene, system: ProofSystem, room: usize) -> Result<Lines, String> {
        let step = match scene.session.selection() {
            Some(Row::Enabled(step)) => scene.session.pictured_move().unwrap_or(step),
            Some(row) => {
                return Err(format!(
                    "No rule derives this step. {}",
                    scene.words().why_not(row.step())
                ));
            }
            None => return Err("Nothing can fire, so there is nothing to derive.".to_owned()),
        };
        let proof =
            Proof::of(&scene.session.run, step, system, Abstraction::Named).map_err(|why| {
                let other = when(
                    why == Underived::NoBackwardRules,
                    " Press C for a calculus that has them.",
                );
                format!("There is no derivation: {why}.{other}")
            })?;
        let mut writer = ProofWriter { scene, proof };
        let mut lines = centred(writer.tree(writer.proof.lines.len() - 1, room), room);
        lines.push(Spans::new());
        lines.extend(writer.legend(room));
        Ok(lines)
    }

    fn title(&self) -> String {
        let is_partial = self.naming == Naming::Components && self.lines.is_ok();
        format!(
            "Rule in {}{}",
            self.system.title(),
            when(is_partial, ", for the components that act")
        )
    }

    fn note(&self) -> &'static str {
        match (self.system, self.naming) {
            (ProofSystem::Ccs, _) => "the steps above a line prove the step below it",
            (ProofSystem::Ccsk, _) => "[1] is a key, ↝ a step back, • marks a backward rule",
            (ProofSystem::Rccs, Naming::Exact) => {
                "m is a memory, R takes no part, • marks a backward rule"
            }
            (ProofSystem::Rccs, Naming::Components) => "m is a memory, • marks a backward rule",
        }
    }

    /// All its lines, for a front end that scrolls them itself.
    pub fn rows_panel(&self, room: Room) -> Panel {
        let lines = match &self.lines {
            Ok(drawn) => drawn,
            Err(why) => return Panel::prose(self.title(), why, room),
        };
        let room = Room { height: lines.len(), ..room };
        let rows = Panel::rows(self.title(), Window::whole(lines.clone()), room);
        Panel { legend: self.note().to_owned(), ..rows }
    }

    pub fn panel(&self, camera: &mut Camera, room: Room) -> Panel {
        let lines = match &self.lines {
            Ok(drawn) => drawn,
            Err(why) => return Panel::prose(self.title(), why, room),
        };
        let size = Point::new(room.width as i32, lines.len() as i32);
        let top = GridBox::default();
        let mut canvas = camera.frame(size, &[top], GridBox::at(Point::default(), room));
        for (y, line) in (0..).zip(lines) {
            canvas.text(Point { x: 0, y }, line.iter().cloned(), None);
        }
        Panel::picture(self.title(), self.note(), canvas.finish(Vec::new()))
    }
}

struct ProofWriter<'a> {
    scene: Scene<'a>,
    proof: Proof,
}

impl ProofWriter<'_> {
    fn is_left_out(&self, line: usize) -> bool {
        self.scene.naming == Naming::Components && self.proof.lines[line].is_contextual
    }

    /// What the names in the tree stand for, and what is not in it.
    fn legend(&self, room: usize) -> Lines {
        let scene = self.scene;
        let mut lines = match (self.proof.excerpt(), scene.session.run.term()) {
            (Some(excerpt), Some(marking)) => {
                rich::pack(names(scene, marking, excerpt, room).into_iter(), room)
            }
            _ => Lines::new(),
        };
        if scene.naming == Naming::Components
            && let Some(rules) = self.proof.context(scene.notation)
        {
            let text = format!(
                "Not shown: {rules}. They only say that the whole term takes the step too."
            );
            lines.extend(rich::prose(&text, SpanRole::Faint, room));
        }
        lines
    }

    /// Only a synchronisation has two premises, so this recurses once at most.
    fn tree(&mut self, conclusion: usize, room: usize) -> Lines {
        /// Of a longer chain, the middle is left out.
        const LONGEST: usize = 8;
        let all = &self.proof.lines;
        let single = |&index: &usize| match all[index].premises[..] {
            [only] => Some(only),
            _ => None,
        };
        let mut chain = Vec::from_iter(std::iter::successors(Some(conclusion), single));
        chain.reverse();
        chain.retain(|&index| !self.is_left_out(index));
        let runs = chain.chunk_by(|&one, &other| all[one].rule == all[other].rule);
        let mut steps = Vec::from_iter(runs.map(|run| (run[run.len() - 1], Some(run.len()))));
        if steps.len() > LONGEST {
            steps.drain(2..steps.len() - 3);
            steps[2].1 = None;
        }
        let mut block = match all[chain[0]].premises[..] {
            [left, right] => self.premises(left, right, room),
            _ => Lines::new(),
        };
        let mut above = width(&block);
        for (index, times) in steps {
            let back = when(self.proof.direction == Direction::Reverse, "•");
            let name = match (self.proof.lines[index].rule, times) {
                (_, None) => " many rules".to_owned(),
                (name, Some(times)) => {
                    format!(" {}", repeated(&format!("{name}{back}"), times, self.scene.notation))
                }
            };
            let judgement = self.judgement(index, room);
            let length =
                above.max(width(&judgement)).min(room).saturating_sub(name.chars().count()).max(4);
            above = width(&judgement);
            block.push(vec![faint("─".repeat(length)), span(name, SpanRole::Accent)]);
            block.extend(judgement);
        }
        block
    }

    fn premises(&mut self, left: usize, right: usize, room: usize) -> Lines {
        const BETWEEN: usize = 3;
        let half = room.saturating_sub(BETWEEN) / 2;
        if half < 28 {
            return [self.tree(left, room), vec![Spans::new()], self.tree(right, room)].concat();
        }
        let mut sides = [self.tree(left, room), self.tree(right, room)];
        if width(&sides[0]) + BETWEEN + width(&sides[1]) > room {
            sides = [self.tree(left, half), self.tree(right, half)];
        }
        let height = sides[0].len().max(sides[1].len());
        let [left, right] = sides.map(|side| {
            let (room, above) = (width(&side), vec![Spans::new(); height - side.len()]);
            centred([above, side].concat(), room)
        });
        let join = |(left, right): (Spans, Spans)| [left, vec![gap(BETWEEN)], right].concat();
        left.into_iter().zip(right).map(join).collect()
    }

    /// On one line if it fits, else broken at its arrow.
    fn judgement(&mut self, index: usize, room: usize) -> Lines {
        let Scene { notation, naming, session } = self.scene;
        let how = Typography { notation, naming, room: Some((room / 3).max(18)) };
        let Sequent { source, label, target } =
            self.proof.sequent(&session.run, index, how, 12 * room);
        let arrow = match self.proof.direction {
            Direction::Forward => format!("─{label}→"),
            Direction::Reverse => format!("─{label}{}", notation.pick("~>", "↝")),
        };
        let arrow = span(arrow, self.scene.tinted());
        let styled = |(text, is_idle): Stretch| {
            span(text.to_string(), if is_idle { SpanRole::Faint } else { SpanRole::Plain })
        };
        let [source, target] =
            [source, target].map(|term| Spans::from_iter(term.into_iter().map(styled)));
        let ways = [
            vec![[&source[..], &[gap(1), arrow.clone(), gap(1)], &target[..]].concat()],
            vec![[&source[..], &[gap(1), arrow.clone()]].concat(), target.clone()],
            vec![source.clone(), [&[arrow.clone(), gap(1)], &target[..]].concat()],
        ];
        let fitting = ways.into_iter().find(|way| way.iter().all(|line| rich::width(line) <= room));
        let lines = fitting.unwrap_or_else(|| vec![source, vec![arrow], target]);
        let wrapped = |line| rich::wrap(rich::clip(line, rich::capacity(room, 3)), room, 0);
        lines.into_iter().flat_map(wrapped).collect()
    }
}

/// What each m and R of a derivation in RCCS stands for.
fn names(scene: Scene, marking: &TermMarking, excerpt: &Excerpt, room: usize) -> Vec<Spans> {
    let memory = |&(number, node): &(u32, Node)| match scene.naming {
        Naming::Exact => Some(memory_binding(scene, marking, number as usize, node, room)),
        Naming::Components => {
            let name = indexed("m", number as usize, scene.notation);
            Some(vec![
                faint(format!("{name} is the memory of ")),
                span(scene.component(node)?, SpanRole::Strong),
            ])
        }
    };
    let most = if scene.naming == Naming::Exact { 12 } else { 0 };
    let idle = (1..).zip(&excerpt.idle).take(most).map(|(number, &start)| {
        let lead = format!("R{} runs ", scene.notation.index(number));
        headed(lead, scene, marking, Subterm::Thread(start), History::Forgotten, room)
    });
    excerpt.memories.iter().filter_map(memory).chain(idle).collect()
}
