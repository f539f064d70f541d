//! A knob on a figure's axis.

use crate::figure::{Axis, Menu};
use crate::labs::FlowKnob;

/// A knob, and the values that a figure covers.
#[derive(Clone)]
pub struct KnobRange {
    pub index: usize,
    /// The lowest and the highest value, in the knob's own unit.
    pub range: [f64; 2],
    /// The figure's argument that stands for all this.
    argument: String,
}

/// The present values of all `knobs` but those on a figure's `axes`, which are all else that the figure depends on.
pub fn other_values(knobs: &[FlowKnob], axes: &[&KnobRange]) -> Vec<f64> {
    let is_other = |index: &usize| axes.iter().all(|axis| axis.index != *index);
    (0..knobs.len()).filter(is_other).map(|index| knobs[index].value).collect()
}

impl KnobRange {
    /// Reads a figure's `argument`: a knob's name for the range of its slider, or `NAME=FROM..TO` within its limits.
    pub fn read(knobs: &[FlowKnob], argument: &str) -> Option<Self> {
        let (name, ends) =
            argument.split_once('=').map_or((argument, None), |(name, ends)| (name, Some(ends)));
        let index = knobs.iter().position(|knob| knob.param.name == name)?;
        let param = &knobs[index].param;
        let [from, to]: [f64; 2] = match ends {
            Some(ends) => {
                ends.split_once("..").and_then(|(from, to)| Some([from.parse().ok()?, to.parse().ok()?]))?
            }
            None => param.span().map(|span| [*span.start(), *span.end()])?,
        };
        let is_allowed = [from, to].iter().all(|end| param.kind.accept(name, &(*end).into()).is_ok());
        let range = [from.min(to), from.max(to)];
        (is_allowed && (to - from).is_normal()).then(|| Self { index, range, argument: argument.to_owned() })
    }

    /// Each of the `knobs` that can move, over the range of its slider.
    pub fn all(knobs: &[FlowKnob]) -> impl Iterator<Item = Self> {
        knobs.iter().filter_map(|knob| Self::read(knobs, knob.param.name))
    }

    pub fn axis(&self, knobs: &[FlowKnob]) -> Axis {
        let param = &knobs[self.index].param;
        let unit = if param.unit.is_empty() { String::new() } else { format!(" ({})", param.unit) };
        Axis::new(format!("{}{unit}", param.caption()), self.range[0]..=self.range[1])
    }

    /// The menu that puts another of the `knobs` in this one's place, but not one that is `taken`.
    pub fn menu(&self, label: &str, knobs: &[FlowKnob], taken: Option<&Self>) -> Menu {
        let free = Self::all(knobs).filter(|other| taken.is_none_or(|taken| taken.index != other.index));
        let options = free.map(|other| (other.argument, knobs[other.index].param.caption())).collect();
        Menu { label: label.to_owned(), argument: self.argument.clone(), options }
    }
}
