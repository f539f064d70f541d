//! Random circuits against the dense formula, which is written out here link by link. It shares only the parser.

use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::formula::{Form, SizeLimits, Syntax};
use crate::random::{self, Generator};

const DT: f64 = 0.001;
const STEPS: usize = 8;
/// The step at which the knob `k` moves, with its value before and after.
const CUE: (usize, [f64; 2]) = (4, [2.0, 0.7]);

const SPACES: [&str; 8] = ["point", "ring", "ring", "line", "torus", "torus", "plane", "sphere"];
const TAUS: [&str; 3] = ["0.01", "0.004 * k", "0.01 + 0.005 * cos(x + u)"];
const RATES: [&str; 4] = ["max(u, 0)", "tanh(k * u + y)", "u^2 / (1 + mean(u^2))", "sigmoid(u) + 10 * t"];
const INPUTS: [&str; 4] = ["1", "cos(x - k) + y", "mean(g0) - sin(300 * t) / N", "mean(g0.u^2) * x"];
const RULES: [&str; 2] = ["50 * post * (pre - post * w)", "k * pre * cos(dx) - w * y0"];
const FACTORS: [&str; 26] = [
    "k",
    "0.5",
    "N / 50",
    "cos(d)",
    "cos(dx)",
    "sin(k * dx + 1)",
    "cos(k * d)",
    "cos(dx - 2 * dy)",
    "cos(x - x0 - y0)",
    "sin(x + y)",
    "cos(y0 - x0)",
    "gauss(d, k)",
    "gauss(d, 0.3)",
    "exp(-d^2 / k)",
    "exp(-abs(dx) - dy^2)",
    "gauss(dx - 0.3, 0.5)",
    "gauss(dy, k)",
    "gauss(x - x0, 1)",
    "gauss(wrap(x - x0 + 0.1), k)",
    "exp(k * cos(d))",
    "dx",
    "dy",
    "(1 + cos(dx))^2",
    "1 / (1 + d)",
    "tanh(x * y0)",
    "gauss(2 * x - x0, 2)",
];

#[derive(Clone, PartialEq)]
struct Grid {
    space: &'static str,
    sides: [usize; 2],
}

struct Group {
    grid: Grid,
    /// Its `tau`, `rate` and `input`.
    formulas: [&'static str; 3],
}

struct Connection {
    ends: [usize; 2],
    weight: String,
    delay: usize,
    same: Option<usize>,
    learn: Option<&'static str>,
}

impl Grid {
    fn places(&self) -> Vec<[f64; 2]> {
        let [nx, ny] = self.sides;
        let round = |index: usize, count: usize| -PI + TAU * index as f64 / count as f64;
        let flat = |index: usize, count: usize| -1.0 + 3.0 * (index as f64 + 0.5) / count as f64;
        let place = |neuron: usize| match (self.space, neuron / ny, neuron % ny) {
            ("point", ..) => [0.0; 2],
            ("ring", i, _) => [round(i, nx), 0.0],
            ("line", i, _) => [flat(i, nx), 0.0],
            ("torus", i, j) => [round(i, nx), round(j, ny)],
            ("plane", i, j) => [flat(i, nx), flat(j, ny)],
            (_, i, _) => {
                [wrapped(i as f64 * PI * (3.0 - 5_f64.sqrt())), (1.0 - (2 * i + 1) as f64 / nx as f64).asin()]
            }
        };
        (0..nx * ny).map(place).collect()
    }
}

fn wrapped(angle: f64) -> f64 {
    (angle + PI + 1e-12).rem_euclid(TAU) - PI - 1e-12
}

fn parsed(text: &str) -> Syntax {
    Syntax::parse(text, SizeLimits { characters: 1000, operators: 100, depth: 20 }).unwrap()
}

/// The value of a formula for one neuron or link. `mean` gives that of a mean over a group.
fn value(syntax: &Syntax, name: &dyn Fn(&str) -> f64, mean: &dyn Fn(&Syntax) -> f64) -> f64 {
    match &syntax.form {
        Form::Number(number) => *number,
        Form::Name(known) => name(known),
        Form::Unary(function, inner) => function.of(value(inner, name, mean)),
        Form::Binary(function, inner) => {
            function.of(value(&inner[0], name, mean), value(&inner[1], name, mean))
        }
        Form::Call(_, arguments) => mean(&arguments[0]),
    }
}

fn random_circuit(generator: &mut Generator) -> (Vec<Group>, Vec<Connection>) {
    let mut groups: Vec<Group> = Vec::new();
    for _ in 0..generator.random_range(1..=3) {
        let space = *SPACES.choose(generator).unwrap();
        let sides = match space {
            "point" => [1, 1],
            "torus" | "plane" => [0, 0].map(|_| generator.random_range(1..=11)),
            _ => [generator.random_range(1..=90), 1],
        };
        // Later groups often share the first one's grid, or its x.
        let grid = match (groups.first().map(|first| &first.grid), generator.random_range(0..4)) {
            (Some(first), 0) => first.clone(),
            (Some(Grid { space: "torus", sides }), 1) => Grid { space: "ring", sides: [sides[0], 1] },
            (Some(Grid { space: "plane", sides }), 1) => Grid { space: "plane", sides: [3, sides[1]] },
            _ => Grid { space, sides },
        };
        groups.push(Group {
            grid,
            formulas: [&TAUS[..], &RATES, &INPUTS].map(|choices| *choices.choose(generator).unwrap()),
        });
    }
    let connection = |_| {
        let ends = [0, 0].map(|_| generator.random_range(0..groups.len()));
        let mut weight = (*FACTORS.choose(generator).unwrap()).to_owned();
        for _ in 0..generator.random_range(0..4) {
            let factor = FACTORS.choose(generator).unwrap();
            weight = format!("({weight}) {} {factor}", ["+", "-", "*", "*"].choose(generator).unwrap());
        }
        let values = |group: usize, axis: usize| -> BTreeSet<u64> {
            groups[group].grid.places().iter().map(|place| place[axis].to_bits()).collect()
        };
        let is_shared = |axis: &usize| {
            values(ends[0], *axis) == values(ends[1], *axis) && values(ends[0], *axis).len() > 1
        };
        let same = Some(generator.random_range(0..6)).filter(|axis| *axis < 2).filter(is_shared);
        let learn = RULES.get(generator.random_range(0..16)).copied();
        Connection { ends, weight, delay: *[0, 0, 1, 3].choose(generator).unwrap(), same, learn }
    };
    let connections = (0..2).map(connection).collect();
    (groups, connections)
}

fn text_of(groups: &[Group], connections: &[Connection]) -> String {
    let mut text = format!("[knobs]\nk = {}\n", CUE.1[0]);
    for (index, Group { grid: Grid { space, sides }, formulas: [tau, rate, input] }) in
        groups.iter().enumerate()
    {
        let neurons =
            if ["torus", "plane"].contains(space) { format!("{sides:?}") } else { sides[0].to_string() };
        let extent = if ["line", "plane"].contains(space) { "extent = [-1, 2]\n" } else { "" };
        text += &format!(
            "[groups.g{index}]\nspace = '{space}'\nneurons = {neurons}\n{extent}start = 'sin(3 * x + 1) + cos(5 * y)'\n"
        );
        text += &format!("tau = '{tau}'\nrate = '{rate}'\ninput = '{input}'\n");
    }
    for Connection { ends: [from, to], weight, delay, same, learn } in connections {
        text += &format!(
            "[[connections]]\nfrom = 'g{from}'\nto = 'g{to}'\nweight = '{weight}'\ndelay = {}\n",
            *delay as f64 * DT
        );
        text.extend(same.map(|axis| format!("same = '{}'\n", ["x", "y"][axis])));
        text.extend(learn.map(|rule| format!("learn = '{rule}'\n")));
    }
    text + &format!("[[cue]]\nat = {}\nset.k = {}\n", CUE.0 as f64 * DT, CUE.1[1])
}

/// The value of a `formula` for each neuron of the `group` with this index, given all potentials and the first group's rates.
fn over_group(
    formula: &str,
    groups: &[Group],
    group: usize,
    [k, t]: [f64; 2],
    u: &[Vec<f64>],
    first_rates: &[f64],
) -> Vec<f64> {
    let places = groups[group].grid.places();
    let name = |name: &str, neuron: usize| match name {
        "x" | "y" => places[neuron][usize::from(name == "y")],
        "u" => u[group][neuron],
        "g0" => first_rates[neuron],
        "g0.u" => u[0][neuron],
        "N" => places.len() as f64,
        "k" => k,
        _ => t,
    };
    let count = if formula.contains("g0") { u[0].len() } else { places.len() };
    let mean = |inner: &Syntax| {
        (0..count).map(|neuron| value(inner, &|known| name(known, neuron), &|_| f64::NAN)).sum::<f64>()
            / count as f64
    };
    let syntax = parsed(formula);
    (0..places.len()).map(|neuron| value(&syntax, &|known| name(known, neuron), &mean)).collect()
}

/// The value of a `formula` for each link, target by target. `others` gives w, pre and post.
fn over_links(
    formula: &str,
    source: &Grid,
    target: &Grid,
    k: f64,
    others: &dyn Fn(&str, usize, usize) -> f64,
) -> Vec<Vec<f64>> {
    let (syntax, sources) = (parsed(formula), source.places());
    let link = |to: usize, [x, y]: [f64; 2], from: usize, [x0, y0]: [f64; 2]| {
        let [dx, dy] = [x - x0, y - y0]
            .map(|gap| if ["ring", "torus"].contains(&source.space) { wrapped(gap) } else { gap });
        let haversine = (0.5 * dy).sin().powi(2) + y.cos() * y0.cos() * (0.5 * dx).sin().powi(2);
        let d = if source.space == "sphere" {
            2.0 * haversine.clamp(0.0, 1.0).sqrt().asin()
        } else {
            dx.hypot(dy)
        };
        let known = [
            ("x", x),
            ("y", y),
            ("x0", x0),
            ("y0", y0),
            ("dx", dx),
            ("dy", dy),
            ("d", d),
            ("k", k),
            ("N", sources.len() as f64),
        ];
        let name = |name: &str| {
            known
                .iter()
                .find(|(known, _)| *known == name)
                .map_or_else(|| others(name, to, from), |(_, value)| *value)
        };
        value(&syntax, &name, &|_| f64::NAN)
    };
    let row = |(to, place): (usize, [f64; 2])| {
        sources.iter().enumerate().map(|(from, origin)| link(to, place, from, *origin)).collect()
    };
    target.places().into_iter().enumerate().map(row).collect()
}

/// Every group's rates after the last step.
fn dense_rates(groups: &[Group], connections: &[Connection]) -> Vec<Vec<f64>> {
    let start = |group: &Group| {
        group.grid.places().iter().map(|[x, y]| (3.0 * x + 1.0).sin() + (5.0 * y).cos()).collect()
    };
    let mut u: Vec<Vec<f64>> = groups.iter().map(start).collect();
    let mut past: Vec<Vec<Vec<f64>>> = Vec::new();
    let mut weights = vec![Vec::new(); connections.len()];
    for step in 0..=STEPS {
        let k = CUE.1[usize::from(step >= CUE.0)];
        let of = |group: usize, formula: usize, first_rates: &[f64]| {
            over_group(groups[group].formulas[formula], groups, group, [k, step as f64 * DT], &u, first_rates)
        };
        past.push((0..groups.len()).map(|group| of(group, 1, &[])).collect());
        let now = &past[step];
        let mut drives: Vec<Vec<f64>> = (0..groups.len()).map(|group| of(group, 2, &now[0])).collect();
        let taus: Vec<Vec<f64>> = (0..groups.len()).map(|group| of(group, 0, &[])).collect();
        for (Connection { ends: [from, to], weight, delay, same, learn }, weights) in
            connections.iter().zip(&mut weights)
        {
            let [source, target] = [&groups[*from].grid, &groups[*to].grid];
            if step == 0 || step == CUE.0 && learn.is_none() {
                *weights = over_links(weight, source, target, k, &|_, _, _| f64::NAN);
            }
            let (pre, sources) = (&past[step.saturating_sub(*delay)][*from], source.places());
            for ((drive, row), place) in drives[*to].iter_mut().zip(&*weights).zip(target.places()) {
                let linked = || {
                    (0..pre.len()).filter(|from| same.is_none_or(|axis| sources[*from][axis] == place[axis]))
                };
                *drive += linked().map(|from| row[from] * pre[from]).sum::<f64>() / linked().count() as f64;
            }
            if let Some(rule) = learn {
                let others = |name: &str, target: usize, source: usize| match name {
                    "w" => weights[target][source],
                    "pre" => pre[source],
                    _ => now[*to][target],
                };
                let changes = over_links(rule, source, target, k, &others);
                weights
                    .iter_mut()
                    .flatten()
                    .zip(changes.iter().flatten())
                    .for_each(|(weight, change)| *weight += DT * change);
            }
        }
        for ((u, drive), tau) in
            u.iter_mut().flatten().zip(drives.iter().flatten()).zip(taus.iter().flatten())
        {
            *u += (1.0 - (-DT / tau).exp()) * (drive - *u);
        }
    }
    past.pop().unwrap()
}

/// `POPSCOPE_ROUNDS` makes the search longer.
#[test]
fn random_circuits_agree_with_the_dense_formula() {
    let rounds: u64 = std::env::var("POPSCOPE_ROUNDS").map_or(3, |rounds| rounds.parse().unwrap());
    let mut methods = BTreeSet::new();
    let mut halted = 0;
    for seed in 0..150 * rounds {
        let (groups, connections) = random_circuit(&mut random::stream(seed, "circuits"));
        let text = text_of(&groups, &connections);
        let run = run_for(&text, "", STEPS as f64 * DT);
        // Products of large factors can run away within these few steps.
        if run.simulation().has_failed() {
            halted += 1;
            continue;
        }
        for (index, expected) in dense_rates(&groups, &connections).iter().enumerate() {
            let size = expected.iter().fold(1.0, |size: f64, rate| size.max(rate.abs()));
            for (rate, expected) in rates(&run, &format!("g{index}")).iter().zip(expected) {
                // A distance near half a great circle is exact only to the root of the rounding.
                assert!(
                    (rate - expected).abs() < 1e-7 * size,
                    "seed {seed}, g{index}: {rate}, not {expected}, in\n{text}"
                );
            }
        }
        methods.extend((1..=2).filter_map(|connection| method(&run, connection)));
    }
    assert!(halted < 8 * rounds, "{halted}");
    for structure in ["a constant", "low rank", "separable factors", "a convolution", "a dense matrix", " + "]
    {
        assert!(
            methods.iter().any(|method| method.contains(structure)),
            "{structure} is not among {methods:?}"
        );
    }
}
