//! The few things that PNML needs of XML. Names match whatever their namespace.
//!
//! Each element keeps its position in the file, for messages to point at.

use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};

pub type XmlNode<'a, 'i> = roxmltree::Node<'a, 'i>;

pub fn tag<'a>(element: XmlNode<'a, '_>) -> &'a str {
    element.tag_name().name()
}

pub fn children<'a, 'i>(
    element: XmlNode<'a, 'i>,
) -> impl DoubleEndedIterator<Item = XmlNode<'a, 'i>> {
    element.children().filter(XmlNode::is_element)
}

/// The elements that have the same parent, with this one.
pub fn siblings<'a, 'i>(element: XmlNode<'a, 'i>) -> impl Iterator<Item = XmlNode<'a, 'i>> {
    element.parent().into_iter().flat_map(children)
}

pub fn child<'a, 'i>(element: XmlNode<'a, 'i>, name: &str) -> Option<XmlNode<'a, 'i>> {
    children(element).find(|&child| tag(child) == name)
}

/// The text directly inside an element, joined across comments and trimmed.
pub fn text(element: XmlNode) -> String {
    let pieces = element.children().filter(XmlNode::is_text).filter_map(|piece| piece.text());
    String::from_iter(pieces).trim().to_owned()
}

/// The text of a label, unless it is empty. Older tools call it `value`.
pub fn label(element: XmlNode, name: &str) -> Option<String> {
    let label = child(element, name)?;
    let holder = child(label, "text").or(child(label, "value")).unwrap_or(label);
    Some(text(holder)).filter(|text| !text.is_empty())
}

/// A label, or else the attribute of that name.
pub fn property(element: XmlNode, name: &str) -> Option<String> {
    let attribute = || element.attribute(name).map(str::trim).filter(|value| !value.is_empty());
    label(element, name).or_else(|| attribute().map(str::to_owned))
}

/// Something that our own export says of an element.
pub fn ours<'a, 'i>(element: XmlNode<'a, 'i>, name: &str) -> Option<XmlNode<'a, 'i>> {
    child(children(element).find(|child| child.attribute("tool") == Some("unravel"))?, name)
}

pub fn span(element: XmlNode) -> Span {
    Span { start: element.range().start, end: element.range().end }
}

pub fn attribute<'a>(element: XmlNode<'a, '_>, name: &str) -> Result<&'a str, Fault> {
    element
        .attribute(name)
        .ok_or_else(|| span(element).fault(format!("this <{}> has no {name}", tag(element))))
}

/// The XML parser recurses into each element, so depth is counted first.
pub fn check_nesting(text: &str) -> Result<(), Fault> {
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(start) = text[at..].find('<').map(|offset| at + offset) {
        let rest = &text[start..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", "!")];
        if let Some((_, close)) = skipped.iter().find(|(open, _)| rest.starts_with(open)) {
            at = start + rest.find(close).unwrap_or(rest.len());
            continue;
        }
        let mut quote = None;
        let length = rest.find(|c| {
            quote = match (quote, c) {
                (None, '"' | '\'') => Some(c),
                _ => quote.filter(|&open| open != c),
            };
            c == '>' && quote.is_none()
        });
        let tag = &rest[..length.unwrap_or(rest.len())];
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') {
            depth += 1;
        }
        Limit::Elements.check(depth).map_err(|limit| Span::at(start).beyond(limit))?;
        at = start + tag.len();
    }
    Ok(())
}
