//! A figure's data as a tidy table.

use super::{Axis, Figure, Frame, Mark, Point, Shape, plain};
use crate::Value;
use crate::sheet::Sheet;

impl Figure {
    /// The figure's data, with one row for each point of each mark. The two ends of a segment are consecutive rows.
    pub fn to_sheet(&self) -> Sheet {
        if let Frame::Table(sheet) = &self.frame {
            return sheet.clone();
        }
        let mut quantities: Vec<&str> = Vec::new();
        for (quantity, _) in self.marks.iter().flat_map(|mark| &mark.values) {
            quantities.extend((!quantities.contains(&quantity.as_str())).then_some(quantity.as_str()));
        }
        // A diagram that has values to show is only laid out by its places.
        let has_places = quantities.is_empty() || !matches!(self.frame, Frame::Diagram { .. });
        let third = match (&self.frame, self.images().next()) {
            (Frame::Space(_), _) => Some("z"),
            (_, image) => {
                image.map(|image| if image.quantity.is_empty() { "value" } else { &image.quantity })
            }
        };
        let axes = match &self.frame {
            Frame::Chart { x, y, .. } => [x.clone(), y.clone()],
            _ => ["x", "y"].map(|label| Axis::new(label, 0.0..=1.0)),
        };
        let axes = if has_places { &axes[..] } else { &[] };
        let labels = axes
            .iter()
            .zip(["x", "y"])
            .map(|(axis, name)| if axis.label.is_empty() { name } else { &axis.label });
        let columns =
            ["mark", "series"].into_iter().chain(labels).chain(third).chain(quantities.iter().copied());
        let mut sheet = Sheet::new(columns.map(plain));
        for (number, mark) in (1_usize..).zip(&self.marks) {
            let series = match &mark.shape {
                Shape::Text { text, .. } => plain(text),
                Shape::Card(card) if !mark.values.is_empty() => {
                    plain(card.text.lines().next().unwrap_or_default())
                }
                Shape::Card(card) => plain(&card.text),
                _ => plain(mark.label.as_deref().unwrap_or_default()),
            };
            let has_third = matches!(self.frame, Frame::Space(_)) || matches!(mark.shape, Shape::Image(_));
            if !has_places && !has_third && mark.values.is_empty() {
                continue;
            }
            for (index, point) in points(mark).into_iter().enumerate() {
                let value_of = |wanted: &&str| {
                    let values = mark.values.iter().find(|(quantity, _)| quantity == wanted);
                    Value::from(values.and_then(|(_, values)| values.get(index).copied()))
                };
                let mut row = vec![number.into(), series.as_str().into()];
                row.extend(axes.iter().zip(point.iter()).map(|(axis, place)| axis.value_at(*place)));
                row.extend(third.map(|_| Value::from(has_third.then_some(point.z))));
                row.extend(quantities.iter().map(value_of));
                sheet.push(row);
            }
        }
        sheet
    }

    /// The [table](Self::to_sheet) as a CSV file. Excel reads one as UTF-8 only after a byte order mark, so a
    /// file with signs such as ° or η begins with that.
    pub fn to_csv(&self) -> Vec<u8> {
        let csv = self.to_sheet().to_csv();
        if csv.is_ascii() { csv } else { ["\u{feff}".as_bytes(), &csv].concat() }
    }
}

/// A mark's points. Those of an image are its cells' centres, with the value as z.
fn points(mark: &Mark) -> Vec<Point> {
    match &mark.shape {
        Shape::Line(points) | Shape::Area { outline: points, .. } | Shape::Dots { points, .. } => {
            points.clone()
        }
        Shape::Segments(pairs) | Shape::Arrows(pairs) | Shape::Band(pairs) => pairs.as_flattened().to_vec(),
        Shape::Surface(surface) => surface.vertices.clone(),
        Shape::Text { at, .. } => vec![*at],
        Shape::Card(card) => vec![Point::new(card.centre[0], card.centre[1], 0.0)],
        Shape::Image(image) => {
            let cell = |(index, value): (usize, &f32)| {
                image.cell_centre(index % image.columns, index / image.columns)
                    + Point::z() * f64::from(*value)
            };
            image.values.iter().enumerate().filter(|(_, value)| value.is_finite()).map(cell).collect()
        }
    }
}
