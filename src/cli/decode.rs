//! `popscope decode`: the recordings lab, with its parameters as options.

use std::path::PathBuf;
use std::sync::LazyLock;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::options::{Threads, any_text};
use super::{run, terminal};
use crate::figure::plain;
use crate::labs::{self, RECORDINGS as LAB};
use crate::param::{Kind, Param, Spelling};
use crate::platform::files::{self, Outputs};
use crate::{Error, Result, Run, Scene, Value};

/// The lab's parameter that the command's FILE sets.
const DATA: &str = "data";

#[derive(clap::Args)]
pub struct Arguments {
    /// A table (CSV, TSV, xlsx), a file of arrays (mat, npy, npz, nwb, h5), or a Kilosort or Phy folder
    #[arg(value_parser = any_text())]
    file: String,
    #[command(flatten)]
    given: GivenParams,
    /// Write each neuron's fit to a CSV file
    #[arg(long, value_name = "FILE")]
    fits: Option<PathBuf>,
    /// Write each row's decoded directions to a CSV file
    #[arg(long, value_name = "FILE")]
    decoded: Option<PathBuf>,
    /// Write how often each decoder took each direction for each other to a CSV file
    #[arg(long, value_name = "FILE")]
    confusion: Option<PathBuf>,
    /// Write the directions that are decoded from the activity of --apply to a CSV file
    #[arg(long, value_name = "FILE", requires = "apply")]
    applied: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: Threads,
}

/// How an option's values are written, and how they become the value of its parameter.
#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    /// One value, which may start with a minus sign only if it is a number.
    Single,
    /// One value, which may start with a minus sign in any case, as `-0.1:0.5` does.
    Range,
    /// Values that may start with a minus sign. The option may be repeated, and its values are joined with commas.
    Numbers,
    /// What holds for all arrays or for one by name. The option may be repeated, and its values are joined with commas.
    Assignments,
    /// A file. The option may be repeated, and its values become a list.
    Files,
}

/// The syntax of a parameter's option, and the placeholder for its value in the help.
///
/// Both follow from the parameter's kind, except for the few texts that the lab parses further.
fn syntax_of(param: &Param) -> (Syntax, String) {
    let (syntax, placeholder) = match (param.name, &param.kind) {
        ("with", _) => (Syntax::Files, "FILE"),
        ("skip", _) => (Syntax::Numbers, "VALUE"),
        ("window", _) => (Syntax::Range, "FROM:TO"),
        ("axes", _) => (Syntax::Single, "A,B,..."),
        ("clock", _) => (Syntax::Assignments, "[NAME=]s|ms|HZ"),
        ("times", _) => (Syntax::Assignments, "[NAME=]STAMPS"),
        ("lines", _) => (Syntax::Single, "FROM:TO"),
        ("from", _) => (Syntax::Single, "X,Y"),
        ("duration", _) => (Syntax::Single, "SECONDS|NAME"),
        (_, Kind::Choice(choices)) => return (Syntax::Single, choices.join("|")),
        (_, Kind::Text) => (Syntax::Single, "NAME"),
        (_, Kind::Path(_)) => (Syntax::Single, "FILE"),
        (_, Kind::Flag) => (Syntax::Single, "true|false"),
        (_, Kind::Scalar(limits)) if limits.whole => (Syntax::Single, "N"),
        (_, Kind::Scalar(_)) if param.unit == "s" => (Syntax::Single, "SECONDS"),
        _ => (Syntax::Single, "VALUE"),
    };
    (syntax, placeholder.to_owned())
}

/// The option that sets one parameter of the lab.
struct ParamOption {
    param: &'static Param,
    /// The option's name, without the two leading hyphens.
    long: String,
    syntax: Syntax,
    placeholder: String,
}

/// An option for each parameter that bears on how a file is read or decoded, in the lab's order.
///
/// Those are the structural ones, less the ones that apply only to a simulated recording. The others choose what
/// the window shows, or lesion neurons.
static OPTIONS: LazyLock<Vec<ParamOption>> = LazyLock::new(|| {
    let lab = labs::find(LAB).expect("the lab is in the registry");
    let simulated = lab.defaults();
    let with_file = simulated.with(&[(DATA.to_owned(), "FILE".into())]).expect("the lab takes a file");
    let is_only_simulated = |param: &Param| (param.applies)(&simulated) && !(param.applies)(&with_file);
    let params =
        lab.params.iter().filter(|param| param.structural && param.name != DATA && !is_only_simulated(param));
    params.map(ParamOption::new).collect()
});

impl ParamOption {
    fn new(param: &'static Param) -> Self {
        let (syntax, placeholder) = syntax_of(param);
        Self { param, long: param.name.replace('_', "-"), syntax, placeholder }
    }

    fn is_repeatable(&self) -> bool {
        matches!(self.syntax, Syntax::Numbers | Syntax::Assignments | Syntax::Files)
    }

    /// Clap takes any text, so that the lab checks the value and words the refusal, as it does for `--set`.
    fn arg(&'static self) -> Arg {
        Arg::new(self.param.name)
            .long(self.long.as_str())
            .value_name(self.placeholder.as_str())
            .help(self.help())
            .value_parser(any_text())
            .action(if self.is_repeatable() { ArgAction::Append } else { ArgAction::Set })
            .allow_negative_numbers(true)
            .allow_hyphen_values(matches!(self.syntax, Syntax::Range | Syntax::Numbers))
    }

    /// The lab's help, and for a choice the window's words for it and the default.
    fn help(&self) -> String {
        let param = self.param;
        let mut help = plain(&param.help);
        if self.is_repeatable() {
            help += " May be repeated.";
        }
        if let Kind::Choice(choices) = &param.kind {
            let meaning = |choice: &&str| {
                let words = param.words_for(choice);
                (words != *choice).then(|| format!("{choice}: {words}"))
            };
            let default = format!("default: {}", param.default.as_text().unwrap_or_default());
            let notes: Vec<String> = choices.iter().filter_map(meaning).chain([default]).collect();
            help += &format!(" [{}]", notes.join("; "));
        }
        help
    }

    /// The parameter's value, if the option is on the command line.
    fn value(&self, matches: &ArgMatches) -> Option<Value> {
        let texts: Vec<&str> = matches.get_many::<String>(self.param.name)?.map(String::as_str).collect();
        Some(match self.syntax {
            Syntax::Files => texts.into_iter().map(from_working_folder).map(Value::from).collect(),
            Syntax::Single | Syntax::Range | Syntax::Numbers => texts.join(",").into(),
            // The space keeps two rates from being read as one with a decimal comma.
            Syntax::Assignments => texts.join(", ").into(),
        })
    }
}

/// The absolute path of the file of this `name` in the working folder, or the name as it is if there is no such file.
fn from_working_folder(name: &str) -> String {
    let path = files::path_of(name);
    files::absolute(&path).filter(|_| files::exists(&path)).map_or_else(|| name.to_owned(), files::text_of)
}

/// The parameters that the [`OPTIONS`] on a command line set, with their values.
struct GivenParams(Vec<(&'static str, Value)>);

impl clap::Args for GivenParams {
    fn augment_args(command: Command) -> Command {
        command.args(OPTIONS.iter().map(ParamOption::arg))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for GivenParams {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let given = OPTIONS.iter().filter_map(|option| Some((option.param.name, option.value(matches)?)));
        Ok(Self(given.collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

impl Arguments {
    /// The lab's scene for this file and these options.
    fn scene(&self) -> Result<Scene> {
        Scene::load(LAB)?.set(self.given.0.iter().cloned().chain([(DATA, self.file.as_str().into())]))
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.threads.apply()?;
    if arguments.file.is_empty() {
        return Err(Error::input("the file's name is empty"));
    }
    let scene = arguments.scene()?;
    let mut outputs = Outputs::sparing(scene.data_files());
    let exports = [
        ("fits", &arguments.fits),
        ("decoded", &arguments.decoded),
        ("confusion", &arguments.confusion),
        ("applied", &arguments.applied),
    ]
    .into_iter()
    .filter_map(|(table, path)| Some((table, path.as_ref()?)));
    let exports: Vec<_> =
        exports.map(|(table, path)| Ok((table, outputs.draft(path)?))).collect::<Result<_>>()?;

    let run = terminal::with_progress("building", |task| Run::start(&scene, task))?;
    run.require_complete(Spelling::Options)?;
    if !matches!(run.readout("errors"), Ok(Value::Record(_))) {
        run.warnings().iter().for_each(|warning| terminal::tell(&format!("warning: {warning}")));
        return Err(Error::input(format!(
            "nothing can be decoded without a direction. To see the geometry: popscope render {LAB} --set data=FILE --set direction=none --page Geometry"
        )));
    }
    run::conclude(&run, exports, Spelling::Options)?;
    if !arguments.json {
        return terminal::print(&run::readouts_text(&run)?);
    }
    let parts = [
        "read",
        "rows",
        "dropped_rows",
        "neurons",
        "errors",
        "error_intervals",
        "chance",
        "chance_threshold",
        "tuning",
    ]
    .map(|name| Ok((name, run.readout(name)?.to_json())));
    let warnings = Ok(("warnings", run.spelled_warnings(Spelling::Options).into()));
    terminal::print_json(&parts.into_iter().chain([warnings]).collect::<Result<_>>()?)
}

#[cfg(test)]
mod tests {
    use clap::Parser;
    use clap::error::ErrorKind;

    use super::*;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        arguments: Arguments,
    }

    fn parse(options: &str) -> std::result::Result<Arguments, ErrorKind> {
        let words = ["decode", "trials.csv"].into_iter().chain(options.split_whitespace());
        Line::try_parse_from(words).map(|line| line.arguments).map_err(|error| error.kind())
    }

    #[test]
    fn every_released_option_sets_its_parameter_and_no_other() {
        let released: [(&str, &str, Value); 26] = [
            ("--activity n*", "activity", "n*".into()),
            ("--with a,b.csv --with c.csv", "with", vec!["a,b.csv", "c.csv"].into()),
            ("--spikes trains", "spikes", "trains".into()),
            ("--neuron-id unit", "neuron_id", "unit".into()),
            ("--trial-id trial", "trial_id", "trial".into()),
            ("--axes neuron,trial", "axes", "neuron,trial".into()),
            ("--values Rates", "values", "rates".into()),
            ("--direction vel:2", "direction", "vel:2".into()),
            ("--units rad", "units", "rad".into()),
            ("--period 180", "period", "180".into()),
            ("--targets 8", "targets", 8.into()),
            ("--skip -1 --skip 99", "skip", "-1,99".into()),
            ("--onset start", "onset", "start".into()),
            ("--offset stop", "offset", "stop".into()),
            ("--window -0.1:0.5", "window", "-0.1:0.5".into()),
            ("--intervals reaches", "intervals", "reaches".into()),
            ("--bin .25", "bin", 0.25.into()),
            ("--times t", "times", "t".into()),
            ("--lag -0.5", "lag", (-0.5).into()),
            ("--clock 30000", "clock", "30000".into()),
            ("--duration 0.50", "duration", "0.50".into()),
            ("--pool=4", "pool", 4.into()),
            ("--min-speed 2.5", "min_speed", 2.5.into()),
            ("--split blocks", "split", "blocks".into()),
            ("--weighting density", "weighting", "density".into()),
            ("--sheet 2024", "sheet", "2024".into()),
        ];
        let params = |options: &str| parse(options).unwrap().scene().unwrap().params;
        let bare = params("");
        assert_eq!(bare.value("data"), &Value::from("trials.csv"));
        for (options, name, value) in released {
            assert_eq!(params(options).changes_from(&bare), [(name.to_owned(), value)], "{options}");
        }
    }

    #[test]
    fn the_released_options_for_output_are_read() {
        let given = parse("--fits f --decoded d --confusion c --json --threads 1").unwrap();
        assert!(given.json && given.given.0.is_empty());
        assert_eq!(
            [given.fits, given.decoded, given.confusion],
            ["f", "d", "c"].map(|name| Some(PathBuf::from(name)))
        );
    }

    #[test]
    fn what_is_no_option_or_no_value_is_refused() {
        for (options, kind) in [
            ("--data other.csv", ErrorKind::UnknownArgument),
            ("--cells 10", ErrorKind::UnknownArgument),
            ("--decoder bayes", ErrorKind::UnknownArgument),
            ("--pool 2 --pool 3", ErrorKind::ArgumentConflict),
            ("--activity --json", ErrorKind::InvalidValue),
        ] {
            assert_eq!(parse(options).err(), Some(kind), "{options}");
        }
        let refusal = parse("--pool -1").unwrap().scene().err().unwrap();
        assert!(refusal.to_string().starts_with("pool must be a whole number"), "{refusal}");
    }
}
