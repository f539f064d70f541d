//! How the user is looking at one figure, and the gestures that change it.

use std::collections::BTreeSet;

use egui::{Response, Ui, Vec2};

use super::image::difference;
use super::interact::arrow_keys;
use super::projection::Projection;
use crate::figure::{Figure, Mark, Scenery, visible_marks};

/// The natural logarithm of the magnification, for each point that the wheel scrolls.
const ZOOM_PER_POINT: f32 = 0.003;

/// How far the user has gone from the view that a figure starts with. An export keeps it.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Camera {
    /// How far a 3D scene is turned about its vertical axis, in degrees.
    pub azimuth: f32,
    /// How far a 3D scene is tilted, in degrees.
    pub elevation: f32,
    /// The natural logarithm of a 3D scene's magnification.
    pub zoom: f32,
    pub pan_zoom: PanZoom,
    /// The labels of the series that are switched off.
    pub hidden: BTreeSet<String>,
    /// Whether a heat map shows its difference from the pinned run.
    pub compares: bool,
}

/// The part of a chart or a polar plot that is in view, for each of its axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct PanZoom {
    /// The natural logarithm of the magnification.
    zoom: [f64; 2],
    /// The offset of the middle of the view from that of the fitted range, as a share of that range.
    shift: [f64; 2],
}

impl PanZoom {
    pub fn is_fitted(&self) -> bool {
        *self == Self::default()
    }

    /// What is in view of the `fitted` range of an axis.
    pub fn range(&self, axis: usize, fitted: [f64; 2]) -> [f64; 2] {
        if self.is_fitted() {
            return fitted;
        }
        let span = fitted[1] - fitted[0];
        let middle = fitted[0] + (0.5 + self.shift[axis]) * span;
        let half = 0.5 * span / self.zoom[axis].exp();
        [middle - half, middle + half]
    }

    /// Magnifies by e to the `growth`, about the point that lies `offset` from the middle of the view.
    fn magnify(&mut self, axis: usize, growth: f64, offset: f64, most: f64) {
        let zoom = (self.zoom[axis] + growth).clamp(-1.5, most);
        self.slide(axis, offset * (1.0 - (self.zoom[axis] - zoom).exp()));
        self.zoom[axis] = zoom;
    }

    /// Pans by a `share` of the fitted range. The middle of the view stays near that range, so that the data cannot be
    /// lost.
    fn slide(&mut self, axis: usize, share: f64) {
        if share.is_finite() {
            self.shift[axis] = (self.shift[axis] + share).clamp(-0.75, 0.75);
        }
    }
}

/// Takes the wheel's turn over a figure, in points, so that the page under it does not scroll.
fn take_scroll(ui: &Ui) -> Vec2 {
    ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta))
}

impl Camera {
    pub fn visible<'a>(&self, marks: &'a [Mark]) -> Vec<&'a Mark> {
        visible_marks(marks, |label| self.hidden.contains(label)).collect()
    }

    /// What is drawn of a `figure`: the series that are not hidden, and its difference from the `pinned` one if they are compared.
    pub fn drawn(&self, figure: &Figure, pinned: Option<&Figure>) -> Figure {
        let comparison = pinned.filter(|_| self.compares).and_then(|pinned| difference(figure, pinned));
        let figure = comparison.unwrap_or_else(|| figure.clone());
        Figure { marks: self.visible(&figure.marks).into_iter().cloned().collect(), ..figure }
    }

    pub fn is_fitted(&self) -> bool {
        self.pan_zoom.is_fitted() && [self.azimuth, self.elevation, self.zoom] == [0.0; 3]
    }

    /// Undoes all orbiting, zooming and panning.
    pub fn fit(&mut self) {
        *self = Self { hidden: std::mem::take(&mut self.hidden), compares: self.compares, ..Self::default() };
    }

    /// Dragging or the arrow keys turn the scene, and the wheel or a pinch zooms.
    pub(super) fn orbit(&mut self, ui: &Ui, body: &Response, scenery: &Scenery) {
        let turn = 0.45 * body.drag_delta() + 5.0 * arrow_keys(ui, body);
        self.azimuth -= turn.x;
        let start = scenery.camera[1] as f32;
        self.elevation = (self.elevation + turn.y).clamp(-90.0 - start, 90.0 - start);
        if body.hovered() {
            let growth = ZOOM_PER_POINT * take_scroll(ui).y + ui.input(|input| input.zoom_delta()).ln();
            self.zoom = (self.zoom + growth).clamp(-1.0, 2.0);
        }
    }

    /// Dragging pans, and the wheel or a pinch zooms about the pointer. Scrolling sideways, as with Shift,
    /// zooms the x axis alone, unless the figure `is_round` and must keep its shape.
    pub(super) fn pan_and_zoom(&mut self, ui: &Ui, body: &Response, projection: &Projection, is_round: bool) {
        let Some(fitted_size) = projection.fitted_size else { return };
        let mut growth = Vec2::ZERO;
        if body.hovered() {
            let scroll = ZOOM_PER_POINT * take_scroll(ui);
            let pinch = ui.input(|input| input.zoom_delta()).ln();
            growth = Vec2::splat(scroll.y + pinch);
            growth += scroll.x * if is_round { Vec2::ONE } else { Vec2::X };
        }
        let offset = body.hover_pos().map_or(Vec2::ZERO, |pointer| pointer - projection.area.center());
        // Beyond this, single precision shows on the screen, and circles turn into polygons.
        let most = if is_round { 4.0 } else { 7.0 };
        for axis in 0..2 {
            let share = |points: Vec2| f64::from(points[axis] / fitted_size[axis]);
            self.pan_zoom.slide(axis, -share(body.drag_delta()));
            self.pan_zoom.magnify(axis, growth[axis].into(), share(offset), most);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::Ink;

    #[test]
    fn the_point_under_the_pointer_stays_there_while_the_view_narrows() {
        let mut pan_zoom = PanZoom::default();
        // A quarter of the range to the right of the middle.
        pan_zoom.magnify(0, 2_f64.ln(), 0.25, 7.0);
        let [low, high] = pan_zoom.range(0, [0.0, 8.0]);
        assert!((low - 3.0).abs() < 1e-12 && (high - 7.0).abs() < 1e-12);
        assert_eq!(pan_zoom.range(1, [0.0, 8.0]), [0.0, 8.0]);
    }

    #[test]
    fn a_hidden_series_takes_its_unlabelled_companion_along() {
        let line = |ink| Mark::line([[0.0, 0.0]], ink);
        let marks = [line(Ink::Input).labelled("a"), line(Ink::Input), line(Ink::Faint), line(Ink::Input)];
        let camera = Camera { hidden: ["a".to_owned()].into(), ..Camera::default() };
        assert_eq!(camera.visible(&marks), [&marks[2], &marks[3]]);
    }
}
