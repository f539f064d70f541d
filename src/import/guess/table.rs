//! Which columns of a table are neurons, by their names and by what they hold.

use std::collections::{HashMap, HashSet};

use super::looks::named_like;
use super::{DIRECTION_WORDS, DURATION_WORDS, Guesser};
use crate::data::{Item, Pick, Source};
use crate::error::excerpt;
use crate::import::doubts::{Doubt, listing};
use crate::import::plan::Role;
use crate::import::request::{ACTIVITY, AXES, ArrayAxis, NEURON_ID, SPIKES, TRIAL_ID};
use crate::statistics::{mean, median};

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
const NEURON_WORDS: [&str; 6] = ["unit", "neuron", "cell", "cluster", "channel", "roi"];
const ID_WORDS: [&str; 7] = ["id", "no", "nr", "num", "number", "name", "index"];
/// The most columns of values that a table may have and still be guessed, from its ids alone, to be long.
const MOST_IN_LONG_TABLE: usize = 3;
/// A column with no more values than this may rise by chance.
const LONGEST_CHANCE_RISE: usize = 5;
/// In a table with fewer rows than this, a column may be balanced by chance.
const FEWEST_BALANCED_ROWS: usize = 20;
/// So many columns with the same name before their number are a family, beside which one without a number is odd.
const FAMILY: usize = 3;
/// Beside a family of so many columns that is also three quarters of all, a numbered column of another name is odd too.
const LARGE_FAMILY: usize = 5;
/// A column whose values are this many times as large as usual is odd.
const ODD_LEVEL: f64 = 100.0;
/// A column of 0 and 1 is a flag if rows × mean² is above this. A Poisson count would then be 2 in about half as many rows.
const FLAG_EVIDENCE: f64 = 12.0;
/// A column that is the same in every row of a direction is odd only if a direction has this many rows on average.
const FEWEST_REPEATS: usize = 3;

fn has_digit(item: &Item) -> bool {
    item.name.contains(|character: char| character.is_ascii_digit())
}

/// Whether an item is named as the neurons' ids are, such as `unit` or `cluster_id`.
fn is_named_as_ids(item: &Item) -> bool {
    let is_fitting =
        |word: &String| NEURON_WORDS.contains(&word.as_str()) || ID_WORDS.contains(&word.as_str());
    item.has_word(&NEURON_WORDS) && item.words().iter().all(is_fitting)
}

/// Whether the first column of a table with a row for each neuron names those.
pub fn has_row_labels(source: &Source) -> bool {
    let first = &source.items()[0];
    is_named_as_ids(first) || !has_digit(first) && first.has_word(&ID_WORDS) || is_pandas_index(first)
}

/// Whether a column has the name that pandas gives to an index that it has read back.
fn is_pandas_index(column: &Item) -> bool {
    column.name.to_lowercase().starts_with("unnamed: 0")
}

/// Whether a column is a trial number, a time or another description of the row, and so no neuron.
fn is_bookkeeping(source: &Source, item: usize) -> bool {
    let column = &source.items()[item];
    // A neuron's name, such as unit_id_3, has a number in it.
    let is_named_so = !has_digit(column)
        && [&BOOKKEEPING_WORDS[..], &DIRECTION_WORDS, &DURATION_WORDS]
            .iter()
            .any(|words| column.has_word(words));
    let counts_up = |mut values: Vec<f64>| {
        values.retain(|value| !value.is_nan());
        values.len() > LONGEST_CHANCE_RISE && values.is_sorted_by(|earlier, later| earlier < later)
    };
    is_named_so || is_pandas_index(column) || source.series(item, false).is_ok_and(counts_up)
}

/// Whether every different value of a column occurs equally often, as the ids of a long table of counts do.
fn is_balanced(source: &Source, item: usize) -> bool {
    let Ok(ids) = source.ids(item) else { return false };
    let mut uses = vec![0; ids.names.len()];
    (0..ids.rows()).filter_map(|row| ids.of(row)).for_each(|id| uses[id] += 1);
    uses.len() >= 2
        && uses[0] >= 2
        && ids.rows() >= FEWEST_BALANCED_ROWS
        && uses.iter().all(|count| *count == uses[0])
}

/// Whether the `values` vary, but never between two rows of the same direction. No neuron is so free of noise.
pub fn follows_direction(values: &[f64], direction: &[f64]) -> bool {
    let mut by_direction: HashMap<u64, f64> = HashMap::new();
    let pairs = || direction.iter().zip(values).filter(|(angle, value)| !(*angle + *value).is_nan());
    let is_function =
        pairs().all(|(angle, value)| *by_direction.entry(angle.to_bits()).or_insert(*value) == *value);
    let varies = by_direction.values().any(|value| Some(value) != by_direction.values().next());
    is_function && varies && pairs().count() >= FEWEST_REPEATS * by_direction.len()
}

impl Guesser<'_> {
    /// Asks for the axes if a table seems to have a row for each neuron, since then no other guess can be right.
    pub(super) fn is_turned_table(&mut self) -> bool {
        let is_turned =
            self.source.is_table() && self.plan.roles.direction.is_empty() && has_direction_row(self.source);
        if is_turned {
            let request = "The table seems to have a row for each neuron. If so, give its axes";
            self.need(Doubt::question((AXES, "neuron,trial"), request));
        }
        is_turned
    }

    pub(super) fn find_in_table(&mut self) {
        let source = self.source;
        let items = source.items();
        if let [ArrayAxis::Neuron, ArrayAxis::Trial] | [ArrayAxis::Trial, ArrayAxis::Neuron] =
            self.plan.axes[..]
        {
            // The table was turned as it was opened, if that was needed.
            self.plan.axes = Vec::new();
            self.plan.honoured.insert(AXES.name());
        }
        let roles = &mut self.plan.roles;
        let is_automatic = roles.neurons().is_empty();
        if is_automatic {
            let is_neuron = |item: &usize| {
                items[*item].file == 0
                    && items[*item].shape.is_ok()
                    && roles.role_of(*item).is_none()
                    && !is_bookkeeping(source, *item)
            };
            roles.activity = (0..items.len()).filter(is_neuron).map(Pick::whole).collect();
        }
        if roles.neuron_id.is_none() {
            self.doubt_long_table(is_automatic);
        }
        if self.plan.roles.neuron_id.is_some() {
            self.complete_long_table(is_automatic);
        } else if is_automatic && self.plan.roles.activity.is_empty() {
            self.ask_for((ACTIVITY, "activity"), None);
        } else if is_automatic {
            self.doubt_odd_columns();
        }
    }

    /// Says which columns have no role, if a table's neurons were picked without any question.
    pub(super) fn note_unused_columns(&mut self) {
        let is_automatic =
            self.source.is_table() && self.request.names.activity.is_empty() && self.plan.is_matrix();
        let own = self.source.items().iter().enumerate().filter(|(_, item)| item.file == 0 && !item.is_part);
        let roles = self.plan.roles.by_item(self.source.items().len());
        let unused = own.filter(|(index, _)| is_automatic && roles[*index].is_none());
        let unused = listing(unused.map(|(_, item)| excerpt(&item.name)), 40);
        if !unused.is_empty() && self.doubts.count() == 0 {
            self.plan.notes.push(format!("Not taken as neurons: {unused}."));
        }
    }

    fn doubt_long_table(&mut self, is_automatic: bool) {
        let source = self.source;
        let items = source.items();
        let roles = &self.plan.roles;
        let values = roles.neurons().len();
        let is_free =
            |item: &usize| roles.role_of(*item).is_none_or(|role| is_automatic && role == Role::Activity);
        let repeats =
            |item: &usize| source.ids(*item).is_ok_and(|ids| (2..=ids.rows() / 2).contains(&ids.names.len()));
        let has_values_beside = |item: &usize| {
            values > usize::from(roles.role_of(*item).is_some()) || self.spike_column().is_some()
        };
        let named = (0..items.len())
            .filter(|item| is_named_as_ids(&items[*item]))
            .filter(is_free)
            .filter(repeats)
            .find(has_values_beside);
        // Beside few columns, one that is balanced and one that is not.
        let balanced = || {
            let id_count = |item: usize| source.ids(item).map_or(0, |ids| ids.names.len());
            let may_be_ids =
                |item: &usize| roles.role_of(*item) == Some(Role::Activity) || items[*item].shape.is_err();
            let mut balanced: Vec<usize> =
                (0..items.len()).filter(may_be_ids).filter(|item| is_balanced(source, *item)).collect();
            // There are mostly fewer neurons than trials.
            balanced.sort_by_key(|item| id_count(*item));
            let neurons = *balanced.first()?;
            let rows = source.ids(neurons).ok()?.rows();
            let has_trials = balanced[1..].iter().any(|trials| id_count(*trials) * id_count(neurons) == rows)
                || named_like(source, &["trial"]).any(|item| repeats(&item));
            let has_values = roles.activity.iter().any(|pick| !balanced.contains(&pick.item));
            (is_automatic && has_trials && has_values).then_some(neurons)
        };
        let has_few_neurons = roles.activity.iter().filter(|pick| has_digit(&items[pick.item])).count() <= 1;
        let guess = named
            .filter(|_| has_few_neurons)
            .or_else(|| (values <= MOST_IN_LONG_TABLE).then(balanced).flatten());
        if let Some(item) = guess {
            let request = format!(
                "This seems to be a long table, in which {} says whose each row is. Choose the neuron ids",
                source.quoted(item)
            );
            self.doubts
                .push(Doubt::question((NEURON_ID, "NAME"), request).guessing(items[item].name.as_str()));
            self.plan.roles.neuron_id = Some(Pick::whole(item));
        }
    }

    /// A column that is named as spike times are.
    fn spike_column(&self) -> Option<usize> {
        let (source, roles) = (self.source, &self.plan.roles);
        let is_free = |item: &usize| roles.role_of(*item).is_none_or(|role| role == Role::Activity);
        let mut times = named_like(source, &["time", "times", "t", "timestamp"]).filter(is_free).peekable();
        let holds_ids = |pick: &Pick| {
            Some(pick) == roles.neuron_id.as_ref() || is_named_as_ids(&source.items()[pick.item])
        };
        let first = times.peek().copied().filter(|_| roles.activity.iter().all(holds_ids));
        times.find(|item| source.items()[*item].has_word(&["spike", "spikes"])).or(first)
    }

    fn complete_long_table(&mut self, is_automatic: bool) {
        let source = self.source;
        if is_automatic {
            let ids = self.plan.roles.neuron_id.clone();
            self.plan.roles.activity.retain(|pick| Some(pick) != ids.as_ref());
            if let Some(times) = self.spike_column() {
                self.plan.roles.activity = Vec::new();
                self.plan.roles.spikes.push(Pick::whole(times));
                self.ask_for((SPIKES, "spike times"), Some(times));
            } else if self.plan.roles.activity.len() != 1 {
                let last = self.plan.roles.activity.pop();
                self.ask_for((ACTIVITY, "activity"), last.as_ref().map(|pick| pick.item));
                self.plan.roles.activity = Vec::from_iter(last);
            }
        }
        // Spikes on one clock need no trial of their own.
        let roles = &self.plan.roles;
        let is_in_table = |pick: &Pick| source.items()[pick.item].file == 0;
        let has_stamps = !self.request.names.times.trim().is_empty();
        let needs_trials =
            roles.spikes.is_empty() || !has_stamps && roles.direction.first().is_some_and(is_in_table);
        if roles.trial_id.is_none() && needs_trials {
            let is_free = |item: &usize| roles.role_of(*item).is_none();
            let balanced =
                || (0..source.items().len()).filter(is_free).find(|item| is_balanced(source, *item));
            let guess = named_like(source, &["trial"]).next().or_else(balanced);
            self.ask_for((TRIAL_ID, "trial ids"), guess);
            self.plan.roles.trial_id = guess.map(Pick::whole);
            self.plan.is_complete &= guess.is_some() || !self.plan.roles.spikes.is_empty();
        }
    }

    fn doubt_odd_columns(&mut self) {
        let source = self.source;
        let roles = &mut self.plan.roles;
        let direction = roles.direction.first().and_then(|pick| source.series(pick.item, false).ok());
        let columns: Vec<ColumnTraits> = roles
            .activity
            .iter()
            .map(|pick| ColumnTraits::of(source, pick.item, direction.as_deref()))
            .collect();
        let mut families: HashMap<&str, usize> = HashMap::new();
        columns
            .iter()
            .filter_map(|column| column.family.as_deref())
            .for_each(|family| *families.entry(family).or_default() += 1);
        let has_family = families.values().any(|size| *size >= FAMILY);
        let has_large_family =
            families.values().any(|size| *size >= LARGE_FAMILY && 4 * size >= 3 * columns.len());
        let is_alone = |family: &String| families[family.as_str()] == 1;
        let most_are = |has: fn(&ColumnTraits) -> bool| {
            2 * columns.iter().filter(|column| has(column)).count() > columns.len()
        };
        let most_are_counts = most_are(|column| column.is_whole);
        let most_are_noisy = most_are(|column| !column.follows_direction);
        let most_are_graded = most_are(|column| column.level > 1.0);
        let usual_level =
            median(columns.iter().map(|column| column.level).filter(|level| *level > 0.0)).unwrap_or(0.0);
        let is_odd = |column: &ColumnTraits| {
            has_family && column.family.is_none()
                || has_large_family && column.family.as_ref().is_some_and(is_alone)
                || most_are_counts && !column.is_whole
                || most_are_graded && column.is_flag
                || most_are_noisy && column.follows_direction
                || column.level > ODD_LEVEL * usual_level.max(1.0)
        };
        let (odd, alike): (Vec<_>, Vec<_>) = std::mem::take(&mut roles.activity)
            .into_iter()
            .zip(&columns)
            .partition(|(_, column)| is_odd(column));
        roles.activity = alike.into_iter().map(|(pick, _)| pick).collect();
        if !odd.is_empty() {
            let odd = listing(odd.iter().map(|(pick, _)| source.quoted(pick.item)), 8);
            let request = format!(
                "Some columns are unlike the others, and may not be neurons: {odd}. Choose the activity"
            );
            let guess = shortest_naming(source, &roles.activity);
            self.doubts.push(Doubt::question((ACTIVITY, "NAMES"), request).guessing(guess.as_str()));
        }
    }
}

/// Whether a first column of text has a label such as "direction".
fn has_direction_row(source: &Source) -> bool {
    let is_direction = |label: &String| {
        label.to_lowercase().split(|c: char| !c.is_alphanumeric()).any(|word| DIRECTION_WORDS.contains(&word))
    };
    source.items()[0].shape.is_err() && source.ids(0).is_ok_and(|ids| ids.names.iter().any(is_direction))
}

/// The shorter of two ways to name some `picks`: one by one, or as `PREFIX*` less the others that this would pick.
pub fn shortest_naming(source: &Source, picks: &[Pick]) -> String {
    let items = source.items();
    let name = |pick: &Pick| match &pick.columns {
        Some(columns) if columns.len() == 1 => format!("{}:{}", items[pick.item].name, columns.end),
        Some(columns) => format!("{}:{}-{}", items[pick.item].name, columns.start + 1, columns.end),
        None => items[pick.item].name.clone(),
    };
    let one_by_one = Vec::from_iter(picks.iter().map(name)).join(",");
    let picked: HashSet<usize> = picks.iter().map(|pick| pick.item).collect();
    let family = picks.first().and_then(|pick| family_of(&items[pick.item].name)).unwrap_or_default();
    let fits = |item: usize, prefix: &str| items[item].name.to_lowercase().starts_with(prefix);
    let prefix = if picked.iter().all(|item| fits(*item, &family)) { family } else { String::new() };
    let others = (0..items.len()).filter(|item| fits(*item, &prefix) && !picked.contains(item));
    let by_prefix =
        format!("{prefix}*{}", String::from_iter(others.map(|item| format!(",-{}", items[item].name))));
    let are_plain = picks.is_sorted_by_key(|pick| pick.item)
        && picks.iter().all(|pick| pick.columns.is_none() && items[pick.item].elements.is_empty());
    // A bare star would also pick the columns of a file that is added later, so it serves only where names are too many to read.
    let fewest = if prefix.is_empty() { 100 } else { 3 };
    if are_plain && picks.len() >= fewest && by_prefix.len() < one_by_one.len() {
        by_prefix
    } else {
        one_by_one
    }
}

/// What comes before the first digit of a numbered name.
fn family_of(name: &str) -> Option<String> {
    Some(name[..name.find(|character: char| character.is_ascii_digit())?].to_lowercase())
}

/// The properties by which a column is compared with the others, to find those that are no neurons.
struct ColumnTraits {
    /// What comes before the number in the column's name, such as "unit" for `unit12`.
    family: Option<String>,
    is_whole: bool,
    follows_direction: bool,
    /// The column holds only 0 and 1, and is 1 so often that a count would sometimes be 2.
    is_flag: bool,
    /// The mean absolute value of the column.
    level: f64,
}

impl ColumnTraits {
    fn of(source: &Source, item: usize, direction: Option<&[f64]>) -> Self {
        let values = source.series(item, false).unwrap_or_default();
        let present = || values.iter().copied().filter(|value| !value.is_nan());
        let level = mean(present().map(f64::abs)).unwrap_or(0.0);
        Self {
            family: family_of(&source.items()[item].name),
            is_whole: present().all(|value| value.fract() == 0.0),
            follows_direction: follows_direction(&values, direction.unwrap_or_default()),
            is_flag: present().all(|value| value == 0.0 || value == 1.0)
                && level * level * values.len() as f64 > FLAG_EVIDENCE,
            level,
        }
    }
}
