//! Paints figures and pages without a display, as SVG.

use egui::{Align2, Color32, Context, Id, Pos2, RawInput, Rect, Ui, vec2};

use super::{Cameras, Ghosts, Medium, panels, svg};
use crate::engine::{PlacedFigure, Snapshot};
use crate::figure::{Figure, Frame, plain, verbatim};
use crate::plot::readouts::{readouts_ui, warnings_ui};
use crate::plot::{
    Camera, GAP, Look, Overlay, Theme, cell_rect, figure_ui, fonts, legibility, paint_card, text,
};

/// The least width and height in which a figure's data can be read, in the painter's units. It is four lines of type.
const SMALLEST_FRAME: f32 = 48.0;

/// Figures to paint, and how the user is looking at them.
struct Spread<'a> {
    figures: &'a [PlacedFigure],
    cameras: &'a Cameras,
    ghosts: &'a Ghosts,
    silenced: &'a [bool],
    /// For each figure, what its frame must stay within. It may be empty.
    frame_bounds: &'a [Option<Rect>],
}

impl Spread<'_> {
    /// Paints the figures on a `page`, and gives the frame of each, if it has got one.
    fn ui(&self, ui: &mut Ui, page: Rect, look: &Look) -> Vec<Option<Rect>> {
        let is_alone = self.figures.len() == 1;
        let paint = |(index, PlacedFigure { name, cell, figure }): (usize, &PlacedFigure)| {
            let rect = cell_rect(page, *cell, look);
            if !is_alone && !look.is_for_print {
                paint_card(ui.painter(), rect, look);
            }
            let letter = (look.is_for_print && !is_alone).then(|| panels::letter(index));
            let overlay = Overlay {
                ghost: self.ghosts.get(name),
                silenced: self.silenced,
                letter: letter.as_deref(),
                frame_bounds: self.frame_bounds.get(index).copied().flatten(),
                ..Overlay::default()
            };
            let mut camera = self.cameras.get(name).cloned().unwrap_or_default();
            let gesture = figure_ui(ui, Id::unique((name, index)), rect, figure, &mut camera, &overlay, look);
            gesture.projection.map(|projection| projection.area)
        };
        self.figures.iter().enumerate().map(paint).collect()
    }
}

/// Paints pictures for one medium.
pub struct OffscreenPainter {
    pub(super) context: Context,
    textures: svg::Textures,
    medium: Medium,
    ghosts: Ghosts,
    /// What a page's heading says after the time.
    remark: String,
    /// What the size could not hold of the last picture.
    shortcoming: Option<String>,
}

impl OffscreenPainter {
    /// A painter of pictures that look like the window, with this many `pixels` across and down.
    pub fn new(pixels: [u32; 2], theme: Theme) -> Self {
        Self::on(Medium::screen(pixels, theme))
    }

    pub fn on(medium: Medium) -> Self {
        let context = Context::default();
        fonts::install(&context);
        fonts::use_system_fonts(&context);
        Self {
            context,
            textures: svg::Textures::default(),
            medium,
            ghosts: Ghosts::new(),
            remark: String::new(),
            shortcoming: None,
        }
    }

    /// Shows the `ghosts` behind the figures of every snapshot.
    pub fn with_ghosts(self, ghosts: Ghosts) -> Self {
        Self { ghosts, ..self }
    }

    /// Adds a `remark` to the time in each page's heading.
    pub fn with_remark(self, remark: String) -> Self {
        Self { remark, ..self }
    }

    /// A sentence on why the last picture needs a larger size, if it does.
    pub fn warning(&self) -> Option<String> {
        let remedy = if self.medium.is_paper() { ", or take smaller type" } else { "" };
        let shortcoming = self.shortcoming.as_ref()?;
        Some(format!(
            "{} is too small for this picture: {shortcoming}. Make it larger{remedy}.",
            self.medium.size
        ))
    }

    /// One figure alone, as SVG.
    pub fn figure(&mut self, figure: &Figure, camera: &Camera, overlay: &Overlay<'_>) -> String {
        let alone = PlacedFigure { name: String::new(), cell: [0.0, 0.0, 1.0, 1.0], figure: figure.clone() };
        let spread = Spread {
            figures: &[alone],
            cameras: &[(String::new(), camera.clone())].into(),
            ghosts: &overlay.ghost.map(|ghost| (String::new(), ghost.clone())).into_iter().collect(),
            silenced: overlay.silenced,
            frame_bounds: &[],
        };
        match self.medium.is_paper() {
            true => self.panels(&spread, false),
            false => self.record(&spread, self.medium.theme.paper(), |_, page, _| page).0,
        }
    }

    /// A snapshot's page under the scene's title and over its warnings and readouts, as SVG. A lone figure has only the
    /// warnings, and the paper style has only the figures.
    pub fn snapshot(&mut self, snapshot: &Snapshot, cameras: &Cameras) -> String {
        let (ghosts, remark) = (std::mem::take(&mut self.ghosts), self.remark.clone());
        let spread = Spread {
            figures: &snapshot.figures,
            cameras,
            ghosts: &ghosts,
            silenced: &snapshot.silenced,
            frame_bounds: &[],
        };
        let theme = self.medium.theme;
        let document = if self.medium.is_paper() {
            self.panels(&spread, snapshot.are_figures_chosen)
        } else if snapshot.figures.len() == 1 {
            self.record(&spread, theme.paper(), |ui, page, look| {
                warnings_ui(ui, page, &snapshot.warnings, look)
            })
            .0
        } else {
            let surround = |ui: &mut Ui, page: Rect, look: &Look| {
                let room = heading(ui, page.shrink(GAP * look.scale), snapshot, &remark, look);
                let room = readouts_ui(ui, room, snapshot, &mut Vec::new(), look, |_, _| {});
                warnings_ui(ui, room, &snapshot.warnings, look)
            };
            self.record(&spread, theme.desk(), surround).0
        };
        self.ghosts = ghosts;
        document
    }

    /// A `spread` in the paper style. Its figures keep their cells unless they `may_move`.
    fn panels(&mut self, spread: &Spread<'_>, may_move: bool) -> String {
        let timed = |figure: &Figure| figure.clone().timed_from_start();
        let mut figures = Vec::from_iter(spread.figures.iter().map(|placed| PlacedFigure {
            name: placed.name.clone(),
            cell: placed.cell,
            figure: timed(&placed.figure),
        }));
        if may_move {
            panels::tile(&mut figures, self.medium.canvas());
        }
        // The letters follow the order of reading.
        figures.sort_by(|a, b| a.cell[1].total_cmp(&b.cell[1]).then(a.cell[0].total_cmp(&b.cell[0])));
        panels::share_axes(&mut figures);
        // A ghost stays where it is on screen, beside the same moments before the present.
        let ghost = |placed: &PlacedFigure| {
            let ghost = Figure { now: placed.figure.now, ..spread.ghosts.get(&placed.name)?.clone() };
            Some((placed.name.clone(), ghost.timed_from_start()))
        };
        let ghosts = figures.iter().filter_map(ghost).collect();
        let spread = Spread { figures: &figures, ghosts: &ghosts, ..*spread };
        let paper = self.medium.theme.paper();
        let (_, frames) = self.record(&spread, paper, |_, page, _| page);
        self.record(
            &Spread { frame_bounds: &panels::aligned(&figures, &frames), ..spread },
            paper,
            |_, page, _| page,
        )
        .0
    }

    /// Paints a `spread` in the room that what `surround`s it leaves. Gives the SVG, and each figure's frame.
    fn record(
        &mut self,
        spread: &Spread<'_>,
        background: Color32,
        surround: impl Fn(&mut Ui, Rect, &Look) -> Rect,
    ) -> (String, Vec<Option<Rect>>) {
        let (canvas, look) = (self.medium.canvas(), self.medium.look());
        let rect = Rect::from_min_size(Pos2::ZERO, canvas);
        let input = RawInput { screen_rect: Some(rect), ..RawInput::default() };
        let mut frames = Vec::new();
        let mut output = self.context.run_ui(input, |ui| {
            let page = surround(ui, rect, &look);
            frames = spread.ui(ui, page, &look);
        });
        self.textures.take_in(&output.textures_delta);
        let document = svg::document(self.medium.size, canvas, background, &output.shapes, &self.textures);
        self.textures.free(&output.textures_delta);
        output.textures_delta.clear();

        let is_table = |placed: &PlacedFigure| matches!(placed.figure.frame, Frame::Table(_));
        let least_side = |frame: &Option<Rect>| frame.map_or(0.0, |frame| frame.size().min_elem());
        let sides = spread.figures.iter().zip(frames.iter().map(least_side));
        let squashed =
            Vec::from_iter(sides.filter(|(placed, side)| !is_table(placed) && *side < SMALLEST_FRAME));
        let squashed = squashed.iter().min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(worst, _)| {
            let title = plain(&worst.figure.title);
            match squashed.len() {
                1 => format!("{title:?} has too little room for its data"),
                count => {
                    format!("{count} figures have too little room for their data, and {title:?} has least")
                }
            }
        });
        // A table scrolls and shortens its cells at any size.
        let illegible = || legibility::faults(&legibility::texts(&output.shapes)).into_iter().next();
        self.shortcoming = squashed.or_else(|| illegible().filter(|_| !spread.figures.iter().any(is_table)));
        (document, frames)
    }
}

/// Paints the scene's title and the time along the top of `room`, and gives the room below them.
fn heading(ui: &Ui, room: Rect, snapshot: &Snapshot, remark: &str, look: &Look) -> Rect {
    let painter = ui.painter();
    let time = text::line(
        painter,
        &format!("t = {:.2} s{remark}", snapshot.time),
        look.font(12.0),
        look.theme.weak_text(),
    );
    let width = room.width() - time.size().x - 20.0;
    let title =
        text::fitted(painter, &verbatim(&snapshot.title), look.bold_font(15.0), look.theme.text(), width);
    let middle = vec2(2.0, 9.0 * look.scale);
    text::put(painter, room.left_top() + middle, Align2::LEFT_CENTER, title);
    text::put(painter, room.right_top() + middle * vec2(-1.0, 1.0), Align2::RIGHT_CENTER, time);
    room.with_min_y(room.top() + 24.0 * look.scale)
}
