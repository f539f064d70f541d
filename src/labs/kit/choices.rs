//! What the user must still choose before a result counts.

use crate::param::{Question, Spelling};
use crate::value::Changes;

#[derive(Clone, Default)]
pub struct OpenChoices {
    /// Sentences to read before the questions.
    pub notes: Vec<String>,
    pub questions: Vec<Question>,
    /// A sentence on what there is to choose from.
    pub offer: String,
    /// A figure lists that too, so the window leaves the sentence out.
    pub is_offer_drawn: bool,
    /// The changes that would confirm the guesses, if these give a result.
    pub assumed: Changes,
}

impl OpenChoices {
    pub fn message(&self, spelling: Spelling) -> String {
        let mut sentences = self.notes.clone();
        sentences.extend(self.questions.iter().map(|question| question.message(spelling)));
        if !(self.is_offer_drawn && matches!(spelling, Spelling::Controls)) {
            sentences.push(self.offer.clone());
        }
        sentences.join(" ")
    }
}
