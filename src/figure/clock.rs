//! Axes of time that end at the present, and their form in print, where there is no present.

use super::{Axis, Figure, Frame, Point, Shape};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum TimeUnit {
    Seconds,
    Milliseconds,
}

impl TimeUnit {
    pub fn per_second(self) -> f64 {
        match self {
            Self::Seconds => 1.0,
            Self::Milliseconds => 1e3,
        }
    }

    fn symbol(self) -> &'static str {
        match self {
            Self::Seconds => "s",
            Self::Milliseconds => "ms",
        }
    }
}

impl Axis {
    /// The last `span` of time, with the present at zero.
    pub fn before_now(span: f64, unit: TimeUnit) -> Self {
        Self {
            before_now: Some(unit),
            ..Self::time(format!("time before now ({})", unit.symbol()), -span..=0.0)
        }
    }
}

impl Figure {
    /// The same figure with its time counted from the run's start, and no axis before that.
    pub fn timed_from_start(mut self) -> Self {
        let Frame::Chart { x, .. } = &mut self.frame else { return self };
        let Some(unit) = x.before_now else { return self };
        let now = self.now * unit.per_second();
        // A run that has not begun keeps the axis's length.
        let range = if now > 0.0 { (x.min + now).max(0.0)..=x.max + now } else { 0.0..=x.max - x.min };
        *x = Axis::time(format!("time ({})", unit.symbol()), range);
        let shift = |points: &mut [Point]| points.iter_mut().for_each(|point| point.x += now);
        for mark in &mut self.marks {
            match &mut mark.shape {
                Shape::Line(points) | Shape::Dots { points, .. } => shift(points),
                Shape::Segments(pairs) | Shape::Arrows(pairs) | Shape::Band(pairs) => {
                    shift(pairs.as_flattened_mut())
                }
                Shape::Area { hub, outline } => {
                    hub.x += now;
                    shift(outline);
                }
                Shape::Text { at, .. } => at.x += now,
                Shape::Image(image) => image.x = image.x.start() + now..=image.x.end() + now,
                Shape::Surface(_) | Shape::Card(_) => {}
            }
        }
        self
    }
}
