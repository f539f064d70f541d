//! What each edit of the drawing does to the text.

use toml_edit::{DocumentMut, InlineTable, Item, Value};

use super::document::{self, KNOBS, set, table_of};
use super::templates::{Role, kernels_between};
use super::tokens::{mentions, renamed, scan};
use super::{Drawing, Field, Number, Part, Sum, sum};
use crate::figure::{round_up, significant, split_variant};
use crate::labs::circuit::NAME;
use crate::labs::circuit::design::SPACES;
use crate::models::circuit::Space;
use crate::param::Params;
use crate::value::Changes;
use crate::{Error, Result};

/// The groups that can be added: the space, the name that the first gets, and its neurons along each side.
pub const NEW_GROUPS: [(Space, &str, usize); 6] = [
    (Space::Ring, "ring", 128),
    (Space::Line, "line", 200),
    (Space::Point, "unit", 1),
    (Space::Torus, "torus", 32),
    (Space::Plane, "sheet", 32),
    (Space::Sphere, "sphere", 400),
];

/// The significant digits with which a number is written. That keeps what was typed, and drops the noise of arithmetic.
const DIGITS: usize = 10;
/// An angle that is round in degrees never ends in radians.
const DIGITS_OF_RADIANS: usize = 5;

/// A number in a formula, by the index of its term and its index within that.
type NumberIndex = [usize; 2];

#[derive(Clone, Debug)]
pub enum Edit {
    AddGroup(Space),
    Connect {
        from: usize,
        to: usize,
    },
    /// Removes a connection, or a group with all that depends on it.
    Remove(Part),
    /// Puts a group's box at these shares of the way to the right and down.
    Move(usize, [f64; 2]),
    Rename(usize, String),
    /// Gives a group so many neurons along x, and on a sheet along y too.
    Resize(usize, [usize; 2]),
    SendSpikes(usize, bool),
    Replace(Field, String),
    AddTerm(Field, String),
    RemoveTerm(Field, usize),
    /// Gives some numbers new values. Where a knob stands for one, that is moved.
    SetNumbers(Field, Vec<(NumberIndex, f64)>),
    MakeKnob(Field, NumberIndex),
    /// Puts a knob in a number's place, or the knob's opposite. Without a knob, the number keeps the value that it has now.
    UseKnob(Field, NumberIndex, Option<(String, bool)>),
    /// Gives a knob its least and its greatest value.
    LimitKnob(String, [f64; 2]),
}

fn inline<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> InlineTable {
    entries.into_iter().collect()
}

/// The sign and the size with which a `number` is written, if it is to have this `value`.
fn literal(number: &Number, value: f64) -> (f64, String) {
    let signed =
        significant(value * number.factor, if number.unit == "°" { DIGITS_OF_RADIANS } else { DIGITS });
    // Zero keeps the sign of its pattern, as in `dx - 0`.
    (if signed == 0.0 { number.factor } else { signed }, signed.abs().to_string())
}

fn write(document: &mut DocumentMut, field: Field, formula: &str) {
    let (part, key, _) = field.entry();
    set(table_of(document, part), key, document::formula(formula));
}

/// Gives each figure on the circuit's own pages the name that `renamed` gives, and leaves out one that gets none.
fn rename_figures(document: &mut DocumentMut, renamed: impl Fn(&str) -> Option<String>) {
    let Some(pages) = document::section(document, "pages") else { return };
    for figures in pages.iter_mut().filter_map(|(_, page)| page.as_array_mut()) {
        figures.retain(|figure| figure.as_str().and_then(&renamed).is_some());
        figures
            .iter_mut()
            .for_each(|figure| document::rewrite(figure, |name| renamed(name).unwrap_or_default()));
    }
    let is_empty = |(_, page): &(&str, &Item)| page.as_array().is_some_and(|figures| figures.is_empty());
    for title in Vec::from_iter(pages.iter().filter(is_empty).map(|(title, _)| title.to_owned())) {
        pages.remove(&title);
    }
}

/// Removes the connections that are not `wanted`, and numbers the figures of the others anew.
fn retain_connections(document: &mut DocumentMut, wanted: &[bool]) {
    document::retain_connections(document, |index, _| wanted[index]);
    rename_figures(document, |name| {
        let numbered = name.split_once('-').filter(|(kind, _)| ["weights", "matrix"].contains(kind));
        let Some((kind, Ok(number))) = numbered.map(|(kind, number)| (kind, number.parse::<usize>())) else {
            return Some(name.to_owned());
        };
        let kept = wanted.get(..number).filter(|upto| upto.last() == Some(&true))?;
        Some(format!("{kind}-{}", kept.iter().filter(|is_kept| **is_kept).count()))
    });
}

/// Whether a figure of this `name` shows the group or the readout with the name of its `owner`.
fn is_figure_of(name: &str, owner: &str) -> bool {
    name.split('-').next() == Some(owner)
}

impl Drawing {
    /// The changes that carry an `edit` out, while the knobs have the values of the `params`. A knob that the edit leaves without any use
    /// is removed, unless it `is_cued`.
    pub fn changes(&self, edit: Edit, params: &Params, is_cued: &dyn Fn(&str) -> bool) -> Result<Changes> {
        let (mut document, mut changes) = (self.document.clone(), Changes::new());
        let sum = |field: Field| self.sum(field, params);
        match edit {
            Edit::AddGroup(space) => self.add_group(&mut document, space),
            Edit::Connect { from, to } => {
                let (_, kernel) = kernels_between(self.grid(from), self.grid(to)).swap_remove(0);
                let [from, to] = [from, to].map(|group| Value::from(&self.circuit().groups[group].name));
                document::add_connection(
                    &mut document,
                    inline([("from", from), ("to", to), ("weight", document::formula(&kernel))]),
                );
            }
            Edit::Remove(Part::Connection(index)) => {
                retain_connections(
                    &mut document,
                    &Vec::from_iter((0..self.connection_count()).map(|other| other != index)),
                );
            }
            Edit::Remove(Part::Group(group)) => self.remove_group(&mut document, group),
            Edit::Move(group, place) => {
                self.pin_places(&mut document);
                set(table_of(&mut document, Part::Group(group)), "place", place_value(place));
            }
            Edit::Rename(group, name) => self.rename_group(&mut document, group, name.trim())?,
            Edit::Resize(group, sides) => {
                let sides = sides.map(|side| side as f64);
                let neurons = if self.grid(group).space.is_sheet() {
                    document::numbers(&sides)
                } else {
                    document::number(sides[0])
                };
                set(table_of(&mut document, Part::Group(group)), "neurons", neurons);
            }
            Edit::SendSpikes(group, spikes) => {
                set(table_of(&mut document, Part::Group(group)), "spikes", spikes.into())
            }
            Edit::Replace(field, formula) => write(&mut document, field, &formula),
            Edit::AddTerm(field, term) => write(&mut document, field, &sum(field).plus(&term)),
            Edit::RemoveTerm(field, term) => {
                let Sum { text, terms, .. } = sum(field);
                write(&mut document, field, &sum::without(&text, terms[term].bytes.clone()));
            }
            Edit::SetNumbers(field, values) => {
                changes = self.set_numbers(&mut document, &sum(field), values, params)
            }
            Edit::MakeKnob(field, index) => self.make_knob(&mut document, &sum(field), index),
            Edit::UseKnob(field, index, knob) => {
                let sum = sum(field);
                let number = &sum.terms[index[0]].numbers[index[1]];
                let signed = |(name, is_opposite): (String, bool)| {
                    (if is_opposite { -number.factor } else { number.factor }, name)
                };
                let (sign, size) = knob.map_or_else(|| literal(number, number.value), signed);
                write(&mut document, field, &sum.replaced(vec![(index, sign, size)]));
            }
            Edit::LimitKnob(name, limits) => limit_knob(&mut document, &name, limits, params),
        }
        self.remove_idle_knobs(&mut document, is_cued);
        let text = document.to_string();
        if text.trim() != self.document.to_string().trim() {
            // It is read here, so that a refusal names no line of a text that the user has not seen.
            super::super::read(text.trim()).map_err(|flaw| flaw.error)?;
            changes.insert(0, (NAME.to_owned(), text.trim().into()));
        }
        Ok(changes)
    }

    /// The first of `stem`, `stem2`, `stem3`, … that a group or a knob can have.
    fn free_name(&self, stem: &str) -> String {
        let readouts = self.design.measures.iter().map(|measure| measure.readout.name);
        let taken = Vec::from_iter(
            self.knob_names().chain(readouts).map(str::to_owned).chain(self.group_names().map(str::to_owned)),
        );
        let mut names = std::iter::once(stem.to_owned()).chain((2..).map(|number| format!("{stem}{number}")));
        let is_free = |name: &String| {
            ["", "_mean", "_peak", "_angle"].iter().all(|suffix| !taken.contains(&format!("{name}{suffix}")))
        };
        names.find(is_free).unwrap_or_default()
    }

    /// Writes down where each box is, so that none moves by itself any more.
    fn pin_places(&self, document: &mut DocumentMut) {
        for (group, place) in
            self.layout.places.iter().enumerate().filter(|(group, _)| self.design.places[*group].is_none())
        {
            set(table_of(document, Part::Group(group)), "place", place_value(*place));
        }
    }

    fn add_group(&self, document: &mut DocumentMut, space: Space) {
        let Some((_, stem, side)) = NEW_GROUPS.into_iter().find(|(own, ..)| *own == space) else { return };
        let kind = SPACES.iter().find(|(_, own)| *own == space).map_or("", |(name, _)| name);
        let is_placed = self.design.places.iter().any(Option::is_some);
        if is_placed {
            self.pin_places(document);
        }
        let entries = [
            Some(("space", kind.into())),
            (space != Space::Point).then(|| ("neurons", document::number(side as f64))),
            matches!(space, Space::Line | Space::Plane)
                .then(|| ("extent", document::numbers(&[-10.0, 10.0]))),
            Some(("input", document::number(1.0))),
            is_placed.then(|| ("place", place_value(self.layout.free_place()))),
        ];
        document::add_group(document, &self.free_name(stem), inline(entries.into_iter().flatten()));
    }

    fn remove_group(&self, document: &mut DocumentMut, group: usize) {
        let name = &self.circuit().groups[group].name;
        let is_apart = |connection: &crate::models::circuit::Connection| {
            connection.from != group && connection.to != group
        };
        retain_connections(document, &Vec::from_iter(self.circuit().connections.iter().map(is_apart)));
        document::remove_group(document, name);
        for input in
            document::groups(document).into_iter().filter_map(|other| other.get_mut("input")?.as_value_mut())
        {
            document::rewrite(input, |text| {
                let tokens = scan(text, &|_| false);
                let terms = sum::split(&tokens)
                    .into_iter()
                    .rev()
                    .map(|term| term[0].bytes.start..term[term.len() - 1].bytes.end);
                // Going backwards, each term's bytes are still where they were.
                terms
                    .filter(|bytes| mentions(&text[bytes.clone()], name))
                    .fold(text.to_owned(), |text, bytes| sum::without(&text, bytes))
            });
        }
        let mut gone = vec![name.clone()];
        if let Some(readouts) = document::section(document, "readouts") {
            let reads_it = |(_, item): &(&str, &Item)| {
                item.get("formula").unwrap_or(item).as_str().is_some_and(|formula| mentions(formula, name))
            };
            gone.extend(readouts.iter().filter(reads_it).map(|(readout, _)| readout.to_owned()));
            gone[1..].iter().for_each(|readout| drop(readouts.remove(readout)));
        }
        rename_figures(document, |figure| {
            gone.iter().all(|owner| !is_figure_of(figure, owner)).then(|| figure.to_owned())
        });
    }

    fn rename_group(&self, document: &mut DocumentMut, group: usize, new: &str) -> Result<()> {
        let old = &self.circuit().groups[group].name;
        if new != old && self.group_names().any(|other| other == new) {
            return Err(Error::input(format!("the name \"{new}\" is taken by another group")));
        }
        document::rename_group(document, old, new);
        for connection in document::connections(document) {
            for end in ["from", "to"] {
                if connection.get(end).and_then(Item::as_str) == Some(old) {
                    set(connection, end, new.into());
                }
            }
        }
        document::each_formula(document, |formula| {
            document::rewrite(formula, |text| renamed(text, old, new))
        });
        rename_figures(document, |figure| {
            Some(if is_figure_of(figure, old) {
                format!("{new}{}", &figure[old.len()..])
            } else {
                figure.to_owned()
            })
        });
        Ok(())
    }

    /// Writes the new `values` of some numbers of a `sum`, and gives the changes of those that are knobs.
    fn set_numbers(
        &self,
        document: &mut DocumentMut,
        sum: &Sum,
        values: Vec<(NumberIndex, f64)>,
        params: &Params,
    ) -> Changes {
        let (mut literals, mut changes) = (Vec::new(), Changes::new());
        for (index, value) in values {
            let number = &sum.terms[index[0]].numbers[index[1]];
            let knob = number.knob.as_ref().and_then(|(name, is_opposite)| {
                Some((self.design.knobs.iter().find(|knob| knob.param.name == name)?, is_opposite))
            });
            match knob {
                Some((knob, is_opposite)) => {
                    let size = value * number.factor.abs() / knob.in_formulas(1.0);
                    changes
                        .push((knob.param.name.to_owned(), if *is_opposite { -size } else { size }.into()));
                }
                None if value != number.value => {
                    let (sign, size) = literal(number, value);
                    literals.push((index, sign, size));
                }
                None => {}
            }
        }
        if !literals.is_empty() {
            write(document, sum.field, &sum.replaced(literals));
        }
        params.fitted(changes)
    }

    fn make_knob(&self, document: &mut DocumentMut, sum: &Sum, index: NumberIndex) {
        let (term, number) = (&sum.terms[index[0]], &sum.terms[index[0]].numbers[index[1]]);
        let (name, value) = (self.free_name(number.knob_name), significant(number.value, DIGITS));
        let reach = |least: f64| round_up(2.0 * value.abs()).max(least);
        let extents = self.grid_of(sum.field).extents;
        let [min, max] = match number.role {
            Role::Place | Role::PlaceAlongY if number.unit == "°" => [-180.0, 180.0],
            Role::Place if matches!(sum.field, Field::Weight(_)) => {
                [-0.5, 0.5].map(|side| side * (extents[0][1] - extents[0][0]))
            }
            Role::Place => extents[0],
            Role::PlaceAlongY => extents[1],
            Role::Width | Role::Tau => [significant(0.2 * value, 1), round_up(4.0 * value)],
            Role::Time => [0.0, reach(0.1)],
            Role::Size | Role::Gain => [0.0, reach(1.0)],
            Role::Level | Role::Height | Role::Threshold | Role::Other => [-reach(5.0), reach(5.0)],
        };
        let owner = self.name_of(sum.field.entry().0).unwrap_or_default();
        let help = match term.name {
            Some("") => format!("The {} of {owner}.", number.label),
            Some(template) => {
                format!("The {} of the {template} {} of {owner}.", number.label, sum.field.key())
            }
            None => format!("A number in the {} of {owner}.", sum.field.key()),
        };
        let limits = [("value", value), ("min", min.min(value)), ("max", max.max(value))]
            .map(|(key, number)| (key, document::number(number)));
        let unit = Some(number.unit.trim()).filter(|unit| !unit.is_empty()).map(|unit| ("unit", unit.into()));
        document::add_knob(
            document,
            &name,
            inline(limits.into_iter().chain(unit).chain([("help", help.into())])),
        );
        write(document, sum.field, &sum.replaced(vec![(index, number.factor, name)]));
    }

    /// Removes each knob that a formula had before the edit and none has now, with the borders and the figures that name it.
    fn remove_idle_knobs(&self, document: &mut DocumentMut, is_cued: &dyn Fn(&str) -> bool) {
        let [before, after] = [&mut self.document.clone(), &mut *document].map(|document| {
            let mut formulas = String::new();
            document::each_formula(document, |formula| {
                formulas.extend([formula.as_str().unwrap_or_default(), ","])
            });
            formulas
        });
        let is_idle = |name: &&str| {
            before != after && mentions(&before, name) && !mentions(&after, name) && !is_cued(name)
        };
        for name in self.knob_names().filter(is_idle) {
            document::section(document, KNOBS).into_iter().for_each(|knobs| drop(knobs.remove(name)));
            document::retain_listed(document, "borders", |_, border| {
                border.get("at").and_then(|at| at.get(name)).is_none()
            });
            let names_it = |figure: &str| {
                split_variant(figure).1.iter().any(|argument| argument.split('=').next() == Some(name))
            };
            rename_figures(document, |figure| (!names_it(figure)).then(|| figure.to_owned()));
        }
        if document::section(document, KNOBS).is_some_and(|knobs| knobs.is_empty())
            && !self.design.knobs.is_empty()
        {
            document.remove(KNOBS);
        }
    }
}

fn place_value(place: [f64; 2]) -> Value {
    document::numbers(&place.map(|share| (100.0 * share.clamp(0.0, 1.0)).round() / 100.0))
}

/// Gives the knob of this `name` new `limits`. Its value in the text becomes its present one among the `params`, within them.
fn limit_knob(document: &mut DocumentMut, name: &str, limits: [f64; 2], params: &Params) {
    let [min, max] =
        [limits[0].min(limits[1]), limits[0].max(limits[1])].map(|limit| significant(limit, DIGITS));
    let value = params.find(name).and_then(crate::Value::as_number).unwrap_or_default().clamp(min, max);
    let entries =
        [("value", value), ("min", min), ("max", max)].map(|(key, number)| (key, document::number(number)));
    let Some(knobs) = document::section(document, KNOBS) else { return };
    match knobs.get_mut(name).and_then(Item::as_table_like_mut) {
        Some(knob) => entries.into_iter().for_each(|(key, value)| set(knob, key, value)),
        None => set(knobs, name, inline(entries).into()),
    }
}
