//! What only a file can have: its schema, its curation and its layout on a sheet.

use std::fs;
use std::path::Path;

use super::*;
use crate::data::fixtures;
use crate::import::request::Files;

fn open(path: &Path, added: &[&str], settings: &str) -> Result<Imported> {
    let request = request(settings);
    let files = Files {
        path: Some(path.to_owned()),
        held: Vec::new(),
        added: added.iter().map(|name| (*name).to_owned()).collect(),
    };
    import(&mut files.open(&request, &Task::default())?, &request, METHOD, &Task::default())
}

fn fixture(name: &str, settings: &str) -> Imported {
    open(&fixtures::path(name), &[], settings).unwrap_or_else(|error| panic!("{name} {settings}: {error}"))
}

fn rates(imported: Imported) -> Vec<f64> {
    assert!(imported.doubts.questions().next().is_none(), "{}", messages(&imported));
    rates_of(&imported.outcome.unwrap())
}

fn expected() -> Vec<f64> {
    rates(fixture("trials.csv", ""))
}

#[test]
fn odd_layouts_give_the_rows_of_the_table() {
    for (name, settings) in [
        ("odd.nwb", "spikes=spike_times direction=angle quality=good"),
        ("odd.nwb", "spikes=spike_times:1-6 direction=angle"),
        ("odd.nwb", "activity=turned direction=head axes=neuron,time"),
        ("odd.nwb", "activity=growable direction=head:1 duration=0.5"),
        ("texts.mat", "activity=counts direction=cells duration=0.5"),
        ("texts.mat", "activity=counts direction=letters duration=0.5"),
        ("texts.mat", "activity=s{2}.counts direction=s{2}.angle duration=0.5"),
        ("texts.npz", "activity=counts direction=angle duration=0.5"),
        ("texts.npz", "activity=counts direction=narrow duration=0.5"),
    ] {
        assert_alike(&rates(fixture(name, settings)), &expected());
    }
    let turned = fixture("odd.nwb", "activity=turned direction=head");
    assert!(messages(&turned).contains("The guess is \"neuron,time\""));
    assert_alike(&rates_of(&turned.outcome.unwrap()), &expected());
    // The multi-unit's spikes are more than may be read, which shows that they were not read above.
    let refusal = open(&fixtures::path("odd.nwb"), &[], "spikes=spike_times direction=angle").err().unwrap();
    assert!(refusal.to_string().contains("100 million values"), "{refusal}");
}

#[test]
fn invalid_times_hold_in_whichever_file_they_stand() {
    let rows = |main: &str, added: &[&str], settings: &str| {
        let study = open(&fixtures::path(main), added, settings).unwrap().outcome.unwrap().study.unwrap();
        (study.starts.len(), study.left_out.missing)
    };
    let settings = "spikes=units/spike_times onset=intervals/trials/start_time window=0:0.5 direction=angle";
    assert_eq!(rows("epochs.nwb", &["odd.nwb"], settings), (25, 2));
    assert_eq!(rows("odd.nwb", &["epochs.nwb"], settings), (25, 2));
    // A unit of the second file keeps its own observed times, although the first file has taken the names.
    assert_eq!(
        rows("epochs.nwb", &["trials.nwb"], "spikes=trials/units/spike_times direction=target_angle"),
        (24, 2)
    );
}

#[test]
fn a_file_whose_only_intervals_are_epochs_asks_for_the_bin_width() {
    let imported = fixture("epochs.nwb", "spikes=spike_times direction=head");
    assert_eq!(imported.doubts.guesses(), [("bin".to_owned(), "0.2".into())]);
    assert_eq!(imported.outcome.unwrap().study.unwrap().starts.len(), 120);
}

#[test]
fn every_generation_of_phy_says_which_clusters_are_noise() {
    let info = "id\tKSLabel\tamp\tgroup\n2\tmua\t1\tgood\n7\tgood\t1\tnoise\n10\tmua\t1\t\n11\tgood\t1\t\n";
    let automatic = ("cluster_KSLabel.tsv", "cluster_id\tKSLabel\n2\tmua\n7\tgood\n10\tmua\n11\tgood\n");
    for files in [
        &[("cluster_info.tsv", info)][..],
        &[(
            "cluster_groups.csv",
            "cluster_id\tgroup\r\n2\tgood\r\n7\tnoise\r\n10\tMUA\r\n11\tgood\r\n99\tnoise\r\n",
        )],
        &[("cluster_groups.csv", "cluster_id,group\n2,good\n7,noise\n"), automatic],
        &[
            ("cluster_group.tsv", "cluster_id\tgroup\n2\tgood\n7\tnoise\n"),
            ("cluster_groups.csv", "cluster_id\tgroup\n30\tnoise\n"),
            automatic,
        ],
    ] {
        let folder = tempfile::tempdir().unwrap();
        for name in ["spike_times.npy", "spike_clusters.npy", "params.py", "trials.csv"] {
            fs::copy(fixtures::path("sorter").join(name), folder.path().join(name)).unwrap();
        }
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let import = |quality: &str| {
            open(folder.path(), &["trials.csv"], &format!("onset=onset window=0:0.5 quality={quality}"))
                .unwrap()
        };
        let names = |quality: &str| import(quality).outcome.unwrap().study.unwrap().origin.names;
        assert_eq!(
            import("usable").plan.notes,
            [format!("Clusters left out because they are marked as noise: 1, by {}.", files[0].0)]
        );
        assert_alike(&rates(import("usable")), &expected());
        assert_eq!(names("good"), ["cluster 2", "cluster 11"]);
        assert_eq!(names("all").len(), 6);
    }
}

fn edited(name: &str, edit: impl Fn(&str) -> String, settings: &str) -> Result<Imported> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), edit(&fs::read_to_string(fixtures::path(name)).unwrap())).unwrap();
    open(&folder.path().join(name), &[], settings)
}

#[test]
fn a_table_is_read_as_its_author_sees_it() {
    let long = "spikes=time neuron_id=unit trial_id=trial window=0:0.5";
    let said_once = |text: &str| {
        let mut last = "";
        let line = |line| {
            let (trial, rest) = str::split_once(line, ',').unwrap();
            format!("{},{rest}\n", if std::mem::replace(&mut last, trial) == trial { "" } else { trial })
        };
        text.lines().map(line).collect()
    };
    assert_alike(&rates(edited("spike_rows.csv", said_once, long).unwrap()), &expected());
    let spaced = |text: &str| {
        text.replace(",n", ",n ").replacen("n 1", "n\u{a0}1", 1).replacen("n 2", "n \u{200b}2", 1)
    };
    assert_alike(
        &rates(edited("long.csv", spaced, "neuron_id=unit trial_id=trial duration=0.5").unwrap()),
        &expected(),
    );

    let blank = |text: &str| format!("{text}25,blank,0.5,1,1,1,1,1\n");
    assert!(
        messages(&edited("trials.csv", blank, "").unwrap())
            .contains("line 26, column \"direction_deg\": \"blank\" is not a number")
    );
    assert_alike(&rates(edited("trials.csv", blank, "skip=Blank").unwrap()), &expected());
}

#[test]
fn a_second_table_is_asked_about_and_left_out_by_its_lines() {
    let below = |text: &str| format!("Made up\n\n{text}\nsize,mean\n1,2.5\n2,3.5\n");
    assert!(
        messages(&edited("trials.csv", below, "").unwrap())
            .contains("(--lines FROM:TO). The guess is \"2:27\"")
    );
    assert_alike(&rates(edited("trials.csv", below, "lines=2:27").unwrap()), &expected());

    assert!(messages(&fixture("merged.xlsx", "duration=0.5")).contains("The guess is \"1:25\""));
    let baselines = |imported: Imported| {
        Vec::from_iter(imported.outcome.unwrap().study.unwrap().tuning.iter().map(|cosine| cosine.depth()))
    };
    assert_alike(
        &baselines(fixture("merged.xlsx", "duration=0.5 lines=1:25")),
        &baselines(fixture("trials.csv", "")),
    );
}

#[test]
fn another_table_is_decoded_by_the_names_of_its_columns() {
    let folder = tempfile::tempdir().unwrap();
    let table = fs::read_to_string(fixtures::path("trials.csv")).unwrap();
    let reversed = |line: &str| Vec::from_iter(line.rsplit(',').take(6)).join(",") + "\n";
    fs::write(folder.path().join("trials.csv"), &table).unwrap();
    fs::write(folder.path().join("sleep.csv"), String::from_iter(table.lines().map(reversed))).unwrap();
    for (added, name) in [(&["sleep.csv"][..], "sleep/*"), (&["sleep.csv"], "sleep"), (&[], "sleep.csv")] {
        let imported =
            open(&folder.path().join("trials.csv"), added, &format!("apply={name} duration=0.5")).unwrap();
        assert!(!messages(&imported).contains("not used"), "{}", messages(&imported));
        let unlabelled = imported.outcome.unwrap().unlabelled.unwrap();
        assert_alike(
            &Vec::from_iter((0..5).flat_map(|neuron| unlabelled.rates(neuron)).copied()),
            &expected()[..5 * 24],
        );
    }
}

#[test]
fn a_pickle_is_named_whatever_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["counts.pkl", "counts.npy"] {
        fs::write(folder.path().join(name), b"\x80\x04\x95\x05\0\0\0\0\0\0\0K\x01.").unwrap();
        let refusal = open(&folder.path().join(name), &[], "").err().unwrap().to_string();
        assert!(refusal.contains("Python pickle") && refusal.contains(".npz"), "{refusal}");
    }
}

#[test]
fn the_units_of_two_files_each_keep_their_curation_and_their_observed_times() {
    let spikes = "spikes=units/spike_times,processing/sorting/units/spike_times:1-6";
    let imported = open(&fixtures::path("epochs.nwb"), &["odd.nwb"], &format!("{spikes} direction=angle"));
    let study = imported.unwrap().outcome.unwrap().study.unwrap();
    assert_eq!((study.tuning.len(), study.starts.len()), (10, 24));
}

#[test]
fn another_session_is_decoded_in_its_own_trials_and_leaves_the_fit_alone() {
    let folder = tempfile::tempdir().unwrap();
    for (from, to) in [("trials.nwb", "day1.nwb"), ("trials.nwb", "day2.nwb"), ("epochs.nwb", "wake.nwb")] {
        fs::copy(fixtures::path(from), folder.path().join(to)).unwrap();
    }
    let outcome = open(
        &folder.path().join("day1.nwb"),
        &["day2.nwb"],
        "spikes=spike_times:2-5 direction=target_angle apply=day2",
    )
    .unwrap()
    .outcome;
    let unlabelled = outcome.unwrap().unlabelled.unwrap();
    assert_eq!(unlabelled.rows(), 26);
    assert_alike(&unlabelled.rates(0)[..24], &expected()[24..48]);

    // The applied file's invalid times lie in the last of these bins.
    let rows = |more: &str| {
        let imported = open(
            &folder.path().join("wake.nwb"),
            &[],
            &format!("spikes=spike_times direction=head bin=1 lag=-1 {more}"),
        );
        imported.unwrap().outcome.unwrap().study.unwrap().starts.len()
    };
    assert_eq!([rows(""), rows("apply=day2.nwb")], [24, 24]);
}

#[test]
fn neurons_with_other_names_or_ids_are_refused_or_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    let apply = |labelled: &str, applied: &str, settings: &str| {
        fs::write(folder.path().join("a.csv"), labelled).unwrap();
        fs::write(folder.path().join("b.csv"), applied).unwrap();
        open(&folder.path().join("a.csv"), &[], &format!("apply=b.csv duration=1 {settings}"))
    };
    let rows = String::from_iter(
        (0..24).map(|row| format!("{},{},{},{}\n", row % 4 * 90, row % 7, row % 3, row % 5)),
    );
    let wide = format!("direction,n1,n2,n3\n{rows}");
    let refusal = apply(&wide, "n1,n3,n4\n1,2,3\n4,5,6\n", "").err().unwrap().to_string();
    assert!(refusal.ends_with("\"b.csv\" lacks n2"), "{refusal}");
    assert!(messages(&apply(&wide, "x,y,z\n1,2,3\n4,5,6\n", "").unwrap()).contains("\"x\" as \"n1\""));
    let rates = |imported: Result<Imported>| {
        let unlabelled = imported.unwrap().outcome.unwrap().unlabelled.unwrap();
        Vec::from_iter((0..3).flat_map(|neuron| unlabelled.rates(neuron)).copied())
    };
    assert_eq!(rates(apply(&wide, "n3,n1,n2\n3,1,2\n", "")), [1.0, 2.0, 3.0]);
    assert_eq!(rates(apply(&wide, "1,2,3\n4,5,6\n", "")), [1.0, 4.0, 2.0, 5.0, 3.0, 6.0]);

    let long = |first: usize| {
        let line = |at: usize| format!("{},{},{},{}\n", at / 3, at / 3 % 4 * 90, first + at % 3, at % 7);
        format!("trial,direction,unit,count\n{}", String::from_iter((0..72).map(line)))
    };
    let warnings =
        messages(&apply(&long(0), &long(1), "activity=count neuron_id=unit trial_id=trial").unwrap());
    assert!(warnings.contains("lacks unit 0") && warnings.contains("do not know its unit 3"), "{warnings}");
}
