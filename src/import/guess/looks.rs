//! What an array's name or values suggest that it holds.

use crate::data::{Item, Source};
use crate::import::plan::Plan;
use crate::import::read::{MOST_LABELS, extent_of, is_evenly_spaced, labels_of};
use crate::import::request::ArrayAxis;

/// How many items a guess by values looks at.
pub const MOST_SEARCHED: usize = 200;
/// A row or a column with fewer entries than this may rise by chance, and is not taken for spike times.
const SHORTEST_SPIKE_LIST: usize = 20;
/// A matrix with more values than this is not read for a guess.
const LARGEST_MATRIX: usize = 10_000_000;

/// The listed items with one of `words` in their name.
pub fn named_like<'a>(source: &'a Source, words: &'a [&str]) -> impl Iterator<Item = usize> + 'a {
    let is_named_so = |item: &Item| !item.is_part && item.has_word(words);
    (0..source.items().len()).filter(move |item| is_named_so(&source.items()[*item]))
}

/// An item's values, if it is one list of 3 to 100,000 numbers. Longer lists are not read for a guess.
fn short_list(source: &Source, item: usize) -> Option<Vec<f64>> {
    let listed = &source.items()[item];
    let is_short = !listed.is_part && matches!(listed.shape, Ok([3..=100_000, 1]));
    is_short.then(|| source.series(item, false).ok()).flatten()
}

fn only_rises(values: &[f64]) -> bool {
    values.is_sorted_by(|earlier, later| earlier < later)
}

/// Whether an item is a short list that only rises.
pub fn looks_like_times(source: &Source, item: usize) -> bool {
    short_list(source, item).is_some_and(|times| only_rises(&times))
}

/// An item without a role that could be the stamps of the activity's time axis, or the edges of its bins. One that is named like a
/// time comes first.
pub fn stamps_of_axis(source: &Source, plan: &Plan) -> Option<usize> {
    /// By how much of a step the stamps of an axis may be out of place, as rounding leaves them.
    const JITTER: f64 = 0.1;
    let axis = plan.axes.iter().position(|axis| *axis == ArrayAxis::Time)?;
    let bins = *source.items()[plan.roles.activity.first()?.item].lengths.get(axis)?;
    let fits = |item: &usize| {
        matches!(source.items()[*item].shape, Ok([length, 1]) if length == bins || length == bins + 1)
            && plan.roles.role_of(*item).is_none()
            && short_list(source, *item)
                .is_some_and(|times| only_rises(&times) && is_evenly_spaced(&times, JITTER))
    };
    let named =
        named_like(source, &["time", "times", "t", "timestamps", "bins", "edges", "centers", "centres"]);
    named.chain(0..source.items().len().min(MOST_SEARCHED)).find(fits)
}

/// Whether each of an item's lists of times ends before the next one starts, as the trials of one neuron do.
pub fn are_consecutive_lists(source: &Source, item: usize) -> bool {
    let Ok(lists) = source.blocks(item) else { return false };
    let extents = Vec::from_iter(lists.blocks.iter().filter_map(|list| extent_of(&list.values)));
    extents.len() > 1 && extents.as_flattened().is_sorted()
}

/// Whether an item holds a few angles in degrees, evenly spaced round the circle.
pub fn looks_like_targets(source: &Source, item: usize) -> bool {
    let angles = labels_of(&short_list(source, item).unwrap_or_default());
    let step = 360.0 / angles.len() as f64;
    (3..=MOST_LABELS).contains(&angles.len())
        && angles.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 0.01 * step)
}

/// The axes of a matrix of spike times, if each of its rows, or each of its columns, only rises until its padding.
pub fn padded_spike_axes(source: &Source, item: usize) -> Option<[ArrayAxis; 2]> {
    let [height, width] = source.items()[item].shape.ok().filter(|[rows, columns]| *rows.min(columns) > 1)?;
    let is_affordable =
        height.max(width) >= SHORTEST_SPIKE_LIST && height.saturating_mul(width) <= LARGEST_MATRIX;
    let values = is_affordable.then(|| source.series(item, false).ok()).flatten()?;
    let rises = |list: &[f64]| {
        let padding = list.iter().rev().take_while(|time| time.is_nan() || **time == 0.0).count();
        only_rises(&list[..list.len() - padding])
    };
    let row = |row: usize| values[row..].iter().step_by(height).copied().collect::<Vec<_>>();
    // The second entry of the first list shows that the matrix is not all padding.
    if width >= SHORTEST_SPIKE_LIST && values[height] > 0.0 && (0..height).all(|index| rises(&row(index))) {
        return Some([ArrayAxis::Neuron, ArrayAxis::Time]);
    }
    (height >= SHORTEST_SPIKE_LIST && values[1] > 0.0 && values.chunks(height).all(rises))
        .then_some([ArrayAxis::Time, ArrayAxis::Neuron])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::{DataArray, HeldFile};

    /// The axes that are guessed for a matrix of this shape, whose cells are given by row and column.
    fn axes_of([rows, columns]: [usize; 2], cell: impl Fn(usize, usize) -> f64) -> Option<[ArrayAxis; 2]> {
        let values = (0..rows * columns).map(|index| cell(index / columns, index % columns)).collect();
        let matrix = ("matrix".to_owned(), DataArray::Numbers { shape: vec![rows, columns], values });
        padded_spike_axes(&Source::of_held(&HeldFile::new("arrays", vec![matrix]).unwrap()), 0)
    }

    #[test]
    fn padded_spike_times_are_told_from_counts_along_either_axis() {
        for padding in [0.0, f64::NAN] {
            let time = |neuron: usize, spike: usize| {
                if spike < 30 - 5 * neuron { 0.1 * (spike + neuron + 1) as f64 } else { padding }
            };
            assert!(axes_of([4, 30], time) == Some([ArrayAxis::Neuron, ArrayAxis::Time]));
            assert!(
                axes_of([30, 4], |spike, neuron| time(neuron, spike))
                    == Some([ArrayAxis::Time, ArrayAxis::Neuron])
            );
        }
        assert!(axes_of([30, 30], |row, column| (1 + (7 * row + 3 * column) % 5) as f64).is_none());
    }
}
