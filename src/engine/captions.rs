//! Captions: a lecturer's words for one moment of a run, which a replay shows again.

use super::pattern::unquoted;
use super::run::Run;
use super::term_marking::TermMarking;
use crate::base::text::printable;
use crate::net::{Label, Net};

impl Run {
    /// The caption of this moment.
    pub fn caption(&self) -> Option<&str> {
        self.captions.get(&self.log().len()).map(String::as_str)
    }

    /// Adds `text` to the caption of this moment.
    pub fn say(&mut self, text: &str) {
        let line = printable(&Vec::from_iter(text.split_whitespace()).join(" "));
        if line.is_empty() {
            return;
        }
        let caption = self.captions.entry(self.log().len()).or_default();
        if !caption.is_empty() {
            caption.push(' ');
        }
        caption.push_str(&line);
    }

    /// Replaces the caption of this moment. A blank text removes it.
    pub fn set_caption(&mut self, text: &str) {
        self.captions.remove(&self.log().len());
        self.say(text);
    }

    /// The text of a step `say TEXT`, unless the whole step is an action of this model.
    pub(super) fn caption_in(&self, step: &str) -> Option<String> {
        let ("say", text) = step.split_once(char::is_whitespace)? else { return None };
        let label = self.selector(step).label;
        let pattern = self.pattern(label).bare();
        let is_action = match (self.term(), self.game().drawn()) {
            (Some(TermMarking { net, .. }), _) => {
                net.terms.channels.names().any(|name| pattern.fits(Label::In(name)))
            }
            (None, Some(file)) => {
                [step, label].iter().any(|name| file.net.find(name).is_some())
                    || file.net.transitions().any(|known| pattern.fits(file.net.label(known)))
            }
            (None, None) => false,
        };
        if is_action {
            return None;
        }
        let text = text.trim();
        Some(unquoted(text).map_or_else(|| text.to_owned(), |inside| inside.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::after;

    fn said(model: &str, steps: &str) -> (Vec<(usize, String)>, usize) {
        let run = after(model, steps);
        (Vec::from_iter(run.captions.clone()), run.log().len())
    }

    #[test]
    fn a_caption_belongs_to_the_moment_at_which_it_is_said() {
        let script = "say Two  steps.; a; b\nsay \"Done; now\\tback.\"; say Ask ann@home (2); undo";
        let captions =
            [(0, "Two steps.".to_owned()), (2, "Done; now back. Ask ann@home (2)".into())];
        assert_eq!(said("a.b", script), (captions.to_vec(), 3));
    }

    #[test]
    fn say_stays_an_action_wherever_it_is_one() {
        assert_eq!(said("say.say | say", "say @2; say; say"), (Vec::new(), 3));
        assert_eq!(said("say(x:0..2).0", "say (1); say one"), (vec![(1, "one".to_owned())], 1));
        let net = "<pnml><net id='n'><place id='p' initialMarking='1'/>\
                   <transition id='t' name='say hello'/><arc source='p' target='t'/></net></pnml>";
        let script = "say hello; say \"hello\"";
        assert_eq!(said(net, script), (vec![(1, "hello".to_owned())], 1));
    }
}
