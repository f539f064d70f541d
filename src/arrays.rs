//! Quick loops over arrays of numbers, and room to work in. Sums are added in an order that no processor changes.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut, Range};

use pulp::{Arch, Simd, WithSimd};

/// The number of running sums. They are independent, so the compiler can keep them in several SIMD registers.
const LANES: usize = 16;

/// The rows of a matrix that are multiplied at once. Memory delivers them faster side by side than one after the other.
pub const ROWS_TOGETHER: usize = 8;

/// Does some `work` with the widest SIMD instructions that the processor has. Mark the closure `#[inline(always)]`.
///
/// pulp takes closures too, but calls them through a function of its own that is not inlined if the closure is large. The
/// work then gets only the oldest instructions.
#[inline(always)]
pub fn with_simd(work: impl FnMut()) {
    struct Work<F>(F);
    impl<F: FnMut()> WithSimd for Work<F> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _: S) {
            (self.0)()
        }
    }
    Arch::new().dispatch(Work(work));
}

pub fn sum(values: &[f64]) -> f64 {
    sum_of_pairs(values, values, |value, _| value)
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    sum_of_pairs(left, right, |left, right| left * right)
}

/// The largest absolute value, or zero if there is none.
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

pub fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// Takes out of a `vector` its part along a `direction` of length 1, and gives the size of that part.
pub fn remove_along(vector: &mut [f64], direction: &[f64]) -> f64 {
    let overlap = dot(direction, vector);
    update(vector, direction, |value, along| value - overlap * along);
    overlap
}

/// The sum of the absolute `values`, which is NaN if any of them is.
pub fn absolute_sum(values: &[f64]) -> f64 {
    sum_of_pairs(values, values, |value, _| value.abs())
}

#[inline(always)]
fn sum_of_pairs(left: &[f64], right: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((left_chunks, left_rest), (right_chunks, right_rest)) =
        (left.as_chunks::<LANES>(), right.as_chunks::<LANES>());
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(left, right)| term(*left, *right)).sum();
    if left_chunks.is_empty() {
        return rest;
    }
    let mut sums = [0.0; LANES];
    with_simd(
        #[inline(always)]
        || {
            let mut running = [0.0; LANES];
            for (left, right) in left_chunks.iter().zip(right_chunks) {
                for lane in 0..LANES {
                    running[lane] += term(left[lane], right[lane]);
                }
            }
            sums = running;
        },
    );
    let quarter = |lane: usize| (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12]);
    (quarter(0) + quarter(1)) + (quarter(2) + quarter(3)) + rest
}

/// Adds to each of the `results` `factor` times the dot product of its row of a `matrix` with a `vector`. A row's sum does not
/// depend on which rows it is given with.
pub fn add_products(matrix: &[f64], vector: &[f64], factor: f64, results: &mut [f64]) {
    let (groups, rest) = results.as_chunks_mut::<ROWS_TOGETHER>();
    let (grouped, single) = matrix.split_at(groups.len() * ROWS_TOGETHER * vector.len());
    add_groups(grouped, vector, factor, groups);
    add_groups::<1>(single, vector, factor, rest.as_chunks_mut().0);
}

fn add_groups<const ROWS: usize>(matrix: &[f64], vector: &[f64], factor: f64, groups: &mut [[f64; ROWS]]) {
    let (length, (chunks, rest)) = (vector.len(), vector.as_chunks::<4>());
    for (results, rows) in groups.iter_mut().zip(matrix.chunks_exact(ROWS * length)) {
        let mut sums = [[0.0; 4]; ROWS];
        with_simd(
            #[inline(always)]
            || {
                let rows: [&[[f64; 4]]; ROWS] =
                    std::array::from_fn(|row| &rows[row * length..].as_chunks().0[..chunks.len()]);
                let mut running = [[0.0; 4]; ROWS];
                for (index, chunk) in chunks.iter().enumerate() {
                    for row in 0..ROWS {
                        for lane in 0..4 {
                            running[row][lane] += rows[row][index][lane] * chunk[lane];
                        }
                    }
                }
                sums = running;
            },
        );
        for ((result, [a, b, c, d]), row) in results.iter_mut().zip(sums).zip(rows.chunks_exact(length)) {
            *result += factor * ((a + b) + (c + d) + dot(&row[length - rest.len()..], rest));
        }
    }
}

/// Replaces each of the `results` with a `function` of itself and of the one of the `values` at its place.
#[inline(always)]
pub fn update(results: &mut [f64], values: &[f64], function: impl Fn(f64, f64) -> f64) {
    with_simd(
        #[inline(always)]
        move || {
            for (result, value) in results.iter_mut().zip(values) {
                *result = function(*result, *value);
            }
        },
    );
}

/// The lowest and the highest of the `values`, or infinities if there are none.
pub fn extremes(values: &[f64]) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| {
        [if value < low { value } else { low }, if value > high { value } else { high }]
    };
    let (chunks, rest) = values.as_chunks::<8>();
    let (mut lows, mut highs) = ([f64::INFINITY; 8], [f64::NEG_INFINITY; 8]);
    with_simd(
        #[inline(always)]
        || {
            let (mut least, mut most) = (lows, highs);
            for chunk in chunks {
                for lane in 0..8 {
                    [least[lane], most[lane]] = widen([least[lane], most[lane]], chunk[lane]);
                }
            }
            (lows, highs) = (least, most);
        },
    );
    let ends =
        [lows.into_iter().fold(f64::INFINITY, f64::min), highs.into_iter().fold(f64::NEG_INFINITY, f64::max)];
    rest.iter().copied().fold(ends, widen)
}

thread_local! {
    /// The buffers that this thread has used before, the one that was given back last on top.
    static SPARE: RefCell<Vec<Vec<f64>>> = const { RefCell::new(Vec::new()) };
}

/// Room for numbers, which holds whatever its last user left. It saves an allocation in every step, and keeps such room
/// out of checkpoints.
pub struct Scratch {
    buffer: Vec<f64>,
    /// The part of the buffer in use. It starts on a line of the processor's cache, so that no SIMD load spans two.
    used: Range<usize>,
}

impl Scratch {
    pub fn new(length: usize) -> Self {
        /// The numbers in a line of the cache.
        const LINE: usize = 8;
        let mut buffer = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        if buffer.len() < length + LINE {
            buffer = vec![0.0; length + LINE];
        }
        let start = buffer.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
        Self { buffer, used: start..start + length }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        SPARE.with_borrow_mut(|spare| spare.push(std::mem::take(&mut self.buffer)));
    }
}

impl Deref for Scratch {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.buffer[self.used.clone()]
    }
}

impl DerefMut for Scratch {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.buffer[self.used.clone()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_extremes_match_their_closed_forms_at_every_length() {
        for count in 1..70 {
            let values: Vec<f64> = (1..=count).map(|index| -f64::from(index)).collect();
            let count = f64::from(count);
            assert_eq!([-sum(&values), absolute_sum(&values)], [count * (count + 1.0) / 2.0; 2]);
            assert_eq!(dot(&values, &values), count * (count + 1.0) * (2.0 * count + 1.0) / 6.0);
            assert_eq!(extremes(&values), [-count, -1.0]);
        }
    }
}
