//! Names that are made at run time, such as those of a circuit's knobs.

use std::collections::BTreeSet;
use std::sync::Mutex;

use crate::platform::lock;

/// A copy of a `name` that lasts as long as the program, since [`Run`](crate::Run) gives names as `&'static str`.
///
/// Each distinct name is kept once and never freed, so this is for short names and not for other text.
pub fn interned(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = lock(&NAMES);
    names.get(name).copied().unwrap_or_else(|| {
        let kept = Box::leak(Box::from(name));
        names.insert(kept);
        kept
    })
}

/// For each of the `names` in an edited list, the place that it had among the `earlier` ones. A new name that stands in the
/// place of one that has gone counts as that one, renamed.
pub fn former_places(earlier: &[&str], names: &[&str]) -> Vec<Option<usize>> {
    let former = |(place, name): (usize, &&str)| {
        let is_renamed = earlier.get(place).is_some_and(|old| !names.contains(old));
        earlier.iter().position(|old| old == name).or(is_renamed.then_some(place))
    };
    names.iter().enumerate().map(former).collect()
}
