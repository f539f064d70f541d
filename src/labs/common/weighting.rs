//! The parameter of every lab whose preferred directions can be uneven.

use crate::models::population::Weighting;
use crate::param::{Declaration, Key, choices};

pub const WEIGHTING: Key<Weighting> = Key::new("weighting");

choices!(Weighting { Equal => "equal", Density => "density" });

pub fn weighting_param() -> Declaration<Weighting> {
    WEIGHTING
        .choice("weighting")
        .help(
            "How much each neuron counts in a sum. density gives it its share of the ring or the sphere, so \
             that crowded directions count no more than sparse ones.",
        )
        .structural()
}
