//! Which part of a large picture is in sight. It follows the selection until the user pans.
//!
//! It never shows more than the picture along an axis where that is larger than the window.

use crate::export::draw::Point;
use crate::export::panes::Anchor;
use crate::export::picture::{Canvas, GridBox};
use crate::ui::app::keys::Command;

#[derive(Clone, Copy, Debug, Default)]
pub struct Camera {
    /// The point of the picture in the window's top left cell.
    pub origin: Point,
    window: Point,
    anchor: Anchor,
}

impl Camera {
    pub fn follow(&mut self) {
        self.anchor = Anchor::Selection;
    }

    pub fn pan(&mut self, command: Command) {
        let (across, down) = ((self.window.x / 4).max(1), (self.window.y / 2).max(1));
        match command {
            Command::Left => self.origin.x -= across,
            Command::Right => self.origin.x += across,
            Command::Up => self.origin.y -= 2,
            Command::Down => self.origin.y += 2,
            Command::PageUp => self.origin.y -= down,
            Command::PageDown => self.origin.y += down,
            _ => return,
        }
        self.anchor = Anchor::User;
    }

    /// A canvas for a picture of `size`, in the part `window` of the room.
    ///
    /// A picture that fits is centred. Otherwise the camera moves as little as shows each box of
    /// `focus` in turn, so the last matters most.
    pub fn frame(&mut self, size: Point, focus: &[GridBox], window: GridBox) -> Canvas {
        let focus = if self.anchor == Anchor::Selection { focus } else { &[] };
        let along = |axis: fn(Point) -> i32| {
            let (size, window) = (axis(size), axis(window.size()));
            if size <= window {
                return (size - window) / 2;
            }
            let mut origin = axis(self.origin);
            for wanted in focus {
                let (least, most) = (axis(wanted.last) + 1 - window, axis(wanted.first));
                origin =
                    if least > most { most.midpoint(least) } else { origin.clamp(least, most) };
            }
            origin.clamp(0, size - window)
        };
        self.origin = Point { x: along(|point| point.x), y: along(|point| point.y) };
        self.window = window.size();
        Canvas::new(size, self.origin, window)
    }
}
