//! Trying both ends of each slider on a goal, as a student does who has not understood it.

use super::{Pace, Player, Report};
use crate::param::{Kind, Param, Params};
use crate::scene::lesson::{Goal, Move, Route};
use crate::value::changes;
use crate::{Error, Result, Value};

/// The values at the two ends of a parameter's slider, each with a word for it.
fn ends_of(param: &Param) -> Vec<(&'static str, Value)> {
    let (Kind::Scalar(limits), Some(span)) = (&param.kind, param.span()) else { return Vec::new() };
    [("lowest", *span.start()), ("highest", *span.end())]
        .map(|(word, end)| (word, limits.nearest(end)))
        .into()
}

impl Player<'_> {
    /// Reports each end that meets the `goal` by itself. That is a fault, unless the goal's route, which leaves the
    /// parameters `solved`, moves the slider that way too.
    pub(super) fn try_ends(&self, goal: &Goal, solved: &Params, report: &mut Report) -> Result<()> {
        let start = &self.run().state.params;
        let controls = self.script.controls.iter().filter(|name| !goal.fair_ends.contains(name));
        for param in
            controls.filter_map(|name| start.declaration(name).ok()).filter(|param| (param.applies)(start))
        {
            let shift = |value: &Value| Some(value.as_number()? - start.value(param.name).as_number()?);
            let solution = solved.find(param.name).unwrap_or(start.value(param.name));
            for (word, end) in ends_of(param).into_iter().filter(|(_, end)| shift(end) != Some(0.0)) {
                let route = Route {
                    moves: vec![Move::Set(changes![param.name => end.clone()])],
                    place: goal.place.clone(),
                };
                // An end that the lab refuses meets no goal.
                let is_met = self.after(&route, Pace::Brisk).is_ok_and(|student| student.has_met_goal);
                self.run().task.check()?;
                if !is_met || shift(&end) == shift(solution) {
                    continue;
                }
                let (name, place) = (param.name, &goal.place);
                let finding = format!("{place}: the goal is also met with {name} at its {word}, {end}");
                let advice = format!("If that is fair, give the goal `fair_ends = [\"{name}\"]`");
                if shift(&end).zip(shift(solution)).is_some_and(|(end, route)| end * route > 0.0) {
                    report.remarks.push(format!("{finding}. {advice}"));
                } else {
                    report.faults.push(Error::input(format!(
                        "{finding}, where the route does not move it that way. {advice}"
                    )));
                }
            }
        }
        Ok(())
    }
}
