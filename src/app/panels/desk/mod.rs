//! The middle of the window: the page of figures, with its tabs and readouts.

mod tabs;

use std::collections::BTreeMap;

use egui::{Id, Label, Rect, ScrollArea, TextStyle, Ui, Vec2, WidgetText, vec2};

use super::Ghost;
use super::canvas::{Canvas, Subject};
use super::figure_tools::{
    BUTTON_WIDTH, corner_action_ui, corner_ui, export_menu_ui, fit_button_ui, menus_ui,
};
use super::research;
use super::screen::Screen;
use crate::app::action::Action;
use crate::engine::{Command, PlacedFigure, Shown, Snapshot, View, WorkState, WorkStatus};
use crate::figure::{Figure, split_variant};
use crate::labs::circuit::DRAWING;
use crate::plot::export::Cameras;
use crate::plot::readouts::{readouts_ui, warnings_ui};
use crate::plot::recorder::{ABOVE_STRIP, Recorder, figure_name};
use crate::plot::{self, Camera, Cursor, Gesture, Look, Overlay, Theme};

/// The least size of a page, in points. With less room its figures would collapse, so it shows one at a time.
const SMALLEST_PAGE: Vec2 = vec2(440.0, 370.0);

/// The least size of one figure with the readouts, in points. With less room than this it scrolls.
const SMALLEST_LEAF: Vec2 = vec2(220.0, 220.0);

/// A factor on the size of the readouts under a figure that is shown alone.
const LEAF_READOUTS: f32 = 0.875;

/// The least useful height of a figure, in points. In a lower figure, the title, the ticks and the legend leave little
/// for the data.
const LOWEST_FIGURE: f32 = 175.0;

/// What the layout of the page depends on, besides its figures.
#[derive(Clone, Copy)]
pub struct PageLayout {
    pub theme: Theme,
    pub presenting: bool,
    pub screen: Screen,
    /// Whether a side panel has the tabs and the tools, so that the figures have the whole height.
    pub has_tools_aside: bool,
    /// Whether a lesson or a presentation shows figures of its choice in place of the pages.
    pub has_chosen_figures: bool,
    /// Whether a side panel can take the plotted readouts.
    pub has_room_aside: bool,
    /// Whether the neurons can be poked.
    pub may_poke: bool,
}

/// What a drag over neurons does.
#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    /// Silences them.
    Brush,
    /// Gives them a passing input.
    Poke,
}

/// One figure of the page.
struct Card<'a> {
    name: &'a str,
    figure: &'a Figure,
    /// The readout that the card plots over time, or `None` for one of the lab's own figures.
    readout: Option<&'static str>,
    /// The circuit that the figure is of, if it is of one.
    circuit: Option<&'a Subject<'a>>,
}

/// How the user is looking at the figures. Nothing here affects the run.
#[derive(Default)]
pub struct Desk {
    pub page: Option<String>,
    /// The figure that fills the page.
    enlarged: Option<String>,
    pub cameras: Cameras,
    pub inspector_camera: Camera,
    pub recorder: Recorder,
    /// The origin of the scene that the recorder watches, and how often Undo and Redo had been used when it last did.
    recorded: (u64, u64),
    /// Whether the page has room for only one figure at a time.
    is_leafed: bool,
    /// The figure that the user has leafed to.
    leaf: Option<String>,
    /// Whether a strip of plotted readouts would squash the page's figures.
    is_crowded: bool,
    hovered: Option<usize>,
    /// Where the pointer is in a chart over time, as far as this frame has found.
    cursor: Option<Cursor>,
    /// The cursor that the last frame was drawn with.
    last_cursor: Option<Cursor>,
    /// The neuron that was clicked.
    pub selected: Option<usize>,
    /// Whether the selected neuron's spikes are played as clicks.
    pub listens: bool,
    pub tool: Option<Tool>,
    /// By the name of a figure, the variant that was chosen in its menus.
    variants: BTreeMap<String, String>,
    canvas: Canvas,
}

impl Desk {
    pub fn listened(&self) -> Option<usize> {
        self.selected.filter(|_| self.listens)
    }

    /// The neuron to inspect and to highlight.
    pub fn focus(&self) -> Option<usize> {
        self.hovered.or(self.selected)
    }

    pub fn view(&self, chosen_figures: &[String]) -> View {
        let figures = self.enlarged.as_ref().map_or(chosen_figures, std::slice::from_ref);
        View {
            page: self.page.clone(),
            figures: figures.to_vec(),
            variants: self.variants.clone(),
            focus: self.focus(),
            listened: self.listened(),
            ..View::default()
        }
    }

    /// Gets ready for a new scene, which opens on this `page`.
    pub fn start_on(&mut self, page: Option<String>) {
        self.open_page(page);
        self.selected = None;
        self.listens = false;
        self.cameras.clear();
        self.variants.clear();
        self.canvas.deselect();
        self.inspector_camera.fit();
    }

    pub fn open_page(&mut self, title: Option<String>) {
        self.page = title;
        self.enlarged = None;
        self.leaf = None;
    }

    /// Notes the readouts that are `shown`, and forgets those of a course that the run no longer takes.
    pub fn record(&mut self, shown: &Shown) {
        let (origin, travels) = std::mem::replace(&mut self.recorded, (shown.origin, shown.undo.travels));
        // Only the last of several travels is known.
        let changed_from = match shown.undo.travels.saturating_sub(travels) {
            0 => None,
            1 => shown.undo.changed_from,
            _ => Some(0),
        };
        if origin != shown.origin {
            self.recorder = Recorder::default();
        } else if let Some(step) = changed_from {
            self.recorder.forget_from(shown.lab.seconds_in(step));
        }
        self.recorder.watch(&shown.lab, &shown.snapshot);
    }

    /// Turns to the page with this `title`, and shows this `variant` of its figure.
    pub fn show_variant(&mut self, title: &str, variant: String) {
        self.open_page(Some(title.to_owned()));
        self.variants.insert(split_variant(&variant).0.to_owned(), variant);
    }

    pub fn toggle(&mut self, tool: Tool) {
        self.tool = Some(tool).filter(|_| self.tool != Some(tool));
    }

    pub fn turn_page(&mut self, snapshot: &Snapshot) {
        let next = snapshot.pages.iter().skip_while(|page| page.title != snapshot.page).nth(1);
        self.open_page(next.or(snapshot.pages.first()).map(|page| page.title.clone()));
    }

    /// Leaves the innermost mode, and tells whether there was one.
    pub fn back_out(&mut self) -> bool {
        self.tool.take().is_some()
            || self.selected.take().is_some()
            || self.canvas.deselect()
            || self.enlarged.take().is_some()
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shown: &Shown,
        ghost: Option<&Ghost>,
        layout: PageLayout,
        circuit: Option<&Subject<'_>>,
    ) -> Vec<Action> {
        let snapshot = &shown.snapshot;
        self.tool.take_if(|tool| *tool == Tool::Poke && !layout.may_poke);
        let mut actions = Vec::new();
        let lacks_room = (ui.available_size() - SMALLEST_PAGE).min_elem() < 0.0;
        self.is_leafed = layout.screen != Screen::Wide || lacks_room;
        if self.is_leafed {
            actions = self.leafing_row_ui(ui, snapshot, ghost.is_some(), layout);
        } else if !layout.has_tools_aside {
            actions = self.top_row_ui(ui, snapshot, ghost.is_some(), layout);
        }
        if self.tool == Some(Tool::Poke) {
            ui.label("Press or drag near neurons to give them a passing input.");
        } else if self.tool == Some(Tool::Brush) {
            let has_fingers = ui.input(egui::InputState::has_touch_screen);
            let remedy = if has_fingers { "Heal brings all back" } else { "Hold Shift to heal them" };
            ui.label(format!("Paint over neurons to silence them. {remedy}."));
        }
        actions.extend(shown.work.as_ref().and_then(|work| stopped_work_ui(ui, work)));
        let room = ui.available_size();
        let is_cramped = [room.x < SMALLEST_LEAF.x, room.y < SMALLEST_LEAF.y];
        let page = ScrollArea::new(is_cramped).auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            let (_, rect) = ui.allocate_space(room.max(SMALLEST_LEAF));
            self.page_ui(ui, rect, shown, ghost, layout, circuit)
        });
        actions.extend(page.inner);
        actions
    }

    fn page_ui(
        &mut self,
        ui: &mut Ui,
        room: Rect,
        shown: &Shown,
        ghost: Option<&Ghost>,
        layout: PageLayout,
        circuit: Option<&Subject<'_>>,
    ) -> Vec<Action> {
        let snapshot = &shown.snapshot;
        let mut look = Look::for_page(layout.theme, room.size());
        look.boldness *= if layout.presenting { 1.2 } else { 1.0 };
        let mut wish = None;
        let menu = |readout: &_, tile: &_| wish = research::readout_menu_ui(readout, tile).or(wish.take());
        let below = if self.is_leafed { Look { scale: LEAF_READOUTS, ..look } } else { look };
        let charts_before = self.recorder.plotted.len();
        let page = readouts_ui(ui, room, snapshot, &mut self.recorder.plotted, &below, menu);
        if let Some(newest) = self.recorder.plotted.get(charts_before) {
            self.leaf = Some(figure_name(newest));
        }
        let mut page = warnings_ui(ui, page, &snapshot.warnings, &below);
        let lowest_share = snapshot.figures.iter().map(|placed| placed.cell[3]).fold(1.0, f32::min);
        // This depends only on the page's height, which moving the charts to a side panel does not change.
        let is_crowded = !self.is_leafed && 0.9 * room.height() * ABOVE_STRIP * lowest_share < LOWEST_FIGURE;
        if std::mem::replace(&mut self.is_crowded, is_crowded) != is_crowded {
            ui.ctx().request_repaint();
        }
        let mut recorded = if is_crowded && layout.has_room_aside {
            Vec::new()
        } else {
            self.recorder.figures(&shown.lab, snapshot)
        };
        let (mut leaves, index) = self.leaves(snapshot);
        let leaf = (self.is_leafed && index < leaves.len()).then(|| leaves.swap_remove(index));
        let is_shown = |name: &str| leaf.as_ref().is_none_or(|leaf| leaf == name);
        recorded.retain(|(readout, _)| is_shown(&figure_name(readout)));
        let mut strip = page;
        if !recorded.is_empty() && !self.is_leafed {
            (page, strip) = page.split_top_bottom_at_fraction(ABOVE_STRIP);
            page.max.y -= plot::GAP;
        }

        let cursor = self.cursor.take();
        let overlay = Overlay {
            focus: self.focus(),
            partners: &snapshot.partners,
            cursor: cursor.as_ref(),
            silenced: &snapshot.silenced,
            brush: self.tool == Some(Tool::Brush),
            pokes: self.tool == Some(Tool::Poke),
            handles: true,
            ..Overlay::default()
        };
        self.hovered = None;
        let mut actions = Vec::new();
        let is_turned = suits_turning(&snapshot.figures, page);
        for placed in snapshot.figures.iter().filter(|placed| is_shown(&placed.name)) {
            let [left, top, width, height] = if self.is_leafed { [0.0, 0.0, 1.0, 1.0] } else { placed.cell };
            let cell = if is_turned { [top, left, height, width] } else { [left, top, width, height] };
            let overlay = Overlay { ghost: ghost.and_then(|ghost| ghost.figure(&placed.name)), ..overlay };
            let card = Card { name: &placed.name, figure: &placed.figure, readout: None, circuit };
            actions.extend(self.card_ui(ui, plot::cell_rect(page, cell, &look), card, overlay, &look));
        }
        let width = 1.0 / recorded.len() as f32;
        for (index, chart) in recorded.iter().enumerate() {
            let rect = plot::cell_rect(strip, [index as f32 * width, 0.0, width, 1.0], &look);
            actions.extend(self.recorded_ui(ui, rect, chart, overlay, &look));
        }
        if self.last_cursor != cursor || self.cursor.is_some() && self.cursor != cursor {
            ui.ctx().request_repaint();
        }
        self.last_cursor = cursor;
        actions.extend(wish.map(Action::from));
        actions
    }

    /// The height that the plotted readouts ask of a side panel, in points.
    pub fn height_aside(&self) -> f32 {
        if self.is_crowded { LOWEST_FIGURE * self.recorder.plotted.len() as f32 } else { 0.0 }
    }

    /// Draws the plotted readouts of a crowded page in a side panel, one above the other.
    pub fn recorded_aside_ui(&mut self, ui: &mut Ui, shown: &Shown, theme: Theme) -> Vec<Action> {
        let cursor = self.last_cursor.clone();
        let overlay = Overlay { cursor: cursor.as_ref(), ..Overlay::default() };
        ui.spacing_mut().item_spacing.y = plot::GAP;
        let mut actions = Vec::new();
        // The newest comes first, where it is in sight.
        for chart in self.recorder.figures(&shown.lab, &shown.snapshot).into_iter().rev() {
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), LOWEST_FIGURE - plot::GAP));
            actions.extend(self.recorded_ui(ui, rect, &chart, overlay, &Look::for_page(theme, rect.size())));
        }
        actions
    }

    fn recorded_ui(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        (readout, figure): &(&'static str, Figure),
        overlay: Overlay<'_>,
        look: &Look,
    ) -> Vec<Action> {
        let card = Card { name: &figure_name(readout), figure, readout: Some(readout), circuit: None };
        self.card_ui(ui, rect, card, overlay, look)
    }

    fn card_ui(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        card: Card<'_>,
        overlay: Overlay<'_>,
        look: &Look,
    ) -> Vec<Action> {
        let Card { name, figure, readout, circuit } = card;
        let drawn = circuit.filter(|_| name == DRAWING);
        let (rect, properties) = drawn.map_or((rect, None), |circuit| self.canvas.divide(rect, circuit));
        let id = Id::unique(("figure", name));
        let camera = self.cameras.entry(name.to_owned()).or_default();
        let can_compare = overlay.ghost.is_some_and(|pinned| plot::can_compare(figure, pinned));
        let buttons = 2 + u8::from(can_compare) + u8::from(!camera.is_fitted());
        let overlay = Overlay { buttons_width: f32::from(buttons) * BUTTON_WIDTH, ..overlay };
        plot::paint_card(ui.painter(), rect, look);
        let (above_menus, variant) = menus_ui(ui, id, rect, name, figure);
        if let Some(variant) = variant {
            self.variants.insert(name.to_owned(), variant);
            camera.fit();
        }
        let gesture = plot::figure_ui(ui, id, above_menus, figure, camera, &overlay, look);

        let corner = &mut corner_ui(ui, id, rect);
        let export = export_menu_ui(corner, name, figure, camera);
        let is_enlarged = self.enlarged.as_deref() == Some(name);
        let (sign, verb) = match (readout, is_enlarged) {
            (Some(_), _) => ("×", "Close"),
            (None, true) => ("↙", "Shrink"),
            (None, false) => ("↗", "Enlarge"),
        };
        let is_alone_anyway = self.is_leafed && readout.is_none() && !is_enlarged;
        if !is_alone_anyway && corner_action_ui(corner, sign, verb, figure) {
            match readout {
                Some(readout) => self.recorder.plotted.retain(|plotted| *plotted != readout),
                None => self.enlarged = (!is_enlarged).then(|| name.to_owned()),
            }
        }
        let verb = if camera.compares { "Stop comparing" } else { "Subtract the pinned run from" };
        camera.compares ^= can_compare && corner_action_ui(corner, "Δ", verb, figure);
        fit_button_ui(corner, figure, camera);
        let mut actions = Vec::from_iter(export);
        actions.extend(
            drawn.into_iter().flat_map(|circuit| {
                self.canvas.ui(ui, circuit, gesture.projection.as_ref(), properties, look)
            }),
        );
        let poke = |(neuron, circuit): (usize, &Subject<'_>)| {
            Some(self.canvas.drawing_of(&circuit.lab)?.poke_neuron(neuron))
        };
        actions.extend(gesture.poked.zip(circuit).and_then(poke).map(Action::Change));
        actions.extend(
            gesture.picked.map(|point| Action::Send(Command::Pick { figure: name.to_owned(), point })),
        );
        actions.extend(self.follow(ui, gesture));
        actions
    }

    fn follow(&mut self, ui: &Ui, gesture: Gesture) -> Vec<Action> {
        self.hovered = self.hovered.or(gesture.hovered_neuron);
        self.cursor = self.cursor.take().or(gesture.cursor);
        if gesture.clicked.is_some() && self.tool.is_none() {
            self.selected = gesture.hovered_neuron;
        }
        let mut actions = Vec::new();
        if !gesture.brushed.is_empty() {
            let paint = if ui.input(|input| input.modifiers.shift) { Action::Heal } else { Action::Silence };
            actions.push(paint(gesture.brushed));
        }
        if !gesture.changes.is_empty() {
            actions.push(Action::ChangeToNearest(gesture.changes));
        }
        actions.extend(gesture.drag.map(|(grip, point)| Action::Drag { grip, point }));
        actions
    }
}

/// Whether the columns of `figures` are better as rows, as on an upright tablet.
fn suits_turning(figures: &[PlacedFigure], page: Rect) -> bool {
    let least = |side: usize| figures.iter().map(|placed| placed.cell[side]).fold(1.0, f32::min);
    page.height() > 1.2 * page.width() && least(2) < least(3)
}

/// Says so if the page lacks a result because its work was cancelled or has failed.
fn stopped_work_ui(ui: &mut Ui, work: &WorkStatus) -> Option<Action> {
    if work.state != WorkState::Stopped {
        return None;
    }
    let row = ui.horizontal_wrapped(|ui| {
        let sentence = format!("{} was stopped, so its results are missing or out of date.", work.label);
        ui.add(Label::new(WidgetText::from(sentence).into_galley(
            ui,
            None,
            ui.available_width(),
            TextStyle::Body,
        )));
        ui.button("Start it again").clicked()
    });
    row.inner.then_some(Action::Send(Command::ResumeWork))
}
