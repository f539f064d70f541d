//! A scene packed into the address of the page. docs/browser.md has the form of links.

use std::io::{Read, Write};
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use super::{MOST_BYTES, Scene};
use crate::error::excerpt;
use crate::{Error, Result};

/// The longest packed scene that is written into a link, in bytes. Browsers take longer addresses, but many editors and
/// course systems cut them.
const LONGEST_WRITTEN: usize = 60_000;

/// Whether a `text` that could also be a path is meant as a link.
pub fn is_link(text: &str) -> bool {
    let page = text.trim().split_once('#').map(|(page, _)| page.split('?').next().unwrap_or_default());
    page.is_some_and(|page| page.is_empty() || page.contains("://") || page.ends_with(".html"))
}

/// What stands after the `#` of an `address`.
pub fn fragment_of(address: &str) -> &str {
    address.split_once('#').map_or(address, |(_, fragment)| fragment).trim()
}

pub fn pack(text: &str) -> String {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    let bytes = encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish());
    BASE64.encode(bytes.expect("a vector takes any bytes"))
}

pub fn unpack(packed: &str) -> Result<String> {
    let damaged = || Error::input("it is damaged or cut short");
    let bytes = BASE64.decode(packed).map_err(|_| damaged())?;
    let mut text = String::new();
    ZlibDecoder::new(bytes.as_slice())
        .take(MOST_BYTES + 1)
        .read_to_string(&mut text)
        .map_err(|_| damaged())?;
    if text.len() as u64 > MOST_BYTES {
        return Err(Error::input(format!("its scene is larger than the limit of {MOST_BYTES} bytes")));
    }
    Ok(text)
}

impl Scene {
    /// The scene in what follows `scene=` in a link.
    pub(crate) fn unpacked(packed: &str) -> Result<Self> {
        let scene = Self::parse(&unpack(packed)?, Path::new("its scene"))?;
        if scene.names_a_file() {
            return Err(Error::input("it names a file, which a link may not"));
        }
        Ok(scene)
    }

    /// The scene that the page at this `address` would open. What the link says about embedding is left aside.
    pub(super) fn of_link(address: &str) -> Result<Self> {
        let target = fragment_of(address).split('&').next().unwrap_or_default();
        let scene = target.strip_prefix("scene=").map(Self::unpacked).unwrap_or_else(|| {
            let refusal = || Error::input(format!("\"{}\" is no scene, lab or preset", excerpt(target)));
            Self::named(target).ok_or_else(refusal)
        });
        scene.map_err(|error| error.at("The link could not be opened"))
    }

    /// What stands after the `#` of a link to this scene.
    pub(crate) fn fragment(&self) -> Result<String> {
        if self.names_a_file() {
            return Err(Error::input(
                "A link cannot hold a data file, nor a track of one. Save the scene, and send it with the file.",
            ));
        }
        let text = self.to_toml(Path::new(""));
        let packed = (text.len() as u64 <= MOST_BYTES).then(|| pack(&text));
        match packed.filter(|packed| packed.len() <= LONGEST_WRITTEN) {
            Some(packed) => Ok(format!("scene={packed}")),
            None => Err(Error::input("This scene is too large for a link. Save it, and send the file.")),
        }
    }

    /// The address at which popscope's web `page` opens this scene. [`load`](Self::load) and the desktop program open it too.
    ///
    /// ```
    /// use popscope::Scene;
    ///
    /// let link = Scene::load("attractor")?.with_seed(7).link("https://example.org/popscope/")?;
    /// assert_eq!(Scene::load(&link)?.seed(), 7);
    /// # Ok::<(), popscope::Error>(())
    /// ```
    pub fn link(&self, page: &str) -> Result<String> {
        Ok(format!("{}#{}", page.split('#').next().unwrap_or_default(), self.fragment()?))
    }
}
