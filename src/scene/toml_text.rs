//! Reading TOML files so that every error names its line.

use std::cell::Cell;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::after_cue;
use super::outline::{self, MOST_TOKENS};
use crate::labs::{Lab, is_intervention};
use crate::param::{Kind, Params};
use crate::platform::files;
use crate::value::Changes;
use crate::{Error, Result, Value, data};

/// The newest format of scene files. A scene is written in it only if it holds a lab's definition or a track, or starts a mover in a cue, and otherwise in format 1,
/// which older versions open too.
pub const FORMAT: i64 = 2;

/// The greatest size of a scene or a lesson, in bytes. It has room for over a million cues, which is some hours of
/// dragging.
pub const MOST_BYTES: u64 = 64 << 20;

/// A table of parameters, with the place of each value.
pub type Assignments = std::collections::BTreeMap<String, Spanned<toml::Value>>;

/// The text of the scene or the lesson at `path`, without what pasting may have added.
pub fn read(path: &Path) -> Result<String> {
    data::read_text(path, MOST_BYTES).map(outline::tidied)
}

/// What is wrong with a table, in the words that other errors have.
pub fn plain_cause(error: &toml::de::Error) -> Error {
    // serde words these as: unknown field `a`, expected one of `b`, `c`
    let quoted: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
    match (error.message().split(" `").next(), quoted.split_first()) {
        (Some("unknown field"), Some((name, allowed))) => Error::unknown("key", name, allowed),
        (Some("unknown variant"), Some((name, allowed))) => Error::unknown("choice", name, allowed),
        (Some("missing field"), Some((name, _))) => Error::input(format!("the key `{name}` is missing")),
        _ => Error::input(error.message().trim().replace('\n', ": ")),
    }
}

/// The text of a scene or a lesson, or a piece of it, and where it came from.
pub struct TomlText<'a> {
    pub text: &'a str,
    pub path: &'a Path,
    /// What stands before `text` in the file.
    before: &'a str,
    /// The bytes of `text` that the last error was about.
    blamed: Cell<Option<Range<usize>>>,
}

impl<'a> TomlText<'a> {
    /// The head of a file, and then its last cues in pieces that are each cheap to parse.
    pub fn split(text: &'a str, path: &'a Path) -> Result<(Self, Vec<Self>)> {
        Self::split_within(text, path, MOST_TOKENS)
    }

    /// Splits a file like [`split`](Self::split), if no piece has more than `most_tokens`.
    pub fn split_within(text: &'a str, path: &'a Path, most_tokens: usize) -> Result<(Self, Vec<Self>)> {
        let checked = |piece: outline::Piece| {
            let source = Self {
                before: &text[..piece.bytes.start],
                text: &text[piece.bytes],
                path,
                blamed: Cell::new(None),
            };
            if piece.tokens > most_tokens {
                let cause = format!(
                    "more than the limit of {most_tokens} words and signs in one piece. Write many cues as \
                     [[cue]] tables, at the end of the file"
                );
                return source.at(0..0, Err(Error::Input(cause)));
            }
            Ok(source)
        };
        let mut pieces = outline::pieces(text).into_iter().map(checked).collect::<Result<Vec<_>>>()?;
        Ok((pieces.remove(0), pieces))
    }

    /// This piece with another `text`, whose lines are in the same places.
    pub fn with_text<'b>(&'b self, text: &'b str) -> TomlText<'b> {
        TomlText { text, path: self.path, before: self.before, blamed: Cell::new(None) }
    }

    /// Parses a file of the format `newest` or older. It reads the format number first, so that a newer file is refused
    /// as such and not for its new keys. A file without a valid number is told to have the `advised` one.
    pub fn parse<T: DeserializeOwned>(&self, newest: i64, advised: impl Fn() -> i64) -> Result<T> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<Spanned<i64>>,
        }
        let Some(format) = self.deserialize::<Header>()?.format else {
            return Err(self.in_file(Error::input(format!("the line `format = {}` is missing", advised()))));
        };
        let message = match *format.get_ref() {
            known if (1..=newest).contains(&known) => return self.deserialize(),
            newer @ 1.. => format!(
                "format {newer} is newer than format {newest}, which this popscope reads. \
                 Install a newer popscope"
            ),
            other => format!("there is no format {other}. Write `format = {}`", advised()),
        };
        self.at(format.span(), Err(Error::Input(message)))
    }

    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.text).or_else(|error| {
            let words = self.typographic_sign(&error).or_else(|| self.wrong_kind(&error));
            let cause = words.map_or_else(|| plain_cause(&error), Error::Input);
            self.at(error.span().unwrap_or_default(), Err(cause))
        })
    }

    /// Says in plain words what a value must be. serde names Rust's types, as in: invalid type: string "b", expected usize
    fn wrong_kind(&self, error: &toml::de::Error) -> Option<String> {
        let (_, expected) = error
            .message()
            .trim()
            .rsplit_once(", expected ")
            .filter(|(start, _)| start.starts_with("invalid "))?;
        let wanted = match expected {
            "usize" | "u64" => "a whole number of 0 or more",
            "i64" => "a whole number",
            "f64" => "a number",
            "a boolean" => "true or false",
            "a string" => "text in quotation marks",
            "a sequence" => "a list in [ ]",
            other if other == "a map" || other.starts_with("struct ") => "a table",
            _ => return None,
        };
        Some(format!("this must be {wanted}, not {}", crate::error::excerpt(self.text.get(error.span()?)?)))
    }

    /// Names a word processor's sign that stands where the parser failed.
    fn typographic_sign(&self, error: &toml::de::Error) -> Option<String> {
        let failed = self.text.get(error.span()?.start..)?.chars().next()?;
        let (what, plain) = match failed {
            '“' | '”' | '„' | '‘' | '’' | '«' | '»' => ("quotation mark", '"'),
            '−' | '–' | '—' => ("dash", '-'),
            _ => return None,
        };
        Some(format!("{failed} is a word processor's {what}. Type a plain {plain} in its place"))
    }

    /// Adds the file and the line of `span` to an error.
    pub fn at<T>(&self, span: Range<usize>, result: Result<T>) -> Result<T> {
        result.map_err(|error| {
            self.blamed.set(Some(span.clone()));
            error.at(self.place(span))
        })
    }

    /// The bytes of the whole file that the last error was about, if it was in this piece.
    pub fn take_blamed(&self) -> Option<Range<usize>> {
        self.blamed.take().map(|span| self.before.len() + span.start..self.before.len() + span.end)
    }

    pub fn place(&self, span: Range<usize>) -> String {
        let passed = self.before.bytes().chain(self.text.bytes().take(span.start));
        let line = 1 + passed.filter(|byte| *byte == b'\n').count();
        match self.path.as_os_str().is_empty() {
            true => format!("Line {line}"),
            false => format!("{}, line {line}", files::shown(self.path)),
        }
    }

    /// Adds the file to an error that has no line. Text that was typed has no file.
    pub fn in_file(&self, error: Error) -> Error {
        if self.path.as_os_str().is_empty() { error } else { error.at(files::shown(self.path)) }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Reads the `settings` of a cue or a move, for the `declared` lab and parameters. One that redefines the lab replaces those.
    pub fn cue_changes(
        &self,
        declared: &mut (Arc<Lab>, Params),
        mut settings: Assignments,
    ) -> Result<Changes> {
        let lab = Arc::clone(&declared.0);
        let mut others = Vec::from_iter(
            settings.extract_if(.., |name, _| lab.is_redefined_by(name) || is_intervention(name)),
        );
        others.sort_by_key(|(name, _)| is_intervention(name));
        let mut changes = Vec::with_capacity(others.len() + settings.len());
        for (name, value) in others {
            let span = value.span();
            let change = [(name, Value::from_toml(value.into_inner()))];
            *declared = self.at(span, after_cue(&declared.0, &declared.1, &change))?;
            changes.extend(change);
        }
        changes.extend(self.changes(&declared.1, &settings)?);
        Ok(changes)
    }

    /// Checks each setting against its declaration. A relative path starts at this file's folder.
    pub fn changes(&self, params: &Params, settings: &Assignments) -> Result<Changes> {
        let change = |name: &str, value: &toml::Value| {
            let param = params.declaration(name)?;
            let value = match (&param.kind, param.kind.accept(name, &Value::from_toml(value.clone()))?) {
                (Kind::Path(_), Value::Text(path)) if !path.is_empty() => {
                    files::text_of(self.folder().join(files::path_of(&path))).into()
                }
                (_, value) => value,
            };
            Ok((name.to_owned(), value))
        };
        settings.iter().map(|(name, value)| self.at(value.span(), change(name, value.get_ref()))).collect()
    }
}
