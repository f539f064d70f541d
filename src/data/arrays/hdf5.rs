//! HDF5 files: MATLAB's `-v7.3`, NWB, and what h5py writes. Only the arrays in use are read.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use hdf5_pure::{
    AttrValue, DType, Dataset, Datatype, DatatypeByteOrder, File, FormatError, Group, Object, ReadSeekSource,
};

use super::links::{self, GroupLinks, Link, LinkWatcher};
use super::mat::{COMPLEX_NUMBERS, OBJECT};
use super::number::{NumberKind, NumberType};
use super::{Array, MOST_PARTS, Order, Walk, count, gather, nwb};
use crate::data::file::{MOST_BYTES, damaged, open, unpacks_too_large};
use crate::data::names::tidy;
use crate::error::excerpt;
use crate::platform::lock;
use crate::{Error, Result};

type Attributes = HashMap<String, AttrValue>;

/// What an object that cannot even be described is said to hold. It is an error only if it is asked for.
const UNREADABLE: &str = "something that popscope cannot read";

pub fn read(path: &Path, walk: &mut Walk) -> Result<Vec<Array>> {
    let group_links = Arc::default();
    let bytes = ReadSeekSource::new(open(path)?).map_err(damaged)?;
    let file = File::from_source(LinkWatcher::new(bytes, Arc::clone(&group_links))).map_err(unreadable)?;
    let mut collector = ArrayCollector { walk, group_links, links: Vec::new() };
    let root = collector.list(&file.root(), "")?;
    let mut arrays = collector.members(root, "", 0)?;
    arrays.extend(links::follow(&collector.links, &arrays));
    nwb::complete(&mut arrays);
    Ok(arrays)
}

/// Collects the arrays of a file's groups. Its methods, except `list`, fail only at a limit or when the work is
/// cancelled.
struct ArrayCollector<'a, 'b> {
    walk: &'a mut Walk<'b>,
    group_links: Arc<Mutex<GroupLinks>>,
    /// The soft links found so far, with their names and targets as paths from the root.
    links: Vec<Link>,
}

struct Listing {
    datasets: Vec<(String, Dataset)>,
    groups: Vec<(String, Group)>,
}

impl ArrayCollector<'_, '_> {
    /// The datasets and subgroups of a `group`. Notes its soft links, and fails if the group is unreadable.
    fn list(&mut self, group: &Group, prefix: &str) -> Result<Listing> {
        let datasets = group.iter_datasets().map_err(unreadable)?.collect();
        lock(&self.group_links).links.clear();
        let groups = group.iter_groups().map_err(unreadable)?.collect();
        for Link { name, target } in lock(&self.group_links).links.drain(..) {
            let target = target.strip_prefix('/').map_or_else(|| format!("{prefix}{target}"), str::to_owned);
            self.links.push(Link { name: tidy(&format!("{prefix}{name}")), target: tidy(&target) });
        }
        Ok(Listing { datasets, groups })
    }

    fn members(&mut self, listing: Listing, prefix: &str, depth: usize) -> Result<Vec<Array>> {
        let mut arrays = Vec::new();
        for (name, member) in listing.datasets {
            arrays.extend(self.dataset(member, tidy(&format!("{prefix}{name}")), depth + 1)?);
        }
        for (name, member) in listing.groups {
            // MATLAB keeps the contents of cells and objects here, and NWB its schema.
            if depth > 0 || !["#refs#", "#subsystem#", "specifications"].contains(&name.as_str()) {
                arrays.extend(self.subgroup(&member, tidy(&format!("{prefix}{name}")), depth + 1)?);
            }
        }
        Ok(arrays)
    }

    fn subgroup(&mut self, group: &Group, name: String, depth: usize) -> Result<Vec<Array>> {
        self.walk.enter(depth)?;
        let attributes = group.attrs().unwrap_or_default();
        if let Some(height) = attributes.get("MATLAB_sparse").and_then(AttrValue::as_u64) {
            return Ok(vec![sparse(group, &name, length(height)).unwrap_or_else(|_| unknown(name))]);
        }
        let prefix = match matlab_class(&attributes) {
            None => format!("{name}/"),
            Some("struct") => format!("{name}."),
            Some(_) => return Ok(vec![Array::other(name, vec![1, 1], OBJECT)]),
        };
        match self.list(group, &prefix) {
            Ok(listing) => self.members(listing, &prefix, depth),
            Err(_) => Ok(vec![unknown(name)]),
        }
    }

    fn dataset(&mut self, dataset: Dataset, name: String, depth: usize) -> Result<Vec<Array>> {
        self.walk.enter(depth)?;
        let attributes = dataset.attrs().unwrap_or_default();
        let class = matlab_class(&attributes);
        let Ok(mut shape) = shape(&dataset) else { return Ok(vec![unknown(name)]) };
        // MATLAB stores its axes in reverse.
        let order = if class.is_some() { Order::ColumnMajor } else { Order::RowMajor };
        if class.is_some() {
            shape.reverse();
        }
        let holds = match dataset.dtype() {
            _ if attributes.contains_key("MATLAB_empty") => {
                return Ok(vec![Array::empty(name)]);
            }
            _ if attributes.contains_key("MATLAB_object_decode") => OBJECT,
            _ if class == Some("char") => {
                return Ok(vec![Array::characters(name, shape, move || numbers(&dataset))]);
            }
            Ok(DType::ObjectReference) if count(&shape) <= MOST_PARTS => {
                return self.referenced(&dataset, name, shape, class, depth);
            }
            Ok(DType::String | DType::VariableLengthString) => {
                return Ok(vec![Array::text(name, shape, move || strings(&dataset))]);
            }
            Ok(DType::Compound(_)) if class.is_some() => COMPLEX_NUMBERS,
            Ok(DType::Compound(_) | DType::ObjectReference | DType::Array(..)) | Err(_) => "records",
            Ok(_) => {
                return Ok(vec![in_its_unit(of_numbers(name, shape, order, dataset), &attributes)]);
            }
        };
        Ok(vec![Array::other(name, shape, holds)])
    }

    /// The arrays behind `references` that are a MATLAB cell array, or one field of a struct array. Other references
    /// only repeat what is elsewhere.
    fn referenced(
        &mut self,
        references: &Dataset,
        name: String,
        mut outer: Vec<usize>,
        class: Option<&str>,
        depth: usize,
    ) -> Result<Vec<Array>> {
        let (own, field, brackets) = match (class, name.rfind('.')) {
            (Some(_), _) => (name.as_str(), "", ['{', '}']),
            (None, Some(dot)) if !name.contains('/') => (&name[..dot], &name[dot..], ['(', ')']),
            (None, _) => return Ok(vec![Array::other(name, outer, "references")]),
        };
        // A field has no class of its own, so its axes are still reversed.
        if class.is_none() {
            outer.reverse();
        }
        let objects = shape(references)
            .and_then(|shape| check_size(references, &shape))
            .and_then(|()| references.dereference().map_err(unreadable));
        let Some(objects) = objects.ok().filter(|objects| objects.len() == count(&outer)) else {
            return Ok(vec![unknown(name)]);
        };
        let element = |object| match object {
            Object::Dataset(member) => self.dataset(*member, field.to_owned(), depth + 1),
            Object::Group(member) => self.subgroup(&member, field.to_owned(), depth + 1),
            _ => Ok(vec![unknown(field.to_owned())]),
        };
        Ok(gather(own, brackets, &outer, objects.into_iter().map(element).collect::<Result<_>>()?))
    }
}

fn unknown(name: String) -> Array {
    Array::other(name, Vec::new(), UNREADABLE)
}

fn sparse(group: &Group, name: &str, height: usize) -> Result<Array> {
    let starts = group.dataset("jc").map_err(unreadable)?;
    let width = count(&shape(&starts)?).saturating_sub(1);
    // A matrix of zeros has no entries at all.
    let rows = group.dataset("ir").ok();
    let values = group.dataset("data").ok();
    let optional = |part: &Option<Dataset>| part.as_ref().map_or(Ok(Vec::new()), numbers);
    let load = move || Ok([numbers(&starts)?, optional(&rows)?, optional(&values)?]);
    Ok(Array::sparse(name.to_owned(), [height, width], load))
}

/// Gives an `array` the unit in its attributes. NWB stores a time series' data as numbers that a factor and an offset
/// turn into that unit.
fn in_its_unit(array: Array, attributes: &Attributes) -> Array {
    let number = |name: &str| {
        let value = attributes.get(name)?;
        value.as_f64().or(value.as_i64().map(|whole| whole as f64))
    };
    let unit = attributes.get("unit").and_then(AttrValue::as_str).unwrap_or_default();
    let array = Array { rate_hz: number("rate"), ..array.with_unit(unit) };
    match number("conversion").filter(|_| array.name.ends_with("/data")) {
        Some(factor) => {
            let offset = number("offset").unwrap_or(0.0);
            array.mapped(move |stored| stored * factor + offset)
        }
        None => array,
    }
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

/// Refuses a part of a dataset of this `shape`, or a chunk, if it is more than may be allocated.
fn check_size(dataset: &Dataset, shape: &[usize]) -> Result<()> {
    let element = length(dataset.element_size().map_err(unreadable)?.max(8));
    let chunk = Vec::from_iter(dataset.chunk_shape().map_err(unreadable)?.into_iter().flatten().map(length));
    if count(&chunk).max(count(shape)).saturating_mul(element) as u64 > MOST_BYTES {
        return Err(unpacks_too_large());
    }
    Ok(())
}

/// An array of numbers, any slice of which is read alone. MATLAB's, which have the `order` by column, are stored with their axes reversed.
fn of_numbers(name: String, shape: Vec<usize>, order: Order, dataset: Dataset) -> Array {
    let whole = Arc::new(dataset);
    let dataset = Arc::clone(&whole);
    let lengths = shape.clone();
    Array::new(name, shape, order, move || numbers(&whole)).sliced_by(move |axis, range| {
        let (mut starts, mut lengths) = (vec![0; lengths.len()], lengths.clone());
        (starts[axis], lengths[axis]) = (range.start, range.len());
        check_size(&dataset, &lengths)?;
        let [starts, lengths] = [starts, lengths].map(|mut indices| {
            if order == Order::ColumnMajor {
                indices.reverse();
            }
            Vec::from_iter(indices.into_iter().map(|index| index as u64))
        });
        let values = match half_precision(&dataset) {
            Some(half) => dataset.read_raw_region(&starts, &lengths).map(|bytes| half.decode(&bytes)),
            None => dataset.read_f64_region(&starts, &lengths),
        };
        values.map_err(unreadable)
    })
}

/// The type of a dataset's numbers if they have half precision, which the crate does not convert.
fn half_precision(dataset: &Dataset) -> Option<NumberType> {
    let Ok(Datatype::FloatingPoint(float)) = dataset.datatype() else { return None };
    let is_half = float.size().get() == 2 && float.layout().exponent_size() == 5;
    NumberType::new(NumberKind::Float, 2, float.byte_order() == DatatypeByteOrder::BigEndian)
        .filter(|_| is_half)
}

fn numbers(dataset: &Dataset) -> Result<Vec<f64>> {
    check_size(dataset, &shape(dataset)?)?;
    let values = match half_precision(dataset) {
        Some(half) => dataset.read_raw().map(|bytes| half.decode(&bytes)),
        None => dataset.read_f64(),
    };
    values.map_err(unreadable)
}

fn strings(dataset: &Dataset) -> Result<Vec<String>> {
    check_size(dataset, &shape(dataset)?)?;
    dataset.read_string().map_err(unreadable)
}

/// Words the crate's error. Only a failed checksum or an early end shows damage. Any other may come from a sound file that uses a
/// part of the format which the crate does not know.
fn unreadable(error: hdf5_pure::Error) -> Error {
    const REMEDY: &str =
        "Save the arrays again with h5py's default settings, MATLAB's save -v7 or NumPy's savez";
    let cause = if let hdf5_pure::Error::Format(cause) = &error { Some(cause) } else { None };
    let feature = match cause {
        Some(
            FormatError::ChecksumMismatch { .. }
            | FormatError::Fletcher32Mismatch { .. }
            | FormatError::TruncatedFile { .. }
            | FormatError::UnexpectedEof { .. }
            | FormatError::UnexpectedSourceEof { .. },
        ) => return damaged(error),
        Some(FormatError::InvalidLayoutVersion(5)) => {
            "the compressed layout of HDF5 2.0, which h5py writes with libver=\"latest\"".to_owned()
        }
        Some(FormatError::InvalidLayoutVersion(1 | 2)) => "a layout from before HDF5 1.6.3".to_owned(),
        Some(FormatError::UnsupportedFilter(id)) => format!("the compression filter number {id}"),
        Some(FormatError::UnsupportedVirtualLayout) => "a virtual data set".to_owned(),
        Some(FormatError::UnsupportedExternalStorage) => "storage in another file".to_owned(),
        _ => {
            let cause = excerpt(&error.to_string());
            return Error::input(format!(
                "popscope cannot read it ({cause}). If other programs can: {REMEDY}"
            ));
        }
    };
    Error::input(format!("it uses {feature}, and popscope cannot read that. {REMEDY}"))
}
