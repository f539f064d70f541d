//! From the names that a user typed to the items of a source.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{Source, names, sorter};
use crate::error::excerpt;
use crate::platform::files;
use crate::{Error, Result, Task};

/// An item, or some of its columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pick {
    /// The item's index in its [`Source`].
    pub item: usize,
    /// The picked columns, counted from 0. `None` picks all.
    pub columns: Option<Range<usize>>,
}

impl Pick {
    pub fn whole(item: usize) -> Self {
        Self { item, columns: None }
    }
}

impl Source {
    /// Finds `NAME`, `NAME:2`, `NAME:2-40`, `PREFIX*` or `OTHER.npy`, or several with commas between. `-NAME` takes an item out of
    /// those before it. The error does not name the file.
    pub fn pick(&mut self, wanted: &str, task: &Task) -> Result<Vec<Pick>> {
        let mut picks = Vec::new();
        for part in self.split_list(wanted) {
            match part.strip_prefix('-').filter(|_| !self.is_name(part) && !picks.is_empty()) {
                Some(unwanted) => {
                    let unwanted = self.pick_one(unwanted, task)?;
                    if unwanted.iter().any(|pick| pick.columns.is_some()) {
                        return Err(Error::input(format!(
                            "\"{}\": only a whole name can be taken out",
                            excerpt(part)
                        )));
                    }
                    picks.retain(|pick: &Pick| unwanted.iter().all(|other| other.item != pick.item));
                }
                None => picks.extend(self.pick_one(part, task)?),
            }
        }
        if picks.is_empty() { Err(Error::input("every name is taken out again")) } else { Ok(picks) }
    }

    /// Splits a `list` at its commas, except at those that belong to the name of an item.
    pub fn split_list<'a>(&self, list: &'a str) -> Vec<&'a str> {
        let names = self.items().iter().flat_map(|item| [item.name.as_str(), item.last_name()]);
        let lowered = list.to_ascii_lowercase();
        let mut is_in_name = vec![false; list.len()];
        for name in names.filter(|name| name.contains(',')).map(str::to_ascii_lowercase) {
            lowered.match_indices(&name).for_each(|(at, name)| is_in_name[at..at + name.len()].fill(true));
        }
        let commas = list.match_indices(',').map(|(at, _)| at).filter(|at| !is_in_name[*at]);
        let mut start = 0;
        commas
            .chain([list.len()])
            .map(|end| list[std::mem::replace(&mut start, end + 1)..end].trim())
            .collect()
    }

    /// The item of exactly this name.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.items().iter().position(|item| item.name == name)
    }

    pub fn is_name(&self, text: &str) -> bool {
        self.items().iter().any(|item| item.name.eq_ignore_ascii_case(text))
    }

    fn pick_one(&mut self, wanted: &str, task: &Task) -> Result<Vec<Pick>> {
        if !self.is_name(wanted) {
            if let Some(prefix) = wanted.strip_suffix('*').map(str::to_lowercase) {
                let fits = |&item: &usize| {
                    self.items()[item].name.to_lowercase().starts_with(&prefix) && !self.repeats_parts(item)
                };
                let picks: Vec<Pick> = (0..self.items().len()).filter(fits).map(Pick::whole).collect();
                let none = || Error::input(format!("no name starts with \"{}\"", excerpt(&prefix)));
                return if picks.is_empty() { Err(none()) } else { Ok(picks) };
            }
            if let Some((name, columns)) = wanted.rsplit_once(':')
                && let (first, last) = columns.split_once('-').unwrap_or((columns, columns))
                && let (Ok(first), Ok(last)) = (first.parse::<usize>(), last.parse())
            {
                if first == 0 || first > last {
                    let wanted = excerpt(wanted);
                    return Err(Error::input(format!("\"{wanted}\": columns are counted upwards from 1")));
                }
                return Ok(vec![Pick { item: self.find(name, task)?, columns: Some(first - 1..last) }]);
            }
        }
        Ok(vec![Pick::whole(self.find(wanted, task)?)])
    }

    fn find(&mut self, name: &str, task: &Task) -> Result<usize> {
        if !self.is_name(name) && is_npy(name) {
            return self.add_npy(name, task);
        }
        if !self.is_name(name) && name.contains('.') && is_beside(&self.paths()[0], name) {
            let name = excerpt(name);
            return Err(Error::input(format!(
                "{name} is a file. Add it by the option \"with\", and name one of its columns"
            )));
        }
        if !self.is_name(name)
            && let Some(element) = self.find_element(name)
        {
            return Ok(element);
        }
        let items = self.items();
        let names: Vec<&str> = items.iter().map(|item| item.name.as_str()).collect();
        let what = if self.is_table() { "column" } else { "array" };
        // What is inside a struct or a group may go by its last name, if no other does. Wholes come before parts, and
        // the first file before a later one with the same name.
        let by_last_name = |with_parts: bool| {
            let last_names = items.iter().map(|item| {
                if (with_parts || !item.is_part) && item.name == item.own_name {
                    item.last_name()
                } else {
                    ""
                }
            });
            names::position(what, name, &last_names.collect::<Vec<_>>()).ok().flatten()
        };
        // A time series goes by its group's name, as `head` for `acquisition/head/data`.
        let by_ending = || {
            let endings = [format!("/{name}"), format!("/{name}/data")];
            let mut fitting = (0..names.len())
                .filter(|item| endings.iter().any(|ending| names[*item].ends_with(ending)))
                .peekable();
            let first = *fitting.peek()?;
            let mut fitting =
                fitting.filter(|item| *item == first || items[*item].own_name != items[first].own_name);
            fitting.next().filter(|_| fitting.next().is_none())
        };
        names::find(what, name, &names)
            .or_else(|error| by_last_name(false).or(by_last_name(true)).or_else(by_ending).ok_or(error))
    }

    /// Finds a `name` such as `s{2}.angle` in the array `s.angle`, whose elements have no names of their own if they are of one size.
    fn find_element(&mut self, name: &str) -> Option<usize> {
        let mut pieces = name.split(['{', '(']);
        let mut whole = pieces.next()?.to_owned();
        let mut positions = Vec::new();
        for piece in pieces {
            let (number, rest) = piece.split_once(['}', ')'])?;
            positions.push(number.parse::<usize>().ok()?.checked_sub(1)?);
            whole.push_str(rest);
        }
        let whole = self.items().iter().position(|item| item.name.eq_ignore_ascii_case(&whole))?;
        self.add_element(name, whole, &positions)
    }
}

fn is_npy(name: &str) -> bool {
    name.to_lowercase().ends_with(".npy")
}

/// Where further files are sought for the file or the sorter's folder at `path`.
pub fn home_of(path: &Path) -> &Path {
    sorter::folder_of(path).or(path.parent()).unwrap_or(Path::new(""))
}

/// The file of this `name`: beside the file at `path`, or else from the working folder.
pub(super) fn companion(path: &Path, name: &str) -> PathBuf {
    let name = files::path_of(name);
    let beside = home_of(path).join(&name);
    if files::exists(&beside) { beside } else { name }
}

/// Whether a file or a folder of this `name` could be added to the one at `path`.
pub fn is_beside(path: &Path, name: &str) -> bool {
    !name.is_empty() && files::exists(&companion(path, name))
}

/// Every file that may be read with the one at `path`, when files are `added` and items are `wanted`.
pub fn files_read<'a>(
    path: &Path,
    added: &'a [String],
    wanted: impl Iterator<Item = &'a str>,
) -> Vec<PathBuf> {
    let picks = wanted.flat_map(|wanted| wanted.split([',', '='])).map(str::trim);
    let names = picks.flat_map(|pick| [pick, pick.rsplit_once(':').map_or("", |(name, _)| name)]);
    let names = names.filter(|name| is_npy(name)).chain(added.iter().map(String::as_str));
    let paths = names.map(|name| companion(path, name)).chain([path.to_owned()]);
    paths.flat_map(|path| sorter::folder_of(&path).map(sorter::parts).unwrap_or(vec![path])).collect()
}
