//! From the names in a request to the items of the source.

use crate::data::{IntervalTable, Pick, Source};
use crate::import::clocks::Clocks;
use crate::import::plan::{Roles, RowDuration};
use crate::import::request::{
    ACTIVITY, APPLY, CLOCK, DIRECTION, DURATION, FROM, NEURON_ID, NO_DIRECTION, OFFSET, ONSET, Request,
    SPIKES, TIMES, TRIAL_ID,
};
use crate::param::Key;
use crate::{Error, Result, Task};

/// Time stamps that the user has named.
pub struct GivenStamps {
    /// The item whose stamps they are, if the user has said.
    pub owner: Option<usize>,
    pub pick: Pick,
}

pub struct Given {
    pub roles: Roles,
    /// The user has said that there is no direction.
    pub has_no_direction: bool,
    pub stamps: Vec<GivenStamps>,
    pub clocks: Clocks,
    pub surplus: Vec<(&'static str, usize)>,
}

struct Resolver<'a> {
    source: &'a mut Source,
    task: &'a Task,
    /// The table of trials, whose columns come before others of the same name.
    table: Option<IntervalTable>,
    surplus: Vec<(&'static str, usize)>,
}

pub fn resolve(source: &mut Source, request: &Request, task: &Task) -> Result<Given> {
    let names = &request.names;
    let chosen = source.interval_tables().into_iter().find(|table| table.name == names.intervals);
    let has_no_direction =
        names.direction.trim().eq_ignore_ascii_case(NO_DIRECTION) && !source.is_name(NO_DIRECTION);
    let mut resolver =
        Resolver { table: chosen.or_else(|| source.usual_table()), source, task, surplus: Vec::new() };
    let roles = Roles {
        activity: resolver.picks(ACTIVITY, &names.activity)?,
        spikes: resolver.picks(SPIKES, &names.spikes)?,
        direction: resolver.picks(DIRECTION, if has_no_direction { "" } else { &names.direction })?,
        origin: resolver.picks(FROM, &names.origin)?,
        duration: resolver.duration(&names.duration)?,
        neuron_id: resolver.single(NEURON_ID, &names.neuron_id)?,
        trial_id: resolver.single(TRIAL_ID, &names.trial_id)?,
        onset: resolver.single(ONSET, &names.onset)?,
        offset: resolver.single(OFFSET, &names.offset)?,
        ..Roles::default()
    };
    if !roles.activity.is_empty() && !roles.spikes.is_empty() {
        return Err(Error::input("give either the activity or the spike times, and not both"));
    }
    let roles = Roles { applied: resolver.applied(&names.applied)?, ..roles };
    let stamps = resolver.stamps(&names.times)?;
    let mut clocks = Clocks { of_all: request.clocks.of_all, ..Clocks::default() };
    for (name, clock) in &request.clocks.by_name {
        clocks.by_item.extend(resolver.picks(CLOCK, name)?.into_iter().map(|pick| (pick.item, *clock)));
    }
    Ok(Given { roles, has_no_direction, stamps, clocks, surplus: resolver.surplus })
}

impl Resolver<'_> {
    fn picks(&mut self, role: Key<String>, name: &str) -> Result<Vec<Pick>> {
        let wanted = name.trim();
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let table = self.table.as_ref().filter(|_| self.source.position(wanted).is_none());
        if let Some(column) = table.and_then(|table| self.source.beside(table.start, wanted)) {
            return Ok(vec![Pick::whole(column)]);
        }
        self.source.pick(wanted, self.task).map_err(|error| self.source.named(error.at(role)).into())
    }

    fn single(&mut self, role: Key<String>, name: &str) -> Result<Option<Pick>> {
        let mut picks = self.picks(role, name)?.into_iter();
        let first = picks.next();
        self.surplus.extend(picks.map(|pick| (role.name(), pick.item)));
        Ok(first)
    }

    fn duration(&mut self, text: &str) -> Result<Option<RowDuration>> {
        match text.trim().replace(',', ".").parse::<f64>() {
            Ok(seconds) if (1e-9..=1e9).contains(&seconds) => Ok(Some(RowDuration::Seconds(seconds))),
            Ok(seconds) => Err(Error::input(format!(
                "{DURATION} must be a name, or from 1e-9 to 1e9 seconds, not {seconds}"
            ))),
            Err(_) => Ok(self.single(DURATION, text)?.map(RowDuration::Series)),
        }
    }

    /// The items of this `name`, or else all those of the file of that name.
    fn applied(&mut self, name: &str) -> Result<Vec<Pick>> {
        let unknown = match self.picks(APPLY, name) {
            Ok(picks) => return Ok(picks),
            Err(error) => error,
        };
        let file = self.source.file_named(name, self.task)?.ok_or(unknown)?;
        let items = self.source.items().iter().enumerate();
        Ok(items
            .filter(|(_, item)| item.file == file && !item.is_part)
            .map(|(item, _)| Pick::whole(item))
            .collect())
    }

    fn stamps(&mut self, list: &str) -> Result<Vec<GivenStamps>> {
        let mut stamps: Vec<GivenStamps> = Vec::new();
        for part in self.source.split_list(list) {
            let (owner, name) =
                part.split_once('=').filter(|_| !self.source.is_name(part)).unwrap_or(("", part));
            let owner = self.picks(TIMES, owner)?.first().map(|pick| pick.item);
            stamps.extend(self.single(TIMES, name)?.map(|pick| GivenStamps { owner, pick }));
        }
        Ok(stamps)
    }
}
