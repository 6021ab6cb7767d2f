//! Finds the manual's pages, and the programs in them whose output is shown.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

const PROGRAM: &str = "```rust\n";
const OUTPUT: &str = "\n```\n\nIt prints:\n\n```text\n";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

pub struct Page {
    /// From the root of the repository, such as `docs/tutorial.md`.
    pub path: String,
    pub text: String,
}

pub struct Program<'a> {
    /// An identifier that no other program has.
    pub name: String,
    pub code: &'a str,
    /// Where the page shows what it prints.
    pub output: Range<usize>,
}

/// The READMEs, and every page under `docs`.
pub fn pages() -> Vec<Page> {
    let mut files = markdown_files(repository().join("docs"));
    files.extend(["README.md", "core/README.md"].map(|it| repository().join(it)));
    files.sort();
    files.iter().map(|file| Page::read(file)).collect()
}

fn markdown_files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| markdown_files(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|it| it == "md").then_some(path)),
    }
}

impl Page {
    pub fn read(file: &Path) -> Self {
        let path = file.strip_prefix(repository()).unwrap().to_str().unwrap().replace('\\', "/");
        Self { path, text: fs::read_to_string(file).unwrap() }
    }

    pub fn name(&self) -> String {
        self.path.trim_end_matches(".md").replace(['/', '-'], "_").to_lowercase()
    }

    pub fn programs(&self) -> Vec<Program<'_>> {
        let found = self.text.match_indices(OUTPUT).enumerate();
        let programs: Vec<_> = found.map(|(index, (end, _))| self.program(index, end)).collect();
        assert_eq!(
            programs.len(),
            self.text.matches("It prints:").count(),
            "in {}, \"It prints:\" must be a paragraph between a rust block and a text block",
            self.path
        );
        programs
    }

    fn program(&self, index: usize, end: usize) -> Program<'_> {
        let fence = self.text[..end].rfind("\n```").unwrap() + 1;
        let code = self.text[fence..end].strip_prefix(PROGRAM);
        let start = end + OUTPUT.len();
        Program {
            name: format!("{}_{}", self.name(), index + 1),
            code: code.unwrap_or_else(|| panic!("in {}, only a rust block can print", self.path)),
            output: start..start + self.text[start - 1..].find("\n```").unwrap(),
        }
    }
}
