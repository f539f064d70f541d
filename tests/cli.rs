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
    let page = fs::read_to_string(folder.path().join("report/index.html")).unwrap();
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
        ("run frames --csv no/such/folder.csv", "cannot write"),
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
            let mut shell = Command::new("sh");
            shell.args([
                "-c",
                "ulimit -v 4194304 && exec \"$@\"",
                "sh",
                env!("CARGO_BIN_EXE_popscope"),
                "run",
                lab,
                "--steps",
                "2",
                "--threads",
                "2",
            ]);
            let output = shell.args(case.split_whitespace()).output().unwrap();
            assert!(
                matches!(output.status.code(), Some(0 | 2)),
                "{lab} {case}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
    }
}
