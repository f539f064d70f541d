//! `bind popscope.wasm FOLDER` writes the program and its JavaScript bindings, as the `wasm-bindgen` command would.

mod order;

use std::fs;
use std::path::Path;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, program, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: bind popscope.wasm FOLDER".into());
    };
    Bindgen::new().input_path(program).web(true)?.generate(folder)?;
    let bound = Path::new(folder).join("popscope_bg.wasm");
    Ok(fs::write(&bound, order::by_name(&fs::read(&bound)?)?)?)
}
