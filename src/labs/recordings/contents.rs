//! Opening a user's file: what it holds, and the study that its roles give.

use super::load;
use super::params::{FileSettings, Method};
use super::roles::Roles;
use super::study::Study;
use crate::data::Source;
use crate::error::excerpt;
use crate::labs::OpenChoices;
use crate::{Result, Sheet, Task};

/// What a user's file holds, and what is still unclear about it.
pub struct Contents {
    pub file_name: String,
    pub items: Sheet,
    /// The items that hold numbers.
    pub names: Vec<String>,
    pub notes: Vec<String>,
    pub open_choices: Option<OpenChoices>,
}

/// Where a role is only guessed, the study shows the guess, and a guess that fails is no error.
pub fn open(
    file: &FileSettings,
    method: Method,
    seed: u64,
    task: &Task,
) -> Result<(Contents, Option<Study>)> {
    let mut source = Source::read(&file.path, &file.sheet, task)?;
    let mut roles = Roles::find(&mut source, file, task)?;
    let is_guess = !roles.questions.is_empty();
    let attempt = (!roles.activity.is_empty() && !roles.direction.is_empty()).then(|| {
        let (bins, names) = load::bins(&source, &mut roles, file.units)?;
        let pooled = bins.pooled(file.pool, file.min_speed);
        pooled
            .and_then(|pooled| Study::new(pooled, names, method, seed, task))
            .map_err(|error| source.named(error))
    });
    task.check()?;
    let study = if is_guess { attempt.and_then(Result::ok) } else { attempt.transpose()? };

    let file_name = file.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let numeric = source.items().iter().filter(|item| item.shape.is_ok());
    let contents = Contents {
        items: items(&source, &roles),
        names: numeric.map(|item| item.name.clone()).collect(),
        notes: notes(&source, &roles, file),
        open_choices: open_choices(&source, roles, &file_name, study.is_some()),
        file_name,
    };
    Ok((contents, study))
}

fn items(source: &Source, roles: &Roles) -> Sheet {
    let mut sheet = Sheet::new(["name", "size", "holds", "role"]);
    for (index, item) in source.items().iter().enumerate() {
        let holds = item.shape.err().unwrap_or("numbers");
        let role = roles.role_of(index).unwrap_or_default();
        sheet.push([item.name.as_str(), &item.size, holds, role].map(Into::into).to_vec());
    }
    sheet
}

fn notes(source: &Source, roles: &Roles, file: &FileSettings) -> Vec<String> {
    let mut notes = source.notes().to_vec();
    let unused = source.items().iter().enumerate().filter(|(index, _)| roles.role_of(*index).is_none());
    let unused: Vec<String> = unused.map(|(_, item)| excerpt(&item.name)).collect();
    if source.is_table() && file.activity.is_empty() && !unused.is_empty() {
        notes.push(format!("Not taken as neurons: {}.", listing(unused.into_iter())));
    }
    notes
}

fn open_choices(source: &Source, roles: Roles, file_name: &str, has_result: bool) -> Option<OpenChoices> {
    if roles.questions.is_empty() {
        return None;
    }
    let held = source
        .items()
        .iter()
        .map(|item| format!("{} ({})", excerpt(&item.name), item.shape.err().unwrap_or(&item.size)));
    Some(OpenChoices {
        notes: source.notes().to_vec(),
        questions: roles.questions,
        offer: format!("{file_name} holds: {}.", listing(held)),
        assumed: if has_result { roles.guesses } else { Vec::new() },
    })
}

fn listing(mut entries: impl Iterator<Item = String>) -> String {
    let listed = entries.by_ref().take(40).collect::<Vec<_>>().join(", ");
    match entries.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}
