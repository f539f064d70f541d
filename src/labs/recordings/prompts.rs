//! The steps that lead through a file's roles: the neurons, the direction, the time, and what came of them.

use super::params::FileSettings;
use super::preview::Preview;
use crate::Error;
use crate::data::{Item, ItemLayout, Pick, Source};
use crate::import::request::{
    ACTIVITY, APPLY, AXES, BIN, CLOCK, DIRECTION, DURATION, FROM, INTERVALS, LAG, LINES, MIN_SPEED,
    NEURON_ID, NO_DIRECTION, OFFSET, ONSET, PERIOD, POOL, QUALITY, SHEET, SKIP, SPIKES, SPLIT, TARGETS,
    TIMES, TRIAL_ID, UNITS, VALUES, WINDOW, WITH,
};
use crate::import::{Account, Doubts, Plan, Role, Roles, Stamps, Topic, shortest_naming};
use crate::labs::{Candidate, Prompt};
use crate::models::decoding::FEWEST_ROWS;
use crate::param::{Key, Spelling};
use crate::value::Changes;

/// A longer list of names is not put in order after a click, since that is done ahead for every candidate.
const MOST_SORTED: usize = 30;

/// What is known of a file once it has been read as well as it can be.
pub struct Findings<'a> {
    pub source: &'a Source,
    pub file: &'a FileSettings,
    pub plan: &'a Plan,
    /// The role of each item.
    pub roles: &'a [Option<Role>],
    pub previews: &'a [Preview],
    pub doubts: &'a Doubts,
    pub account: Option<&'a Account>,
    /// Why the guesses give no result, if no question says so.
    pub failure: Option<Error>,
}

/// The items that have a role, and the names by which they are taken.
struct Taken<'a> {
    source: &'a Source,
    picks: &'a [Pick],
    is_taken: Vec<bool>,
    names: Vec<String>,
    /// Whether the names follow the order of the file, and not that of the clicks.
    keeps_order: bool,
}

impl<'a> Taken<'a> {
    fn of(source: &'a Source, picks: &'a [Pick]) -> Self {
        let mut is_taken = vec![false; source.items().len()];
        picks.iter().for_each(|pick| is_taken[pick.item] = true);
        let naming = shortest_naming(source, picks);
        let names = source
            .split_list(&naming)
            .into_iter()
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect();
        Self { source, picks, is_taken, names, keeps_order: false }
    }

    /// The names with an `item` added, or without it if it is taken.
    fn toggled(&self, item: usize) -> String {
        let name = &self.source.items()[item].name;
        let is_about_it = |own: &&String| {
            let bare = own.strip_prefix('-').filter(|_| *own != name).unwrap_or(own);
            bare == name || bare.rsplit_once(':').is_some_and(|(whole, _)| whole == name)
        };
        let mut names = Vec::from_iter(self.names.iter().filter(|own| !is_about_it(own)).cloned());
        if names.len() == self.names.len() {
            names.push(if self.is_taken[item] { format!("-{name}") } else { name.clone() });
        }
        // Neurons are joined in the order of the list, whatever the order of the clicks.
        if self.keeps_order
            && names.len() < MOST_SORTED
            && names.iter().all(|own| self.source.position(own).is_some())
        {
            names.sort_by_cached_key(|own| self.source.position(own));
        }
        names.join(",")
    }

    /// The change of a `role` that toggles an `item`, if that could stand beside those that are taken, and is not the only one.
    fn toggle(&self, role: Key<String>, item: usize) -> Changes {
        let items = self.source.items();
        let is_alike = |other: &Item| {
            let shares_a_length = role.name() == SPIKES.name()
                || other.lengths.iter().any(|length| items[item].lengths.contains(length));
            other.layout == items[item].layout
                && other.lengths.len() == items[item].lengths.len()
                && shares_a_length
        };
        let is_offered = match self.is_taken[item] {
            true => self.picks.iter().any(|pick| pick.item != item),
            false => self.picks.first().is_some_and(|pick| is_alike(&items[pick.item])),
        };
        Vec::from_iter(is_offered.then(|| role.to(self.toggled(item))))
    }
}

impl Findings<'_> {
    pub fn prompts(&self) -> Vec<Prompt> {
        vec![self.neurons(), self.direction(), self.time(), self.result()]
    }

    fn neurons(&self) -> Prompt {
        let params = [
            ACTIVITY.name(),
            SPIKES.name(),
            VALUES.name(),
            AXES.name(),
            NEURON_ID.name(),
            TRIAL_ID.name(),
            QUALITY.name(),
            SHEET.name(),
            LINES.name(),
        ];
        let Roles { spikes, neuron_id, .. } = &self.plan.roles;
        let taken = Taken { keeps_order: true, ..Taken::of(self.source, self.plan.roles.neurons()) };
        let takes_several = self.source.is_table() && spikes.is_empty() && neuron_id.is_none();
        let choose = |index: usize, item: &Item| {
            let has_other_role = self.roles[index].is_some() && !taken.is_taken[index];
            if item.layout == ItemLayout::Other || has_other_role && item.lengths.len() < 2 {
                return None;
            }
            if takes_several {
                return Some([vec![ACTIVITY.to(taken.toggled(index))], Vec::new()]);
            }
            let is_times = item.layout == ItemLayout::Lists || !spikes.is_empty() && item.lengths.len() < 2;
            let [role, other] = if is_times { [SPIKES, ACTIVITY] } else { [ACTIVITY, SPIKES] };
            // The axes described the last array.
            let axes = (!taken.is_taken[index]).then(|| AXES.to(String::new()));
            let alone =
                [role.to(item.name.clone()), other.to(String::new())].into_iter().chain(axes).collect();
            let mut toggle = if neuron_id.is_none() { taken.toggle(role, index) } else { Vec::new() };
            toggle.extend((!toggle.is_empty()).then(|| other.to(String::new())));
            (item.shape != Ok([1, 1])).then_some([alone, toggle])
        };
        let explanation = match takes_several {
            true => "Tick the columns that hold a neuron's counts or rates.",
            false => {
                "Pick what holds the neurons' counts, rates or spike times. If they are in several arrays, add the others with +."
            }
        };
        let prompt =
            self.prompt("Where are the neurons?", explanation, &params, &[Topic::Neurons, Topic::Activity]);
        self.with_files(Prompt { candidates: self.candidates(&taken, choose), takes_several, ..prompt })
    }

    fn direction(&self) -> Prompt {
        let params = [
            DIRECTION.name(),
            FROM.name(),
            UNITS.name(),
            PERIOD.name(),
            TARGETS.name(),
            SKIP.name(),
            WITH.name(),
        ];
        let explanation = "Pick what the neurons may be tuned to: an angle for each trial, or a trace such as a heading or a velocity. \
                           For a vector in two columns, pick x and add y with +. Two more give the place that it points from.";
        let [taken, origin] =
            [&self.plan.roles.direction, &self.plan.roles.origin].map(|picks| Taken::of(self.source, picks));
        let both = [taken.picks, origin.picks].concat();
        let both = Taken::of(self.source, &both);
        let choose = |index: usize, item: &Item| {
            let is_list = matches!(item.shape, Ok([_, 1]));
            let toggle = match taken.picks {
                _ if !is_list => Vec::new(),
                _ if origin.is_taken[index] => vec![FROM.to(origin.toggled(index))],
                _ if taken.is_taken[index] || taken.picks.len() == 1 => taken.toggle(DIRECTION, index),
                [x, _] if origin.picks.len() < 2 && self.source.items()[x.item].shape == item.shape => {
                    vec![FROM.to(origin.toggled(index))]
                }
                _ => Vec::new(),
            };
            let is_usable = item.layout != ItemLayout::Other
                || item.is_text && item.lengths.len() == 1 && item.lengths[0] >= FEWEST_ROWS;
            (is_usable && item.shape != Ok([1, 1]))
                .then(|| [vec![DIRECTION.to(item.name.clone()), FROM.to(String::new())], toggle])
        };
        let is_neuron = |index: usize| self.roles[index] == Some(Role::Activity);
        let mut candidates =
            self.candidates(&both, |index, item| choose(index, item).filter(|_| !is_neuron(index)));
        candidates.push(Candidate {
            name: NO_DIRECTION.to_owned(),
            summary: "only the population's geometry".to_owned(),
            sample: Vec::new(),
            is_taken: self.account.is_some() && !self.plan.roles.has_direction(),
            changes: vec![DIRECTION.to(NO_DIRECTION.to_owned())],
            toggle: Vec::new(),
        });
        candidates
            .extend(self.candidates(&both, |index, item| choose(index, item).filter(|_| is_neuron(index))));
        self.with_files(Prompt {
            candidates,
            ..self.prompt("Where is the direction?", explanation, &params, &[Topic::Direction])
        })
    }

    /// The `prompt` with the further files. Removing one also empties the parameters that name its items.
    fn with_files(&self, prompt: Prompt) -> Prompt {
        let added = &self.file.files.added;
        let removal = |(index, name): (usize, &String)| {
            let is_in_it = |pick: &Pick| self.source.items()[pick.item].file == index + 1;
            let roles = &self.plan.roles;
            let params = roles.picks().filter(|(_, pick)| is_in_it(pick)).map(|(role, _)| role.param());
            let applied = roles
                .applied
                .iter()
                .chain(roles.applied_times.as_ref().and_then(Stamps::pick))
                .any(is_in_it)
                .then_some(APPLY);
            let has_clock = self.plan.clocks.by_item.keys().any(|item| is_in_it(&Pick::whole(*item)));
            let mut changes = vec![WITH.to(added.iter().filter(|other| *other != name).cloned().collect())];
            changes.extend(
                params.chain(applied).chain(has_clock.then_some(CLOCK)).map(|param| param.to(String::new())),
            );
            changes.dedup();
            (name.clone(), changes)
        };
        Prompt {
            files: added.iter().enumerate().map(removal).collect(),
            files_param: Some(WITH.name().to_owned()),
            ..prompt
        }
    }

    fn time(&self) -> Prompt {
        let params = [
            CLOCK.name(),
            DURATION.name(),
            ONSET.name(),
            WINDOW.name(),
            OFFSET.name(),
            INTERVALS.name(),
            BIN.name(),
            TIMES.name(),
            LAG.name(),
        ];
        let is_asked = |param: &str| self.doubts.questions().any(|question| question.param == param);
        let roles = &self.plan.roles;
        let is_named = !self.file.request.names.times.trim().is_empty();
        let stamps = [&roles.direction_times, &roles.activity_times]
            .into_iter()
            .filter_map(|stamps| stamps.as_ref()?.pick());
        let mut stamps = Vec::from_iter(stamps.cloned());
        stamps.dedup();
        let (role, taken, explanation) = if is_asked(TIMES.name())
            || is_named && !is_asked(BIN.name()) && !is_asked(ONSET.name())
        {
            (
                TIMES,
                &stamps[..],
                "Pick the time stamps of the trace, or of the time axis. If the activity has its own, add those with +.",
            )
        } else if is_asked(BIN.name()) && !is_asked(ONSET.name()) || self.plan.bin_seconds.is_some() {
            let explanation = "The trace is cut into bins. Set their width in the controls.";
            return self.prompt("Over what time?", explanation, &params, &[Topic::Duration]);
        } else if is_asked(ONSET.name()) || roles.onset.is_some() {
            (
                ONSET,
                roles.onset.as_slice(),
                "Pick the trials' onsets. Set the counting window after them in the controls.",
            )
        } else {
            let explanation =
                "Pick what holds the length of a trial or a bin, or type its seconds under \"duration\".";
            (DURATION, roles.duration_pick().map_or(&[][..], std::slice::from_ref), explanation)
        };
        let taken = Taken::of(self.source, taken);
        let choose = |index: usize, item: &Item| {
            let is_free = self.roles[index].is_none() || taken.is_taken[index];
            let has_room =
                role.name() == TIMES.name() && taken.picks.len() == 1 + usize::from(taken.is_taken[index]);
            let toggle = Vec::from_iter(has_room.then(|| TIMES.to(taken.toggled(index))));
            (is_free && matches!(item.shape, Ok([_, 1]))).then(|| [vec![role.to(item.name.clone())], toggle])
        };
        let prompt = self.prompt("Over what time?", explanation, &params, &[Topic::Duration]);
        self.with_files(Prompt { candidates: self.candidates(&taken, choose), ..prompt })
    }

    /// The last step, which repeats every question that is still open, and every warning.
    fn result(&self) -> Prompt {
        let params = [SPLIT.name(), POOL.name(), MIN_SPEED.name(), APPLY.name()];
        let explanation = "Check it against what you know of the experiment. To decode activity without labels too, such as sleep, choose it under \"apply to\".";
        let topics =
            [Topic::Neurons, Topic::Activity, Topic::Direction, Topic::Duration, Topic::Rows, Topic::Applied];
        let prompt = self.prompt("Is this your recording?", explanation, &params, &topics);
        Prompt {
            is_stuck: self.account.is_none() || self.has_unguessed(|_| true),
            ..self.asking(prompt, |_| true)
        }
    }

    fn prompt(&self, title: &str, explanation: &str, params: &[&str], topics: &[Topic]) -> Prompt {
        let account = self.account.into_iter().flatten().filter(|(topic, _)| topics.contains(topic));
        let prompt = Prompt {
            title: title.to_owned(),
            explanation: explanation.to_owned(),
            account: account.map(|(topic, words)| (topic.heading().to_owned(), words.clone())).collect(),
            params: params.iter().map(|name| (*name).to_owned()).collect(),
            ..Prompt::default()
        };
        self.asking(prompt, |param| params.contains(&param))
    }

    /// The `prompt` with the questions and guesses about the parameters that are its own.
    fn asking(&self, prompt: Prompt, is_own: impl Fn(&str) -> bool) -> Prompt {
        let questions =
            self.doubts.questions().chain(self.doubts.advice()).filter(|question| is_own(question.param));
        let mut questions = Vec::from_iter(questions.map(|question| question.message(Spelling::Controls)));
        let failure = self
            .failure
            .as_ref()
            .map(Error::to_string)
            .filter(|cause| questions.iter().all(|question| !question.contains(cause)));
        questions.extend(failure.map(|cause| format!("These choices do not fit together yet: {cause}.")));
        Prompt {
            questions,
            guesses: self.doubts.guesses().into_iter().filter(|(param, _)| is_own(param)).collect(),
            is_stuck: self.has_unguessed(&is_own),
            ..prompt
        }
    }

    fn has_unguessed(&self, is_own: impl Fn(&str) -> bool) -> bool {
        self.doubts.questions().any(|question| is_own(question.param) && question.guess.is_none())
    }

    /// The items for which `choose` gives the changes of a click and of a toggle, in the file's order, so that a click moves none.
    fn candidates(
        &self,
        taken: &Taken<'_>,
        choose: impl Fn(usize, &Item) -> Option<[Changes; 2]>,
    ) -> Vec<Candidate> {
        let candidate = |preview: &Preview| {
            let item = &self.source.items()[preview.item];
            let [changes, toggle] = choose(preview.item, item)?;
            let candidate = Candidate {
                name: item.name.clone(),
                summary: format!("size {}; {}", item.size, preview.holds.trim_end()),
                sample: preview.sample.clone(),
                is_taken: taken.is_taken[preview.item],
                changes,
                toggle,
            };
            Some((preview.item, candidate))
        };
        let mut candidates: Vec<_> = self.previews.iter().filter_map(candidate).collect();
        candidates.sort_by_key(|(item, _)| *item);
        candidates.into_iter().map(|(_, candidate)| candidate).collect()
    }
}
