use super::*;
use crate::Run;
use crate::engine::View;
use crate::figure::verbatim;
use crate::figure::{Anchor, Axis, Image, Ink, Mark, Scale, Scenery, Surface};
use crate::plot::{Overlay, Theme};
use crate::scene::presets;
use crate::testing::{chosen_labs, chosen_scenes};

fn alone(figure: &Figure) -> String {
    OffscreenPainter::new([400, 300], Theme::Light).figure(figure, &Camera::default(), &Overlay::default())
}

#[test]
fn every_page_of_every_scene_becomes_svg_with_no_missing_glyph() {
    let mut painter = OffscreenPainter::new([790, 600], Theme::Dark);
    painter.context.set_font_providers(Vec::new());
    painter.context.set_missing_glyph_policy(egui::MissingGlyphPolicy::Panic);
    for (name, scene) in chosen_scenes() {
        let mut run = Run::new(&scene).unwrap();
        run.advance_steps(30).unwrap();
        for page in run.simulation().pages() {
            let svg = painter.snapshot(
                &crate::testing::brisk_snapshot(
                    &run,
                    &View { page: Some(page.title.to_owned()), ..View::default() },
                )
                .unwrap(),
                &Cameras::new(),
            );
            // An embedded picture's base64 may spell anything.
            let mut fields = svg.split('"').filter(|field| !field.starts_with("data:"));
            assert!(
                !fields.any(|field| field.contains("NaN") || field.contains("_{")),
                "{name}, {}",
                page.title
            );
            resvg::usvg::roxmltree::Document::parse(&svg).unwrap();
        }
    }
}

#[test]
fn a_heat_map_has_its_first_row_at_the_bottom() {
    let image = Image {
        columns: 2,
        values: vec![1.0, 0.0, 0.0, 0.0],
        x: 0.0..=1.0,
        y: 0.0..=1.0,
        scale: Scale::Sequential { min: 0.0, max: 1.0 },
        quantity: String::new(),
        neurons: None,
    };
    let ([width, _], rgba) = pixels(&alone(
        &Figure::chart("", Axis::new("", 0.0..=1.0), Axis::new("", 0.0..=1.0)).with(Mark::image(image)),
    ))
    .unwrap();
    let colour = |x: u32, y: u32| &rgba[4 * (y * width + x) as usize..][..3];
    // The two ends of viridis.
    assert_eq!(
        (colour(100, 230), colour(300, 230), colour(100, 80)),
        (&[253, 231, 37][..], &[68, 1, 84][..], &[68, 1, 84][..])
    );
}

#[test]
fn a_users_text_stays_text() {
    let title = "<script>&\"a_{b}\u{1}";
    let svg = alone(&Figure::polar(verbatim(title), 1.0));
    let document = resvg::usvg::roxmltree::Document::parse(&svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.attribute("font-weight").is_some())
        .filter_map(|node| node.text());
    assert!(texts.collect::<String>().starts_with("<script>&\"a_{b}"));
}

#[test]
fn wild_numbers_paint_nothing_wild() {
    let points = [
        [0.0, 0.0, 0.0],
        [f64::NAN, 1.0, 0.0],
        [1e300, -1e300, 1.0],
        [f64::INFINITY, 0.5, 0.0],
        [0.5, 0.5, 0.5],
    ];
    let marks = [
        Mark::line(points, Ink::Exact),
        Mark::dots(points, Ink::Activity(f64::NAN)),
        Mark::area(points[0], points, Ink::Direction(f64::NAN)),
        Mark::arrows(points.map(|point| [points[0], point]), Ink::Exact),
    ];
    let chart = Figure::map("", Axis::log("", -1.0..=f64::NAN), Axis::new("", 1e300..=1e300));
    for frame in [chart, Figure::polar("", f64::NAN), Figure::space("", Scenery::globe(0.0))] {
        let svg = alone(&frame.with_all(marks.clone()));
        assert!(!svg.contains("NaN") && !svg.contains("inf") && svg.len() < 200_000);
    }
}

#[test]
#[ignore = "needs a font with Chinese and Japanese, such as Debian's fonts-wqy-microhei"]
fn names_in_other_scripts_are_drawn_with_the_computers_fonts() {
    let picture = |title: &str| {
        let mut painter = OffscreenPainter::new([400, 300], Theme::Light);
        painter.context.set_missing_glyph_policy(egui::MissingGlyphPolicy::Panic);
        pixels(&painter.figure(&Figure::polar(title, 1.0), &Camera::default(), &Overlay::default())).unwrap()
    };
    // Boxes would look alike.
    assert!(picture("η 神经元") != picture("η 方向角") && picture("ねこ") != picture("イヌ"));
}

#[test]
fn an_export_keeps_the_view_and_shades_a_surface_smoothly() {
    let figure = Figure::space("", Scenery::new([0.0; 3], 1.0))
        .with(Mark::surface(Surface::round(6, |direction| direction), Ink::White))
        .with(Mark::text([0.0; 3], "inside", Anchor::Centre, Ink::Input).labelled("name"));
    let camera = Camera { hidden: ["name".to_owned()].into(), ..Camera::default() };
    let svg = OffscreenPainter::new([400, 300], Theme::Dark).figure(&figure, &camera, &Overlay::default());
    assert!(alone(&figure).contains("inside") && !svg.contains("inside"));
    let ([width, _], rgba) = pixels(&svg).unwrap();
    let reds: Vec<u8> = (120..280).map(|x| rgba[4 * (150 * width + x) as usize]).collect();
    assert!(reds.array_windows().all(|[left, right]| left.abs_diff(*right) <= 2), "{reds:?}");
    assert!(reds[0] > reds[159] + 20, "{reds:?}");
}

/// The share of the pixels that differ visibly. Spikes may fall a little differently on another processor.
fn changed_share(first: &[u8], second: &[u8]) -> f64 {
    let pixels = first.chunks(4).zip(second.chunks(4));
    let changed = pixels.filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 40)).count();
    changed as f64 / (first.len() / 4) as f64
}

#[test]
fn each_lab_looks_like_its_reference_picture() {
    const ALLOWED: f64 = 0.003;
    for lab in chosen_labs() {
        let scene = presets::opening(lab);
        let mut run = Run::new(&scene).unwrap();
        let view = View { page: scene.page.clone(), ..View::default() };
        let picture = |run: &Run| {
            OffscreenPainter::new([790, 600], Theme::Light)
                .snapshot(&run.snapshot(&view).unwrap(), &Cameras::new())
        };
        run.advance_steps(400).unwrap();
        let svg = picture(&run);
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/pictures/{}.png", lab.name));
        if std::env::var_os("POPSCOPE_UPDATE").is_some() {
            std::fs::write(&path, png(&svg, 1.0).unwrap()).unwrap();
        }
        let reference = resvg::tiny_skia::Pixmap::decode_png(&std::fs::read(&path).unwrap()).unwrap();
        let changed = |svg: &str| changed_share(&pixels(svg).unwrap().1, reference.data());
        assert!(
            changed(&svg) < ALLOWED,
            "{}: look at it, and run POPSCOPE_UPDATE=1 cargo test reference",
            lab.name
        );
        run.set([("lesion_fraction", 1.0.into())]).unwrap();
        run.advance_steps(100).unwrap();
        assert!(changed(&picture(&run)) > ALLOWED, "{}: the comparison misses even dead neurons", lab.name);
    }
}

fn on_paper(run: &Run, figures: &[&str], [width, height]: [f64; 2]) -> Picture {
    run.picture(figures).unwrap().with_size_in_mm(width, height).unwrap().with_paper_style(7.0).unwrap()
}

#[test]
fn on_paper_type_has_its_points_panels_their_letters_and_a_page_its_millimetres() {
    let run = crate::testing::settled("attractor", "");
    let picture = on_paper(&run, &["profile", "amplitude"], [180.0, 69.0]);
    assert_eq!(picture.warning(), None);
    let svg = picture.svg();
    let document = resvg::usvg::roxmltree::Document::parse(&svg).unwrap();
    let units: f64 =
        document.root_element().attribute("viewBox").unwrap().split(' ').nth(2).unwrap().parse().unwrap();
    let points_per_unit = 180.0 / 25.4 * 72.0 / units;
    let size_of = |text: &str| -> f64 {
        let node = document.descendants().find(|node| node.is_text() && node.text() == Some(text)).unwrap();
        node.ancestors().find_map(|node| node.attribute("font-size")).unwrap().parse().unwrap()
    };
    assert!((size_of("0") * points_per_unit - 7.0).abs() < 0.01);
    assert!(size_of("A") == size_of("B") && size_of("A") > size_of("0"));
    let pdf = String::from_utf8_lossy(&picture.pdf().unwrap()).into_owned();
    let sides = pdf.split("/MediaBox [0 0 ").nth(1).unwrap().split([' ', ']']).take(2);
    let millimetres = sides.map(|points| (points.parse::<f64>().unwrap() / 72.0 * 25.4).round());
    assert!(millimetres.eq([180.0, 69.0]));
    assert!(raster::rasterise(&svg, 1.1).unwrap().pixels().iter().all(|pixel| pixel.is_opaque()));
    assert!(on_paper(&run, &["profile", "amplitude"], [40.0, 20.0]).warning().unwrap().contains("too small"));
}

#[test]
fn on_paper_time_counts_from_the_runs_start() {
    let mut run = Run::new(&crate::testing::scene("attractor", "")).unwrap();
    run.advance(0.3).unwrap();
    let last_time = |picture: Picture| {
        let sheet = picture.table().unwrap();
        sheet.rows.iter().filter_map(|row| row[2].as_number()).reduce(f64::max).unwrap()
    };
    assert!(last_time(run.picture(&["history"]).unwrap()) <= 0.0);
    assert!(last_time(on_paper(&run, &["history"], [85.0, 60.0])) >= 0.3);
}

#[test]
fn charts_of_a_column_get_one_left_edge() {
    let chart = |top: f32| crate::engine::PlacedFigure {
        name: String::new(),
        cell: [0.0, top, 1.0, 0.5],
        figure: Figure::chart("", Axis::new("x", 0.0..=1.0 + f64::from(top)), Axis::new("y", 0.0..=1.0)),
    };
    let mut charts = [chart(0.0), chart(0.5)];
    let frame = |left: f32, top: f32| Some(egui::Rect::from_x_y_ranges(left..=300.0, top..=top + 80.0));
    let bounds = panels::aligned(&charts, &[frame(30.0, 0.0), frame(55.0, 100.0)]);
    assert_eq!(bounds, [frame(55.0, 0.0), frame(55.0, 100.0)]);
    panels::share_axes(&mut charts);
    let crate::figure::Frame::Chart { x, .. } = &charts[0].figure.frame else { unreachable!() };
    assert_eq!((x.max, x.label.as_str()), (1.5, ""));
}
