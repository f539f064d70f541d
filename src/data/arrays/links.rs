//! HDF5's soft links, which pynwb writes. The reading crate does not list them.
//!
//! They are therefore noted as each symbol table node passes on its way to the crate, and resolved here.
//! The layouts are those of sections III.B to III.D of the HDF5 format specification, with addresses of eight bytes.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use hdf5_pure::{FormatError, Source};

use super::{Array, MOST_DEPTH};
use crate::data::file::superblock_places;
use crate::platform::lock;

const NODE_HEADER: usize = 8;
const ENTRY: usize = 40;
/// The cache type that marks an entry of a symbol table as a soft link.
const SOFT_LINK: [u8; 4] = 2_u32.to_le_bytes();
const LONGEST_PATH: u64 = 1024;

pub struct Link {
    pub name: String,
    /// The path that the link leads to: from the root if it starts with a slash, and otherwise from the link's group.
    pub target: String,
}

/// The soft links that have been found in the group that is being listed.
#[derive(Default)]
pub struct GroupLinks {
    /// The address of the names in the group's heap, which is read before the group's nodes.
    names: u64,
    pub links: Vec<Link>,
}

/// A file's bytes, which note the soft links of the groups that are read.
pub struct LinkWatcher<S> {
    bytes: S,
    /// The position of the superblock in bytes, from which the file's addresses count.
    base: u64,
    group_links: Arc<Mutex<GroupLinks>>,
}

impl<S: Source> LinkWatcher<S> {
    pub fn new(bytes: S, group_links: Arc<Mutex<GroupLinks>>) -> Self {
        let is_superblock = |at: &u64| bytes.read_exact_at(*at, 4).is_ok_and(|start| start == b"\x89HDF");
        let base = superblock_places(bytes.len()).find(is_superblock).unwrap_or(0);
        Self { bytes, base, group_links }
    }

    fn text_at(&self, address: u64) -> Result<String, FormatError> {
        let length = self.len().saturating_sub(address).min(LONGEST_PATH);
        let bytes = self.bytes.read_exact_at(address, length as usize)?;
        Ok(String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned())
    }

    /// Notes the soft links among so many `entries` of a node, which start at this `offset`.
    fn note_links(&self, offset: u64, entries: usize) -> Result<(), FormatError> {
        let bytes = self.bytes.read_exact_at(offset, ENTRY * entries)?;
        let mut group_links = lock(&self.group_links);
        for entry in bytes.as_chunks::<ENTRY>().0.iter().filter(|entry| entry[16..20] == SOFT_LINK) {
            let text = |offset: &[u8]| self.text_at(group_links.names.saturating_add(number(offset)));
            let link = Link { name: text(&entry[..8])?, target: text(&entry[24..28])? };
            group_links.links.push(link);
        }
        Ok(())
    }
}

fn number(little_endian: &[u8]) -> u64 {
    little_endian.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}

impl<S: Source> Source for LinkWatcher<S> {
    fn len(&self) -> u64 {
        self.bytes.len()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), FormatError> {
        self.bytes.read_at(offset, buffer)
    }

    fn read_metadata_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, FormatError> {
        let bytes = self.bytes.read_exact_at(offset, length)?;
        if let Some(address) = bytes.get(24..32).filter(|_| bytes.starts_with(b"HEAP\0")) {
            lock(&self.group_links).names = self.base.saturating_add(number(address));
        }
        if length == NODE_HEADER && bytes.starts_with(b"SNOD\x01") {
            // With narrower addresses the entries are shorter, and the file may end before them. Its other members are still sound.
            self.note_links(offset + NODE_HEADER as u64, number(&bytes[6..8]) as usize).ok();
        }
        Ok(bytes)
    }
}

/// The arrays that the `links` stand for, by the links' names. Both ends of each count from the root.
/// What a linked group holds is listed only where it really is.
pub fn follow(links: &[Link], arrays: &[Array]) -> Vec<Array> {
    let targets: HashMap<&str, &str> =
        links.iter().map(|link| (link.name.as_str(), link.target.as_str())).collect();
    let by_name: HashMap<&str, &Array> = arrays.iter().map(|array| (array.name.as_str(), array)).collect();
    let alias = |link: &Link| {
        let hops = std::iter::successors(Some(link.target.as_str()), |path| targets.get(path).copied());
        let (hop, end) = hops.take(MOST_DEPTH + 1).enumerate().last()?;
        if hop == MOST_DEPTH {
            return Some(Array::other(link.name.clone(), Vec::new(), "a link that leads round in a circle"));
        }
        Some(Array { name: link.name.clone(), ..(*by_name.get(end)?).clone() })
    };
    links.iter().filter_map(alias).collect()
}
