//! The actions of opening links, and of making them.

use super::App;
use super::documents::Opening;
use super::jobs::Job;
use super::link::{self, Embedding, Link, Target};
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
            Err(error) => self.panels.notices.complain(&error),
        }
    }

    pub(super) fn follow_link(&mut self, Link { target, embedding }: Link) {
        match target {
            Target::Document(document) => self.open(Opening { document, path: None }),
            Target::File(path) => drop(self.jobs.start(Job::Open(path))),
        }
        self.unchecked_figures = embedding.clone().unwrap_or_default().figures;
        self.panels.embedding = embedding;
    }

    /// Which figures a scene has is known only once it is `shown`.
    pub(super) fn check_linked_figures(&mut self, shown: &Shown) {
        let known = || shown.snapshot.pages.iter().flat_map(|page| &page.figures);
        for name in std::mem::take(&mut self.unchecked_figures) {
            if !known().any(|figure| *figure == name) {
                self.panels.notices.complain(&Error::unknown("figure", &name, known()).at("The link"));
            }
        }
    }

    fn link(&self) -> Result<String> {
        let scene = self.bench.present_scene().ok_or(Error::Cancelled)?;
        link::to_scene(desktop::site().as_deref().unwrap_or(UNKNOWN_PAGE), &scene)
    }

    fn copy(&mut self, what: &str, text: String) {
        desktop::copy(&self.context, text);
        let advice =
            desktop::site().is_none().then(|| format!(" Put your site's address before {UNKNOWN_PAGE}."));
        self.panels.notices.inform(format!("Copied {what}.{}", advice.unwrap_or_default()));
    }

    pub(super) fn copy_link(&mut self) -> Result<()> {
        let link = self.link()?;
        desktop::show_link(&link);
        self.copy("a link to this scene", link);
        Ok(())
    }

    /// It has the figures and the controls that are chosen for presenting.
    pub(super) fn copy_embedded_view(&mut self, shown: &Shown) -> Result<()> {
        let presented = self.preferences.presented.get(shown.lab.name).cloned().unwrap_or_default();
        let is_there = |name: &String| shown.snapshot.pages.iter().any(|page| page.figures.contains(name));
        let figures = presented.figures.into_iter().filter(is_there).collect();
        let embedding = Embedding { figures, controls: presented.controls.map(Vec::from_iter) };
        self.copy(
            "the HTML of an embedded view",
            embedding.frame(&self.link()?, &plain(&shown.snapshot.title)),
        );
        Ok(())
    }
}
