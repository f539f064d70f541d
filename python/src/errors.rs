//! The library's errors and warnings, as Python has them.

use popscope::Error;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::{PyErr, import_exception};

import_exception!(popscope._errors, InputError);
import_exception!(popscope._errors, Failure);

/// The options that the library's messages name, each with what a notebook writes in its place.
const SPELLINGS: [(&str, &str); 5] = [
    ("(--set with=", "(with_="),
    ("(--set from=", "(from_="),
    ("(--set ", "("),
    ("Raise --every", "Raise every="),
    ("as with --at", "as with set_at()"),
];

/// A `message` of the command line's, in Python's spelling.
pub fn respelled(message: &str) -> String {
    SPELLINGS.iter().fold(message.to_owned(), |message, (option, keyword)| message.replace(option, keyword))
}

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Input(message) => InputError::new_err(respelled(&message)),
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        other => Failure::new_err(other.to_string()),
    }
}
