//! The overlay that lists the keys.

use egui::{Context, Grid, Id, Modal, RichText, Ui, vec2};

use super::screen::Screen;
use crate::app::action::{Action, Closable};
use crate::app::shortcut::{SHORTCUTS, keys_text};
use crate::app::style::modal_scroll;
use crate::plot::fonts::bold_font;

const OTHERS: [(&str, &str); 8] = [
    ("Tab", "Move between controls"),
    ("Arrows", "Move a slider, a handle or a 3D view"),
    ("Escape", "Cancel typing, or leave a mode"),
    ("Drag", "Move a ringed handle, pan, or orbit in 3D"),
    ("Wheel", "Zoom a figure, or with Shift its x axis"),
    ("Double click", "Fit a figure again"),
    ("Right click", "Set a slider swinging"),
    ("Click", "Keep a neuron, hide a series, plot a readout"),
];

pub struct Help;

impl Help {
    pub fn ui(&self, context: &Context) -> Option<Action> {
        let modal = Modal::new(Id::unique("help")).show(context, |ui| {
            ui.set_max_size(context.content_rect().size() - vec2(40.0, 40.0));
            ui.heading("Keyboard and mouse");
            modal_scroll(context).show(ui, |ui| {
                let is_wide = Screen::of(context) == Screen::Wide;
                let grid = Grid::new("shortcuts").striped(true).spacing([18.0, 1.0]);
                let grid = if is_wide { grid } else { grid.max_col_width(200.0) };
                grid.show(ui, |ui| rows_ui(ui, is_wide));
            });
            ui.button("Close").clicked()
        });
        (modal.inner || modal.should_close()).then_some(Action::Close(Closable::Help))
    }
}

fn rows_ui(ui: &mut Ui, is_wide: bool) {
    let keyed = SHORTCUTS.iter().filter_map(|(_, name, keys)| Some((keys_text(ui.ctx(), (*keys)?), *name)));
    let entries: Vec<(String, &str)> =
        keyed.chain(OTHERS.map(|(keys, name)| (keys.to_owned(), name))).collect();
    let (left, right) = entries.split_at(if is_wide { entries.len().div_ceil(2) } else { entries.len() });
    for (row, entry) in left.iter().enumerate() {
        for (keys, name) in [entry].into_iter().chain(right.get(row)) {
            ui.label(RichText::new(keys).font(bold_font(11.5)));
            ui.label(*name);
        }
        ui.end_row();
    }
}
