//! Figures as the lettered panels of a journal's figure: where each goes, and what neighbours share.

use egui::{Rect, Vec2};

use crate::engine::PlacedFigure;
use crate::figure::{Axis, Frame};

/// The width over the height at which a chart reads best.
const CHART_ASPECT: f32 = 1.35;
/// The least height of each of the charts that stand over one axis, in the painter's units.
const LOWEST_STACKED: f32 = 120.0;

/// A, B, … Z, AA, AB, …
pub fn letter(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.to_string() } else { format!("{}{last}", letter(index / 26 - 1)) }
}

/// The axes of a chart that may be stretched.
fn free_axes(panel: &PlacedFigure) -> Option<[&Axis; 2]> {
    match &panel.figure.frame {
        Frame::Chart { x, y, equal: false } => Some([x, y]),
        _ => None,
    }
}

/// Whether two panels have the same quantity along x, for a `side` of 0, or along y.
fn have_same_axis(first: &PlacedFigure, second: &PlacedFigure, side: usize) -> bool {
    let Some((first, second)) = free_axes(first).zip(free_axes(second)) else { return false };
    !first[side].label.is_empty()
        && first[side].label == second[side].label
        && first[side].ticks == second[side].ticks
}

/// Puts the `panels` in the grid that makes them largest on a `canvas`, or in one column if they share their x axis.
pub fn tile(panels: &mut [PlacedFigure], canvas: Vec2) {
    let count = panels.len();
    let shares_x = panels.array_windows().all(|[upper, lower]| have_same_axis(upper, lower, 0));
    let aspect = if panels.iter().all(|panel| free_axes(panel).is_some()) { CHART_ASPECT } else { 1.0 };
    let size = |columns: &usize| {
        (canvas.x / *columns as f32 / aspect).min(canvas.y / count.div_ceil(*columns) as f32)
    };
    let columns = match shares_x && canvas.y / count as f32 >= LOWEST_STACKED {
        true => 1,
        false => (1..=count).rev().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(1),
    };
    let [width, height] = [columns, count.div_ceil(columns)].map(|cells| 1.0 / cells as f32);
    for (index, panel) in panels.iter_mut().enumerate() {
        panel.cell = [(index % columns) as f32 * width, (index / columns) as f32 * height, width, height];
    }
}

/// Whether two cells are in one column, for a `side` of 0, or in one row.
fn are_in_line(first: [f32; 4], second: [f32; 4], side: usize) -> bool {
    [side, side + 2].into_iter().all(|part| (first[part] - second[part]).abs() < 1e-4)
}

/// Gives the charts of a column or a row one range where they have one quantity. A chart leaves the name of its x axis
/// to the one right under it.
pub fn share_axes(panels: &mut [PlacedFigure]) {
    let before = panels.to_vec();
    for (panel, own) in panels.iter_mut().zip(&before) {
        let Frame::Chart { x, y, .. } = &mut panel.figure.frame else { continue };
        for (side, axis) in [x, y].into_iter().enumerate() {
            let is_shared = |other: &&PlacedFigure| {
                are_in_line(own.cell, other.cell, side) && have_same_axis(own, other, side)
            };
            for other in before.iter().filter(is_shared) {
                let Some(axes) = free_axes(other) else { continue };
                (axis.min, axis.max) = (axis.min.min(axes[side].min), axis.max.max(axes[side].max));
                if side == 0 && (own.cell[1] + own.cell[3] - other.cell[1]).abs() < 1e-4 {
                    axis.label.clear();
                }
            }
        }
    }
}

/// For each panel, the bounds within which its frame lines up with those of its column and its row. `frames` are
/// those that the panels take when left to themselves.
pub fn aligned(panels: &[PlacedFigure], frames: &[Option<Rect>]) -> Vec<Option<Rect>> {
    let charts = || {
        panels
            .iter()
            .zip(frames)
            .filter_map(|(panel, frame)| Some((free_axes(panel).and(Some(panel.cell))?, (*frame)?)))
    };
    let bounds = |(panel, frame): (&PlacedFigure, &Option<Rect>)| {
        let mut bounds = free_axes(panel).and(*frame)?;
        for side in 0..2 {
            for (_, other) in charts().filter(|(cell, _)| are_in_line(panel.cell, *cell, side)) {
                bounds.min[side] = bounds.min[side].max(other.min[side]);
                bounds.max[side] = bounds.max[side].min(other.max[side]);
            }
        }
        Some(bounds)
    };
    panels.iter().zip(frames).map(bounds).collect()
}
