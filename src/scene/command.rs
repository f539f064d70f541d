//! A scene as a command line.

use super::{Scene, Wave};
use crate::param::Params;
use crate::{Error, Result, Value};

impl Scene {
    /// The words after `popscope run` that give this scene, starting from its lab's defaults.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let mut words = vec![self.lab.name.to_owned()];
        let mut option = |name: &str, value: String| words.extend([name.to_owned(), value]);
        for (name, value) in self.params.changes_from(&self.lab.defaults()) {
            option("--set", format!("{name}={}", bare(&value)));
        }
        for wave in &self.waves {
            let flags = [(wave.ramp, ":ramp"), (wave.arc, ":arc")]
                .map(|(is_set, flag)| if is_set { flag } else { "" });
            option(
                "--wave",
                format!(
                    "{}={}:{}:{}{}",
                    wave.param,
                    bare(&wave.from),
                    bare(&wave.to),
                    wave.period,
                    flags.concat()
                ),
            );
        }
        for cue in &self.cues {
            for (name, value) in &cue.changes {
                option("--at", format!("{}:{name}={}", self.lab.seconds_in(cue.step), bare(value)));
            }
        }
        option("--seed", self.seed.to_string());
        if let Some(time) = self.time {
            option("--time", time.to_string());
        }
        words
    }

    /// The `popscope run` line, quoted for a POSIX shell.
    pub(crate) fn command(&self) -> String {
        let quote = |word: String| {
            let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=.:,/+".contains(c));
            if is_plain { word } else { format!("'{}'", word.replace('\'', r"'\''")) }
        };
        format!("popscope run {}", self.arguments().into_iter().map(quote).collect::<Vec<_>>().join(" "))
    }
}

/// The shortest text that `--set` reads back as this value.
fn bare(value: &Value) -> String {
    match value {
        Value::Text(text) if !text.is_empty() && Value::parse(text) == *value => text.clone(),
        Value::List(items) if items.iter().all(|item| item.as_text().is_none()) => {
            value.to_string().replace(' ', "")
        }
        _ => value.to_string(),
    }
}

impl Wave {
    pub(crate) const FORM: &str = "K=FROM:TO:PERIOD[:ramp][:arc]";

    /// Reads what follows `--wave`.
    pub(crate) fn parse(params: &Params, text: &str) -> Result<Self> {
        let malformed = || Error::malformed("--wave", Self::FORM, text);
        let (name, rest) = text.split_once('=').ok_or_else(malformed)?;
        let parts: Vec<&str> = rest.split(':').collect();
        let [from, to, period, flags @ ..] = parts.as_slice() else { return Err(malformed()) };
        let period = period.parse().map_err(|_| malformed())?;
        let wave = Self::new(params, name, &Value::parse(from), &Value::parse(to), period)?;
        flags.iter().try_fold(wave, |wave, flag| match *flag {
            "ramp" => Ok(Self { ramp: true, ..wave }),
            "arc" => wave.along_arc(),
            _ => Err(malformed()),
        })
    }
}
