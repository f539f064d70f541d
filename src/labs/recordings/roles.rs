//! Which columns or arrays of a file hold the activity, the direction and the duration.

use super::params::{ACTIVITY, DIRECTION, DURATION, FileSettings};
use crate::data::{Item, Pick, Source};
use crate::error::excerpt;
use crate::labs::Question;
use crate::param::Key;
use crate::value::Changes;
use crate::{Error, Result, Task};

const DIRECTION_WORDS: [&str; 7] = ["direction", "directions", "dir", "angle", "angles", "theta", "heading"];
const VELOCITY_WORDS: [&str; 3] = ["vel", "velocity", "velocities"];
const ACTIVITY_WORDS: [&str; 6] = ["spikes", "spike", "counts", "rates", "activity", "neural"];
const DURATION_WORDS: [&str; 3] = ["duration", "durations", "dur"];
const BOOKKEEPING_WORDS: [&str; 21] = [
    "trial",
    "trials",
    "trialnum",
    "trialno",
    "index",
    "idx",
    "id",
    "row",
    "no",
    "nr",
    "bin",
    "block",
    "session",
    "t",
    "time",
    "timestamp",
    "start",
    "stop",
    "end",
    "onset",
    "offset",
];

/// Whether the name or the unit has one of `wanted` as a word. `handVel` has the words hand and vel.
pub fn has_word(item: &Item, wanted: &[&str]) -> bool {
    let mut spaced = String::new();
    let mut was_lower = false;
    for character in format!("{} {}", item.name, item.unit).replace('°', " deg ").chars() {
        spaced.extend((was_lower && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase());
        was_lower = character.is_lowercase();
    }
    spaced.split(|character: char| !character.is_alphanumeric()).any(|word| wanted.contains(&word))
}

pub enum Duration {
    Seconds(f64),
    Series(Pick),
}

/// The roles as the user gave them or as they were found. A role that is empty could not even be guessed.
pub struct Roles {
    pub activity: Vec<Pick>,
    pub direction: Vec<Pick>,
    pub duration: Duration,
    /// What the user must still confirm.
    pub questions: Vec<Question>,
    /// The changes that would confirm all that was guessed.
    pub guesses: Changes,
}

/// The items with one of `words` in their name: those that hold numbers, and the others.
fn named_like(source: &Source, words: &[&str]) -> (Vec<usize>, Vec<usize>) {
    let items = source.items();
    (0..items.len())
        .filter(|item| has_word(&items[*item], words))
        .partition(|item| items[*item].shape.is_ok())
}

impl Roles {
    pub fn find(source: &mut Source, file: &FileSettings, task: &Task) -> Result<Self> {
        let mut given = |role: Key<String>, name: &str| match name.trim() {
            "" => Ok(Vec::new()),
            wanted => source.pick(wanted, task).map_err(|error| source.named(error.at(role))),
        };
        let activity = given(ACTIVITY, &file.activity)?;
        let direction = given(DIRECTION, &file.direction)?;
        let duration = match file.duration.trim().replace(',', ".").parse::<f64>() {
            Ok(seconds) if (1e-9..=1e9).contains(&seconds) => Some(Duration::Seconds(seconds)),
            Ok(seconds) => {
                return Err(Error::input(format!(
                    "{DURATION} must be a name, or from 1e-9 to 1e9 seconds, not {seconds}"
                )));
            }
            Err(_) => given(DURATION, &file.duration)?.into_iter().next().map(Duration::Series),
        };
        let mut roles = Self {
            activity,
            direction,
            duration: Duration::Seconds(1.0),
            questions: Vec::new(),
            guesses: Vec::new(),
        };
        roles.duration = duration.unwrap_or_else(|| roles.find_duration(source));
        if roles.direction.is_empty() {
            roles.find_direction(source);
        }
        if roles.activity.is_empty() {
            roles.find_activity(source);
        }
        Ok(roles)
    }

    /// Asks for a `role`, for which this item is the `guess`.
    fn ask(&mut self, source: &Source, role: Key<String>, guess: Option<usize>) {
        let name = guess.map(|item| &source.items()[item].name);
        let question = Question {
            request: format!("Choose the {role}"),
            param: role.name(),
            form: "NAME",
            guess: name.map(|name| format!("\"{}\"", excerpt(name))),
        };
        // The activity is found last, and asked for first.
        let place = if role.name() == ACTIVITY.name() { 0 } else { self.questions.len() };
        self.questions.insert(place, question);
        self.guesses.extend(name.map(|name| role.to(name.clone())));
    }

    fn find_duration(&mut self, source: &Source) -> Duration {
        let (candidates, unreadable) = named_like(source, &DURATION_WORDS);
        if candidates.len() > 1 {
            self.ask(source, DURATION, Some(candidates[0]));
        }
        // Falling back to one second would scale every rate.
        if candidates.is_empty()
            && let Some(Err(error)) = unreadable.first().map(|item| source.series(*item, false))
        {
            let request = format!("{error}. Correct it, or give the duration");
            self.questions.push(Question { request, param: DURATION.name(), form: "SECONDS", guess: None });
            self.guesses.push(DURATION.to("1".to_owned()));
        }
        candidates.first().map_or(Duration::Seconds(1.0), |item| Duration::Series(Pick::whole(*item)))
    }

    fn find_direction(&mut self, source: &Source) {
        let (angles, _) = named_like(source, &DIRECTION_WORDS);
        let velocity = named_like(source, &VELOCITY_WORDS).0.into_iter().find(|_| !source.is_table());
        let guess = angles.first().copied().or(velocity);
        if angles.len() != 1 || !source.is_table() {
            self.ask(source, DIRECTION, guess);
        }
        self.direction.extend(guess.map(Pick::whole));
    }

    fn find_activity(&mut self, source: &Source) {
        let items = source.items();
        let numeric = |item: &usize| source.items()[*item].shape.is_ok();
        if source.is_table() {
            let is_neuron = |item: &usize| self.role_of(*item).is_none() && !is_bookkeeping(source, *item);
            self.activity = (0..items.len()).filter(numeric).filter(is_neuron).map(Pick::whole).collect();
        } else if source.is_single() && self.role_of(0).is_none() {
            self.activity = vec![Pick::whole(0)];
        } else {
            let promise = |item: &usize| {
                let [rows, columns] = items[*item].shape.unwrap_or_default();
                (
                    rows.min(columns) > 1,
                    has_word(&items[*item], &ACTIVITY_WORDS),
                    rows.saturating_mul(columns),
                )
            };
            let guess = (0..items.len())
                .filter(numeric)
                .filter(|item| self.role_of(*item).is_none())
                .max_by_key(promise);
            self.activity.extend(guess.map(Pick::whole));
            return self.ask(source, ACTIVITY, guess);
        }
        if self.activity.is_empty() {
            self.ask(source, ACTIVITY, None);
        }
    }

    pub fn role_of(&self, item: usize) -> Option<&'static str> {
        let duration =
            if let Duration::Series(pick) = &self.duration { std::slice::from_ref(pick) } else { &[] };
        let roles =
            [(DIRECTION, self.direction.as_slice()), (DURATION, duration), (ACTIVITY, &self.activity)];
        roles
            .into_iter()
            .find(|(_, picks)| picks.iter().any(|pick| pick.item == item))
            .map(|(role, _)| role.name())
    }
}

/// Whether a table's column is a trial number, a time or another description of the row, and so no neuron.
fn is_bookkeeping(source: &Source, item: usize) -> bool {
    let column = &source.items()[item];
    // A neuron's name, such as unit_id_3, has a number in it.
    let is_named_so = !column.name.contains(|character: char| character.is_ascii_digit())
        && [&BOOKKEEPING_WORDS[..], &DIRECTION_WORDS, &DURATION_WORDS]
            .iter()
            .any(|words| has_word(column, words));
    // What pandas calls an index that it has read back.
    let is_index = column.name.to_lowercase().starts_with("unnamed: 0");
    let counts_up = |mut values: Vec<f64>| {
        values.retain(|value| !value.is_nan());
        values.len() > 5 && values.is_sorted_by(|earlier, later| earlier < later)
    };
    is_named_so || is_index || source.series(item, false).is_ok_and(counts_up)
}
