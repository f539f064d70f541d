//! Which figures a circuit has, and how they share its pages.

use super::design::{Design, Knob};
use crate::Error;
use crate::figure::{Page, split_variant};
use crate::labs::Flaw;
use crate::labs::common::stability::{BRANCH, SPECTRUM};
use crate::models::circuit::{Circuit, Space};
use crate::names::interned;

/// The names of some figures that other code asks for.
pub const DRAWING: &str = "circuit-drawing";
pub const PHASE_DIAGRAM: &str = "phase-diagram";
pub const PHASE_PLANE: &str = "phase-plane";

const DRAWING_PAGE: &str = "Drawing";
pub const PHASES_PAGE: &str = "Phases";

/// The most figures on a page that is laid out by itself.
const MOST_ON_A_PAGE: usize = 6;

/// What a figure shows. A number is the index of a group, or for weights that of a connection.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// A group now, in the picture that suits its space.
    Activity(usize),
    /// A ring or a sphere now, unrolled into a chart.
    Profile(usize),
    History(usize),
    Spikes(usize),
    /// All groups that are points.
    Units,
    UnitsHistory,
    /// The weights onto one neuron.
    Kernel(usize),
    Matrix(usize),
    /// The weights among all groups that are points.
    UnitsWeights,
    /// One of the circuit's own readouts over time, by its index.
    Readout(usize),
    /// The eigenvalues of the present state.
    Spectrum,
    Modes(usize),
    UnitsModes,
    /// The fixed points against a knob.
    Branch,
    /// The recent path of the state.
    Trajectory,
    PhasePlane,
    PhaseDiagram,
    /// The groups as boxes, and the connections as arrows.
    Drawing,
}

impl Subject {
    /// The name in lessons, in links and after `--figure`. No name of a group or a readout has a hyphen, so each is unique.
    fn name(self, design: &Design) -> &'static str {
        let circuit = &design.circuit;
        let of_group = |group: usize, suffix: &str| format!("{}{suffix}", circuit.groups[group].name);
        interned(&match self {
            Self::Activity(group) => of_group(group, ""),
            Self::Profile(group) => of_group(group, "-profile"),
            Self::History(group) => of_group(group, "-over-time"),
            Self::Spikes(group) => of_group(group, "-spikes"),
            Self::Units => "point-units".to_owned(),
            Self::UnitsHistory => "point-units-over-time".to_owned(),
            Self::Kernel(connection) => format!("weights-{}", connection + 1),
            Self::Matrix(connection) => format!("matrix-{}", connection + 1),
            Self::UnitsWeights => "point-weights".to_owned(),
            Self::Spectrum => SPECTRUM.to_owned(),
            Self::UnitsModes => "point-modes".to_owned(),
            Self::Branch => BRANCH.to_owned(),
            Self::Trajectory => "state-trajectory".to_owned(),
            Self::PhasePlane => PHASE_PLANE.to_owned(),
            Self::PhaseDiagram => PHASE_DIAGRAM.to_owned(),
            Self::Drawing => DRAWING.to_owned(),
            Self::Modes(group) => of_group(group, "-modes"),
            Self::Readout(index) => design.measures[index].readout.name.to_owned(),
        })
    }
}

pub struct Layout {
    pub pages: Vec<Page>,
    figures: Vec<(&'static str, Subject)>,
}

/// A circuit's figures, sorted by the kind of page that they belong on.
#[derive(Default)]
struct Subjects {
    /// The present activity of each group, with the one figure over time that goes with it.
    panels: Vec<[Subject; 2]>,
    profiles: Vec<Subject>,
    /// The figures over time that are in no panel.
    histories: Vec<Subject>,
    readouts: Vec<Subject>,
    weights: Vec<Subject>,
    stability: Vec<Subject>,
}

impl Subjects {
    fn of(circuit: &Circuit) -> Self {
        let mut subjects = Self::default();
        let is_point = |group: usize| circuit.groups[group].grid.space == Space::Point;
        for (index, group) in circuit.groups.iter().enumerate() {
            if is_point(index) {
                subjects.histories.extend(group.spikes.then_some(Subject::Spikes(index)));
                continue;
            }
            let past = if group.spikes { Subject::Spikes(index) } else { Subject::History(index) };
            subjects.panels.push([Subject::Activity(index), past]);
            subjects.histories.extend(group.spikes.then_some(Subject::History(index)));
            subjects.profiles.extend(
                matches!(group.grid.space, Space::Ring | Space::Sphere).then_some(Subject::Profile(index)),
            );
        }
        subjects.panels.extend(
            (0..circuit.groups.len()).any(is_point).then_some([Subject::Units, Subject::UnitsHistory]),
        );
        let mut has_unit_weights = false;
        for (index, connection) in circuit.connections.iter().enumerate() {
            let links = connection.links;
            if is_point(connection.from) && is_point(connection.to) {
                has_unit_weights = true;
                continue;
            }
            subjects.weights.push(Subject::Kernel(index));
            let is_along_x = |space: Space| matches!(space, Space::Ring | Space::Line);
            let has_matrix =
                is_along_x(links.source.space) && is_along_x(links.target.space) && links.same.is_none();
            subjects.weights.extend(has_matrix.then_some(Subject::Matrix(index)));
        }
        subjects.weights.extend(has_unit_weights.then_some(Subject::UnitsWeights));
        if !circuit.groups.is_empty() {
            let of_groups = (0..circuit.groups.len()).filter(|group| !is_point(*group)).map(Subject::Modes);
            let modes =
                of_groups.chain((0..circuit.groups.len()).any(is_point).then_some(Subject::UnitsModes));
            subjects.stability = [Subject::Spectrum].into_iter().chain(modes.take(3)).collect();
        }
        subjects
    }

    /// The figures that each have a page, with its title.
    fn analyses(&self, design: &Design) -> Vec<(&'static str, Subject)> {
        let can_move =
            |knob: &&Knob| knob.param.span().is_some_and(|span| (span.end() - span.start()).is_normal());
        let knobs = design.knobs.iter().filter(can_move).count();
        let path = if design.circuit.is_two_units() {
            ("Phase plane", Subject::PhasePlane)
        } else {
            ("Trajectory", Subject::Trajectory)
        };
        let pages = [
            (knobs >= 1).then_some(("Branch", Subject::Branch)),
            Some(path),
            (knobs >= 2).then_some((PHASES_PAGE, Subject::PhaseDiagram)),
        ];
        pages.into_iter().flatten().filter(|_| !self.panels.is_empty()).collect()
    }

    /// The cells of the first page, unless there are too many panels for one. It takes what it shows out of the lists.
    fn take_overview(&mut self, circuit: &Circuit) -> Option<Vec<(Subject, [f32; 4])>> {
        let is_line = |subject: Subject| matches!(subject, Subject::Activity(group) if circuit.groups[group].grid.space == Space::Line);
        let cells = match self.panels[..] {
            [[Subject::Units, past]] => {
                vec![(past, [0.0, 0.0, 0.68, 1.0]), (Subject::Units, [0.68, 0.0, 0.32, 1.0])]
            }
            [[now, past]] if is_line(now) => {
                vec![(now, [0.0, 0.0, 1.0, 0.55]), (past, [0.0, 0.55, 1.0, 0.45])]
            }
            [[now, past]] => match self.profiles.pop() {
                Some(profile) => vec![
                    (now, [0.0, 0.0, 0.56, 1.0]),
                    (profile, [0.56, 0.0, 0.44, 0.5]),
                    (past, [0.56, 0.5, 0.44, 0.5]),
                ],
                None => vec![(now, [0.0, 0.0, 0.6, 1.0]), (past, [0.6, 0.0, 0.4, 1.0])],
            },
            [_, _] | [_, _, _] => {
                let width = 1.0 / self.panels.len() as f32;
                let row = |row: usize, top: f32, height: f32| {
                    self.panels
                        .iter()
                        .enumerate()
                        .map(move |(column, panel)| (panel[row], [column as f32 * width, top, width, height]))
                };
                row(0, 0.0, 0.58).chain(row(1, 0.58, 0.42)).collect()
            }
            _ => return None,
        };
        self.panels.clear();
        Some(cells)
    }
}

impl Layout {
    /// The pages that the circuit asks for, and then those that show every figure.
    pub fn of(design: &Design) -> Result<Self, Flaw> {
        let circuit = &design.circuit;
        let mut subjects = Subjects::of(circuit);
        subjects.readouts.extend((0..design.followed().len()).map(Subject::Readout));
        let analyses = subjects.analyses(design);
        let all = subjects
            .panels
            .as_flattened()
            .iter()
            .chain(&subjects.profiles)
            .chain(&subjects.histories)
            .chain(&subjects.readouts)
            .chain(&subjects.weights)
            .chain(&subjects.stability)
            .chain(analyses.iter().map(|(_, subject)| subject))
            .chain([&Subject::Drawing]);
        let mut layout = Self {
            pages: Vec::new(),
            figures: all.map(|subject| (subject.name(design), *subject)).collect(),
        };

        for page in &design.pages {
            let known = |(name, place): &(String, _)| {
                let names = || layout.figures.iter().map(|(known, _)| *known);
                let unknown =
                    || Flaw { place: Clone::clone(place), error: Error::unknown("figure", name, names()) };
                names()
                    .any(|known| known == split_variant(name).0)
                    .then(|| interned(name))
                    .ok_or_else(unknown)
            };
            let mut names: Vec<&str> = page.figures.iter().map(known).collect::<Result<_, _>>()?;
            let mut seen = std::collections::BTreeSet::new();
            names.retain(|name| seen.insert(*name));
            layout.add(&page.title, Page::tiled("", &names).cells);
        }
        // The neurons are in view beside each analysis.
        let neurons =
            subjects.panels.first().map(|[now, past]| if *now == Subject::Units { *past } else { *now });
        if let Some(cells) = subjects.take_overview(circuit) {
            layout.add(
                "Activity",
                cells.into_iter().map(|(subject, cell)| (subject.name(design), cell)).collect(),
            );
        }
        let (present, mut pasts): (Vec<_>, Vec<_>) =
            subjects.panels.iter().map(|[now, past]| (*now, *past)).unzip();
        pasts.extend(subjects.histories);
        for (title, subjects) in [
            ("Activity", present),
            ("Over time", pasts),
            ("Profiles", subjects.profiles),
            ("Readouts", subjects.readouts),
            ("Weights", subjects.weights),
            ("Stability", subjects.stability),
        ] {
            let names: Vec<&str> = subjects.iter().map(|subject| subject.name(design)).collect();
            let per_page = if title == "Weights" { 4 } else { MOST_ON_A_PAGE };
            names.chunks(per_page).for_each(|names| layout.add(title, Page::tiled("", names).cells));
            if title == "Activity" {
                layout.add(DRAWING_PAGE, Page::tiled("", &[DRAWING]).cells);
            }
        }
        for ((title, subject), neurons) in analyses.into_iter().zip(neurons.iter().cycle()) {
            let cells = [(subject, [0.0, 0.0, 0.62, 1.0]), (*neurons, [0.62, 0.0, 0.38, 1.0])];
            layout.add(title, cells.map(|(subject, cell)| (subject.name(design), cell)).into());
        }
        Ok(layout)
    }

    /// Adds a page, whose `title` gets a number if it is taken.
    fn add(&mut self, title: &str, cells: Vec<(&'static str, [f32; 4])>) {
        let mut titles =
            std::iter::once(title.to_owned()).chain((2..).map(|number| format!("{title} {number}")));
        let free = titles.find(|title| self.pages.iter().all(|page| !page.title.eq_ignore_ascii_case(title)));
        self.pages.push(Page { title: interned(&free.unwrap_or_default()), cells });
    }

    pub fn subject_of(&self, figure: &str) -> Option<Subject> {
        self.figures.iter().find(|(name, _)| *name == figure).map(|(_, subject)| *subject)
    }
}
