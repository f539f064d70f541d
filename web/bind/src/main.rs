//! `bind PROGRAM.wasm FOLDER` writes the program and its JavaScript bindings, as the `wasm-bindgen` command would.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, program, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: bind PROGRAM.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(program).web(true)?.remove_name_section(true).remove_producers_section(true);
    Ok(bindgen.generate(folder)?)
}
