//! The window's copy of the student's work, and what the storage has of it.

use crate::homework::{Portfolio, Work};
use crate::scene::lesson::Lesson;

use super::storage::Exchanged;

#[derive(Default)]
pub struct Notebook {
    portfolio: Portfolio,
    /// The work as it was when it was last merged with the stored one.
    base: Portfolio,
    /// The number of edits so far, by which a change is noticed.
    pub revision: u64,
}

impl Notebook {
    pub fn portfolio(&self) -> &Portfolio {
        &self.portfolio
    }

    /// The work, to be changed.
    pub fn edit(&mut self) -> &mut Portfolio {
        self.revision += 1;
        &mut self.portfolio
    }

    pub fn work(&self, title: &str) -> Option<&Work> {
        self.portfolio.lessons.get(title)
    }

    /// The work in a `lesson`, with an entry for each of its steps, to be changed.
    pub fn open(&mut self, lesson: &Lesson) -> &mut Work {
        let work = self.edit().lessons.entry(lesson.cover.title.clone()).or_default();
        if !work.fits(lesson) {
            *work = work.fitted_to(lesson);
        }
        work.judge_by(lesson);
        work
    }

    /// The work as it was last stored, and as it is.
    pub fn versions(&self) -> [Portfolio; 2] {
        [self.base.clone(), self.portfolio.clone()]
    }

    /// Takes in what came of storing the work that was `sent`. What the student has done since then stays.
    pub fn take_in(&mut self, sent: &Portfolio, exchanged: Exchanged) {
        self.portfolio = Portfolio::merged(sent, &self.portfolio, &exchanged.merged);
        self.base = exchanged.base;
    }
}
