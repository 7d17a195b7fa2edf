//! What editors keep outside the standard's own labels, and that would change how a net behaves.
//!
//! We give none of it a meaning, so each is refused by name.

use super::labels::{capacity, check_no_guard, special_arc};
use super::xml::{self, XmlNode, span, tag};
use crate::base::source::Fault;
use crate::base::text::quoted;

/// The labels that hold a number of tokens.
const COUNTS: [&str; 6] =
    ["initialMarking", "finalMarking", "inscription", "weight", "multiplicity", "capacity"];

/// Attributes that say what an element is or where it is drawn, and never how many.
const DESCRIPTIVE: [&str; 9] = ["id", "idref", "ref", "place", "key", "name", "version", "x", "y"];

pub fn check(net: XmlNode) -> Result<(), Fault> {
    for element in net.descendants().filter(XmlNode::is_element) {
        let is_within = |name: &str| element.ancestors().any(|above| tag(above) == name);
        let is_extension = is_within("toolspecific");
        let is_arc = !is_extension && ["arc", "inputArc", "outputArc"].contains(&tag(element));
        if !is_arc && element.has_attribute("source") && element.has_attribute("target") {
            return Err(special_arc(element, tag(element)));
        }
        if (is_extension || is_within("place"))
            && let Some(bound) = capacity_in(element, is_extension)
        {
            return Err(capacity(element, bound));
        }
        if is_extension && is_within("guard") {
            check_no_guard(element, &xml::text(element))?;
        }
        if !is_extension && !is_within("graphics") && COUNTS.into_iter().any(is_within) {
            check_no_count_in_attribute(element)?;
        }
    }
    Ok(())
}

/// A number above 0 that `element` calls a capacity, by its tag, an attribute or a property's key.
fn capacity_in(element: XmlNode, is_extension: bool) -> Option<String> {
    let says_capacity = |name: &str| name.to_lowercase().contains("capacity");
    let key = element.attribute("key").or(element.attribute("name"));
    let is_capacity =
        says_capacity(tag(element)) || (is_extension && key.is_some_and(says_capacity));
    let attributes = element.attributes().filter(|attribute| {
        says_capacity(attribute.name()) || (is_capacity && !DESCRIPTIVE.contains(&attribute.name()))
    });
    let mut values = Vec::from_iter(attributes.map(|attribute| attribute.value().to_owned()));
    if is_capacity {
        let is_drawing = |part: &XmlNode| part.ancestors().any(|above| tag(above) == "graphics");
        values.extend(element.descendants().filter(|part| !is_drawing(part)).map(xml::text));
    }
    let is_bound = |value: &String| {
        value.trim().parse().is_ok_and(|bound: f64| bound > 0.0 && bound.is_finite())
    };
    values.into_iter().find(is_bound)
}

/// `<initialMarking value="2"/>` must not pass for no marking.
fn check_no_count_in_attribute(element: XmlNode) -> Result<(), Fault> {
    let mut attributes = element.attributes().filter(|attribute| attribute.namespace().is_none());
    match attributes.find(|attribute| !DESCRIPTIVE.contains(&attribute.name())) {
        None => Ok(()),
        Some(unknown) => {
            let (name, label) = (quoted(unknown.name()), tag(element));
            let message =
                format!("Unravel does not know what the attribute {name} means in <{label}>");
            Err(span(element).fault(message).help("write the number as `<text>1</text>`"))
        }
    }
}
