//! The program as scripts see it.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_popscope"));
    command
        .args(line.split_whitespace())
        .current_dir(folder)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    command
}

fn succeed(folder: &Path, line: &str) -> String {
    let output = command(folder, line).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn json(line: &str) -> Value {
    serde_json::from_str(&succeed(Path::new("."), line)).unwrap()
}

fn assert_fails(output: &Output, status: i32, expected: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && message.contains(expected),
        "{:?}: {message}",
        output.status
    );
    assert!(output.stdout.is_empty() && (status == 2 || message.lines().count() == 1), "{message}");
}

#[test]
fn list_and_describe_give_the_released_names() {
    let released: toml::Table = include_str!("fixtures/released/names.toml").parse().unwrap();
    let listed = json("list --json");
    let has =
        |entries: &Value, name: &str| entries.as_array().unwrap().iter().any(|entry| entry["name"] == name);
    for (lab, names) in &released {
        let described = json(&format!("describe {lab} --json"));
        assert!(has(&listed, lab), "{lab}");
        for param in names["params"].as_table().unwrap().keys() {
            assert!(has(&described["params"], param), "{lab}: {param}");
        }
        for readout in names["readouts"].as_array().unwrap() {
            assert!(has(&described["readouts"], readout.as_str().unwrap()), "{lab}: {readout}");
        }
    }
}

#[test]
fn run_applies_its_options_and_prints_json() {
    let result = json("run frames --set v=[1,0,0] --at 0.5:phi=90 --seed 4 --steps 3000 --threads 1 --json");
    assert_eq!(
        (&result["lab"], &result["seed"], &result["time"]),
        (&"frames".into(), &4.into(), &3.0.into())
    );
    assert_eq!(result["params"]["phi"], 90.0);
    assert!((result["readouts"]["output"][1].as_f64().unwrap() + 1.0).abs() < 0.01);
    assert!(json("run population --set baseline=-2 --json")["readouts"]["vector"].is_null());
}

#[test]
fn a_preset_and_its_options_spelled_out_give_the_same_numbers() {
    let spelled_out =
        json("run frames --set phi=0 --wave v=[0.7071,0.7071,0]:[0.7071,-0.7071,0]:6:arc --time 1 --json");
    assert_eq!(spelled_out, json("run frames-target-moves --time 1 --json"));
}

#[test]
fn run_writes_its_readouts_over_time() {
    let folder = tempfile::tempdir().unwrap();
    succeed(folder.path(), "run attractor --time 0.025 --csv out.csv");
    let text = fs::read_to_string(folder.path().join("out.csv")).unwrap();
    assert!(text.starts_with("time,alpha,beta,"));
    let rows: Vec<Vec<&str>> = text.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.iter().map(|row| row[0]).collect::<Vec<_>>(), ["0.0", "0.01", "0.02", "0.025"]);
    assert!((rows[1][1].parse::<f64>().unwrap() - 0.5 * (1.0 - (-1.0_f64).exp())).abs() < 1e-9);
}

#[test]
fn render_needs_no_display() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    succeed(folder.path(), "render frames -o a.png --size 640x400 --theme dark");
    let header = png::Decoder::new(std::io::Cursor::new(read("a.png"))).read_info().unwrap();
    assert_eq!(header.info().size(), (640, 400));
    succeed(folder.path(), "render frames -o a.svg --figure field");
    assert!(String::from_utf8(read("a.svg")).unwrap().contains(">Gain field</text>"));
    succeed(folder.path(), "render frames-rotation -o a.gif --time 0.2 --size 400x300");
    assert_eq!(gif::DecodeOptions::new().read_info(read("a.gif").as_slice()).unwrap().into_iter().count(), 5);
}

#[test]
fn shards_together_equal_the_whole_sweep() {
    let folder = tempfile::tempdir().unwrap();
    let rows = |options: &str| {
        succeed(
            folder.path(),
            &format!(
                "sweep population --set layout=random --vary neurons=10:40:4 --seeds 2 --csv s.csv {options}"
            ),
        );
        fs::read_to_string(folder.path().join("s.csv"))
            .unwrap()
            .lines()
            .skip(1)
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let mut together = ["--shard 1/3", "--shard 2/3", "--shard 3/3 --threads 1"].map(rows).concat();
    together.sort();
    assert_eq!((together.len(), together), (8, rows("")));
}

#[test]
fn reproduce_writes_a_page_with_its_figures_and_data() {
    let folder = tempfile::tempdir().unwrap();
    let result: Value =
        serde_json::from_str(&succeed(folder.path(), "reproduce sauser-fig3 --out report --json")).unwrap();
    assert_eq!((&result[0]["name"], &result[0]["verdict"]), (&"sauser-fig3".into(), &"reproduced".into()));
    assert_eq!(
        (&result[0]["measures"][0]["seeds"], &result[0]["control"]["fails"]),
        (&10.into(), &true.into())
    );
    let page = fs::read_to_string(folder.path().join("report/index.html")).unwrap();
    assert!(page.contains("The lateral weights are removed."));
    for name in ["sauser-fig3.svg", "sauser-fig3.csv", "sauser-fig3-2.svg"] {
        assert!(page.contains(name) && folder.path().join("report").join(name).is_file());
    }
}

#[test]
fn bad_input_is_named_with_status_2_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (line, expected) in [
        ("run frame", "Did you mean \"frames\"?"),
        ("frame", "Did you mean \"frames\"?"),
        ("describe sonp", "Did you mean \"sonpc\"?"),
        ("run missing.toml", "missing.toml"),
        ("run frames --set etta=1", "Did you mean \"eta\"?"),
        ("run frames --set eta=inf", "eta must be a number from 0.01 to 0.99"),
        ("run frames --set transform=planr", "Did you mean \"planar\"?"),
        ("run frames --set eta", "--set takes K=V"),
        ("run frames --at soon:eta=0.3", "--at takes T:K=V"),
        ("run frames --time -1", "--time must be from 0"),
        ("run frames --steps 99999999999999", "--steps"),
        ("run frames --threads 0", "--threads"),
        ("run frames --csv no/such/folder.csv", "cannot write no/such/folder.csv: there is no such folder"),
        ("run frames --export weights=w.csv", "unknown table \"weights\""),
        ("render frames -o a.jpg", "Allowed: png, svg"),
        ("render frames -o a.png --size 0x0", "from 200 to 8000"),
        ("render frames -o a.png --figure feld", "Did you mean \"field\"?"),
        ("sweep frames --vary eta=0.1:0.5 --csv s.csv", "--vary takes"),
        ("sweep frames --vary eta=0.1,0.2 --shard 3/2 --csv s.csv", "--shard takes"),
        ("sweep frames --vary eta=0.1,0.2 --seeds 0 --csv s.csv", "from 1 to 1000000 runs"),
        ("sweep frames --vary eta=0.1,0.2 --csv .", "it is a folder"),
        ("reproduce sauser-fig99 --out r", "unknown experiment"),
    ] {
        assert_fails(&command(folder.path(), line).output().unwrap(), 2, expected);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

fn folder_with_recordings() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["trials.csv", "counts.npy", "labels.npy", "v6.mat"] {
        fs::copy(Path::new("tests/fixtures/data").join(name), folder.path().join(name)).unwrap();
    }
    folder
}

#[test]
fn nothing_is_decoded_without_a_direction() {
    let folder = folder_with_recordings();
    let output =
        command(folder.path(), "decode counts.npy --direction none --fits fits.csv").output().unwrap();
    assert_fails(&output, 2, "without a direction");
}

#[cfg(unix)]
#[test]
fn no_output_replaces_an_input_or_another_output() {
    let folder = folder_with_recordings();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("scene.toml"), "format = 1\nlab = 'recordings'\nparams.data = 'trials.csv'").unwrap();
    std::os::unix::fs::symlink("trials.csv", path("soft.csv")).unwrap();
    std::os::unix::fs::symlink("scene.toml", path("scene.svg")).unwrap();
    fs::hard_link(path("trials.csv"), path("hard.csv")).unwrap();
    let contents = || {
        let paths = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (fs::read(&path).unwrap(), path)).collect::<std::collections::BTreeSet<_>>()
    };
    let before = contents();
    for (line, replaced) in [
        ("decode trials.csv --decoded trials.csv", "the input trials.csv"),
        ("decode soft.csv --fits ./hard.csv", "the input soft.csv"),
        ("decode counts.npy --direction labels.npy --units index --fits labels.npy", "the input labels.npy"),
        ("decode trials.csv --fits o.csv --decoded ./o.csv", "the other output o.csv"),
        ("run scene.toml --csv soft.csv", "the input trials.csv"),
        ("run scene.toml --export fits=scene.toml", "the input scene.toml"),
        ("run recordings --at 1:data=trials.csv --csv trials.csv", "the input trials.csv"),
        ("run recordings --csv o.csv --export fits=o.csv", "the other output o.csv"),
        ("run sonpc --set data=trials.csv --export weights=trials.csv", "the input trials.csv"),
        ("render scene.toml --figure fan -o trials.csv", "the input trials.csv"),
        ("render scene.toml -o scene.svg", "the input scene.toml"),
        (
            "sweep recordings --set data=trials.csv --vary lesion_fraction=0,0.1 --csv trials.csv",
            "the input trials.csv",
        ),
        ("sweep recordings --vary data=v6.mat,trials.csv --csv hard.csv", "the input trials.csv"),
    ] {
        assert_fails(
            &command(folder.path(), line).output().unwrap(),
            2,
            &format!("would replace {replaced}"),
        );
    }
    assert!(contents() == before);
    succeed(folder.path(), "decode trials.csv --fits /dev/null --decoded /dev/null");
}

#[test]
fn a_missing_role_is_asked_for_by_an_option_that_the_command_has() {
    let folder = folder_with_recordings();
    let output = |line: &str| command(folder.path(), line).output().unwrap();
    assert_fails(&output("decode v6.mat"), 2, "(--activity NAME)");
    for line in [
        "run recordings --set data=v6.mat",
        "run recordings --at 1:data=v6.mat",
        "run recordings --set data=v6.mat --at 1:activity=spikes --at 1:direction=vel --time 0.5",
    ] {
        assert_fails(&output(line), 2, "(--set activity=NAME)");
    }
}

#[test]
fn a_sweep_is_not_resumed_on_other_data() {
    const SWEEP: &str =
        "sweep recordings --set data=trials.csv --vary lesion_fraction=0,0.2 --csv s.csv --resume";
    let folder = folder_with_recordings();
    let data = folder.path().join("trials.csv");
    succeed(folder.path(), SWEEP);
    succeed(folder.path(), SWEEP);
    fs::write(&data, fs::read_to_string(&data).unwrap().replace("2,45,0.5,11", "2,45,0.5,12")).unwrap();
    assert_fails(
        &command(folder.path(), SWEEP).output().unwrap(),
        2,
        "a data file or popscope itself has changed",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_whose_name_is_not_utf_8_is_read_and_written() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let folder = folder_with_recordings();
    let path = |name: &[u8]| folder.path().join(OsStr::from_bytes(name));
    let expected = succeed(folder.path(), "decode trials.csv --json");
    fs::rename(path(b"trials.csv"), path(b"caf\xe9.csv")).unwrap();
    let scene = popscope::Scene::load("recordings").unwrap();
    let scene = scene.set([("data", format!("{}/caf\u{fffd}E9.csv", folder.path().display()).into())]);
    scene.unwrap().save(&path(b"sc\xe8ne.toml")).unwrap();
    let run = |line: &[u8]| {
        let output = command(folder.path(), "")
            .args(line.split(|byte| *byte == b' ').map(OsStr::from_bytes))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(run(b"decode caf\xe9.csv --json --fits f\xff.csv"), expected);
    assert_eq!(
        run(b"run sc\xe8ne.toml --export fits=g\xff.csv"),
        run(b"run recordings --set data=caf\xe9.csv")
    );
    assert_eq!(fs::read(path(b"f\xff.csv")).unwrap(), fs::read(path(b"g\xff.csv")).unwrap());
}

#[test]
fn a_closed_pipe_ends_with_one_line() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(Path::new("."), "list").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_fails(&output, 1, "cannot write to standard output");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_and_a_missing_display_end_with_one_line() {
    assert_fails(
        &command(Path::new("."), "run frames --csv /dev/full").output().unwrap(),
        1,
        "No space left",
    );
    let (code, cause) = if cfg!(feature = "window") { (1, "no display") } else { (2, "no window") };
    assert_fails(&command(Path::new("."), "frames").output().unwrap(), code, cause);
}

/// Each count at its limit, alone and then all together, in every mode. It builds the largest networks.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "takes minutes"]
fn the_largest_scenes_run_or_are_refused_under_4_gib() {
    for entry in json("list --json").as_array().unwrap().iter().filter(|entry| entry["kind"] == "lab") {
        let lab = entry["name"].as_str().unwrap();
        let described = json(&format!("describe {lab} --json"));
        let structural =
            || described["params"].as_array().unwrap().iter().filter(|param| param["structural"] == true);
        let set = |param: &Value, value: &Value| format!("--set {}={value}", param["name"].as_str().unwrap());
        let largest = |param: &Value| match param["default"].as_array() {
            Some(list) => set(param, &vec![param["max"].clone(); list.len()].into()),
            None => set(param, &param["max"]),
        };
        let mut cases: Vec<String> =
            structural().filter(|param| param["max"].is_i64()).map(largest).collect();
        let together = cases.join(" ");
        for param in structural().filter(|param| param["kind"] == "choice") {
            cases.extend(
                param["choices"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|choice| format!("{together} {}", set(param, choice))),
            );
        }
        for case in cases {
            let output = under_4_gib(&format!("run {lab} --steps 2 {case}")).output().unwrap();
            assert!(
                matches!(output.status.code(), Some(0 | 2)),
                "{lab} {case}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
    }
}

/// The largest run that can be saved, and the forms of TOML that cost the most for their length.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "takes a minute"]
fn the_largest_scene_files_open_or_are_refused_under_4_gib() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.toml");
    for (bulk, status) in [
        ("[[cue]]\nat=1\nset={azimuth=1}\n".repeat(2_000_000), 0),
        (format!("cue=[{}]", "{at=1,set={azimuth=1}},".repeat(2_000_000)), 2),
        (format!("x=[{}]", "{a.a.a.a.a.a.a.a=1},".repeat(199_000)), 2),
        (format!("params.lesion=[{}]", "1,".repeat(1_990_000)), 0),
    ] {
        fs::write(&path, format!("format=1\nlab='population'\n{bulk}")).unwrap();
        let output = under_4_gib("run --steps 2").arg(&path).output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{}: {}",
            &bulk[..30],
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[cfg(target_os = "linux")]
fn under_4_gib(line: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 4194304 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_popscope")]);
    shell.args(line.split_whitespace()).args(["--threads", "2"]);
    shell
}

#[test]
fn the_worked_answers_of_the_problem_sets_are_right() {
    let rows = include_str!("../docs/teaching.md").lines().filter_map(|line| line.split_once("| `popscope "));
    let mut count = 0;
    for (_, rest) in rows {
        let [line, _, name, answer] = rest.split('`').collect::<Vec<_>>()[..] else { panic!("{rest}") };
        let (value, within) = answer.trim_matches([' ', '=', '|']).split_once(" ± ").unwrap();
        let readouts = &json(&format!("{line} --json"))["readouts"];
        let measured =
            name.strip_suffix("_1").map_or(&readouts[name], |list| &readouts[list][0]).as_f64().unwrap();
        assert!(
            (measured - value.parse::<f64>().unwrap()).abs() <= within.parse().unwrap(),
            "{line}: {measured}"
        );
        count += 1;
    }
    assert_eq!(count, 19);
}

#[test]
fn check_passes_good_files_and_names_the_line_of_each_fault() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let files = [
        ("good.toml", "format = 1\nlab = 'frames'\n[[cue]]\nat = 0.1\nset = { phi = 3 }"),
        ("page.toml", "format = 1\nlab = 'frames'\npage = 'Nowhere'"),
        ("cue.toml", "format = 1\nlab = 'recordings'\n[[cue]]\nat = 0.1\nset = { data = 'gone.csv' }"),
        (
            "lesson.toml",
            "format = 1\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'good.toml'\n[step.goal]\ntext = 'g'\nrequire = [{ param = 'phi', above = 1 }]",
        ),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    assert_eq!(succeed(folder, "check good.toml"), "good.toml: all is well\n");
    let output = command(folder, "check page.toml cue.toml lesson.toml absent.toml").output().unwrap();
    for expected in [
        "page.toml, line 3: unknown page",
        "cue.toml, line 4: ",
        "lesson.toml, line 8: the goal is met without",
        "absent.toml",
        "4 files",
    ] {
        assert_fails(&output, 2, expected);
    }
}

#[cfg(unix)]
#[test]
fn an_output_that_the_shell_has_opened_is_added_to() {
    let folder = tempfile::tempdir().unwrap();
    let script = "echo kept >log; $0 run population --time 0.01 --csv /dev/stdout >>log; \
                  $0 sweep population --vary baseline=0,1 --csv /dev/fd/3 3>>log; \
                  { echo first; $0 run population --time 0.01 --csv /dev/stdout; } >fresh";
    let program = env!("CARGO_BIN_EXE_popscope");
    assert!(
        Command::new("sh")
            .args(["-ec", script, program])
            .current_dir(&folder)
            .output()
            .unwrap()
            .status
            .success()
    );
    let [log, fresh] = ["log", "fresh"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    assert!(
        log.starts_with("kept\ntime,") && log.contains("population after") && log.contains("\nrun,baseline,"),
        "{log}"
    );
    assert!(fresh.starts_with("first\ntime,") && fresh.contains("\npopulation after"), "{fresh}");
}

#[test]
fn grade_writes_the_table_of_what_it_can_read_and_replaces_no_hand_in() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("class")).unwrap();
    fs::write(folder.join("class/a.html"), include_str!("fixtures/released/hand-in.html")).unwrap();
    let printed = succeed(folder, "grade class --csv steps.csv --summary first.csv");
    assert!(
        printed.contains("Student <A>") && printed.contains("step 2: 0 of 1 right at first"),
        "{printed}"
    );
    let table = fs::read_to_string(folder.join("steps.csv")).unwrap();
    assert!(table.starts_with("student,date,file,lesson,step,") && table.contains(",None,0,"), "{table}");
    assert_eq!(fs::read_to_string(folder.join("first.csv")).unwrap().lines().count(), 3);
    assert_fails(
        &command(folder, "grade --csv class/a.html class").output().unwrap(),
        2,
        "the name of a hand-in",
    );

    fs::write(folder.join("class/b.html"), "<p>Late, sorry").unwrap();
    let output = command(folder, "grade class --csv again.csv").output().unwrap();
    assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("b.html"));
    assert_eq!(fs::read_to_string(folder.join("again.csv")).unwrap(), table);
}

#[test]
fn a_sweeps_plot_has_the_rows_that_were_kept_from_before() {
    let folder = tempfile::tempdir().unwrap();
    let sweep = "sweep attractor --vary h=0.2,0.4,0.8 --set beta_v=0 --readout beta_predicted";
    succeed(folder.path(), &format!("{sweep} --plot alone.csv"));
    succeed(folder.path(), &format!("{sweep} --csv rows.csv --plot curve.svg"));
    succeed(folder.path(), &format!("{sweep} --csv rows.csv --resume --plot resumed.csv"));
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(
        read("alone.csv").contains("2.666") && read("alone.csv") == read("resumed.csv"),
        "{}",
        read("resumed.csv")
    );
    assert!(read("curve.svg").starts_with("<svg"));
    let refused = command(folder.path(), "sweep attractor --plot none.png").output().unwrap();
    assert_fails(&refused, 2, "one or two parameters");
}

#[test]
fn a_fit_prints_json_and_saves_its_scene_and_no_output_replaces_a_track_or_a_course() {
    let folder = tempfile::tempdir().unwrap();
    let printed =
        succeed(folder.path(), "fit attractor --free eta=0.05:0.9 --target beta=3 --save fitted.toml --json");
    let fitted: Value = serde_json::from_str(&printed).unwrap();
    let again: Value = serde_json::from_str(&succeed(folder.path(), "run fitted.toml --json")).unwrap();
    assert!(fitted["converged"] == true && fitted["warnings"] == serde_json::json!([]), "{fitted}");
    assert_eq!(
        (&fitted["params"]["eta"], &fitted["readouts"]),
        (&again["params"]["eta"], &again["readouts"])
    );
    fs::write(folder.path().join("h.csv"), "t,h\n0,0\n1,1\n").unwrap();
    for line in [
        "run attractor --track h=h.csv:h --csv h.csv",
        "run attractor --track h=h.csv:h --record h.csv",
        "sweep attractor --track h=h.csv:h --vary eta=0.1,0.2 --plot h.csv",
        "fit attractor --free h --match beta=h.csv:h --residuals h.csv",
        "fit attractor --free h --match beta=h.csv:h --save h.csv",
    ] {
        assert_fails(&command(folder.path(), line).output().unwrap(), 2, "would replace the input");
    }
}
