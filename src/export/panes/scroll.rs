//! Scrolling through items that are only made when they are seen.
//!
//! A pane follows the selection until the user scrolls it.

use crate::export::span::{SpanRole, Spans, TextSpan, faint, gap, span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Anchor {
    /// The pane moves to keep the selection in sight.
    #[default]
    Selection,
    /// The user has scrolled, and the pane stays there.
    User,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    PageUp,
    PageDown,
    First,
    Last,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Scroll {
    /// The first item in sight.
    pub offset: usize,
    anchor: Anchor,
    /// How many items the last frame showed, and whether more came after them.
    shown: usize,
    more: bool,
}

impl Scroll {
    pub fn page(self) -> usize {
        self.shown.saturating_sub(1).max(1)
    }

    pub fn follow(&mut self) {
        self.anchor = Anchor::Selection;
    }

    pub fn is_following(self) -> bool {
        self.anchor == Anchor::Selection
    }

    pub fn go(&mut self, motion: Motion) {
        self.offset = match motion {
            Motion::Up => self.offset.saturating_sub(1),
            Motion::PageUp => self.offset.saturating_sub(self.page()),
            Motion::First => 0,
            Motion::Down if self.more => self.offset + 1,
            Motion::PageDown if self.more => self.offset + self.page(),
            // Lists that are made on demand may have no end in reach.
            Motion::Last if self.more => self.offset + 1_000_000,
            _ => return,
        };
        self.anchor = Anchor::User;
    }

    /// Moves as little as shows `first..=last`, or at least `first`.
    pub fn reveal(&mut self, first: usize, last: usize, visible: usize) {
        self.offset = self.offset.max((last + 1).saturating_sub(visible)).min(first);
    }
}

/// The lines in sight, and whether there are more.
#[derive(Default)]
pub struct Window {
    pub lines: Vec<Spans>,
    /// For the first lines of a list to choose from: the position of the entry that each selects.
    pub selects: Vec<Option<usize>>,
    pub above: bool,
    pub below: bool,
}

impl Window {
    pub fn whole(lines: Vec<Spans>) -> Self {
        Self { lines, ..Self::default() }
    }

    /// For a list with one line for each item: each line selects its item.
    pub fn selecting(self, scroll: Scroll) -> Self {
        Self { selects: (scroll.offset..).take(self.lines.len()).map(Some).collect(), ..self }
    }

    /// Renders only the items in sight. Scrolled past the end, it shows the last ones.
    pub fn of<T>(
        items: impl Iterator<Item = T>,
        scroll: &mut Scroll,
        height: usize,
        render: impl FnMut(T) -> Vec<Spans>,
    ) -> Self {
        let mut last = std::collections::VecDeque::with_capacity(height + 1);
        let mut items = items.peekable();
        let mut passed = 0;
        while passed < scroll.offset
            && let Some(item) = items.next()
        {
            passed += 1;
            last.push_back(item);
            if last.len() > height {
                last.pop_front();
            }
        }
        if items.peek().is_some() {
            last.clear();
        }
        scroll.offset = passed - last.len();
        Self::starting_at(last.into_iter().chain(items), scroll, height, render)
    }

    /// For items that already start at the scroll's offset.
    pub fn starting_at<T>(
        items: impl Iterator<Item = T>,
        scroll: &mut Scroll,
        height: usize,
        mut render: impl FnMut(T) -> Vec<Spans>,
    ) -> Self {
        let (mut items, mut lines) = (items.peekable(), Vec::new());
        scroll.shown = 0;
        while lines.len() < height
            && let Some(item) = items.next()
        {
            lines.extend(render(item));
            scroll.shown += 1;
        }
        scroll.more = items.peek().is_some() || (lines.len() > height && scroll.shown > 1);
        lines.truncate(height);
        Self { lines, selects: Vec::new(), above: scroll.offset > 0, below: scroll.more }
    }
}

pub fn cursor(selected: bool) -> TextSpan {
    if selected { span("▸", SpanRole::Pointer) } else { gap(1) }
}

/// The digit that picks the item at `index`, if one does.
pub fn number(index: usize) -> TextSpan {
    if index < 9 { span((index + 1).to_string(), SpanRole::Digit) } else { faint(" ") }
}
