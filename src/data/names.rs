//! Finding a column or an array by the name that a user typed.

use crate::error::excerpt;
use crate::{Error, Result};

/// The position of `wanted` among `names`: spelled exactly, or else in any letter case, or else
/// with any spaces and punctuation. Fails if several fit equally well.
pub fn position(what: &str, wanted: &str, names: &[&str]) -> Result<Option<usize>> {
    let bare = |name: &str| name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, bare];
    for spell in spellings {
        let spelled = spell(wanted.trim());
        let mut fitting = (0..names.len()).filter(|&i| !spelled.is_empty() && spell(names[i]) == spelled);
        match (fitting.next(), fitting.next()) {
            (Some(only), None) => return Ok(Some(only)),
            (Some(first), Some(second)) => {
                let [wanted, first, second] = [wanted, names[first], names[second]].map(excerpt);
                return Err(Error::input(format!(
                    "more than one {what} is named \"{wanted}\": \"{first}\" and \"{second}\". Rename one"
                )));
            }
            _ => {}
        }
    }
    Ok(None)
}

/// The [`position`] of `wanted` among `names`. An unknown name is an error that lists the known ones.
pub fn find(what: &str, wanted: &str, names: &[&str]) -> Result<usize> {
    position(what, wanted, names)?
        .ok_or_else(|| Error::unknown(what, wanted, names.iter().map(|name| excerpt(name))))
}

/// A name from a file, on one line and with no control characters or others that cannot be seen.
pub fn tidy(name: &str) -> String {
    const LONGEST: usize = 200;
    let words = name.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let has_width = |character: &char| !['\u{200b}', '\u{2060}', '\u{feff}', '\u{ad}'].contains(character);
    words.collect::<Vec<_>>().join(" ").chars().filter(has_width).take(LONGEST).collect()
}
