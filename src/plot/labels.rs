//! Keeps the labels within a figure off each other, and off its handles.

use egui::{Rect, vec2};

pub struct Labels {
    area: Rect,
    taken: Vec<Rect>,
}

impl Labels {
    pub fn within(area: Rect) -> Self {
        Self { area, taken: Vec::new() }
    }

    pub fn keep_clear(&mut self, rect: Rect) {
        self.taken.push(rect);
    }

    /// The free place that is nearest to the `wanted` one, in steps of a line up or down.
    pub fn place(&mut self, wanted: Rect) -> Rect {
        let inside = |rect: Rect| {
            Rect::from_min_size(rect.min.min(self.area.max - rect.size()).max(self.area.min), rect.size())
        };
        let moved = |lines: f32| inside(wanted.translate(vec2(0.0, lines * wanted.height())));
        let is_free = |rect: &Rect| self.taken.iter().all(|taken| !taken.shrink(0.5).intersects(*rect));
        let mut places = [0.0, -0.5, 0.5, -1.0, 1.0, -1.5, 1.5, -2.0, 2.0, -3.0, 3.0].into_iter().map(moved);
        let place = places.find(is_free).unwrap_or(inside(wanted));
        self.taken.push(place);
        place
    }
}
