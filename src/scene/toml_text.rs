//! Reading TOML files so that every error names its line.

use std::ops::Range;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::param::{Kind, Params};
use crate::value::Changes;
use crate::{Error, Result, Value};

/// The format of the scene and lesson files that this version writes, and the newest that it reads.
pub const FORMAT: i64 = 1;

/// Room for a recorded run of some hours.
pub const MOST_BYTES: u64 = 64 << 20;

/// A table of parameters, with the place of each value.
pub type Assignments = std::collections::BTreeMap<String, Spanned<toml::Value>>;

/// The text of a scene or a lesson, and where it came from.
pub struct TomlText<'a> {
    pub text: &'a str,
    pub path: &'a Path,
}

impl TomlText<'_> {
    /// Reads the format number first, so that a newer file is refused as such and not for its new keys.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<Spanned<i64>>,
        }
        let Some(format) = self.deserialize::<Header>()?.format else {
            return Err(
                Error::input(format!("the line `format = {FORMAT}` is missing")).at(self.path.display())
            );
        };
        let message = match *format.get_ref() {
            FORMAT => return self.deserialize(),
            newer @ FORMAT.. => format!(
                "format {newer} is newer than format {FORMAT}, which this popscope reads. \
                 Install a newer popscope"
            ),
            other => format!("there is no format {other}. Write `format = {FORMAT}`"),
        };
        self.at(format.span(), Err(Error::Input(message)))
    }

    fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.text).or_else(|error| {
            // serde words these as: unknown field `a`, expected one of `b`, `c`
            let quoted: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
            let cause = match (error.message().split(" `").next(), quoted.split_first()) {
                (Some("unknown field"), Some((name, allowed))) => Error::unknown("key", name, allowed),
                (Some("unknown variant"), Some((name, allowed))) => Error::unknown("choice", name, allowed),
                (Some("missing field"), Some((name, _))) => {
                    Error::input(format!("the key `{name}` is missing"))
                }
                _ => Error::input(error.message().trim().replace('\n', ": ")),
            };
            self.at(error.span().unwrap_or_default(), Err(cause))
        })
    }

    /// Adds the file and the line of `span` to an error.
    pub fn at<T>(&self, span: Range<usize>, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(self.place(span)))
    }

    pub fn place(&self, span: Range<usize>) -> String {
        let line = 1 + self.text.bytes().take(span.start).filter(|byte| *byte == b'\n').count();
        format!("{}, line {line}", self.path.display())
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Checks each setting against its declaration. A relative path starts at this file's folder.
    pub fn changes(&self, params: &Params, settings: &Assignments) -> Result<Changes> {
        let change = |name: &str, value: &toml::Value| {
            let param = params.declaration(name)?;
            let value = match (&param.kind, param.kind.accept(name, &Value::from_toml(value.clone()))?) {
                (Kind::Path(_), Value::Text(path)) if !path.is_empty() => {
                    self.folder().join(path).to_string_lossy().as_ref().into()
                }
                (_, value) => value,
            };
            Ok((name.to_owned(), value))
        };
        settings.iter().map(|(name, value)| self.at(value.span(), change(name, value.get_ref()))).collect()
    }
}
