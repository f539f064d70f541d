//! Averages.

/// `None` for no values. It is exact for a constant, so that what never varies has no variance at all.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = values.into_iter();
    let first = values.next()?;
    let mut count = 1_usize;
    let excess: f64 = values.inspect(|_| count += 1).map(|value| value - first).sum();
    Some(first + excess / count as f64)
}

/// `None` for no values. NaN counts as larger than any number.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let upper = values.get(values.len() / 2)?;
    Some(0.5 * (values[(values.len() - 1) / 2] + upper))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn averages_of_nothing_are_undefined() {
        assert_eq!([mean([]), mean([1.0, 2.0, 6.0])], [None, Some(3.0)]);
        assert_eq!(mean([0.1; 3]), Some(0.1));
        assert_eq!([median([]), median([6.0, 1.0, 2.0]), median([6.0, 1.0])], [None, Some(2.0), Some(3.5)]);
    }
}
