//! The panels beside the figures. They are two, or one in a narrow window and in a presentation. A phone has that one
//! under the figure.

use egui::{CollapsingHeader, Context, Frame, Margin, Panel, ScrollArea, Ui, UiBuilder};

use super::controls::Controls;
use super::desk::PageLayout;
use super::guide::GuidePanel;
use super::inspector::Inspector;
use super::screen::Screen;
use super::{CONTROLS_WIDTH, Course, Panels, paper};
use crate::app::action::Action;
use crate::app::storage::Preferences;
use crate::app::style::heading;
use crate::engine::Shown;
use crate::labs::circuit::DRAWING;
use crate::param::Params;

/// The width of the window below which it has one side panel, in points.
const TWO_PANELS_WIDTH: f32 = 1100.0;
/// The share of a presentation's width that its panel takes.
const PRESENTING_SHARE: f32 = 0.2;

/// The height of a slider with its caption, in points.
const CONTROL_HEIGHT: f32 = 46.0;

pub struct Sides<'a> {
    shown: &'a Shown,
    controls: Controls<'a>,
    pub layout: PageLayout,
    window_width: f32,
    is_merged: bool,
    /// Whether a lesson or a walkthrough is leading the user.
    is_led: bool,
    shows_guide: bool,
    /// Whether the left and the right panel have anything to show.
    are_needed: [bool; 2],
    are_folded: [bool; 2],
}

impl<'a> Sides<'a> {
    pub fn of(
        panels: &Panels,
        context: &Context,
        shown: &'a Shown,
        params: &'a Params,
        preferences: &Preferences,
    ) -> Self {
        let window_width = context.content_rect().width();
        let screen = Screen::of(context);
        let presenting = panels.presenting;
        let is_merged = panels.is_bare() || window_width < TWO_PANELS_WIDTH;
        let is_led = panels.course.is_some() || panels.prompt(shown).is_some();
        // The drawing has its own panel, as the text has.
        let is_editing = panels.shows_editor() || shown.snapshot.figure(DRAWING).is_some();
        let shows_guide = preferences.shows_guide && !panels.is_bare() && !is_led && !is_editing;
        let chosen = panels.chosen_controls(shown, params, preferences);
        let has_controls = chosen.as_ref().is_none_or(|chosen| !chosen.is_empty());
        let has_charts = panels.desk.selected.is_some() || panels.desk.height_aside() > 0.0;
        let has_notes = shows_guide || presenting || is_led || has_charts || panels.ghost.is_some();
        let are_needed = match is_merged {
            // A narrow window has room for the figures and one panel.
            true => [(has_controls || has_notes) && !panels.shows_editor(), false],
            false => [has_controls, has_notes],
        };
        let layout = PageLayout {
            theme: preferences.theme,
            presenting,
            screen,
            has_tools_aside: panels.is_bare() && are_needed[0] && !panels.folded[0] && screen == Screen::Wide,
            has_chosen_figures: !panels.chosen_figures(Some(&shown.lab), preferences).is_empty(),
            has_room_aside: !panels.folded[usize::from(!is_merged)],
            may_poke: panels.may_poke(&shown.lab),
        };
        let is_locked = panels.course.as_ref().is_some_and(|course| course.is_locked(&panels.notebook));
        let controls =
            Controls { shown, params, chosen, is_locked, leverage: panels.research.leverage.clone() };
        Self {
            shown,
            controls,
            layout,
            window_width,
            is_merged,
            is_led,
            shows_guide,
            are_needed,
            are_folded: panels.folded,
        }
    }

    /// For the left and the right panel, whether it is open, if it has anything to show.
    pub fn openness(&self) -> [Option<bool>; 2] {
        [0, 1].map(|side| self.are_needed[side].then_some(!self.are_folded[side]))
    }

    pub fn ui(&self, ui: &mut Ui, panels: &mut Panels) -> Vec<Action> {
        let [left, right] = self.openness().map(|side| side == Some(true));
        let is_led = self.is_led;
        let side = |panel: Panel, width: f32| {
            panel.frame(paper(self.layout.theme, 8)).resizable(false).exact_size(width)
        };
        let mut actions = Vec::new();
        if left && self.layout.screen == Screen::Upright {
            let room = ui.available_size();
            let wanted = match &self.controls.chosen {
                // A drawing shares its room with its own controls.
                _ if self.shown.snapshot.figures.iter().any(|placed| placed.name == DRAWING) => {
                    room.y * if is_led { 0.36 } else { 0.18 }
                }
                _ if is_led || panels.desk.selected.is_some() => 0.5 * room.y,
                Some(chosen) => (CONTROL_HEIGHT * chosen.len().max(1) as f32 + 20.0).min(0.4 * room.y),
                None => 0.34 * room.y,
            };
            // A figure that is much higher than wide gains nothing from it.
            let height = wanted.max(room.y - 1.35 * room.x);
            actions =
                side(Panel::bottom("controls under"), height).show(ui, |ui| self.notes_ui(ui, panels)).inner;
        } else if left {
            let width = match self.layout.presenting {
                true => (PRESENTING_SHARE * self.window_width).max(150.0),
                false if self.is_merged && is_led => (0.35 * self.window_width).clamp(170.0, 290.0),
                false if panels.embedding.is_some() => {
                    (0.25 * self.window_width).clamp(170.0, CONTROLS_WIDTH)
                }
                false => (0.35 * self.window_width).clamp(170.0, CONTROLS_WIDTH),
            };
            side(Panel::left("controls"), width).show(ui, |ui| match self.is_merged {
                true => actions = self.notes_ui(ui, panels),
                false => actions = scrolled(ui, |ui| self.controls.ui(ui)),
            });
        }
        if right {
            let width = if is_led {
                (0.25 * self.window_width).clamp(280.0, 380.0)
            } else {
                (0.16 * self.window_width).clamp(236.0, 320.0)
            };
            actions.extend(side(Panel::right("guide"), width).show(ui, |ui| self.notes_ui(ui, panels)).inner);
        }
        actions
    }

    /// Draws the lesson, the ghost's differences, the guide, the inspector and a crowded page's plotted readouts,
    /// whichever there are. A merged panel has the controls among them.
    fn notes_ui(&self, ui: &mut Ui, panels: &mut Panels) -> Vec<Action> {
        let Self { shown, layout, .. } = *self;
        let mut actions = Vec::new();
        let is_phone = layout.screen == Screen::Upright;
        let has_billing = layout.presenting && !self.is_led && layout.screen == Screen::Wide;
        if has_billing {
            heading(ui, &shown.setup.title);
        }
        if layout.has_tools_aside {
            actions = panels.desk.aside_ui(ui, &shown.snapshot, panels.ghost.is_some(), layout);
            ui.separator();
        }
        let bare = Frame::new().inner_margin(Margin { top: 6, ..Margin::ZERO });
        if let Some(course) = &panels.course {
            actions.extend(
                Panel::bottom("lesson buttons")
                    .frame(bare)
                    .show(ui, |ui| course.buttons_ui(ui, &panels.notebook))
                    .inner,
            );
        }
        let prompts = &shown.snapshot.prompts;
        let is_prompted = panels.prompt(shown).is_some();
        if let Some(walkthrough) = panels.walkthrough.as_mut().filter(|_| is_prompted) {
            let buttons = Panel::bottom("walkthrough buttons").frame(bare);
            actions.extend(buttons.show(ui, |ui| walkthrough.buttons_ui(ui, prompts)).inner);
        }
        // In a merged panel, a neuron that is only hovered over would push the controls about.
        if let Some(neuron) = if self.is_merged { panels.desk.selected } else { panels.desk.focus() } {
            let is_kept = panels.desk.selected == Some(neuron);
            let camera = &mut panels.desk.inspector_camera;
            let inspector = Inspector {
                snapshot: &shown.snapshot,
                neuron,
                is_kept,
                theme: layout.theme,
                camera,
                listens: &mut panels.desk.listens,
            };
            let height = (if is_phone { 0.75 } else { 0.5 } * ui.available_height()).min(285.0);
            let panel = Panel::bottom("inspector").frame(bare).resizable(false).exact_size(height);
            actions.extend(panel.show(ui, |ui| inspector.ui(ui)).inner);
        }
        if panels.desk.height_aside() > 0.0 {
            let height = (panels.desk.height_aside() + 8.0).min(0.62 * ui.available_height());
            let panel = Panel::bottom("plotted readouts").frame(bare).resizable(false).exact_size(height);
            let charts = |ui: &mut Ui| panels.desk.recorded_aside_ui(ui, shown, layout.theme);
            actions.extend(panel.show(ui, |ui| scrolled(ui, charts)).inner);
        }
        let lesson_controls = self.controls.chosen.as_ref().filter(|_| self.is_merged && self.is_led);
        if let Some(chosen) = lesson_controls.filter(|chosen| !chosen.is_empty()) {
            // The controls stay in sight, however long the lesson's text is.
            let notice = if self.controls.is_locked { 20.0 } else { 0.0 };
            let height =
                (CONTROL_HEIGHT * chosen.len() as f32 + notice + 10.0).min(0.45 * ui.available_height());
            let panel =
                if is_phone { Panel::top("lesson controls above") } else { Panel::bottom("lesson controls") };
            let panel =
                panel.frame(if is_phone { Frame::new() } else { bare }).resizable(false).exact_size(height);
            actions.extend(panel.show(ui, |ui| scrolled(ui, |ui| self.controls.ui(ui))).inner);
        }
        let ui = &mut ui.new_child(UiBuilder::new().id_salt(panels.course.as_ref().map(Course::page_id)));
        scrolled(ui, |ui| {
            if let Some(course) = &mut panels.course {
                actions.extend(course.ui(ui, self.controls.params, &mut panels.notebook, layout.theme));
            }
            if let Some(walkthrough) = panels.walkthrough.as_mut().filter(|_| is_prompted) {
                actions.extend(walkthrough.ui(ui, prompts, self.controls.params));
            }
            if self.is_merged && !self.is_led {
                actions.extend(self.controls.ui(ui));
            }
            let ghost = panels.ghost.as_ref().filter(|ghost| ghost.lab.name == shown.lab.name);
            actions.extend(ghost.and_then(|ghost| ghost.ui(ui, shown)));
            let panel = GuidePanel { shown };
            if has_billing {
                ui.add_space(4.0);
                panel.equations_ui(ui);
            }
            let mut guide = |ui: &mut Ui| actions.extend(panel.ui(ui));
            match (self.shows_guide, self.is_merged) {
                (true, true) => drop(CollapsingHeader::new("About this scene").show_unindented(ui, guide)),
                (true, false) => guide(ui),
                (false, _) => {}
            }
        });
        actions
    }
}

fn scrolled<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, contents).inner
}
