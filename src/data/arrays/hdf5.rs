//! HDF5 files: MATLAB's `-v7.3`, NWB, and what h5py writes. Only the arrays in use are read.

use std::collections::HashMap;
use std::path::Path;

use hdf5_pure::{AttrValue, DType, Dataset, File, Group, Object, ReadSeekSource};

use super::mat::{COMPLEX_NUMBERS, OBJECT};
use super::{Array, MOST_PARTS, Order, Walk, count, gather, nwb};
use crate::data::file::{MOST_BYTES, damaged, open, unpacks_too_large};
use crate::data::names::tidy;
use crate::error::excerpt;
use crate::{Error, Result};

type Attributes = HashMap<String, AttrValue>;

pub fn read(path: &Path, walk: &mut Walk) -> Result<Vec<Array>> {
    let bytes = ReadSeekSource::new(open(path)?).map_err(damaged)?;
    let file = File::from_source(bytes).map_err(unreadable)?;
    let mut arrays = members(&file.root(), "", 0, walk)?;
    arrays.splice(..0, nwb::trial_arrays(&arrays));
    Ok(arrays)
}

fn members(group: &Group, prefix: &str, depth: usize, walk: &mut Walk) -> Result<Vec<Array>> {
    let mut arrays = Vec::new();
    for (name, member) in group.iter_datasets().map_err(unreadable)? {
        arrays.extend(dataset(member, tidy(&format!("{prefix}{name}")), depth + 1, walk)?);
    }
    for (name, member) in group.iter_groups().map_err(unreadable)? {
        // MATLAB keeps the contents of cells and objects here, and NWB its schema.
        if depth > 0 || !["#refs#", "#subsystem#", "specifications"].contains(&name.as_str()) {
            arrays.extend(subgroup(&member, tidy(&format!("{prefix}{name}")), depth + 1, walk)?);
        }
    }
    Ok(arrays)
}

fn subgroup(group: &Group, name: String, depth: usize, walk: &mut Walk) -> Result<Vec<Array>> {
    walk.enter(depth)?;
    let attributes = group.attrs().unwrap_or_default();
    if let Some(height) = attributes.get("MATLAB_sparse").and_then(AttrValue::as_u64) {
        let starts = group.dataset("jc").map_err(unreadable)?;
        let width = count(&shape(&starts)?).saturating_sub(1);
        // A matrix of zeros has no entries at all.
        let rows = group.dataset("ir").ok();
        let values = group.dataset("data").ok();
        let optional = |part: &Option<Dataset>| part.as_ref().map_or(Ok(Vec::new()), numbers);
        let load = move || Ok([numbers(&starts)?, optional(&rows)?, optional(&values)?]);
        return Ok(vec![Array::sparse(name, [length(height), width], load)]);
    }
    match matlab_class(&attributes) {
        None => members(group, &format!("{name}/"), depth, walk),
        Some("struct") => members(group, &format!("{name}."), depth, walk),
        Some(_) => Ok(vec![Array::other(name, vec![1, 1], OBJECT)]),
    }
}

fn dataset(dataset: Dataset, name: String, depth: usize, walk: &mut Walk) -> Result<Vec<Array>> {
    walk.enter(depth)?;
    let attributes = dataset.attrs().unwrap_or_default();
    let class = matlab_class(&attributes);
    let mut shape = shape(&dataset)?;
    // MATLAB stores its axes in reverse.
    let order = if class.is_some() { Order::ColumnMajor } else { Order::RowMajor };
    if class.is_some() {
        shape.reverse();
    }
    let holds = match dataset.dtype() {
        _ if attributes.contains_key("MATLAB_empty") => {
            return Ok(vec![Array::other(name, vec![0, 0], "nothing")]);
        }
        _ if attributes.contains_key("MATLAB_object_decode") => OBJECT,
        _ if class == Some("char") => "text",
        Ok(DType::ObjectReference) if count(&shape) <= MOST_PARTS => {
            return referenced(&dataset, name, class, depth, walk);
        }
        Ok(DType::String | DType::VariableLengthString) => "text",
        Ok(DType::Compound(_)) if class.is_some() => COMPLEX_NUMBERS,
        Ok(DType::Compound(_) | DType::ObjectReference | DType::Array(..)) | Err(_) => "records",
        Ok(_) => return Ok(vec![Array::new(name, shape, order, move || numbers(&dataset))]),
    };
    Ok(vec![Array::other(name, shape, holds)])
}

/// A MATLAB cell array, or one field of a struct array. Other references only repeat what is elsewhere.
fn referenced(
    references: &Dataset,
    name: String,
    class: Option<&str>,
    depth: usize,
    walk: &mut Walk,
) -> Result<Vec<Array>> {
    let (own, field, brackets) = match (class, name.rfind('.')) {
        (Some(_), _) => (name.as_str(), "", ['{', '}']),
        (None, Some(dot)) if !name.contains('/') => (&name[..dot], &name[dot..], ['(', ')']),
        (None, _) => return Ok(vec![Array::other(name, shape(references)?, "references")]),
    };
    check_size(references)?;
    let element = |object| match object {
        Object::Dataset(member) => dataset(*member, field.to_owned(), depth + 1, walk),
        Object::Group(member) => subgroup(&member, field.to_owned(), depth + 1, walk),
        _ => Err(damaged("a reference leads nowhere")),
    };
    let elements = references.dereference().map_err(unreadable)?.into_iter().map(element);
    Ok(gather(own, brackets, elements.collect::<Result<_>>()?))
}

fn matlab_class(attributes: &Attributes) -> Option<&str> {
    attributes.get("MATLAB_class").and_then(AttrValue::as_str)
}

fn length(declared: u64) -> usize {
    usize::try_from(declared).unwrap_or(usize::MAX)
}

fn shape(dataset: &Dataset) -> Result<Vec<usize>> {
    Ok(dataset.shape().map_err(unreadable)?.into_iter().map(length).collect())
}

/// Refuses a dataset, or a chunk of one, that declares more than may be allocated.
fn check_size(dataset: &Dataset) -> Result<()> {
    let element = dataset.element_size().map_err(unreadable)?.max(8);
    let chunk = dataset.chunk_shape().map_err(unreadable)?.unwrap_or_default();
    let bytes = |shape: &[u64]| shape.iter().fold(element, |bytes, &length| bytes.saturating_mul(length));
    if bytes(&chunk).max(bytes(&dataset.shape().map_err(unreadable)?)) > MOST_BYTES {
        return Err(unpacks_too_large());
    }
    Ok(())
}

fn numbers(dataset: &Dataset) -> Result<Vec<f64>> {
    check_size(dataset)?;
    dataset.read_f64().map_err(unreadable)
}

fn unreadable(error: hdf5_pure::Error) -> Error {
    Error::input(format!(
        "the file is damaged or cut short, or uses a part of HDF5 that popscope cannot read ({}). \
         Save the arrays again with MATLAB's save -v7 or NumPy's savez",
        excerpt(&error.to_string())
    ))
}
