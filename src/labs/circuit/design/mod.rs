//! Reads a circuit's text. docs/circuit-files.md is the format's reference, and states the limits.

mod borders;
mod connections;
mod entry;
mod groups;
mod knobs;
mod names;
mod scope;

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use toml::de::DeTable;

pub use self::borders::Border;
pub use self::groups::SPACES;
pub use self::knobs::Knob;

use self::entry::{Entry, Table, flaw};
use self::names::Names;
use self::scope::{Role, Vocabulary};
use super::equations;
use super::readouts::{self, Measure, Quantity};
use crate::formula::{Expr, Fault, SizeLimits, Syntax};
use crate::labs::{Flaw, Readout};
use crate::models::circuit::{Circuit, Formula, Part, Refusal};

/// The top-level keys of a circuit.
pub const KEYS: &[&str] =
    &["dt", "history", "knobs", "groups", "connections", "readouts", "pages", "borders"];

const MOST_BYTES: usize = 256 << 10;
const MOST_KNOBS: usize = 500;
const MOST_GROUPS: usize = 200;
const MOST_CONNECTIONS: usize = 2000;
const MOST_READOUTS: usize = 200;
const MOST_PAGES: usize = 20;
const MOST_BORDERS: usize = 20;
pub const FORMULA_LIMITS: SizeLimits = SizeLimits { characters: 4000, operators: 500, depth: 40 };

/// The lengths that a step may have, in seconds.
const STEPS: RangeInclusive<f64> = 1e-7..=100.0;
const USUAL_STEP: f64 = 0.001;
/// The number of steps that figures over time show, unless the circuit says otherwise.
const USUAL_HISTORY: f64 = 2000.0;

type Read<T> = Result<T, Flaw>;

/// All that a circuit's text says.
pub struct Design {
    pub circuit: Arc<Circuit>,
    pub knobs: Vec<Knob>,
    pub measures: Vec<Measure>,
    /// How far back the figures over time reach, in seconds.
    pub history: f64,
    /// One for each group.
    pub ranges: Vec<groups::Ranges>,
    pub pages: Vec<ChosenPage>,
    pub borders: Vec<Border>,
    /// For each group, where the drawing has it if the text says so, as shares of the width and the height.
    pub places: Vec<Option<[f64; 2]>>,
    pub equations: Vec<String>,
}

/// A page that the circuit asks for.
pub struct ChosenPage {
    pub title: String,
    /// The names of its figures, each with its bytes in the text.
    pub figures: Vec<(String, Range<usize>)>,
}

/// A formula that has been read.
struct Written {
    formula: Formula,
    text: String,
    /// The number of neurons that it has a value for.
    count: usize,
}

/// Reads the number or the formula in an `entry`, or else the `default`. `what` names it in an error.
fn formula_in(
    entry: Option<&Entry<'_>>,
    default: &str,
    what: &str,
    vocabulary: &Vocabulary,
    role: Role,
) -> Read<Written> {
    if let Some(number) = entry.and_then(Entry::as_number) {
        return Ok(Written { formula: Expr::Number(number), text: number.to_string(), count: 1 });
    }
    let text = entry.map_or(Ok(default), |entry| {
        entry.as_text().ok_or_else(|| entry.refusal("a finite number, or a formula in quotation marks"))
    })?;
    let placed = |fault: Fault| Flaw {
        place: entry.map(|entry| entry.place_of(&fault.place)).unwrap_or_default(),
        error: fault.to_error(text).at(what),
    };
    let (formula, count) = Syntax::parse(text, FORMULA_LIMITS)
        .and_then(|syntax| vocabulary.bind(&syntax, role))
        .map_err(placed)?;
    Ok(Written { formula, text: text.to_owned(), count })
}

/// The number of seconds under a `key` of the `table`, if there is one and it is `allowed`.
fn seconds_in(table: &Table<'_>, key: &str, allowed: RangeInclusive<f64>) -> Read<Option<f64>> {
    let checked = |entry: &Entry<'_>| {
        let wanted = || entry.refusal(&format!("from {} to {} seconds", allowed.start(), allowed.end()));
        entry.as_number().filter(|seconds| allowed.contains(seconds)).ok_or_else(wanted)
    };
    table.get(key).map(checked).transpose()
}

impl Design {
    /// The readouts that have a figure over time: the first few of the circuit's own.
    pub fn followed(&self) -> &[Measure] {
        let own =
            self.measures.iter().take_while(|measure| matches!(measure.quantity, Quantity::Formula { .. }));
        &self.measures[..own.take(readouts::MOST_SHOWN).count()]
    }

    pub fn read(text: &str) -> Read<Self> {
        if text.len() > MOST_BYTES {
            return Err(flaw(
                0..0,
                format!("the circuit's text is longer than the limit of {MOST_BYTES} bytes"),
            ));
        }
        let parsed = DeTable::parse(text)
            .map_err(|error| flaw(error.span().unwrap_or_default(), error.message().trim()))?;
        let top = Table::new(text, parsed.get_ref(), 0..0).only(KEYS)?;
        let dt = seconds_in(&top, "dt", STEPS)?.unwrap_or(USUAL_STEP);
        let mut names = Names::new();
        let mut vocabulary = Vocabulary { dt, knobs: Vec::new(), groups: Vec::new() };

        let mut knobs = Vec::new();
        for entry in top.named("knobs", MOST_KNOBS)? {
            let name = names.claim("knob", &entry)?;
            knobs.push(Knob::read(&entry, name, knobs.len())?);
            vocabulary.knobs.push(name);
        }
        let (group_tables, mut measures) = declare_groups(&top, &mut names, &mut vocabulary)?;
        let groups = group_tables
            .iter()
            .enumerate()
            .map(|(index, table)| groups::read_group(table, index, &vocabulary));
        let (groups, group_texts): (_, Vec<_>) = groups.collect::<Read<_>>()?;
        let connection_tables: Vec<Table<'_>> = top
            .listed("connections", MOST_CONNECTIONS)?
            .iter()
            .map(|entry| entry.table()?.only(&connections::KEYS))
            .collect::<Read<_>>()?;
        let connections =
            connection_tables.iter().map(|table| connections::read_connection(table, &vocabulary, &knobs));
        let (connections, connection_texts): (_, Vec<_>) = connections.collect::<Read<_>>()?;
        let circuit = Circuit { dt, groups, connections };

        let defaults: Vec<f64> = knobs
            .iter()
            .map(|knob| knob.in_formulas(knob.param.default.as_number().unwrap_or_default()))
            .collect();
        circuit.check(&defaults).map_err(|Refusal { part, error }| {
            let (table, key) = match part {
                Part::Tau(group) => (&group_tables[group], "tau"),
                Part::Weight(connection) => (&connection_tables[connection], "weight"),
                Part::Delay(connection) => (&connection_tables[connection], "delay"),
            };
            Flaw { place: table.get(key).map_or(table.place.clone(), Entry::place), error }
        })?;

        let own = top
            .named("readouts", MOST_READOUTS)?
            .into_iter()
            .map(|entry| read_readout(&entry, &mut names, &vocabulary));
        measures.splice(0..0, own.collect::<Read<Vec<_>>>()?);
        readouts::choose_shown(&mut measures, &circuit);
        Ok(Self {
            equations: equations::paragraphs(&circuit, &group_texts, &connection_texts),
            circuit: Arc::new(circuit),
            knobs,
            measures,
            history: seconds_in(&top, "history", 10.0 * dt..=1e6)?.unwrap_or(USUAL_HISTORY * dt),
            ranges: group_tables.iter().map(groups::read_ranges).collect::<Read<_>>()?,
            pages: top.named("pages", MOST_PAGES)?.iter().map(read_page).collect::<Read<_>>()?,
            borders: top
                .listed("borders", MOST_BORDERS)?
                .iter()
                .map(|entry| borders::read_border(entry, &vocabulary.knobs))
                .collect::<Read<_>>()?,
            places: group_tables.iter().map(groups::read_place).collect::<Read<_>>()?,
        })
    }
}

/// Enters each group's name and grid, so that formulas can name any. Gives the groups' tables, and the readouts that every
/// group has.
fn declare_groups<'a>(
    top: &Table<'a>,
    names: &mut Names,
    vocabulary: &mut Vocabulary,
) -> Read<(Vec<Table<'a>>, Vec<Measure>)> {
    let (mut tables, mut measures) = (Vec::new(), Vec::new());
    let mut neurons = 0;
    for (index, entry) in top.named("groups", MOST_GROUPS)?.iter().enumerate() {
        if !entry.is_table() {
            return Err(flaw(
                entry.key_place.clone(),
                "each group is a table of its own. Begin it with [groups.NAME]",
            ));
        }
        let name = names.claim("group", entry)?;
        let table = entry.table()?.only(&groups::KEYS)?;
        let grid = groups::read_grid(&table, name, neurons)?;
        neurons += grid.count();
        for (suffix, quantity) in readouts::of_group(index, grid.space) {
            let readout = names.claim_as(
                &format!("{name}_{suffix}"),
                format!("a readout of the group {name}"),
                entry,
            )?;
            measures.push(Measure::of_group(readout, name, grid.space, quantity));
        }
        vocabulary.groups.push((name, grid));
        tables.push(table);
    }
    // A bare `[groups]` is the empty drawing.
    if top.get("groups").is_none() {
        return Err(flaw(
            0..0,
            "a circuit needs a group of neurons. Begin one with [groups.NAME], and give it a `space`",
        ));
    }
    Ok((tables, measures))
}

fn read_readout(entry: &Entry<'_>, names: &mut Names, vocabulary: &Vocabulary) -> Read<Measure> {
    let name = names.claim("readout", entry)?;
    let what = format!("the readout {name}");
    let table = match entry.is_table() {
        true => entry.table()?.only(&["formula", "unit", "label", "help"])?,
        false => Table { entries: Vec::new(), place: entry.place() },
    };
    let formula_entry = if entry.is_table() { table.require("formula", &what)? } else { entry };
    let Written { formula, text, count } =
        formula_in(Some(formula_entry), "", &what, vocabulary, Role::Readout)?;
    let or = |given: String, otherwise: String| if given.is_empty() { otherwise } else { given };
    let label = or(table.text_of("label")?, name.to_owned());
    let help = or(table.text_of("help")?, format!("{}.", equations::typeset(&text)));
    let readout = Readout::new(name, label, help).unit(table.text_of("unit")?).undefined("undefined");
    Ok(Measure { readout, quantity: Quantity::Formula { formula, count } })
}

fn read_page(entry: &Entry<'_>) -> Read<ChosenPage> {
    const MOST_FIGURES: usize = 9;
    const LONGEST_TITLE: usize = 40;
    if !(1..=LONGEST_TITLE).contains(&entry.key.chars().count()) {
        return Err(flaw(
            entry.key_place.clone(),
            format!("a page's title has from 1 to {LONGEST_TITLE} characters"),
        ));
    }
    let items = entry.items().filter(|items| (1..=MOST_FIGURES).contains(&items.len()));
    let items =
        items.ok_or_else(|| entry.refusal(&format!("a list of 1 to {MOST_FIGURES} figures' names")))?;
    let figures =
        items.iter().map(|item| Ok((item.text()?.to_owned(), item.place()))).collect::<Read<_>>()?;
    Ok(ChosenPage { title: entry.key.to_owned(), figures })
}
