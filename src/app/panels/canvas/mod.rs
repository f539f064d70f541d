//! Drawing a circuit: the tools above its figure, the gestures on it, and the properties of what is selected.

mod board;
mod numbers;
mod properties;

use std::sync::Arc;

use egui::{Button, Rect, ScrollArea, Ui, UiBuilder, vec2};

use crate::Scene;
use crate::app::action::Action;
use crate::app::shortcut::Shortcut;
use crate::app::style::named;
use crate::labs::Lab;
use crate::labs::circuit::drawing::{Drawing, Edit, NEW_GROUPS, Part};
use crate::param::Params;
use crate::plot::{self, Camera, Look, Projection};
use crate::value::Changes;

/// The least width of the properties, in points. In a card that is not twice as wide, they go under the figure.
const PROPERTIES_WIDTH: f32 = 262.0;
/// The height of the properties when they are only a row of buttons, in points.
const BUTTONS_HEIGHT: f32 = 40.0;
/// The height below which a card has no room for advice under the drawing, in points.
const LOW_CARD: f32 = 480.0;

/// The circuit as the user last left it, which may be ahead of what is shown, and what may be done to it.
pub struct Subject<'a> {
    pub lab: Arc<Lab>,
    pub params: Params,
    /// The scene that is running, whose cues and waves need their knobs.
    pub scene: &'a Scene,
    pub may_edit: bool,
    pub may_poke: bool,
}

/// What the user has asked for in one frame.
enum Request {
    Edit(Edit),
    Poke(Changes),
}

#[derive(Default)]
pub struct Canvas {
    drawing: Option<Drawing>,
    selected: Option<Part>,
    properties: properties::State,
    shape_camera: Camera,
}

impl Canvas {
    /// The drawing of a `lab`, which is read again only if its text has changed.
    pub fn drawing_of(&mut self, lab: &Lab) -> Option<&Drawing> {
        if !self.drawing.as_ref().is_some_and(|drawing| drawing.is_of(lab)) {
            self.drawing = Drawing::of(lab);
        }
        self.drawing.as_ref()
    }

    /// Selects nothing, and tells whether anything was selected.
    pub fn deselect(&mut self) -> bool {
        self.selected.take().is_some()
    }

    /// Divides a `card` into the room for the figure, and that for the properties if they are needed.
    pub fn divide(&self, card: Rect, subject: &Subject<'_>) -> (Rect, Option<Rect>) {
        if !subject.may_edit {
            return (card, None);
        }
        let (figure, properties) = match card.width() > 2.0 * PROPERTIES_WIDTH {
            true => card.split_left_right_at_x(card.right() - PROPERTIES_WIDTH.max(0.3 * card.width())),
            // A low card keeps only the buttons until something is selected.
            false if self.selected.is_none() && card.height() < LOW_CARD => {
                card.split_top_bottom_at_y(card.bottom().ceil() - BUTTONS_HEIGHT)
            }
            false => card.split_top_bottom_at_fraction(0.5),
        };
        let gap = if properties.left() > card.left() { vec2(plot::GAP, 0.0) } else { vec2(0.0, plot::GAP) };
        (Rect::from_min_max(figure.min, figure.max - gap), Some(properties))
    }

    /// Takes the gestures on a figure that was painted with this `projection`, and draws the `properties` in their room.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        subject: &Subject<'_>,
        projection: Option<&Projection>,
        properties: Option<Rect>,
        look: &Look,
    ) -> Vec<Action> {
        self.drawing_of(&subject.lab);
        let Some(drawing) = &self.drawing else { return Vec::new() };
        self.selected.take_if(|part| drawing.name_of(*part).is_none());
        let mut actions = Vec::new();
        let mut request = projection.and_then(|projection| {
            board::Board { drawing, subject, projection, look }.ui(ui, &mut self.selected)
        });
        if let Some(room) = properties {
            plot::paint_card(ui.painter(), room, look);
            let ui = &mut ui.new_child(UiBuilder::new().id_salt("properties").max_rect(room.shrink(8.0)));
            ui.shrink_clip_rect(room.shrink(2.0));
            ui.horizontal(|ui| {
                request = request.take().or(add_menu_ui(ui).map(Request::Edit));
                parts_menu_ui(ui, drawing, &mut self.selected);
                actions.extend(Shortcut::EditText.button(ui, Button::new("Text")));
            });
            if room.height() > BUTTONS_HEIGHT {
                ui.separator();
            }
            let area =
                ScrollArea::vertical().id_salt(self.selected).auto_shrink(false).min_scrolled_height(0.0);
            let shown = area.show(ui, |ui| {
                if room.height() <= BUTTONS_HEIGHT {
                    return Ok(None);
                }
                let camera = &mut self.shape_camera;
                properties::Properties {
                    drawing,
                    subject,
                    state: &mut self.properties,
                    camera,
                    theme: look.theme,
                }
                .ui(ui, self.selected)
            });
            request = request.or(shown.inner.unwrap_or_else(|error| {
                actions.push(Action::ShowError(error));
                None
            }));
        }
        actions.extend(request.map(|request| self.action_for(request, subject)));
        actions
    }

    /// The action that carries a `request` out. What it adds is selected.
    fn action_for(&mut self, request: Request, subject: &Subject<'_>) -> Action {
        let (edit, drawing) = match (request, &self.drawing) {
            (Request::Edit(edit), Some(drawing)) => (edit, drawing),
            (Request::Poke(changes), _) => return Action::Change(changes),
            (Request::Edit(_), None) => return Action::Change(Changes::new()),
        };
        let selected = match edit {
            Edit::AddGroup(_) => Some(Part::Group(drawing.group_names().count())),
            Edit::Connect { .. } => Some(Part::Connection(drawing.connection_count())),
            Edit::Remove(_) => None,
            _ => self.selected,
        };
        let Scene { cues, movers, .. } = subject.scene;
        let is_cued = |knob: &str| {
            movers.iter().any(|mover| mover.param() == knob)
                || cues.iter().flat_map(|cue| &cue.changes).any(|(name, _)| name == knob)
        };
        match drawing.changes(edit, &subject.params, &is_cued) {
            Ok(changes) => {
                self.selected = selected;
                Action::Change(changes)
            }
            Err(error) => Action::ShowError(error),
        }
    }
}

fn add_menu_ui(ui: &mut Ui) -> Option<Edit> {
    let items = |ui: &mut Ui| {
        NEW_GROUPS.into_iter().filter(|(_, name, _)| ui.button(format!("A {name}")).clicked()).last()
    };
    ui.menu_button("Add a group", items).inner.flatten().map(|(space, ..)| Edit::AddGroup(space))
}

/// The list of all parts, by which one that is hidden or hard to hit can be selected too.
fn parts_menu_ui(ui: &mut Ui, drawing: &Drawing, selected: &mut Option<Part>) {
    let groups = (0..drawing.group_names().count()).map(Part::Group);
    let parts = Vec::from_iter(groups.chain((0..drawing.connection_count()).map(Part::Connection)));
    let items = |ui: &mut Ui| {
        ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
            parts.iter().for_each(|part| {
                drop(ui.selectable_value(selected, Some(*part), board::words_for(drawing, *part)))
            });
        });
    };
    ui.add_enabled_ui(!parts.is_empty(), |ui| {
        named(ui.menu_button("Select", items).response, "Select a part")
    });
}
