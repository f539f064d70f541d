//! Cell and struct arrays: what their elements hold under one name is offered as one array.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::{Array, ItemLayout, Nesting, Order};
use crate::data::names::tidy;

/// Arrays of the same name, each after the position of the element that holds it.
pub type Members = Vec<(usize, Array)>;

/// Names what the `elements` of an array of the shape `outer` hold, each named from its element down.
///
/// A trial per element is a common layout, so where each element has a number or an equally long
/// vector under one name, these become the rows of one array. Otherwise they also keep names of their own.
pub fn gather(
    name: &str,
    [open, close]: [char; 2],
    outer: &[usize],
    elements: Vec<Vec<Array>>,
) -> Vec<Array> {
    let mut gathered = Vec::new();
    let mut stacked = BTreeSet::new();
    for members in by_name(&elements) {
        let field = members[0].1.name.clone();
        let is_part = members.iter().all(|(_, member)| member.is_part);
        let length = members[0].1.matrix_shape().ok().filter(|[_, columns]| *columns == 1);
        let is_stacked = members.len() == elements.len()
            && members.iter().all(|(_, member)| length.is_some() && member.matrix_shape().ok() == length);
        if is_stacked {
            stacked.insert(field.clone());
        }
        if is_stacked || !is_part {
            let whole = collect(format!("{name}{field}"), outer, elements.len(), members);
            gathered.extend(whole.map(|whole| Array { is_part, repeats_parts: !is_stacked, ..whole }));
        }
    }
    let collected: BTreeSet<String> =
        gathered.iter().map(|whole| whole.name[name.len()..].to_owned()).collect();
    for (index, element) in elements.into_iter().enumerate() {
        let rest = element.into_iter().filter(|array| !stacked.contains(&array.name));
        gathered.extend(rest.map(|array| Array {
            name: tidy(&format!("{name}{open}{}{close}{}", index + 1, array.name)),
            is_part: array.is_part || collected.contains(&array.name),
            ..array
        }));
    }
    gathered
}

/// Groups the arrays of the `elements` by name, in the order in which the names first appear.
fn by_name(elements: &[Vec<Array>]) -> Vec<Members> {
    let mut positions: HashMap<&str, usize> = HashMap::new();
    let mut groups: Vec<Members> = Vec::new();
    for (index, element) in elements.iter().enumerate() {
        for array in element {
            let position = *positions.entry(&array.name).or_insert(groups.len());
            if position == groups.len() {
                groups.push(Vec::new());
            }
            groups[position].push((index, array.clone()));
        }
    }
    groups
}

/// Joins the `members` into one array, unless they are neither numbers nor words. An empty one, such as an aborted
/// trial's, is missing.
fn collect(name: String, outer: &[usize], count: usize, members: Members) -> Option<Array> {
    let filled = || members.iter().map(|(_, member)| member).filter(|member| member.count() > 0);
    let first = filled().next()?;
    if filled().any(|member| member.layout() == ItemLayout::Other) {
        let is_one_value =
            |member: &Array| member.count() == 1 || member.is_text() && member.shape.first() == Some(&1);
        let are_words = filled().any(Array::is_text) && filled().all(is_one_value);
        return are_words.then(|| joined_texts(name, outer, count, members));
    }
    let is_vector = |member: &Array| matches!(member.matrix_shape(), Ok([_, 1]));
    let length = first.count();
    let is_matrix = filled().all(|member| is_vector(member) && member.count() == length);
    let are_lists = filled().all(|member| is_vector(member) || member.layout() == ItemLayout::Lists);
    let members = Arc::new(members);
    let nesting = Nesting::Elements { outer: outer.to_vec(), members: Arc::clone(&members), are_lists };
    if !is_matrix {
        let holds = if are_lists { "lists of different lengths" } else { "a matrix in each element" };
        return Some(Array { nesting, ..Array::other(name, outer.to_vec(), holds) });
    }
    let load = move || {
        let mut values = vec![f64::NAN; count * length];
        for (index, member) in members.iter().filter(|(_, member)| member.count() > 0) {
            values[index * length..][..length].copy_from_slice(&member.stored()?);
        }
        Ok(values)
    };
    Some(Array { nesting, ..Array::new(name, vec![count, length], Order::RowMajor, load) })
}

/// Joins `members` that each hold one word or number into an array of text.
fn joined_texts(name: String, outer: &[usize], count: usize, members: Members) -> Array {
    Array::text(name, outer.to_vec(), move || {
        let mut texts = vec![String::new(); count];
        for (index, member) in members.iter().filter(|(_, member)| member.count() > 0) {
            texts[*index] = member.strings()?.join(" ");
        }
        Ok(texts)
    })
}
