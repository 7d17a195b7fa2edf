//! The places, transitions and arcs of a PNML file, over all its pages.
//!
//! Whatever might bear on behaviour is read, or refused by name, or named in a note.

use roxmltree::{Document, NodeId, ParsingOptions};
use rustc_hash::{FxHashMap, FxHashSet};

use super::extensions;
use super::labels::{self, Ignored};
use super::xml::{self, XmlNode, attribute, child, children, ours, span, tag};
use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};
use crate::base::text::{printable, quoted};
use crate::net::{DrawnPlace, DrawnTransition, Multiset, PetriNet, Purpose, Termination, multiset};
use crate::read::edition::Edition;

/// The version of the `<toolspecific>` elements that we write. We read all up to it.
pub const EXTENSION_VERSION: u32 = 2;

/// What an `id` stands for.
#[derive(Clone, Copy)]
enum Identified<'a> {
    /// With the page that defines it.
    Place(usize, Option<NodeId>),
    Transition(usize),
    /// A reversing transition of ours, with the id of its forward one. It is made again from that.
    Reverse(&'a str),
    /// A transition that a page stands for. Its arcs go with it.
    Subprocess,
    Reference(&'a str),
}

pub fn read(text: &str, edition: Edition) -> Result<PetriNet, Fault> {
    xml::check_nesting(text)?;
    let start = text.len() - text.trim_start().len();
    let plain = without_declaration(text, start);
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&plain, options).map_err(|error| {
        let at = Span::of_line(&plain, error.pos().row as usize, error.pos().col as usize);
        at.fault(format!("this is not well-formed XML: {error}"))
    })?;
    let is_net = |element: &XmlNode| element.has_tag_name("net");
    let mut nets = document
        .descendants()
        .filter(is_net)
        .filter(|net| !net.ancestors().skip(1).any(|above| is_net(&above)));
    let net = nets.next().ok_or_else(|| {
        Span::at(start).fault("this XML has no <net>").help("export the net as PNML")
    })?;
    let mut reader = NetReader { edition, ..NetReader::default() };
    if let Some(second) = nets.next() {
        reader.net.notes.push(span(second).fault("only the first net of the file is read"));
    }
    for element in
        xml::siblings(net).filter(|&element| !["net", "finalmarkings"].contains(&tag(element)))
    {
        reader.ignored.unless_known(element);
    }
    reader.read(net)?;
    if edition == Edition::Current {
        extensions::check(net)?;
    }
    Ok(reader.net)
}

/// XML allows nothing before its declaration, and people leave blank lines there, up to `start`.
/// Without the declaration blanks are fine, and so every position stays as it is in the file.
fn without_declaration(text: &str, start: usize) -> String {
    let declared = text[start..].strip_prefix("<?xml").and_then(|rest| rest.find("?>"));
    let end = declared.map_or(start, |length| start + length + "<?xml?>".len());
    let blanks = text[..end].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
    String::from_iter(blanks) + &text[end..]
}

/// The arcs of a reversing transition.
#[derive(Default)]
struct ReverseArcs {
    takes: Multiset<usize>,
    gives: Multiset<usize>,
}

#[derive(Default)]
struct NetReader<'a> {
    edition: Edition,
    net: PetriNet,
    ids: FxHashMap<&'a str, Identified<'a>>,
    ignored: Ignored,
}

impl<'a> NetReader<'a> {
    fn read(&mut self, net: XmlNode<'a, '_>) -> Result<(), Fault> {
        let mut pending = vec![net];
        let mut arcs = Vec::new();
        let mut place_ids = Vec::new();
        let subprocesses = self.subprocesses(net);
        while let Some(element) = pending.pop() {
            let named = match tag(element) {
                "net" | "page" => {
                    pending.extend(children(element).rev());
                    continue;
                }
                "inputArc" | "outputArc" if self.edition == Edition::First => continue,
                "arc" | "inputArc" | "outputArc" => {
                    arcs.push(element);
                    continue;
                }
                "place" if self.is_on_border(element)? => continue,
                "place" => {
                    place_ids.push(attribute(element, "id")?);
                    self.place(element)?
                }
                "transition" if subprocesses.contains(attribute(element, "id")?) => {
                    Identified::Subprocess
                }
                "transition" => self.transition(element)?,
                "referencePlace" | "referenceTransition" => {
                    Identified::Reference(attribute(element, "ref")?)
                }
                _ => {
                    self.strictly(|reader| reader.other(element))?;
                    continue;
                }
            };
            let id = attribute(element, "id")?;
            if self.ids.insert(id, named).is_some() {
                return Err(span(element).fault(format!("the id {} is used twice", quoted(id))));
            }
        }
        if self.net.places.is_empty() {
            return Err(span(net).fault("this net has no places"));
        }
        self.tell_apart(&place_ids);
        self.net.place_ids = place_ids.into_iter().map(str::to_owned).collect();
        self.arcs(&arcs)?;
        self.strictly(|reader| {
            reader.check_whole(net)?;
            reader.termination(net)
        })?;
        let has_source = self.net.transitions.iter().any(|transition| transition.pre.is_empty());
        if !has_source && self.net.places.iter().all(|place| place.tokens == 0) {
            self.net.notes.push(Fault::general("no place has a token, so nothing can fire"));
        }
        self.net.notes.extend(self.ignored.notes());
        Ok(())
    }

    /// Does what the first release left undone.
    fn strictly(&mut self, read: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        if self.edition == Edition::First { Ok(()) } else { read(self) }
    }

    /// WoPeD gives the page of a subprocess the id of the transition that it stands for.
    fn subprocesses(&self, net: XmlNode<'a, '_>) -> FxHashSet<&'a str> {
        if self.edition == Edition::First {
            return FxHashSet::default();
        }
        let (mut filled, mut enclosing) = (FxHashSet::default(), FxHashSet::default());
        for transition in net.descendants().filter(|element| element.has_tag_name("transition")) {
            let pages = transition.ancestors().filter(|above| above.has_tag_name("page"));
            for id in pages.filter_map(|page| page.attribute("id")) {
                filled.insert(id);
                // A page does not stand for one of its own transitions.
                if transition.attribute("id") == Some(id) {
                    enclosing.insert(id);
                }
            }
        }
        &filled - &enclosing
    }

    /// WoPeD repeats a place on the page of each subprocess that it borders on.
    fn is_on_border(&mut self, place: XmlNode<'a, '_>) -> Result<bool, Fault> {
        let Some(&Identified::Place(index, page)) = self.ids.get(attribute(place, "id")?) else {
            return Ok(false);
        };
        if page == place.parent().map(|page| page.id()) {
            return Ok(false);
        }
        labels::check_place(place)?;
        let first = &mut self.net.places[index];
        let again = labels::count(place, "initialMarking")?.unwrap_or(0);
        if first.tokens > 0 && again > 0 && first.tokens != again {
            let (name, there) = (quoted(&first.name), first.tokens);
            let message = format!("{name} has {again} tokens here, and {there} on another page");
            return Err(span(place).fault(message).also_at(first.span));
        }
        first.tokens = first.tokens.max(again);
        Ok(true)
    }

    /// An element of a page that is no node and no ordinary arc.
    fn other(&mut self, element: XmlNode) -> Result<(), Fault> {
        let name = tag(element);
        let has = |end| element.has_attribute(end) || child(element, end).is_some();
        let is_node = |inner: XmlNode| ["place", "transition", "arc"].contains(&tag(inner));
        match name {
            "toolspecific" | "finalmarkings" => {}
            _ if (has("source") && has("target"))
                || (has("from") && has("to"))
                || labels::is_special_arc(name) =>
            {
                return Err(labels::special_arc(element, name));
            }
            _ if element.descendants().any(is_node) => {
                let message = format!(
                    "<{name}> contains a part of the net, but Unravel does not know what this \
                     element means"
                );
                return Err(span(element).fault(message).help("put its contents on a <page>"));
            }
            _ => self.ignored.unless_known(element),
        }
        Ok(())
    }

    fn name_of(&self, node: XmlNode) -> Option<String> {
        let name = match self.edition {
            Edition::Second | Edition::Current => xml::property(node, "name"),
            Edition::First => xml::label(node, "name"),
        };
        name.map(|name| one_line(&name))
    }

    fn place(&mut self, place: XmlNode<'a, '_>) -> Result<Identified<'a>, Fault> {
        self.strictly(|reader| {
            reader.ignored.survey(place)?;
            labels::check_place(place)
        })?;
        let tokens = match self.edition {
            Edition::Second | Edition::Current => labels::count(place, "initialMarking")?,
            Edition::First => xml::property(place, "initialMarking")
                .map(|text| labels::number(place, "initialMarking", &text))
                .transpose()?,
        };
        let purpose = match (ours(place, "key"), ours(place, "end")) {
            (Some(_), _) => Purpose::Key,
            (None, Some(_)) => Purpose::End,
            (None, None) => Purpose::Own,
        };
        let name = self.name_of(place).unwrap_or(one_line(attribute(place, "id")?));
        let tokens = tokens.unwrap_or(0);
        let at = labels::coordinates(place);
        self.net.places.push(DrawnPlace { name, tokens, purpose, at, span: span(place) });
        Ok(Identified::Place(self.net.places.len() - 1, place.parent().map(|page| page.id())))
    }

    fn transition(&mut self, transition: XmlNode<'a, '_>) -> Result<Identified<'a>, Fault> {
        if let Some(reverses) = ours(transition, "reverses") {
            return Ok(Identified::Reverse(reverses.attribute("ref").unwrap_or_default()));
        }
        self.strictly(|reader| reader.ignored.survey(transition))?;
        let id = one_line(attribute(transition, "id")?);
        let title = self.name_of(transition).unwrap_or(id.clone());
        let exported = ours(transition, "label").and_then(|label| label.text());
        let (name, label) = match exported {
            Some(label) => (title.clone(), one_line(label)),
            None if labels::is_invisible(transition) && self.edition > Edition::First => {
                (id, "tau".to_owned())
            }
            None => (id, title.clone()),
        };
        self.net.transitions.push(DrawnTransition {
            name,
            title,
            label,
            pre: Vec::new(),
            post: Vec::new(),
            is_reversible: ours(transition, "irreversible").is_none(),
            at: labels::coordinates(transition),
            span: span(transition),
        });
        Ok(Identified::Transition(self.net.transitions.len() - 1))
    }

    /// A name must tell its place or transition from all others. Where it does not, the id does.
    fn tell_apart(&mut self, place_ids: &[&str]) {
        let shared = repeated(self.net.places.iter().map(|place| &place.name));
        for (place, id) in self.net.places.iter_mut().zip(place_ids) {
            if shared.contains(&place.name) {
                place.name = one_line(id);
            }
        }
        let shared = repeated(self.net.transitions.iter().map(|transition| &transition.title));
        for transition in &mut self.net.transitions {
            if shared.contains(&transition.title) {
                transition.title = format!("{} ({})", transition.title, transition.name);
            }
        }
    }

    fn arcs(&mut self, arcs: &[XmlNode<'a, '_>]) -> Result<(), Fault> {
        // What each reversing transition takes and gives, by the id of its forward one.
        let mut reverses = FxHashMap::<&str, ReverseArcs>::default();
        let mut total = 0;
        for &arc in arcs {
            let weight = if self.edition == Edition::First { 1 } else { labels::weight(arc)? };
            self.strictly(|reader| reader.ignored.survey(arc))?;
            total += weight as usize;
            Limit::Arcs.check(total).map_err(|limit| {
                span(arc).beyond(limit).help("an arc of weight 5 counts as 5 arcs")
            })?;
            match (self.resolve(arc, "source")?, self.resolve(arc, "target")?) {
                (Identified::Place(from, _), Identified::Transition(to)) => {
                    self.net.transitions[to].pre.push((from, weight))
                }
                (Identified::Transition(from), Identified::Place(to, _)) => {
                    self.net.transitions[from].post.push((to, weight))
                }
                (Identified::Place(from, _), Identified::Reverse(of)) => {
                    reverses.entry(of).or_default().takes.push((from, weight))
                }
                (Identified::Reverse(of), Identified::Place(to, _)) => {
                    reverses.entry(of).or_default().gives.push((to, weight))
                }
                (Identified::Place(..), Identified::Subprocess)
                | (Identified::Subprocess, Identified::Place(..)) => {}
                _ => return Err(span(arc).fault("an arc must join a place and a transition")),
            }
        }
        let mut doubled = None;
        for transition in &mut self.net.transitions {
            for side in [&mut transition.pre, &mut transition.post] {
                let written = side.len();
                *side = multiset(std::mem::take(side));
                if side.len() < written {
                    doubled.get_or_insert(transition.span);
                }
            }
        }
        let added = "this transition has duplicate arcs. They are read as one arc, with the sum \
             of their weights";
        self.net.notes.extend(doubled.map(|span| span.fault(added)));
        self.strictly(|reader| {
            reverses.into_iter().try_for_each(|(of, arcs)| reader.check_reverse(of, arcs))
        })
    }

    /// Someone may have edited our export, and a reversing transition must still be one.
    fn check_reverse(&self, of: &str, arcs: ReverseArcs) -> Result<(), Fault> {
        let Some(&Identified::Transition(index)) = self.ids.get(of) else {
            let message = format!(
                "a transition is marked as the reverse of {}, but no forward transition has that \
                 id",
                quoted(of)
            );
            return Err(Fault::general(message));
        };

        let forward = &self.net.transitions[index];
        if multiset(arcs.takes) == forward.post && multiset(arcs.gives) == forward.pre {
            return Ok(());
        }
        let title = quoted(&forward.title);
        let message = format!(
            "{title} and its reversing transition must have the same arcs in opposite directions"
        );
        Err(forward.span.fault(message).help(
            "make the arcs of the two transitions match, or \
             delete the reversing transition",
        ))
    }

    /// The node that an attribute names, through any references.
    fn resolve(&self, element: XmlNode<'a, '_>, name: &str) -> Result<Identified<'a>, Fault> {
        const LONGEST_CHAIN: usize = 100;
        let written = attribute(element, name)?;
        let mut id = written;
        for _ in 0..LONGEST_CHAIN {
            match self.ids.get(id) {
                Some(Identified::Reference(other)) => id = other,
                Some(&named) => return Ok(named),
                None => break,
            }
        }
        let (tag, id) = (tag(element), quoted(written));
        Err(span(element)
            .fault(format!("this {tag}'s {name} is {id}, but no place or transition has that id")))
    }

    fn place_named(&self, element: XmlNode<'a, '_>, name: &str) -> Result<usize, Fault> {
        match self.resolve(element, name)? {
            Identified::Place(index, _) => Ok(index),
            _ => {
                Err(span(element).fault("this must be the id of a place, and not of a transition"))
            }
        }
    }

    /// Refuses or notes what the file says of the net as a whole.
    fn check_whole(&mut self, net: XmlNode<'a, '_>) -> Result<(), Fault> {
        let mut elements = net.document().descendants().filter(XmlNode::is_element);
        let is_shared =
            |element: &_| ["shared-place", "shared-transition"].contains(&tag(*element));
        if let Some(shared) = elements.find(is_shared).map(span) {
            return Err(shared.fault("nets that share places or transitions are not supported"));
        }
        let extensions =
            net.descendants().filter(|element| element.attribute("tool") == Some("unravel"));
        let version = |element: &XmlNode| {
            element.attribute("version").map_or(Some(1), |text| text.parse().ok())
        };
        let is_newer =
            |element: &_| version(element).is_none_or(|number| number > EXTENSION_VERSION);
        if let Some(newer) = extensions.clone().find(is_newer) {
            let fault = span(newer).fault("this net is from a newer version of unravel");
            return Err(fault.help("update unravel to open it"));
        }
        if extensions.clone().next().is_some_and(|element| version(&element) == Some(1)) {
            self.net.notes.push(Fault::general(
                "this net was exported by an older version of Unravel. A deadlock may be \
                 reported as terminated. To avoid that, export it again",
            ));
        }
        if ours(net, "cut").is_some() {
            self.net.notes.push(Fault::general(
                "this file has only a part of a larger net, so its runs may end early",
            ));
        }
        Ok(())
    }

    /// Reads in which markings the net has finished.
    fn termination(&mut self, net: XmlNode<'a, '_>) -> Result<(), Fault> {
        if let Some(waiting) = ours(net, "waiting") {
            let needs =
                |prefix| children(prefix).map(|need| self.place_named(need, "ref")).collect();
            self.net.termination =
                Termination::NoneWaiting(children(waiting).map(needs).collect::<Result<_, _>>()?);
        }
        let lists = xml::siblings(net).chain(net.descendants());
        let markings = lists.filter(|&element| tag(element) == "finalmarkings").flat_map(children);
        let mut finals =
            markings.map(|marking| self.marking(marking)).collect::<Result<Vec<_>, _>>()?;
        let mut on_places = Vec::new();
        for place in net.descendants().filter(|&place| child(place, "finalMarking").is_some()) {
            let tokens = labels::count(place, "finalMarking")?.unwrap_or(0);
            on_places.push((self.place_named(place, "id")?, tokens));
        }
        // A place on the border of a subprocess stands on two pages.
        on_places.sort_unstable();
        on_places.dedup();
        let on_places = multiset(on_places);
        if !on_places.is_empty() {
            finals.push(on_places);
        }
        if !finals.is_empty() {
            self.net.termination = Termination::Final(finals);
        }
        Ok(())
    }

    /// A final marking.
    fn marking(&self, marking: XmlNode<'a, '_>) -> Result<Multiset<usize>, Fault> {
        let mut tokens = Vec::new();
        for place in children(marking) {
            let count = xml::label(place, "text")
                .or(xml::label(place, "value"))
                .unwrap_or(xml::text(place));
            let count = labels::number(place, "final marking", &count)?;
            tokens.push((self.place_named(place, "idref")?, count));
        }
        Ok(multiset(tokens))
    }
}

fn repeated<'a>(names: impl Iterator<Item = &'a String>) -> FxHashSet<String> {
    let mut seen = FxHashSet::default();
    names.filter(|&name| !seen.insert(name)).cloned().collect()
}

fn one_line(name: &str) -> String {
    printable(&name.replace(['\n', '\u{2028}', '\u{2029}'], " "))
}
