//! Links: what stands after the `#` of the page's address. docs/browser.md has their form.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC};

use crate::error::excerpt;
use crate::homework::{HandIn, Portfolio};
use crate::platform::{desktop, files};
use crate::plot::export::escape;
use crate::scene::lesson::{self, Document};
use crate::scene::link::{fragment_of, pack, unpack};
use crate::{Error, Result, Scene};

#[derive(Clone)]
pub struct Link {
    pub target: Target,
    pub embedding: Option<Embedding>,
    /// The work that a student brings along from a frame.
    pub work: Option<Portfolio>,
}

#[derive(Clone)]
pub enum Target {
    Document(Document),
    /// A lesson or a scene on the page's own site.
    File(PathBuf),
}

/// What an embedded view shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Embedding {
    /// The names of the figures to show. Without any, the scene's page is shown.
    pub figures: Vec<String>,
    /// The names of the controls to show. Without a choice, they are the first few that keep the network's state.
    pub controls: Option<Vec<String>>,
}

/// Whether a link is meant as an embedded view, even if it `is_damaged`. Only such links have keys after the first, `work` aside.
pub fn is_embedded(address: &str, is_damaged: impl FnOnce() -> bool) -> bool {
    let fragment = fragment_of(address);
    let has_keys = fragment.split('&').skip(1).any(|part| !part.is_empty() && !part.starts_with("work="));
    // The keys stand last, so a link that was cut short has lost them.
    has_keys || (desktop::is_in_frame() && !fragment.is_empty() && is_damaged())
}

impl Link {
    /// Reads a whole address. What stands before its `#` is not looked at.
    pub fn parse(address: &str) -> Result<Self> {
        Self::read(fragment_of(address)).map_err(|error| error.at("The link could not be opened"))
    }

    fn read(fragment: &str) -> Result<Self> {
        let mut parts = fragment.split('&').map(|part| part.split_once('=').unwrap_or((part, "")));
        let target = match parts.next().unwrap_or_default() {
            ("scene", packed) => Target::Document(Document::Scene(Box::new(Scene::unpacked(packed)?))),
            ("lesson", address) => lesson_at(address)?,
            (name, "") => Target::Document(named(name)?),
            (key, _) => return Err(Error::unknown("key", key, ["scene", "lesson"])),
        };
        let mut embedding: Option<Embedding> = None;
        let mut work = None;
        for (key, value) in parts {
            // An address that was copied out of HTML may still have its `&amp;`.
            let key = key.trim_start_matches("amp;");
            let list = percent_encoding::percent_decode_str(value).decode_utf8_lossy();
            let names = list.split(',').filter(|name| !name.is_empty()).map(str::to_owned).collect();
            match key {
                "" => {}
                "work" => work = Some(HandIn::parse(&unpack(value)?)?.portfolio),
                "embed" => _ = embedding.get_or_insert_default(),
                "figures" => embedding.get_or_insert_default().figures = names,
                "controls" => embedding.get_or_insert_default().controls = Some(names),
                _ => return Err(Error::unknown("key", key, ["embed", "figures", "controls"])),
            }
        }
        Ok(Self { target, embedding, work })
    }
}

fn named(name: &str) -> Result<Document> {
    let scene = Scene::named(name).map(|scene| Document::Scene(Box::new(scene)));
    scene.or_else(|| lesson::named(name).cloned().map(Document::Lesson)).ok_or_else(|| {
        Error::input(format!(
            "unknown lab, preset or lesson \"{}\". The Gallery shows every preset.",
            excerpt(name)
        ))
    })
}

fn lesson_at(address: &str) -> Result<Target> {
    if let Some(lesson) = lesson::named(address) {
        return Ok(Target::Document(Document::Lesson(lesson.clone())));
    }
    if !address.to_lowercase().ends_with(".toml") {
        let (address, count) = (excerpt(address), lesson::course().len());
        return Err(Error::input(format!(
            "unknown lesson \"{address}\". Give a number from 1 to {count}, or a .toml file."
        )));
    }
    files::on_site(address).map(Target::File).ok_or_else(|| {
        let address = excerpt(address);
        Error::input(format!(
            "\"{address}\" can be opened only by a page on the same site. Download it, and open the file"
        ))
    })
}

/// What stands after the `#` of a link to the course's lesson of this `title`.
pub fn fragment_of_lesson(title: &str) -> Option<String> {
    let index = lesson::index_of(title)?;
    Some(format!("lesson={}", index + 1))
}

/// What stands after the `#` of a link to the site's file at `path`.
pub fn fragment_of_file(path: &Path) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    format!("lesson=/{}", percent_encoding::utf8_percent_encode(&files::shown(path).to_string(), RESERVED))
}

/// What a link gets at its end to carry the work of a `hand_in`. Its pictures are too large for an address.
pub fn carrying(mut hand_in: HandIn) -> String {
    hand_in.portfolio.pictures.clear();
    format!("&work={}", pack(&hand_in.to_html()))
}

impl Embedding {
    /// The HTML that shows this view of the scene at a `link`.
    pub fn frame(&self, link: &str, title: &str) -> String {
        let mut address = format!("{link}&embed");
        if !self.figures.is_empty() {
            address += &format!("&figures={}", self.figures.join(","));
        }
        if let Some(controls) = &self.controls {
            address += &format!("&controls={}", controls.join(","));
        }
        let [address, title] = [address.as_str(), title].map(escape);
        format!(
            r#"<iframe src="{address}" title="{title}" width="100%" height="600" loading="lazy"></iframe>"#
        )
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::scene::link::is_link;
    use crate::scene::{MOST_BYTES, PlainScene};
    use crate::testing::{every_scene, scene};

    fn scene_at(address: &str) -> Result<PlainScene> {
        match Link::parse(address)?.target {
            Target::Document(Document::Scene(scene)) => Ok(PlainScene::new(*scene)),
            _ => panic!("{address} is no scene"),
        }
    }

    #[test]
    fn every_scene_comes_back_from_its_link_and_from_its_name() {
        for (name, scene) in every_scene() {
            let link = scene.link("https://example.org/lab/#old").unwrap();
            assert!(link.starts_with("https://example.org/lab/#scene=") && link.len() < 2000, "{link}");
            let expected = Ok(PlainScene::new(scene));
            assert_eq!(scene_at(&link), expected);
            assert_eq!(scene_at(&format!("index.html#{name}")), expected);
        }
    }

    #[test]
    fn a_lesson_opens_by_its_number_or_its_name() {
        for address in ["#lesson=2", "#lesson=02", "#lesson=population-vector", "#population-vector"] {
            let Target::Document(Document::Lesson(found)) = Link::parse(address).unwrap().target else {
                panic!("{address}")
            };
            assert_eq!(found.cover.title, lesson::course()[1].cover.title);
        }
        assert!(lesson::names().all(|name| Scene::named(name).is_none()));
    }

    #[test]
    fn a_link_that_is_cut_or_altered_is_refused_and_never_opens_another_scene() {
        let original = scene("frames", "phi=12");
        let link = original.link("").unwrap();
        for length in "#scene=".len()..link.len() {
            assert!(scene_at(&link[..length]).is_err(), "{length} of {}", link.len());
        }
        let original = PlainScene::new(original);
        let mut random = crate::random::stream(1, "damage");
        for _ in 0..500 {
            let mut bytes = link.clone().into_bytes();
            bytes[random.random_range(0..link.len())] = random.random_range(b' '..=b'~');
            assert!(scene_at(str::from_utf8(&bytes).unwrap()).ok().is_none_or(|found| found == original));
        }
    }

    #[test]
    fn a_link_has_the_limits_of_a_file_and_names_no_file_or_site() {
        let holding = |text: &str| format!("#scene={}", pack(&format!("format = 1\n{text}")));
        for (address, cause) in [
            (holding("lab = 'recordings'\nparams.data = '/etc/passwd'"), "names a file"),
            (holding("lab = 'sonpc'\n[[cue]]\nat = 1\nset = { data = 'a.csv' }"), "names a file"),
            (holding("lab = 'frames'\nparams.eta = 1e9"), "line 3"),
            (holding(&" ".repeat(MOST_BYTES as usize)), "larger than the limit"),
            ("#lesson=https://example.org/a.toml".to_owned(), "same site"),
            ("#lesson=/etc/a.toml".to_owned(), "same site"),
            ("#../scene.toml".to_owned(), "unknown lab, preset or lesson"),
            ("#frames&emded".to_owned(), "\"embed\""),
        ] {
            let error = Link::parse(&address).err().unwrap().to_string();
            assert!(error.contains(cause), "{error}");
        }
        assert!(scene("recordings", "data=a.csv").link("").is_err());
    }

    #[test]
    fn a_frame_keeps_its_text_as_text_and_opens_its_view() {
        let embedding =
            Embedding { figures: vec!["field".into()], controls: Some(vec!["phi".into(), "v".into()]) };
        let html = embedding.frame("a.html#frames", "\"><script>");
        assert_eq!((html.matches('"').count(), html.matches('<').count()), (10, 2), "{html}");
        let address = html.split('"').nth(1).unwrap();
        assert_eq!(Link::parse(address).unwrap().embedding, Some(embedding));
    }

    #[test]
    fn a_greek_knob_is_found_after_a_browser_has_encoded_it() {
        let embedding = Link::parse("#circuit&embed&controls=%CE%B2_%CF%86%2Ck").unwrap().embedding.unwrap();
        assert_eq!(embedding.controls.unwrap(), ["β_φ", "k"]);
    }

    #[test]
    fn a_file_with_a_number_sign_is_no_link() {
        assert!(["#frames", "index.html#frames", "http://a.org/b/?c#d"].into_iter().all(is_link));
        assert!(!["mouse#2.csv", "frames", "a.html"].into_iter().any(is_link));
    }
}
