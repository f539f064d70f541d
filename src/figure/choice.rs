//! What the user can choose in a figure: another variant of it, or a point to act on.

use super::Point;

/// Stands between a figure's name and each of its arguments, as in `stability-branch:J1`.
const SEPARATOR: char = ':';

/// A figure's own name, and the arguments that choose a variant of it.
pub fn split_variant(name: &str) -> (&str, Vec<&str>) {
    let mut parts = name.split(SEPARATOR);
    (parts.next().unwrap_or_default(), parts.collect())
}

/// A list under a figure, from which the user chooses one of its arguments, such as the knob on an axis.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Menu {
    pub label: String,
    /// The argument as it is now.
    pub argument: String,
    /// Each choice's argument, and its words.
    pub options: Vec<(String, String)>,
}

/// The name of the variant of a `figure` with these `arguments`.
pub fn variant_name<'a>(figure: &'a str, arguments: impl IntoIterator<Item = &'a str>) -> String {
    let (own, _) = split_variant(figure);
    arguments.into_iter().fold(own.to_owned(), |name, argument| format!("{name}{SEPARATOR}{argument}"))
}

/// Where a click in a figure acts on the run. The simulation says what it does there.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Targets {
    /// The id by which a lesson allows it, as it does a handle's grip.
    pub grip: String,
    /// The points that can be clicked. Without any list, every point can.
    pub among: Option<Vec<Point>>,
}
