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
