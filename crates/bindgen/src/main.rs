//! Writes the JavaScript bindings of a WebAssembly module, as `wasm-bindgen --target web` does.
//!
//! That command's library compiles in a fraction of the command's time, and `Cargo.lock` keeps its
//! version equal to that of the `wasm-bindgen` in our modules.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [host, module, out] = &arguments[..] else {
        bail!("usage: songradio-bindgen package|worker MODULE.wasm OUT_FOLDER");
    };
    let is_worker = host == "worker";
    Bindgen::new()
        .input_path(module)
        .out_name("songradio")
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        // The package's entries each say where the module is.
        .omit_default_module_path(!is_worker)
        // `worker/entry.ts` restarts the module after a trap.
        .reset_state_function(is_worker)
        .generate(out)
}
