//! Learning as it is watched: the pace of the examples, the learning curve, and the arm.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::{DT, LEARNING_STEPS, LinearMapLab, Teacher};
use crate::figure::{Axis, Figure, Handle, Ink, Mark, Symbol};
use crate::geometry::arm::Arm;
use crate::models::linear_map::PostureMap;
use crate::value::changes;

/// While it babbles, the arm is shown in a new posture after this many steps.
const STEPS_PER_POSTURE: u64 = 20;

impl LinearMapLab {
    /// One step of learning or, once the arm has learned, of reaching.
    pub(super) fn learn(&mut self) {
        let is_learning = self.step <= LEARNING_STEPS;
        let due = (self.examples as f64 * (self.step as f64 / LEARNING_STEPS as f64).min(1.0).powi(3)).ceil()
            as u64;
        let command =
            (!is_learning && matches!(self.teacher, Teacher::Babbling(_))).then(|| self.response().output);
        match &mut self.teacher {
            Teacher::Examples(learner) if is_learning => {
                learner.train(due - learner.examples());
                self.network = learner.network().clone();
            }
            Teacher::Babbling(map) => {
                let babbled = (map.movements()..due).map(|_| map.babble()).reduce(|_, last| last);
                let shown = babbled.filter(|_| self.step.is_multiple_of(STEPS_PER_POSTURE));
                self.posture = command
                    .map(|command| PostureMap::moved(self.posture, &command, DT))
                    .or(shown)
                    .unwrap_or(self.posture);
                (self.network, self.goal) = (map.network_at(self.posture), map.goal(self.posture));
            }
            _ => return,
        }
        self.network.silence(&self.silenced);
        if is_learning && self.step.is_multiple_of(STEPS_PER_POSTURE / 4) {
            self.learning_curve.push([due as f64, self.matrix_error().unwrap_or(f64::NAN)]);
        }
    }
}

pub fn figure(lab: &LinearMapLab, name: &str) -> Option<Figure> {
    match name {
        "curve" => Some(curve(lab)),
        "arm" => Some(arm(lab)),
        _ => None,
    }
}

fn curve(lab: &LinearMapLab) -> Figure {
    let label = if matches!(lab.teacher, Teacher::Babbling(_)) {
        "at the posture shown then"
    } else {
        "from the right matrix"
    };
    Figure::chart(
        "Learning curve",
        Axis::log("examples", 1.0..=(lab.examples as f64).max(10.0)),
        Axis::log("matrix error", 0.001..=2.0),
    )
    .with(
        Mark::line(
            lab.learning_curve.iter().map(|[examples, error]| [*examples, error.max(0.001)]),
            Ink::Network,
        )
        .labelled(label),
    )
}

fn arm(lab: &LinearMapLab) -> Figure {
    let arm = Arm::default();
    let joints = [Vector2::zeros(), arm.elbow(lab.posture), arm.hand(lab.posture)];
    let rim = |radius: f64| {
        Mark::curve(0.0..=TAU, 72, |angle| [radius * angle.cos(), radius * angle.sin()], Ink::Faint)
            .weight(0.6)
    };
    let title = if lab.step <= LEARNING_STEPS { "The arm babbles" } else { "The arm follows the target" };
    Figure::map(title, Axis::new("x (m)", -0.6..=0.6), Axis::new("y (m)", -0.6..=0.6))
        .with(rim(arm.upper + arm.lower).labelled("reach"))
        .with(
            Mark::line(
                lab.trace.samples().map(|(_, hand)| [f64::from(hand[0]), f64::from(hand[1])]),
                Ink::Network,
            )
            .labelled("the hand's path"),
        )
        .with(Mark::line(joints, Ink::Neutral).weight(4.0))
        .with(Mark::dots(joints, Ink::Neutral).inked([Ink::Neutral, Ink::Neutral, Ink::Network]).weight(2.4))
        .with(Mark::symbols([lab.target], Symbol::Plus, Ink::Input).weight(1.8).labelled("target"))
        .with_handle(Handle::new(lab.target, "target", Ink::Input, |at| changes!["target" => at.xy()]))
}
