//! What the library costs a user's build. It makes scratch crates and runs cargo on them.
//!
//! Times are CPU times, which other work on the machine changes less. They need Linux's `/proc`.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use thisproblem_benches::median;

type Outcome<T> = Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: build-time [all|library|service] [ROUNDS]";
const ROUNDS: usize = 5;
const BASELINE: &str = r#"serde = { version = "1", features = ["derive"] }
serde_json = "1"
http = "1""#;
const SERVICE: &str = r#"axum = "0.8"
serde = { version = "1", features = ["derive"] }
tokio = { version = "1", features = ["full"] }
tracing = "0.1"
tracing-subscriber = "0.3""#;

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

    /// The CPU time of cargo and all that it starts, and what it printed.
    fn cargo(&self, arguments: &str) -> Outcome<(f64, String)> {
        let mut command = Command::new("cargo");
        command.args(arguments.split(' ')).current_dir(&self.folder).env("CARGO_INCREMENTAL", "0");
        let before = cpu_seconds_of_children()?;
        let output = command.env_remove("CARGO_TARGET_DIR").env_remove("RUSTC_WRAPPER").output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        Ok((cpu_seconds_of_children()? - before, String::from_utf8(output.stdout)?))
    }

    fn clean_release_build(&self) -> Outcome<f64> {
        self.cargo("clean")?;
        Ok(self.cargo("build --release")?.0)
    }

    fn crates(&self) -> Outcome<usize> {
        let (_, tree) = self.cargo("tree --edges normal,build --prefix none --no-dedupe")?;
        Ok(tree.lines().skip(1).collect::<BTreeSet<_>>().len())
    }
}

fn cpu_seconds_of_children() -> Outcome<f64> {
    const TICKS_IN_A_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat")?;
    // `cutime` and `cstime`, counted from the end of the program's name.
    let ticks = stat.rsplit(") ").next().unwrap_or_default().split(' ').skip(13).take(2);
    Ok(ticks.map(str::parse::<f64>).sum::<Result<f64, _>>()? / TICKS_IN_A_SECOND)
}

fn compare(
    title: &str,
    rounds: usize,
    pair: [&Scratch; 2],
    run: impl Fn(&Scratch) -> Outcome<f64>,
) -> Outcome<()> {
    let rounds: Vec<_> =
        (0..rounds).map(|_| Ok((run(pair[0])?, run(pair[1])?))).collect::<Outcome<_>>()?;
    let (theirs, ours) =
        (median(rounds.iter().map(|it| it.0)), median(rounds.iter().map(|it| it.1)));
    println!(
        "{title:<22} {theirs:>6.2} s  {ours:>6.2} s  {:.2}",
        median(rounds.iter().map(|it| it.1 / it.0))
    );
    Ok(())
}

fn library(root: &Path, core: &Path, rounds: usize) -> Outcome<()> {
    let theirs = Scratch::new(root, "baseline", BASELINE)?;
    let ours = Scratch::new(root, "user", &format!("thisproblem = {{ path = {core:?} }}"))?;

    println!("{:<22} {:>8}  {:>8}", "crates", theirs.crates()?, ours.crates()?);
    compare("clean build", rounds, [&theirs, &ours], |scratch| {
        scratch.cargo("clean")?;
        Ok(scratch.cargo("build")?.0)
    })?;
    theirs.cargo("check")?;
    ours.cargo("check")?;
    for variants in [200, 2000] {
        compare(&format!("check, {variants} variants"), rounds, [&theirs, &ours], |scratch| {
            scratch.write_enum(variants)?;
            Ok(scratch.cargo("check")?.0)
        })?;
    }
    Ok(())
}

fn service(root: &Path, core: &Path, rounds: usize) -> Outcome<()> {
    let with_ours =
        format!("{SERVICE}\nthisproblem = {{ path = {core:?}, features = [\"axum\"] }}");
    let theirs = Scratch::new(root, "plain-service", SERVICE)?;
    let ours = Scratch::new(root, "service", &with_ours)?;
    let sources = [
        (&theirs, include_str!("../../services/by_hand.rs")),
        (&ours, include_str!("../../services/derived.rs")),
    ];
    for (scratch, source) in sources {
        fs::remove_file(scratch.folder.join("src/lib.rs"))?;
        fs::write(scratch.folder.join("src/main.rs"), source)?;
    }
    compare("service, release", rounds, [&theirs, &ours], Scratch::clean_release_build)
}

fn main() -> Outcome<()> {
    let root = env::temp_dir().join(format!("thisproblem-build-time-{}", std::process::id()));
    let core = Path::new(env!("CARGO_MANIFEST_DIR")).join("../core");
    let rounds = env::args().nth(2).map_or(Some(ROUNDS), |it| it.parse().ok().filter(|n| *n > 0));
    let rounds = rounds.ok_or(USAGE)?;

    println!("{:<22} baseline      ours  ratio", "");
    match env::args().nth(1).as_deref() {
        Some("library") => library(&root, &core, rounds)?,
        Some("service") => service(&root, &core, rounds)?,
        None | Some("all") => {
            library(&root, &core, rounds).and_then(|()| service(&root, &core, rounds))?
        }
        Some(_) => return Err(USAGE.into()),
    }
    Ok(fs::remove_dir_all(root)?)
}
