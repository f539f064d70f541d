//! Opening a user's file: what it holds, and the study that its roles give.

use std::sync::Arc;

use super::options::EXTENSIONS;
use super::params::FileSettings;
use super::preview::{Preview, kind_of, previews};
use super::prompts::Findings;
use crate::data::{Item, ItemLayout, Pick, Source, home_of, sorter_folder_of};
use crate::import::request::Files;
use crate::import::{Account, Imported, Outcome, Role, import, listing};
use crate::labs::{Candidate, OpenChoices, Prompt};
use crate::memory::{Memory, bytes_of};
use crate::models::decoding::Method;
use crate::param::Question;
use crate::platform::files;
use crate::value::Changes;
use crate::{Result, Sheet, Task, Value};

/// What a user's file holds, and what is still unclear about it.
pub struct Contents {
    pub file_name: String,
    /// A row for each item, with its name, size, range and role.
    pub items: Sheet,
    /// The names of the items that can have a role.
    pub names: Vec<String>,
    /// The names of the items with several axes, which could hold a population.
    pub arrays: Vec<String>,
    /// The names of an NWB file's tables of intervals.
    pub interval_tables: Vec<String>,
    /// The names of the files that were added, and of the other data files in the same folder.
    pub neighbours: Vec<String>,
    pub account: Option<Account>,
    /// Remarks on how the file was read, a sentence each, without those that the open choices have.
    pub notes: Vec<String>,
    pub advice: Vec<Question>,
    pub open_choices: Option<OpenChoices>,
    pub prompts: Arc<[Prompt]>,
}

impl Contents {
    /// Counts the parts that grow with the number of the file's items, and not the few sentences.
    pub fn memory(&self) -> Memory {
        let texts = |texts: &[String]| bytes_of(texts) + texts.iter().map(String::len).sum::<usize>();
        let cell = |value: &Value| size_of::<Value>() + value.as_text().map_or(0, str::len);
        let items = bytes_of(&self.items.rows) + self.items.rows.iter().flatten().map(cell).sum::<usize>();
        let candidate = |Candidate { name, summary, sample, changes, toggle, .. }: &Candidate| {
            let changes: usize = changes
                .iter()
                .chain(toggle)
                .map(|(name, value)| size_of::<String>() + name.len() + cell(value))
                .sum();
            size_of::<Candidate>() + name.len() + summary.len() + bytes_of(sample) + changes
        };
        let candidates: usize =
            self.prompts.iter().flat_map(|prompt| &prompt.candidates).map(candidate).sum();
        Memory::of_state(
            size_of::<Self>() + items + texts(&self.names) + texts(&self.arrays) + texts(&self.neighbours),
        ) + Memory::of_shared(bytes_of(&self.prompts) + candidates)
    }
}

/// Reads a file and studies it. Where a role is only guessed, the study shows the guess, and a guess that fails is no
/// error.
pub fn open(file: &FileSettings, method: Method, task: &Task) -> Result<(Contents, Option<Outcome>)> {
    let FileSettings { files, request } = file;
    let mut source = files.open(request, task)?;
    let Imported { plan, doubts, outcome, failure } = import(&mut source, request, method, task)?;
    let roles = plan.roles.by_item(source.items().len());
    let first_path = &source.paths()[0];
    let file_name = first_path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let usable = listed(&source)
        .filter(|(_, item)| item.layout != ItemLayout::Other || item.is_column || item.is_text);
    let previews = previews(&source, ranked(&source, &roles));
    let account = outcome.as_ref().map(|outcome| outcome.account.clone());
    // The prompts are about the first file, so they need not name it.
    let failure = failure.map(|error| if error.path == *first_path { error.cause } else { error.into() });
    let findings = Findings {
        source: &source,
        file,
        plan: &plan,
        roles: &roles,
        previews: &previews,
        doubts: &doubts,
        account: account.as_ref(),
        failure,
    };
    let mut notes = [source.notes(), &plan.notes].concat();
    let questions = Vec::from_iter(doubts.questions().cloned());
    let assumed = if outcome.is_some() && questions.iter().all(|question| question.guess.is_some()) {
        doubts.guesses()
    } else {
        Vec::new()
    };
    let contents = Contents {
        prompts: findings.prompts().into(),
        items: items(&source, &roles, &plan.roles.applied, &previews),
        names: usable.map(|(_, item)| item.name.clone()).collect(),
        arrays: listed(&source)
            .filter(|(_, item)| item.layout != ItemLayout::Other && item.lengths.len() > 1)
            .map(|(_, item)| item.name.clone())
            .collect(),
        interval_tables: source.interval_tables().into_iter().map(|table| table.name).collect(),
        neighbours: neighbours(files),
        account,
        advice: doubts.advice().cloned().collect(),
        // While there are questions, the open choices carry the notes.
        open_choices: (!questions.is_empty())
            .then(|| open_choices(&source, &file_name, std::mem::take(&mut notes), questions, assumed)),
        notes,
        file_name,
    };
    Ok((contents, outcome))
}

fn listed(source: &Source) -> impl Iterator<Item = (usize, &Item)> {
    source.items().iter().enumerate().filter(|(_, item)| !item.is_part)
}

/// The listed items, with columns and items that have a role first. An NWB file has many dozens, of which few matter.
fn ranked(source: &Source, roles: &[Option<Role>]) -> impl Iterator<Item = usize> {
    let mut items: Vec<(usize, &Item)> = listed(source).collect();
    items.sort_by_key(|(index, item)| {
        !item.is_column && (roles[*index].is_none() || item.layout == ItemLayout::Other && !item.is_text)
    });
    items.into_iter().map(|(index, _)| index)
}

fn items(source: &Source, roles: &[Option<Role>], applied: &[Pick], previews: &[Preview]) -> Sheet {
    let mut sheet = Sheet::new(["name", "size", "holds", "role"]);
    for preview in previews {
        let item = &source.items()[preview.item];
        let is_applied = || applied.iter().any(|pick| pick.item == preview.item);
        let role =
            roles[preview.item].map_or_else(|| if is_applied() { "applied to" } else { "" }, Role::label);
        sheet.push([item.name.as_str(), &item.size, &preview.holds, role].map(Into::into).to_vec());
    }
    sheet
}

fn neighbours(file: &Files) -> Vec<String> {
    let Some(path) = &file.path else { return file.added.clone() };
    let is_other_data = |name: &std::path::PathBuf| {
        EXTENSIONS.contains(&files::extension(name).as_str()) && !path.ends_with(name)
    };
    let mut names = file.added.clone();
    let found = files::names_in(home_of(path)).into_iter().filter(is_other_data).map(files::text_of);
    // A spike sorter writes a folder of its own, so the table of trials is often beside that.
    let above = sorter_folder_of(path).map(|folder| files::names_in(&folder.join(".."))).unwrap_or_default();
    let found = found
        .chain(above.into_iter().filter(is_other_data).map(|name| format!("../{}", files::text_of(name))));
    names.extend(found.filter(|name| !file.added.contains(name)));
    names
}

fn open_choices(
    source: &Source,
    file_name: &str,
    notes: Vec<String>,
    questions: Vec<Question>,
    assumed: Changes,
) -> OpenChoices {
    let mut items: Vec<&Item> = listed(source).map(|(_, item)| item).collect();
    items.sort_by_key(|item| item.layout == ItemLayout::Other);
    let described = |item: &&Item| match item.layout {
        ItemLayout::Other => format!("{} ({})", item.name, kind_of(item)),
        _ => format!("{} ({})", item.name, item.size),
    };
    let offer = format!("{file_name} holds: {}.", listing(items.iter().map(described), 40));
    OpenChoices { notes, questions, offer, is_offer_drawn: true, assumed }
}
