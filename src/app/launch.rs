//! Opening the window.

use std::cell::Cell;

use egui::{IconData, ViewportBuilder};

use super::App;
use super::memory::Memory;
use crate::error::catch_panic;
use crate::plot::export;
use crate::scene::lesson::Document;
use crate::{Error, Result};

const NO_DISPLAY: &str =
    "cannot open a window, because no display answers. `popscope run` and `popscope render` need none";

/// How the window is drawn.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Renderer {
    /// Vulkan, Metal or DirectX, and else OpenGL
    Wgpu,
    /// OpenGL, which old and virtual machines have
    Glow,
}

/// Shows the window until it is closed. Without a `document` it opens on the last scene.
///
/// Without a `renderer` it tries wgpu, and then glow.
pub fn open(document: Option<Document>, renderer: Option<Renderer>) -> Result<()> {
    let ([width, height], rgba) = export::pixels(include_str!("../../assets/popscope.svg"))?;
    let viewport = ViewportBuilder::default()
        .with_title("popscope")
        .with_app_id("popscope")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([800.0, 500.0])
        .with_icon(IconData { rgba, width, height });
    // Set once another renderer could not help: the window has been up, or there is no display.
    let is_final = Cell::new(false);
    let attempt = |renderer: Renderer| {
        let renderer =
            if renderer == Renderer::Wgpu { eframe::Renderer::Wgpu } else { eframe::Renderer::Glow };
        let options = eframe::NativeOptions {
            viewport: viewport.clone(),
            renderer,
            ..eframe::NativeOptions::default()
        };
        let create: eframe::AppCreator<'_> = Box::new(|creation| {
            is_final.set(true);
            Ok(Box::new(App::new(&creation.egui_ctx, document.clone(), Memory::of_user())))
        });
        catch_panic(|| {
            eframe::run_native("popscope", options, create).map_err(|error| match error {
                eframe::Error::WinitEventLoop(_) if !is_final.replace(true) => {
                    Error::Failure(NO_DISPLAY.to_owned())
                }
                _ => {
                    Error::Failure(format!("cannot open a window: {}", error.to_string().replace('\n', " ")))
                }
            })
        })
    };
    match attempt(renderer.unwrap_or(Renderer::Wgpu)) {
        Err(_) if renderer.is_none() && !is_final.get() => attempt(Renderer::Glow),
        outcome => outcome,
    }
}
