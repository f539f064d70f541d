//! Changing a circuit's TOML so that its comments and its order stay.

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::{Drawing, Field, Part};

const GROUPS: &str = "groups";
const CONNECTIONS: &str = "connections";
pub const KNOBS: &str = "knobs";

/// A `number` as TOML, without a needless ".0".
pub fn number(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e15 { (number as i64).into() } else { number.into() }
}

pub fn numbers(values: &[f64]) -> Value {
    values.iter().copied().map(number).collect::<Array>().into()
}

/// A formula's `text` as TOML: a number if that is all it is.
pub fn formula(text: &str) -> Value {
    // Rust also reads inf and nan as numbers, which may be names here.
    text.parse().ok().filter(|value: &f64| value.is_finite()).map_or_else(|| text.into(), number)
}

/// Gives a `key` of a `table` a `value`, with the comments that it had.
pub fn set(table: &mut dyn TableLike, key: &str, mut value: Value) {
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => _ = table.insert(key, Item::Value(value)),
    }
}

/// Gives the `old` key of a `table` a `new` name, in its place and with its comments.
pub fn rename_key(table: &mut dyn TableLike, old: &str, new: &str) {
    let keys = Vec::from_iter(table.iter().filter_map(|(key, _)| table.key(key).cloned()));
    for key in keys {
        let Some(item) = table.remove(key.get()) else { continue };
        let key = if key.get() == old {
            toml_edit::Key::new(new).with_leaf_decor(key.leaf_decor().clone())
        } else {
            key
        };
        table.entry_format(&key).or_insert(item);
    }
}

/// The table under a top-level `key`, if there is one.
pub fn section<'a>(document: &'a mut DocumentMut, key: &str) -> Option<&'a mut dyn TableLike> {
    document.get_mut(key)?.as_table_like_mut()
}

/// The tables of the list under a top-level `key`, however it is written.
pub fn listed<'a>(document: &'a mut DocumentMut, key: &str) -> Vec<&'a mut dyn TableLike> {
    match document.get_mut(key) {
        Some(Item::ArrayOfTables(tables)) => {
            tables.iter_mut().map(|table| table as &mut dyn TableLike).collect()
        }
        Some(Item::Value(Value::Array(values))) => values
            .iter_mut()
            .filter_map(Value::as_inline_table_mut)
            .map(|table| table as &mut dyn TableLike)
            .collect(),
        _ => Vec::new(),
    }
}

pub fn groups(document: &mut DocumentMut) -> Vec<&mut dyn TableLike> {
    section(document, GROUPS)
        .into_iter()
        .flat_map(TableLike::iter_mut)
        .filter_map(|(_, item)| item.as_table_like_mut())
        .collect()
}

pub fn connections(document: &mut DocumentMut) -> Vec<&mut dyn TableLike> {
    listed(document, CONNECTIONS)
}

/// Keeps those tables of the list under a top-level `key` that are `wanted`, given their indices.
pub fn retain_listed(document: &mut DocumentMut, key: &str, wanted: impl Fn(usize, &dyn TableLike) -> bool) {
    let mut indices = 0..;
    let mut is_wanted = |table: &dyn TableLike| wanted(indices.next().unwrap_or_default(), table);
    match document.get_mut(key) {
        Some(Item::ArrayOfTables(tables)) => tables.retain(|table| is_wanted(table)),
        Some(Item::Value(Value::Array(values))) => {
            values.retain(|value| value.as_inline_table().is_none_or(|table| is_wanted(table)))
        }
        _ => {}
    }
}

pub fn retain_connections(document: &mut DocumentMut, wanted: impl Fn(usize, &dyn TableLike) -> bool) {
    retain_listed(document, CONNECTIONS, wanted);
}

pub fn table_of(document: &mut DocumentMut, part: Part) -> &mut dyn TableLike {
    match part {
        Part::Group(group) => groups(document).swap_remove(group),
        Part::Connection(index) => connections(document).swap_remove(index),
    }
}

/// A table of these `entries`, with a blank line before it.
fn spaced(entries: InlineTable) -> Table {
    let mut table = entries.into_table();
    table.decor_mut().set_prefix("\n");
    table
}

pub fn add_group(document: &mut DocumentMut, name: &str, entries: InlineTable) {
    match document.get_mut(GROUPS) {
        Some(Item::Table(groups)) if !groups.is_dotted() => {
            let mut table = spaced(entries);
            // The first group takes the place of the bare `[groups]`, and its comments.
            if groups.is_empty() {
                *table.decor_mut() = groups.decor().clone();
                groups.set_implicit(true);
            }
            groups.insert(name, Item::Table(table));
        }
        _ => {
            section(document, GROUPS).into_iter().for_each(|groups| set(groups, name, entries.clone().into()))
        }
    }
}

pub fn remove_group(document: &mut DocumentMut, name: &str) {
    let Some(groups) = section(document, GROUPS) else { return };
    groups.remove(name);
    if groups.is_empty() {
        let mut bare = Table::new();
        bare.decor_mut().set_prefix("\n");
        document.insert(GROUPS, Item::Table(bare));
    }
}

pub fn rename_group(document: &mut DocumentMut, old: &str, new: &str) {
    section(document, GROUPS).into_iter().for_each(|groups| rename_key(groups, old, new));
}

pub fn add_connection(document: &mut DocumentMut, entries: InlineTable) {
    match document.entry(CONNECTIONS).or_insert(Item::ArrayOfTables(ArrayOfTables::new())) {
        Item::ArrayOfTables(tables) => tables.push(spaced(entries)),
        other => other.as_array_mut().into_iter().for_each(|values| values.push(entries.clone())),
    }
}

pub fn add_knob(document: &mut DocumentMut, name: &str, entries: InlineTable) {
    // A new table of knobs goes first, where a reader looks for it.
    let mut first = Table::new();
    first.set_position(Some(-1));
    first.decor_mut().set_prefix("\n");
    let knobs = document.entry(KNOBS).or_insert(Item::Table(first));
    knobs.as_table_like_mut().into_iter().for_each(|knobs| set(knobs, name, entries.clone().into()));
}

/// Every formula of the groups, the connections and the readouts.
pub fn each_formula(document: &mut DocumentMut, mut visit: impl FnMut(&mut Value)) {
    let mut visit_keys = |table: &mut dyn TableLike, keys: &[&str]| {
        keys.iter()
            .for_each(|key| table.get_mut(key).and_then(Item::as_value_mut).into_iter().for_each(&mut visit));
    };
    groups(document)
        .into_iter()
        .for_each(|group| visit_keys(group, &["tau", "rate", "input", "start", "noise"]));
    connections(document)
        .into_iter()
        .for_each(|connection| visit_keys(connection, &["weight", "delay", "learn"]));
    let Some(readouts) = section(document, "readouts") else { return };
    for name in Vec::from_iter(readouts.iter().map(|(name, _)| name.to_owned())) {
        match readouts.get_mut(&name).and_then(Item::as_table_like_mut) {
            Some(table) => visit_keys(table, &["formula"]),
            None => visit_keys(readouts, &[&name]),
        }
    }
}

/// Rewrites a `value` that is text, and keeps its comments.
pub fn rewrite(value: &mut Value, rewritten: impl Fn(&str) -> String) {
    if let Some(new) = value.as_str().map(rewritten).filter(|new| Some(new.as_str()) != value.as_str()) {
        let decor = value.decor().clone();
        *value = new.into();
        *value.decor_mut() = decor;
    }
}

impl Drawing {
    /// The formula of a `field` as it is written, or as it is meant if it is left out.
    pub(super) fn text_of(&self, field: Field) -> String {
        let (part, key, default) = field.entry();
        let table = match part {
            Part::Group(group) => {
                self.document.get(GROUPS).and_then(|groups| groups.get(&self.circuit().groups[group].name))
            }
            Part::Connection(index) => {
                self.document.get(CONNECTIONS).and_then(|connections| connections.get(index))
            }
        };
        match table.and_then(|table| table.get(key)?.as_value()) {
            Some(Value::String(text)) => text.value().clone(),
            Some(Value::Integer(number)) => number.value().to_string(),
            Some(Value::Float(number)) => number.value().to_string(),
            _ => default.to_owned(),
        }
    }
}
