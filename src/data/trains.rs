//! Spike times, and their counts in windows.

use crate::memory::{Memory, bytes_of};

/// A span of time in seconds, from its start up to but not including its end.
pub type Span = [f64; 2];

/// Times that differ by less than this many seconds differ only by rounding.
pub const ROUNDING: f64 = 1e-9;

/// The spans of time in which nothing was recorded, ascending and apart from each other.
#[derive(Clone, Debug, Default)]
pub struct Gaps(Vec<Span>);

impl Gaps {
    /// The gaps that these `spans` cover. They may overlap, and come in any order.
    pub fn new(mut spans: Vec<Span>) -> Self {
        spans.retain(|[start, end]| start < end);
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        spans.dedup_by(|later, earlier| {
            let do_meet = later[0] <= earlier[1] + ROUNDING;
            if do_meet {
                earlier[1] = earlier[1].max(later[1]);
            }
            do_meet
        });
        Self(spans)
    }

    /// These gaps, and all the time that is not `observed`. Without any such span, all the time counts as observed.
    pub fn and_all_outside(&self, observed: Vec<Span>) -> Self {
        if observed.is_empty() {
            return self.clone();
        }
        let edges = [&[f64::NEG_INFINITY], Self::new(observed).0.as_flattened(), &[f64::INFINITY]].concat();
        Self::new([&self.0, edges.as_chunks::<2>().0].concat())
    }

    /// Whether any gap overlaps this span.
    pub fn reach_into(&self, [start, end]: Span) -> bool {
        // A window may itself have been moved by the rounding.
        let slack = 2.0 * ROUNDING;
        let next = self.0.partition_point(|gap| gap[1] <= start + slack);
        self.0.get(next).is_some_and(|gap| gap[0] < end - slack)
    }
}

/// One neuron's spikes.
#[derive(Clone, Debug)]
pub struct Train {
    /// The spike times in seconds, ascending.
    times: Vec<f64>,
    gaps: Gaps,
}

impl Train {
    /// Makes a train from `times` in any order. Those that are not finite are padding, and are dropped.
    pub fn new(mut times: Vec<f64>, gaps: Gaps) -> Self {
        times.retain(|time| time.is_finite());
        if !times.is_sorted() {
            times.sort_unstable_by(f64::total_cmp);
        }
        Self { times, gaps }
    }

    pub fn memory(&self) -> Memory {
        Memory::of_state(bytes_of(&self.times) + bytes_of(&self.gaps.0))
    }

    pub fn times(&self) -> &[f64] {
        &self.times
    }

    pub fn within(&self, [start, end]: Span) -> &[f64] {
        let rest = &self.times[self.times.partition_point(|&time| time < start)..];
        &rest[..rest.partition_point(|&time| time < end)]
    }

    /// The number of spikes in each window. One that ends before it starts, or that overlaps a gap, gives NaN.
    pub fn counts(&self, windows: &[Span]) -> Vec<f64> {
        let mut first = 0;
        let count = |&window @ [start, end]: &Span| {
            if !(start..).contains(&end) || self.gaps.reach_into(window) {
                return f64::NAN;
            }
            first = spikes_before(&self.times, start, first);
            (spikes_before(&self.times, end, first) - first) as f64
        };
        windows.iter().map(count).collect()
    }
}

/// How many of the ascending `times` lie before a `moment`. Windows mostly come in order, so the answer is sought just
/// above a `guess` first.
fn spikes_before(times: &[f64], moment: f64, guess: usize) -> usize {
    const NEARBY: usize = 16;
    let is_before = |time: &f64| *time < moment;
    let near = &times[guess..times.len().min(guess + NEARBY)];
    let further = near.iter().filter(|time| is_before(time)).count();
    let is_found = further < NEARBY && times[..guess].last().is_none_or(is_before);
    if is_found { guess + further } else { times.partition_point(is_before) }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn windows_in_any_order_count_as_a_plain_search_does() {
        let mut generator = crate::random::stream(1, "trains test");
        let mut draw = |most: u32| f64::from(generator.random_range(0..most));
        let times: Vec<f64> = (0..500).map(|_| draw(300)).collect();
        let windows: Vec<Span> = (0..400)
            .map(|_| draw(310))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|start| [start, start + draw(30)])
            .collect();
        let plain =
            |[start, end]: &Span| times.iter().filter(|time| (start..end).contains(time)).count() as f64;
        assert_eq!(
            Train::new(times.clone(), Gaps::default()).counts(&windows),
            Vec::from_iter(windows.iter().map(plain))
        );
    }

    #[test]
    fn a_window_counts_only_while_it_is_observed_and_valid() {
        let gaps = Gaps::new(vec![[7.0, 8.0]]).and_all_outside(vec![[5.0, 10.0], [0.0, 2.0], [2.0, 3.0]]);
        let windows = [[0.0, 3.0], [2.5, 3.5], [5.0, 7.0], [6.0, 9.0], [8.0, 10.0], [-1.0, 1.0], [9.0, 8.5]];
        let is_counted = Train::new(vec![1.0], gaps).counts(&windows).into_iter().map(f64::is_finite);
        assert_eq!(Vec::from_iter(is_counted), [true, false, true, false, true, false, false]);
    }
}
