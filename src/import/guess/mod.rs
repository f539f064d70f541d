//! Completes a request to a plan. Whatever is guessed and could be wrong becomes a question.

mod curation;
mod direction;
mod given;
mod looks;
mod neurons;
mod stamps;
mod table;
mod trials;

use std::collections::BTreeSet;

pub use self::direction::stated_angles;
pub use self::looks::{looks_like_times, named_like, stamps_of_axis};
pub use self::table::{follows_direction, has_row_labels, shortest_naming};
use super::doubts::{Doubt, Doubts};
use super::plan::{Basis, Plan, Stated};
use super::request::{ArrayAxis, LINES, Request, SHEET, Units, Values};
use crate::data::{Pick, Source};
use crate::param::Key;
use crate::{Result, Task};

pub const DIRECTION_WORDS: [&str; 8] =
    ["direction", "directions", "dir", "dirs", "angle", "angles", "theta", "heading"];
pub const DURATION_WORDS: [&str; 3] = ["duration", "durations", "dur"];
const ONSET_WORDS: [&str; 4] = ["onset", "onsets", "start", "on"];
/// A row that lasts longer than this many seconds is more likely no trial, or is measured in milliseconds.
pub const LONGEST_LIKELY_ROW: f64 = 45.0;

/// The state of one guess. The files of this folder each add their steps to it.
struct Guesser<'a> {
    source: &'a Source,
    request: &'a Request,
    plan: Plan,
    doubts: Doubts,
}

/// The plan for a `request`, and the questions about it. It fails only if the request names what is not there, or contradicts itself.
pub fn plan(source: &mut Source, request: &Request, task: &Task) -> Result<(Plan, Doubts)> {
    let given = given::resolve(source, request, task)?;
    let source = &*source;
    let stated = |is_given: bool| if is_given { Basis::User } else { Basis::Default };
    let places = [source.has_sheets().then_some(SHEET.name()), source.has_lines().then_some(LINES.name())];
    let file_of = |pick: &Pick| source.items()[pick.item].file;
    let mut other_sessions = Vec::from_iter(given.roles.applied.iter().map(file_of));
    other_sessions.dedup();
    other_sessions.retain(|file| *file > 0 && given.roles.picks().all(|(_, pick)| file_of(pick) != *file));
    let plan = Plan {
        roles: given.roles,
        options: request.options.clone(),
        axes: request.axes.clone(),
        row_axis: None,
        angles: Stated { value: Units::Auto, basis: Basis::Default },
        values: Stated {
            value: if request.values == Values::Auto { Values::Counts } else { request.values },
            basis: stated(request.values != Values::Auto),
        },
        clocks: given.clocks,
        window: request.window,
        bin_seconds: request.bin_seconds,
        bin_origin: 0.0,
        is_one_trial: false,
        other_sessions,
        filled_down: Vec::new(),
        curation: None,
        multi_units: 0,
        surplus: given.surplus,
        honoured: BTreeSet::from_iter(places.into_iter().flatten()),
        notes: Vec::new(),
        is_complete: true,
    };
    let mut guesser = Guesser { source, request, plan, doubts: Doubts::default() };
    // The neurons are what the direction leaves, but are asked for first.
    let about_direction = guesser.find_direction(given.has_no_direction);
    if guesser.is_turned_table() {
        return Ok((guesser.plan, guesser.doubts));
    }
    guesser.find_neurons();
    guesser.doubts.extend(about_direction);
    guesser.plan.roles.is_direction_an_axis = guesser.plan.roles.direction.is_empty()
        && guesser.plan.axes.contains(&ArrayAxis::Direction)
        && !given.has_no_direction;
    guesser.apply_curation()?;
    guesser.find_angles();
    guesser.find_stamps(given.stamps)?;
    guesser.find_table_of_trials()?;
    guesser.find_duration();
    let roles = &guesser.plan.roles;
    guesser.plan.is_complete &=
        !roles.neurons().is_empty() && (roles.has_direction() || given.has_no_direction);
    if guesser.plan.is_complete {
        guesser.find_lists();
    }
    if guesser.plan.is_complete {
        guesser.find_windows();
        guesser.find_row_axis();
    }
    guesser.note_unused_columns();
    Ok((guesser.plan, guesser.doubts))
}

impl Guesser<'_> {
    /// The items of this session with one of `words` in their name.
    fn named_like<'a>(&'a self, words: &'a [&str]) -> impl Iterator<Item = usize> + 'a {
        named_like(self.source, words).filter(|item| self.plan.is_of_session(self.source, *item))
    }

    /// Asks for a `role`, for which this item is the `guess`.
    fn ask_for(&mut self, role: (Key<String>, &str), guess: Option<usize>) {
        self.doubts.push(choice_of(self.source, role, guess));
    }

    /// Asks for something without which nothing can be read.
    fn need(&mut self, question: Doubt) {
        self.doubts.push(question);
        self.plan.is_complete = false;
    }
}

fn choice_of(source: &Source, (role, words): (Key<String>, &str), guess: Option<usize>) -> Doubt {
    let name = guess.map(|item| source.items()[item].name.as_str());
    Doubt::question((role, "NAME"), format!("Choose the {words}")).guessing(name)
}
