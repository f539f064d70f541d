//! `popscope fit`

use std::path::PathBuf;

use super::options::{SceneOptions, any_text, outputs};
use super::run::rounded;
use super::terminal;
use crate::fit::Aim;
use crate::import::course::CourseFile;
use crate::sheet::flatten;
use crate::{Error, Fit, Fitted, Result, Scene, Value};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("aim").multiple(true).required(true))]
pub struct Arguments {
    /// A lab's name, a preset's name or a path
    #[arg(value_parser = any_text())]
    scene: String,
    #[command(flatten)]
    options: SceneOptions,
    /// A number that may move between two bounds. K alone has those of its slider
    #[arg(long, value_name = "K=FROM:TO", required = true)]
    free: Vec<String>,
    /// A readout is to end at this value
    #[arg(long, value_name = "READOUT=VALUE", group = "aim")]
    target: Vec<String>,
    /// A readout is to end as small as it can
    #[arg(long, value_name = "READOUT", group = "aim", alias = "minimise")]
    minimize: Vec<String>,
    /// A readout is to end as large as it can
    #[arg(long, value_name = "READOUT", group = "aim", alias = "maximise")]
    maximize: Vec<String>,
    /// A readout is to follow a column of a data file over time. Add :time=COLUMN to name the times
    #[arg(long = "match", value_name = "READOUT=FILE:COLUMN", group = "aim", value_parser = any_text())]
    matched: Vec<String>,
    /// If the readouts depend on the seed, fit the mean of N seeds [default: 8]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seeds: Option<usize>,
    /// Write the scene with the fitted values
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Write the measured and the fitted courses to a CSV file
    #[arg(long, value_name = "FILE", requires = "matched")]
    residuals: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Reads what follows `--free`.
fn bounds<'a>(scene: &Scene, text: &'a str) -> Result<(&'a str, [f64; 2])> {
    let Some((name, range)) = text.split_once('=') else {
        let span = scene.params.declaration(text.trim())?.span().unwrap_or(0.0..=1.0);
        return Ok((text.trim(), [*span.start(), *span.end()]));
    };
    let ends = range
        .split_once(':')
        .and_then(|(from, to)| Some([from.trim().parse().ok()?, to.trim().parse().ok()?]));
    Ok((name.trim(), ends.ok_or_else(|| Error::malformed("--free", "K=FROM:TO", text))?))
}

impl Arguments {
    fn aims(&self) -> Result<Vec<Aim>> {
        let mut aims = Vec::new();
        for text in &self.target {
            let malformed = || Error::malformed("--target", "READOUT=VALUE", text);
            let (name, value) = text.split_once('=').ok_or_else(malformed)?;
            // A vector is a target for each of its components.
            for (column, part) in flatten(name.trim(), &Value::parse(value)) {
                let number = part.as_number().or_else(|| part.as_text()?.parse().ok());
                aims.push(Aim::Target(column, number.ok_or_else(malformed)?));
            }
        }
        aims.extend(self.minimize.iter().cloned().map(Aim::Least));
        aims.extend(self.maximize.iter().cloned().map(Aim::Greatest));
        for text in &self.matched {
            let aim = text.split_once('=').and_then(|(name, file)| {
                Some(Aim::Match(name.trim().to_owned(), CourseFile::parse(file)?.into()))
            });
            aims.push(
                aim.ok_or_else(|| Error::malformed("--match", "READOUT=FILE:COLUMN[:time=COLUMN]", text))?,
            );
        }
        Ok(aims)
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let scene = arguments.options.scene(&arguments.scene)?;
    let aims = arguments.aims()?;
    let measured =
        aims.iter().flat_map(|aim| if let Aim::Match(_, file) = aim { file.files() } else { Vec::new() });
    let mut outputs = outputs(&arguments.scene, scene.data_files().into_iter().chain(measured));
    let residuals = arguments.residuals.as_deref().map(|path| outputs.draft(path)).transpose()?;
    arguments.save.as_deref().map(|path| outputs.draft(path)).transpose()?;

    let mut fit = aims.iter().cloned().fold(Fit::new(scene.clone()), Fit::aim);
    for text in &arguments.free {
        let (name, [from, to]) = bounds(&scene, text)?;
        fit = fit.free(name, from, to);
    }
    let fit = arguments.seeds.into_iter().fold(fit, Fit::with_seeds);
    let fitted = terminal::with_progress("fitting", |task| fit.run(task))?;
    residuals.map_or(Ok(()), |draft| draft.finish(&fitted.residuals().to_csv()))?;
    if let Some(path) = &arguments.save {
        scene.changed(&fitted.params)?.save(path)?;
    }
    fitted.warnings.iter().for_each(|warning| terminal::tell(&format!("warning: {warning}")));
    if arguments.json {
        terminal::print_json(&fitted.summary().to_json())
    } else {
        terminal::print(&to_text(&fitted, &aims))
    }
}

fn to_text(fitted: &Fitted, aims: &[Aim]) -> String {
    let params = fitted
        .params
        .iter()
        .map(|(name, value)| vec![name.clone(), rounded(value), fitted.interval_words(name)]);
    let cells = fitted.readouts.iter().flat_map(|(name, value)| flatten(name, value));
    let is_aim =
        |column: &str| aims.iter().any(|aim| aim.column() == column && !matches!(aim, Aim::Match(..)));
    let words = if fitted.fresh.is_some() { "is reached on the scene's own seed" } else { "is reached" };
    let readouts = cells
        .filter(|(column, _)| is_aim(column))
        .map(|(column, value)| vec![column, rounded(&value), words.to_owned()]);
    format!("{}\n{}", terminal::aligned(&Vec::from_iter(params.chain(readouts))), fitted.account().join("\n"))
}
