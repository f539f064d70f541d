//! What the user is asked or warned of while a file is read.

use crate::labs::Question;
use crate::param::Key;
use crate::value::Changes;
use crate::{Error, Value};

#[derive(Default)]
pub struct Doubts {
    /// No result counts until these are answered.
    pub questions: Vec<Question>,
    /// The changes that would confirm all that was guessed.
    pub guesses: Changes,
    /// These go with a result.
    pub advice: Vec<Question>,
}

/// A parameter, and what it takes, such as "NAME".
pub type Remedy<T> = (Key<T>, &'static str);

fn question<T>((key, form): Remedy<T>, request: String) -> Question {
    Question { request, param: key.name(), form, guess: None }
}

impl Doubts {
    /// Reading goes on with the `guess`, if there is one.
    pub fn ask<T>(&mut self, remedy: Remedy<T>, request: impl Into<String>, guess: Option<&str>) {
        let question = question(remedy, request.into());
        self.guesses.extend(guess.map(|guess| (question.param.to_owned(), Value::from(guess))));
        let guess = guess.map(|guess| format!("\"{}\"", crate::error::excerpt(guess)));
        self.questions.push(Question { guess, ..question });
    }

    /// Asks for something without which reading cannot go on, and gives the error that ends it.
    pub fn need<T>(&mut self, remedy: Remedy<T>, request: impl Into<String>) -> Error {
        let request = request.into();
        self.ask(remedy, request.clone(), None);
        Error::Input(request)
    }

    pub fn advise<T>(&mut self, remedy: Remedy<T>, request: String) {
        self.advice.push(question(remedy, request));
    }
}

/// The first of the `entries`, and the number of the rest.
pub fn listing(mut entries: impl Iterator<Item = String>, most: usize) -> String {
    let listed = entries.by_ref().take(most).collect::<Vec<_>>().join(", ");
    match entries.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}
