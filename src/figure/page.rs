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
        let rows: Vec<&[&str]> = names.chunks(names.len().div_ceil(rows).max(1)).collect();
        let height = 1.0 / rows.len() as f32;
        let cells = rows.iter().enumerate().flat_map(|(row, names)| {
            let width = 1.0 / names.len() as f32;
            let cell = move |column: usize| [column as f32 * width, row as f32 * height, width, height];
            names.iter().enumerate().map(move |(column, name)| (*name, cell(column)))
        });
        Self { title, cells: cells.collect() }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + '_ {
        self.cells.iter().map(|(name, _)| *name)
    }
}
