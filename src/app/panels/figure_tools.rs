//! The buttons in a figure's corner, and the floating windows that hold figures of their own.

use egui::containers::menu::MenuButton;
use egui::{Align, Button, ComboBox, Context, Id, Layout, Rect, RichText, Ui, UiBuilder, Vec2, Window, vec2};

use crate::app::action::Action;
use crate::app::jobs::CapturedFigure;
use crate::app::purpose::{PictureForm, Purpose};
use crate::app::style::{marked, named, ring_if_focused};
use crate::figure::{Figure, Point, plain, variant_name};
use crate::plot::export::Size;
use crate::plot::{self, Camera, Look, Overlay, Theme};

/// The room that each button in a figure's corner takes, in points.
pub const BUTTON_WIDTH: f32 = 18.0;

/// A floating window that starts in the middle and fits a small screen.
pub fn window<'a>(context: &Context, title: &str, size: Vec2) -> Window<'a> {
    let screen = context.content_rect();
    let size = size.min(screen.size() - vec2(40.0, 110.0));
    Window::new(title.to_owned())
        .collapsible(false)
        .scroll(true)
        .max_size(screen.size() - vec2(30.0, 50.0))
        .default_size(size)
        .default_pos(screen.center() - 0.5 * size - vec2(0.0, 20.0))
}

/// A row for buttons in a figure's top right corner.
pub fn corner_ui(ui: &mut Ui, id: Id, figure: Rect) -> Ui {
    let corner = Rect::from_min_max(figure.min + vec2(0.0, 3.0), figure.right_top() + vec2(-6.0, 23.0));
    let mut ui = ui.new_child(
        UiBuilder::new().id_salt(id).max_rect(corner).layout(Layout::right_to_left(Align::Center)),
    );
    ui.spacing_mut().item_spacing.x = 2.0;
    ui
}

fn corner_button(sign: &str, size: f32) -> Button<'static> {
    Button::new(RichText::new(sign).size(size).weak()).frame(false).min_size(vec2(16.0, 16.0))
}

/// Draws a button that shows only a `sign`, and tells whether it was clicked.
pub fn corner_action_ui(ui: &mut Ui, sign: &str, verb: &str, figure: &Figure) -> bool {
    let button = ui.add(corner_button(sign, 14.0));
    ring_if_focused(ui, &button);
    named(button, &format!("{verb} {}", plain(&figure.title))).on_hover_text(verb).clicked()
}

/// Draws the button that resets the camera, if the figure is zoomed or turned.
pub fn fit_button_ui(ui: &mut Ui, figure: &Figure, camera: &mut Camera) {
    if !camera.is_fitted() && corner_action_ui(ui, "↺", "Fit", figure) {
        camera.fit();
    }
}

/// The menu that exports a figure, behind a small button.
pub fn export_menu_ui(ui: &mut Ui, name: &str, figure: &Figure, camera: &Camera) -> Option<Action> {
    const ENTRIES: [(&str, PictureForm); 5] = [
        ("Export as SVG…", PictureForm::Screen("svg")),
        ("Export as PNG…", PictureForm::Screen("png")),
        ("Export as PDF…", PictureForm::Screen("pdf")),
        ("Export for a journal…", PictureForm::paper(Size::COLUMN)),
        ("Export data as CSV…", PictureForm::Screen("csv")),
    ];
    let mut chosen = None;
    let (button, _) = MenuButton::from_button(corner_button("≡", 15.0)).ui(ui, |ui| {
        for (entry, form) in ENTRIES {
            if ui.button(entry).clicked() {
                chosen = Some(form);
            }
        }
    });
    ring_if_focused(ui, &button);
    named(button, &format!("Export {}", plain(&figure.title))).on_hover_text("Export this figure");
    let form = chosen?;
    let captured = CapturedFigure { name: name.to_owned(), figure: figure.clone(), camera: camera.clone() };
    Some(Action::AskForPath(Purpose::Figure(Box::new(captured), form)))
}

/// Draws the menus of the `figure` with this `name` along the bottom of its `card`. Gives the room above them, and the name of the variant
/// that was chosen.
pub fn menus_ui(ui: &mut Ui, id: Id, card: Rect, name: &str, figure: &Figure) -> (Rect, Option<String>) {
    const HEIGHT: f32 = 28.0;
    if figure.menus.is_empty() {
        return (card, None);
    }
    // A phone has room for two menus in a row.
    let in_a_row = if card.width() < 420.0 { 2 } else { figure.menus.len() };
    let rows = figure.menus.len().div_ceil(in_a_row);
    let (above, strip) = card.split_top_bottom_at_y(card.bottom() - rows as f32 * HEIGHT);
    let row = |index: usize| {
        let corner = strip.min + vec2(8.0, index as f32 * HEIGHT);
        let room = Rect::from_min_size(corner, vec2(strip.width() - 16.0, HEIGHT - 6.0));
        let row = UiBuilder::new().id_salt(id.with(("menus", index))).max_rect(room);
        ui.new_child(row.layout(Layout::left_to_right(Align::Center)))
    };
    let mut rows = Vec::from_iter((0..rows).map(row));
    let mut arguments = Vec::from_iter(figure.menus.iter().map(|menu| menu.argument.as_str()));
    let mut is_changed = false;
    for (index, menu) in figure.menus.iter().enumerate() {
        let ui = &mut rows[index / in_a_row];
        ui.weak(&menu.label);
        // An argument may give a range after the name.
        let chosen =
            menu.options.iter().find(|(argument, _)| menu.argument.split('=').next() == Some(argument));
        let words = chosen.map_or(menu.argument.as_str(), |(_, words)| words);
        let list = ComboBox::from_id_salt(index)
            .selected_text(marked(words))
            .width(40.0)
            .height(360.0)
            .show_ui(ui, |ui| {
                for (argument, words) in &menu.options {
                    is_changed |=
                        ui.selectable_value(&mut arguments[index], argument, marked(words)).changed();
                }
            });
        named(list.response, &format!("{} of {}", menu.label, plain(&figure.title)));
    }
    (above, is_changed.then(|| variant_name(name, arguments)))
}

/// A figure that is not one of the live page's.
pub struct StandaloneFigure<'a> {
    pub name: &'a str,
    pub figure: &'a Figure,
    pub camera: &'a mut Camera,
    pub theme: Theme,
}

impl StandaloneFigure<'_> {
    /// Draws the figure. Gives the place that was clicked, and the action of the export menu.
    pub fn ui(self, ui: &mut Ui, rect: Rect) -> (Option<Point>, Option<Action>) {
        let look = Look::for_page(self.theme, rect.size());
        let id = Id::unique(("exhibit", self.name));
        let overlay = Overlay { buttons_width: 2.0 * BUTTON_WIDTH, ..Overlay::default() };
        plot::paint_card(ui.painter(), rect, &look);
        let gesture = plot::figure_ui(ui, id, rect, self.figure, self.camera, &overlay, &look);
        let corner = &mut corner_ui(ui, id, rect);
        let export = export_menu_ui(corner, self.name, self.figure, self.camera);
        fit_button_ui(corner, self.figure, self.camera);
        (gesture.clicked, export)
    }
}
