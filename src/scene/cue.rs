//! Changes of parameters at given steps.

use std::ops::Deref;
use std::sync::Arc;

use crate::Value;
use crate::value::Changes;

/// A change of parameters after a number of steps.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Cue {
    pub step: u64,
    pub changes: Changes,
    /// Whether the change was made during a run, and is not part of the scene that the run started from.
    pub by_user: bool,
}

/// Cues in order of time. A recorded run has many, so copies share them until one is edited.
#[derive(Clone, Debug, Default)]
#[cfg_attr(
    any(test, web),
    derive(serde::Serialize, serde::Deserialize),
    serde(from = "Vec<Cue>", into = "Vec<Cue>")
)]
pub struct Cues(Arc<Vec<Cue>>);

impl Cues {
    /// The cues to edit, which no copy shares. The edit must keep them in order of time.
    pub fn edit(&mut self) -> &mut Vec<Cue> {
        Arc::make_mut(&mut self.0)
    }

    /// The address of the list, which is the same in all copies that share it.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The approximate memory that the cues take, in bytes.
    pub fn bytes(&self) -> usize {
        let of_change = |(name, value): &(String, Value)| {
            let items = value.as_list().map_or(0, <[Value]>::len);
            size_of::<String>()
                + name.len()
                + value.as_text().map_or(0, str::len)
                + (1 + items) * size_of::<Value>()
        };
        self.iter().map(|cue| size_of::<Cue>() + cue.changes.iter().map(of_change).sum::<usize>()).sum()
    }
}

impl Deref for Cues {
    type Target = [Cue];

    fn deref(&self) -> &[Cue] {
        &self.0
    }
}

impl PartialEq for Cues {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

/// Sorts the cues by time. Those at one step keep their order.
impl From<Vec<Cue>> for Cues {
    fn from(mut cues: Vec<Cue>) -> Self {
        cues.sort_by_key(|cue| cue.step);
        Self(Arc::new(cues))
    }
}

impl From<Cues> for Vec<Cue> {
    fn from(cues: Cues) -> Self {
        Arc::unwrap_or_clone(cues.0)
    }
}
