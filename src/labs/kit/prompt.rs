//! The steps in which the window leads a user through a file. All of it is plain data.

use crate::value::Changes;

/// One step of leading through a data file, about one thing that the file must supply.
#[derive(Clone, Default)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Prompt {
    pub title: String,
    pub explanation: String,
    pub candidates: Vec<Candidate>,
    /// Several candidates can be taken together.
    pub takes_several: bool,
    /// The further files whose contents are among the candidates, each with the changes that remove it.
    pub files: Vec<(String, Changes)>,
    /// The parameter that lists further files, if this step can use one.
    pub files_param: Option<String>,
    /// What is still to be chosen or is doubtful, a sentence each.
    pub questions: Vec<String>,
    /// The changes that would confirm this step's guesses.
    pub guesses: Changes,
    /// A question has not even a guess.
    pub is_stuck: bool,
    /// How this is read at present, each part after its heading.
    pub account: Vec<(String, String)>,
    /// The parameters that bear on it.
    pub params: Vec<String>,
}

/// An array or a column that could answer a [`Prompt`].
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Candidate {
    pub name: String,
    /// The candidate's size and range, in words.
    pub summary: String,
    /// The candidate's first values.
    pub sample: Vec<f32>,
    pub is_taken: bool,
    /// The changes that a click on the candidate makes.
    pub changes: Changes,
    /// The changes that add the candidate to those that are taken, or take it out. It is empty where only one can be taken, or where a
    /// click does that already.
    pub toggle: Changes,
}
