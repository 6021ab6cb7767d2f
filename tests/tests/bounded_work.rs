//! No shape of input inflates the work that follows a refusal. It is counted and never timed, in a
//! binary of its own for the counting allocator.

#![expect(dead_code, reason = "the types are only parsed")]

use std::cell::Cell;
use std::collections::BTreeMap;

use allocation_counter::{AllocationInfo, measure};
use proptest::prelude::*;
use proptest::sample::select;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use thisproblem::AppError;
use thisproblem::extract::{Form, GardeJson, Json, Validator, ValidatorJson};
use thisproblem_tests::reading::{extract, form, listed};
use validator::Validate;

/// What the types below have been given.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    values: usize,
    bytes: usize,
    /// The readings of the one member that starts with `#`.
    marked: usize,
}

thread_local!(static TALLY: Cell<Tally> = Cell::default());

fn count(bytes: usize, is_marked: bool) {
    let Tally { values, bytes: before, marked } = TALLY.get();
    let marked = marked + usize::from(is_marked);
    TALLY.set(Tally { values: values + 1, bytes: before + bytes, marked });
}

/// Nothing that the library makes up passes, so it cannot be swapped for a short one.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Marked;

impl TryFrom<String> for Marked {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, &'static str> {
        count(text.len(), text.starts_with('#'));
        text.starts_with('#').then_some(Self).ok_or("unmarked")
    }
}

#[derive(Deserialize)]
#[serde(from = "u8")]
struct Number;

impl From<u8> for Number {
    fn from(_: u8) -> Self {
        count(1, false);
        Self
    }
}

#[derive(Deserialize)]
enum Expr {
    Add(Box<Expr>, Box<Expr>),
    If { test: Box<Expr>, then: Box<Expr>, or: Box<Expr> },
    Not(Box<Expr>),
    Is(Number),
}

#[derive(Deserialize, Validate, garde::Validate)]
#[serde(rename_all = "camelCase")]
#[garde(allow_unvalidated)]
struct Item {
    expr: Expr,
    #[validate(required)]
    #[garde(required)]
    #[serde(alias = "n")]
    unit_count: Option<u8>,
}

#[derive(Default, Deserialize, Validate, garde::Validate)]
#[serde(default)]
#[garde(allow_unvalidated)]
struct Level {
    numbers: Vec<Number>,
    #[validate(nested)]
    #[garde(dive)]
    items: Vec<Item>,
    #[validate(nested)]
    #[garde(dive)]
    under: BTreeMap<String, Level>,
}

#[derive(Deserialize, Validate, garde::Validate)]
#[garde(allow_unvalidated)]
struct Body {
    head: Marked,
    #[validate(nested)]
    #[garde(dive)]
    level: Level,
}

#[derive(Deserialize, Validate)]
struct Flat {
    #[validate(nested)]
    #[serde(flatten)]
    body: Body,
}

#[derive(Deserialize)]
#[serde(tag = "v")]
enum Tagged {
    One(Body),
}

/// A body's recipe. Each number is a length or a count.
#[derive(Clone, Debug, Default)]
struct Shape {
    head: usize,
    numbers: usize,
    items: usize,
    depth: usize,
    key: (&'static str, usize),
    padding: (&'static str, usize),
    is_padded_first: bool,
}

impl Shape {
    fn write(&self, item: &str) -> String {
        let many = |piece: &str, count| vec![piece; count].join(",");
        let padding = match self.padding {
            ("zeros", bytes) => format!(r#""pad":[{}]"#, many("0", bytes / 2)),
            ("string", bytes) => format!(r#""pad":"{}""#, "x".repeat(bytes)),
            ("escapes", bytes) => format!(r#""{}":0"#, r"\n".repeat(bytes / 2)),
            ("repeats", bytes) => many(r#""\u0070":0"#, 1 + bytes / 11),
            (_, bytes) => format!(r#""pad":0{}"#, " ".repeat(bytes)),
        };
        let (numbers, items) = (many("1", self.numbers), many(item, self.items));
        let mut level = format!(r#"{{"numbers":[{numbers}],"items":[{items}]}}"#);
        let key = self.key.0.repeat(1 + self.key.1 / self.depth.max(1));
        for _ in 0..self.depth {
            level = format!(r#"{{"under":{{"{key}":{level}}}}}"#);
        }
        let members = format!(r##""v":"One","head":"#{}","level":{level}"##, "x".repeat(self.head));
        match self.is_padded_first {
            true => format!("{{{padding},{members}}}"),
            false => format!("{{{members},{padding}}}"),
        }
    }
}

fn shapes() -> impl Strategy<Value = Shape> {
    let padding = select(&["zeros", "string", "escapes", "repeats", "blanks"][..]);
    (
        (select(&[0, 3000, 100_000][..]), select(&[0, 0, 20_000][..])),
        (select(&[1, 20, 130, 3000][..]), select(&[0, 0, 2, 50][..])),
        (select(&["k", r"\n"][..]), select(&[1, 2000, 50_000][..])),
        ((padding, select(&[0, 0, 200_000][..])), any::<bool>()),
    )
        .prop_map(|((head, numbers), (items, depth), key, (padding, is_padded_first))| Shape {
            head,
            numbers,
            items,
            depth,
            key,
            padding,
            is_padded_first,
        })
}

struct Cost {
    tally: Tally,
    heap: AllocationInfo,
    listed: Vec<String>,
}

fn cost<E>(read: impl FnOnce() -> Result<E, AppError>) -> Cost {
    let mut result = None;
    TALLY.take();
    let heap = measure(|| result = Some(read().map(drop)));
    Cost { tally: TALLY.take(), heap, listed: listed(result.unwrap()) }
}

impl Cost {
    /// `wrong` items have one mistake each, at `member`.
    #[track_caller]
    fn assert_bounded(&self, body: &str, wrong: usize, member: &str) {
        let Self { tally, heap, listed } = self;
        let values = 1 + body.matches([',', '[', '{']).count();
        let (spare_values, spare_bytes) =
            if body.len() < 100_000 { (550_000, 4 << 20) } else { (50_000, 128 << 10) };
        assert!(tally.values <= 10 * values + spare_values, "{tally:?} of {values}");
        assert!(tally.bytes <= 10 * body.len() + spare_bytes, "{tally:?} of {}", body.len());
        // serde's buffer takes up to 128 bytes for a value, and the answer is made in a few steps.
        let answer: usize =
            listed.iter().map(|it| 128 + it.len() + 128 * it.matches('.').count()).sum();
        let room = 10 * (body.len() + 128 * values + answer) + 128 * spare_values;
        assert!(heap.bytes_total <= room as u64, "{heap:?} of {}", body.len());

        let says_so = listed.last().is_some_and(|it| it.ends_with("there may be more errors."));
        let found = listed.iter().filter(|it| it.contains(&format!("].{member}: "))).count();
        let is_general = |it: &&String| it.ends_with(": This value is not valid.");
        let general = listed.iter().filter(is_general).count();
        assert_eq!(found + general + usize::from(says_so), listed.len(), "{:.200}", listed[0]);
        assert!(general <= 1 && listed.iter().all(|it| !it.starts_with("head")));
        assert!(found == wrong || found == 128 || says_so || general == 1, "{found} of {wrong}");
    }
}

fn mistakes<T: DeserializeOwned>(body: &str) -> Cost {
    cost(|| extract::<Json<T>>(body))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, max_shrink_iters: 0, ..thisproblem_tests::seeded() })]

    #[test]
    fn finding_mistakes_is_bounded(shape in shapes(), item in select(&["{}", r#"{"expr":{"Is":-1}}"#][..])) {
        let (body, member) = (shape.write(item), if item == "{}" { "expr" } else { "expr.Is" });
        let plain = mistakes::<Body>(&body);
        plain.assert_bounded(&body, shape.items, member);
        assert!(plain.tally.marked <= 1000, "{:?}", plain.tally);
        for buffered in [mistakes::<Flat>(&body), mistakes::<Tagged>(&body)] {
            buffered.assert_bounded(&body, shape.items, member);
            assert!(buffered.tally.marked <= if body.len() < 600 { 1000 } else { 4001 });
        }
    }

    #[test]
    fn naming_broken_rules_is_bounded(shape in shapes(), is_aliased: bool) {
        let (item, member) = match is_aliased {
            true => (r#"{"expr":{"Is":1},"n":null}"#, "n"),
            false => (r#"{"expr":{"Is":1}}"#, "unitCount"),
        };
        let body = shape.write(item);
        for read in [
            (|body| extract::<ValidatorJson<Body>>(body).map(drop)) as fn(&str) -> _,
            |body| extract::<GardeJson<Body>>(body).map(drop),
        ] {
            let mut dropped = 0;
            let cost = cost(|| read(&body).inspect_err(|it| dropped = it.validation_errors().unwrap().dropped()));
            cost.assert_bounded(&body, shape.items - dropped, member);
            assert!(cost.tally.marked <= 10, "{:?}", cost.tally);
        }
    }
}

#[test]
fn an_escaped_key_is_not_decoded_for_each_broken_rule() {
    let padded = |bytes| {
        let shape = Shape { items: 5000, padding: ("escapes", bytes), ..Shape::default() };
        let body = shape.write(r#"{"expr":{"Is":1}}"#);
        let cost = cost(|| extract::<ValidatorJson<Body>>(&body));
        assert_eq!(cost.listed[4999], "level.items[4999].unitCount: This field is required.");
        cost.heap.bytes_total
    };
    assert!(padded(100_000) < padded(0) + 10 * 100_000 + 28 * 100_000 / 2);
}

#[test]
fn what_is_skipped_pays_for_no_readings() {
    for padding in ["zeros", "string", "blanks"] {
        let shape =
            Shape { head: 100_000, items: 130, padding: (padding, 900_000), ..Shape::default() };
        let cost = mistakes::<Body>(&shape.write(r#"{"expr":{"Is":-1}}"#));
        assert!(cost.tally.marked <= 10, "{:?}", cost.tally);
        assert!(cost.listed.len() > 10 && cost.listed.last().unwrap().ends_with("more errors."));
    }
}

#[test]
fn a_long_string_that_has_passed_is_not_read_again() {
    #[derive(Deserialize)]
    struct Named {
        head: String,
        level: Numbers,
    }
    #[derive(Deserialize)]
    struct Numbers {
        items: Vec<One>,
    }
    #[derive(Deserialize)]
    struct One {
        qty: u8,
    }
    let shape =
        Shape { head: 100_000, items: 130, padding: ("zeros", 900_000), ..Shape::default() };
    assert_eq!(mistakes::<Named>(&shape.write(r#"{"qty":-1}"#)).listed.len(), 128);
}

#[test]
fn a_recursive_enum_is_made_up_in_a_few_readings() {
    let body = Shape { items: 130, ..Shape::default() }.write("{}");
    let cost = mistakes::<Body>(&body);
    assert!(body.len() < 500 && cost.tally.marked <= 1000, "{:?}", cost.tally);
    assert!(cost.listed.len() > 20, "{:?}", cost.listed);
    cost.assert_bounded(&body, 130, "expr");
}

#[test]
fn names_that_imitate_flattened_structs_do_not_multiply_the_work() {
    #[derive(Deserialize, Validate)]
    struct Outer {
        #[validate(nested)]
        #[serde(flatten)]
        inner: Inner,
    }
    #[derive(Deserialize, Validate)]
    struct Inner {
        #[validate(nested)]
        #[serde(rename = "n")]
        next: Vec<Outer>,
        #[validate(range(min = 1))]
        qty: u8,
    }
    let level = |next: String, qty| format!(r#"{{"inner":0,"next":0,"n":[{next}],"qty":{qty}}}"#);
    let body = (0..60).fold(level(String::new(), 0), |next, _| level(next, 1));
    let cost = cost(|| extract::<ValidatorJson<Outer>>(&body));
    assert!(cost.listed.len() == 1 && cost.heap.count_total < 500_000, "{:?}", cost.heap);
}

#[test]
fn a_sound_body_allocates_what_its_parse_does() {
    let body = Shape { items: 1000, ..Shape::default() }.write(r#"{"expr":{"Not":{"Is":1}}}"#);
    let plain = measure(|| assert!(serde_json::from_str::<Body>(&body).is_ok()));
    let ours = mistakes::<Body>(&body);
    assert!(ours.listed.is_empty() && ours.tally.marked == 1);
    assert!(ours.heap.count_total <= plain.count_total + 16, "{:?} {plain:?}", ours.heap);
}

#[test]
fn a_refused_form_takes_at_most_ten_times_its_size() {
    #[derive(Deserialize, Validate)]
    struct Fields {
        #[serde(default)]
        l: Vec<Number>,
        t: Option<String>,
        #[validate(range(min = 1))]
        age: u8,
    }
    const SIZE: usize = 500_000;
    let filled = |piece: &[u8]| piece.repeat(SIZE / piece.len());
    let keys: String = (0..SIZE / 6).map(|at| format!("{at:05x}&")).collect();
    let not_utf8 = [&b"t="[..], &filled(b"\xff"), b"&"].concat();
    let paddings =
        [b"a&", &b"=&"[..], b"l=1&", b"\xff\xff\xff\xff\xff=\xff\xff\xff\xff\xff&", b"&"]
            .map(filled);
    for padding in paddings.into_iter().chain([keys.into(), not_utf8]) {
        for (before, after) in [("age=x&l=1&", ""), ("l=1&", "age=x"), ("", "age=0")] {
            let body = [before.as_bytes(), &padding, after.as_bytes()].concat();
            let cost = cost(|| form::<Validator<Form<Fields>>>(body.clone()));
            assert!(cost.heap.bytes_max <= 10 * SIZE as u64, "{:?} {:?}", cost.heap, &body[..20]);
            assert!(cost.tally.values <= 10 * body.len() / 4, "{:?}", cost.tally);
            let is_named = cost.listed[0].starts_with("age: Must be");
            let says_so = cost.listed.last().unwrap().ends_with("there may be more errors.");
            assert!(is_named || (says_so && after == "age=x"), "{:?}", cost.listed);
        }
    }
}
