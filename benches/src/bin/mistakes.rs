//! What it costs to find every mistake of a JSON body, in plain parses of a sound one.

#![expect(dead_code, reason = "the types are only parsed")]

use std::collections::HashMap;
use std::hint::black_box;

use axum::body::Bytes;
use axum::extract::FromRequest;
use axum::http::Request;
use futures_util::FutureExt;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use thisproblem::extract::Json;
use thisproblem_benches::interleaved_for;
use uuid::Uuid;

#[derive(Deserialize)]
struct Batch<T> {
    name: String,
    items: T,
}

#[derive(Deserialize)]
#[serde(tag = "version")]
enum Tagged<T> {
    One(Batch<T>),
}

#[derive(Deserialize)]
struct Plain {
    id: u32,
    label: String,
}

#[derive(Deserialize)]
struct Rich {
    id: Uuid,
    #[serde(flatten)]
    plain: Counted,
    pay: Pay,
}

#[derive(Deserialize)]
struct Counted {
    qty: u32,
}

#[derive(Deserialize)]
#[serde(tag = "type")]
enum Pay {
    Bank { iban: String },
}

/// A sound item, one with one mistake, and one that is all wrong. `#` stands for its number.
type Items<'a> = [&'a str; 3];

const NUMBERS: Items = ["#", "-1", "true"];
const PLAIN: Items =
    [r#"{"id":#,"label":"Item #"}"#, r#"{"id":-1,"label":"a"}"#, r#"{"id":"Item #","label":#}"#];
const ENTRIES: Items = [r#""key #":#"#, r#""key #":-1"#, r#""key #":"x""#];
const RICH: Items = [
    r#"{"id":"67e55044-10b1-426f-9247-bb680e5fe0c8","qty":#,"pay":{"type":"Bank","iban":"DE#"}}"#,
    r#"{"id":"67e55044-10b1-426f-9247-bb680e5fe0c8","qty":#,"pay":{"type":"Bank","iban":5}}"#,
    r#"{"id":"67e55044-10b1-426f-9247-bb680e5fe0cX","qty":"x","pay":{"type":"Bank","iban":5555}}"#,
];

fn main() {
    let text = format!(r#""{}""#, "word ".repeat(200));
    let texts = [&text, "1", &format!("[{text}]")];
    println!(
        "| Items | Bytes | `axum::Json` | Sound | First wrong | Last wrong | All wrong | Listed | Slowest |"
    );
    for size in [16_000, 1_000_000, 10_000_000] {
        row::<Batch<Vec<u32>>>("Numbers", NUMBERS, size);
        row::<Batch<Vec<String>>>("Long strings", texts, size);
        row::<Batch<Vec<Plain>>>("Structs", PLAIN, size);
        row::<Batch<HashMap<String, u32>>>("Entries of a map", ENTRIES, size);
        row::<Batch<Vec<Rich>>>("`Uuid`, `flatten` and a tag", RICH, size);
        row::<Tagged<Vec<Rich>>>("The same within a tag", RICH, size);
    }
}

fn read<E: FromRequest<()>>(body: &Bytes) -> Result<E, E::Rejection> {
    let request = Request::post("/").header("content-type", "application/json");
    let mut request = request.body(body.clone().into()).unwrap();
    axum::extract::DefaultBodyLimit::disable().apply(&mut request);
    E::from_request(request, &()).now_or_never().unwrap()
}

fn row<T: DeserializeOwned>(name: &str, [sound, wrong, all_wrong]: Items<'_>, size: usize) {
    let numbered = |item: &str, at: usize| item.replace('#', &at.to_string());
    let mut length = 50;
    let fits = |at: &usize| {
        length += numbered(sound, *at).len() + 1;
        length < size
    };
    let count = (0..).take_while(fits).count();
    let body = |item: &dyn Fn(usize) -> usize| {
        let items: Vec<_> =
            (0..count).map(|at| numbered([sound, wrong, all_wrong][item(at)], at)).collect();
        let (open, close) = if sound == ENTRIES[0] { ('{', '}') } else { ('[', ']') };
        Bytes::from(format!(
            r#"{{"version":"One","name":"a","items":{open}{}{close}}}"#,
            items.join(",")
        ))
    };
    let bodies = [
        body(&|_| 0),
        body(&|at| (at == 0).into()),
        body(&|at| (at == count - 1).into()),
        body(&|_| 2),
    ];

    let listed = bodies.each_ref().map(|body| {
        read::<Json<T>>(body).err().map_or(0, |error| error.validation_errors().unwrap().len())
    });
    assert!(listed[..3] == [0, 1, 1] && listed[3] >= count.min(100), "{name}: {listed:?}");

    let mut plain =
        || drop(black_box(serde_json::from_str::<T>(str::from_utf8(&bodies[0]).unwrap()).unwrap()));
    let [mut a, mut b, mut c, mut d] =
        bodies.each_ref().map(|body| || drop(black_box(read::<Json<T>>(body))));
    let mut axums = || drop(black_box(read::<axum::Json<T>>(&bodies[0])));
    let timings =
        interleaved_for(11, &mut [&mut plain, &mut axums, &mut a, &mut b, &mut c, &mut d]);
    let (axums, ours) = (timings[1].ratio, timings[2].ratio);
    assert!(sound != PLAIN[0] || ours < 0.6 * axums, "{ours} against axum's {axums}");
    let ratios: Vec<_> = timings[1..].iter().map(|it| format!("{:.1}", it.ratio)).collect();
    let slowest = timings.iter().map(|it| it.nanoseconds / 1e6).fold(0.0, f64::max);
    println!("| {name} | {size} | {} | {} | {slowest:.1} ms |", ratios.join(" | "), listed[3]);
}
