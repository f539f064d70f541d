//! A student's work in the lessons, the file that it is handed in as, and a teacher's table of many such files.

pub mod grade;
mod hand_in;
mod merge;
mod read;
#[cfg(test)]
pub mod tests;
mod work;

pub use hand_in::HandIn;
pub use work::{Attempt, Picture, Portfolio, StepWork, Work, is_same_text};
