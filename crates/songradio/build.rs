//! Embeds the built player, where there is one, so that the binary serves it from anywhere.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

fn main() -> io::Result<()> {
    let player = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../web/dist");
    // Cargo would run this on every build if it watched a folder that is not there.
    let _ = fs::create_dir_all(&player);
    println!("cargo::rerun-if-changed={}", player.display());
    let mut paths = files(&player);
    paths.sort();
    let entry = |path: &PathBuf| {
        let name = path
            .strip_prefix(&player)
            .unwrap_or(path)
            .to_string_lossy()
            .replace('\\', "/");
        format!("({name:?}, include_bytes!({path:?})),")
    };
    let list: String = paths.iter().map(entry).collect();
    fs::write(
        Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("player.rs"),
        format!("&[{list}]"),
    )
}
