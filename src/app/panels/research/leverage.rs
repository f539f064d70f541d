//! How strongly each slider moves one readout, shown under the slider.

use std::rc::Rc;

use egui::{Align2, Rect, Sense, TextStyle, Ui, WidgetInfo, accesskit::Role, vec2};

use super::Wish;
use crate::app::action::Action;
use crate::app::jobs::JobId;
use crate::app::style::{marked, named};
use crate::figure::short_number;
use crate::labs::Lab;
use crate::param::Param;
use crate::scene::PlainScene;

/// The room for the number beside a bar, in points.
const NUMBER_WIDTH: f32 = 64.0;

#[derive(Clone)]
pub struct Leverage {
    pub column: String,
    /// By a slider's name, the change of the column for a hundredth of it.
    pub changes: Vec<(String, f64)>,
    /// The scene that the last job was started on.
    pub scene: Option<Rc<PlainScene>>,
    pub job: Option<JobId>,
}

impl Leverage {
    pub fn of(column: String) -> Self {
        Self { column, changes: Vec::new(), scene: None, job: None }
    }

    /// Says above the sliders what the bars mean.
    pub fn heading_ui(&self, ui: &mut Ui, lab: &Lab) -> Option<Action> {
        let readout = lab.readout_of(&self.column).ok()?;
        let words = format!(
            "Bars: the change in “{}” at the run's end, for 1% of a slider.",
            readout.words_for(&self.column)
        );
        ui.label(marked(&words));
        if self.changes.is_empty() && self.job.is_some() {
            ui.weak("They are being measured.");
        }
        let is_hidden = named(ui.small_button("Hide the bars"), "Hide the bars").clicked();
        ui.separator();
        is_hidden.then(|| Wish::ShowLeverage(None).into())
    }

    /// Draws the bar of a `param`, to the right for a rise and to the left for a fall.
    pub fn bar_ui(&self, ui: &mut Ui, lab: &Lab, param: &Param) {
        let found = self.changes.iter().find(|(name, _)| name == param.name);
        let Some(((_, change), readout)) = found.zip(lab.readout_of(&self.column).ok()) else { return };
        let largest =
            self.changes.iter().fold(f64::MIN_POSITIVE, |largest, (_, change)| largest.max(change.abs()));
        let (factor, unit) = readout.shown_unit();
        let words = match *change {
            0.0 => "no effect".to_owned(),
            change => format!(
                "{}{}{}",
                if change > 0.0 { "+" } else { "" },
                short_number(factor * change),
                if unit.chars().count() == 1 { unit } else { "" }
            ),
        };
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 11.0), Sense::hover());
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Label, true, format!("leverage of {}: {words}", param.name))
        });
        let room = rect.with_max_x(rect.right() - NUMBER_WIDTH);
        let tip = room.center() + vec2((change / largest) as f32 * 0.5 * room.width(), 0.0);
        let visuals = ui.visuals();
        ui.painter().rect_filled(
            Rect::from_two_pos(room.center(), tip).expand2(vec2(0.0, 3.0)),
            1.0,
            visuals.hyperlink_color,
        );
        ui.painter().vline(room.center().x, rect.y_range(), (1.0, visuals.weak_text_color()));
        ui.painter().text(
            rect.right_center(),
            Align2::RIGHT_CENTER,
            words,
            TextStyle::Small.resolve(ui.style()),
            visuals.text_color(),
        );
    }
}
