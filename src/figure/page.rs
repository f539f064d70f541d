//! How figures share the window.

/// Figures that are shown together. A lab's pages are tabs, and the first is its main view.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    pub title: &'static str,
    /// Each figure's name, with its left, top, width and height as shares of the page.
    pub cells: Vec<(&'static str, [f32; 4])>,
}

impl Page {
    /// Equal cells, side by side up to three and then in rows.
    pub fn tiled(title: &'static str, names: &[&'static str]) -> Self {
        let rows = if names.len() <= 2 { 1 } else { names.len().div_ceil(3).max(2) };
        Self { title, cells: names.iter().copied().zip(tiles(names.len(), rows)).collect() }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + '_ {
        self.cells.iter().map(|(name, _)| *name)
    }
}

/// So many cells in up to so many `rows` of equal height, each of which they fill.
pub fn tiles(count: usize, rows: usize) -> Vec<[f32; 4]> {
    let per_row = count.div_ceil(rows).max(1);
    let height = 1.0 / count.div_ceil(per_row) as f32;
    let tile = |index: usize| {
        let row = index / per_row;
        let width = 1.0 / per_row.min(count - row * per_row) as f32;
        [(index % per_row) as f32 * width, row as f32 * height, width, height]
    };
    (0..count).map(tile).collect()
}
