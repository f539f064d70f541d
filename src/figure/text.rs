//! The markup of labels: `_{…}` is a subscript and `^{…}` a superscript. Nothing else is special.

/// Stands between `_` and `{` in text that must not be read as markup. It is never shown.
const ESCAPE: char = '\u{200B}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Normal,
    Sub,
    Super,
}

/// Protects a user's text, such as a column name, from being read as markup.
pub fn verbatim(text: &str) -> String {
    text.replace("_{", &format!("_{ESCAPE}{{")).replace("^{", &format!("^{ESCAPE}{{"))
}

/// Splits marked-up text into runs.
pub fn scripts(mut text: &str) -> Vec<(Script, &str)> {
    let mut runs = Vec::new();
    loop {
        let opening = [("_{", Script::Sub), ("^{", Script::Super)]
            .into_iter()
            .filter_map(|(mark, script)| Some((text.find(mark)?, script)))
            .min_by_key(|(start, _)| *start);
        let found =
            opening.and_then(|(start, script)| Some((start, start + text[start..].find('}')?, script)));
        let normal = found.map_or(text, |(start, ..)| &text[..start]);
        runs.extend(normal.split(ESCAPE).filter(|run| !run.is_empty()).map(|run| (Script::Normal, run)));
        let Some((start, end, script)) = found else { return runs };
        runs.push((script, &text[start + 2..end]));
        text = &text[end + 1..];
    }
}

/// The text for a terminal, a CSV file or a screen reader: `β_{φ}` becomes `β_φ`.
pub fn plain(text: &str) -> String {
    let spell = |(script, run): (Script, &str)| match script {
        Script::Normal => run.to_owned(),
        Script::Sub => format!("_{run}"),
        Script::Super => format!("^{run}"),
    };
    scripts(text).into_iter().map(spell).collect()
}

/// A `number` rounded to so many significant `digits`.
pub fn significant(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse::<f64>().unwrap_or(number) + 0.0
}

/// A number to about three significant digits, with a true minus sign.
pub fn short_number(number: f64) -> String {
    let decimals = match number.abs() {
        0.0 | 100.0.. => 0,
        10.0.. => 1,
        1.0.. => 2,
        0.01.. => 3,
        0.0001.. => 5,
        _ => return format!("{number:.1e}").replace('-', "−"),
    };
    format!("{:.decimals$}", number + 0.0).replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_split_and_verbatim_text_is_not() {
        assert_eq!(
            scripts("β_{φ} x^{2}"),
            [(Script::Normal, "β"), (Script::Sub, "φ"), (Script::Normal, " x"), (Script::Super, "2")]
        );
        assert_eq!(plain(&verbatim("a_{b}^{c}")), "a_{b}^{c}");
        assert_eq!(plain("open_{ended"), "open_{ended");
    }
}
