//! `popscope stability`

use super::options::{SceneOptions, any_text};
use super::{run, terminal};
use crate::engine::stability::{branch_value, knob_at, reason_for_end, spectrum_value};
use crate::labs::Readings;
use crate::models::stability::{Bifurcation, Branch, BranchEnd, Caveat, Mode, Spectrum};
use crate::param::Spelling;
use crate::{Error, Result};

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

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let mut scene = arguments.options.scene(&arguments.scene)?;
    let followed = arguments.follow.as_deref().map(knob_and_range).transpose()?;
    if let Some((knob, [from, to])) = followed {
        run::start(&scene)?.dynamics()?.knob_named(knob)?;
        // Both ends must be values that the knob can have.
        scene = scene.set([(knob, to.into())])?.set([(knob, from.into())])?;
    }
    let mut run = run::start(&scene)?;
    run.dynamics()?;
    run::finish(&mut run)?;
    run::conclude(&run, Vec::new(), Spelling::Set)?;
    let dynamics = run.dynamics()?;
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

fn warn_of(caveats: &[Caveat]) {
    caveats.iter().for_each(|caveat| terminal::tell(&format!("warning: {}", caveat.sentence())));
}

fn print_spectrum(spectrum: &Spectrum, as_json: bool) -> Result<()> {
    /// A small circuit has all its eigenvalues worked out, and the text lists only so many.
    const MOST_LISTED: usize = 12;
    warn_of(&spectrum.caveats);
    if as_json {
        return terminal::print_json(&spectrum_value(spectrum).to_json());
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
    warn_of(&branch.caveats);
    let shown = |value: f64| knob_at(knob, value);
    let reason = reason_for_end(branch, knob);
    if as_json {
        if !matches!(branch.end, BranchEnd::Arrived | BranchEnd::TurnedBack) {
            terminal::tell(&format!("warning: {reason}"));
        }
        return terminal::print_json(&branch_value(branch, knob).to_json());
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
