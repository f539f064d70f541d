//! The window in which a parameter is set to follow a file.

use egui::{Button, ComboBox, Context, Grid, Ui, vec2};

use super::Wish;
use super::columns::{ColumnChoice, ColumnList};
use crate::app::action::Action;
use crate::app::panels::figure_tools::window;
use crate::app::style::{marked, named};
use crate::engine::Shown;
use crate::param::{Kind, Param, Params};
use crate::scene::Track;

#[derive(Default)]
pub struct TrackWindow {
    pub param: Option<&'static str>,
    columns: ColumnChoice,
    is_slope: bool,
}

fn can_follow(params: &Params) -> impl Iterator<Item = &Param> {
    let declared = params.iter().map(|(param, _)| param);
    declared.filter(|param| {
        (param.applies)(params) && matches!(param.kind, Kind::Scalar(_) | Kind::Vector { .. })
    })
}

impl TrackWindow {
    /// Draws the window, adds to the `actions`, and tells whether it is still open.
    pub fn ui(
        &mut self,
        context: &Context,
        shown: &Shown,
        file: Option<&ColumnList>,
        actions: &mut Vec<Action>,
    ) -> bool {
        let mut is_open = true;
        window(context, "Follow a file", vec2(360.0, 240.0)).open(&mut is_open).show(context, |ui| {
            let params = &shown.params;
            self.param.take_if(|name| can_follow(params).all(|param| param.name != *name));
            Grid::new("track form").show(ui, |ui| {
                self.param_ui(ui, params);
                let count = self.param.and_then(|name| params.value(name).as_list()).map_or(1, <[_]>::len);
                actions.extend(self.columns.rows_ui(ui, file, count));
            });
            ui.checkbox(&mut self.is_slope, "Follow the change per second")
                .on_hover_text("As a speed of turning follows from a measured heading.");
            let choice = self.param.zip(self.columns.in_file(file));
            if ui.add_enabled(choice.is_some(), Button::new("Start again and follow")).clicked() {
                let track = choice.map(|(name, file)| Track::new(params, name, file, self.is_slope));
                actions.extend(track.map(|track| {
                    track.map_or_else(Action::ShowError, |track| Wish::Follow(Box::new(track)).into())
                }));
            }
            for track in shown.setup.tracks() {
                let slope = if track.is_slope { "the slope of " } else { "" };
                ui.weak(format!(
                    "{} follows {slope}{}.",
                    crate::figure::plain(&track.param.label),
                    track.origin.file().map_or("the scene's own samples", |file| &file.value)
                ));
            }
            ui.weak("Setting the parameter by hand ends its track.");
        });
        is_open
    }

    fn param_ui(&mut self, ui: &mut Ui, params: &Params) {
        ui.label("Parameter");
        let chosen = self
            .param
            .and_then(|name| params.declaration(name).ok())
            .map_or("choose…".to_owned(), Param::caption);
        let menu = ComboBox::from_id_salt("param")
            .selected_text(marked(&chosen))
            .width(230.0)
            .height(420.0)
            .show_ui(ui, |ui| {
                for param in can_follow(params) {
                    ui.selectable_value(&mut self.param, Some(param.name), marked(&param.caption()));
                }
            });
        named(menu.response, "Parameter that follows");
        ui.end_row();
    }
}
