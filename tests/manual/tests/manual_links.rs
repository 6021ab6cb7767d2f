//! The manual's links must work both on a forge and in rustdoc.

use std::fs;

use thisproblem_manual::{Page, pages, repository};

/// rustdoc's pages have these ids of their own, so it numbers the anchor of a heading that would too.
const TAKEN_BY_RUSTDOC: [&str; 8] = [
    "fields",
    "help",
    "implementations",
    "implementors",
    "layout",
    "search",
    "settings",
    "variants",
];

fn lines_outside_code_blocks(page: &Page) -> impl Iterator<Item = &str> {
    let mut is_code = false;
    page.text.lines().filter(move |line| {
        is_code ^= line.trim_start().starts_with("```");
        !is_code
    })
}

fn links(page: &Page) -> Vec<String> {
    let text = Vec::from_iter(lines_outside_code_blocks(page)).join("\n").replace("```", "");
    let prose: String = text.split('`').step_by(2).collect();
    let targets = prose.split("](").skip(1).filter_map(|it| Some(it.split_once(')')?.0));
    targets.filter(|it| !it.starts_with("https://")).map(str::to_owned).collect()
}

fn anchors(page: &Page) -> impl Iterator<Item = String> {
    let headings = lines_outside_code_blocks(page).filter(|line| line.starts_with('#'));
    headings.map(|line| {
        let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|c| c.is_alphanumeric() || "-_".contains(*c)).collect()
    })
}

fn check(page: &Page, link: &str) -> Result<(), &'static str> {
    let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
    let own = repository().join(&page.path);
    let file = if path.is_empty() { own } else { own.with_file_name(path) };
    let file = file.canonicalize().map_err(|_| "there is no such file")?;
    let root = repository().canonicalize().unwrap();
    let file = file.strip_prefix(root).map_err(|_| "it leaves the repository")?;
    let is_in_guide = page.path.starts_with("docs/");
    if is_in_guide && !(file.starts_with("docs") && file.extension().is_some_and(|it| it == "md")) {
        Err("rustdoc has only the pages under docs")
    } else if is_in_guide && TAKEN_BY_RUSTDOC.contains(&anchor) {
        Err("rustdoc gives that heading another anchor, so reword the heading")
    } else if anchor.is_empty()
        || anchors(&Page::read(&repository().join(file))).any(|it| it == anchor)
    {
        Ok(())
    } else {
        Err("there is no such heading")
    }
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let others = ["CHANGELOG.md", "CONTRIBUTING.md"].map(|it| Page::read(&repository().join(it)));
    let mut broken = Vec::new();
    for page in pages().into_iter().chain(others) {
        for link in links(&page) {
            broken.extend(
                check(&page, &link).err().map(|why| format!("{}: {link}: {why}", page.path)),
            );
        }
    }
    assert!(broken.is_empty(), "\n{}", broken.join("\n"));
}

#[test]
fn a_broken_link_is_found() {
    let text = "# A `b`, c\n[x](a.md) `[y](b.md)`\n```\n# No\n[z](c.md)\n```\n[`w`](d.md#e)\n";
    let page = Page { path: "docs/tutorial.md".into(), text: text.into() };
    assert_eq!(links(&page), ["a.md", "d.md#e"]);
    assert_eq!(Vec::from_iter(anchors(&page)), ["a-b-c"]);

    assert_eq!(check(&page, "README.md#recipes"), Ok(()));
    for link in ["nowhere.md", "README.md#nowhere", "#nowhere", "../README.md", "reference"] {
        assert!(check(&page, link).is_err(), "{link}");
    }
}

#[test]
fn the_index_and_the_guide_in_rustdoc_have_every_page() {
    let index = links(&Page::read(&repository().join("docs/README.md")));
    let guide = fs::read_to_string(repository().join("core/src/guide.rs")).unwrap();
    let pages = pages();
    let paths: Vec<_> = pages.iter().filter_map(|it| it.path.strip_prefix("docs/")).collect();
    for path in paths.iter().filter(|it| **it != "README.md") {
        let module = path.rsplit('/').next().unwrap().trim_end_matches(".md").replace('-', "_");
        assert!(guide.contains(&format!(" {module}: {path:?},")), "guide.rs lacks {path}");
        assert!(index.iter().any(|it| it == path), "docs/README.md lacks {path}");
    }
    assert_eq!(guide.matches(".md\"").count(), paths.len(), "guide.rs lists a page that is gone");
}
