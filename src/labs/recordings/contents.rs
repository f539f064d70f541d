//! Opening a user's file: what it holds, and the study that its roles give.

use std::sync::Arc;

use super::options::{EXTENSIONS, FileSettings};
use super::params::Method;
use super::preview::{Preview, kind_of, previews};
use super::prompts::Findings;
use super::reading::{self, Account, Doubts, ReadError, Role, Roles, listing};
use super::study::Study;
use crate::data::{Item, ItemLayout, Source, home_of, sorter_folder_of};
use crate::error::excerpt;
use crate::labs::{Candidate, OpenChoices, Prompt, Question};
use crate::memory::{Memory, bytes_of};
use crate::platform::files;
use crate::{Result, Sheet, Task, Value};

/// What a user's file holds, and what is still unclear about it.
pub struct Contents {
    pub file_name: String,
    /// A row for each item, with its name, size, range and role.
    pub items: Sheet,
    /// The names of the items that can have a role.
    pub names: Vec<String>,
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
        let candidate = |Candidate { name, summary, sample, changes, .. }: &Candidate| {
            let changes: usize =
                changes.iter().map(|(name, value)| size_of::<String>() + name.len() + cell(value)).sum();
            size_of::<Candidate>() + name.len() + summary.len() + bytes_of(sample) + changes
        };
        let candidates: usize =
            self.prompts.iter().flat_map(|prompt| &prompt.candidates).map(candidate).sum();
        Memory::of_state(size_of::<Self>() + items + texts(&self.names) + texts(&self.neighbours))
            + Memory::of_shared(bytes_of(&self.prompts) + candidates)
    }
}

/// Reads a file and studies it. Where a role is only guessed, the study shows the guess, and a guess that fails is no
/// error.
pub fn open(
    file: &FileSettings,
    method: Method,
    seed: u64,
    task: &Task,
) -> Result<(Contents, Option<Study>)> {
    let mut source = Source::read(&file.path, &file.sheet, task)?;
    let mut doubts = Doubts::default();
    let roles = Roles::find(&mut source, file, &mut doubts, task)?;
    let attempt = roles
        .are_complete()
        .then(|| reading::study((&source, &roles), file, (method, seed), &mut doubts, task));
    task.check()?;
    let has_questions = !doubts.questions.is_empty();
    let (outcome, failure) = match attempt {
        Some(Ok(outcome)) => (Some(outcome), None),
        None | Some(Err(ReadError::Asked)) => (None, None),
        // The prompts are about this file, so they need not name it.
        Some(Err(ReadError::InFile(error))) if has_questions && error.path == file.path => {
            (None, Some(error.cause))
        }
        Some(Err(ReadError::InFile(error))) => (None, Some(error.into())),
        Some(Err(ReadError::Other(error))) => (None, Some(error)),
    };
    if !has_questions && let Some(error) = failure {
        return Err(error);
    }
    let (study, account) = outcome.unzip();

    let file_name = file.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let usable = listed(&source).filter(|(_, item)| item.layout != ItemLayout::Other || item.is_column);
    let previews = previews(&source, ranked(&source, &roles));
    let findings = Findings {
        source: &source,
        roles: &roles,
        previews: &previews,
        doubts: &doubts,
        account: account.as_ref(),
        failure,
        is_binned: file.bin_seconds.is_some(),
    };
    // While there are questions, the open choices carry these notes.
    let reader_notes = if has_questions { &[] } else { source.notes() };
    let contents = Contents {
        prompts: findings.prompts().into(),
        items: items(&source, &roles, &previews),
        names: usable.map(|(_, item)| item.name.clone()).collect(),
        interval_tables: source.schema().interval_tables.clone(),
        neighbours: neighbours(file),
        account,
        notes: reader_notes.iter().cloned().chain(unused_columns(&source, &roles, file)).collect(),
        advice: std::mem::take(&mut doubts.advice),
        open_choices: open_choices(&source, doubts, &file_name, study.is_some()),
        file_name,
    };
    Ok((contents, study))
}

fn listed(source: &Source) -> impl Iterator<Item = (usize, &Item)> {
    source.items().iter().enumerate().filter(|(_, item)| !item.is_part)
}

/// The listed items, with columns and items that have a role first. An NWB file has many dozens, of which few matter.
fn ranked(source: &Source, roles: &Roles) -> impl Iterator<Item = usize> {
    let mut items: Vec<(usize, &Item)> = listed(source).collect();
    items.sort_by_key(|(index, item)| {
        !item.is_column && (roles.role_of(*index).is_none() || item.layout == ItemLayout::Other)
    });
    items.into_iter().map(|(index, _)| index)
}

fn items(source: &Source, roles: &Roles, previews: &[Preview]) -> Sheet {
    let mut sheet = Sheet::new(["name", "size", "holds", "role"]);
    for preview in previews {
        let item = &source.items()[preview.item];
        let role = roles.role_of(preview.item).map_or("", Role::label);
        sheet.push([item.name.as_str(), &item.size, &preview.holds, role].map(Into::into).to_vec());
    }
    sheet
}

fn neighbours(file: &FileSettings) -> Vec<String> {
    let is_other_data = |name: &std::path::PathBuf| {
        EXTENSIONS.contains(&files::extension(name).as_str()) && !file.path.ends_with(name)
    };
    let mut names = file.added.clone();
    let found = files::names_in(home_of(&file.path)).into_iter().filter(is_other_data).map(files::text_of);
    // A spike sorter writes a folder of its own, so the table of trials is often beside that.
    let above =
        sorter_folder_of(&file.path).map(|folder| files::names_in(&folder.join(".."))).unwrap_or_default();
    let found = found
        .chain(above.into_iter().filter(is_other_data).map(|name| format!("../{}", files::text_of(name))));
    names.extend(found.filter(|name| !file.added.contains(name)));
    names
}

/// A note that lists the columns without a role, if a table's neurons were picked automatically.
fn unused_columns(source: &Source, roles: &Roles, file: &FileSettings) -> Option<String> {
    let unused = listed(source).filter(|(index, item)| item.file == 0 && roles.role_of(*index).is_none());
    let unused: Vec<String> = unused.map(|(_, item)| excerpt(&item.name)).collect();
    let is_automatic =
        source.is_table() && file.activity.is_empty() && roles.neuron_id.is_none() && roles.spikes.is_empty();
    (is_automatic && !unused.is_empty())
        .then(|| format!("Not taken as neurons: {}.", listing(unused.into_iter(), 40)))
}

fn open_choices(source: &Source, doubts: Doubts, file_name: &str, has_result: bool) -> Option<OpenChoices> {
    if doubts.questions.is_empty() {
        return None;
    }
    let mut items: Vec<&Item> = listed(source).map(|(_, item)| item).collect();
    items.sort_by_key(|item| item.layout == ItemLayout::Other);
    let described = |item: &&Item| match item.layout {
        ItemLayout::Other => format!("{} ({})", item.name, kind_of(item)),
        _ => format!("{} ({})", item.name, item.size),
    };
    let is_all_guessed = doubts.questions.iter().all(|question| question.guess.is_some());
    Some(OpenChoices {
        notes: source.notes().to_vec(),
        questions: doubts.questions,
        offer: format!("{file_name} holds: {}.", listing(items.iter().map(described), 40)),
        is_offer_drawn: true,
        assumed: if has_result && is_all_guessed { doubts.guesses } else { Vec::new() },
    })
}
