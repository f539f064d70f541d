//! What the user is asked or warned of. A doubt that has been raised stays.

use crate::Value;
use crate::error::excerpt;
use crate::param::{Key, Question};
use crate::value::Changes;

/// The parameter that answers a doubt, and the form of its value, such as "NAME".
pub type ParamHint<T> = (Key<T>, &'static str);

#[derive(Clone)]
pub struct Doubt {
    pub question: Question,
    /// No result counts until it is answered. Otherwise it is a warning beside the result.
    pub must_be_answered: bool,
    /// The changes that would confirm its guess. There are none without a guess.
    pub changes: Changes,
}

impl Doubt {
    pub fn warning<T>((key, form): ParamHint<T>, request: impl Into<String>) -> Self {
        let question = Question { request: request.into(), param: key.name(), form, guess: None };
        Self { question, must_be_answered: false, changes: Vec::new() }
    }

    pub fn question<T>(hint: ParamHint<T>, request: impl Into<String>) -> Self {
        Self { must_be_answered: true, ..Self::warning(hint, request) }
    }

    /// This question with a `guess` at its answer.
    pub fn guessing<'a>(mut self, guess: impl Into<Option<&'a str>>) -> Self {
        if let Some(guess) = guess.into() {
            self.changes.push((self.question.param.to_owned(), Value::from(guess)));
            self.question.guess = Some(format!("\"{}\"", excerpt(guess)));
        }
        self
    }

    /// This question as a mere warning, if the user has already answered it and `has_spoken`.
    pub fn unless(self, has_spoken: bool) -> Self {
        if !has_spoken {
            return self;
        }
        Self {
            question: Question { guess: None, ..self.question },
            must_be_answered: false,
            changes: Vec::new(),
        }
    }
}

#[derive(Default)]
pub struct Doubts(Vec<Doubt>);

impl Doubts {
    pub fn push(&mut self, doubt: Doubt) {
        self.0.push(doubt);
    }

    pub fn extend(&mut self, doubts: impl IntoIterator<Item = Doubt>) {
        self.0.extend(doubts);
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The questions that must be answered before a result counts.
    pub fn questions(&self) -> impl Iterator<Item = &Question> {
        self.0.iter().filter(|doubt| doubt.must_be_answered).map(|doubt| &doubt.question)
    }

    /// The warnings that are shown beside a result, each with the parameter that would mend it.
    pub fn advice(&self) -> impl Iterator<Item = &Question> {
        self.0.iter().filter(|doubt| !doubt.must_be_answered).map(|doubt| &doubt.question)
    }

    /// The changes that would confirm all that was guessed.
    pub fn guesses(&self) -> Changes {
        self.0.iter().flat_map(|doubt| doubt.changes.iter().cloned()).collect()
    }
}

impl IntoIterator for Doubts {
    type Item = Doubt;
    type IntoIter = std::vec::IntoIter<Doubt>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// Lists the first `most` of the `entries` with commas between them, and says how many more there are.
pub fn listing(mut entries: impl Iterator<Item = String>, most: usize) -> String {
    let listed = entries.by_ref().take(most).collect::<Vec<_>>().join(", ");
    match entries.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}
