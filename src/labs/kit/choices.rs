//! What the user must still choose before a result counts.

use crate::value::Changes;

/// How the place where a message is shown sets a parameter.
#[derive(Clone, Copy)]
pub enum Spelling {
    /// By a control, which needs no mention.
    Controls,
    /// `--set NAME=VALUE`
    Set,
    /// `--NAME VALUE`
    Options,
}

/// One thing to choose, such as a column's role.
#[derive(Clone)]
pub struct Question {
    /// A sentence without its full stop, such as "Choose the direction".
    pub request: String,
    pub param: &'static str,
    /// What the parameter takes, such as "NAME".
    pub form: &'static str,
    /// The value that is used meanwhile.
    pub guess: Option<String>,
}

#[derive(Clone, Default)]
pub struct OpenChoices {
    /// Sentences to read before the questions.
    pub notes: Vec<String>,
    pub questions: Vec<Question>,
    /// A sentence on what there is to choose from.
    pub offer: String,
    /// The changes that would confirm the guesses, if these give a result.
    pub assumed: Changes,
}

impl OpenChoices {
    pub fn message(&self, spelling: Spelling) -> String {
        let mut sentences = self.notes.clone();
        for Question { request, param, form, guess } in &self.questions {
            sentences.push(match spelling {
                Spelling::Controls => format!("{request}."),
                Spelling::Set => format!("{request} (--set {param}={form})."),
                Spelling::Options => format!("{request} (--{param} {form})."),
            });
            sentences.extend(guess.as_ref().map(|guess| format!("The guess is {guess}.")));
        }
        sentences.push(self.offer.clone());
        sentences.join(" ")
    }
}
