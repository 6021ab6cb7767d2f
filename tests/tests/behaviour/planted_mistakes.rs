//! Holds the extractor to plain serde, on bodies whose mistakes are known because we planted them.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::num::NonZeroU32;

use proptest::prelude::*;
use proptest::test_runner::TestRng;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use thisproblem::extract::Json;
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::reading::{extract, listed};
use uuid::Uuid;

use crate::every_mistake::Sku;

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
struct Order {
    id: Uuid,
    #[serde(alias = "who")]
    name: String,
    #[serde(default)]
    is_gift: bool,
    #[serde(flatten)]
    paging: Paging,
    #[serde(flatten)]
    pay: Pay,
    lines: Vec<Line>,
    prices: Option<BTreeMap<String, Line>>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
struct Paging {
    per_page: NonZeroU32,
    after: Option<Uuid>,
    #[serde(default)]
    sizes: Vec<Size>,
    #[serde(default)]
    refs: Vec<Ref>,
    first: Option<Ref>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Ref {
    Number(u8),
    Named { name: String },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "type")]
enum Pay {
    Bank { iban: String, id2: Uuid },
    Split { parts: Vec<Pay>, at: (u8, String) },
    Cash,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
struct Line {
    id: Uuid,
    size: Size,
    pay: Option<Pay>,
    #[serde(default)]
    refs: Vec<Ref>,
    step: Step,
    qty: u8,
    sku: Sku,
}

#[derive(Debug, Deserialize, PartialEq)]
enum Size {
    Small,
    Exact { width: f64, id: Uuid },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "t", content = "c")]
enum Step {
    Wait(u8),
    Move { id: Uuid, far: bool },
}

/// Writes a body, and notes where it goes wrong on purpose.
struct Author {
    random: TestRng,
    /// One in so many things is wrong.
    rarity: u32,
    longest: u32,
    planted: Vec<String>,
}

type Write = fn(&mut Author, &str) -> String;
/// A name, whether it is required, and its value.
type Member = (&'static str, bool, Write);

fn join(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") }
}

impl Author {
    fn below(&mut self, limit: u32) -> u32 {
        self.random.next_u32() % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    fn errs(&mut self, path: &str) -> bool {
        let errs = self.below(self.rarity) == 0;
        self.planted.extend(errs.then(|| path.to_owned()));
        errs
    }

    fn leaf(&mut self, path: &str, sound: &[&str], wrong: &[&str]) -> String {
        let choices = if self.errs(path) { wrong } else { sound };
        self.pick(choices).replace('$', SECRET)
    }

    fn members(&mut self, path: &str, members: &[Member]) -> Vec<String> {
        let mut written = Vec::new();
        for (name, is_required, write) in members {
            let path = join(path, name);
            let is_left_out = if *is_required { self.errs(&path) } else { self.below(2) == 0 };
            if !is_left_out {
                written.push(format!(r#""{name}":{}"#, write(self, &path)));
            }
        }
        written
    }

    fn object(&mut self, mut members: Vec<String>) -> String {
        for at in 1..members.len() {
            let other = self.below(at as u32 + 1) as usize;
            members.swap(at, other);
        }
        format!("{{{}}}", members.join(", "))
    }

    fn list(&mut self, path: &str, longest: u32, write: Write) -> String {
        if self.errs(path) {
            return self.pick(&["1", "{}", r#""x""#]).to_owned();
        }
        let elements = (0..self.below(longest + 1)).map(|at| write(self, &format!("{path}[{at}]")));
        format!("[{}]", elements.collect::<Vec<_>>().join(","))
    }

    fn string(&mut self, path: &str) -> String {
        let long = format!("{:?}", "x".repeat(if self.below(20) == 0 { 5000 } else { 1 }));
        self.leaf(path, &[&long, r#""a\"\u00e9""#], &["1", "null", r#"["$"]"#])
    }

    fn small(&mut self, path: &str) -> String {
        self.leaf(path, &["1", "255"], &["256", r#""x""#, r#""$""#, "1.5"])
    }

    fn flag(&mut self, path: &str) -> String {
        self.leaf(path, &["true"], &["1", r#""x""#])
    }

    fn uuid(&mut self, path: &str) -> String {
        self.leaf(path, &[r#""67e55044-10b1-426f-9247-bb680e5fe0c8""#], &[r#""x""#, r#""$""#, "1"])
    }

    fn reference(&mut self, path: &str) -> String {
        self.leaf(path, &["1", r#"{"name":"x"}"#], &["true", r#"{"name":1}"#, "{}"])
    }

    fn refs(&mut self, path: &str) -> String {
        self.list(path, 3, Self::reference)
    }

    fn size(&mut self, path: &str) -> String {
        if self.below(2) == 0 {
            return self.leaf(path, &[r#""Small""#], &[r#""x""#, "1", "null", r#"{"$":1}"#]);
        }
        let width: Write = |it, path| it.leaf(path, &["1", "-0.5"], &[r#""x""#]);
        let members =
            self.members(&join(path, "Exact"), &[("width", true, width), ("id", true, Self::uuid)]);
        format!(r#"{{"Exact":{}}}"#, self.object(members))
    }

    fn step(&mut self, path: &str) -> String {
        let to: Write = |it, path| {
            let members = it.members(path, &[("id", true, Self::uuid), ("far", true, Self::flag)]);
            it.object(members)
        };
        if self.errs(&join(path, "t")) {
            return self.pick(&[r#"{"t":"x","c":1}"#, r#"{"c":{}}"#]).to_owned();
        }
        let (tag, content) = self.pick(&[("Wait", Self::small as Write), ("Move", to)]);
        let mut members = self.members(path, &[("c", true, content)]);
        members.push(format!(r#""t":"{tag}""#));
        self.object(members)
    }

    fn pay_members(&mut self, path: &str) -> Vec<String> {
        let parts: Write = |it, path| it.list(path, if path.len() < 20 { 3 } else { 0 }, Self::pay);
        let at: Write = |it, path| {
            format!("[{},{}]", it.small(&format!("{path}[0]")), it.string(&format!("{path}[1]")))
        };
        let (tag, members): (_, &[Member]) = match self.below(3) {
            0 => ("Bank", &[("iban", true, Self::string), ("id2", true, Self::uuid)]),
            1 => ("Split", &[("parts", true, parts), ("at", true, at)]),
            _ => ("Cash", &[]),
        };
        if self.errs(&join(path, "type")) {
            return vec![self.pick(&[r#""type":"x""#, r#""iban":"x""#]).to_owned()];
        }
        let mut members = self.members(path, members);
        members.push(format!(r#""type":"{tag}""#));
        members
    }

    fn pay(&mut self, path: &str) -> String {
        let members = self.pay_members(path);
        self.object(members)
    }

    fn line(&mut self, path: &str) -> String {
        if self.errs(path) {
            return self.pick(&["1", "null", r#""$""#]).to_owned();
        }
        let sku: Write = |it, path| it.leaf(path, &[r#""SKU-1""#], &[r#""$""#, "1"]);
        let mut members = self.members(
            path,
            &[
                ("id", true, Self::uuid),
                ("size", true, Self::size),
                ("pay", false, Self::pay),
                ("refs", false, Self::refs),
                ("step", true, Self::step),
                ("qty", true, Self::small),
                ("sku", true, sku),
            ],
        );
        members.extend(self.errs(&join(path, "extra")).then(|| r#""extra":{"id":1}"#.to_owned()));
        self.object(members)
    }

    fn lines(&mut self, path: &str) -> String {
        self.list(path, self.longest, Self::line)
    }

    fn prices(&mut self, path: &str) -> String {
        let entry = |at| format!(r#""k.{at}":{}"#, self.line(&join(path, &format!("k.{at}"))));
        let entries = (0..3).map(entry).collect();
        self.object(entries)
    }

    fn order(&mut self, path: &str) -> String {
        let per_page: Write = |it, path| it.leaf(path, &["1"], &["0", r#""x""#]);
        let sizes: Write = |it, path| it.list(path, it.longest * 3, Self::size);
        let ignored: Write = |_, _| r#"{"id":"x","iban":1}"#.to_owned();
        let name =
            self.pick(&[("name", true, Self::string as Write), ("who", false, Self::string)]);
        let mut members = self.members(
            path,
            &[
                ("id", true, Self::uuid),
                ("isGift", false, Self::flag),
                ("perPage", true, per_page),
                ("after", false, Self::uuid),
                ("sizes", false, sizes),
                ("refs", false, Self::refs),
                ("first", false, Self::reference),
                ("lines", true, Self::lines),
                ("prices", false, Self::prices),
                ("ignored", false, ignored),
            ],
        );
        let named = self.members(path, &[name]);
        self.planted.extend((named.is_empty() && !name.1).then(|| join(path, "name")));
        members.extend(named.into_iter().chain(self.pay_members(path)));
        members.extend((0..self.pick(&[0, 0, 100])).map(|at| format!(r#""other{at}":{at}"#)));
        self.object(members)
    }
}

fn written(write: Write) -> impl Strategy<Value = (String, Vec<String>)> {
    let settings =
        (prop::sample::select(&[3, 10, 40, 400][..]), prop::sample::select(&[2, 40][..]));
    settings.prop_perturb(move |(rarity, longest), random| {
        let mut author = Author { random, rarity, longest, planted: Vec::new() };
        let body = write(&mut author, "");
        author.planted.sort();
        (body, author.planted)
    })
}

fn agrees<T: DeserializeOwned + Debug + PartialEq>(body: &str, planted: &[String]) {
    let plain = serde_json::from_str::<T>(body).ok();
    assert_eq!(plain.is_some(), planted.is_empty());
    let ours = extract::<Json<T>>(body).map(|Json(value)| value);
    assert_eq!(ours.as_ref().ok(), plain.as_ref());
    let listed = listed(ours);
    assert!(!listed.concat().contains(SECRET));
    let found: Vec<String> =
        listed.iter().map(|it| it.split(": ").next().unwrap().into()).collect();
    let innocent: Vec<_> = found.iter().filter(|path| !planted.contains(path)).collect();
    let missed: Vec<_> = planted.iter().filter(|path| !found.contains(path)).collect();
    assert!(
        innocent.is_empty() && (missed.is_empty() || found.len() == 128),
        "blamed {innocent:?}, missed {missed:?}"
    );
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "v")]
enum Versioned {
    One(Order),
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, ..thisproblem_tests::seeded() })]

    #[test]
    fn the_planted_mistakes_are_found_and_no_others((body, planted) in written(Author::order)) {
        agrees::<Order>(&body, &planted);
    }

    #[test]
    fn so_they_are_when_the_whole_body_is_buffered((body, planted) in written(Author::order)) {
        agrees::<Versioned>(&format!(r#"{{"v":"One",{}"#, &body[1..]), &planted);
    }

    #[test]
    fn so_they_are_in_a_plain_list((body, planted) in written(Author::lines)) {
        agrees::<Vec<Line>>(&body, &planted);
    }
}
