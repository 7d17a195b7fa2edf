//! Rule: the RCCS derivation of the selection, as a proof tree.
//!
//! The tree comes from the rules of RCCS, and not from the net. One that does not fit shows only the
//! threads that act, and names the rules that it leaves out.

use ratatui::text::Line;

use super::canvas::Canvas;
use super::stage::Stage;
use crate::draw::Point;
use crate::engine::{Naming, TermMarking};
use crate::id::IndexMap;
use crate::net::{Direction, KeyPlaces, Net};
use crate::rccs::{Excerpt, Item, Process, Subterm, indexed};
use crate::term::{BAR, History, Print, Token, print_tokens};
use crate::text::{Grouped, display, head, listed, when};
use crate::tui::panes::{Room, Scene, headed, memories};
use crate::tui::rich::{self, Spans, faint, gap, span};
use crate::tui::session::Row;
use crate::tui::theme;

pub struct RuleView {
    /// The tree and then its legend, or why there is none.
    lines: Result<Lines, String>,
    pub naming: Naming,
}

/// Lines that are centred on one another.
type Lines = Vec<Line<'static>>;

fn width(block: &[Line]) -> usize {
    block.iter().map(Line::width).max().unwrap_or(0)
}

/// Each line in the middle of exactly `room` columns.
fn centred(block: Lines, room: usize) -> Lines {
    let pad = |line: Line<'static>| {
        let spare = room.saturating_sub(line.width());
        Line::from_iter([gap(spare / 2)].into_iter().chain(line).chain([gap(spare - spare / 2)]))
    };
    block.into_iter().map(pad).collect()
}

fn repeated(rule: &str, times: usize) -> String {
    if times == 1 { rule.to_owned() } else { format!("{rule} ×{}", Grouped(times)) }
}

impl RuleView {
    pub fn of(scene: Scene, asked: Option<Naming>, room: Room) -> Self {
        let view =
            |naming| Self { lines: Self::lines(Scene { naming, ..scene }, room.width), naming };
        let first = view(scene.naming);
        let is_too_tall = first.lines.as_ref().is_ok_and(|lines| lines.len() > room.height);
        if is_too_tall && asked.is_none() && first.naming == Naming::Exact {
            view(Naming::Components)
        } else {
            first
        }
    }

    fn lines(scene: Scene, room: usize) -> Result<Lines, String> {
        let (run, words) = (&scene.session.run, scene.words());
        let excuse = |why: &str| Err(why.to_owned());
        let (marking, step) = match (run.process(), scene.session.selection()) {
            (None, _) => {
                return excuse("This net comes from no term, so RCCS has no rules for it.");
            }
            (Some(marking), _) if marking.net.key_places() == KeyPlaces::Dropped => {
                return excuse(
                    "Without key places there are no memories, and so no RCCS process to derive a step of.",
                );
            }
            (Some(marking), Some(Row::Enabled(step))) => (marking, step),
            (_, Some(row)) => {
                return excuse(&format!(
                    "No rule derives this step. {}",
                    words.why_not(row.step())
                ));
            }
            (_, None) => return excuse("Nothing can fire, so there is nothing to derive."),
        };
        let number =
            |prefix| memories::number(scene.session.selected_key(), step.transition, prefix) as u32;
        let Some(excerpt) = Excerpt::of(marking, step, number) else {
            return excuse("This derivation has thousands of operators, too many to draw.");
        };
        let mut writer = ProofWriter { scene, excerpt };
        let last = writer.excerpt.inferences.len() - 1;
        let mut lines = centred(writer.proof(last, room), room);
        lines.push(Line::default());
        lines.extend(writer.legend(marking, room));
        Ok(lines)
    }

    pub fn draw(&self, mut stage: Stage) {
        let lines = match &self.lines {
            Ok(drawn) => drawn,
            Err(why) => return stage.excuse("Rule", why),
        };
        let area = match self.naming {
            Naming::Exact => {
                stage.frame("Rule", "m is a memory, R takes no part, • marks a backward rule")
            }
            Naming::Components => stage
                .frame("Rule, for the threads that act", "m is a memory, • marks a backward rule"),
        };
        let size = Point::new(area.width.into(), lines.len() as i32);
        let mut canvas = Canvas::new(stage, area, size, &[(Point::default(), Point::default())]);
        (0..)
            .zip(lines)
            .for_each(|(y, line)| canvas.text(Point { x: 0, y }, line.spans.iter().cloned()));
    }
}

struct ProofWriter<'a> {
    scene: Scene<'a>,
    excerpt: Excerpt,
}

impl ProofWriter<'_> {
    fn is_left_out(&self, inference: usize) -> bool {
        self.scene.naming == Naming::Components
            && self.excerpt.inferences[inference].rule.is_contextual()
    }

    /// What the names in the tree stand for, and what is not in it.
    fn legend(&self, marking: &TermMarking, room: usize) -> Lines {
        let (scene, Excerpt { memories: named, idle, inferences, .. }) =
            (self.scene, &self.excerpt);
        if scene.naming == Naming::Exact {
            let binding =
                |&(number, node)| memories::binding(scene, marking, number as usize, node, room);
            let idle = (1..).zip(idle).take(12).map(|(number, &start)| {
                let lead = format!("R{} runs ", scene.notation.index(number));
                headed(lead, scene, marking, Subterm::Thread(start), History::Forgotten, room)
            });
            return memories::pack(named.iter().map(binding).chain(idle), room);
        }
        let owners = named.iter().filter_map(|&(number, node)| {
            let name = indexed("m", number as usize, scene.notation);
            Some(vec![
                faint(format!("{name} is the memory of ")),
                span(scene.component(node)?, theme::STRONG),
            ])
        });
        let mut lines = memories::pack(owners, room);
        let mut counts = IndexMap::<&str, usize>::default();
        for inference in inferences.iter().filter(|inference| inference.rule.is_contextual()) {
            *counts.entry(inference.rule.name()).or_default() += 1;
        }
        if !counts.is_empty() {
            let rules = listed(counts.iter().map(|(name, &times)| repeated(name, times)), 3);
            let text = format!("Left out, since they only pass it on: {rules}.");
            lines.extend(rich::prose(&text, theme::FAINT, room));
        }
        lines
    }

    /// Only (r-syn) has two premises, so this recurses once at most.
    fn proof(&mut self, conclusion: usize, room: usize) -> Lines {
        /// Of a longer chain, the middle is left out.
        const LONGEST: usize = 8;
        let all = &self.excerpt.inferences;
        let single = |&index: &usize| {
            all[index].premises.first().copied().filter(|_| all[index].premises.len() == 1)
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
            let back = when(self.excerpt.steps.direction == Direction::Reverse, "•");
            let name = match (self.excerpt.inferences[index].rule.name(), times) {
                (_, None) => " many rules".to_owned(),
                (name, Some(times)) => format!(" {}", repeated(&format!("{name}{back}"), times)),
            };
            let judgement = self.judgement(index, room);
            let length =
                above.max(width(&judgement)).min(room).saturating_sub(name.chars().count()).max(4);
            above = width(&judgement);
            block.push(Line::from(vec![faint("─".repeat(length)), span(name, theme::ACCENT)]));
            block.extend(judgement);
        }
        block
    }

    fn premises(&mut self, left: usize, right: usize, room: usize) -> Lines {
        const BETWEEN: usize = 3;
        let half = room.saturating_sub(BETWEEN) / 2;
        if half < 28 {
            return [self.proof(left, room), vec![Line::default()], self.proof(right, room)]
                .concat();
        }
        let mut sides = [self.proof(left, room), self.proof(right, room)];
        if width(&sides[0]) + BETWEEN + width(&sides[1]) > room {
            sides = [self.proof(left, half), self.proof(right, half)];
        }
        let height = sides[0].len().max(sides[1].len());
        let [left, right] = sides.map(|side| {
            let (room, above) = (width(&side), vec![Line::default(); height - side.len()]);
            centred([above, side].concat(), room)
        });
        let join = |(left, right): (Line<'static>, Line<'static>)| {
            Line::from([left.spans, vec![gap(BETWEEN)], right.spans].concat())
        };
        left.into_iter().zip(right).map(join).collect()
    }

    /// On one line if it fits, else broken at its arrow.
    fn judgement(&mut self, index: usize, room: usize) -> Lines {
        let (notation, Excerpt { calculus, steps, step, inferences, .. }) =
            (self.scene.notation, &mut self.excerpt);
        let judgement = calculus.judgement(steps, *step, &inferences[index]);
        let written = calculus.in_place(&judgement.source, notation, room / 5);
        let memories = Vec::from_iter(
            judgement.memories.iter().map(|&memory| head(written.memory(memory), room / 3)),
        );
        let action = calculus.terms.print(notation).action(judgement.label).to_string();
        let label = format!("{}:{action}", memories.join(","));
        let arrow = match steps.direction {
            Direction::Forward => format!("─{label}→"),
            Direction::Reverse => format!("─{label}{}", notation.pick("~>", "↝")),
        };
        let arrow = span(arrow, theme::keyed(self.scene.session.selected_key()).bold());
        let [source, target] =
            [&judgement.source, &judgement.target].map(|process| self.process(process, room));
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

    /// The operands that take no part are faint, and a long row of them is shortened.
    fn process(&self, process: &Process, room: usize) -> Spans {
        let acting = (self.scene.naming == Naming::Components).then(|| process.acting());
        let process = acting.as_ref().unwrap_or(process);
        let written =
            self.excerpt.calculus.in_place(process, self.scene.notation, (room / 3).max(18));
        let tokens = Vec::from_iter(written.tokens());
        let operands = Vec::from_iter(tokens.split(|&token| token == Token::Sign(BAR)));
        let is_idle = |operand: &[Token<Item>]| matches!(operand, [Token::Atom(Item::Idle(_))]);
        let styled = |operand: &&[Token<Item>]| {
            let text = display(|f| {
                print_tokens(operand.iter().copied(), f, |f, item| written.item(item).print(f))
            });
            let acts =
                operand.iter().any(|token| matches!(token, Token::Atom(Item::Monitored(..))));
            span(text.to_string(), if acts { theme::PLAIN } else { theme::FAINT })
        };
        let shown = operands.chunk_by(|one, other| is_idle(one) && is_idle(other)).flat_map(
            |run| match run {
                [first, _, _, ..] => vec![styled(first), faint("…")],
                _ => run.iter().map(styled).collect(),
            },
        );
        let bar = span(self.scene.notation.pick(BAR, " ‖ "), theme::PLAIN);
        shown.flat_map(|operand| [bar.clone(), operand]).skip(1).collect()
    }
}
