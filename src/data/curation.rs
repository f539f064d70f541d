//! What a spike sorter or a curator has said of each unit.

use std::collections::BTreeMap;

use super::{FileResult, Source};

/// The columns of NWB's units that may hold a verdict, the more trusted first.
const NWB_COLUMNS: [&str; 6] = ["quality", "unit_quality", "group", "label", "kslabel", "KSLabel"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitQuality {
    Noise,
    MultiUnit,
    Good,
}

impl UnitQuality {
    /// The verdict that a `word` stands for. One such as "unsorted" stands for none.
    pub fn named(word: &str) -> Option<Self> {
        let letters: String = word.chars().filter(char::is_ascii_alphabetic).collect();
        match letters.to_lowercase().as_str() {
            "noise" | "artifact" | "artefact" => Some(Self::Noise),
            "mua" | "mu" | "multi" | "multiunit" => Some(Self::MultiUnit),
            "good" | "sua" | "su" | "single" | "singleunit" => Some(Self::Good),
            _ => None,
        }
    }
}

/// The verdicts on some units.
#[derive(Clone, Debug, Default)]
pub struct Curation {
    /// The file or the column that holds them.
    pub origin: String,
    /// Each verdict, by the id of a sorter's cluster or the position of an NWB unit.
    pub verdicts: BTreeMap<usize, UnitQuality>,
}

impl Source {
    /// The verdicts in the table of an NWB file's `units`, which are given by their spike times.
    pub fn nwb_curation(&self, units: usize) -> FileResult<Option<Curation>> {
        let columns = NWB_COLUMNS.iter().filter_map(|name| self.beside(units, name));
        for column in columns.filter(|column| self.items()[*column].is_text) {
            let ids = self.ids(column)?;
            let verdict = |unit: usize| Some((unit, UnitQuality::named(&ids.names[ids.of(unit)?])?));
            let verdicts = BTreeMap::from_iter((0..ids.rows()).filter_map(verdict));
            if !verdicts.is_empty() {
                return Ok(Some(Curation { origin: self.items()[column].name.clone(), verdicts }));
            }
        }
        Ok(None)
    }
}
