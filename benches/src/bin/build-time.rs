//! What the library costs a user's build. It makes scratch crates and runs cargo on them.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use thisproblem_benches::median;

type Outcome<T> = Result<T, Box<dyn Error>>;

const ROUNDS: usize = 5;
const BASELINE: &str = r#"serde = { version = "1", features = ["derive"] }
serde_json = "1"
http = "1""#;

struct Scratch {
    folder: PathBuf,
    derives_problem: bool,
}

impl Scratch {
    fn new(root: &Path, name: &str, dependencies: &str) -> Outcome<Self> {
        let folder = root.join(name);
        fs::create_dir_all(folder.join("src"))?;
        let package = format!("[workspace]\n[package]\nname = \"{name}\"\nedition = \"2024\"");
        fs::write(
            folder.join("Cargo.toml"),
            format!("{package}\n[dependencies]\nthiserror = \"2\"\n{dependencies}\n"),
        )?;
        let scratch = Self { folder, derives_problem: dependencies.contains("thisproblem") };
        scratch.write_enum(3)?;
        scratch.cargo("fetch")?;
        Ok(scratch)
    }

    fn write_enum(&self, variants: usize) -> Outcome<()> {
        let (derive, attribute) = if self.derives_problem {
            (", thisproblem::Problem", "#[problem(status = 404)]")
        } else {
            ("", "")
        };
        let variant = |n| {
            format!(
                "#[error(\"Item {{id}} of {n} is gone.\")] {attribute} Gone{n} {{ id: u64 }},\n"
            )
        };
        let variants: String = (0..variants).map(variant).collect();
        let source =
            format!("#[derive(Debug, thiserror::Error{derive})]\npub enum Api {{\n{variants}}}\n");
        Ok(fs::write(self.folder.join("src/lib.rs"), source)?)
    }

    fn cargo(&self, arguments: &str) -> Outcome<(f64, String)> {
        let mut command = Command::new("cargo");
        command.args(arguments.split(' ')).current_dir(&self.folder).env("CARGO_INCREMENTAL", "0");
        let start = Instant::now();
        let output = command.env_remove("CARGO_TARGET_DIR").env_remove("RUSTC_WRAPPER").output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        Ok((start.elapsed().as_secs_f64(), String::from_utf8(output.stdout)?))
    }

    fn crates(&self) -> Outcome<usize> {
        let (_, tree) = self.cargo("tree --edges normal,build --prefix none --no-dedupe")?;
        Ok(tree.lines().skip(1).collect::<BTreeSet<_>>().len())
    }
}

fn compare(
    title: &str,
    pair: [&Scratch; 2],
    run: impl Fn(&Scratch) -> Outcome<f64>,
) -> Outcome<()> {
    let rounds: Vec<_> =
        (0..ROUNDS).map(|_| Ok((run(pair[0])?, run(pair[1])?))).collect::<Outcome<_>>()?;
    let (theirs, ours) =
        (median(rounds.iter().map(|it| it.0)), median(rounds.iter().map(|it| it.1)));
    println!(
        "{title:<22} {theirs:>6.2} s  {ours:>6.2} s  {:.2}",
        median(rounds.iter().map(|it| it.1 / it.0))
    );
    Ok(())
}

fn main() -> Outcome<()> {
    let root = env::temp_dir().join(format!("thisproblem-build-time-{}", std::process::id()));
    let core = Path::new(env!("CARGO_MANIFEST_DIR")).join("../core");
    let theirs = Scratch::new(&root, "baseline", BASELINE)?;
    let ours = Scratch::new(&root, "user", &format!("thisproblem = {{ path = {core:?} }}"))?;

    println!("{:<22} baseline      ours  ratio", "");
    println!("{:<22} {:>8}  {:>8}", "crates", theirs.crates()?, ours.crates()?);
    compare("clean build", [&theirs, &ours], |scratch| {
        scratch.cargo("clean")?;
        Ok(scratch.cargo("build")?.0)
    })?;
    theirs.cargo("check")?;
    ours.cargo("check")?;
    for variants in [200, 2000] {
        compare(&format!("check, {variants} variants"), [&theirs, &ours], |scratch| {
            scratch.write_enum(variants)?;
            Ok(scratch.cargo("check")?.0)
        })?;
    }
    Ok(fs::remove_dir_all(root)?)
}
