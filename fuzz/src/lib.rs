//! The readers that the engine's own tests damage at random, here under libFuzzer's guidance.

#[path = "../../crates/core/tests/engine/readers.rs"]
pub mod readers;
#[path = "../../crates/core/tests/engine/sample.rs"]
mod sample;

/// Puts the reader's sample into the folder that `SONGRADIO_CORPUS` names, for libFuzzer to start
/// from.
pub fn seed_corpus(reader: &readers::Reader) {
    if let Some(corpus) = std::env::var_os("SONGRADIO_CORPUS") {
        let path = std::path::Path::new(&corpus).join("sample");
        if let Err(cause) = std::fs::write(&path, (reader.sample)()) {
            panic!("{}: {cause}", path.display());
        }
    }
}

#[macro_export]
macro_rules! target {
    ($reader:ident) => {
        libfuzzer_sys::fuzz_target!(init: $crate::seed_corpus(&$crate::readers::$reader), |bytes: &[u8]| {
            let _ = ($crate::readers::$reader.read)(bytes);
        });
    };
}
