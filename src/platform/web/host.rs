//! What the scripts provide as `popscopeHost`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = popscopeHost)]
extern "C" {
    // On the page and in a worker.

    /// The time since the page or the worker started, in milliseconds.
    pub fn now() -> f64;
    #[wasm_bindgen(js_name = isWindows)]
    pub fn is_windows() -> bool;
    /// Tells why this instance of the program is about to end.
    pub fn fail(cause: &str);

    /// A file's size in bytes. A folder has a size below zero, and what is not there has none.
    #[wasm_bindgen(catch, js_name = fileSize)]
    pub fn file_size(path: &str) -> Result<Option<f64>, JsValue>;
    /// A number that changes whenever the file does. In the storage, it changes whenever another tab writes any file.
    #[wasm_bindgen(js_name = fileVersion)]
    pub fn file_version(path: &str) -> Option<f64>;
    /// Reads a file from the byte `offset` into `buffer`, and gives the number of bytes that were read.
    #[wasm_bindgen(catch, js_name = readFile)]
    pub fn read_file(path: &str, offset: f64, buffer: &mut [u8]) -> Result<usize, JsValue>;
    #[wasm_bindgen(catch, js_name = writeFile)]
    pub fn write_file(path: &str, bytes: &[u8]) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = removeFile)]
    pub fn remove_file(path: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = namesIn)]
    pub fn names_in(folder: &str) -> Vec<String>;

    // On the page.

    /// The path of the file at this address, unless that is on another site.
    #[wasm_bindgen(js_name = pathOnSite)]
    pub fn path_on_site(address: &str) -> Option<String>;
    pub fn site() -> String;
    #[wasm_bindgen(js_name = unixMilliseconds)]
    pub fn unix_milliseconds() -> f64;
    pub fn date() -> String;
    #[wasm_bindgen(js_name = beginHistoryEntry)]
    pub fn begin_history_entry();
    #[wasm_bindgen(js_name = updateHistoryEntry)]
    pub fn update_history_entry(fragment: &str, state: &str);
    #[wasm_bindgen(js_name = storageTrouble)]
    pub fn storage_trouble() -> Option<String>;
    #[wasm_bindgen(js_name = askToKeepStorage)]
    pub fn ask_to_keep_storage();
    /// Whether the page may download files, if that can be known.
    #[wasm_bindgen(js_name = mayDownload)]
    pub fn may_download() -> Option<bool>;
    #[wasm_bindgen(js_name = openTab)]
    pub fn open_tab(address: &str) -> bool;
    #[wasm_bindgen(js_name = setTitle)]
    pub fn set_title(scene: &str);
    #[wasm_bindgen(js_name = isInFrame)]
    pub fn is_in_frame() -> bool;
    pub fn copy(text: &str);
    #[wasm_bindgen(js_name = fillScreen)]
    pub fn fill_screen(fills: bool);
    /// Shows the file dialog. The chosen files join those in `folder`, if that holds picked files of other names.
    #[wasm_bindgen(js_name = pickFiles)]
    pub fn pick_files(folder: &str);
    #[wasm_bindgen(catch)]
    pub fn click(delay_seconds: f64) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = startWorker)]
    pub fn start_worker(id: u32, role: &str);
    #[wasm_bindgen(js_name = sendToWorker)]
    pub fn send_to_worker(id: u32, bytes: &[u8]);
    #[wasm_bindgen(js_name = interruptWorker)]
    pub fn interrupt_worker(id: u32);
    #[wasm_bindgen(js_name = stopWorker)]
    pub fn stop_worker(id: u32);

    // In a worker.

    #[wasm_bindgen(js_name = sendToPage)]
    pub fn send_to_page(is_about_jobs: bool, bytes: &[u8]);
    /// Whether the page has interrupted this worker. It is true once for each interruption.
    #[wasm_bindgen(js_name = isInterrupted)]
    pub fn is_interrupted() -> bool;
    /// Asks for a call of the worker's `wake` after this delay, in place of any earlier request.
    #[wasm_bindgen(js_name = wakeAfter)]
    pub fn wake_after(milliseconds: f64);
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = String)]
    pub fn words_of(thrown: &JsValue) -> String;
}
