//! The fixed points against a knob, with the live state on top.

use std::sync::Arc;

use super::{BRANCH, KnobRange, Stability, other_values, spectrum};
use crate::figure::{
    Anchor, Axis, Dash, Figure, Ink, Mark, Menu, Point, Symbol, round_above, short_number, variant_name,
    verbatim,
};
use crate::labs::{Dynamics, Finding, JUMP, JUMP_GRIP, Readout, Work};
use crate::models::stability::{
    Bifurcation, BifurcationKind, Branch, BranchEnd, Journey, nearest_fixed_point,
};
use crate::value::{Changes, changes};
use crate::{Result, Task, arrays};

/// The most neurons whose potentials are kept for every point of a branch.
const MOST_NEURONS: usize = 20_000;
/// The most states from which a fixed point is sought, for one figure.
const MOST_SEARCHES: usize = 8;
/// A state lies on a branch if its readout is within this share of the largest one.
const NEARNESS: f64 = 0.02;
/// Of a branch that runs away, the figure has room for so many times its first value.
const RUNAWAY_ROOM: f64 = 4.0;

/// What is kept of a fixed point.
struct Kept {
    /// The readout's value, or NaN.
    value: f64,
    potentials: Vec<f32>,
}

/// The branches that have been found for one knob and one readout.
#[derive(Clone, Default)]
pub struct Atlas {
    branches: Vec<Arc<Branch<Kept>>>,
    /// The knob and the readout of each state from which a search has begun.
    searches: Vec<[f64; 2]>,
    /// Why there can be no branch.
    refusal: Option<String>,
}

/// What a variant of the figure shows.
#[derive(Clone)]
struct Choice {
    knob: KnobRange,
    readout: Readout,
}

impl Choice {
    fn read(dynamics: &dyn Dynamics, arguments: &[&str]) -> Option<Self> {
        let knobs = dynamics.knobs();
        let knob = match arguments {
            [] => KnobRange::all(&knobs).min_by_key(|own| knobs[own.index].rank)?,
            [knob] | [knob, _] => KnobRange::read(&knobs, knob)?,
            _ => return None,
        };
        let is_meant = |readout: &Readout| arguments.get(1).is_none_or(|name| *name == readout.name);
        Some(Self { knob, readout: dynamics.state_readouts().into_iter().find(is_meant)? })
    }

    fn value_at(&self, dynamics: &dyn Dynamics, knob: f64, potentials: &[f64]) -> f64 {
        let readings = dynamics.readings_at(self.knob.index, knob, potentials);
        let reading = readings.iter().find(|(name, _)| *name == self.readout.name);
        reading.and_then(|(_, value)| value.as_number()).unwrap_or(f64::NAN)
    }

    /// The knob and the readout now, and whether the state is at rest.
    fn live(&self, dynamics: &dyn Dynamics) -> Option<([f64; 2], bool)> {
        let (flow, knob) = (dynamics.flow().ok()?, dynamics.knobs()[self.knob.index].value);
        Some(([knob, self.value_at(dynamics, knob, flow.potentials())], flow.is_at_rest()))
    }
}

fn place_of(branch: &Branch<Kept>, index: usize) -> [f64; 2] {
    [branch.points[index].at, branch.points[index].measured.value]
}

/// Where a `bifurcation` is drawn: at its knob, on the line between the points before and after it.
fn place_between(branch: &Branch<Kept>, bifurcation: &Bifurcation) -> [f64; 2] {
    let [[x, y], [next_x, next_y]] = [0, 1].map(|step| place_of(branch, bifurcation.after + step));
    let share = Some((bifurcation.at - x) / (next_x - x)).filter(|share| (0.0..=1.0).contains(share));
    [bifurcation.at, y + share.unwrap_or(0.5) * (next_y - y)]
}

impl Atlas {
    fn places(&self) -> impl Iterator<Item = [f64; 2]> {
        self.branches.iter().flat_map(|branch| (0..branch.points.len()).map(|index| place_of(branch, index)))
    }

    /// The least and the greatest readout that the figure needs room for, with zero among them.
    fn extremes(&self) -> [f64; 2] {
        let shown = self.branches.iter().flat_map(|branch| {
            let first = branch.points.first().map_or(0.0, |point| point.measured.value.abs());
            let most =
                if branch.end == BranchEnd::RanAway && first > 0.0 { RUNAWAY_ROOM * first } else { f64::MAX };
            branch.points.iter().map(|point| point.measured.value).filter(move |value| value.abs() <= most)
        });
        arrays::extremes(&Vec::from_iter(shown.chain([0.0])))
    }

    fn is_near(&self, value: f64, other: f64) -> bool {
        let tolerance = NEARNESS * arrays::largest(&self.extremes()).max(1e-6);
        (value - other).abs() <= tolerance || value.is_nan() && other.is_nan()
    }

    fn passes_through(&self, [knob, value]: [f64; 2]) -> bool {
        self.branches.iter().flat_map(|branch| branch.points.windows(2)).any(|pair| {
            let share = (knob - pair[0].at) / (pair[1].at - pair[0].at);
            let [first, last] = [0, 1].map(|end| pair[end].measured.value);
            (0.0..=1.0).contains(&share) && self.is_near(value, first + share * (last - first))
        })
    }

    /// Whether a search from a state that rests at this `place` may find something new.
    fn lacks(&self, choice: &Choice, place: [f64; 2]) -> bool {
        let [low, high] = choice.knob.range;
        let is_same = |[knob, value]: &[f64; 2]| {
            (knob - place[0]).abs() <= NEARNESS * (high - low) && self.is_near(*value, place[1])
        };
        let is_open =
            self.refusal.is_none() && self.searches.len() < MOST_SEARCHES && (low..=high).contains(&place[0]);
        is_open && !self.searches.iter().any(is_same) && !self.passes_through(place)
    }

    /// Adds both halves of the branches through the fixed points that are nearest to the present state and to the others that the lab offers.
    /// Each half is shown as soon as it is found.
    fn extend(
        &mut self,
        dynamics: &dyn Dynamics,
        choice: &Choice,
        task: &Task,
        show: &dyn Fn(Self),
    ) -> Result<()> {
        let flow = dynamics.flow();
        self.refusal = flow.as_ref().err().map(ToString::to_string);
        let Ok(mut flow) = flow else { return Ok(()) };
        let KnobRange { index, range, .. } = choice.knob;
        let knob = &dynamics.knobs()[index];
        let start = knob.value.clamp(range[0], range[1]);
        let journey = Journey { knob: index, factor: knob.factor, range, start, goes_back: false };
        let keep = |at: f64, potentials: &[f64]| Kept {
            value: choice.value_at(dynamics, at, potentials),
            potentials: potentials.iter().map(|potential| *potential as f32).collect(),
        };
        self.searches.push([start, choice.value_at(dynamics, start, flow.potentials())]);
        if flow.potentials().len() > MOST_NEURONS {
            self.refusal = Some(format!("this figure follows at most {MOST_NEURONS} neurons"));
            return Ok(());
        }
        let states = [vec![flow.potentials().to_vec()], dynamics.other_states()].concat();
        task.begin(2 * states.len() as u64);
        for state in states {
            flow.move_to(state);
            let found = nearest_fixed_point(flow.as_mut(), journey, task);
            let is_new =
                |fixed: &Vec<f64>| !self.passes_through([start, choice.value_at(dynamics, start, fixed)]);
            let Some(fixed) = found.filter(is_new) else { continue };
            for goes_back in [false, true] {
                flow.move_to(fixed.clone());
                self.branches.push(Arc::new(Branch::follow(
                    flow.as_mut(),
                    Journey { goes_back, ..journey },
                    keep,
                    task,
                )?));
                show(self.clone());
                task.advance(1)?;
            }
        }
        task.check()
    }

    /// The stable or the unstable stretches, each of which goes on to the bifurcation that ends it.
    fn stretches(&self, is_stable: bool) -> Vec<[f64; 2]> {
        const GAP: [f64; 2] = [f64::NAN; 2];
        let mut line = Vec::new();
        for branch in &self.branches {
            for (index, point) in branch.points.iter().enumerate() {
                line.push(if point.is_stable == is_stable { place_of(branch, index) } else { GAP });
                let found = branch.bifurcations.iter().find(|found| found.after == index);
                line.extend(found.map(|found| place_between(branch, found)));
            }
            line.push(GAP);
        }
        line
    }

    /// A ring for each bifurcation, and words for it. Of several at one value of the knob, the highest has the words.
    fn bifurcation_marks(&self, [low, high]: [f64; 2]) -> Vec<Mark> {
        let mut found = Vec::from_iter(self.branches.iter().flat_map(|branch| {
            branch.bifurcations.iter().map(move |bifurcation| {
                let (words, side) = match bifurcation.kind {
                    // The words stand on the side that the branch turns away from.
                    BifurcationKind::Fold if branch.points[bifurcation.after].at > bifurcation.at => {
                        ("fold", Anchor::Left)
                    }
                    BifurcationKind::Fold => ("fold", Anchor::Right),
                    BifurcationKind::Hopf => ("Hopf point", Anchor::Above),
                    BifurcationKind::Branch => ("branch point", Anchor::Below),
                };
                (place_between(branch, bifurcation), words, side)
            })
        }));
        found.sort_by(|(one, ..), (other, ..)| other[1].total_cmp(&one[1]));
        let mut marks =
            vec![Mark::symbols(found.iter().map(|(place, ..)| *place), Symbol::Ring, Ink::Exact).weight(1.6)];
        for (index, (place, words, side)) in found.iter().enumerate() {
            let is_alike = |(other, other_words, _): &([f64; 2], &str, _)| {
                other_words == words && (other[0] - place[0]).abs() < NEARNESS * (high - low)
            };
            if !found[..index].iter().any(is_alike) {
                marks.push(Mark::text(
                    *place,
                    format!(" {words} at {} ", short_number(place[0])),
                    *side,
                    Ink::Exact,
                ));
            }
        }
        marks
    }

    /// Why a branch is missing or ends early, or else why it cannot be taken at its word.
    fn remark(&self) -> Option<String> {
        if let Some(refusal) = &self.refusal {
            return Some(verbatim(refusal));
        }
        let is_whole = |end: BranchEnd| matches!(end, BranchEnd::Arrived | BranchEnd::TurnedBack);
        let mut ends = self.branches.iter().map(|branch| branch.end);
        let early =
            ends.find(|end| !is_whole(*end)).or(self.branches.is_empty().then_some(BranchEnd::NoStart));
        let caveat = self.branches.iter().find_map(|branch| branch.caveats.first());
        let sentences = early
            .map(|end| format!("{}.", end.described()[1]))
            .into_iter()
            .chain(caveat.map(|caveat| spectrum::brief(*caveat).to_owned()));
        Some(Vec::from_iter(sentences).join(" ")).filter(|remark| !remark.is_empty())
    }
}

impl Stability {
    fn atlas(&self, dynamics: &dyn Dynamics, choice: &Choice) -> Finding<Atlas> {
        let mut basis = other_values(&dynamics.knobs(), &[&choice.knob]);
        basis.extend(choice.knob.range);
        // A run that has stopped has no state, and that refusal holds only until it runs again.
        let live = choice.live(dynamics);
        let is_lacking = |atlas: &Atlas| match live {
            Some((place, is_at_rest)) => {
                atlas.searches.is_empty() || is_at_rest && atlas.lacks(choice, place)
            }
            None => false,
        };
        let name =
            variant_name(BRANCH, [dynamics.knobs()[choice.knob.index].param.name, choice.readout.name]);
        self.branches.ask(&name, basis, "Following the branch", is_lacking, |known| {
            let (frozen, choice) = (dynamics.frozen(), choice.clone());
            Box::new(move |task, show| {
                let mut atlas = known.as_deref().cloned().unwrap_or_default();
                atlas.extend(frozen.as_ref(), &choice, task, show).map(|()| show(atlas))
            })
        })
    }

    pub fn branch_work(&self, dynamics: &dyn Dynamics, arguments: &[&str]) -> Option<Work> {
        self.atlas(dynamics, &Choice::read(dynamics, arguments)?).work
    }

    /// The changes that put the knob and the state on the fixed point that is drawn at a `point`.
    pub(super) fn pick_on_branch(
        &self,
        dynamics: &dyn Dynamics,
        arguments: &[&str],
        point: Point,
    ) -> Option<Changes> {
        let choice = Choice::read(dynamics, arguments)?;
        let atlas = self.atlas(dynamics, &choice).result?;
        let mut points = atlas.branches.iter().flat_map(|branch| &branch.points);
        let picked = points.find(|own| [own.at, own.measured.value] == [point.x, point.y])?;
        // Through their shortest text, so that a saved run has no more digits than were kept.
        let potentials =
            picked.measured.potentials.iter().map(|potential| potential.to_string().parse().unwrap_or(0.0));
        let knob = dynamics.knobs()[choice.knob.index].param.name;
        Some(changes![knob => picked.at, JUMP => Vec::<f64>::from_iter(potentials)])
    }

    /// The figure of the branch. Its `arguments` may name a knob, and then a readout.
    pub fn branch(&self, dynamics: &dyn Dynamics, arguments: &[&str]) -> Option<Figure> {
        let (choice, knobs) = (Choice::read(dynamics, arguments)?, dynamics.knobs());
        let finding = self.atlas(dynamics, &choice);
        let atlas = finding.result.clone().unwrap_or_default();
        let live = choice.live(dynamics).map(|(place, _)| place);
        // Beyond a Hopf point the state swings round its fixed point.
        let mut bifurcations = atlas.branches.iter().flat_map(|branch| &branch.bifurcations);
        let room =
            if bifurcations.any(|found| matches!(found.kind, BifurcationKind::Hopf)) { 2.0 } else { 1.0 };
        let [low, high] = atlas.extremes().map(|end| room * end);
        let end = |value: f64| if value > 1e-6 { round_above(value) } else { 0.0 };
        let [low, high] =
            Some([-end(-low), end(high)]).filter(|[low, high]| low < high).unwrap_or([0.0, 1.0]);
        let Readout { label, unit, name, .. } = &choice.readout;
        let quantity = if unit.is_empty() { label.to_string() } else { format!("{label} ({unit})") };
        let y = Axis::new(quantity, low - 0.06 * (high - low)..=high + 0.06 * (high - low));

        let stretches =
            [(true, Ink::Input, Dash::Solid, "stable"), (false, Ink::Warning, Dash::Dashed, "unstable")];
        let lines = stretches.map(|(is_stable, ink, dash, label)| {
            Mark::line(atlas.stretches(is_stable), ink).dash(dash).weight(1.5).labelled(label)
        });
        let readouts = dynamics
            .state_readouts()
            .into_iter()
            .map(|readout| (readout.name.to_owned(), readout.label.into_owned()));
        let menus = [
            choice.knob.menu("knob", &knobs, None),
            Menu { label: "readout".to_owned(), argument: (*name).to_owned(), options: readouts.collect() },
        ];
        let note = match (&finding.result, finding.is_current) {
            (None, _) => spectrum::PENDING.to_owned(),
            (Some(_), false) => "For the other knobs as they were a moment ago.".to_owned(),
            (Some(_), true) => atlas.remark().unwrap_or_else(|| "Click a branch to go there.".to_owned()),
        };
        let targets =
            atlas.places().filter(|[_, value]| value.is_finite()).map(|[x, y]| Point::new(x, y, 0.0));
        Some(
            Figure::chart("Fixed points", choice.knob.axis(&knobs), y)
                .with_all(lines)
                .with_all(atlas.bifurcation_marks(choice.knob.range))
                .with(Mark::dots(live, Ink::Network).weight(2.2).labelled("the network now"))
                .with_targets(JUMP_GRIP, Some(targets.collect()))
                .with_menus(menus)
                .with_note(note),
        )
    }
}
