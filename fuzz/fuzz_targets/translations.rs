//! A file's name, an argument and Fluent text, one after another: the folder loads or says why not,
//! and no caller is sent a number's failure.

#![no_main]

use std::{env, fs, process};

use thisproblem::i18n::{Args, Fluent, Translator};

const GERMAN: &str = "Own = { NUMBER($n, maximumSignificantDigits: 30) ->
    [one] Eins
   *[other] { NUMBER($n, minimumFractionDigits: 2) }
}";

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut parts = input.splitn(3, '\n');
    let [name, n, ftl] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let folder = env::temp_dir().join(format!("thisproblem-fuzz-{}", process::id()));
    fs::create_dir_all(folder.join("part")).unwrap();
    let name = format!("{}.ftl", name.replace(['/', '\\', ':'], ""));
    let path = if n.len() % 2 == 0 { folder.join(name) } else { folder.join("part").join(name) };
    // The system refuses some names, and the folder then has no file.
    let _ = fs::write(path, ftl);
    let loaded = Fluent::new().with_text("de", GERMAN).unwrap().with_folder(&folder);
    fs::remove_dir_all(&folder).unwrap();
    let Ok(fluent) = loaded else { return };

    let args = match serde_json::from_str::<serde_json::Number>(n) {
        Ok(number) => Args::new().with("n", number),
        Err(_) => Args::new().with("n", n),
    };
    if let Some(own) = fluent.translate("de", "Own", &args) {
        assert!(own == "Eins" || own.chars().all(|c| c.is_ascii_digit() || "-.,".contains(c)));
    }
    for language in fluent.languages() {
        let text = fluent.translate(&language, "A", &args).unwrap_or_default();
        assert!(!text.contains("NUMBER()") || input.contains("NUMBER()"));
        assert!(!text.contains("NUMBER__") || input.contains("NUMBER__"));
    }
});
