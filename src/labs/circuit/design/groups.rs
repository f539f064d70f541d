//! The tables `[groups.NAME]`.

use super::entry::{Entry, Table, flaw};
use super::scope::{Role, Vocabulary};
use super::{Read, formula_in};
use crate::labs::circuit::equations::GroupText;
use crate::models::circuit::{Grid, Group, MOST_NEURONS, Space};

pub const KEYS: [&str; 12] = [
    "space", "neurons", "extent", "tau", "rate", "input", "start", "noise", "spikes", "range", "u_range",
    "place",
];

pub const SPACES: [(&str, Space); 6] = [
    ("point", Space::Point),
    ("ring", Space::Ring),
    ("torus", Space::Torus),
    ("line", Space::Line),
    ("plane", Space::Plane),
    ("sphere", Space::Sphere),
];

/// The grid of the group with this `name`, which follows so many `earlier` neurons.
pub fn read_grid(table: &Table<'_>, name: &str, earlier: usize) -> Read<Grid> {
    let owner = format!("the group {name}");
    let space = table.require("space", &owner)?.choice("space", &SPACES)?;
    let sides = match table.get("neurons") {
        None if space == Space::Point => [1.0; 2],
        _ => sides_in(table.require("neurons", &owner)?, space)?,
    };
    let total = earlier as f64 + sides[0] * sides[1];
    if total > MOST_NEURONS as f64 {
        let place = table.get("neurons").map_or(table.place.clone(), Entry::place);
        return Err(flaw(
            place,
            format!("with {owner} there would be {total} neurons, and the limit is {MOST_NEURONS}"),
        ));
    }
    let extents = table.get("extent").map_or(Ok([[-1.0, 1.0]; 2]), |entry| extents_in(entry, space))?;
    Ok(Grid::new(space, sides.map(|side| side as usize), extents))
}

fn sides_in(entry: &Entry<'_>, space: Space) -> Read<[f64; 2]> {
    let items = entry.items().unwrap_or_else(|| vec![entry.clone()]);
    let count = |item: &Entry<'_>| item.as_number().filter(|count| *count >= 1.0 && count.fract() == 0.0);
    match (items.iter().map(count).collect::<Option<Vec<f64>>>().as_deref(), space) {
        (Some([1.0]), Space::Point) => Ok([1.0; 2]),
        (_, Space::Point) => {
            Err(flaw(entry.place(), "a point is one unit, and takes no `neurons`. For several, use a line"))
        }
        (Some(&[side]), _) => Ok([side, if space.is_sheet() { side } else { 1.0 }]),
        (Some(&[x, y]), _) if space.is_sheet() => Ok([x, y]),
        _ if space.is_sheet() => Err(entry.refusal("two whole numbers of 1 or more, as in [32, 32]")),
        _ => Err(entry.refusal("one whole number of 1 or more in this space")),
    }
}

fn extents_in(entry: &Entry<'_>, space: Space) -> Read<[[f64; 2]; 2]> {
    if !matches!(space, Space::Line | Space::Plane) {
        return Err(flaw(entry.key_place.clone(), "only a line or a plane has an `extent`"));
    }
    let of_each_axis = || {
        let ranges: Vec<[f64; 2]> = entry.items()?.iter().map(Entry::as_range).collect::<Option<_>>()?;
        ranges.try_into().ok().filter(|_| space == Space::Plane)
    };
    entry
        .as_range()
        .map(|range| [range; 2])
        .or_else(of_each_axis)
        .ok_or_else(|| entry.refusal("a low and a high end, as in [-1, 1]"))
}

/// The group with this `index`, and its formulas as they were written.
pub fn read_group(table: &Table<'_>, index: usize, vocabulary: &Vocabulary) -> Read<(Group, GroupText)> {
    let (name, grid) = vocabulary.groups[index];
    let formula = |key: &str, default: &str, role: Role| {
        formula_in(table.get(key), default, &format!("{key} of {name}"), vocabulary, role)
    };
    let tau = formula("tau", "0.01", Role::Own(index))?;
    let rate = formula("rate", "max(u, 0)", Role::Own(index))?;
    let input = formula("input", "0", Role::Input(index))?;
    let noise = formula("noise", "0", Role::Own(index))?;
    let group = Group {
        name: name.to_owned(),
        grid,
        tau: tau.formula,
        rate: rate.formula,
        input: input.formula,
        start: formula("start", "0", Role::Start(index))?.formula,
        noise: noise.formula,
        spikes: table.get("spikes").map_or(Ok(false), Entry::flag)?,
    };
    Ok((group, GroupText { tau: tau.text, rate: rate.text, input: input.text, noise: noise.text }))
}

/// The lowest and the highest values that a group's figures show, where it fixes them.
#[derive(Clone, Copy)]
pub struct Ranges {
    pub rates: Option<[f64; 2]>,
    pub potentials: Option<[f64; 2]>,
}

pub fn read_ranges(table: &Table<'_>) -> Read<Ranges> {
    let ends_in = |entry: &Entry<'_>| {
        entry.as_range().ok_or_else(|| entry.refusal("a low and a high end, as in [0, 5]"))
    };
    let [rates, potentials] = ["range", "u_range"].map(|key| table.get(key).map(ends_in).transpose());
    Ok(Ranges { rates: rates?, potentials: potentials? })
}

/// Where the drawing has a group, if its `table` says so.
pub fn read_place(table: &Table<'_>) -> Read<Option<[f64; 2]>> {
    let shares_in = |entry: &Entry<'_>| {
        let share = |item: &Entry<'_>| item.as_number().filter(|share| (0.0..=1.0).contains(share));
        let shares: Option<Vec<f64>> = entry.items().and_then(|items| items.iter().map(share).collect());
        shares
            .and_then(|shares| shares.try_into().ok())
            .ok_or_else(|| entry.refusal("two numbers from 0 to 1, as in [0.5, 0.5]"))
    };
    table.get("place").map(shares_in).transpose()
}
