//! The tables `[[connections]]`.

use super::entry::{Table, flaw};
use super::scope::{LEARNING_NAMES, Role, Vocabulary};
use super::{Knob, Read, formula_in};
use crate::labs::circuit::equations::ConnectionText;
use crate::models::circuit::{Axis, Connection, Formula, Links, Variable};

pub const KEYS: [&str; 6] = ["from", "to", "weight", "delay", "same", "learn"];

/// How much of the past is kept ready for a delay whose knobs have no limits, in seconds.
const UNLIMITED_DELAY: f64 = 1.0;

/// The most knobs in a delay whose limits are tried in every combination.
const MOST_COMBINED: usize = 6;

/// A connection, and its formulas as they were written.
pub fn read_connection(
    table: &Table<'_>,
    vocabulary: &Vocabulary,
    knobs: &[Knob],
) -> Read<(Connection, ConnectionText)> {
    let groups: Vec<(&str, usize)> =
        vocabulary.groups.iter().enumerate().map(|(index, (name, _))| (*name, index)).collect();
    let end = |key: &str| table.require(key, "a connection")?.choice("group", &groups);
    let (from, to) = (end("from")?, end("to")?);
    let [(source_name, source), (target_name, target)] = [from, to].map(|group| vocabulary.groups[group]);
    let route = format!("{source_name} → {target_name}");

    let mut same = None;
    if let Some(entry) = table.get("same") {
        let axis = *same.insert(entry.choice("coordinate", &[("x", Axis::X), ("y", Axis::Y)])?);
        if !source.shares(axis, &target) {
            let name = entry.text()?;
            let cause = format!(
                "same = \"{name}\" needs equal grids, but the neurons of {source_name} and {target_name} have different values of {name}"
            );
            return Err(flaw(entry.place(), cause));
        }
    }
    let links = Links::new(source, target, same);
    let rule = table.get("learn");
    if let Some((entry, name)) = rule.zip(vocabulary.knobs.iter().find(|name| LEARNING_NAMES.contains(name)))
    {
        let cause = format!(
            "the knob {name} needs another name: in a circuit that learns, \"{name}\" is taken by the learning rule"
        );
        return Err(flaw(entry.key_place.clone(), cause));
    }

    let formula =
        |entry, key: &str, role: Role| formula_in(entry, "0", &format!("{key} of {route}"), vocabulary, role);
    let weight = formula(
        Some(table.require("weight", &format!("the connection {route}"))?),
        "weight",
        Role::Weight(links),
    )?;
    let delay = formula(table.get("delay"), "delay", Role::Delay)?;
    let learn = rule.map(|rule| formula(Some(rule), "learn", Role::Learn(links))).transpose()?;
    let (learn, learn_text) = learn.map(|learn| (learn.formula, learn.text)).unzip();
    let longest_delay = longest(&delay.formula, knobs);
    let connection =
        Connection { from, to, links, weight: weight.formula, delay: delay.formula, longest_delay, learn };
    Ok((connection, ConnectionText { weight: weight.text, delay: delay.text, learn: learn_text }))
}

/// The longest that a `delay` gets with its knobs at their limits, in seconds.
fn longest(delay: &Formula, knobs: &[Knob]) -> f64 {
    let used: Vec<usize> = (0..knobs.len())
        .filter(|knob| delay.mentions(&|variable| variable == Variable::Knob(*knob)))
        .collect();
    let ends = |knob: &usize| {
        let limits = knobs[*knob]
            .param
            .kind
            .limits()
            .filter(|limits| limits.is_bounded() && used.len() <= MOST_COMBINED)?;
        Some([limits.min, limits.max].map(|end| knobs[*knob].in_formulas(end)))
    };
    let Some(ends) = used.iter().map(ends).collect::<Option<Vec<[f64; 2]>>>() else { return UNLIMITED_DELAY };
    let at_corner = |corner: usize| {
        delay.at(&|variable| {
            let place = used.iter().position(|knob| variable == Variable::Knob(*knob));
            place.map_or(f64::NAN, |place| ends[place][corner >> place & 1])
        })
    };
    (0..1 << used.len()).map(at_corner).fold(0.0, f64::max)
}
