use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::figure::Point;
use crate::labs::circuit::drawing::{Drawing, Edit, Field, NEW_GROUPS, Part, Space};
use crate::scene::presets;

const COMMENTED: &str = r#"# My notes
[knobs]
J = 3 # the coupling

# The first
[groups.zeta]
space = "ring" # closed
neurons = 16
input = "1 - 0.5 * cos(x + 0.25)" # tuned

[groups.alpha]
space = "ring"
neurons = 16
input = "2 * zeta.u - mean(zeta) + 0.1"

# Lateral
[[connections]]
from = "zeta"
to = "zeta"
weight = "J * cos(dx) - 2" # both signs

[[connections]]
from = "alpha"
to = "alpha"
weight = -1

[readouts]
gap = "zeta - alpha"

[pages]
Mine = ["zeta-profile", "gap", "weights-2"]"#;

fn drawing(scene: &Scene) -> Drawing {
    Drawing::of(&scene.lab).unwrap()
}

fn try_edit(scene: &Scene, edit: Edit) -> Result<Scene> {
    scene.clone().changed(&drawing(scene).changes(edit, &scene.params, &|_| false)?)
}

fn edited(scene: &Scene, edits: impl IntoIterator<Item = Edit>) -> Scene {
    edits.into_iter().fold(scene.clone(), |scene, edit| try_edit(&scene, edit).unwrap())
}

fn text(scene: &Scene) -> Arc<str> {
    Arc::clone(scene.lab.definition_text().unwrap())
}

fn values(scene: &Scene, field: Field) -> Vec<f64> {
    drawing(scene)
        .sum(field, &scene.params)
        .terms
        .iter()
        .flat_map(|term| &term.numbers)
        .map(|number| number.value)
        .collect()
}

#[test]
fn an_edit_changes_only_what_it_is_about() {
    let scene = read(COMMENTED).unwrap();
    let after = |edit: Edit| text(&edited(&scene, [edit])).to_string();
    let input = Field::Input(0);
    assert_eq!(
        after(Edit::SetNumbers(input, vec![([1, 0], 2.0), ([1, 1], 90.0)])),
        COMMENTED.replace("- 0.5 * cos(x + 0.25)", "+ 2 * cos(x - 1.5708)")
    );
    assert_eq!(after(Edit::RemoveTerm(input, 0)), COMMENTED.replace("1 - 0.5", "-0.5"));
    assert_eq!(
        after(Edit::AddTerm(Field::Weight(1), "-3".into())),
        COMMENTED.replace("weight = -1", "weight = \"-1 - 3\"")
    );
    assert_eq!(after(Edit::Rename(0, "omega".into())), COMMENTED.replace("zeta", "omega"));
    let added = after(Edit::AddGroup(Space::Point));
    assert_eq!(
        added,
        COMMENTED.replace("# Lateral", "[groups.unit]\nspace = \"point\"\ninput = 1\n\n# Lateral")
    );
}

#[test]
fn a_group_is_removed_with_all_that_depends_on_it_and_the_last_leaves_the_empty_drawing() {
    let scene = edited(&read(COMMENTED).unwrap(), [Edit::Remove(Part::Group(0))]);
    let left = text(&scene);
    assert!(
        !left.contains("zeta")
            && !left.contains('J')
            && left.contains("input = \"0.1\"")
            && left.contains("\"weights-1\""),
        "{left}"
    );
    let empty = edited(&scene, [Edit::Remove(Part::Group(0))]);
    assert_eq!(advanced(&empty, 0.1).simulation().neuron_count(), 0);
    assert_eq!(
        advanced(&edited(&empty, [Edit::AddGroup(Space::Line)]), 0.1).simulation().neuron_count(),
        200
    );
}

#[test]
fn a_bad_name_is_refused_with_its_reason() {
    let scene = read(COMMENTED).unwrap();
    for (name, reason) in [
        ("alpha", "taken by another group"),
        ("J", "taken by the knob J"),
        ("my ring", "cannot name a group"),
        ("", "cannot name a group"),
        ("x", "taken by"),
    ] {
        let error = try_edit(&scene, Edit::Rename(0, name.into())).err().unwrap().to_string();
        assert!(error.contains(reason), "{name}: {error}");
    }
}

#[test]
fn each_number_of_each_preset_becomes_a_knob_and_a_number_again_without_changing_the_run() {
    let outcome =
        |scene: &Scene| advanced(scene, 10.0 * scene.lab.dt).simulation().populations().0[0].activity();
    let mut count = 0;
    for preset in presets::of(crate::labs::find("circuit").unwrap()) {
        let (scene, drawn) = (&preset.scene, drawing(&preset.scene));
        let of_groups = (0..drawn.group_names().count())
            .flat_map(|group| [Field::Input(group), Field::Rate(group), Field::Tau(group)]);
        let expected = drawn.group_names().next().map(|_| outcome(scene)).unwrap_or_default();
        for field in of_groups.chain((0..drawn.connection_count()).map(Field::Weight)) {
            for (term, own) in drawn.sum(field, &scene.params).terms.iter().enumerate() {
                for index in (0..own.numbers.len()).filter(|index| own.numbers[*index].knob.is_none()) {
                    let knobbed = edited(scene, [Edit::MakeKnob(field, [term, index])]);
                    assert_eq!(knobbed.lab.params.len(), scene.lab.params.len() + 1);
                    for scene in [edited(&knobbed, [Edit::UseKnob(field, [term, index], None)]), knobbed] {
                        let is_same = outcome(&scene)
                            .iter()
                            .zip(&expected)
                            .all(|(ours, theirs)| (ours - theirs).abs() <= 1e-6 * theirs.abs().max(1.0));
                        assert!(is_same, "{}: {}", preset.name, text(&scene));
                    }
                    count += 1;
                }
            }
        }
    }
    assert!(count > 100, "{count}");
}

#[test]
fn a_number_takes_any_sign_wherever_it_stands() {
    let scene = read("[groups.a]\nspace = 'point'\ninput = '5 − 2^2 * 1e-1 - -3 / 4'").unwrap();
    assert_eq!(values(&scene, Field::Input(0)), [5.0, 2.0, 2.0, 0.1, -3.0, 4.0]);
    let scene = edited(
        &scene,
        [Edit::SetNumbers(
            Field::Input(0),
            vec![([0, 0], -1.0), ([1, 0], -3.0), ([1, 2], -2.0), ([2, 0], 2.0)],
        )],
    );
    assert_near(number(&advanced(&scene, 1.0), "a_mean").max(0.0), -1.0 - 9.0 * -2.0 - 2.0 / 4.0, 1e-9);
}

#[test]
fn every_offer_is_recognised_and_its_handles_go_where_they_are_dragged() {
    for (space, ..) in NEW_GROUPS {
        let start = edited(
            &Scene::load("circuit-empty").unwrap(),
            [Edit::AddGroup(space), Edit::Connect { from: 0, to: 0 }],
        );
        for field in [Field::Input(0), Field::Rate(0), Field::Weight(0)] {
            for (name, formula) in drawing(&start).offers(field) {
                let scene = edited(&start, [Edit::Replace(field, formula)]);
                let (drawn, context) = (drawing(&scene), format!("{space:?} {name}"));
                let sum = drawn.sum(field, &scene.params);
                assert!(sum.terms.iter().all(|term| term.name.is_some()), "{context}");
                for (index, handle) in drawn
                    .shape(&sum, &scene.params)
                    .iter()
                    .flat_map(|figure| figure.handles.iter().enumerate())
                {
                    let is_of_height =
                        handle.label.starts_with(['h', 'l']) || handle.label.starts_with("weight");
                    let step =
                        if space.is_angular() && !matches!(field, Field::Rate(_)) { 20.0 } else { 0.75 };
                    let (axis, wanted) = if is_of_height {
                        (1, handle.at + Point::y())
                    } else {
                        (0, handle.at + step * Point::x())
                    };
                    let moved = edited(&scene, drawn.reshaping(&sum, &handle.grip, wanted));
                    let redrawn = drawing(&moved);
                    let now =
                        redrawn.shape(&redrawn.sum(field, &moved.params), &moved.params).unwrap().handles
                            [index]
                            .at;
                    assert!(
                        (now[axis] - wanted[axis]).abs() < 0.15 * step.max(1.0),
                        "{context}: {} is at {now}",
                        handle.label
                    );
                }
            }
        }
    }
}

#[test]
fn random_edits_of_any_spelling_give_a_circuit_that_runs_and_draws() {
    let spellings = [
        COMMENTED,
        "[groups]",
        "groups = { a = { space = 'line', neurons = 9 } }\nconnections = [{ from = 'a', to = 'a', weight = 'k' }]\nknobs = { k = 1 }",
        "knobs.k.value = 1\ngroups.a.space = 'point'\ngroups.a.input = 'k'",
        "[knobs.\"β\"]\nvalue = 1\n[groups.\"θ\"]\nspace = 'ring'\nneurons = 5\ninput = '''\nβ\n  + 1'''",
    ];
    for (round, spelling) in spellings.iter().cycle().take(15).enumerate() {
        let generator = &mut crate::random::stream(round as u64, "edits");
        let mut scene = read(spelling).unwrap();
        for _ in 0..25 {
            let drawn = drawing(&scene);
            let (groups, connections) = (drawn.group_names().count(), drawn.connection_count());
            let mut edits =
                vec![Edit::AddGroup([Space::Ring, Space::Point, Space::Line][generator.random_range(0..3)])];
            if groups > 0 {
                let [group, to] = [(); 2].map(|()| generator.random_range(0..groups));
                let mut fields = vec![Field::Input(group), Field::Rate(group), Field::Tau(group)];
                fields.extend((0..connections).map(Field::Weight));
                let field = *fields.choose(generator).unwrap();
                let sum = drawn.sum(field, &scene.params);
                let term = generator.random_range(0..sum.terms.len());
                edits.extend([
                    Edit::Connect { from: group, to },
                    Edit::Remove(Part::Group(group)),
                    Edit::Move(group, [0.3, 1.2]),
                    Edit::Rename(group, format!("é{}", generator.random::<u32>())),
                ]);
                edits.extend((0..connections).map(|index| Edit::Remove(Part::Connection(index))).next_back());
                if matches!(field, Field::Input(_) | Field::Weight(_)) {
                    edits.extend([
                        Edit::RemoveTerm(field, term),
                        Edit::AddTerm(field, drawn.offers(field).choose(generator).unwrap().1.clone()),
                    ]);
                }
                if let Some(number) = sum.terms[term].numbers.first() {
                    edits.extend(number.knob.is_none().then_some(Edit::MakeKnob(field, [term, 0])));
                    edits.push(Edit::SetNumbers(field, vec![([term, 0], 0.02)]));
                }
            }
            let edit = edits.choose(generator).unwrap().clone();
            scene = try_edit(&scene, edit.clone())
                .unwrap_or_else(|error| panic!("{edit:?}: {error} in\n{}", text(&scene)));
            assert!(advanced(&scene, 0.002).simulation().figure("circuit-drawing").is_some());
            assert_eq!(
                text(&Scene::parse(&scene.to_toml(Path::new("")), Path::new("")).unwrap()).replace('\n', ""),
                text(&scene).replace('\n', "")
            );
        }
    }
}

#[test]
fn arrows_tell_the_signs_of_their_weights() {
    let legend = |weight: &str| {
        let body = format!(
            "[groups.a]\nspace = 'line'\nneurons = 999\n[[connections]]\nfrom = 'a'\nto = 'a'\nweight = '{weight}'"
        );
        let figure = run_for(&body, "", 0.0).simulation().figure("circuit-drawing").unwrap();
        figure.marks.into_iter().find_map(|mark| mark.label).unwrap()
    };
    assert_eq!(
        ["gauss(d, 0.001)", "-1", "9 * gauss(d, 0.001) - 1", "0"].map(legend),
        ["excites", "inhibits", "excites and inhibits", "no weight"]
    );
}
