//! The one error type, and the wording that every message about a name shares.

/// What went wrong, in words that a user can act on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Error {
    /// Something that the user typed, dragged or opened cannot be used. Exit status 2.
    #[error("{0}")]
    Input(String),
    /// The input was sound, but the work failed, as on a full disk. Exit status 1.
    #[error("{0}")]
    Failure(String),
    /// The work was cancelled through its [`Task`](crate::Task).
    #[error("cancelled")]
    Cancelled,
}

/// A result whose error is an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    /// Names an unknown `what`, suggests the nearest of `allowed` and lists them.
    pub(crate) fn unknown<S: AsRef<str>>(
        what: &str,
        name: &str,
        allowed: impl IntoIterator<Item = S>,
    ) -> Self {
        const MOST_LISTED: usize = 80;
        let allowed: Vec<S> = allowed.into_iter().collect();
        let mut seen = std::collections::HashSet::new();
        let allowed: Vec<&str> =
            allowed.iter().map(AsRef::as_ref).filter(|name| seen.insert(*name)).collect();
        let name = excerpt(name);
        let mut message = format!("unknown {what} \"{name}\".");
        if let Some(nearest) = nearest(&name, &allowed) {
            message += &format!(" Did you mean \"{nearest}\"?");
        }
        match allowed.len() {
            0 => message += " There are none.",
            1..=MOST_LISTED => message += &format!(" Allowed: {}", allowed.join(", ")),
            count => {
                let listed = allowed[..MOST_LISTED].join(", ");
                message += &format!(" Allowed: {listed} and {} more", count - MOST_LISTED);
            }
        }
        Self::Input(message)
    }

    /// Says what form an option's value must have.
    pub(crate) fn malformed(option: &str, form: &str, text: &str) -> Self {
        Self::Input(format!("{option} takes {form}, not \"{}\"", excerpt(text)))
    }

    /// Says where the error happened, such as a file and a line.
    pub(crate) fn at(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Failure(message) => Self::Failure(format!("{place}: {message}")),
            Self::Cancelled => Self::Cancelled,
        }
    }
}

/// Does `work`, and turns a panic in it into an error, so that one fault does not end everything.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Failure(format!("internal fault: {}", message.unwrap_or("no message"))))
    })
}

/// The start of a user's text, short enough to quote on one line.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let mut start: String = text.chars().take(LONGEST).map(printable).collect();
    if text.chars().nth(LONGEST).is_some() {
        start.push('…');
    }
    start
}

/// The one of the `allowed` names that is most like `name`, unless none is like it at all.
pub(crate) fn nearest<'a>(name: &str, allowed: &[&'a str]) -> Option<&'a str> {
    let name = name.to_lowercase();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        strsim::jaro_winkler(&name, &candidate) + strsim::normalized_damerau_levenshtein(&name, &candidate)
    };
    // Reversed, so that the first of equally near names wins.
    let likest = allowed.iter().rev().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    likest.filter(|candidate| likeness(candidate) > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_name_gets_the_nearest_and_the_list() {
        let error = Error::unknown("lab", "Fraems", ["population", "frames"]);
        assert_eq!(
            error.to_string(),
            "unknown lab \"Fraems\". Did you mean \"frames\"? Allowed: population, frames"
        );
        let error = Error::unknown("figure", "?", ["v", "field", "v"]);
        assert_eq!(error.to_string(), "unknown figure \"?\". Allowed: v, field");
    }
}
