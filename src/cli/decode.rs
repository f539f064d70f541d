//! Not built yet. `terminal` prints, and `options::Threads` is the `--threads` option.

#[derive(clap::Args)]
pub struct Arguments {}

pub fn execute(_: &Arguments) -> crate::Result<()> {
    Err(crate::Error::Failure("not built yet".to_owned()))
}
