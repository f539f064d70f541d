//! Which sorted units are left out for their quality.

use super::Guesser;
use crate::data::{Curation, Pick, UnitQuality};
use crate::import::request::{KeptUnits, QUALITY};
use crate::{Error, Result};

impl Guesser<'_> {
    pub(super) fn apply_curation(&mut self) -> Result<()> {
        let source = self.source;
        let ids = self.plan.roles.neuron_id.as_ref().map(|pick| pick.item);
        if let Some(sorter) = source.sorters().iter().find(|sorter| Some(sorter.clusters) == ids) {
            let Some(curation) = &sorter.curation else { return Ok(()) };
            // Phy keeps the verdicts on clusters that have since been merged or split.
            let present = source.ids(sorter.clusters)?.names;
            let clusters = Vec::from_iter(present.iter().filter_map(|name| name.parse().ok()));
            self.plan.curation = Some(curation.clone());
            return self.note_curation("Clusters", curation, &clusters);
        }
        if ids.is_some() {
            return Ok(());
        }
        let mut kept = Vec::new();
        for picks in self.plan.roles.neurons().to_vec().chunk_by(|one, next| one.item == next.item) {
            kept.extend(self.kept_units(picks)?.unwrap_or_else(|| picks.to_vec()));
        }
        let roles = &mut self.plan.roles;
        if roles.spikes.is_empty() {
            roles.activity = kept
        } else {
            roles.spikes = kept
        }
        Ok(())
    }

    /// What remains of some `picks` of one item, if those are the units of an NWB file and any are left out.
    fn kept_units(&mut self, picks: &[Pick]) -> Result<Option<Vec<Pick>>> {
        let (source, item) = (self.source, picks[0].item);
        let Some(units) = source.units_of(item) else { return Ok(None) };
        let count = source.items()[units].elements.first().copied().unwrap_or(0);
        // Reading refuses a unit that is not there.
        let are_there =
            picks.iter().all(|pick| pick.columns.as_ref().is_none_or(|columns| columns.end <= count));
        let Some(curation) = source.nwb_curation(units)?.filter(|_| are_there) else { return Ok(None) };
        let mut picked =
            Vec::from_iter(picks.iter().flat_map(|pick| pick.columns.clone().unwrap_or(0..count)));
        self.note_curation("Units", &curation, &picked)?;
        let all = picked.len();
        picked.retain(|unit| self.plan.options.quality.include(curation.verdicts.get(unit).copied()));
        let runs = picked.chunk_by(|unit, next| unit + 1 == *next);
        Ok((picked.len() < all)
            .then(|| runs.map(|run| Pick { item, columns: Some(run[0]..run[0] + run.len()) }).collect()))
    }

    /// Says how many of the `units` are left out. Their `kind` starts the sentence.
    fn note_curation(&mut self, kind: &str, curation: &Curation, units: &[usize]) -> Result<()> {
        let kept = self.plan.options.quality;
        let verdicts = || units.iter().map(|unit| curation.verdicts.get(unit).copied());
        let left_out = verdicts().filter(|verdict| !kept.include(*verdict)).count();
        let cause = if kept == KeptUnits::Good { "not marked as good" } else { "marked as noise" };
        let origin = &curation.origin;
        if left_out == units.len() && left_out > 0 {
            let cause = format!(
                "all {left_out} units are {cause} in {origin}. To take them anyway, set the option \"{QUALITY}\" to all"
            );
            return Err(self.source.named(Error::Input(cause)).into());
        }
        if left_out > 0 {
            self.plan
                .notes
                .push(format!("{kind} left out because they are {cause}: {left_out}, by {origin}."));
        }
        let is_multi_unit = |verdict: &Option<UnitQuality>| *verdict == Some(UnitQuality::MultiUnit);
        self.plan.multi_units +=
            verdicts().filter(is_multi_unit).filter(|verdict| kept.include(*verdict)).count();
        self.plan.honoured.insert(QUALITY.name());
        Ok(())
    }
}
