//! The numbers of one term, each of which can be dragged, typed or made a knob.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Align, Layout, PopupCloseBehavior, ScrollArea, Ui};

use crate::Result;
use crate::app::panels::controls::number_field;
use crate::app::style::named;
use crate::labs::circuit::drawing::{Drawing, Edit, Number, Sum};
use crate::param::{Kind, Limits, Params};

/// The most characters of a knob's name on its button.
const LONGEST_NAME: usize = 9;

pub struct Numbers<'a> {
    pub drawing: &'a Drawing,
    pub params: &'a Params,
    pub sum: &'a Sum,
}

/// Draws a field for a number, and gives its new value if that is within the `limits`.
pub fn checked_field(ui: &mut Ui, name: &str, value: f64, limits: Limits, unit: &str) -> Result<Option<f64>> {
    // A drag moves it by a round amount for each point, which suits its size.
    let per_point = match unit {
        _ if limits.whole => 0.5,
        "°" => 1.0,
        "" => 0.01 * 10_f64.powf(value.abs().max(1.0).log10().floor()),
        _ => 0.0001 * 10_f64.powf((100.0 * value).max(1.0).log10().floor()),
    };
    let edited = number_field(ui, name, value, limits, per_point, unit)
        .map(|edited| Kind::Scalar(limits).accept(name, &edited));
    Ok(edited.transpose()?.and_then(|edited| edited.as_number()))
}

impl Numbers<'_> {
    /// Draws a row for each number of the `term` with this index.
    pub fn ui(&self, ui: &mut Ui, term: usize) -> Result<Option<Edit>> {
        let mut edit = None;
        for (index, number) in self.sum.terms[term].numbers.iter().enumerate() {
            let row = |ui: &mut Ui| {
                ui.label(&number.label);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    self.row_ui(ui, [term, index], number)
                })
                .inner
            };
            edit = edit.or(ui.push_id((self.sum.field, term, index), |ui| ui.horizontal(row).inner).inner?);
        }
        Ok(edit)
    }

    fn row_ui(&self, ui: &mut Ui, index: [usize; 2], number: &Number) -> Result<Option<Edit>> {
        let field = self.sum.field;
        let name = match self.sum.terms[index[0]].name {
            Some("") => number.label.clone(),
            _ => format!("{} of term {}", number.label, index[0] + 1),
        };
        ui.spacing_mut().item_spacing.x = 3.0;
        let title = number.knob.as_ref().map_or("…".to_owned(), |(knob, is_opposite)| {
            let short: String = knob.chars().take(LONGEST_NAME).collect();
            format!("{}{short}{}", if *is_opposite { "−" } else { "" }, if short == *knob { "" } else { "…" })
        });
        // The menu has fields in it, so a click there must not close it.
        let menu = MenuButton::new(title)
            .config(MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside));
        let has_choices = self.drawing.knob_names().next().is_some();
        let (button, chosen) =
            ui.add_enabled_ui(has_choices, |ui| menu.ui(ui, |ui| self.knobs_ui(ui, index, number))).inner;
        named(button, &format!("Choose a knob for {name}"))
            .on_hover_text("Let a knob that is there stand for this number");
        let mut edit = chosen.map(|menu| menu.inner).transpose()?.flatten();
        if number.knob.is_none()
            && named(ui.button("knob"), &format!("Make {name} a knob"))
                .on_hover_text("Give this number a slider")
                .clicked()
        {
            edit = Some(Edit::MakeKnob(field, index));
        }
        let [min, max] = number.limits();
        let value = ui
            .push_id("value", |ui| {
                checked_field(ui, &name, number.value, Limits { min, max, whole: false }, number.unit)
            })
            .inner?;
        Ok(edit.or(value.map(|value| Edit::SetNumbers(field, vec![(index, value)]))))
    }

    /// Draws the range of a `number`'s knob if it has one, and all else that can stand in its place.
    fn knobs_ui(&self, ui: &mut Ui, index: [usize; 2], number: &Number) -> Result<Option<Edit>> {
        const ANY: Limits = Limits { min: -1e9, max: 1e9, whole: false };
        let mut edit = None;
        let param = number.knob.as_ref().and_then(|(knob, _)| self.params.declaration(knob).ok());
        if let Some((knob, span)) = param.and_then(|param| Some((param.name, param.span()?))) {
            let mut limits = [*span.start(), *span.end()];
            let row = ui.horizontal(|ui| -> Result<()> {
                ["from", "to"].into_iter().enumerate().try_for_each(|(end, word)| {
                    ui.label(word);
                    let moved = checked_field(ui, &format!("{knob} {word}"), limits[end], ANY, "")?;
                    limits[end] = moved.unwrap_or(limits[end]);
                    edit = edit.take().or(moved.map(|_| Edit::LimitKnob(knob.to_owned(), limits)));
                    Ok(())
                })
            });
            row.inner.map(|()| ui.separator())?;
        }
        let knobs = self
            .drawing
            .knob_names()
            .flat_map(|knob| [false, true].map(|is_opposite| Some((knob.to_owned(), is_opposite))));
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for choice in [None].into_iter().chain(knobs) {
                let words = choice.as_ref().map_or("a fixed number".to_owned(), |(knob, is_opposite)| {
                    format!("{}{knob}", if *is_opposite { "−" } else { "" })
                });
                if ui.selectable_label(choice == number.knob, words).clicked() {
                    edit = Some(Edit::UseKnob(self.sum.field, index, choice));
                    ui.close();
                }
            }
        });
        Ok(edit)
    }
}
