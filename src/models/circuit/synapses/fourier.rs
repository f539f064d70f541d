//! The circular convolution of real values with a fixed kernel, by Fourier transforms.
//!
//! Each two neighbours in a row are read as one complex number, z = even + i odd, which halves the transforms and needs no
//! copy. In their transform Z, the convolution is Z'(k) = A(k) Z(k) + B(k) conj Z(−k). With the transforms E and O of the
//! kernel's even and odd values, and the factor W that delays a row of pairs by one, A = E + iO (1 − W)/2 and B = iO (1 + W)/2.

use std::f64::consts::TAU;
use std::sync::Arc;

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::arrays::{self, Scratch};
use crate::memory::bytes_of;

/// The rows that are turned into columns together. So many complex numbers fill one line of the processor's cache.
const BAND: usize = 4;

/// The transforms' rounding stays below this share of the largest sum that the kernel and the inputs could give.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The plans for the transforms of one size. A sheet has a row for each x. A ring or a line is one row.
pub struct Transforms {
    rows: usize,
    /// The number of pairs in a row, with the zeros that pad it.
    pairs: usize,
    /// Forwards and backwards.
    along_row: [Arc<dyn Fft<f64>>; 2],
    along_column: [Arc<dyn Fft<f64>>; 2],
    /// The number of complex numbers that any of the plans needs to work in.
    spare: usize,
}

/// Room for so many complex numbers.
fn room(count: usize) -> Scratch {
    Scratch::new(2 * count)
}

impl Transforms {
    /// The plans for so many `rows` of an even `length`.
    pub fn new(rows: usize, length: usize) -> Self {
        let mut planner = FftPlanner::new();
        let pairs = length / 2;
        let [along_row, along_column] =
            [pairs, rows].map(|size| [planner.plan_fft_forward(size), planner.plan_fft_inverse(size)]);
        let needs =
            |plan: &Arc<dyn Fft<f64>>| plan.get_inplace_scratch_len().max(plan.get_immutable_scratch_len());
        let spare = along_row.iter().chain(&along_column).map(needs).max().unwrap_or(0);
        Self { rows, pairs, along_row, along_column, spare }
    }

    /// The number of rows, and the length of each.
    pub fn size(&self) -> [usize; 2] {
        [self.rows, 2 * self.pairs]
    }

    /// Transforms `values` in rows of `length`, which zeros pad to the full length, into `spectra`.
    fn transform_rows(
        &self,
        values: &[f64],
        length: usize,
        spectra: &mut [Complex64],
        spare: &mut [Complex64],
    ) {
        if length == 2 * self.pairs {
            return self.along_row[0].process_immutable_with_scratch(cast_slice(values), spectra, spare);
        }
        let padded: &mut [f64] = cast_slice_mut(spectra);
        for (padded, row) in padded.chunks_exact_mut(2 * self.pairs).zip(values.chunks_exact(length)) {
            arrays::update(padded, row, |_, value| value);
            padded[length..].fill(0.0);
        }
        self.along_row[0].process_with_scratch(spectra, spare);
    }

    /// Transforms the `spectra` of rows back, and joins them to `results` in rows of `length` by `add`.
    fn add_rows(
        &self,
        spectra: &mut [Complex64],
        add: impl Fn(f64, f64) -> f64 + Copy,
        results: &mut [f64],
        length: usize,
        spare: &mut [Complex64],
    ) {
        self.along_row[1].process_with_scratch(spectra, spare);
        let rows: &[f64] = cast_slice(spectra);
        for (results, row) in results.chunks_exact_mut(length).zip(rows.chunks_exact(2 * self.pairs)) {
            arrays::update(results, row, add);
        }
    }

    /// Transforms each row of `values`, and writes the outcome to `columns`, one frequency after the other.
    fn to_columns(&self, values: &[f64], length: usize, columns: &mut [Complex64], spare: &mut [Complex64]) {
        let mut band = room(BAND * self.pairs);
        for (index, values) in values.chunks(BAND * length).enumerate() {
            let band = &mut cast_slice_mut(&mut band)[..values.len() / length * self.pairs];
            self.transform_rows(values, length, band, spare);
            self.pair_up(band, columns, index * BAND, |in_row, in_column| *in_column = *in_row);
        }
        let given = values.len() / length;
        columns.chunks_exact_mut(self.rows).for_each(|column| column[given..].fill(Complex64::ZERO));
    }

    /// Visits each number in a `band` of rows, from the row `first` on, together with its place in the `columns`.
    #[inline(always)]
    fn pair_up(
        &self,
        band: &mut [Complex64],
        columns: &mut [Complex64],
        first: usize,
        visit: impl Fn(&mut Complex64, &mut Complex64),
    ) {
        let columns = columns.chunks_exact_mut(self.rows);
        if band.len() < BAND * self.pairs {
            for (frequency, column) in columns.enumerate() {
                let across = band[frequency..].iter_mut().step_by(self.pairs);
                across.zip(&mut column[first..]).for_each(|(in_row, in_column)| visit(in_row, in_column));
            }
            return;
        }
        let mut rows = band.chunks_exact_mut(self.pairs);
        let [a, b, c, d] = [(); BAND].map(|()| rows.next().unwrap_or_default());
        for ((((column, a), b), c), d) in columns.zip(a).zip(b).zip(c).zip(d) {
            for (in_row, in_column) in [a, b, c, d].into_iter().zip(&mut column[first..first + BAND]) {
                visit(in_row, in_column);
            }
        }
    }
}

/// A kernel that is ready to be applied.
pub struct Filter {
    pub transforms: Arc<Transforms>,
    /// A and B at each frequency, column after column.
    gains: [Vec<Complex64>; 2],
    /// The sum of the kernel's absolute values.
    kernel_size: f64,
}

impl Filter {
    /// The filter of a `kernel` that has the full size of the `transforms`, row after row.
    pub fn new(transforms: Arc<Transforms>, kernel: &[f64]) -> Self {
        let Transforms { rows, pairs, .. } = *transforms;
        let mut spare = room(transforms.spare);
        let mut spectrum = vec![Complex64::ZERO; rows * pairs];
        transforms.to_columns(kernel, 2 * pairs, &mut spectrum, cast_slice_mut(&mut spare));
        transforms.along_column[0].process_with_scratch(&mut spectrum, cast_slice_mut(&mut spare));
        // A transform there and back multiplies by the number of values.
        let half = 0.5 / spectrum.len() as f64;
        let mut gains = [(); 2].map(|()| Vec::with_capacity(spectrum.len()));
        for (frequency, column) in spectrum.chunks_exact(rows).enumerate() {
            let delay = Complex64::cis(-TAU * frequency as f64 / pairs as f64);
            let opposite = &spectrum[(pairs - frequency) % pairs * rows..][..rows];
            for (index, own) in column.iter().enumerate() {
                let mirrored = opposite[(rows - index) % rows].conj();
                let (even, i_odd) = (half * (own + mirrored), half * (own - mirrored));
                gains[0].push(even + 0.5 * i_odd * (1.0 - delay));
                gains[1].push(0.5 * i_odd * (1.0 + delay));
            }
        }
        Self { transforms, gains, kernel_size: arrays::absolute_sum(kernel) }
    }

    /// Writes Z' to `filtered`, for the `own` frequencies from the index `first` on. Their negatives are in `opposite`.
    fn apply_gains(
        &self,
        first: usize,
        own: &[Complex64],
        opposite: &[Complex64],
        filtered: &mut [Complex64],
    ) {
        let [direct, crossed] = self.gains.each_ref().map(|gains| &gains[first..][..own.len()]);
        filtered[0] = opposite[0];
        filtered[1..]
            .iter_mut()
            .zip(opposite[1..].iter().rev())
            .for_each(|(place, mirrored)| *place = *mirrored);
        Arch::new().dispatch(Mixing { direct, own, crossed, mirrored: filtered });
    }

    /// Adds `factor` times the convolution of the `inputs` to the `results`. Both are in rows of `length`, and may have fewer
    /// and shorter rows than the kernel.
    pub fn add(&self, inputs: &[f64], length: usize, factor: f64, results: &mut [f64]) {
        // A sum that should be zero must not come out with a sign, or step(u) would fire and sqrt(u) would fail.
        let [lowest, highest] = arrays::extremes(inputs);
        let noise = ROUNDING * self.kernel_size * highest.max(-lowest);
        let add = move |result: f64, sum: f64| result + factor * if sum.abs() < noise { 0.0 } else { sum };
        let transforms = &*self.transforms;
        let Transforms { rows, pairs, .. } = *transforms;
        let mut rooms = [rows * pairs, (BAND * rows).max(rows.min(BAND) * pairs), transforms.spare].map(room);
        let [spectrum, part, spare] = rooms.each_mut().map(|room| cast_slice_mut::<f64, Complex64>(room));
        if rows == 1 {
            let filtered = &mut part[..pairs];
            transforms.transform_rows(inputs, length, spectrum, spare);
            self.apply_gains(0, spectrum, spectrum, filtered);
            return transforms.add_rows(filtered, add, results, length, spare);
        }
        transforms.to_columns(inputs, length, spectrum, spare);
        // Each column goes with that of its negative frequency, there and back, while both are in the nearest cache.
        for frequency in 0..=pairs / 2 {
            let starts = [frequency, (pairs - frequency) % pairs].map(|column| column * rows);
            let both = &mut part[..2 * rows];
            for (start, column) in starts.iter().zip(both.chunks_exact_mut(rows)) {
                transforms.along_column[0].process_immutable_with_scratch(
                    &spectrum[*start..][..rows],
                    column,
                    spare,
                );
            }
            let (one, other) = both.split_at(rows);
            for (start, (own, opposite)) in starts.into_iter().zip([(one, other), (other, one)]) {
                let column = &mut spectrum[start..][..rows];
                self.apply_gains(start, own, opposite, column);
                transforms.along_column[1].process_with_scratch(column, spare);
            }
        }
        for (index, results) in results.chunks_mut(BAND * length).enumerate() {
            let band = &mut part[..results.len() / length * pairs];
            transforms.pair_up(band, spectrum, index * BAND, |in_row, in_column| *in_row = *in_column);
            transforms.add_rows(band, add, results, length, spare);
        }
    }

    pub fn bytes(&self) -> usize {
        // Each of the four plans keeps about one complex factor for each of its values.
        let plans = 2 * size_of::<Complex64>() * (self.transforms.rows + self.transforms.pairs);
        2 * bytes_of(&self.gains[0]) + plans
    }
}

/// Replaces each of the `mirrored` with `direct` × `own` + `crossed` × its conjugate.
struct Mixing<'a> {
    direct: &'a [Complex64],
    own: &'a [Complex64],
    crossed: &'a [Complex64],
    mirrored: &'a mut [Complex64],
}

impl Mixing<'_> {
    /// Works through all that fills whole registers, and gives the rest.
    #[inline(always)]
    fn by_registers<S: Simd>(self, simd: S) -> Self {
        let [direct, own, crossed] = [self.direct, self.own, self.crossed].map(S::as_simd_c64s);
        let (registers, rest) = S::as_mut_simd_c64s(self.mirrored);
        for (((mirrored, direct), own), crossed) in
            registers.iter_mut().zip(direct.0).zip(own.0).zip(crossed.0)
        {
            *mirrored = simd.conj_mul_add_e_c64s(*mirrored, *crossed, simd.mul_e_c64s(*direct, *own));
        }
        Self { direct: direct.1, own: own.1, crossed: crossed.1, mirrored: rest }
    }
}

impl WithSimd for Mixing<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.by_registers(simd).by_registers(pulp::Scalar);
    }
}
