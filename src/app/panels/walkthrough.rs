//! Leads through the roles of a data file, one step at a time.

use egui::{
    Align, Button, Layout, Rect, RichText, Sense, Shape, Stroke, TextStyle, TextWrapMode, Ui, WidgetInfo,
    WidgetText, pos2, vec2,
};

use crate::app::action::{Action, Closable};
use crate::app::purpose::Purpose;
use crate::app::style::{heading, named, ring_if_focused, subheading};
use crate::labs::{Candidate, Prompt};
use crate::param::Params;
use crate::value::Changes;

const CANDIDATE_HEIGHT: f32 = 38.0;
const SKETCH_WIDTH: f32 = 40.0;
const TOGGLE_WIDTH: f32 = 24.0;
/// The room that is left for the scroll bar, which floats over the list.
const BAR_WIDTH: f32 = 10.0;

#[derive(Default)]
pub struct Walkthrough {
    step: usize,
    /// The step whose taken candidate has been scrolled into view.
    scrolled: Option<usize>,
}

impl Walkthrough {
    pub fn prompt<'a>(&self, prompts: &'a [Prompt]) -> Option<&'a Prompt> {
        prompts.get(self.step)
    }

    /// Draws the present step. The candidates scroll by themselves, so that the question stays in sight.
    pub fn ui(&mut self, ui: &mut Ui, prompts: &[Prompt], params: &Params) -> Vec<Action> {
        let Some(prompt) = self.prompt(prompts) else { return Vec::new() };
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            ui.weak(format!("Your file: step {} of {}", self.step + 1, prompts.len()));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let skip = named(ui.button("×"), "Skip the steps").on_hover_text("Skip the steps");
                actions.extend(skip.clicked().then_some(Action::Close(Closable::Walkthrough)));
            });
        });
        heading(ui, &prompt.title);
        ui.label(&prompt.explanation);
        for question in &prompt.questions {
            ui.colored_label(ui.visuals().error_fg_color, question);
        }
        for (name, words) in &prompt.account {
            subheading(ui, name);
            ui.label(words);
        }
        actions.extend(files_ui(ui, prompt, params));
        ui.add_space(6.0);
        let is_new = self.scrolled.replace(self.step) != Some(self.step);
        let mut list =
            egui::ScrollArea::vertical().id_salt(self.step).min_scrolled_height(3.0 * CANDIDATE_HEIGHT);
        if let Some(sought) =
            prompt.candidates.iter().position(|candidate| candidate.is_taken).filter(|_| is_new)
        {
            // The row above stays in sight, to show that the list goes on.
            list = list.vertical_scroll_offset(
                sought.saturating_sub(1) as f32 * (CANDIDATE_HEIGHT + ui.spacing().item_spacing.y),
            );
        }
        list.show_rows(ui, CANDIDATE_HEIGHT, prompt.candidates.len(), |ui, rows| {
            for candidate in &prompt.candidates[rows] {
                actions
                    .extend(candidate_ui(ui, candidate, prompt.takes_several).cloned().map(Action::Change));
            }
        });
        actions
    }

    pub fn buttons_ui(&mut self, ui: &mut Ui, prompts: &[Prompt]) -> Vec<Action> {
        let Some(prompt) = self.prompt(prompts) else { return Vec::new() };
        let is_last = self.step + 1 == prompts.len();
        let onwards = match (is_last, prompt.guesses.is_empty() || prompt.is_stuck) {
            (false, true) if prompt.is_stuck => "Later",
            (false, true) => "Next",
            (false, false) => "Yes, next",
            (true, true) => "Show the results",
            (true, false) => "Yes, show the results",
        };
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            if ui.add_enabled(self.step > 0, Button::new("Back")).clicked() {
                self.step -= 1;
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let button = ui.add_enabled(!(is_last && prompt.is_stuck), Button::new(onwards));
                if !button.on_disabled_hover_text("Go back, and answer what is still asked.").clicked() {
                    return;
                }
                if !prompt.is_stuck {
                    actions.push(Action::Change(prompt.guesses.clone()));
                }
                match is_last {
                    true => actions.push(Action::ShowResults),
                    false => self.step += 1,
                }
            });
        });
        actions
    }
}

/// A button to remove each further file, and one to add another.
fn files_ui(ui: &mut Ui, prompt: &Prompt, params: &Params) -> Option<Action> {
    let param = params.declaration(prompt.files_param.as_ref()?).ok()?;
    let mut action = None;
    for (path, removal) in &prompt.files {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        if ui.add(Button::new(format!("Remove {name}")).truncate()).on_hover_text(path).clicked() {
            action = Some(Action::Change(removal.clone()));
        }
    }
    let button = ui.button("Add a further file…").on_hover_text("Its arrays or columns join this list.");
    action.or(button.clicked().then(|| Action::AskForPath(Purpose::data_for(param))))
}

/// A row with a mark, the name over its summary, a sketch of the first values, and perhaps a toggle. Gives the changes that were clicked.
fn candidate_ui<'a>(ui: &mut Ui, candidate: &'a Candidate, is_tick: bool) -> Option<&'a Changes> {
    let (whole, place) =
        ui.allocate_exact_size(vec2(ui.available_width() - BAR_WIDTH, CANDIDATE_HEIGHT), Sense::hover());
    let rect = whole.with_max_x(whole.right() - if is_tick { 0.0 } else { TOGGLE_WIDTH });
    let response = ui.interact(rect, place.id.with("row"), Sense::click());
    let role = if is_tick { egui::Role::CheckBox } else { egui::Role::RadioButton };
    response.widget_info(|| WidgetInfo::selected(role, true, candidate.is_taken, &candidate.name));
    let visuals = ui.visuals();
    if candidate.is_taken || response.hovered() {
        let fill = if candidate.is_taken { visuals.selection.bg_fill } else { visuals.faint_bg_color };
        ui.painter().rect_filled(rect, 4.0, fill.gamma_multiply(0.5));
    }
    let mark = match (is_tick, candidate.is_taken) {
        (true, true) => "☑",
        (true, false) => "☐",
        (false, true) => "◉",
        (false, false) => "○",
    };
    let room = rect.width() - SKETCH_WIDTH - 34.0;
    let lines = [
        (RichText::new(mark), vec2(5.0, 3.0)),
        (RichText::new(ending(ui, &candidate.name, room)), vec2(23.0, 3.0)),
        (RichText::new(&candidate.summary).size(11.0).weak(), vec2(23.0, 21.0)),
    ];
    for (text, offset) in lines {
        let galley =
            WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Truncate), room, TextStyle::Body);
        ui.painter().galley(rect.min + offset, galley, visuals.text_color());
    }
    let sketch = rect.with_min_x(rect.right() - SKETCH_WIDTH - 8.0).shrink2(vec2(4.0, 7.0));
    ui.painter().add(sketch_of(&candidate.sample, sketch, Stroke::new(1.0, visuals.weak_text_color())));
    ring_if_focused(ui, &response);
    let is_picked = response.on_hover_text(format!("{}\n{}", candidate.name, candidate.summary)).clicked();
    let is_toggled = !candidate.toggle.is_empty() && {
        let (sign, verb) = if candidate.is_taken { ("−", "Take out") } else { ("+", "Add") };
        let label = format!("{verb} {}", candidate.name);
        let button = ui.place(whole.with_min_x(rect.right()).shrink2(vec2(1.0, 7.0)), Button::new(sign));
        named(button, &label).on_hover_text(&label).clicked()
    };
    is_toggled.then_some(&candidate.toggle).or(is_picked.then_some(&candidate.changes))
}

/// A `name` cut to as much of its end as fits the `room`. The paths within a data file differ at their ends.
fn ending(ui: &Ui, name: &str, room: f32) -> String {
    let width = |text: &str| {
        WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Extend), room, TextStyle::Body).size().x
    };
    let endings = name.char_indices().skip(1).map(|(start, _)| format!("…{}", &name[start..]));
    [name.to_owned()].into_iter().chain(endings).find(|text| width(text) <= room).unwrap_or_default()
}

fn sketch_of(values: &[f32], rect: Rect, stroke: Stroke) -> Shape {
    let [low, high] = [f32::min, f32::max].map(|pick| values.iter().copied().fold(f32::NAN, pick));
    if values.len() < 2 || !(high - low).is_finite() {
        return Shape::Noop;
    }
    let point = |(index, value): (usize, &f32)| {
        let height = if high > low { (value - low) / (high - low) } else { 0.5 };
        let along = index as f32 / (values.len() - 1) as f32;
        pos2(rect.left() + along * rect.width(), rect.bottom() - height * rect.height())
    };
    Shape::line(values.iter().enumerate().map(point).collect(), stroke)
}
