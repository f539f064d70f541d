//! The findings of experiments as a web page, with each figure as SVG and its data as CSV.

use std::path::Path;

use super::papers::{Experiment, Finding, Outcome};
use crate::Result;
use crate::figure::{Script, scripts};
use crate::platform::files;
use crate::plot::export::{OffscreenPainter, escape};
use crate::plot::{Camera, Overlay, Theme};

const FIGURE_SIZE: [u32; 2] = [520, 380];

/// Writes the figures and their data into `folder`, and gives the text of `index.html`.
pub fn write(folder: &Path, findings: &[(&Experiment, Finding)]) -> Result<String> {
    let tests = || findings.iter().filter(|(_, finding)| !finding.is_illustration);
    let reproduced = tests().filter(|(_, finding)| finding.main.is_reproduced()).count();
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>popscope: the papers, run again</title>\n<style>\n{}</style>\n<h1>The papers, run again</h1>\n\
         <p>Reproduced: {reproduced} of {} tests. An illustration could not have refuted its claim, and is not counted. \
         Each verdict is computed from a run of popscope {} against the criterion beside it. \
         Each has a control, which is judged by the same checks and must fail. A figure such as 2.0 ± 0.1 is a mean \
         and a standard deviation over seeds.</p>\n\
         <table>\n<tr><th>Experiment<th>Paper<th>Subject<th>Verdict\n",
        include_str!("../../assets/report.css"),
        tests().count(),
        env!("CARGO_PKG_VERSION"),
    );
    for (Experiment { name, paper, title, .. }, finding) in findings {
        page += &format!(
            "<tr><td><a href=\"#{name}\">{name}</a><td>{}<td>{}<td>{}\n",
            html(paper),
            html(title),
            badge(finding)
        );
    }
    page += "</table>\n";
    for (experiment, finding) in findings {
        page += &section(folder, experiment, finding)?;
    }
    Ok(page + "</html>\n")
}

fn section(folder: &Path, experiment: &Experiment, finding: &Finding) -> Result<String> {
    let name = experiment.name;
    let mut section = format!(
        "<section id=\"{name}\">\n<h2>{} {}</h2>\n<p class=\"source\">{} · <code>popscope reproduce {name}</code></p>\n<dl>\n",
        html(experiment.title),
        badge(finding),
        html(experiment.paper)
    );
    for (term, text) in finding.statements(experiment) {
        section += &format!("<dt>{term}<dd>{}\n", html(&text));
    }
    section += "</dl>\n";
    section += &evidence(finding);
    section += "<div class=\"figures\">\n";
    for (number, figure) in (1..).zip(&finding.main.figures) {
        let stem = if number == 1 { name.to_owned() } else { format!("{name}-{number}") };
        let svg = OffscreenPainter::new(FIGURE_SIZE, Theme::Light).figure(
            figure,
            &Camera::default(),
            &Overlay::default(),
        );
        files::save(&folder.join(format!("{stem}.svg")), svg.as_bytes())?;
        files::save(&folder.join(format!("{stem}.csv")), &figure.to_csv())?;
        section += &format!(
            "<figure><img src=\"{stem}.svg\" width=\"{}\" height=\"{}\" alt=\"{}\">\
             <figcaption><a href=\"{stem}.svg\">SVG</a> · <a href=\"{stem}.csv\">CSV</a></figcaption></figure>\n",
            FIGURE_SIZE[0],
            FIGURE_SIZE[1],
            escape(&crate::figure::plain(&figure.title))
        );
    }
    Ok(section + "</div>\n</section>\n")
}

/// The checks and the measures, with a column for each variant.
fn evidence(finding: &Finding) -> String {
    let mut variants: Vec<(&str, &Outcome)> = match &finding.alternative {
        Some((choice, other)) => choice.labels().into_iter().zip([&finding.main, other]).collect(),
        None => vec![("result", &finding.main)],
    };
    variants.push(("control", &finding.control));
    let mut table = "<table class=\"evidence\">\n<tr><th>".to_owned();
    table.extend(variants.iter().map(|(heading, _)| format!("<th>{heading}")));
    for (index, check) in finding.main.checks.iter().enumerate() {
        table += &format!("\n<tr><td>{}", html(check.statement));
        for (_, outcome) in &variants {
            let holds = outcome.checks.get(index).is_some_and(|check| check.holds);
            table += if holds { "<td>holds" } else { "<td><strong>fails</strong>" };
        }
    }
    for name in finding.main.measures.iter().map(|measure| &measure.name) {
        table += &format!("\n<tr><td>{}", html(name));
        for (_, outcome) in &variants {
            table += "<td>";
            if let Some(measure) = outcome.measures.iter().find(|measure| measure.name == *name) {
                table += &format!("{}<small>{}</small>", html(&measure.summary()), html(&measure.range()));
            }
        }
    }
    table + "\n</table>\n"
}

fn badge(finding: &Finding) -> String {
    format!("<span class=\"verdict {}\">{}</span>", finding.standing(), finding.qualified_verdict())
}

/// Marked-up text as HTML.
pub fn html(text: &str) -> String {
    let run = |(script, run): (Script, &str)| match script {
        Script::Normal => escape(run),
        Script::Sub => format!("<sub>{}</sub>", escape(run)),
        Script::Super => format!("<sup>{}</sup>", escape(run)),
    };
    scripts(text).into_iter().map(run).collect()
}
