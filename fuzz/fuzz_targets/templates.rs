//! Any text is a message template or an error: for the derive, and for a table of translations.

#![no_main]

#[allow(dead_code)]
#[path = "../../derive/src/template.rs"]
mod template;

use thisproblem::i18n::{Args, Table, Translator};

use self::template::Piece;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for piece in template::parse(text).into_iter().flatten() {
        match piece {
            Piece::Text(text) => {
                assert!(!text.replace("{{", "").replace("}}", "").contains(['{', '}']));
            }
            Piece::Hole(hole) => {
                assert!(hole.names().all(|it| !it.is_empty() && text.contains(it)))
            }
        }
    }

    let table = Table::new().with("fr", [("Key", text)]);
    let names = table.args_of("fr", "Key").unwrap();
    let args = names.iter().fold(Args::new(), |args, name| args.with(name, "\0{x}"));
    if let Some(filled) = table.translate("fr", "Key", &args) {
        // Each hole is filled once, and an argument is never read as a template.
        assert_eq!(filled.matches("\0{x}").count(), names.len());
    }
});
