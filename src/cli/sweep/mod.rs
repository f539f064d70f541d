//! `popscope sweep`

mod file;
mod fingerprint;
mod plot;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use self::file::SweepFile;
use self::plot::Plot;
use super::looks::Looks;
use super::options::{SceneOptions, any_text, outputs};
use super::terminal;
use crate::experiment::sweep::{Dimension, Sweep};
use crate::platform::threads;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("drawn").args(["size", "style", "type_size", "theme"]).multiple(true).requires("plot"))]
pub struct Arguments {
    /// A lab's name, a preset's name or a path
    #[arg(value_parser = any_text())]
    scene: String,
    #[command(flatten)]
    options: SceneOptions,
    /// A parameter and its values: K=FROM:TO:COUNT, K=FROM:TO:COUNT:log or K=A,B,C
    #[arg(long, value_name = "K=VALUES", value_parser = any_text())]
    vary: Vec<String>,
    /// Run each point with N seeds, counting up from the scene's
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    seeds: usize,
    /// Do only every N-th run, starting at run I, from 1
    #[arg(long, value_name = "I/N", allow_hyphen_values = true)]
    shard: Option<String>,
    /// Where to write one row for each run
    #[arg(long, value_name = "FILE", required_unless_present = "plot")]
    csv: Option<PathBuf>,
    /// Save the curve or the map of one readout as a .png, .svg or .pdf, or its data as a .csv
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The readout to plot, by its column's name [default: the lab's first error, or else its first readout]
    #[arg(long, value_name = "NAME", requires = "plot")]
    readout: Option<String>,
    #[command(flatten)]
    looks: Looks,
    /// Keep the rows that the file already has, and do the rest
    #[arg(long, requires = "csv")]
    resume: bool,
}

fn shard(text: &str) -> Result<(usize, usize)> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.trim().parse().ok()?, count.trim().parse().ok()?)));
    let shard = numbers.filter(|(index, count)| (1..=*count).contains(index));
    shard.ok_or_else(|| Error::malformed("--shard", "I/N with I from 1 to N", text))
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let scene = arguments.options.scene(&arguments.scene)?;
    let dimensions =
        arguments.vary.iter().map(|text| Dimension::parse(&scene.params, text)).collect::<Result<_>>()?;
    let mut sweep = Sweep::new(scene, dimensions, arguments.seeds)?;
    let (index, count) = arguments.shard.as_deref().map_or(Ok((1, 1)), shard)?;
    let mut runs: Vec<usize> = (index - 1..sweep.run_count()).step_by(count).collect();
    let mut outputs = outputs(&arguments.scene, sweep.data_files());
    let plot = arguments
        .plot
        .as_deref()
        .map(|path| Plot::new(&sweep, arguments.readout.as_deref(), &arguments.looks, path, &mut outputs))
        .transpose()?;
    // A fault in a track's file would fail every run, and must not cost the rows of an earlier sweep.
    sweep.scene = terminal::with_progress("reading", |task| sweep.scene.clone().with_tracks_read(task))?;
    let open =
        |path| outputs.claim(path).and_then(|()| SweepFile::open(&sweep, path, &runs, arguments.resume));
    let file = arguments.csv.as_deref().map(open).transpose()?;
    let names = Vec::from_iter(
        [&arguments.csv, &arguments.plot].into_iter().flatten().map(|path| path.display().to_string()),
    );
    if let Some(copy) = file.as_ref().and_then(|file| file.set_aside.as_ref()) {
        terminal::tell(&format!(
            "warning: {} held the rows of another shard, which are now in {}",
            names[0],
            copy.display()
        ));
    }
    sweep.warnings().iter().for_each(|warning| terminal::tell(&format!("warning: {warning}")));
    let total = runs.len();
    runs.retain(|run| !file.as_ref().is_some_and(|file| file.has(*run)));
    if let Some((plot, file)) = plot.as_ref().zip(file.as_ref()) {
        file.outcomes().into_iter().for_each(|(run, outcome)| plot.add(run, outcome));
    }

    let failures = AtomicUsize::new(0);
    let warned = AtomicUsize::new(0);
    terminal::with_progress(&format!("{} runs", runs.len()), |task| {
        sweep.execute(&runs, threads::count(), task, |run, outcome| {
            failures.fetch_add(usize::from(outcome.is_err()), Relaxed);
            let has_warning = outcome.as_ref().is_ok_and(|done| !done.warnings.is_empty());
            warned.fetch_add(usize::from(has_warning), Relaxed);
            file.iter().try_for_each(|file| file.add(run, &outcome))?;
            if let Some(plot) = &plot {
                plot.add(run, outcome);
            }
            Ok(())
        })
    })?;
    let has_rows = file.is_some();
    file.map_or(Ok(()), SweepFile::finish)?;
    let [last_error, last_warning] = plot.map(Plot::finish).transpose()?.unwrap_or_default();
    let mut summary = format!("{}: {total} runs", names.join(" and "));
    if runs.len() < total {
        summary += &format!(", {} of them kept from before", total - runs.len());
    }
    if let failures @ 1.. = failures.into_inner() {
        let cause = if has_rows { "the column \"error\" says why" } else { &last_error };
        summary += &format!(". {failures} failed: {cause}");
    }
    if let warned @ 1.. = warned.into_inner() {
        let words = if has_rows { "the column \"warning\" holds it" } else { &last_warning };
        summary += &format!(". {warned} ended with a warning: {words}");
    }
    terminal::tell(&summary);
    Ok(())
}
