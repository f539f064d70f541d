//! The phase diagram.

use super::{CircuitLab, points};
use crate::figure::{Figure, Handle, Ink, Mark, Menu, Point};
use crate::labs::Dynamics;
use crate::labs::circuit::design::Border;
use crate::labs::circuit::phases::{Choice, PhaseMap, SIDE, STARTS};
use crate::models::circuit::Fate;

/// The grip of the present knobs' point is this, and then the two knobs' names, each after a colon.
pub const PHASES_GRIP: &str = "phases";

/// The cells that have this `fate`, as one strip for each run of them along a row.
fn region(map: &PhaseMap, choice: &Choice, fate: Fate) -> Vec<[f64; 3]> {
    let mut strips = Vec::new();
    for row in 0..SIDE {
        let [bottom, top] = [row, row + 1].map(|edge| choice.value_at(1, edge as f64));
        let mut left = 0;
        for cells in Vec::from_iter((0..SIDE).map(|column| map.fate(column, row))).chunk_by(PartialEq::eq) {
            if cells[0] == Some(fate) {
                strips.extend(
                    [left, left + cells.len()].map(|edge| [choice.value_at(0, edge as f64), bottom, top]),
                );
                strips.push([f64::NAN; 3]);
            }
            left += cells.len();
        }
    }
    strips
}

/// The curve of a `border`, if it lies in the plane of the knobs that the diagram has.
fn curve(border: &Border, choice: &Choice) -> Option<Mark> {
    let formula_for = |axis: usize| border.knobs.iter().find(|(knob, _)| *knob == choice.axes[axis].index);
    let [(_, x), (_, y)] = [formula_for(0)?, formula_for(1)?];
    let point = |along: f64| [x, y].map(|formula| formula.at(&|()| along));
    Some(
        Mark::curve(border.range[0]..=border.range[1], 400, point, Ink::Exact)
            .weight(1.2)
            .labelled(&border.label),
    )
}

/// The diagram whose `arguments` may name two knobs, and then where each run starts.
pub fn diagram(lab: &CircuitLab, arguments: &[&str]) -> Option<Figure> {
    let knobs = lab.knobs();
    let choice = Choice::read(&knobs, arguments)?;
    let (finding, [x, y]) = (choice.map(lab), &choice.axes);
    let has_only_points = points(lab).len() == lab.design.circuit.groups.len();
    let fates = [
        (Fate::Silent, "silent", Ink::Faint),
        (Fate::Flat, if has_only_points { "steady" } else { "flat" }, Ink::Series(5)),
        (Fate::Bump, "a bump", Ink::Series(4)),
        (Fate::Travelling, "travelling", Ink::Series(2)),
        (Fate::Oscillating, "oscillating", Ink::Series(3)),
        (Fate::RunningAway, "running away", Ink::Series(7)),
    ];
    let regions = finding.result.iter().flat_map(|map| {
        let strips = fates.map(|(fate, words, ink)| (region(map, &choice, fate), words, ink));
        strips
            .into_iter()
            .filter(|(strips, ..)| !strips.is_empty())
            .map(|(strips, words, ink)| Mark { fill: 0.55, ..Mark::band(strips, ink).labelled(words) })
    });
    let (start, start_words) = STARTS[usize::from(choice.is_poked)];
    let note = match finding.result.as_ref().map(|map| map.done()) {
        None => "not worked out yet".to_owned(),
        Some(_) if !finding.is_current => "For the other knobs as they were a moment ago.".to_owned(),
        Some(done) if done < SIDE * SIDE => format!("{done} of {} runs are done.", SIDE * SIDE),
        Some(_) => {
            format!("Each cell is a run from {start_words}, with a small nudge, and without noise or cues.")
        }
    };
    let starts = STARTS.map(|(argument, words)| (argument.to_owned(), words.to_owned())).to_vec();
    let menus = [
        x.menu("x", &knobs, Some(y)),
        y.menu("y", &knobs, Some(x)),
        Menu { label: "from".to_owned(), argument: start.to_owned(), options: starts },
    ];
    let [x_knob, y_knob] = [x, y].map(|axis| &knobs[axis.index]);
    let present = Point::new(x_knob.value, y_knob.value, 0.0);
    let grip = format!("{PHASES_GRIP}:{}:{}", x_knob.param.name, y_knob.param.name);
    let handle = Handle::new(&grip, present, "the knobs now", Ink::Exact);
    Some(
        Figure::chart("What a run ends as", x.axis(&knobs), y.axis(&knobs))
            .with_all(regions)
            .with_all(lab.design.borders.iter().filter_map(|border| curve(border, &choice)))
            .with(Mark::dots([present], Ink::Exact).weight(1.5).labelled("the knobs now"))
            .with_click(handle.clone())
            .with_handle(handle)
            .with_menus(menus)
            .with_note(note),
    )
}
