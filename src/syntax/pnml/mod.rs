//! Reads a place/transition net in PNML, as editors write it and as we export it.

use roxmltree::{Document, Node as Element, ParsingOptions};
use rustc_hash::FxHashMap;

use super::{Fault, Span, quoted};
use crate::limit::Limit;
use crate::text::printable;

/// A net as a file gives it: forward transitions only, and not yet known to be an unravel net.
#[derive(Clone, Debug, Default)]
pub struct PetriNet {
    pub places: Vec<DrawnPlace>,
    pub transitions: Vec<DrawnTransition>,
    pub notes: Vec<Fault>,
}

#[derive(Clone, Debug)]
pub struct DrawnPlace {
    pub name: String,
    pub tokens: u32,
    /// We exported it as a key place.
    pub is_key: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct DrawnTransition {
    pub name: String,
    pub label: String,
    pub pre: Vec<usize>,
    pub post: Vec<usize>,
    pub is_reversible: bool,
    pub span: Span,
}

#[derive(Clone, Copy)]
enum Named<'a> {
    Place(usize),
    Transition(usize),
    /// A reversing transition of ours. It is made again from its forward one.
    Reverse,
    Reference(&'a str),
}

impl PetriNet {
    pub fn read(text: &str) -> Result<Self, Fault> {
        check_nesting(text)?;
        // XML allows nothing before its declaration, and people leave blank lines there.
        let start = text.len() - text.trim_start().len();
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let document = Document::parse_with_options(&text[start..], options).map_err(|error| {
            let at =
                Span::of_line(&text[start..], error.pos().row as usize, error.pos().col as usize);
            let at = Span::at(start + at.start);
            at.fault(format!("this is not well-formed XML: {error}"))
        })?;
        let mut nets = document.descendants().filter(|element| element.has_tag_name("net"));
        let net = nets.next().ok_or_else(|| {
            Span::at(start).fault("this XML has no <net>").help("export the net as PNML")
        })?;
        let mut reader = Reader { start, net: Self::default(), ids: FxHashMap::default() };
        let second = nets.next().map(|second| reader.span(second));
        reader
            .net
            .notes
            .extend(second.map(|at| at.fault("only the first net of the file is read")));
        reader.read(net)?;
        Ok(reader.net)
    }
}

struct Reader<'a> {
    start: usize,
    net: PetriNet,
    ids: FxHashMap<&'a str, Named<'a>>,
}

impl<'a> Reader<'a> {
    fn read(&mut self, net: Element<'a, '_>) -> Result<(), Fault> {
        let (mut pending, mut arcs, mut place_ids) = (vec![net], Vec::new(), Vec::new());
        while let Some(element) = pending.pop() {
            let named = match element.tag_name().name() {
                "net" | "page" => {
                    pending.extend(element.children().rev());
                    continue;
                }
                "arc" => {
                    arcs.push(element);
                    continue;
                }
                "place" => {
                    place_ids.push(self.attribute(element, "id")?);
                    self.place(element)?
                }
                "transition" => self.transition(element)?,
                "referencePlace" | "referenceTransition" => {
                    Named::Reference(self.attribute(element, "ref")?)
                }
                _ => continue,
            };
            let id = self.attribute(element, "id")?;
            if self.ids.insert(id, named).is_some() {
                return Err(self
                    .span(element)
                    .fault(format!("the id {} is used twice", quoted(id))));
            }
        }
        if self.net.places.is_empty() {
            return Err(self.span(net).fault("this net has no places"));
        }
        // A name must tell its place from all others.
        let mut uses = FxHashMap::<String, usize>::default();
        self.net.places.iter().for_each(|place| *uses.entry(place.name.clone()).or_default() += 1);
        for (place, id) in self.net.places.iter_mut().zip(place_ids) {
            if uses[&place.name] > 1 {
                place.name = one_line(id);
            }
        }
        arcs.into_iter().try_for_each(|arc| self.arc(arc))?;
        for transition in &mut self.net.transitions {
            for side in [&mut transition.pre, &mut transition.post] {
                side.sort_unstable();
                if let Some(twice) = side.windows(2).find(|pair| pair[0] == pair[1]) {
                    let place = quoted(&self.net.places[twice[0]].name);
                    let message = format!("two equal arcs join this transition and {place}");
                    return Err(transition.span.fault(message).help(SAFE));
                }
            }
        }
        Ok(())
    }

    fn place(&mut self, place: Element<'a, '_>) -> Result<Named<'a>, Fault> {
        let span = self.span(place);
        if child(place, "hlinitialMarking").is_some() {
            return Err(span.fault("coloured nets are not supported").help("export a P/T net"));
        }
        self.net.places.push(DrawnPlace {
            name: one_line(label(place, "name").unwrap_or(self.attribute(place, "id")?)),
            tokens: self.number(place, "initialMarking")?.unwrap_or(0),
            is_key: ours(place, "key").is_some(),
            span,
        });
        Ok(Named::Place(self.net.places.len() - 1))
    }

    fn transition(&mut self, transition: Element<'a, '_>) -> Result<Named<'a>, Fault> {
        if ours(transition, "reverses").is_some() {
            return Ok(Named::Reverse);
        }
        let id = self.attribute(transition, "id")?;
        let shown = label(transition, "name").unwrap_or(id);
        let exported = ours(transition, "label").and_then(|label| label.text());
        self.net.transitions.push(DrawnTransition {
            name: one_line(if exported.is_some() { shown } else { id }),
            label: one_line(exported.unwrap_or(shown)),
            pre: Vec::new(),
            post: Vec::new(),
            is_reversible: ours(transition, "irreversible").is_none(),
            span: self.span(transition),
        });
        Ok(Named::Transition(self.net.transitions.len() - 1))
    }

    fn arc(&mut self, arc: Element<'a, '_>) -> Result<(), Fault> {
        let span = self.span(arc);
        let kind = child(arc, "type").and_then(|kind| kind.attribute("value"));
        let kind = kind.or(arc.attribute("type")).or(label(arc, "type")).or(label(arc, "arctype"));
        if let Some(kind) = kind.filter(|kind| !["normal", "regular"].contains(kind)) {
            return Err(span.fault(format!("arcs of the kind {} are not supported", quoted(kind))));
        }
        if let Some(weight) = self.number(arc, "inscription")?.filter(|&weight| weight != 1) {
            return Err(span.fault(format!("this arc has the weight {weight}")).help(SAFE));
        }
        match (self.end(arc, "source")?, self.end(arc, "target")?) {
            (Named::Place(from), Named::Transition(to)) => self.net.transitions[to].pre.push(from),
            (Named::Transition(from), Named::Place(to)) => self.net.transitions[from].post.push(to),
            (Named::Reverse, _) | (_, Named::Reverse) => {}
            _ => return Err(span.fault("an arc must join a place and a transition")),
        }
        Ok(())
    }

    fn end(&self, arc: Element<'a, '_>, end: &str) -> Result<Named<'a>, Fault> {
        const LONGEST_CHAIN: usize = 100;
        let written = self.attribute(arc, end)?;
        let mut id = written;
        for _ in 0..LONGEST_CHAIN {
            match self.ids.get(id) {
                Some(Named::Reference(other)) => id = other,
                Some(&named) => return Ok(named),
                None => break,
            }
        }
        let message = format!("this arc's {end}, {}, is no place or transition", quoted(written));
        Err(self.span(arc).fault(message))
    }

    fn number(&self, element: Element<'a, '_>, name: &str) -> Result<Option<u32>, Fault> {
        let Some(text) = label(element, name).or(element.attribute(name)) else { return Ok(None) };
        // PIPE names the kind of token first.
        let number = text.strip_prefix("Default,").unwrap_or(text).parse().map_err(|_| {
            self.span(element).fault(format!("its {name}, {}, is no number", quoted(text)))
        });
        number.map(Some)
    }

    fn attribute(&self, element: Element<'a, '_>, name: &str) -> Result<&'a str, Fault> {
        element.attribute(name).ok_or_else(|| {
            self.span(element).fault(format!("this <{}> has no {name}", element.tag_name().name()))
        })
    }

    fn span(&self, element: Element) -> Span {
        Span { start: self.start + element.range().start, end: self.start + element.range().end }
    }
}

const SAFE: &str = "an unravel net is safe, so each arc moves one token";

fn child<'a, 'i>(element: Element<'a, 'i>, name: &str) -> Option<Element<'a, 'i>> {
    element.children().find(|child| child.has_tag_name(name))
}

/// The text of a label. Older tools call it `value`.
fn label<'a>(element: Element<'a, '_>, name: &str) -> Option<&'a str> {
    let label = child(element, name)?;
    let holder = child(label, "text").or(child(label, "value")).unwrap_or(label);
    holder.text().map(str::trim).filter(|text| !text.is_empty())
}

/// Something that our own export says of an element.
fn ours<'a, 'i>(element: Element<'a, 'i>, name: &str) -> Option<Element<'a, 'i>> {
    child(element.children().find(|child| child.attribute("tool") == Some("unravel"))?, name)
}

fn one_line(name: &str) -> String {
    printable(&name.replace(['\n', '\u{2028}', '\u{2029}'], " "))
}

/// The XML parser recurses into each element, so depth is counted first.
fn check_nesting(text: &str) -> Result<(), Fault> {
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
        depth = match (tag.starts_with("</"), tag.ends_with('/')) {
            (true, _) => depth.saturating_sub(1),
            (false, is_empty) => depth + usize::from(!is_empty),
        };
        Limit::Elements.check(depth).map_err(|limit| Span::at(start).fault(limit))?;
        at = start + tag.len();
    }
    Ok(())
}
