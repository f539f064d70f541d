//! Not built yet. The registry also accepts `pub fn lab() -> Lab`, which is the final form.

pub fn lab() -> Option<super::Lab> {
    None
}
