//! The actions of opening links, and of making them.

use super::documents::Opening;
use super::jobs::Job;
use super::link::{self, Embedding, Link, Target};
use super::{App, FIRST_LAB};
use crate::engine::Shown;
use crate::figure::plain;
use crate::platform::desktop;
use crate::{Error, Result};

/// What a link starts with where the page's address is not known.
const UNKNOWN_PAGE: &str = "index.html";

impl App {
    pub(super) fn open_link(&mut self, address: &str) {
        match Link::parse(address) {
            Ok(link) => self.follow_link(link),
            Err(error) => self.panels.notices.show_error(&error),
        }
    }

    pub(super) fn follow_link(&mut self, Link { target, embedding, work }: Link) {
        // First, so that the link's lesson opens where the work was left.
        let has_work = work.is_some();
        work.into_iter().for_each(|work| self.offer_work(work));
        match target {
            Target::Document(document) => self.open(Opening { document, path: None }),
            Target::File(path) => drop(self.jobs.start(Job::Open(vec![path]))),
        }
        if has_work {
            let remark = "Your work has come along from the frame, but not its figures. Add again any that are missing.";
            self.panels.notices.advise(remark.to_owned());
        }
        self.unchecked_embedding = embedding.clone();
        self.panels.embedding = embedding;
    }

    /// Reports the figures and controls that a link names and the scene lacks. That is known only once the scene is
    /// `shown`.
    pub(super) fn check_embedding(&mut self, shown: &Shown) {
        let Some(Embedding { figures, controls }) = self.unchecked_embedding.take() else { return };
        let known = || shown.snapshot.pages.iter().flat_map(|page| &page.figures);
        let wrong_figures = figures.iter().filter(|name| !known().any(|figure| figure == *name));
        let figure_errors = wrong_figures.map(|name| Error::unknown("figure", name, known()));
        let control_errors =
            controls.iter().flatten().filter_map(|name| shown.params.declaration(name).err());
        let causes: Vec<String> =
            figure_errors.chain(control_errors).map(|error| error.to_string()).collect();
        if !causes.is_empty() {
            self.panels.notices.show_error(&Error::Input(causes.join("\n")).at("The link"));
        }
    }

    fn link(&self) -> Result<String> {
        let scene = self.bench.shared_scene().ok_or(Error::Cancelled)?;
        scene.link(desktop::site().as_deref().unwrap_or(UNKNOWN_PAGE))
    }

    fn copy(&mut self, what: &str, text: String) {
        desktop::copy(&self.context, text);
        let advice =
            desktop::site().is_none().then(|| format!(" Put your site's address before {UNKNOWN_PAGE}."));
        self.panels.notices.inform(format!("Copied {what}.{}", advice.unwrap_or_default()));
    }

    pub(super) fn copy_link(&mut self) -> Result<()> {
        let link = self.link()?;
        self.note_visit();
        self.copy("a link to this scene", link);
        Ok(())
    }

    /// Opens what is on screen outside the frame. A browser keeps the storage of a frame from another site apart, so the
    /// address carries the student's work.
    pub(super) fn open_own_tab(&mut self) {
        let hand_in = self.present_hand_in();
        let fragment = Some(self.present_fragment()).filter(|fragment| !fragment.is_empty());
        let pictures = if hand_in.portfolio.pictures.is_empty() {
            ""
        } else {
            " Figures may have to be added again there."
        };
        let work = (!hand_in.portfolio.begun().is_empty()).then(|| link::carrying(hand_in));
        let page = desktop::site().unwrap_or_default();
        let address =
            format!("{page}#{}{}", fragment.as_deref().unwrap_or(FIRST_LAB), work.unwrap_or_default());
        let message = match desktop::open_tab(&address) {
            true => "Opened a tab, with your work.",
            false => {
                desktop::copy(&self.context, address);
                "This frame cannot open such a tab. Its address is copied, with your work: paste it into a new tab."
            }
        };
        self.panels.notices.advise(format!("{message}{pictures}"));
    }

    /// Copies the HTML of an embedded view with the figures and the controls that are chosen for presenting.
    pub(super) fn copy_embedded_view(&mut self, shown: &Shown) -> Result<()> {
        let presented = self.preferences.presented.get(shown.lab.name).cloned().unwrap_or_default();
        let chosen = presented.controls_among(&shown.params);
        let controls = chosen.map(|chosen| chosen.iter().map(|param| param.name.to_owned()).collect());
        let is_there = |name: &String| shown.snapshot.pages.iter().any(|page| page.figures.contains(name));
        let figures = presented.figures.into_iter().filter(is_there).collect();
        let embedding = Embedding { figures, controls };
        self.copy(
            "the HTML of an embedded view",
            embedding.frame(&self.link()?, &plain(&shown.snapshot.title)),
        );
        Ok(())
    }
}
