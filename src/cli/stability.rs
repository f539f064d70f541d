//! `popscope stability`

use serde_json::json;

use super::options::{SceneOptions, any_text};
use super::{run, terminal};
use crate::figure::significant;
use crate::labs::{Dynamics, Readings};
use crate::models::stability::{Bifurcation, Branch, BranchEnd, BranchPoint, Caveat, Mode, Spectrum};
use crate::param::Spelling;
use crate::{Error, Result, Run, Value};

#[derive(clap::Args)]
pub struct Arguments {
    /// A circuit or a scene of the attractor lab: a name or a path
    #[arg(value_parser = any_text())]
    scene: String,
    #[command(flatten)]
    options: SceneOptions,
    /// Run the scene with the knob K at FROM, and follow the nearest fixed point towards TO
    #[arg(long, value_name = "K=FROM:TO")]
    follow: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn knob_and_range(text: &str) -> Result<(&str, [f64; 2])> {
    let parsed = || {
        let (knob, range) = text.split_once('=')?;
        let (from, to) = range.split_once(':')?;
        let range: [f64; 2] = [from.trim().parse().ok()?, to.trim().parse().ok()?];
        Some((knob.trim(), range)).filter(|_| (range[1] - range[0]).is_normal())
    };
    parsed().ok_or_else(|| Error::malformed("--follow", "K=FROM:TO, with two different numbers", text))
}

fn dynamics_of(run: &Run) -> Result<&dyn Dynamics> {
    run.simulation().dynamics().ok_or_else(|| {
        Error::input(format!(
            "only circuits and the attractor lab can be analysed, and this is the lab {}",
            run.lab().name
        ))
    })
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let mut scene = arguments.options.scene(&arguments.scene)?;
    let followed = arguments.follow.as_deref().map(knob_and_range).transpose()?;
    if let Some((knob, [from, to])) = followed {
        dynamics_of(&run::start(&scene)?)?.knob_named(knob)?;
        // Both ends must be values that the knob can have.
        scene = scene.set([(knob, to.into())])?.set([(knob, from.into())])?;
    }
    let mut run = run::start(&scene)?;
    dynamics_of(&run)?;
    run::finish(&mut run)?;
    run::conclude(&run, Vec::new(), Spelling::Set)?;
    let dynamics = dynamics_of(&run)?;
    match followed {
        None => print_spectrum(
            &terminal::with_progress("finding the modes", |task| dynamics.spectrum(task))?,
            arguments.json,
        ),
        Some((knob, range)) => print_branch(
            &terminal::with_progress("following", |task| dynamics.follow(knob, range, task))?,
            knob,
            arguments.json,
        ),
    }
}

/// Prints the `caveats` as warnings, and gives their sentences.
fn told(caveats: &[Caveat]) -> Vec<&'static str> {
    caveats
        .iter()
        .map(|caveat| caveat.sentence())
        .inspect(|sentence| terminal::tell(&format!("warning: {sentence}")))
        .collect()
}

fn print_spectrum(spectrum: &Spectrum, as_json: bool) -> Result<()> {
    /// A small circuit has all its eigenvalues worked out, and the text lists only so many.
    const MOST_LISTED: usize = 12;
    let caveats = told(&spectrum.caveats);
    if as_json {
        let eigenvalues =
            Vec::from_iter(spectrum.modes.iter().map(|mode| [mode.eigenvalue.re, mode.eigenvalue.im]));
        let sliding = Vec::from_iter((0..spectrum.modes.len()).filter(|index| spectrum.modes[*index].slides));
        let (is_at_rest, growing) = (spectrum.is_at_rest(), spectrum.growing().count());
        return terminal::print_json(
            &json!({ "eigenvalues": eigenvalues, "at_rest": is_at_rest, "growing": growing, "sliding": sliding, "caveats": caveats }),
        );
    }
    let row = |mode: &Mode| {
        let fate = match (mode.slides, spectrum.grows(mode), spectrum.oscillates(mode)) {
            (true, ..) => "slides the bump",
            (_, true, true) => "grows, oscillating",
            (_, true, false) => "grows",
            (_, false, true) => "oscillates",
            (_, false, false) => "",
        };
        let [growth, frequency] = [mode.eigenvalue.re, mode.eigenvalue.im]
            .map(|part| format!("{:.3}", (1e3 * part).round() / 1e3 + 0.0));
        vec![growth, frequency, fate.to_owned()]
    };
    let header = ["real (1/s)", "imaginary (1/s)", ""].map(str::to_owned).to_vec();
    terminal::print(&terminal::aligned(&Vec::from_iter(
        [header].into_iter().chain(spectrum.modes.iter().take(MOST_LISTED).map(row)),
    )))
}

fn print_branch(branch: &Branch<Readings>, knob: &str, as_json: bool) -> Result<()> {
    let caveats = told(&branch.caveats);
    let [end, reason] = branch.end.described();
    let shown = |value: f64| format!("{knob} = {}", Value::from(significant(value, 5)));
    let reason = format!(
        "{reason}{}.",
        branch.points.last().map(|last| format!(", at {}", shown(last.at))).unwrap_or_default()
    );
    if as_json {
        if !matches!(branch.end, BranchEnd::Arrived | BranchEnd::TurnedBack) {
            terminal::tell(&format!("warning: {reason}"));
        }
        let point = |BranchPoint { at, is_stable, measured }: &BranchPoint<Readings>| {
            let readouts = serde_json::Map::from_iter(
                measured.iter().map(|(name, value)| ((*name).to_owned(), value.to_json())),
            );
            json!({ "at": at, "stable": is_stable, "readouts": readouts })
        };
        let bifurcation =
            |Bifurcation { kind, at, .. }: &Bifurcation| json!({ "kind": kind.name(), "at": at });
        let (points, bifurcations) = (
            Vec::from_iter(branch.points.iter().map(point)),
            Vec::from_iter(branch.bifurcations.iter().map(bifurcation)),
        );
        return terminal::print_json(
            &json!({ "knob": knob, "branch": points, "bifurcations": bifurcations, "end": end, "reason": reason, "caveats": caveats }),
        );
    }
    let stretches = branch.stretches().into_iter().map(|(is_stable, [low, high])| {
        format!(
            "{} between {} and {}",
            if is_stable { "stable" } else { "unstable" },
            shown(low),
            shown(high)
        )
    });
    let bifurcations = branch
        .bifurcations
        .iter()
        .map(|Bifurcation { kind, at, .. }| format!("{} at {}", kind.name(), shown(*at)));
    terminal::print(&Vec::from_iter(stretches.chain(bifurcations).chain([reason])).join("\n"))
}
