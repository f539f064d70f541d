//! Clicks, through the Web Audio API.

use std::time::Duration;

use super::host;
use crate::{Error, Result};

pub struct Speaker;

impl Speaker {
    pub fn open() -> Result<Self> {
        Ok(Self)
    }

    /// Clicks after a `delay` of up to a second.
    pub fn click(&self, delay: Duration) -> Result<()> {
        let silent =
            |thrown| Error::Failure(format!("the browser plays no sound: {}", host::words_of(&thrown)));
        host::click(delay.as_secs_f64().min(1.0)).map_err(silent)
    }
}
