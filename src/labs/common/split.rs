//! The parameter by which a lab holds out rows of a user's table.

use crate::models::decoding::Split;
use crate::param::{Key, choices};

pub const SPLIT: Key<Split> = Key::new("split");

choices!(Split { Interleaved => "interleaved", Blocks => "blocks" });
