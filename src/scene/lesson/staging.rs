//! How a step narrows down what its scene shows.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::figure::{Anchor, Figure, Frame, Ink, Mark, split_variant, visible_marks};
use crate::{Error, Result};

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Staging {
    /// The only readouts to show. Without a choice, the page's are shown.
    pub readouts: Option<Vec<String>>,
    /// The grips of the only handles to show. Without a choice, all are shown.
    pub handles: Option<Vec<String>>,
    /// The changes to figures, by the figure's name.
    pub figures: BTreeMap<String, Trim>,
    /// The figures and readouts that would give an answer away.
    pub hidden: Vec<String>,
    /// Whether the lab's warnings are left out.
    pub is_quiet: bool,
}

/// Changes to one figure.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(any(test, web), derive(serde::Serialize))]
pub struct Trim {
    /// A chart's fixed ranges.
    x: Option<[f64; 2]>,
    y: Option<[f64; 2]>,
    /// A dial's fixed radius.
    radius: Option<f64>,
    /// A title that takes the place of the figure's own title and note.
    title: Option<String>,
    /// The legend's entries to leave out.
    #[serde(default)]
    without: Vec<String>,
}

impl Trim {
    pub(super) fn checked(self) -> Result<Self> {
        let is_range = |[low, high]: &[f64; 2]| low < high && (high - low).is_finite();
        if ![self.x, self.y].iter().flatten().all(is_range) {
            return Err(Error::input("a range is two finite numbers, the lower one first"));
        }
        if self.radius.is_some_and(|radius| !(radius > 0.0 && radius.is_finite())) {
            return Err(Error::input("radius must be a finite number above 0"));
        }
        Ok(self)
    }

    /// Refuses what would have no effect on this `figure`.
    pub fn check_against(&self, figure: &Figure) -> Result<()> {
        let is_chart = matches!(figure.frame, Frame::Chart { .. });
        if (self.x.is_some() || self.y.is_some()) && !is_chart {
            return Err(Error::input("only a chart has an x and a y range"));
        }
        if self.radius.is_some() && !matches!(figure.frame, Frame::Polar { .. }) {
            return Err(Error::input("only a dial has a radius"));
        }
        let mut labels: Vec<&String> = figure.marks.iter().filter_map(|mark| mark.label.as_ref()).collect();
        labels.dedup();
        let unknown = self.without.iter().find(|label| !labels.contains(label));
        unknown.map_or(Ok(()), |label| Err(Error::unknown("legend entry", label, &labels)))
    }

    fn apply(&self, figure: &mut Figure) {
        match &mut figure.frame {
            Frame::Chart { x, y, .. } => {
                for (axis, range) in [(x, self.x), (y, self.y)] {
                    [axis.min, axis.max] = range.unwrap_or([axis.min, axis.max]);
                }
            }
            Frame::Polar { radius } => *radius = self.radius.unwrap_or(*radius),
            Frame::Space(_) | Frame::Diagram { .. } | Frame::Table(_) => {}
        }
        if let Some(title) = &self.title {
            figure.title.clone_from(title);
            (figure.note, figure.hint) = (None, None);
        }
        let is_left_out = |label: &String| self.without.contains(label);
        figure.marks = visible_marks(&figure.marks, is_left_out).cloned().collect();
    }
}

impl Staging {
    pub fn hides(&self, name: &str) -> bool {
        self.hidden.iter().any(|hidden| hidden == name)
    }

    /// Whether the step offers what has this `grip`.
    pub fn allows(&self, grip: &str) -> bool {
        self.handles.as_ref().is_none_or(|grips| grips.iter().any(|allowed| allowed == split_variant(grip).0))
    }

    /// The figure of this `name`, as the step shows it.
    pub fn figure(&self, name: &str, mut figure: Figure) -> Figure {
        if self.hides(name) {
            let notice = Mark::text([0.5, 0.5], "Shown once you have answered", Anchor::Centre, Ink::Neutral);
            return Figure::new("Predict first", Frame::Diagram { size: [1.0; 2], equal: false })
                .with(notice);
        }
        if let Some(trim) = self.figures.get(name) {
            trim.apply(&mut figure);
        }
        figure.handles.retain(|handle| self.allows(&handle.grip));
        figure.targets.take_if(|targets| !self.allows(&targets.grip));
        figure.click.take_if(|handle| !self.allows(&handle.grip));
        figure
    }
}
