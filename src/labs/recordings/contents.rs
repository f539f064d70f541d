//! Opening a user's file: what it holds, and the study that its roles give.

use std::sync::Arc;

use super::options::{EXTENSIONS, FileSettings};
use super::params::Method;
use super::preview::{Preview, kind_of, previews};
use super::prompts::Findings;
use super::reading::{self, Account, Doubts, Roles, listing};
use super::study::Study;
use crate::data::{Item, Layout, Source, home_of};
use crate::error::excerpt;
use crate::labs::{OpenChoices, Prompt, Question};
use crate::platform::files;
use crate::{Error, Result, Sheet, Task};

/// What a user's file holds, and what is still unclear about it.
pub struct Contents {
    pub file_name: String,
    pub items: Sheet,
    /// The items that can have a role.
    pub names: Vec<String>,
    pub interval_tables: Vec<String>,
    /// The other data files in its folder.
    pub neighbours: Vec<String>,
    pub account: Option<Account>,
    pub notes: Vec<String>,
    pub advice: Vec<Question>,
    pub open_choices: Option<OpenChoices>,
    pub prompts: Arc<[Prompt]>,
}

/// Where a role is only guessed, the study shows the guess, and a guess that fails is no error.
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
    let is_asked = |cause: &String| doubts.questions.iter().any(|question| question.request == *cause);
    let failure = attempt
        .iter()
        .filter_map(|attempt| attempt.as_ref().err())
        .map(Error::to_string)
        .find(|cause| !is_asked(cause));
    let outcome =
        if doubts.questions.is_empty() { attempt.transpose()? } else { attempt.and_then(Result::ok) };
    let (study, account) = outcome.unzip();

    let file_name = file.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let usable = listed(&source).filter(|(_, item)| item.layout != Layout::Other || item.is_column);
    let previews = previews(&source, ranked(&source, &roles));
    let findings = Findings {
        source: &source,
        roles: &roles,
        previews: &previews,
        doubts: &doubts,
        account: account.as_ref(),
        failure: failure
            .map(|cause| cause.trim_start_matches(&format!("{}: ", files::shown(&file.path))).to_owned()),
        is_binned: file.bin_seconds.is_some(),
    };
    let contents = Contents {
        prompts: findings.prompts().into(),
        items: items(&source, &roles, &previews),
        names: usable.map(|(_, item)| item.name.clone()).collect(),
        interval_tables: source.schema().interval_tables.clone(),
        neighbours: neighbours(file),
        account,
        notes: notes(&source, &roles, file),
        advice: std::mem::take(&mut doubts.advice),
        open_choices: open_choices(&source, doubts, &file_name, study.is_some()),
        file_name,
    };
    Ok((contents, study))
}

fn listed(source: &Source) -> impl Iterator<Item = (usize, &Item)> {
    source.items().iter().enumerate().filter(|(_, item)| !item.is_part)
}

/// An NWB file has many dozens of items, of which few matter. Those with a role come first.
fn ranked(source: &Source, roles: &Roles) -> impl Iterator<Item = usize> {
    let mut items: Vec<(usize, &Item)> = listed(source).collect();
    items.sort_by_key(|(index, item)| {
        !item.is_column && (roles.role_of(*index).is_none() || item.layout == Layout::Other)
    });
    items.into_iter().map(|(index, _)| index)
}

fn items(source: &Source, roles: &Roles, previews: &[Preview]) -> Sheet {
    let mut sheet = Sheet::new(["name", "size", "holds", "role"]);
    for preview in previews {
        let item = &source.items()[preview.item];
        let role = roles.role_of(preview.item).unwrap_or_default();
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
    names.extend(found.filter(|name| !file.added.contains(name)));
    names
}

fn notes(source: &Source, roles: &Roles, file: &FileSettings) -> Vec<String> {
    let mut notes = source.notes().to_vec();
    let unused = listed(source).filter(|(index, item)| item.file == 0 && roles.role_of(*index).is_none());
    let unused: Vec<String> = unused.map(|(_, item)| excerpt(&item.name)).collect();
    if source.is_table()
        && file.activity.is_empty()
        && roles.neuron_id.is_none()
        && roles.spikes.is_empty()
        && !unused.is_empty()
    {
        notes.push(format!("Not taken as neurons: {}.", listing(unused.into_iter(), 40)));
    }
    notes
}

fn open_choices(source: &Source, doubts: Doubts, file_name: &str, has_result: bool) -> Option<OpenChoices> {
    if doubts.questions.is_empty() {
        return None;
    }
    let mut items: Vec<&Item> = listed(source).map(|(_, item)| item).collect();
    items.sort_by_key(|item| item.layout == Layout::Other);
    let described = |item: &&Item| match item.layout {
        Layout::Other => format!("{} ({})", item.name, kind_of(item)),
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
