//! What editors write on a place, a transition or an arc: read, refused, or ignored with a note.
//!
//! A number that cannot be read is an error, and never a default.

use super::xml::{self, XmlNode, child, children, span, tag};
use crate::base::id::IndexMap;
use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};
use crate::base::text::{listed, quoted};
use crate::net::Coordinates;

/// Elements that only say how a net looks, or that are read elsewhere.
#[rustfmt::skip]
const KNOWN: &[&str] = &[
    "name", "graphics", "toolspecific", "description", "documentation", "comment", "orientation",
    "arcpath", "position", "spline", "labels", "label", "tagged", "angle", "initialMarking",
    "finalMarking", "capacity", "inscription", "weight", "type", "arctype", "priority", "timed",
    "multiplicity", "invariant", "rate", "infiniteServer", "token", "tokenclass", "stategroup",
];

/// The same for the attributes of a place, a transition or an arc.
#[rustfmt::skip]
const KNOWN_ATTRIBUTES: &[&str] = &[
    "id", "name", "label", "source", "target", "initialMarking", "capacity", "invariant", "inscription",
    "weight", "multiplicity", "guard", "invisible", "priority", "timed", "rate", "infiniteServer",
    "angle", "x", "y", "positionX", "positionY", "nameOffsetX", "nameOffsetY", "markingOffsetX",
    "markingOffsetY", "displayName",
];

/// What makes a net coloured: tokens with values, and conditions on them.
#[rustfmt::skip]
const COLOURS: &[&str] = &[
    "hlinitialMarking", "hlinscription", "condition", "guard", "structure", "readVariable",
    "writeVariable",
];

/// A marking or a weight, in any of the forms that editors use. `None` if none is written.
pub fn count(element: XmlNode, name: &str) -> Result<Option<u32>, Fault> {
    let mut written = Vec::from_iter(element.attribute(name).map(|value| value.trim().to_owned()));
    for label in children(element).filter(|&child| tag(child) == name) {
        collect_values(label, &mut written)?;
    }
    written.retain(|value| !value.is_empty());
    let mut counts = written.iter().map(|value| number(element, name, value));
    let first = counts.next().transpose()?;
    match counts.find(|other| other.as_ref().ok() != first.as_ref()) {
        Some(other) => {
            let (first, other) = (first.unwrap_or_default(), other?);
            Err(span(element).fault(format!(
                "the {name} of this element is given twice, as {first} and as {other}"
            )))
        }
        None => Ok(first),
    }
}

/// The depth of a file is bounded, and so is this recursion.
fn collect_values(label: XmlNode, values: &mut Vec<String>) -> Result<(), Fault> {
    values.push(xml::text(label));
    let is_coloured = |kind: &str| kind != "Default";
    if children(label).filter(|&part| tag(part) == "token").count() > 1
        || (tag(label) == "token" && xml::property(label, "id").is_some_and(|id| is_coloured(&id)))
    {
        return Err(coloured(label));
    }
    for part in children(label) {
        match tag(part) {
            "text" | "value" | "token" => collect_values(part, values)?,
            "graphics" | "toolspecific" => {}
            "id" if tag(label) == "token" => {}
            "structure" => return Err(coloured(part)),
            kind if is_special_arc(kind) => return Err(special_arc(part, kind)),
            other => {
                let message =
                    format!("Unravel does not know what <{other}> means inside <{}>", tag(label));
                return Err(span(part).fault(message).help("write the number as `<text>1</text>`"));
            }
        }
    }
    Ok(())
}

pub fn number(element: XmlNode, name: &str, text: &str) -> Result<u32, Fault> {
    // PIPE names the kind of token first.
    let digits = text.strip_prefix("Default,").unwrap_or(text).trim();
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let count = digits.parse().ok().filter(|&count| Limit::Tokens.check(count as usize).is_ok());
    count.ok_or_else(|| match digits.split_once(',') {
        None if is_number => span(element).beyond(Limit::Tokens),
        Some((_, rest)) if text.starts_with(char::is_alphabetic) && !rest.is_empty() => {
            coloured(element)
        }
        _ => span(element).fault(format!(
            "the {name} of this element must be a whole number, but is {}",
            quoted(text)
        )),
    })
}

fn coloured(element: XmlNode) -> Fault {
    span(element)
        .fault("this element belongs to a coloured net, and coloured nets are not supported")
        .help("export a place/transition net, with one kind of token")
}

pub fn is_special_arc(kind: &str) -> bool {
    let kind = kind.to_lowercase();
    kind.contains("inhibit")
        || ["reset", "read", "test", "transport", "biflow"].contains(&kind.trim_end_matches("arc"))
}

pub fn special_arc(element: XmlNode, kind: &str) -> Fault {
    span(element)
        .fault(format!("arcs of the kind {} are not supported", quoted(kind)))
        .help("use only ordinary arcs, which take or give tokens")
}

/// Refuses an arc that does more than move tokens, wherever its editor says so.
fn check_is_ordinary(arc: XmlNode) -> Result<(), Fault> {
    for name in ["type", "arctype", "kind"] {
        let value = child(arc, name).and_then(|kind| kind.attribute("value")).map(str::to_owned);
        let inner = child(arc, name)
            .and_then(|kind| children(kind).map(tag).find(|&tag| is_special_arc(tag)));
        let kinds = [
            value,
            xml::label(arc, name),
            arc.attribute(name).map(str::to_owned),
            inner.map(str::to_owned),
        ];
        let is_plain =
            |kind: &String| ["normal", "regular", "timed"].contains(&kind.to_lowercase().as_str());
        if let Some(kind) = kinds.into_iter().flatten().find(|kind| !is_plain(kind)) {
            return Err(special_arc(arc, &kind));
        }
    }
    let is_set = |value: &str| !["false", "0", ""].contains(&value);
    if let Some(kind) =
        arc.attributes().find(|flag| is_special_arc(flag.name()) && is_set(flag.value()))
    {
        return Err(special_arc(arc, kind.name()));
    }
    // Some editors keep the kind to themselves, in a <toolspecific> or an element of its own.
    let extras =
        children(arc).filter(|&part| tag(part) == "toolspecific" || !KNOWN.contains(&tag(part)));
    for part in extras.flat_map(|extra| extra.descendants()).filter(XmlNode::is_element) {
        let (text, value) = (xml::text(part), part.attribute("value").unwrap_or_default());
        let kind = [tag(part), &text, value].into_iter().find(|kind| is_special_arc(kind));
        if let Some(kind) = kind
            && text != "false"
            && value != "false"
        {
            return Err(special_arc(arc, kind));
        }
    }
    Ok(())
}

/// How many tokens an arc moves. An arc that does anything else, or only at some times, is refused.
pub fn weight(arc: XmlNode) -> Result<u32, Fault> {
    check_is_ordinary(arc)?;
    // TAPAAL writes the ages of the tokens that an arc may take where others write its weight.
    let interval = xml::property(arc, "inscription").filter(|text| text.starts_with(['[', '(']));
    let inscription = match interval.as_deref().map(|interval| interval.replace(' ', "")) {
        Some(any_age) if any_age == "[0,inf)" => None,
        Some(ages) => return Err(timed(arc, &ages)),
        None => count(arc, "inscription")?,
    };
    let weights = [inscription, count(arc, "weight")?, count(arc, "multiplicity")?];
    // Some editors write a 1 in the form that they do not use.
    let mut weights = weights.into_iter().flatten().filter(|&weight| weight != 1);
    let weight = weights.next().unwrap_or(1);
    if let Some(other) = weights.find(|&other| other != weight) {
        return Err(span(arc)
            .fault(format!("the weight of this arc is given twice, as {weight} and as {other}")));
    }
    if weight == 0 {
        let fault = span(arc).fault("this arc has the weight 0");
        return Err(fault.help("delete the arc, or give it a weight of at least 1"));
    }
    Limit::Weight.check(weight as usize).map_err(|limit| span(arc).beyond(limit))?;
    Ok(weight)
}

/// Where a place or a transition is drawn. That bears on no behaviour, so nothing here is refused.
pub fn coordinates(node: XmlNode) -> Option<Coordinates> {
    let position = child(node, "graphics").and_then(|graphics| child(graphics, "position"));
    let along = |axis: &str, tapaal: &str| {
        let text = position.and_then(|at| at.attribute(axis)).or(node.attribute(tapaal))?;
        text.trim().parse().ok().filter(|value: &f64| value.abs() < 1e9)
    };
    Some(Coordinates { x: along("x", "positionX")?, y: along("y", "positionY")? })
}

fn timed(element: XmlNode, constraint: &str) -> Fault {
    span(element).fault(format!(
        "this element has the time constraint {}, but timed nets are not supported",
        quoted(constraint)
    ))
}

pub fn capacity(element: XmlNode, bound: impl std::fmt::Display) -> Fault {
    span(element)
        .fault(format!("this place has the capacity {bound}, but capacities are not supported"))
        .help(
            "add a second place whose tokens count the free space in this one. Give it the \
             same arcs, in the opposite direction",
        )
}

/// A guard that is empty or `true` holds nothing back.
pub fn check_no_guard(element: XmlNode, guard: &str) -> Result<(), Fault> {
    match guard.trim() {
        "" | "true" => Ok(()),
        guard => Err(span(element).fault(format!(
            "this element has the guard {}, but guards are not supported",
            quoted(guard)
        ))),
    }
}

/// Refuses a capacity, a bound on the age of tokens, and tokens in a form that we do not read.
pub fn check_place(place: XmlNode) -> Result<(), Fault> {
    if let Some(bound) = count(place, "capacity")?.filter(|&bound| bound > 0) {
        return Err(capacity(place, bound));
    }
    if let Some(ages) =
        xml::property(place, "invariant").filter(|ages| ages.replace(' ', "") != "<inf")
    {
        return Err(timed(place, &ages));
    }
    if child(place, "type").is_some_and(|sort| child(sort, "structure").is_some()) {
        return Err(coloured(place));
    }
    let is_marking = |name: &str| {
        ["marking", "token", "tokens", "initialmarking"].contains(&name.to_lowercase().as_str())
    };
    let names =
        children(place).map(tag).chain(place.attributes().map(|attribute| attribute.name()));
    match names.filter(|&name| name != "initialMarking").find(|name| is_marking(name)) {
        Some(name) => Err(span(place)
            .fault(format!(
                "this place has {}, but Unravel reads tokens only from `initialMarking`",
                quoted(name)
            ))
            .help("write `<initialMarking><text>1</text></initialMarking>`")),
        None => Ok(()),
    }
}

/// Whether ProM, or a tool that follows it, marks a transition as silent.
pub fn is_invisible(transition: XmlNode) -> bool {
    transition.descendants().any(|part| {
        part.attribute("activity") == Some("$invisible$")
            || part.attribute("invisible") == Some("true")
            || (part.attribute("key") == Some("invisible") && xml::text(part) == "true")
    })
}

/// The priority, the timing or the rate of a transition, wherever its editor keeps that.
fn ranking(transition: XmlNode, name: &str) -> Option<String> {
    xml::property(transition, name).or_else(|| {
        let holds_ranking =
            |part: &XmlNode| tag(*part) == name || part.attribute("key") == Some(name);
        let holder = transition.descendants().find(holds_ranking)?;
        let texts = holder.descendants().map(xml::text);
        Some(holder.attribute("value").map_or_else(|| texts.collect(), str::to_owned))
    })
}

/// What a file holds that we ignore, though it might mean something to the editor that wrote it.
#[derive(Default)]
pub struct Ignored {
    /// Each unknown element or attribute, and where it first stands.
    elements: IndexMap<String, Span>,
    /// The priority, the timing and the rate of the first transition.
    first: Option<[Option<String>; 3]>,
    /// For each of the three, the first transition that differs from it.
    differing: [Option<Span>; 3],
}

impl Ignored {
    const RANKINGS: [(&str, &str); 3] =
        [("priority", "priorities"), ("timed", "timings"), ("rate", "rates")];

    /// Looks over the parts of a place, a transition or an arc.
    pub fn survey(&mut self, node: XmlNode) -> Result<(), Fault> {
        check_no_guard(node, node.attribute("guard").unwrap_or_default())?;
        for part in children(node) {
            if COLOURS.contains(&tag(part)) {
                return Err(coloured(part));
            }
            self.unless_known(part);
        }
        // The kind of an arc has been read with its weight.
        let is_arc = !["place", "transition"].contains(&tag(node));
        if !is_arc && let Some(kind) = child(node, "type") {
            self.elements.entry(format!("the <type> of a {}", tag(node))).or_insert(span(kind));
        }
        for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            let name = attribute.name();
            let is_read = KNOWN_ATTRIBUTES.contains(&name)
                || (is_arc && ["type", "arctype", "kind"].contains(&name));
            if !is_read && !["", "0", "false"].contains(&attribute.value()) {
                self.elements
                    .entry(format!("the attribute {}", quoted(name)))
                    .or_insert(span(node));
            }
        }
        if tag(node) == "transition" {
            let rankings = Self::RANKINGS.map(|(name, _)| ranking(node, name));
            let first = self.first.get_or_insert_with(|| rankings.clone());
            for (index, differing) in self.differing.iter_mut().enumerate() {
                if rankings[index] != first[index] {
                    differing.get_or_insert(span(node));
                }
            }
        }
        Ok(())
    }

    pub fn unless_known(&mut self, element: XmlNode) {
        if !KNOWN.contains(&tag(element)) {
            self.elements.entry(format!("<{}>", tag(element))).or_insert(span(element));
        }
    }

    pub fn notes(&self) -> Vec<Fault> {
        let mut notes = Vec::new();
        for ((_, what), differing) in Self::RANKINGS.into_iter().zip(self.differing) {
            if let Some(at) = differing {
                notes.push(at.fault(format!(
                    "the transitions have different {what}. Unravel ignores {what}, so any enabled \
                     transition may fire"
                )));
            }
        }
        if let Some((_, at)) = self.elements.first() {
            let unknown = listed(self.elements.keys(), 5);
            notes.push(at.fault(format!("ignored {unknown}, whose meaning Unravel does not know")));
        }
        notes
    }
}
