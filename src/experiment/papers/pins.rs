//! How each paper's tests hold its experiments to their numbers.

use super::{Experiment, Finding, Outcome, all, find};
use crate::Task;
use crate::experiment::report;
use crate::figure::plain;

/// A measure's name, its expected mean, and how far from that it may be. Unless a test names a source, the mean is
/// our own, and the tolerance is about three standard errors, or less where those are over a quarter of the mean.
pub type Pin = (&'static str, f64, f64);

/// Runs all variants of an experiment. The control must fail, and each measure of the main one has a pin.
pub fn assert_finding(name: &str, qualified_verdict: &str, pins: &[Pin]) -> Finding {
    let experiment = find(name).unwrap();
    let finding = experiment.judge(&Task::default()).unwrap();
    for (heading, text) in finding.statements(experiment) {
        println!("{heading}: {}", plain(&text));
    }
    let statements =
        |outcome: &Outcome| outcome.checks.iter().map(|check| check.statement).collect::<Vec<_>>();
    for variant in finding.alternative.iter().map(|(_, other)| other).chain([&finding.control]) {
        assert_eq!(statements(variant), statements(&finding.main), "{name}: variants are judged alike");
    }
    assert_pinned(&finding.main, pins);
    assert_eq!(finding.main.measures.len(), pins.len(), "{name}: each measure needs a pin");
    assert_eq!(finding.qualified_verdict(), qualified_verdict, "{name}");
    assert!(finding.control_fails(), "{name}: the control passes");
    assert!(finding.main.is_reproduced() || !finding.main.reason.is_empty(), "{name} gives no reason");
    assert!((1..=4).contains(&finding.main.figures.len()), "{name}");
    assert_reported(experiment, finding)
}

/// Fails if two measures of a control are the same for every seed, as they are if it compares a run with itself.
pub fn assert_runs_differ(control: &Outcome) {
    for (place, measure) in control.measures.iter().enumerate() {
        assert!(
            control.measures[..place].iter().all(|other| other.values != measure.values),
            "{}",
            measure.name
        );
    }
}

/// Each experiment's name and verdict, from the table in the manual.
fn documented_verdicts() -> Vec<(&'static str, &'static str)> {
    let row = |line: &'static str| match line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
        ["", name, _, verdict @ ("reproduced" | "differs" | "illustration"), ..] => {
            Some((name.trim_matches('`'), verdict))
        }
        _ => None,
    };
    include_str!("../../../docs/papers.md").lines().filter_map(row).collect()
}

/// Writes the report of a `finding`, with its figures. The report's table must have the manual's verdict.
fn assert_reported(experiment: &Experiment, finding: Finding) -> Finding {
    let name = experiment.name;
    let folder = tempfile::tempdir().unwrap();
    let findings = [(experiment, finding)];
    let page = report::write(folder.path(), &findings).unwrap();
    let row = page.lines().find(|line| line.starts_with(&format!("<tr><td><a href=\"#{name}\""))).unwrap();
    let (_, verdict) = documented_verdicts().into_iter().find(|(listed, _)| *listed == name).unwrap();
    assert!(row.contains(&format!("\"verdict {verdict}\"")), "docs/papers.md says \"{verdict}\": {row}");
    let [(_, finding)] = findings;
    assert_eq!(
        folder.path().read_dir().unwrap().count(),
        2 * finding.main.figures.len(),
        "{name}: SVG and CSV"
    );
    finding
}

/// Holds some of the measures to their pins, and prints all of them.
pub fn assert_pinned(outcome: &Outcome, pins: &[Pin]) {
    for check in &outcome.checks {
        println!("{}: {}", check.holds, check.statement);
    }
    for measure in &outcome.measures {
        println!("{:?}: {}, {}", measure.name, measure.summary(), measure.range());
    }
    for (name, expected, tolerance) in pins {
        let measure = outcome.measures.iter().find(|measure| plain(&measure.name) == *name);
        let mean = measure.unwrap_or_else(|| panic!("{name} is not measured")).mean();
        assert!((mean - expected).abs() <= *tolerance, "{name} is {mean}, not {expected} ± {tolerance}");
    }
}

#[test]
fn every_experiment_is_pinned() {
    let tests = [
        include_str!("sauser/tests.rs"),
        include_str!("sonpc/tests.rs"),
        include_str!("dewolf/tests.rs"),
        include_str!("baraduc/tests.rs"),
        include_str!("zhang/tests.rs"),
    ]
    .concat();
    for experiment in all() {
        assert!(tests.contains(&format!("{:?}", experiment.name)), "{}", experiment.name);
    }
}

#[test]
fn the_manual_lists_every_experiment_in_order() {
    let documented: Vec<&str> = documented_verdicts().into_iter().map(|(name, _)| name).collect();
    assert_eq!(documented, all().iter().map(|experiment| experiment.name).collect::<Vec<_>>());
}
