//! An event structure as text, as JSON and for Graphviz.
//!
//! JSON has the exact names. The others call an event by its label, with a number where several
//! share one.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::dot::{Quoted, ROUNDED, legend_dot};
use crate::analysis::events::{Bundle, EventStructure};
use crate::base::limit::Limit;
use crate::base::text::{counted, when};
use crate::export::draw::{Caption, Convention, Legend, Shown};
use crate::net::{Label, Place};
use crate::syntax::term::Notation;

/// An event structure with its names spelled and its pairs listed.
pub struct EventListing<'a> {
    structure: &'a EventStructure,
    exact: Vec<String>,
    short: Vec<String>,
    conflicts: BTreeSet<[usize; 2]>,
    prevents: BTreeSet<[usize; 2]>,
    prevention: Shown,
}

#[derive(Serialize)]
pub struct EventsJson<'a> {
    events: Vec<EventJson<'a>>,
    bundles: Vec<BundleJson<'a>>,
    conflicts: Vec<[&'a str; 2]>,
    prevents: Vec<[&'a str; 2]>,
    complete: bool,
}

#[derive(Serialize)]
struct EventJson<'a> {
    name: &'a str,
    label: String,
}

#[derive(Serialize)]
struct BundleJson<'a> {
    causes: Vec<&'a str>,
    event: &'a str,
}

impl<'a> EventListing<'a> {
    pub fn of(structure: &'a EventStructure, prevention: Shown) -> Result<Self, Limit> {
        let net = structure.run.net();
        let events = structure.events.iter().copied();
        Limit::Output.check(net.name_bytes(&mut events.clone().map(Place::Key)))?;
        let short = events.clone().zip(structure.ranks()).map(|(event, rank)| match rank {
            Some(rank) => format!("{}#{rank}", net.label(event)),
            None => net.label(event).to_string(),
        });
        Ok(Self {
            structure,
            prevention,
            short: short.collect(),
            exact: events.map(|event| net.full_name(event)).collect(),
            conflicts: structure.relations.conflicts()?,
            prevents: if prevention == Shown::Yes { structure.prevents() } else { BTreeSet::new() },
        })
    }

    pub fn json(&self) -> EventsJson<'_> {
        let EventStructure { run, events, relations, depth, cut } = self.structure;
        let name = |event: usize| self.exact[event].as_str();
        let pairs =
            |pairs: &BTreeSet<[usize; 2]>| pairs.iter().map(|pair| pair.map(name)).collect();
        let event = |(index, &event)| EventJson {
            name: name(index),
            label: run.net().label(event).observed().to_string(),
        };
        let bundle = |bundle: &Bundle| BundleJson {
            causes: bundle.causes.iter().copied().map(name).collect(),
            event: name(bundle.event),
        };
        EventsJson {
            events: events.iter().enumerate().map(event).collect(),
            bundles: relations.bundles.iter().map(bundle).collect(),
            conflicts: pairs(&self.conflicts),
            prevents: pairs(&self.prevents),
            complete: depth.is_none() && cut.is_none(),
        }
    }

    pub fn text(&self, notation: Notation, f: &mut fmt::Formatter) -> fmt::Result {
        let short = &self.short;
        let bundles = &self.structure.relations.bundles;
        let list = |events: &mut dyn Iterator<Item = usize>| {
            Vec::from_iter(events.map(|event| short[event].as_str())).join(", ")
        };
        let column = short.iter().map(|name| name.width()).max().unwrap_or(0).min(40);
        writeln!(f, "{}", counted(short.len(), "event"))?;
        for (short, exact) in short.iter().zip(&self.exact) {
            let padding = " ".repeat(column.saturating_sub(short.width()));
            writeln!(f, "  {short}{}", when(short != exact, &format!("{padding}  {exact}")))?;
        }
        let meaning = ": the event on the right needs exactly one of the events on the left";
        let meaning = when(!bundles.is_empty(), meaning);
        writeln!(f, "\n{}{meaning}", counted(bundles.len(), "bundle"))?;
        for Bundle { event, causes } in bundles {
            let causes = list(&mut causes.iter().copied());
            writeln!(f, "  {{{causes}}} {} {}", notation.pick("|->", "↦"), short[*event])?;
        }
        writeln!(f, "\n{}", counted(self.conflicts.len(), "conflict"))?;
        for &[one, other] in &self.conflicts {
            writeln!(f, "  {} # {}", short[one], short[other])?;
        }
        if self.prevention == Shown::No {
            return Ok(());
        }
        writeln!(f, "\n{}", counted(self.prevents.len(), "prevention"))?;
        let pairs = Vec::from_iter(self.prevents.iter().copied());
        for group in pairs.chunk_by(|[one, _], [other, _]| one == other) {
            let [event, _] = group[0];
            let undone = list(&mut group.iter().map(|&[_, undone]| undone));
            writeln!(f, "  {} prevents the undo of {undone}", short[event])?;
        }
        Ok(())
    }

    /// The causes of a bundle meet in a point.
    pub fn dot(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "digraph events {{\n  {ROUNDED} edge [arrowsize=0.7];")?;
        let bundles = &self.structure.relations.bundles;
        let conventions = Convention::used([
            (Convention::Cause, !bundles.is_empty()),
            (Convention::Bundle, bundles.iter().any(|bundle| bundle.causes.len() > 1)),
            (Convention::Conflict, !self.conflicts.is_empty()),
        ]);
        let mut legend = Legend { conventions, ..Legend::default() };
        if !self.prevents.is_empty() {
            let remark =
                "red line: the event at the bar cannot be undone while the other event is done";
            legend.remarks.push(Caption::words(remark));
        }
        legend_dot(&legend, f)?;
        for (event, (short, exact)) in self.short.iter().zip(&self.exact).enumerate() {
            let short = match Label::read(short.split('#').next().unwrap_or_default()).observed() {
                Label::Tau => short.replacen("tau", "τ", 1),
                _ => short.clone(),
            };
            writeln!(f, "  e{event} [label={}, tooltip={}];", Quoted(&short), Quoted(exact))?;
        }
        for (index, Bundle { event, causes }) in bundles.iter().enumerate() {
            if let [only] = causes[..] {
                writeln!(f, "  e{only} -> e{event};")?;
                continue;
            }
            writeln!(
                f,
                "  b{index} [shape=point, width=0.06, height=0.06];\n  b{index} -> e{event};"
            )?;
            for cause in causes {
                writeln!(f, "  e{cause} -> b{index} [dir=none];")?;
            }
        }
        for [one, other] in &self.conflicts {
            writeln!(f, "  e{one} -> e{other} [dir=none, style=dotted, constraint=false];")?;
        }
        for [event, undone] in &self.prevents {
            writeln!(f, "  e{event} -> e{undone} [color=red, arrowhead=tee, constraint=false];")?;
        }
        writeln!(f, "}}")
    }
}
