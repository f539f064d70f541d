//! A figure's table holds what the figure draws.

use super::*;
use crate::figure::{Ink, Shape, plain};
use crate::testing::brisk_snapshot;

/// The numbers that a `figure` shows, by place, by colour or in a box.
fn drawn_numbers(figure: &Figure) -> Vec<f64> {
    let (is_placed, axes) = match &figure.frame {
        Frame::Chart { x, y, .. } => (true, vec![x.categories.is_empty(), y.categories.is_empty()]),
        Frame::Polar { .. } => (true, vec![true; 2]),
        Frame::Space(_) => (true, vec![true; 3]),
        Frame::Diagram { .. } | Frame::Table(_) => (false, Vec::new()),
    };
    let mut numbers = Vec::new();
    for mark in &figure.marks {
        let points = match &mark.shape {
            Shape::Line(points) | Shape::Dots { points, .. } if is_placed => points.as_slice(),
            Shape::Arrows(pairs) | Shape::Segments(pairs) | Shape::Band(pairs) if is_placed => {
                pairs.as_flattened()
            }
            _ => &[],
        };
        numbers.extend(points.iter().flat_map(|point| {
            point.iter().zip(&axes).filter(|(_, is_numeric)| **is_numeric).map(|(at, _)| *at)
        }));
        numbers.extend(mark.values.iter().flat_map(|(_, values)| values));
    }
    numbers.extend(figure.images().flat_map(|image| &image.values).map(|value| f64::from(*value)));
    numbers.retain(|number| number.is_finite());
    numbers
}

fn check_table(figure: &Figure, context: &str) {
    let sheet = figure.to_sheet();
    let cells: HashSet<u64> = sheet
        .rows
        .iter()
        .flatten()
        .filter_map(Value::as_number)
        .map(|number| (number + 0.0).to_bits())
        .collect();
    let missing = drawn_numbers(figure).into_iter().find(|number| !cells.contains(&(number + 0.0).to_bits()));
    assert_eq!(missing, None, "{context}");
    assert!(sheet.rows.iter().all(|row| row.len() == sheet.columns.len()), "{context}");

    // Where only its colour shows a neuron's rate, the table must have a number that rises with that colour.
    let has_rate_axis =
        figure.full_rate.is_none() && matches!(figure.frame, Frame::Chart { equal: false, .. });
    for mark in figure.marks.iter().filter(|mark| matches!(mark.shape, Shape::Dots { .. }) && !has_rate_axis)
    {
        let level = |(index, ink): (usize, &Ink)| {
            if let Ink::Activity(level) = ink { Some((index, *level)) } else { None }
        };
        let mut lit = Vec::from_iter(mark.inks.iter().enumerate().filter_map(level));
        lit.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        let rises = |(_, values): &(String, Vec<f64>)| {
            lit.array_windows()
                .all(|[(dim, low), (bright, high)]| low == high || values[*dim] < values[*bright])
        };
        assert!(lit.is_empty() || mark.values.iter().any(rises), "{context}: the rates are missing");
    }

    // Without a byte order mark, Excel reads a file in the computer's old code page.
    let csv = figure.to_csv();
    let text = match csv.strip_prefix("\u{feff}".as_bytes()) {
        Some(rest) => String::from_utf8_lossy(rest),
        None => encoding_rs::WINDOWS_1252.decode(&csv).0,
    };
    let headers = csv::Reader::from_reader(text.as_bytes()).headers().unwrap().clone();
    assert!(headers.iter().eq(sheet.columns.iter().map(String::as_str)), "{context}: {headers:?}");
    assert!(sheet.columns.iter().all(|name| *name == plain(name)), "{context}: {headers:?}");
}

#[test]
fn each_figures_table_has_its_drawn_values_under_headers_that_excel_reads() {
    for (name, scene) in chosen_scenes() {
        let mut run = Run::new(&scene).unwrap();
        run.advance_steps(60).unwrap();
        for page in run.simulation().pages() {
            let snapshot =
                brisk_snapshot(&run, &View { page: Some(page.title.to_owned()), ..View::default() }).unwrap();
            snapshot
                .figures
                .iter()
                .for_each(|placed| check_table(&placed.figure, &format!("{name}, {}", placed.name)));
        }
    }
}

#[test]
#[should_panic(expected = "the rates are missing")]
fn a_globe_without_its_rates_is_found_out() {
    let mut globe =
        crate::testing::settled("population", "space=sphere").simulation().figure("profile").unwrap();
    globe.marks.iter_mut().for_each(|mark| mark.values.clear());
    check_table(&globe, "");
}

#[test]
fn the_stages_table_has_each_stages_vector_and_no_places() {
    let run = crate::testing::settled("reach", "mode=direct gaze_azimuth=30");
    let sheet = run.simulation().figure("stages").unwrap().to_sheet();
    assert_eq!(sheet.columns[..6], ["mark", "series", "right (cm)", "ahead (cm)", "up (cm)", "error (cm)"]);
    let last = Vec::from_iter(sheet.rows[5][2..5].iter().filter_map(Value::as_number));
    assert!((nalgebra::Vector3::from_vec(last) - crate::testing::vector(&run, "exact")).norm() < 1e-4);
}
