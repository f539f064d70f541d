//! The motion lab's list of populations.

use super::{MotionLab, PLACE_CELLS, TRACK, place_cell};
use crate::geometry::sphere::azimuth;
use crate::labs::motion::params::Topic;
use crate::labs::{PopulationView, Populations};
use crate::models::motion::{MotorCortex, ViewCells};

/// The name of the population of view cells.
pub const VIEW_CELLS: &str = "views";

impl MotionLab {
    /// The rate of the motor cell with this `index`, as the hand draws its circle.
    pub fn motor_rate(&self, index: usize) -> f64 {
        let angle = self.travelled / MotorCortex::PATH.first.norm();
        let velocity = self.settings.speed * MotorCortex::PATH.tangent(angle).normalize();
        let hand = MotorCortex::PATH.point(angle).xy().push(0.0);
        self.firing_of(index)
            .rate(MotorCortex::default().preferred(MotorCortex::cell(index), hand).dot(&velocity))
    }

    /// The rate of the place cell with this `index`, where the animal is now.
    pub fn place_rate(&self, index: usize) -> f64 {
        self.firing_of(index).rate(place_cell(index).drive(self.travelled % TRACK, self.settings.speed))
    }

    /// The cells of the present topic. Motor cells and place cells take the first indices, and leave the others idle.
    pub(super) fn list_populations(&self) -> Populations<'_> {
        let special = |name: &str, count: usize, rate: fn(&Self, usize) -> f64| {
            PopulationView::new(name, &[count], move || (0..count).map(|index| rate(self, index)).collect())
        };
        let special = match self.settings.topic {
            Topic::MotorCortex => special("motor", MotorCortex::CELLS, Self::motor_rate)
                .preferring(["azimuth (°)"], |index| vec![azimuth(&MotorCortex::cell(index)).to_degrees()]),
            Topic::PlaceCells => special("place", PLACE_CELLS, Self::place_rate)
                .preferring(["place (m)"], |index| vec![place_cell(index).centre]),
            _ => return Populations(vec![self.motion_cells(), self.view_cells()]),
        };
        let idle = self.settings.neurons + ViewCells::COUNT - special.neuron_count();
        Populations(vec![special, PopulationView::new("idle", &[idle], move || vec![0.0; idle])])
    }

    fn motion_cells(&self) -> PopulationView<'_> {
        let cells = self.population.cells();
        let axes = |index: usize| cells[index].t.iter().chain(&cells[index].r).copied().collect();
        PopulationView::new("motion", &[cells.len()], || {
            self.population.rates(&self.settings.motion).collect()
        })
        .preferring(["T_{x}", "T_{y}", "T_{z}", "R_{x}", "R_{y}", "R_{z}"], axes)
    }

    fn view_cells(&self) -> PopulationView<'_> {
        let views = &self.tracker.views;
        let turn = |index: usize| {
            views
                .preferred()
                .nth(index)
                .iter()
                .flat_map(|view| <[f64; 3]>::from(view.scaled_axis()))
                .map(f64::to_degrees)
                .collect()
        };
        PopulationView::new(VIEW_CELLS, &[ViewCells::ROLLS, ViewCells::ROWS, ViewCells::COLUMNS], || {
            views.activity().collect()
        })
        .preferring(["turn about x (°)", "turn about y (°)", "turn about z (°)"], turn)
    }
}
