//! Bringing two copies of a student's work together, step by step.
//!
//! Each merge takes `ours`, `theirs`, and the `base` from which both have grown. What only one side has changed is taken from
//! that side, so an unchanged copy can never undo anything. Copies without a common past have an empty base.

use std::collections::{BTreeMap, BTreeSet};

use super::work::{Portfolio, StepKey, StepWork, Work, as_read};

/// The value of the side that has changed it, or ours if both have.
fn changed<T: PartialEq + Clone>(base: &T, ours: &T, theirs: &T) -> T {
    if ours == base { theirs } else { ours }.clone()
}

/// If both sides have changed a note, both texts are kept, unless one holds the other.
fn merged_note(base: &String, ours: &String, theirs: &String) -> String {
    if ours == base || theirs == base {
        return changed(base, ours, theirs);
    }
    match (as_read(ours), as_read(theirs)) {
        (our_words, their_words) if our_words.contains(&their_words) => ours.clone(),
        (our_words, their_words) if their_words.contains(&our_words) => theirs.clone(),
        _ => format!("{theirs}\n\n{ours}"),
    }
}

impl StepWork {
    /// If both sides have a first answer, theirs counts as the earlier.
    fn merged(base: &Self, ours: &Self, theirs: &Self) -> Self {
        if theirs == base || ours == base {
            return changed(base, ours, theirs);
        }
        let right = [theirs, ours].into_iter().find(|side| side.has_answered_rightly());
        let latest = changed(&base.last_answer, &ours.last_answer, &theirs.last_answer);
        let picture_id = match ours.picture_id {
            None if theirs.picture_id != base.picture_id => theirs.picture_id,
            _ => changed(&base.picture_id, &ours.picture_id, &theirs.picture_id),
        };
        Self {
            was_opened: ours.was_opened || theirs.was_opened,
            first_answer: theirs.first_answer.clone().or_else(|| ours.first_answer.clone()),
            last_answer: right
                .map_or(latest, |side| side.last_answer.clone())
                .or_else(|| ours.last_answer.clone()),
            was_told: ours.was_told || theirs.was_told,
            hints_taken: ours.hints_taken.max(theirs.hints_taken),
            was_shown: ours.was_shown || theirs.was_shown,
            is_met: ours.is_met || theirs.is_met,
            data_file: changed(&base.data_file, &ours.data_file, &theirs.data_file),
            note: merged_note(&base.note, &ours.note, &theirs.note),
            picture_id,
            ..ours.clone()
        }
    }
}

impl Work {
    /// The two sides may be of different versions of the lesson. The steps are then those of the side that has changed them.
    pub(super) fn merged(base: &Self, ours: &Self, theirs: &Self) -> Self {
        let outline =
            |work: &Self| work.keyed().take(work.steps.len()).map(|(key, _)| key).collect::<Vec<_>>();
        let [leading, other] = if outline(ours) == outline(base) { [theirs, ours] } else { [ours, theirs] };
        let [base_steps, our_steps, their_steps] =
            [base, ours, theirs].map(|work| work.keyed().collect::<BTreeMap<_, _>>());
        let blank = StepWork::default();
        let merged_step =
            |(key, step): (StepKey, &StepWork)| match (our_steps.get(&key), their_steps.get(&key)) {
                (Some(ours), Some(theirs)) => {
                    StepWork::merged(base_steps.get(&key).unwrap_or(&&blank), ours, theirs)
                }
                _ => step.clone(),
            };
        let mut seen = BTreeSet::new();
        let all = leading.keyed().chain(other.keyed()).filter(|(key, _)| seen.insert(key.clone()));
        let mut steps: Vec<StepWork> = all.map(merged_step).collect();
        let retired = steps.split_off(leading.steps.len()).into_iter().filter(StepWork::is_begun).collect();
        Self { page: changed(&base.page, &ours.page, &theirs.page), steps, retired }
    }
}

impl Portfolio {
    /// If someone else has started on one side, only that side's work is left.
    pub fn merged(base: &Self, ours: &Self, theirs: &Self) -> Self {
        if ours.owner != theirs.owner {
            return if ours.owner == base.owner { theirs } else { ours }.clone();
        }
        let (nothing, blank) = (Self::default(), Work::default());
        let base = if base.owner == ours.owner { base } else { &nothing };
        let mut lessons = theirs.lessons.clone();
        for (title, our_work) in &ours.lessons {
            let base_work = base.lessons.get(title).unwrap_or(&blank);
            let merged = lessons.get(title).map(|their_work| Work::merged(base_work, our_work, their_work));
            lessons.insert(title.clone(), merged.unwrap_or_else(|| our_work.clone()));
        }
        let student = changed(&base.student, &ours.student, &theirs.student);
        let mut merged = Self { owner: ours.owner, student, lessons, pictures: BTreeMap::new() };
        let picture = |id: u64| Some((id, ours.pictures.get(&id).or(theirs.pictures.get(&id))?.clone()));
        merged.pictures = merged.picture_ids().into_iter().filter_map(picture).collect();
        merged
    }

    /// This work together with some `earlier` work of the same student, such as a hand-in's.
    pub fn joined_with(&self, earlier: &Self) -> Self {
        let base = Self { owner: self.owner, ..Self::default() };
        Self::merged(&base, self, &Self { owner: self.owner, ..earlier.clone() })
    }
}
