//! The one source of randomness.

use rand::{RngExt, SeedableRng};

/// PCG XSL RR 128/64, which gives the same numbers on every platform.
pub type Generator = rand_pcg::Pcg64;

/// The generator for one `purpose` under a scene's `seed`.
///
/// Each purpose has numbers of its own, so adding noise does not move the preferred directions.
pub fn stream(seed: u64, purpose: &str) -> Generator {
    substream(seed, purpose, 0)
}

/// A hash of a `text` that is the same on every platform and in every release.
pub(crate) fn hash(text: &str) -> u64 {
    stream(0, text).random()
}

/// The generator for item `index` of a purpose, so that parallel work needs no order.
pub fn substream(seed: u64, purpose: &str, index: u64) -> Generator {
    // FNV-1a, because the standard library's hash may change between releases.
    let bytes = seed.to_le_bytes().into_iter().chain(purpose.bytes());
    let hash = bytes.chain(index.to_le_bytes()).fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    });
    Generator::seed_from_u64(hash)
}
