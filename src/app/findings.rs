//! One of the papers' experiments, run from the menu.

use egui::{Context, Id, Rect, RichText, Ui, Window, vec2};

use super::App;
use super::dialog::{Exhibit, Purpose};
use super::jobs::ending;
use super::stage::{corner_ui, export_menu_ui};
use super::style::prose;
use crate::experiment::papers::{Experiment, Finding};
use crate::figure::{Figure, Ink, Page, plain};
use crate::plot::theme::bold_font;
use crate::plot::{self, Camera, Gesture, Look, Overlay};

pub struct Findings {
    experiment: &'static Experiment,
    finding: Finding,
    cameras: Vec<Camera>,
}

/// A floating window that starts in the middle and fits a small screen.
pub fn window<'a>(context: &Context, title: &str, size: egui::Vec2) -> Window<'a> {
    let screen = context.content_rect();
    let size = size.min(screen.size() - vec2(40.0, 110.0));
    Window::new(title.to_owned())
        .collapsible(false)
        .default_size(size)
        .default_pos(screen.center() - 0.5 * size - vec2(0.0, 20.0))
}

impl App {
    pub(super) fn run_experiment(&mut self, experiment: &'static Experiment) {
        self.start_job(&plain(experiment.title), move |task| {
            let finding = (experiment.run)(task)?;
            let cameras = vec![Camera::default(); finding.figures.len()];
            ending(move |app, _| app.findings = Some(Findings { experiment, finding, cameras }))
        });
    }

    /// A figure that is not one of the live page's, with its export menu.
    pub(super) fn exhibit_ui(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        name: String,
        figure: &Figure,
        camera: &mut Camera,
    ) -> Gesture {
        let (look, id) =
            (Look::for_page(self.preferences.theme, rect.size()), Id::unique(("exhibit", &name)));
        plot::paint_card(ui.painter(), rect, &look);
        let gesture = plot::figure_ui(
            ui,
            id,
            rect,
            figure,
            camera,
            &Overlay { buttons_width: 16.0, ..Overlay::default() },
            &look,
        );
        if let Some(extension) = export_menu_ui(&mut corner_ui(ui, id, rect), &figure.title) {
            self.ask_for_path(Purpose::Picture(
                Some(Box::new(Exhibit { name, figure: figure.clone(), camera: *camera })),
                extension,
            ));
        }
        gesture
    }

    pub(super) fn findings_ui(&mut self, context: &Context) {
        let Some(mut findings) = self.findings.take() else { return };
        let (Findings { experiment, finding, cameras }, mut is_open) = (&mut findings, true);
        window(context, &plain(experiment.title), vec2(980.0, 600.0)).open(&mut is_open).show(
            context,
            |ui| {
                let colour = self.preferences.theme.colour(if finding.reproduced {
                    Ink::Control
                } else {
                    Ink::Warning
                });
                ui.label(
                    RichText::new(format!("{}: {}", experiment.paper, finding.verdict()))
                        .font(bold_font(13.0))
                        .color(colour),
                );
                for (term, text) in finding.statements(experiment) {
                    prose(ui, &format!("{term}: {text}"));
                }
                let (_, room) = ui.allocate_space(ui.available_size().max(vec2(300.0, 260.0)));
                let look = Look::for_page(self.preferences.theme, room.size());
                let cells = Page::tiled("", &vec![""; finding.figures.len()]).cells;
                for (number, ((figure, camera), (_, cell))) in
                    (1..).zip(finding.figures.iter().zip(cameras).zip(cells))
                {
                    self.exhibit_ui(
                        ui,
                        plot::cell_rect(room, cell, &look),
                        format!("{}-{number}", experiment.name),
                        figure,
                        camera,
                    );
                }
            },
        );
        self.findings = is_open.then_some(findings);
    }
}
