//! The properties of the selected group or connection.

use egui::{Align, Button, Id, Key, Layout, RichText, TextEdit, Ui, vec2};

use super::numbers::{Numbers, checked_field};
use super::{Request, Subject};
use crate::Result;
use crate::app::style::{named, prose};
use crate::figure::Ink;
use crate::labs::circuit::drawing::{Drawing, Edit, Field, Part, Space, Sum};
use crate::param::Limits;
use crate::plot::fonts::bold_font;
use crate::plot::{self, Camera, Look, Overlay, Theme};

const SHAPE_HEIGHT: f32 = 200.0;
const SIDES: Limits = Limits { min: 1.0, max: 100_000.0, whole: true };

const HOW_TO_DRAW: [&str; 5] = [
    "Add a group of neurons. Click a box or an arrow to shape it here.",
    "Drag from the ⊕ of a box to any box to connect them, also to itself.",
    "Drag over the activity in a box to poke it.",
    "Drag a box by its name to move it.",
    "The button \"knob\" gives a number a slider.",
];

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Input,
    Rate,
    Neurons,
}

#[derive(Default)]
pub struct State {
    tab: Tab,
    /// A group's name as it is being typed.
    draft: Option<String>,
}

pub struct Properties<'a> {
    pub drawing: &'a Drawing,
    pub subject: &'a Subject<'a>,
    pub state: &'a mut State,
    pub camera: &'a mut Camera,
    pub theme: Theme,
}

/// A menu of `options`, each with its words, which gives the one that is chosen.
fn choice_ui<T>(ui: &mut Ui, title: &str, options: impl IntoIterator<Item = (String, T)>) -> Option<T> {
    let items = |ui: &mut Ui| options.into_iter().filter(|(words, _)| ui.button(words).clicked()).last();
    ui.menu_button(title, items).inner.flatten().map(|(_, chosen)| chosen)
}

impl Properties<'_> {
    pub fn ui(&mut self, ui: &mut Ui, selected: Option<Part>) -> Result<Option<Request>> {
        let Some(part) = selected else {
            HOW_TO_DRAW.iter().for_each(|advice| drop(prose(ui, advice)));
            return Ok(None);
        };
        let title = ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let removal = ui.button("Remove").clicked().then_some(Edit::Remove(part));
                removal.or(ui
                    .with_layout(Layout::left_to_right(Align::Center), |ui| self.name_ui(ui, part))
                    .inner)
            })
        });
        let request = match part {
            Part::Group(group) => self.group_ui(ui, group)?,
            Part::Connection(index) => {
                let edit = self.sum_ui(ui, Field::Weight(index), "Add a kernel")?;
                ui.separator();
                edit.or(self.numbers_ui(ui, Field::Delay(index))?).map(Request::Edit)
            }
        };
        Ok(title.inner.inner.map(Request::Edit).or(request))
    }

    fn name_ui(&mut self, ui: &mut Ui, part: Part) -> Option<Edit> {
        let name = self.drawing.name_of(part)?;
        let Part::Group(group) = part else {
            ui.add(egui::Label::new(RichText::new(name).font(bold_font(13.0))).truncate());
            return None;
        };
        let id = Id::unique(("group's name", group));
        let mut typed = self
            .state
            .draft
            .take()
            .filter(|_| ui.memory(|memory| memory.has_focus(id) || memory.had_focus_last_frame(id)))
            .unwrap_or(name.clone());
        let field = named(
            ui.add(
                TextEdit::singleline(&mut typed).id(id).font(bold_font(13.0)).desired_width(f32::INFINITY),
            ),
            "The group's name",
        );
        let is_entered =
            field.lost_focus() && typed != name && !ui.input(|input| input.key_pressed(Key::Escape));
        self.state.draft = field.has_focus().then(|| typed.clone());
        is_entered.then_some(Edit::Rename(group, typed))
    }

    fn group_ui(&mut self, ui: &mut Ui, group: usize) -> Result<Option<Request>> {
        let tools = ui.horizontal(|ui| {
            let targets = self
                .drawing
                .group_names()
                .enumerate()
                .map(|(to, name)| (format!("To {name}"), Edit::Connect { from: group, to }));
            let connection = choice_ui(ui, "Connect", targets).map(Request::Edit);
            let poke = ui.add_enabled(self.subject.may_poke, Button::new("Poke the middle"));
            connection.or(poke.clicked().then(|| Request::Poke(self.drawing.poke(group, [0.5; 2]))))
        });
        ui.separator();
        ui.horizontal(|ui| {
            for (tab, title) in [(Tab::Input, "Input"), (Tab::Rate, "Rate"), (Tab::Neurons, "Neurons")] {
                ui.selectable_value(&mut self.state.tab, tab, title);
            }
        });
        let edit = match self.state.tab {
            Tab::Input => self.sum_ui(ui, Field::Input(group), "Add an input")?,
            Tab::Rate => self.sum_ui(ui, Field::Rate(group), "Choose a nonlinearity")?,
            Tab::Neurons => self.neurons_ui(ui, group)?,
        };
        Ok(tools.inner.or(edit.map(Request::Edit)))
    }

    fn neurons_ui(&mut self, ui: &mut Ui, group: usize) -> Result<Option<Edit>> {
        let grid = self.drawing.grid(group);
        let mut edit = None;
        let labels: &[&str] = match grid.space {
            Space::Point => &[],
            space if space.is_sheet() => &["neurons along x", "neurons along y"],
            _ => &["neurons"],
        };
        for (axis, label) in labels.iter().enumerate() {
            let row = ui.horizontal(|ui| {
                ui.label(*label);
                checked_field(ui, label, grid.sides[axis] as f64, SIDES, "")
            });
            if let Some(side) = row.inner? {
                let mut sides = grid.sides;
                sides[axis] = side as usize;
                edit = Some(Edit::Resize(group, sides));
            }
        }
        for field in [Field::Tau(group), Field::Noise(group), Field::Start(group)] {
            edit = edit.or(self.numbers_ui(ui, field)?);
        }
        let mut spikes = self.drawing.sends_spikes(group);
        let switch =
            ui.checkbox(&mut spikes, "Send Poisson spikes").on_hover_text("The rates then count as Hz");
        Ok(edit.or(switch.changed().then_some(Edit::SendSpikes(group, spikes))))
    }

    fn numbers<'a>(&'a self, sum: &'a Sum) -> Numbers<'a> {
        Numbers { drawing: self.drawing, params: &self.subject.params, sum }
    }

    /// Draws a formula that is usually one number.
    fn numbers_ui(&self, ui: &mut Ui, field: Field) -> Result<Option<Edit>> {
        let sum = self.drawing.sum(field, &self.subject.params);
        if sum.terms[0].name.is_none() {
            ui.weak(format!("{} = {}", field.key(), sum.terms[0].text));
        }
        self.numbers(&sum).ui(ui, 0)
    }

    /// Draws a formula's chart, the menu with this `title` of what is usual for it, and its terms.
    fn sum_ui(&mut self, ui: &mut Ui, field: Field, title: &str) -> Result<Option<Edit>> {
        let sum = self.drawing.sum(field, &self.subject.params);
        let is_sum = !matches!(field, Field::Rate(_));
        let mut edit = self.shape_ui(ui, &sum);
        let offered = |formula: String| {
            if is_sum { Edit::AddTerm(field, formula) } else { Edit::Replace(field, formula) }
        };
        edit = edit.or(choice_ui(ui, title, self.drawing.offers(field)).map(offered));
        for (index, term) in sum.terms.iter().enumerate() {
            let heading = ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let name = term.name.unwrap_or(&term.text);
                    let is_removed = is_sum
                        && named(ui.small_button("×"), &format!("Remove term {}", index + 1))
                            .on_hover_text("Remove this term")
                            .clicked();
                    let words = RichText::new(name)
                        .font(bold_font(12.0))
                        .color(self.theme.colour(Ink::Series(index)));
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(egui::Label::new(words).wrap())
                    });
                    is_removed.then_some(Edit::RemoveTerm(field, index))
                })
            });
            edit = edit.or(heading.inner.inner).or(self.numbers(&sum).ui(ui, index)?);
        }
        Ok(edit)
    }

    fn shape_ui(&mut self, ui: &mut Ui, sum: &Sum) -> Option<Edit> {
        let figure = self.drawing.shape(sum, &self.subject.params)?;
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), SHAPE_HEIGHT));
        let overlay = Overlay { handles: true, is_control: true, ..Overlay::default() };
        let look = Look::for_page(self.theme, rect.size());
        let gesture = plot::figure_ui(
            ui,
            Id::unique(("shape", sum.field)),
            rect.expand2(vec2(6.0, 2.0)),
            &figure,
            self.camera,
            &overlay,
            &look,
        );
        let (grip, point) = gesture.drag?;
        self.drawing.reshaping(sum, &grip, point)
    }
}
