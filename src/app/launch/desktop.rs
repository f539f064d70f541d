//! Opening the window on a desktop.

use std::cell::Cell;

use egui::{Context, IconData, Ui, ViewportBuilder};

use crate::app::storage::Storage;
use crate::app::{App, Start};
use crate::error::catch_panic;
use crate::plot::{export, fonts};
use crate::{Error, Result};

const NO_DISPLAY: &str =
    "cannot open a window, because no display answers. `popscope run` and `popscope render` need none";

const AVOIDS_WGPU: &str = "An earlier start with wgpu drew nothing, so this window is drawn with glow. `popscope --renderer wgpu` tries it again.";

/// The window's least width and height, in points. It fits a screen of 1366 by 768 pixels at a scale of 2.
pub const SMALLEST_WINDOW: [f32; 2] = [360.0, 320.0];

/// How the window is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Renderer {
    /// Vulkan, Metal or DirectX, and else OpenGL
    Wgpu,
    /// OpenGL, which old and virtual machines have
    Glow,
}

impl Renderer {
    /// The name of the mark that is set from the start of this renderer until it has drawn. It is a file, so it
    /// outlasts a driver that kills the process.
    fn mark(self) -> &'static str {
        match self {
            Self::Wgpu => "no-frame-from-wgpu",
            Self::Glow => "no-frame-from-glow",
        }
    }

    /// The order in which to try the renderers. If both have drawn nothing, they take turns from start to start.
    fn order(storage: &Storage) -> [Self; 2] {
        if storage.is_marked(Self::Wgpu.mark()) && !storage.is_marked(Self::Glow.mark()) {
            return [Self::Glow, Self::Wgpu];
        }
        storage.mark(Self::Glow.mark(), false);
        [Self::Wgpu, Self::Glow]
    }
}

/// The app in eframe's window.
struct Window {
    app: App,
    /// The renderer in use, until it has drawn a frame.
    unproven: Option<Renderer>,
}

impl Window {
    fn trust_renderer(&mut self) {
        if let Some(renderer) = self.unproven.take() {
            self.app.autosave.storage.mark(renderer.mark(), false);
        }
    }
}

impl eframe::App for Window {
    fn logic(&mut self, _: &Context, _: &mut eframe::Frame) {
        self.app.catch_up();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        // The third frame begins only after the first, which is drawn while the window is still hidden,
        // and the second have been presented.
        if ui.ctx().cumulative_frame_nr() >= 2 {
            self.trust_renderer();
        } else {
            ui.ctx().request_repaint();
        }
        self.app.frame_ui(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.trust_renderer();
        if let Err(error) = self.app.leave() {
            eprintln!("warning: the scene is not remembered: {error}");
        }
    }
}

/// Shows the window until it is closed.
///
/// Without a `renderer` it tries one, and then the other.
pub fn open(start: &Start, renderer: Option<Renderer>) -> Result<()> {
    let storage = Storage::of_user();
    let ([width, height], rgba) = export::pixels(include_str!("../../../assets/popscope.svg"))?;
    let viewport = ViewportBuilder::default()
        .with_title("popscope")
        .with_app_id("popscope")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size(SMALLEST_WINDOW)
        .with_icon(IconData { rgba, width, height });
    let has_opened = Cell::new(false);
    let has_display = Cell::new(true);
    let attempt = |renderer: Renderer, remark: Option<&str>| {
        let options = eframe::NativeOptions {
            viewport: viewport.clone(),
            renderer: if renderer == Renderer::Wgpu {
                eframe::Renderer::Wgpu
            } else {
                eframe::Renderer::Glow
            },
            ..eframe::NativeOptions::default()
        };
        let create: eframe::AppCreator<'_> = Box::new(|creation| {
            has_opened.set(true);
            fonts::use_system_fonts(&creation.egui_ctx);
            let mut app = App::new(&creation.egui_ctx, start.clone(), storage.clone());
            if let Some(remark) = remark {
                eprintln!("warning: {remark}");
                app.panels.notices.inform(remark.to_owned());
            }
            Ok(Box::new(Window { app, unproven: Some(renderer) }))
        });
        let was_marked = storage.is_marked(renderer.mark());
        storage.mark(renderer.mark(), true);
        let outcome = catch_panic(|| {
            eframe::run_native("popscope", options, create).map_err(|error| {
                has_display.set(has_opened.get() || !matches!(error, eframe::Error::WinitEventLoop(_)));
                let cause = format!("cannot open a window: {}", error.to_string().replace('\n', " "));
                Error::Failure(if has_display.get() { cause } else { NO_DISPLAY.to_owned() })
            })
        });
        // A refusal needs no mark, because the other renderer gets its turn at once.
        if !has_opened.get() {
            storage.mark(renderer.mark(), was_marked);
        }
        outcome
    };
    if let Some(renderer) = renderer {
        return attempt(renderer, None);
    }
    let [first, second] = Renderer::order(&storage);
    match attempt(first, (first == Renderer::Glow).then_some(AVOIDS_WGPU)) {
        Err(_) if has_display.get() && !has_opened.get() => attempt(second, None),
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_renderer_that_drew_nothing_gives_way_to_the_other() {
        let folder = tempfile::tempdir().unwrap();
        let storage = Storage(Some(folder.path().join("new")));
        let die_at_start = || {
            let [first, _] = Renderer::order(&storage);
            storage.mark(first.mark(), true);
            first
        };
        assert_eq!(
            [(); 4].map(|()| die_at_start()),
            [Renderer::Wgpu, Renderer::Glow, Renderer::Wgpu, Renderer::Glow]
        );
        storage.mark(Renderer::Glow.mark(), false);
        assert_eq!(Renderer::order(&storage)[0], Renderer::Glow);
    }
}
