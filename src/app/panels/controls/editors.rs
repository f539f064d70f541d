//! One control for each kind of parameter.

use std::ops::RangeInclusive;
use std::path::Path;

use egui::{
    Align, Button, ComboBox, Label, Layout, Popup, RichText, SetOpenCommand, Slider, SliderClamping,
    TextEdit, Ui, vec2,
};

use super::{Edit, number_field, swipe};
use crate::Value;
use crate::app::style::{marked, named, ring_if_focused, squeezed};
use crate::param::{Kind, Limits, Param};

pub struct Control<'a> {
    pub param: &'a Param,
    pub value: &'a Value,
    pub default: Value,
    pub is_moving: bool,
    pub suggestions: &'a [String],
}

/// Lays out a row with a caption on the left, and what `right` adds from the right edge.
pub fn row<T>(ui: &mut Ui, caption: &str, help: &str, right: impl FnOnce(&mut Ui) -> T) -> T {
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
    let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let outcome = right(ui);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let label = ui.add(Label::new(squeezed(ui, caption)).truncate().show_tooltip_when_elided(false));
            label.on_hover_text(marked(&format!("{caption}\n{help}")));
        });
        outcome
    });
    row.inner
}

impl Control<'_> {
    pub fn ui(&self, ui: &mut Ui) -> Option<Edit> {
        ui.spacing_mut().item_spacing.y = 2.0;
        let value = match &self.param.kind {
            Kind::Scalar(limits) if self.param.is_index => return self.index(ui, *limits),
            Kind::Scalar(limits) => return self.scalar(ui, *limits, self.span(*limits)),
            Kind::Choice(choices) => self.choice(ui, choices),
            Kind::Choices(choices) => self.header(ui, |_| None).or(self.check_boxes(ui, choices)),
            Kind::Flag => self.header(ui, |ui| {
                let mut flag = *self.value == Value::Flag(true);
                named(ui.checkbox(&mut flag, ""), &self.param.caption()).changed().then(|| flag.into())
            }),
            Kind::Vector { limits, .. } => {
                self.header(ui, |_| None).or(self.components(ui, self.value, "", *limits))
            }
            Kind::Matrix { sizes, limits } => self.matrix(ui, sizes, *limits),
            Kind::Text => self.text(ui),
            Kind::Names => {
                let edit = self.names(ui).map(Edit::Set);
                let button = Button::new("Add a file from elsewhere…")
                    .truncate()
                    .min_size(vec2(ui.available_width(), 0.0));
                let is_asked = !self.param.file_extensions.is_empty() && ui.add(button).clicked();
                return edit.or(is_asked.then_some(Edit::ChooseFile));
            }
            Kind::Neurons => self.header(ui, |ui| {
                ui.label(self.value.as_list().map_or(0, <[Value]>::len).to_string());
                None
            }),
            Kind::Path(_) => {
                let reset = self.header(ui, |_| None).map(Edit::Set);
                let path = Path::new(self.value.as_text().unwrap_or_default());
                let name = path.file_name().map_or("Choose a file…".into(), |name| name.to_string_lossy());
                let button = Button::new(name.as_ref()).truncate().min_size(vec2(ui.available_width(), 0.0));
                return named(ui.add(button), &self.param.caption())
                    .clicked()
                    .then_some(Edit::ChooseFile)
                    .or(reset);
            }
        };
        value.map(Edit::Set)
    }

    /// Draws the control's first row: the caption, what `right` adds, and a reset button while the value is not the
    /// default.
    fn header(&self, ui: &mut Ui, right: impl FnOnce(&mut Ui) -> Option<Value>) -> Option<Value> {
        let param = self.param;
        let rebuilds = if param.structural { " A change rebuilds the network." } else { "" };
        let has_slider = matches!(param.kind, Kind::Scalar(_));
        let swings = if has_slider {
            " A right click on the slider sets it swinging, or following a file."
        } else {
            ""
        };
        let help = format!("{}{rebuilds}{swings}\nIn files and commands: {}", param.help, param.name);
        let has_suffix = has_slider || param.unit.is_empty();
        let caption =
            if has_suffix { param.caption() } else { format!("{} ({})", param.caption(), param.unit) };
        row(ui, &caption, &help, |ui| {
            let edited = right(ui);
            let (sign, name, tooltip, value) = match self.is_moving {
                true => ("∿", "hold", "Moves by itself. Click to hold it still.".to_owned(), self.value),
                false if *self.value != self.default => {
                    ("↺", "reset", format!("Reset to {}", self.default), &self.default)
                }
                false => return edited,
            };
            let button =
                ui.add(Button::new(RichText::new(sign).weak()).frame(false).min_size(vec2(14.0, 0.0)));
            ring_if_focused(ui, &button);
            let is_clicked =
                named(button, &format!("{name} {}", param.caption())).on_hover_text(tooltip).clicked();
            edited.or(is_clicked.then(|| value.clone()))
        })
    }

    fn span(&self, limits: Limits) -> RangeInclusive<f64> {
        self.param.span().unwrap_or(limits.min..=limits.max)
    }

    /// The control for an index, which is stored counting from 0 and shown counting from 1.
    fn index(&self, ui: &mut Ui, limits: Limits) -> Option<Edit> {
        let plus = |value: &Value, step: f64| Value::from(value.as_number().unwrap_or_default() + step);
        let counted = Control { value: &plus(self.value, 1.0), default: plus(&self.default, 1.0), ..*self };
        let span = self.span(limits);
        let limits = Limits { min: limits.min + 1.0, max: limits.max + 1.0, ..limits };
        match counted.scalar(ui, limits, span.start() + 1.0..=span.end() + 1.0)? {
            Edit::Set(value) => Some(Edit::Set(plus(&value, -1.0))),
            other => Some(other),
        }
    }

    fn scalar(&self, ui: &mut Ui, limits: Limits, span: RangeInclusive<f64>) -> Option<Edit> {
        let param = self.param;
        let mut number = self.value.as_number().unwrap_or_default();
        let suffix = if ["", "°"].contains(&&*param.unit) {
            param.unit.to_string()
        } else {
            format!(" {}", crate::figure::plain(&param.unit))
        };
        let per_point = if param.logarithmic {
            0.01 * number.abs().max(1e-6)
        } else {
            (span.end() - span.start()) / 400.0
        };
        let typed = self.header(ui, |ui| {
            ui.spacing_mut().interact_size.x = 52.0;
            number_field(
                ui,
                &format!("{} value", param.caption()),
                number,
                limits,
                per_point.max(if limits.whole { 0.1 } else { 0.0 }),
                &suffix,
            )
        });
        ui.spacing_mut().slider_width = ui.available_width();
        ui.spacing_mut().interact_size.y = 15.0;
        let follows = swipe::moves_controls(ui);
        let access = |slid: Option<f64>| {
            number = slid.filter(|_| follows).unwrap_or(number);
            number
        };
        let slider = Slider::from_get_set(span, access)
            .show_value(false)
            .logarithmic(param.logarithmic)
            .clamping(SliderClamping::Edits);
        let slider = if limits.whole { slider.integer() } else { slider };
        let slider = named(ui.add(slider), &param.caption());
        swipe::scroll_past(ui, &slider);
        // egui's slider follows every button, and senses no click.
        let is_right_down = ui.input(|input| input.pointer.secondary_down());
        let is_right_up = ui.input(|input| input.pointer.secondary_released());
        let is_asked = is_right_up && slider.contains_pointer();
        let menu = Popup::menu(&slider).open_memory(is_asked.then_some(SetOpenCommand::Bool(true)));
        let swing = menu.at_pointer_fixed().show(|ui| self.swing_ui(ui)).and_then(|menu| menu.inner);
        let is_moved = slider.changed() && !is_right_down && !is_right_up;
        typed.or(is_moved.then(|| limits.nearest(number))).map(Edit::Set).or(swing)
    }

    /// The menu that a right click on a slider opens.
    fn swing_ui(&self, ui: &mut Ui) -> Option<Edit> {
        let mut edit = None;
        ui.spacing_mut().interact_size.y = 21.0;
        for (entry, seconds) in [("Swing slowly", 12.0), ("Swing quickly", 3.0)] {
            let help = format!("Starts the run again, and moves it to and fro every {seconds} s.");
            if ui.button(entry).on_hover_text(help).clicked() {
                edit = Some(Edit::Swing(seconds));
            }
        }
        if ui.button("Follow a file…").clicked() {
            edit = Some(Edit::FollowFile);
        }
        if ui.add_enabled(self.is_moving, Button::new("Hold still")).clicked() {
            edit = Some(Edit::Set(self.value.clone()));
        }
        edit
    }

    fn choice(&self, ui: &mut Ui, choices: &[&str]) -> Option<Value> {
        let current = self.value.as_text().unwrap_or_default();
        let caption = self.param.caption();
        let width = |ui: &Ui, text: &str| ui.painter().layout_job(marked(text)).size().x;
        let menu = |ui: &mut Ui, room: f32| {
            let entries = |ui: &mut Ui| {
                choices.iter().fold(None, |chosen, choice| {
                    ui.selectable_label(*choice == current, self.param.words_for(choice))
                        .clicked()
                        .then(|| (*choice).into())
                        .or(chosen)
                })
            };
            let menu = ComboBox::from_id_salt("choice")
                .selected_text(self.param.words_for(current))
                .width(room)
                .height(400.0)
                .show_ui(ui, entries);
            named(menu.response, &caption);
            menu.inner.flatten()
        };
        let room =
            choices.iter().map(|choice| width(ui, &self.param.words_for(choice))).fold(0.0, f32::max) + 34.0;
        if width(ui, &caption) + room + 18.0 <= ui.available_width() {
            return self.header(ui, |ui| menu(ui, room));
        }
        self.header(ui, |_| None).or(menu(ui, ui.available_width()))
    }

    /// A check box for each name. The ticked names keep the order in which they were ticked.
    fn check_boxes(&self, ui: &mut Ui, names: &[impl AsRef<str>]) -> Option<Value> {
        let mut chosen = self.value.as_list().unwrap_or_default().to_vec();
        let before = chosen.len();
        ui.spacing_mut().interact_size.y = 17.0;
        for name in names.iter().map(AsRef::as_ref) {
            let mut is_chosen = chosen.contains(&name.into());
            // A file's column keeps its name as it is.
            let words = if matches!(self.param.kind, Kind::Names) {
                name.to_owned()
            } else {
                self.param.words_for(name)
            };
            if ui.checkbox(&mut is_chosen, words).changed() {
                chosen.retain(|known| known.as_text() != Some(name));
                chosen.extend(is_chosen.then(|| name.into()));
            }
        }
        (chosen.len() != before).then_some(Value::List(chosen))
    }

    fn names(&self, ui: &mut Ui) -> Option<Value> {
        let reset = self.header(ui, |_| None);
        let chosen: Vec<&str> =
            self.value.as_list().unwrap_or_default().iter().filter_map(Value::as_text).collect();
        let menu = ComboBox::from_id_salt("names")
            .selected_text(if chosen.is_empty() { "choose…".to_owned() } else { chosen.join(", ") })
            .width(ui.available_width())
            .truncate()
            .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
            .show_ui(ui, |ui| self.check_boxes(ui, self.suggestions));
        named(menu.response, &self.param.caption());
        menu.inner.flatten().or(reset)
    }

    /// A text field. Typed text takes effect when the field is left, unless that is by Escape. Text that the lab
    /// refuses stays, in red.
    fn text(&self, ui: &mut Ui) -> Option<Value> {
        let current = self.value.as_text().unwrap_or_default();
        let id = ui.scope_id().with("draft");
        let mut edited = self.header(ui, |_| None);
        let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
            if !self.suggestions.is_empty() {
                let menu = ComboBox::from_id_salt("suggestions").width(24.0).show_ui(ui, |ui| {
                    for suggestion in self.suggestions {
                        if ui.selectable_label(suggestion == current, suggestion).clicked() {
                            edited = Some(suggestion.as_str().into());
                        }
                    }
                });
                named(menu.response, &format!("suggestions for {}", self.param.caption()));
            }
            // The draft is kept with the value that it was typed over, and dropped when that changes.
            let kept = ui.data(|data| data.get_temp::<[String; 2]>(id)).filter(|[_, over]| over == current);
            let mut draft = kept.map_or_else(|| current.to_owned(), |[draft, _]| draft);
            let field_id = id.with("field");
            let is_refused = draft != current && !ui.memory(|memory| memory.has_focus(field_id));
            let field = TextEdit::singleline(&mut draft)
                .id(field_id)
                .hint_text(if self.default == "".into() { "automatic" } else { "" })
                .text_color_opt(is_refused.then(|| ui.visuals().error_fg_color))
                .desired_width(f32::INFINITY);
            let field = named(ui.add(field), &self.param.caption());
            let is_dropped = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Escape));
            if draft == current || is_dropped || edited.is_some() {
                ui.data_mut(|data| data.remove::<[String; 2]>(id));
                return;
            }
            edited = field.lost_focus().then(|| draft.as_str().into());
            ui.data_mut(|data| data.insert_temp(id, [draft, current.to_owned()]));
        });
        edited
    }

    fn components(&self, ui: &mut Ui, list: &Value, row_name: &str, limits: Limits) -> Option<Value> {
        const IN_A_ROW: usize = 4;
        let mut items = list.as_list().unwrap_or_default().to_vec();
        let columns = items.len().clamp(1, IN_A_ROW);
        let span = self.span(limits);
        let largest = items
            .iter()
            .filter_map(Value::as_number)
            .fold(1.0, |largest: f64, number| largest.max(number.abs()));
        let per_point =
            if limits.whole { 0.1 } else { (0.01 * largest).min((span.end() - span.start()) / 200.0) };
        let mut is_edited = false;
        for (line, chunk) in items.chunks_mut(IN_A_ROW).enumerate() {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding.x = 2.0;
            ui.columns(columns, |cells| {
                for (column, (item, ui)) in chunk.iter_mut().zip(cells).enumerate() {
                    let name = format!("{} {row_name}{}", self.param.caption(), line * IN_A_ROW + column + 1);
                    let field = ui.vertical_centered_justified(|ui| {
                        number_field(ui, &name, item.as_number().unwrap_or_default(), limits, per_point, "")
                    });
                    if let Some(edited) = field.inner {
                        *item = edited;
                        is_edited = true;
                    }
                }
            });
        }
        is_edited.then_some(Value::List(items))
    }

    fn matrix(&self, ui: &mut Ui, sizes: &RangeInclusive<usize>, limits: Limits) -> Option<Value> {
        let rows = self.value.as_list().unwrap_or_default();
        let shape = (rows.len(), rows.first().and_then(Value::as_list).map_or(0, <[Value]>::len));
        // New cells come from the identity matrix.
        let cell = |row: usize, column: usize| {
            let old = rows.get(row).and_then(|cells| cells.as_list()?.get(column).cloned());
            old.unwrap_or_else(|| f64::from(u8::from(row == column)).into())
        };
        let resized = |(height, width): (usize, usize)| {
            (0..height).map(|row| (0..width).map(|column| cell(row, column)).collect::<Value>()).collect()
        };
        let mut edited = self.header(ui, |ui| {
            let mut chosen = shape;
            let name = |(height, width): (usize, usize)| format!("{height} × {width}");
            let menu =
                ComboBox::from_id_salt("shape").selected_text(name(shape)).width(60.0).show_ui(ui, |ui| {
                    for shape in
                        sizes.clone().flat_map(|height| sizes.clone().map(move |width| (height, width)))
                    {
                        ui.selectable_value(&mut chosen, shape, name(shape));
                    }
                });
            named(menu.response, &format!("{} size", self.param.caption()));
            (chosen != shape).then(|| resized(chosen))
        });
        for (index, row) in rows.iter().enumerate() {
            if let Some(new_row) = self.components(ui, row, &format!("{},", index + 1), limits) {
                let mut rows = rows.to_vec();
                rows[index] = new_row;
                edited = Some(Value::List(rows));
            }
        }
        edited
    }
}
