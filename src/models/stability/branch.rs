//! Following a fixed point as one knob moves, by Keller's pseudo-arclength continuation with Newton's method.

use std::ops::Range;

use super::{Caveat, Flow, Spectrum, gmres};
use crate::arrays::{self, dot, length};
use crate::{Result, Task};

/// The lengths of a step along the branch. The knob's whole range counts as 1, and so does the size of the state.
const LONGEST_STEP: f64 = 0.025;
const SHORTEST_STEP: f64 = 1e-5;
/// A step is shortened if Newton's method moves its end by more than this share of it, since it might change branches.
const GREATEST_CORRECTION: f64 = 0.2;
const MOST_POINTS: usize = 2000;
const MOST_NEWTON_STEPS: usize = 30;
/// A point is fixed if its gaps are this share of the state's size.
const TOLERANCE: f64 = 1e-9;
/// A pattern that can slide counts as fixed while the spacing of its neurons pulls it by less than this share of its size.
const GREATEST_PULL: f64 = 1e-3;
/// A branch has run away once its state is this many times as large as at first.
const RUNAWAY: f64 = 1e3;
/// How often the step that holds a bifurcation is halved.
const BISECTIONS: usize = 11;
/// How many modes are watched at each point.
const WATCHED: usize = 6;
/// The knob does not move along a branch if its share of the tangent is below this.
const STANDSTILL: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BifurcationKind {
    /// The branch turns back, and a stable and an unstable fixed point meet.
    Fold,
    /// An oscillation begins to grow or to die.
    Hopf,
    /// Another branch crosses this one.
    Branch,
}

#[derive(Clone, Copy, Debug)]
pub struct Bifurcation {
    pub kind: BifurcationKind,
    /// The knob's value.
    pub at: f64,
    /// The index of the branch's last point before it.
    pub after: usize,
}

impl BifurcationKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fold => "fold",
            Self::Hopf => "hopf",
            Self::Branch => "branch",
        }
    }
}

/// Why a branch ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchEnd {
    /// It has reached the end of the knob's range.
    Arrived,
    /// It has turned round, and come back to the start of the range.
    TurnedBack,
    RanAway,
    /// No fixed point was found near the state at the start.
    NoStart,
    /// A formula jumps, so that the fixed points lie on no smooth curve.
    Jumps,
    /// No further fixed point was found, however short the step.
    Lost,
    TooLong,
}

impl BranchEnd {
    /// The name of the end in JSON, and what to say of it.
    pub fn described(self) -> [&'static str; 2] {
        match self {
            Self::Arrived => ["arrived", "The branch reaches the end of the range"],
            Self::TurnedBack => ["turned_back", "The branch turns, and comes back to the start of the range"],
            Self::RanAway => {
                ["ran_away", "The fixed point has grown a thousandfold, so the branch is given up"]
            }
            Self::NoStart => [
                "no_start",
                "No fixed point was found near this state. Start where the network comes to rest",
            ],
            Self::Jumps => {
                ["jumps", "A formula jumps, so the fixed points lie on no curve that could be followed"]
            }
            Self::Lost => ["lost", "No further fixed point was found"],
            Self::TooLong => ["too_long", "The branch has too many points, and is given up"],
        }
    }
}

pub struct BranchPoint<T> {
    /// The knob's value.
    pub at: f64,
    pub is_stable: bool,
    pub measured: T,
}

/// The fixed points in the order in which they were met, each with a `T` that was measured there.
pub struct Branch<T> {
    pub points: Vec<BranchPoint<T>>,
    pub bifurcations: Vec<Bifurcation>,
    pub end: BranchEnd,
    pub caveats: Vec<Caveat>,
}

/// The way that a knob goes while a branch is followed.
#[derive(Clone, Copy)]
pub struct Journey {
    pub knob: usize,
    /// What the flow gets for one unit of the values here.
    pub factor: f64,
    /// The values between which the knob stays.
    pub range: [f64; 2],
    /// The value to start at, within the range.
    pub start: f64,
    /// Whether the knob sets out towards the range's first value, and not its second.
    pub goes_back: bool,
}

/// A fixed point with what is known of it.
#[derive(Clone)]
struct Point {
    /// The potentials, and last the share of its range that the knob has gone.
    place: Vec<f64>,
    /// The direction in which the branch goes on, with the length 1 in the units of [`Follower::scaled`].
    tangent: Vec<f64>,
    growing: usize,
    /// The slowest of the growing modes oscillates.
    is_ringing: bool,
    caveats: Vec<Caveat>,
}

struct Follower<'a> {
    flow: &'a mut dyn Flow,
    journey: Journey,
    /// The length of a vector of potentials that counts as 1.
    size: f64,
    task: &'a Task,
}

/// The equations for a fixed point on a plane, to first order at one place. The unknowns are the scaled place, and a pull along each
/// direction in which the pattern can slide, which is held still.
struct Linearised<'a> {
    flow: &'a dyn Flow,
    /// How the scaled gaps change with the knob's share.
    by_knob: Vec<f64>,
    normal: &'a [f64],
    slides: &'a [Vec<f64>],
}

fn share_of(place: &[f64]) -> f64 {
    place[place.len() - 1]
}

fn plus(one: &[f64], factor: f64, other: &[f64]) -> Vec<f64> {
    one.iter().zip(other).map(|(one, other)| one + factor * other).collect()
}

fn normalised(vector: &[f64]) -> Vec<f64> {
    let size = length(vector);
    vector.iter().map(|value| value / size).collect()
}

impl Linearised<'_> {
    fn solve(&self, right: &[f64]) -> Vec<f64> {
        let neurons = self.by_knob.len();
        let multiply = |unknowns: &[f64]| {
            let (place, pulls) = unknowns.split_at(neurons + 1);
            let mut result =
                plus(&self.flow.change_of_gaps(&place[..neurons]), place[neurons], &self.by_knob);
            self.slides.iter().zip(pulls).for_each(|(slide, pull)| {
                arrays::update(&mut result, slide, |gap, along| gap + pull * along)
            });
            result.push(dot(self.normal, place));
            result.extend(self.slides.iter().map(|slide| dot(slide, &place[..neurons])));
            result
        };
        gmres::solve(multiply, right)
    }
}

/// The potentials of the fixed point nearest to the state of a `flow`, at the start of a `journey`.
pub fn nearest_fixed_point(flow: &mut dyn Flow, journey: Journey, task: &Task) -> Option<Vec<f64>> {
    let mut place = Follower::new(flow, journey, task).first_point()?.place;
    place.pop();
    Some(place)
}

impl<'a> Follower<'a> {
    fn new(flow: &'a mut dyn Flow, journey: Journey, task: &'a Task) -> Self {
        let unit_size = (flow.potentials().len() as f64).sqrt();
        let size = Some(length(flow.potentials())).filter(|size| *size > 1e-3).unwrap_or(unit_size);
        Self { flow, journey, size, task }
    }

    /// The direction in which the knob's share of its range sets out.
    fn first_heading(&self) -> f64 {
        if self.journey.goes_back { -1.0 } else { 1.0 }
    }

    fn first_point(&mut self) -> Option<Point> {
        let Journey { range: [from, to], start, .. } = self.journey;
        let place = [self.flow.potentials(), &[0.0]].concat();
        self.at_share(&place, (start - from) / (to - from), self.first_heading())
    }

    fn value_at(&self, place: &[f64]) -> f64 {
        let [from, to] = self.journey.range;
        // The ends are met exactly, since the knob may allow nothing beyond them.
        if share_of(place) == 1.0 { to } else { from + share_of(place) * (to - from) }
    }

    /// A `place` or a step in units in which the state's size is 1, or with the `power` −1 back again.
    fn scaled(&self, place: &[f64], power: i32) -> Vec<f64> {
        let factor = self.size.powi(-power);
        let neurons = self.flow.potentials().len();
        place[..neurons].iter().map(|potential| potential * factor).chain([place[neurons]]).collect()
    }

    /// Moves the flow to a `place`, and gives the scaled gaps there. There are none where the network cannot have the knob's value.
    fn gaps_at(&mut self, place: &[f64]) -> Option<Vec<f64>> {
        self.flow.tune(self.journey.knob, self.journey.factor * self.value_at(place)).ok()?;
        self.flow.move_to(place[..place.len() - 1].to_vec());
        Some(self.flow.gaps().iter().map(|gap| gap / self.size).collect())
    }

    fn linearised<'b>(
        &'b mut self,
        place: &[f64],
        normal: &'b [f64],
        slides: &'b [Vec<f64>],
    ) -> Option<Linearised<'b>> {
        // The nudge stays within the range, beyond which the network may not exist.
        let nudge = if share_of(place) < 0.5 { 1e-7 } else { -1e-7 };
        let nudged = self.gaps_at(&[&place[..place.len() - 1], &[share_of(place) + nudge]].concat())?;
        let by_knob =
            plus(&nudged, -1.0, &self.gaps_at(place)?).into_iter().map(|change| change / nudge).collect();
        Some(Linearised { flow: &*self.flow, by_knob, normal, slides })
    }

    /// The fixed point on the plane through a `guess` with this `normal`, if Newton's method finds one.
    fn newton(&mut self, guess: &[f64], normal: &[f64], slides: &[Vec<f64>]) -> Option<Vec<f64>> {
        let residual = |own: &mut Self, place: &[f64], pulls: &[f64]| {
            Some(
                slides
                    .iter()
                    .zip(pulls)
                    .fold(own.gaps_at(place)?, |gaps, (slide, pull)| plus(&gaps, *pull, slide)),
            )
        };
        let (mut place, mut pulls) = (guess.to_vec(), vec![0.0; slides.len()]);
        let mut gaps = residual(self, &place, &pulls)?;
        for _ in 0..MOST_NEWTON_STEPS {
            if length(&gaps) < TOLERANCE {
                return (length(&pulls) < GREATEST_PULL).then_some(place);
            }
            self.task.check().ok()?;
            let change = self
                .linearised(&place, normal, slides)?
                .solve(&[&gaps[..], &vec![0.0; 1 + slides.len()]].concat());
            let (step, of_pulls) = (self.scaled(&change, -1), &change[place.len()..]);
            // The step is shortened until it helps.
            (place, pulls, gaps) = (0..8).map(|halvings| -(0.5_f64.powi(halvings))).find_map(|factor| {
                let (place, pulls) = (plus(&place, factor, &step), plus(&pulls, factor, of_pulls));
                residual(self, &place, &pulls)
                    .filter(|new| length(new) < length(&gaps))
                    .map(|gaps| (place, pulls, gaps))
            })?;
        }
        None
    }

    /// The fixed point nearest to a `guess` on the plane with this `normal`, and the branch's direction there on that side of the plane.
    fn corrected(&mut self, guess: &[f64], normal: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
        self.gaps_at(guess)?;
        let mut slides = self.flow.sliding_directions();
        // Few neurons hold a pattern in place by themselves.
        let place = self
            .newton(guess, normal, &slides)
            .or_else(|| slides.drain(..).next().and_then(|_| self.newton(guess, normal, &[])))?;
        let tangent = self.tangent(&place, normal, &slides)?;
        Some((place, tangent))
    }

    fn tangent(&mut self, place: &[f64], normal: &[f64], slides: &[Vec<f64>]) -> Option<Vec<f64>> {
        let mut right = vec![0.0; place.len() + slides.len()];
        right[place.len() - 1] = 1.0;
        let tangent = normalised(&self.linearised(place, normal, slides)?.solve(&right)[..place.len()]);
        length(&tangent).is_finite().then_some(tangent)
    }

    fn examined(&mut self, (place, tangent): (Vec<f64>, Vec<f64>)) -> Option<Point> {
        self.gaps_at(&place)?;
        let spectrum = Spectrum::leading(self.flow, WATCHED, self.task).ok()?;
        let is_ringing = spectrum.growing().last().is_some_and(|mode| spectrum.oscillates(mode));
        Some(Point {
            place,
            tangent,
            growing: spectrum.growing().count(),
            is_ringing,
            caveats: spectrum.caveats,
        })
    }

    /// The fixed point near a `guess` at which the knob has gone exactly this `share` of its range.
    fn at_share(&mut self, guess: &[f64], share: f64, onwards: f64) -> Option<Point> {
        let potentials = &guess[..guess.len() - 1];
        let normal = [&vec![0.0; potentials.len()][..], &[onwards]].concat();
        let found = self.corrected(&[potentials, &[share]].concat(), &normal)?;
        self.examined(found)
    }

    fn distance(&self, one: &[f64], other: &[f64]) -> f64 {
        length(&self.scaled(&plus(one, -1.0, other), 1))
    }

    /// The point that follows the `last`. The `step` is adapted on the way.
    fn after(&mut self, last: &Point, step: &mut f64) -> Option<Point> {
        while *step >= SHORTEST_STEP {
            let guess = plus(&last.place, *step, &self.scaled(&last.tangent, -1));
            let found = match share_of(&guess) {
                share if (0.0..=1.0).contains(&share) => {
                    self.corrected(&guess, &last.tangent).and_then(|found| self.examined(found))
                }
                share => {
                    let end = share.clamp(0.0, 1.0);
                    let onwards = share_of(&last.tangent);
                    let guess = plus(
                        &last.place,
                        (end - share_of(&last.place)) / onwards,
                        &self.scaled(&last.tangent, -1),
                    );
                    self.at_share(&guess, end, onwards.signum())
                        .filter(|point| self.distance(&point.place, &guess) <= GREATEST_CORRECTION * *step)
                }
            };
            let is_near = |point: &Point| {
                let share = share_of(&point.place);
                (0.0..=1.0).contains(&share)
                    && (share.fract() == 0.0
                        || self.distance(&point.place, &guess) <= GREATEST_CORRECTION * *step)
            };
            if let Some(point) = found.filter(is_near) {
                *step = (1.5 * *step).min(LONGEST_STEP);
                return Some(point);
            }
            *step /= 2.0;
        }
        *step = 0.1 * LONGEST_STEP;
        self.round_corner(last)
    }

    /// The point after a corner that lies just ahead of the `last`, as where a neuron crosses the threshold of max(u, 0).
    fn round_corner(&mut self, last: &Point) -> Option<Point> {
        let beyond = plus(&last.place, 10.0 * SHORTEST_STEP, &self.scaled(&last.tangent, -1));
        self.gaps_at(&beyond)?;
        let slides = self.flow.sliding_directions();
        let tangent = self.tangent(&beyond, &last.tangent, &slides)?;
        let step = 100.0 * SHORTEST_STEP;
        [1.0, -1.0].into_iter().find_map(|sense| {
            let tangent = Vec::from_iter(tangent.iter().map(|value| sense * value));
            let guess = plus(&last.place, step, &self.scaled(&tangent, -1));
            let found = self
                .corrected(&guess, &tangent)
                .filter(|(place, _)| self.distance(place, &guess) <= GREATEST_CORRECTION * step)?;
            self.examined(found)
        })
    }

    /// The two close points between `first` and `last` at which the branch stops being as it `was`.
    fn bisected(&mut self, [mut first, mut last]: [Point; 2], was: impl Fn(&Point) -> bool) -> [Point; 2] {
        let chord = normalised(&self.scaled(&plus(&last.place, -1.0, &first.place), 1));
        for _ in 0..BISECTIONS {
            let middle = plus(&first.place, 0.5, &plus(&last.place, -1.0, &first.place));
            let Some(point) = self.corrected(&middle, &chord).and_then(|found| self.examined(found)) else {
                break;
            };
            if was(&point) { first = point } else { last = point }
        }
        [first, last]
    }

    /// The bifurcations between two neighbouring points, each with the knob's value. Up to the `first`, the knob has moved in the direction of this `heading`.
    fn between(&mut self, first: &Point, last: &Point, heading: f64) -> Vec<(BifurcationKind, f64)> {
        let goes_on = |point: &Point| heading * share_of(&point.tangent) > -STANDSTILL;
        if !goes_on(last) {
            // Where the branch turns and keeps its stability, it has passed through a symmetric one.
            let kind = if first.growing.abs_diff(last.growing) % 2 == 1 {
                BifurcationKind::Fold
            } else {
                BifurcationKind::Branch
            };
            let [turn, _] = self.bisected([first.clone(), last.clone()], goes_on);
            return vec![(kind, self.value_at(&turn.place))];
        }
        let (mut bifurcations, mut from) = (Vec::new(), first.clone());
        while from.growing != last.growing && bifurcations.len() < WATCHED {
            let growing = from.growing;
            let [before, after] = self.bisected([from, last.clone()], |point| point.growing == growing);
            let is_ringing =
                if after.growing > before.growing { after.is_ringing } else { before.is_ringing };
            let kind = if is_ringing { BifurcationKind::Hopf } else { BifurcationKind::Branch };
            bifurcations.push((kind, 0.5 * (self.value_at(&before.place) + self.value_at(&after.place))));
            from = after;
        }
        bifurcations
    }
}

impl<T> Branch<T> {
    /// Each stretch that is stable or is not, with the least and the greatest value of the knob in it.
    pub fn stretches(&self) -> Vec<(bool, [f64; 2])> {
        let mut end = 0;
        let stretch = |points: &[BranchPoint<T>]| {
            let start = end;
            end += points.len();
            let among = |steps: Range<usize>| {
                self.bifurcations
                    .iter()
                    .filter(move |found| steps.contains(&found.after))
                    .map(|found| found.at)
            };
            let mut values = Vec::from_iter(points.iter().map(|point| point.at).chain(among(start..end - 1)));
            let (mut before, mut beyond) = (among(start.saturating_sub(1)..start), among(end - 1..end));
            // Of several bifurcations within one step, the nearest ends the stability.
            if points[0].is_stable {
                values.extend(before.next_back().into_iter().chain(beyond.next()));
            } else {
                values.extend(before.chain(beyond));
            }
            (points[0].is_stable, arrays::extremes(&values))
        };
        self.points.chunk_by(|one, next| one.is_stable == next.is_stable).map(stretch).collect()
    }

    /// Follows the fixed point nearest to the state of a `flow` on a `journey`. `measure` is given the knob's value and the potentials at
    /// each point.
    pub fn follow(
        flow: &mut dyn Flow,
        journey: Journey,
        measure: impl Fn(f64, &[f64]) -> T,
        task: &Task,
    ) -> Result<Self> {
        let mut branch = Self {
            points: Vec::new(),
            bifurcations: Vec::new(),
            end: BranchEnd::NoStart,
            caveats: flow.caveats(),
        };
        let neurons = flow.potentials().len();
        let mut follower = Follower::new(flow, journey, task);
        let (least_size, goal) = (follower.size, if journey.goes_back { 0.0 } else { 1.0 });
        let (mut next, mut step, mut heading) =
            (follower.first_point(), LONGEST_STEP, follower.first_heading());
        while let Some(mut point) = next {
            let at = follower.value_at(&point.place);
            branch.points.push(BranchPoint {
                at,
                is_stable: point.growing == 0,
                measured: measure(at, &point.place[..neurons]),
            });
            for caveat in &point.caveats {
                // What moves a fixed point is only the pull of the neurons' spacing.
                if *caveat != Caveat::NotAtRest && !branch.caveats.contains(caveat) {
                    branch.caveats.push(*caveat);
                }
            }
            let size = length(&point.place[..neurons]).max(least_size);
            branch.end = match share_of(&point.place) {
                _ if branch.caveats.contains(&Caveat::Jumps) => BranchEnd::Jumps,
                share if share == goal => BranchEnd::Arrived,
                share if share == 1.0 - goal && branch.points.len() > 1 => BranchEnd::TurnedBack,
                _ if size > RUNAWAY * least_size => BranchEnd::RanAway,
                _ if branch.points.len() == MOST_POINTS => BranchEnd::TooLong,
                _ => BranchEnd::Lost,
            };
            if branch.end != BranchEnd::Lost {
                break;
            }
            // Steps grow with the state, so that a branch which runs away gets there.
            let tangent = follower.scaled(&point.tangent, -1);
            follower.size = size;
            point.tangent = normalised(&follower.scaled(&tangent, 1));
            next = follower.after(&point, &mut step);
            if let Some(next) = &next {
                let after = branch.points.len() - 1;
                let found = follower.between(&point, next, heading).into_iter();
                branch.bifurcations.extend(found.map(|(kind, at)| Bifurcation { kind, at, after }));
                heading = Some(share_of(&next.tangent))
                    .filter(|share| share.abs() >= STANDSTILL)
                    .map_or(heading, f64::signum);
            }
        }
        if branch.bifurcations.iter().any(|bifurcation| bifurcation.kind == BifurcationKind::Hopf) {
            branch.caveats.push(Caveat::CoarseSteps);
        }
        task.check().map(|()| branch)
    }
}
