//! Heat maps as textures, their colour bars, and the neurons that their cells stand for.

use egui::{
    Align2, Color32, ColorImage, Id, Painter, Pos2, Rect, Stroke, StrokeKind, TextureOptions, pos2, vec2,
};

use super::projection::Projection;
use super::theme::{scale_colours, scale_ends};
use super::ticks::{drawn_range, ticks};
use super::{Look, text};
use crate::figure::{Axis, Image, Ink, NeuronGrid, Point, Ticks};

/// The smallest limit on a texture's side among graphics cards.
const LONGEST_SIDE: usize = 2048;

/// An image and where it is on screen.
pub struct PlacedImage<'a> {
    image: &'a Image,
    rect: Rect,
}

impl<'a> PlacedImage<'a> {
    /// `None` for an image without cells or without an area.
    pub fn new(image: &'a Image, projection: &Projection) -> Option<Self> {
        let corner = |x: &f64, y: &f64| projection.screen(&Point::new(*x, *y, 0.0));
        let rect = Rect::from_two_pos(
            corner(image.x.start(), image.y.start()),
            corner(image.x.end(), image.y.end()),
        );
        (image.rows() > 0 && image.columns > 0 && rect.is_finite() && rect.is_positive())
            .then_some(Self { image, rect })
    }

    pub fn paint(&self, painter: &Painter, id: Id, silenced: &[bool], look: &Look) {
        let image = self.image;
        let mut pixels = Vec::new();
        let across = image.columns.div_ceil(LONGEST_SIDE);
        let down = image.rows().div_ceil(LONGEST_SIDE);
        let lesion = look.theme.colour(Ink::Warning);
        for (row, values) in image.values.chunks_exact(image.columns).enumerate().rev().step_by(down) {
            let is_silenced = |column: usize| {
                image.neurons.is_some_and(|grid| silenced.get(neuron(grid, column, row)) == Some(&true))
            };
            let colours = scale_colours(image.scale, values).enumerate().step_by(across);
            pixels.extend(colours.map(|(column, colour)| if is_silenced(column) { lesion } else { colour }));
        }
        let size = [image.columns.div_ceil(across), image.rows().div_ceil(down)];
        paint_pixels(painter, id, self.rect, ColorImage::new(size, pixels));
    }

    pub fn shows_neurons(&self) -> bool {
        self.image.neurons.is_some()
    }

    fn cell_size(&self) -> egui::Vec2 {
        self.rect.size() / vec2(self.image.columns as f32, self.image.rows() as f32)
    }

    /// The neurons whose cells are within `radius` of `position`, or contain it.
    pub fn neurons_near(&self, position: Pos2, radius: f32) -> Vec<usize> {
        let Some(grid) = self.image.neurons.filter(|_| self.rect.contains(position)) else {
            return Vec::new();
        };
        let size = self.cell_size();
        let offset = vec2(position.x - self.rect.left(), self.rect.bottom() - position.y);
        let span = |axis: usize, count: usize| {
            let index = |distance: f32| ((distance / size[axis]) as usize).min(count - 1);
            index(offset[axis] - radius)..=index(offset[axis] + radius)
        };
        let cells = span(1, self.image.rows())
            .flat_map(|row| span(0, self.image.columns).map(move |column| (column, row)));
        let is_near = |&(column, row): &(usize, usize)| {
            self.cell(column, row).distance_to_pos(position) <= radius + 0.01
        };
        cells.filter(is_near).map(|(column, row)| neuron(grid, column, row)).collect()
    }

    fn cell(&self, column: usize, row: usize) -> Rect {
        let size = self.cell_size();
        Rect::from_min_size(self.rect.left_bottom() + size * vec2(column as f32, -1.0 - row as f32), size)
    }

    /// The cells that show a neuron.
    pub fn cells_of(&self, wanted: usize) -> Option<Rect> {
        let grid = self.image.neurons?;
        let in_row = |row: usize| {
            let rest = wanted.checked_sub(neuron(grid, 0, row))?;
            match rest.checked_div(grid.per_column) {
                None => (rest == 0).then(|| self.cell(0, row).union(self.cell(self.image.columns - 1, row))),
                Some(column) => (neuron(grid, column, row) == wanted && column < self.image.columns)
                    .then(|| self.cell(column, row)),
            }
        };
        (0..self.image.rows()).filter_map(in_row).reduce(Rect::union)
    }
}

fn neuron(grid: NeuronGrid, column: usize, row: usize) -> usize {
    grid.first + column * grid.per_column + row * grid.per_row
}

fn paint_pixels(painter: &Painter, id: Id, rect: Rect, pixels: ColorImage) {
    let texture = painter.ctx().load_texture_cached("heat map", id, pixels, TextureOptions::NEAREST);
    painter.image(texture.id(), rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
}

/// The room that a colour bar takes beside its chart.
pub fn colour_bar_width(look: &Look) -> f32 {
    50.0 * look.scale
}

/// Paints an image's colour bar to the right of `frame`.
pub fn colour_bar(painter: &Painter, id: Id, frame: Rect, image: &Image, look: &Look) {
    const STEPS: usize = 64;
    let bar = Rect::from_min_size(
        frame.right_top() + vec2(8.0 * look.scale, 0.0),
        vec2(8.0 * look.scale, frame.height()),
    );
    let [min, max] = scale_ends(image.scale);
    let levels: Vec<f32> =
        (0..STEPS).map(|step| (max - (max - min) * step as f64 / (STEPS - 1) as f64) as f32).collect();
    paint_pixels(
        painter,
        id,
        bar,
        ColorImage::new([1, STEPS], scale_colours(image.scale, &levels).collect()),
    );
    painter.rect_stroke(bar, 0.0, Stroke::new(1.0, look.theme.border()), StrokeKind::Outside);
    let [min, max] = drawn_range(&Axis::new("", min..=max));
    let mut right = bar.right();
    for (value, label) in ticks(&Ticks::Linear, [min, max], (bar.height() / (30.0 * look.scale)).min(5.0)) {
        let at = pos2(bar.right() + 3.0, bar.bottom() - bar.height() * ((value - min) / (max - min)) as f32);
        let galley =
            text::fitted(painter, &label, look.font(10.0), look.theme.weak_text(), 32.0 * look.scale);
        right = right.max(text::put(painter, at, Align2::LEFT_CENTER, galley).right());
    }
    let title =
        text::fitted(painter, &image.quantity, look.font(11.0), look.theme.text(), frame.height() + 20.0);
    text::put_upright(painter, pos2(right + 2.0, bar.center().y), title);
}
