//! Any saved contract is either updated to one that passes, or left as it is.

#![no_main]

use std::{env, fs, process};

use thisproblem::catalog::Catalog;

libfuzzer_sys::fuzz_target!(|saved: &[u8]| {
    let path = env::temp_dir().join(format!("thisproblem-fuzz-{}.json", process::id()));
    fs::write(&path, saved).unwrap();

    let catalog = Catalog::new().with_framework_errors();
    let passed = catalog.check_contract(&path).is_ok();
    assert_eq!(fs::read(&path).unwrap(), saved);
    if catalog.update_contract(&path).is_ok() {
        catalog.check_contract(&path).unwrap();
    } else {
        assert!(!passed);
        assert_eq!(fs::read(&path).unwrap(), saved);
    }
    fs::remove_file(path).unwrap();
});
