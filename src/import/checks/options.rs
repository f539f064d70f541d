//! Checks that nothing which the user has said was passed over.

use super::Evidence;
use crate::data::means_missing;
use crate::error::excerpt;
use crate::import::doubts::{Doubt, listing};
use crate::import::request::{APPLY, CLOCK, DIRECTION, FROM, SKIP, WITH};
use crate::param::Key;

/// An array of this many columns or more is no vector in space, so those that are not used are worth a word.
const MORE_THAN_SPACE: usize = 4;

fn about(param: &'static str, request: String) -> Doubt {
    Doubt::warning((Key::<String>::new(param), ""), request)
}

/// The options that neither the plan nor the reader had a use for.
pub fn idle_options(evidence: &Evidence<'_>) -> Vec<Doubt> {
    let Evidence { source, request, plan, reading } = evidence;
    let is_idle = |param: &&str| {
        !(reading.facts.honoured.contains(param) || *param == APPLY.name() && plan.roles.has_direction())
    };
    let idle = request.given().filter(is_idle);
    let idle = idle.map(|param| {
        about(param, format!("The option \"{param}\" has no effect on this layout, and was not used"))
    });
    let is_applied = |item: &usize| {
        plan.roles.applied.iter().any(|pick| source.items()[pick.item].file == source.items()[*item].file)
    };
    let untimed = plan
        .clocks
        .by_item
        .keys()
        .filter(|item| !reading.facts.timed.contains_key(item) && !is_applied(item));
    let untimed = untimed.map(|item| {
        about(
            CLOCK.name(),
            format!("{} was not read as times, so its clock was not used", source.quoted(*item)),
        )
    });
    idle.chain(untimed).collect()
}

/// The names beyond those that a role takes.
pub fn surplus_names(evidence: &Evidence<'_>) -> Vec<Doubt> {
    let (source, roles, direction) = (evidence.source, &evidence.plan.roles, &evidence.reading.direction);
    let of_single_roles = evidence.plan.surplus.iter().map(|(param, item)| {
        about(
            param,
            format!("The option \"{param}\" takes one name, so {} was not used", source.quoted(*item)),
        )
    });
    let of_vectors = [(&roles.direction, &direction.components), (&roles.origin, &direction.origin)].into_iter().filter_map(|(picks, read)| {
        let is_whole = matches!(&picks[..], [pick] if pick.columns.is_none());
        let is_surplus = !read.further.is_empty() && (!is_whole || 2 + read.further.len() >= MORE_THAN_SPACE);
        let further = listing(read.further.iter().map(|name| format!("\"{}\"", excerpt(name))), 4);
        let request = format!(
            "A {DIRECTION} has two components, so these were not used: {further}. For two markers, name the front one as the direction and the other as its origin"
        );
        is_surplus.then(|| Doubt::warning((FROM, "X,Y"), request))
    });
    of_single_roles.chain(of_vectors).collect()
}

/// The values to skip that no row has.
pub fn unmatched_skips(evidence: &Evidence<'_>) -> Vec<Doubt> {
    let direction = &evidence.reading.direction;
    let is_unmatched = |value: &&String| {
        !direction.components.met.contains(*value) && !direction.origin.met.contains(*value)
    };
    // A word such as NA leaves its rows out anyway.
    let unmatched =
        evidence.plan.options.skipped.iter().filter(is_unmatched).filter(|value| !means_missing(value));
    unmatched
        .map(|value| {
            about(
                SKIP.name(),
                format!(
                    "No direction is {}, so the option \"{SKIP}\" left nothing out for it",
                    excerpt(value)
                ),
            )
        })
        .collect()
}

/// The further files of which nothing was read.
pub fn idle_files(evidence: &Evidence<'_>) -> Vec<Doubt> {
    let (source, roles) = (evidence.source, &evidence.plan.roles);
    let picked = roles.picks().map(|(_, pick)| pick).chain(&roles.applied).map(|pick| pick.item);
    let used = Vec::from_iter(
        picked.chain(evidence.reading.facts.timed.keys().copied()).map(|item| source.items()[item].file),
    );
    let applied_stamps =
        roles.applied_times.as_ref().and_then(|stamps| Some(source.items()[stamps.pick()?.item].file));
    let idle = source
        .paths()
        .iter()
        .enumerate()
        .skip(1)
        .filter(|(file, _)| !used.contains(file) && Some(*file) != applied_stamps);
    let name = |path: &std::path::Path| excerpt(&path.file_name().unwrap_or_default().to_string_lossy());
    idle.map(|(_, path)| {
        about(WITH.name(), format!("Nothing of {} has a role, so it was not used", name(path)))
    })
    .collect()
}
