//! What the scripts in `web/page` call.

use std::cell::OnceCell;
use std::time::Duration;

use eframe::web_sys::HtmlCanvasElement;
use eframe::{WebOptions, WebRunner};
use egui::{Context, Ui};
use wasm_bindgen::prelude::*;

use crate::app::jobs::{Job, RunJobRequest};
use crate::app::link::Link;
use crate::app::storage::Storage;
use crate::app::{App, Start, link};
use crate::engine::Worker;
use crate::platform::outline::Outline;
use crate::platform::{OpenRequest, Role, desktop, driver, jobs};

thread_local! {
    static RUNNER: OnceCell<WebRunner> = const { OnceCell::new() };
}

/// The app on a page.
struct Page(App);

impl eframe::App for Page {
    fn logic(&mut self, _: &Context, _: &mut eframe::Frame) {
        self.0.catch_up();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.0.frame_ui(ui);
    }

    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }
}

fn with_app<T>(act: impl FnOnce(&mut App) -> T) -> Option<T> {
    RUNNER.with(|runner| Some(act(&mut runner.get()?.app_mut::<Page>()?.0)))
}

fn start_at(link: Option<String>, state: Option<String>) -> Start {
    state.map(Start::Again).or(link.map(|address| Start::at_link(&address))).unwrap_or(Start::AsLeft)
}

/// Shows the window on a `canvas`, with the `state` that it left in the tab's history, or else the `link`. Without either
/// it shows the last scene.
#[wasm_bindgen(js_name = openWindow)]
pub async fn open_window(
    canvas: HtmlCanvasElement,
    link: Option<String>,
    state: Option<String>,
) -> Result<(), JsValue> {
    desktop::report_panics();
    let create: eframe::AppCreator<'static> = Box::new(|creation| {
        Ok(Box::new(Page(App::new(&creation.egui_ctx, start_at(link, state), Storage::of_user()))))
    });
    let runner = RUNNER.with(|runner| runner.get_or_init(WebRunner::new).clone());
    runner.start(canvas, WebOptions::default(), create).await
}

fn receive(request: OpenRequest) {
    desktop::receive(request);
    with_app(|app| app.context.request_repaint());
}

/// Takes the `paths` of files that have been dropped, or else chosen in the dialog.
#[wasm_bindgen(js_name = openFiles)]
pub fn open_files(paths: Vec<String>, are_dropped: bool) {
    let paths = paths.into_iter().map(Into::into).collect();
    receive(if are_dropped { OpenRequest::Dropped(paths) } else { OpenRequest::Picked(paths) });
}

/// Follows the tab to another entry of its history, which has a `link`, a `state` that was left with it, both or neither.
#[wasm_bindgen]
pub fn navigate(link: Option<String>, state: Option<String>) {
    remember();
    // An embedded view has no storage, and the whole program has. So each starts afresh in place of the other.
    let has_storage = with_app(|app| app.autosave.storage.0.is_some());
    if has_storage == Some(!link.as_deref().is_some_and(is_embedded)) {
        return receive(OpenRequest::Address { link, state });
    }
    with_app(|app| {
        *app = App::new(&app.context.clone(), start_at(link, state), Storage::of_user());
        app.context.request_repaint();
    });
}

/// Tells the window that another tab has stored something, or that storing has failed or works again.
#[wasm_bindgen(js_name = storageChanged)]
pub fn storage_changed() {
    with_app(|app| {
        app.autosave.next_look = Duration::ZERO;
        app.context.request_repaint();
    });
}

#[wasm_bindgen(js_name = isEmbedded)]
pub fn is_embedded(address: &str) -> bool {
    link::is_embedded(address, || Link::parse(address).is_err())
}

/// Remembers everything now, since the page may be about to go.
#[wasm_bindgen]
pub fn remember() {
    // A failure has a banner of its own.
    with_app(|app| app.leave().ok());
}

/// The controls and texts on screen, as JSON. The first call begins to collect them.
#[wasm_bindgen]
pub fn outline() -> Option<String> {
    with_app(|app| Outline::of(&app.context))
}

/// Makes this worker run the simulation or a job, as the name of its `role` says.
#[wasm_bindgen]
pub fn serve(role: &str) {
    desktop::report_panics();
    match Role::named(role).expect("the page and its workers are the same program") {
        Role::Simulation => driver::serve::<Worker<RunJobRequest>>(),
        Role::Job => jobs::serve::<Job>(),
    }
}
