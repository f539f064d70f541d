//! The tables of a lab's figures and pages.

use std::ops::Range;

use super::Work;
use crate::figure::{Figure, Page};

enum Draw<S> {
    Always(fn(&S) -> Figure),
    InSomeModes(fn(&S) -> Option<Figure>),
    /// Both functions are given the arguments that choose a variant.
    InVariants(fn(&S, &[&str]) -> Option<Figure>, fn(&S, &[&str]) -> Option<Work>),
}

/// A figure of the simulation `S`. Only those in view are drawn, up to 60 times a second.
pub struct FigureEntry<S> {
    /// The name in lessons and after `--figure`.
    pub(super) name: &'static str,
    draw: Draw<S>,
    pending_work: fn(&S) -> Option<Work>,
}

impl<S> FigureEntry<S> {
    pub const fn new(name: &'static str, draw: fn(&S) -> Figure) -> Self {
        Self { name, draw: Draw::Always(draw), pending_work: |_| None }
    }

    /// A figure of something that only some modes have. It belongs on the pages of those modes.
    pub const fn optional(name: &'static str, draw: fn(&S) -> Option<Figure>) -> Self {
        Self { name, draw: Draw::InSomeModes(draw), pending_work: |_| None }
    }

    /// A figure whose name can be followed by arguments, and which waits for slow work. It is `None` for unknown arguments.
    pub const fn with_variants(
        name: &'static str,
        draw: fn(&S, &[&str]) -> Option<Figure>,
        pending_work: fn(&S, &[&str]) -> Option<Work>,
    ) -> Self {
        Self { name, draw: Draw::InVariants(draw, pending_work), pending_work: |_| None }
    }

    /// Has slow work done while the figure is in view. Until it is done, the figure is drawn without it.
    pub const fn waits_for(self, pending_work: fn(&S) -> Option<Work>) -> Self {
        Self { pending_work, ..self }
    }

    /// Places the figure on a page's grid of equal cells, counted from the top left.
    pub const fn at(self, columns: Range<u8>, rows: Range<u8>) -> Cell<S> {
        Cell { figure: self, columns, rows }
    }

    pub(super) fn draw(&self, simulation: &S, arguments: &[&str]) -> Option<Figure> {
        match self.draw {
            Draw::InVariants(draw, _) => draw(simulation, arguments),
            _ if !arguments.is_empty() => None,
            Draw::Always(draw) => Some(draw(simulation)),
            Draw::InSomeModes(draw) => draw(simulation),
        }
    }

    pub(super) fn work(&self, simulation: &S, arguments: &[&str]) -> Option<Work> {
        match self.draw {
            Draw::InVariants(_, pending_work) => pending_work(simulation, arguments),
            Draw::Always(_) | Draw::InSomeModes(_) => (self.pending_work)(simulation),
        }
    }
}

/// A figure with its place on a page.
pub struct Cell<S> {
    pub(super) figure: FigureEntry<S>,
    columns: Range<u8>,
    rows: Range<u8>,
}

/// Figures that are shown together. A lab's pages are tabs, and the first that applies is its main view.
pub struct PageEntry<S: 'static> {
    title: &'static str,
    pub(super) cells: &'static [Cell<S>],
    pub(super) applies: fn(&S) -> bool,
}

impl<S> PageEntry<S> {
    /// The grid is as large as the `cells` need. List them in reading order.
    pub const fn new(title: &'static str, cells: &'static [Cell<S>]) -> Self {
        Self { title, cells, applies: |_| true }
    }

    /// Shows the page only in some modes. Pages for different modes may have the same title.
    pub const fn when(self, applies: fn(&S) -> bool) -> Self {
        Self { applies, ..self }
    }

    pub(super) fn laid_out(&self) -> Page {
        let columns = self.cells.iter().map(|cell| cell.columns.end).max().unwrap_or(1);
        let rows = self.cells.iter().map(|cell| cell.rows.end).max().unwrap_or(1);
        let place = |cell: &Cell<S>| {
            let [left, width] = shares(&cell.columns, columns);
            let [top, height] = shares(&cell.rows, rows);
            (cell.figure.name, [left, top, width, height])
        };
        Page { title: self.title, cells: self.cells.iter().map(place).collect() }
    }
}

/// The start and the length of a `span`, as shares of `count` cells.
fn shares(span: &Range<u8>, count: u8) -> [f32; 2] {
    let cell = 1.0 / f32::from(count);
    [f32::from(span.start) * cell, f32::from(span.end - span.start) * cell]
}
