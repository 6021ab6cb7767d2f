//! The snapshots are for rustc 1.95. To renew them, set `TRYBUILD=overwrite`, and read each.

#[test]
fn mistakes_say_the_remedy() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}

fn snapshots() -> String {
    let files = std::fs::read_dir("ui").unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|it| it == "stderr"));
    files.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn the_manual_quotes_the_compiler() {
    let (page, snapshots) = (include_str!("../../docs/troubleshooting.md"), snapshots());
    let quotes = page.split("```").filter_map(|block| block.strip_prefix("text\n"));
    for line in quotes.flat_map(str::lines) {
        assert!(snapshots.contains(line), "{line}");
    }
}

#[test]
fn the_versions_that_errors_list_are_ours() {
    let (manifest, snapshots) = (include_str!("../../Cargo.toml"), snapshots());
    let lists = snapshots.split("may differ from ours: ").skip(1);
    let lists: Vec<_> = lists.map(|it| it.split_once(", or ").unwrap().0).collect();
    assert!(!lists.is_empty());
    for entry in lists.iter().flat_map(|it| it.split(", ")).flat_map(|it| it.split(" and ")) {
        let (name, version) = entry.split_once(' ').unwrap();
        assert!(manifest.contains(&format!("\n{name} = {{ version = \"{version}")), "{entry}");
    }
}
