//! Which item holds the direction, and what its numbers mean.

use std::f64::consts::TAU;

use super::looks::{MOST_SEARCHED, looks_like_targets};
use super::{DIRECTION_WORDS, Guesser, choice_of};
use crate::data::{Item, Pick};
use crate::figure::short_number;
use crate::import::doubts::Doubt;
use crate::import::plan::{Basis, Stated, stated_by_words};
use crate::import::read::{Components, labels_of};
use crate::import::request::{ArrayAxis, DIRECTION, NO_DIRECTION, UNITS, Units, WITH};
use crate::param::Choice;

/// Names with these words may be the direction, if none has one of [`DIRECTION_WORDS`].
const LIKELY_WORDS: [&str; 6] = ["orientation", "orientations", "ori", "head", "hd", "yaw"];
const VELOCITY_WORDS: [&str; 3] = ["vel", "velocity", "velocities"];
/// Angles that span more than this are taken for degrees, if nothing else gives their unit.
const LEAST_SPAN_OF_DEGREES: f64 = 90.0;
/// The shares of a whole turn that a column can span, and be an angle that goes all the way round.
const WHOLE_TURN: std::ops::RangeInclusive<f64> = 0.8..=1.02;

/// The unit of an item's angles, if its own unit or its name gives one.
pub fn stated_angles(item: &Item) -> Option<Stated<Units>> {
    const WORDS: [(&[&str], Units); 3] = [
        (&["deg", "degree", "degrees"], Units::Degrees),
        (&["rad", "radian", "radians"], Units::Radians),
        (&["index", "idx"], Units::Index),
    ];
    stated_by_words(&item.unit, &item.name, &WORDS)
}

impl Guesser<'_> {
    /// Finds the direction unless it is given or `is_absent`, and gives the questions about it.
    pub(super) fn find_direction(&mut self, is_absent: bool) -> Vec<Doubt> {
        if is_absent
            || !self.plan.roles.direction.is_empty()
            || self.plan.axes.contains(&ArrayAxis::Direction)
        {
            return Vec::new();
        }
        let source = self.source;
        let items = source.items();
        let numeric = |words| {
            let is_usable = |item: &usize| {
                items[*item].shape.is_ok() && !items[*item].has_word(&["timestamps", "t", "times"])
            };
            self.named_like(words).filter(is_usable).collect::<Vec<_>>()
        };
        let angles = numeric(&DIRECTION_WORDS);
        let velocity = numeric(&VELOCITY_WORDS).into_iter().find(|item| !items[*item].is_column);
        let has_numbers = |item: &usize| {
            let ids = source.ids(*item);
            ids.is_ok_and(|ids| {
                ids.names.first().is_some_and(|name| {
                    name.starts_with(|first: char| first.is_ascii_digit() || first == '-')
                })
            })
        };
        let as_text = || {
            let named = self.named_like(&DIRECTION_WORDS).chain(self.named_like(&LIKELY_WORDS));
            named.filter(|item| items[*item].is_text && items[*item].lengths.len() == 1).find(has_numbers)
        };
        let guess =
            angles.first().copied().or(numeric(&LIKELY_WORDS).first().copied()).or(velocity).or_else(as_text);
        let guess = guess
            .or_else(|| (0..items.len().min(MOST_SEARCHED)).find(|item| looks_like_targets(source, *item)));
        self.plan.roles.direction.extend(guess.map(Pick::whole));
        match guess {
            Some(item)
                if (angles == [item] || Vec::from_iter(self.named_like(&DIRECTION_WORDS)) == [item])
                    && items[item].is_column =>
            {
                Vec::new()
            }
            Some(_) => vec![choice_of(source, (DIRECTION, "direction"), guess)],
            None => {
                let request =
                    format!("Choose the direction, or {NO_DIRECTION} for the population's geometry alone");
                let further = Doubt::question(
                    (WITH, "FILE"),
                    "A sorter's folder has no directions: add the file that has them",
                );
                let further = Some(further).filter(|_| !source.sorters().is_empty());
                [Doubt::question((DIRECTION, "NAME"), request)].into_iter().chain(further).collect()
            }
        }
    }

    /// Decides whether the direction is an angle or a vector, and the unit of an angle. What cannot be read is left to the reader.
    pub(super) fn find_angles(&mut self) {
        let Ok(Some(components)) = Components::read(self.source, &self.plan) else { return };
        let item = self.plan.roles.direction[0].item;
        let numbers = match &components.values[..] {
            [angles] => angles,
            columns => match self.column_of_angles(item, columns) {
                Some(column) => &columns[column],
                None => return,
            },
        };
        let by_user = |value: Units| Stated { value, basis: Basis::User };
        self.plan.angles = match self.request.units {
            Units::Auto if self.plan.options.targets.is_some() => by_user(Units::Index),
            Units::Auto => stated_angles(&self.source.items()[item])
                .unwrap_or_else(|| self.unit_by_values(item, numbers)),
            given => by_user(given),
        };
    }

    /// The one column that is taken as angles, if an array of several `columns` was named whole and seems to be no vector.
    fn column_of_angles(&mut self, item: usize, columns: &[Vec<f64>]) -> Option<usize> {
        if self.plan.roles.direction != [Pick::whole(item)] || !self.plan.roles.origin.is_empty() {
            return None;
        }
        let name = self.source.quoted(item);
        let turn = match stated_angles(&self.source.items()[item]).map(|units| units.value) {
            Some(Units::Degrees) => 360.0,
            Some(Units::Radians) => TAU,
            _ => f64::NAN,
        };
        let labels = labels_of(&columns[0]);
        let (column, evidence) = if columns[0].is_sorted_by(|a, b| a < b) {
            (1, format!("The first column of {name} only rises, as times do"))
        } else if WHOLE_TURN.contains(&((labels.last()? - labels[0]) / turn)) {
            (
                0,
                format!(
                    "The columns of {name} are angles by their unit, and the first goes all the way round"
                ),
            )
        } else {
            return None;
        };
        let guess = format!("{}:{}", self.source.items()[item].name, column + 1);
        let request =
            format!("{evidence}. Name the column of the angles, or the first two if they are a vector");
        let form = if column == 0 { "NAME:1" } else { "NAME:2" };
        self.doubts.push(Doubt::question((DIRECTION, form), request).guessing(guess.as_str()));
        self.plan.roles.direction = vec![Pick { item, columns: Some(column..column + 1) }];
        Some(column)
    }

    fn unit_by_values(&mut self, item: usize, numbers: &[f64]) -> Stated<Units> {
        let labels = labels_of(numbers);
        let rounded = |value: f64| if value.fract() == 0.0 { value.to_string() } else { short_number(value) };
        // With fewer than three directions the unit does not matter, because nothing can be fitted.
        let value = match labels[..] {
            [lowest, _, .., highest] if highest - lowest <= LEAST_SPAN_OF_DEGREES => {
                let guess = if labels.iter().all(|label| label.fract() == 0.0) {
                    Units::Index
                } else {
                    Units::Radians
                };
                let request = format!(
                    "Choose the units of {}, which runs from {} to {}",
                    self.source.quoted(item),
                    rounded(lowest),
                    rounded(highest)
                );
                self.doubts
                    .push(Doubt::question((UNITS, "deg, rad or index"), request).guessing(guess.name()));
                guess
            }
            _ => Units::Degrees,
        };
        Stated { value, basis: Basis::Values }
    }
}
