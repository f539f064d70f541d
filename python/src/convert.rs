//! Values, arrays and tables, between Python and the library.

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use popscope::{DataArray, Sheet, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyMapping, PyString};

use crate::errors::InputError;

/// Lists and dicts may be nested this deep. One that holds itself would never end.
const MOST_DEPTH: usize = 32;

/// New values for named parameters.
pub struct Changes(pub Vec<(String, Value)>);

impl Changes {
    pub fn of(mapping: &Bound<'_, PyDict>) -> PyResult<Self> {
        let change = |(name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
            Ok((name.str()?.extract()?, value_of(&value)?))
        };
        mapping.iter().map(change).collect::<PyResult<_>>().map(Self)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.clone()))
    }
}

pub fn value_of(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    nested_value_of(object, 0)
}

fn nested_value_of(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    let inner = |object: &Bound<'_, PyAny>| nested_value_of(object, depth + 1);
    if depth > MOST_DEPTH {
        Err(InputError::new_err(format!("a value is nested more than {MOST_DEPTH} deep")))
    } else if let Ok(number) = object.cast::<PyFloat>() {
        // NaN is kept, so that the library's refusal can name it.
        Ok(Value::Number(number.value()))
    } else if let Ok(flag) = object.cast::<PyBool>() {
        Ok(Value::Flag(flag.is_true()))
    } else if object.is_instance_of::<PyInt>() {
        Ok(object
            .extract()
            .map_or_else(|_| Value::Number(object.extract().unwrap_or(f64::INFINITY)), Value::Integer))
    } else if object.is_instance_of::<PyString>() {
        Ok(Value::Text(object.extract()?))
    } else if object.is_none() {
        Ok(Value::Undefined)
    } else if let Ok(mapping) = object.cast::<PyMapping>() {
        let part =
            |item: Bound<'_, PyAny>| Ok((item.get_item(0)?.str()?.extract()?, inner(&item.get_item(1)?)?));
        mapping.items()?.iter().map(part).collect::<PyResult<_>>().map(Value::Record)
    } else if object.hasattr("__fspath__")? {
        inner(&object.call_method0("__fspath__")?)
    } else if let Some(plain) = object.getattr_opt("tolist")?.map(|method| method.call0()).transpose()?
        // NumPy's long floats give themselves.
        && !plain.get_type().is(object.get_type())
    {
        inner(&plain)
    } else if object.len().is_ok() && !object.is_instance_of::<PyBytes>() {
        object.try_iter()?.map(|item| inner(&item?)).collect::<PyResult<_>>().map(Value::List)
    } else {
        let kind = object.get_type().name()?;
        let refusal = |_| {
            InputError::new_err(format!(
                "a value must be a number, a text, a list or a dict, not of the type {kind}"
            ))
        };
        object.extract().map(Value::Number).map_err(refusal)
    }
}

/// A `value` as Python's `json` would load it.
pub fn object_of<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Integer(integer) => integer.into_bound_py_any(py),
        Value::Flag(flag) => flag.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::List(items) => list_of(py, items.iter()).map(Bound::into_any),
        Value::Record(parts) => dict_of(py, parts).map(Bound::into_any),
        _ => Ok(py.None().into_bound(py)),
    }
}

fn list_of<'py, 'a>(
    py: Python<'py>,
    values: impl Iterator<Item = &'a Value>,
) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, values.map(|value| object_of(py, value)).collect::<PyResult<Vec<_>>>()?)
}

pub fn dict_of<'py>(py: Python<'py>, parts: &[(impl AsRef<str>, Value)]) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    parts.iter().try_for_each(|(name, value)| dict.set_item(name.as_ref(), object_of(py, value)?))?;
    Ok(dict)
}

/// A list for each column of a `sheet`, by its name.
pub fn columns_of<'py>(py: Python<'py>, sheet: &Sheet) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for (place, name) in sheet.columns.iter().enumerate() {
        dict.set_item(name, list_of(py, sheet.rows.iter().map(|row| &row[place]))?)?;
    }
    Ok(dict)
}

/// Copies an array of 64-bit floats, a list of texts, or a list of any of these three.
pub fn array_of(object: &Bound<'_, PyAny>) -> PyResult<DataArray> {
    if let Ok(array) = object.extract::<PyReadonlyArrayDyn<'_, f64>>() {
        let view = array.as_array();
        let values = view.as_slice().map_or_else(|| view.iter().copied().collect(), <[f64]>::to_vec);
        return Ok(DataArray::Numbers { shape: array.shape().to_vec(), values });
    }
    if let Ok(texts) = object.extract() {
        return Ok(DataArray::Texts(texts));
    }
    object.cast::<PyList>()?.iter().map(|item| array_of(&item)).collect::<PyResult<_>>().map(DataArray::Lists)
}

/// Hands an `array`'s numbers to NumPy without copying them.
pub fn numpy_of(py: Python<'_>, array: DataArray) -> PyResult<Bound<'_, PyAny>> {
    match array {
        DataArray::Numbers { shape, values } => Ok(values.into_pyarray(py).reshape(shape)?.into_any()),
        DataArray::Texts(texts) => texts.into_bound_py_any(py),
        _ => Ok(py.None().into_bound(py)),
    }
}
