//! Editing the text of a scene that is running.

use std::ops::Range;
use std::path::Path;

use super::{Cues, Scene, outline};
use crate::param::{Param, Params};
use crate::value::Changes;
use crate::{Error, Value};

/// The most cues in the text to edit. A recorded run has far more, which nobody edits by hand.
const MOST_EDITED_CUES: usize = 100;

/// What it takes to bring a running scene in line with its edited text.
pub enum Revision {
    /// These changes, which keep the network's state. There may be none.
    Live(Changes),
    /// A new start, because what happens over time has changed.
    Anew(Box<Scene>),
}

impl Scene {
    fn has_editable_cues(&self) -> bool {
        self.cues.len() <= MOST_EDITED_CUES
            && !self.cues.iter().any(|cue| self.lab.is_redefined_in(&cue.changes))
    }

    /// The scene's file without what the window's controls set: the parameters' values, the page and the speed.
    pub(crate) fn editable_text(&self) -> String {
        let cues = if self.has_editable_cues() { self.cues.clone() } else { Cues::default() };
        Self { params: self.lab.defaults(), page: None, speed: 1.0, start: 0.0, cues, ..self.clone() }
            .to_toml(Path::new(""))
    }

    /// Reads a `text` that was typed over this scene's [editable one](Self::editable_text). An error comes with the bytes that
    /// are at fault, if they are known.
    pub(crate) fn edited(&self, text: &str) -> Result<Self, (Error, Option<Range<usize>>)> {
        let tidy = outline::tidied(text.to_owned());
        // Tidying keeps each line in its place, but not each byte.
        let mut edited = Self::parse_placing(&tidy, Path::new(""))
            .map_err(|(error, place)| (error, place.filter(|_| tidy.len() == text.len())))?;
        if !self.has_editable_cues() && edited.cues.is_empty() && edited.lab.dt == self.lab.dt {
            edited.cues = self.cues.clone();
        }
        Ok(edited)
    }

    /// How to get from this running scene to an `edited` one, whose text gave the `former` values before the edit. A
    /// parameter to which it still gives the same value keeps its present one.
    pub(crate) fn revision_to(&self, edited: Self, former: &Params) -> Revision {
        let carried = edited.lab.carried_over(&self.lab, &self.params);
        let wanted = |(param, value): (&Param, &Value)| {
            let name = param.name;
            let is_as_before = former.find(name) == Some(value);
            // Where the default has changed, the carried value is that default and not the present one.
            let present = self.params.declaration(name).ok().filter(|_| is_as_before).map(|old| {
                if old.default == param.default { carried.value(name) } else { self.params.value(name) }
            });
            let wanted = present.filter(|present| param.kind.accept(name, present).is_ok()).unwrap_or(value);
            (wanted != carried.value(name)).then(|| (name.to_owned(), wanted.clone()))
        };
        let mut changes: Changes = edited.params.iter().filter_map(wanted).collect();
        let fits = |params: &Params| edited.lab.name == self.lab.name && edited.lab.check(params).is_ok();
        let params = carried.with(&changes).ok().filter(fits);
        let movers: Vec<_> = self.movers.iter().map(|mover| mover.among(&edited.params)).collect();
        let has_same_course = (self.seed, self.time, self.lab.dt, &self.cues)
            == (edited.seed, edited.time, edited.lab.dt, &edited.cues)
            && movers.iter().map(Option::as_ref).eq(edited.movers.iter().map(Some));
        match params {
            None => return Revision::Anew(Box::new(edited)),
            Some(params) if !has_same_course => return Revision::Anew(Box::new(Self { params, ..edited })),
            Some(_) => {}
        }
        if let Some(text) =
            edited.lab.definition_text().filter(|text| Some(*text) != self.lab.definition_text())
        {
            changes.insert(0, (self.lab.name.to_owned(), text.as_ref().into()));
        }
        Revision::Live(changes)
    }
}
