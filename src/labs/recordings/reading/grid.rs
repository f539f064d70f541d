//! Arrays whose axes the user has named: where each of their values belongs.

use super::columns::Columns;
use super::timing::Trials;
use super::{Reader, check_size};
use crate::data::{Blocks, Ids, Pick};
use crate::labs::recordings::options::{Along, TRIAL_ID};
use crate::{Error, Result};

/// The picked arrays, side by side.
pub struct Grid {
    pub names: Vec<String>,
    pub trials: Trials,
    pub parts: Vec<Part>,
    axes: Vec<Along>,
}

pub struct Part {
    pub item: usize,
    pub blocks: Blocks,
    /// The indices on its own axis of neurons that are wanted, and the place of the first among all neurons.
    wanted: std::ops::Range<usize>,
    first_neuron: usize,
}

/// Where a value belongs.
pub struct Place {
    pub neuron: usize,
    pub row: usize,
    pub time: usize,
}

impl Grid {
    /// `None` for a neuron that is not wanted. An axis that the `index` does not reach counts as 0.
    pub fn place(&self, part: &Part, index: &[usize]) -> Option<Place> {
        let repeats = if let Trials::Crossed { repeats, .. } = self.trials { repeats } else { 1 };
        let mut place = Place { neuron: 0, row: 0, time: 0 };
        for (along, &index) in self.axes.iter().zip(index) {
            match along {
                Along::Neuron => place.neuron = index,
                Along::Trial | Along::Repeat => place.row += index,
                Along::Direction => place.row += index * repeats,
                Along::Time => place.time = index,
            }
        }
        part.wanted
            .contains(&place.neuron)
            .then(|| Place { neuron: part.first_neuron + place.neuron - part.wanted.start, ..place })
    }
}

impl Reader<'_> {
    /// Lists of spikes need no name for their last axis.
    pub(super) fn grid(&self, picks: &[Pick], axes: &[Along], are_spikes: bool) -> Result<Grid> {
        if axes.contains(&Along::Trial) && axes.contains(&Along::Repeat) {
            return Err(Error::input("the axes can have trial or repeat, and not both"));
        }
        let mut names = Vec::new();
        let mut parts = Vec::new();
        let mut directions = 1;
        let mut repeats = 1;
        for pick in picks {
            self.task.check()?;
            let item = &self.source.items()[pick.item];
            let blocks = self.source.blocks(pick.item)?;
            let lengths = [blocks.outer.as_slice(), &blocks.inner].concat();
            let is_listed = are_spikes && axes.len() == blocks.outer.len() && blocks.inner.len() <= 1;
            if axes.len() != lengths.len() && !is_listed {
                let cause = format!(
                    "is {}, so it has {} axes, and {} are named",
                    item.size,
                    lengths.len(),
                    axes.len()
                );
                return Err(self.source.refusal(pick.item, cause));
            }
            let length =
                |wanted: Along| axes.iter().position(|along| *along == wanted).map(|axis| lengths[axis]);
            directions = directions.max(length(Along::Direction).unwrap_or(1));
            repeats = repeats.max(length(Along::Trial).or(length(Along::Repeat)).unwrap_or(1));
            let neurons = length(Along::Neuron);
            let wanted = pick.columns.clone().unwrap_or(0..neurons.unwrap_or(1));
            if wanted.end > neurons.unwrap_or(1) {
                return Err(self.source.refusal(pick.item, format!("has no neuron {}", wanted.end)));
            }
            check_size(names.len() + wanted.len(), directions.saturating_mul(repeats))?;
            parts.push(Part { item: pick.item, blocks, wanted: wanted.clone(), first_neuron: names.len() });
            names.extend(
                wanted.map(|index| {
                    neurons.map_or(item.name.clone(), |_| format!("{}:{}", item.name, index + 1))
                }),
            );
        }
        let trials = if axes.contains(&Along::Direction) {
            Trials::Crossed { directions, repeats }
        } else {
            Trials::Counted(repeats)
        };
        Ok(Grid { names, trials, parts, axes: axes.to_vec() })
    }

    /// The neuron and the trial of each row of a long table with the values of this `item`.
    pub(super) fn long_ids(
        &mut self,
        item: usize,
        rows: usize,
    ) -> Result<(Vec<String>, Ids, Option<Trials>)> {
        let ids = |pick: &Pick| {
            let ids = match pick.columns {
                None => self.source.ids(pick.item)?,
                Some(_) => Ids::of_numbers(&Columns::read(self.source, pick, Some(rows))?.values),
            };
            let cause = format!("has {} values, but {} has {rows}", ids.rows(), self.source.quoted(item));
            if ids.rows() == rows { Ok(ids) } else { Err(self.source.refusal(pick.item, cause)) }
        };
        let neuron_id = self
            .roles
            .neuron_id
            .as_ref()
            .ok_or_else(|| Error::input("a long table needs the neurons' ids"))?;
        let neurons = ids(neuron_id)?;
        let trials =
            self.roles.trial_id.as_ref().map(|pick| ids(pick).map(|ids| (pick.item, ids))).transpose()?;
        let trials =
            trials.map(|(item, ids)| self.named_trials(item, ids.in_order_of_appearance())).transpose()?;
        check_size(neurons.names.len(), trials.as_ref().map_or(0, Trials::count))?;
        let kind = self.source.items()[neuron_id.item]
            .last_name()
            .trim_start_matches("spike_")
            .trim_end_matches('s');
        let name = |id: &String| if id.parse::<f64>().is_ok() { format!("{kind} {id}") } else { id.clone() };
        Ok((neurons.names.iter().map(name).collect(), neurons, trials))
    }

    /// A second table with the directions may know of trials in which no neuron fired.
    fn named_trials(&mut self, item: usize, mut ids: Ids) -> Result<Trials> {
        let items = self.source.items();
        let apart =
            self.roles.direction.first().filter(|pick| items[pick.item].lengths != items[item].lengths);
        match apart.map(|direction| self.own_ids(item, &ids, direction.item)).transpose()? {
            Some(Some(listed)) if !self.roles.spikes.is_empty() => ids.include(&listed),
            Some(None) => {
                let request = "No trial ids stand beside the directions, so those are taken in the order in which the trials first appear";
                self.doubts.advise((TRIAL_ID, "NAME"), request.to_owned());
            }
            _ => {}
        }
        Ok(Trials::Named(item, ids))
    }
}
