//! The names in the file of a recorded run. `docs/recording.md` describes it.

use super::arrays::Array;

pub const TIME: &str = "time";
/// The names of the arrays that can serve as the direction, the likeliest first.
pub const DIRECTIONS: &str = "directions";

// A population's name follows each of these.
pub const RATES: &str = "rates_";
pub const PREFERRED: &str = "preferred_";
pub const SPIKE_TIMES: &str = "spike_times_";
pub const SPIKE_NEURONS: &str = "spike_neurons_";
/// A parameter's name follows this.
pub const PARAM: &str = "param_";

/// Whether arrays with these `names` are a recorded run.
pub fn is_record<'a>(names: impl Iterator<Item = &'a str> + Clone) -> bool {
    let has = |wanted: &str| names.clone().any(|name| name == wanted);
    let is_population =
        |name: &str| name.strip_prefix(RATES).is_some_and(|own| has(&format!("{PREFERRED}{own}")));
    has(TIME) && has(DIRECTIONS) && names.clone().any(is_population)
}

/// If the `arrays` are a recorded run, gives each neuron of a sheet a column, as those of a ring have.
pub(super) fn flatten_sheets(arrays: &mut [Array]) {
    if is_record(arrays.iter().map(|array| array.name.as_str())) {
        arrays.iter_mut().filter(|array| array.name.starts_with(RATES)).for_each(Array::merge_later_axes);
    }
}
