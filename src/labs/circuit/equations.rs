//! A circuit's equations, for the guide.

use super::design::SPACES;
use crate::figure::verbatim;
use crate::models::circuit::{Circuit, Grid, Space};

/// A group's formulas as they were written.
pub struct GroupText {
    pub tau: String,
    pub rate: String,
    pub input: String,
    pub noise: String,
}

/// A connection's formulas as they were written.
pub struct ConnectionText {
    pub weight: String,
    pub delay: String,
    pub learn: Option<String>,
}

/// A `formula` with the signs of print.
pub fn typeset(formula: &str) -> String {
    let signs = formula
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace("**", "^")
        .replace(" * ", "·")
        .replace('*', "·");
    let is_in_name = |sign: char| sign.is_alphanumeric() || sign == '_';
    let word = |word: &str| match word.trim_end_matches(|sign| !is_in_name(sign)) {
        "pi" => word.replacen("pi", "π", 1),
        _ => word.to_owned(),
    };
    verbatim(&signs.split_inclusive(|sign| !is_in_name(sign)).map(word).collect::<String>().replace('-', "−"))
}

fn shape_of(grid: &Grid) -> String {
    let space = SPACES.iter().find(|(_, space)| *space == grid.space).map_or("", |(name, _)| name);
    match grid.sides {
        _ if grid.space == Space::Point => "one unit".to_owned(),
        [x, y] if grid.space.is_sheet() => format!("{space} of {x} × {y}"),
        [count, _] => format!("{space} of {count}"),
    }
}

/// A paragraph for each group, with the connections that end in it. They are numbered from 1 in the file's order.
pub fn paragraphs(circuit: &Circuit, groups: &[GroupText], connections: &[ConnectionText]) -> Vec<String> {
    let paragraph = |(index, text): (usize, &GroupText)| {
        let group = &circuit.groups[index];
        let mut sum = "τ du/dt = −u".to_owned();
        match typeset(&text.input) {
            input if input == "0" => {}
            input => {
                sum += &input
                    .strip_prefix('−')
                    .map_or_else(|| format!(" + {input}"), |rest| format!(" − {}", rest.trim_start()))
            }
        }
        let mut details = Vec::new();
        let incoming = (1..)
            .zip(circuit.connections.iter().zip(connections))
            .filter(|(_, (connection, _))| connection.to == index);
        for (number, (connection, text)) in incoming {
            let delayed = if text.delay == "0" { String::new() } else { format!("(t − d_{{{number}}})") };
            sum += &format!(" + ⟨w_{{{number}}}·{}{delayed}⟩", circuit.groups[connection.from].name);
            let same = connection.links.same.map(|axis| format!(", within one {}", axis.name()));
            let verb = if text.learn.is_some() { "starts at" } else { "=" };
            details.push(format!(
                "w_{{{number}}} {verb} {}{}",
                typeset(&text.weight),
                same.unwrap_or_default()
            ));
            details.extend(text.learn.iter().map(|rule| format!("dw_{{{number}}}/dt = {}", typeset(rule))));
            details.extend((text.delay != "0").then(|| format!("d_{{{number}}} = {}", typeset(&text.delay))));
        }
        if text.noise != "0" {
            sum += " + noise";
            details.push(format!("σ = {}", typeset(&text.noise)));
        }
        let spikes = if group.spikes { ", sent as spikes" } else { "" };
        let heading = format!("{}: {}", group.name, shape_of(&group.grid));
        let rest = [format!("rate = {}{spikes}", typeset(&text.rate)), format!("τ = {}", typeset(&text.tau))];
        [heading, sum].into_iter().chain(details).chain(rest).collect::<Vec<_>>().join("\n")
    };
    groups.iter().enumerate().map(paragraph).collect()
}
