//! The worst shapes of input that are known: the time and the memory that their refusal takes.

#![expect(dead_code, reason = "the types are only parsed")]

use std::hint::black_box;

use axum::body::Bytes;
use axum::extract::FromRequest;
use axum::http::Request;
use futures_util::FutureExt;
use peak_alloc::PeakAlloc;
use serde::Deserialize;
use thisproblem::AppError;
use thisproblem::extract::{Form, Garde, Json};
use thisproblem_benches::interleaved_for;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const JSON: &str = "application/json";
const FORM: &str = "application/x-www-form-urlencoded";

#[derive(Deserialize, garde::Validate)]
#[garde(allow_unvalidated)]
struct Batch<T: garde::Validate<Context = ()>> {
    name: String,
    #[garde(dive)]
    items: Vec<T>,
}

#[derive(Deserialize, garde::Validate)]
struct Line {
    #[garde(range(min = 1))]
    qty: u8,
}

#[derive(Deserialize, garde::Validate)]
#[garde(allow_unvalidated)]
struct Rule {
    test: Expr,
}

#[derive(Deserialize)]
enum Expr {
    And(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    Is(bool),
}

#[derive(Deserialize)]
#[serde(tag = "t")]
enum Tree {
    Node { next: Option<Box<Tree>>, size: u8 },
}

fn main() {
    let many = |item: &str, count| vec![item; count].join(",");
    let batch = |name: &str, items: String, rest: &str| {
        format!(r#"{{"name":"{name}","items":[{items}]{rest}}}"#)
    };
    let escapes = format!(r#","{}":0"#, r"\n".repeat(50_000));
    let zeros = format!(r#","pad":[{}]"#, many("0", 450_000));
    let node = |next, _| format!(r#"{{"t":"Node","next":{next},"size":-1}}"#);

    println!("| Input | Bytes | Listed | Time | Peak memory |");
    let body = batch("a", many(r#"{"qty":0}"#, 5000), &escapes);
    row::<Garde<Json<Batch<Line>>>>("A key of escapes, and 5,000 broken rules", JSON, body);
    let body = batch(&"x".repeat(100_000), many(r#"{"qty":-1}"#, 130), &zeros);
    row::<Json<Batch<Line>>>("A long member, 130 wrong ones, and ignored zeros", JSON, body);
    let body = batch("a", many("{}", 130), "");
    row::<Json<Batch<Rule>>>("Empty objects that lack a recursive enum", JSON, body);
    let body = (0..126).fold("null".to_owned(), node);
    row::<Json<Tree>>("Tagged enums 126 deep, each wrong", JSON, body);
    row::<Form<Line>>("A form of a million pairs", FORM, "a&".repeat(1_000_000));
}

fn row<E: FromRequest<(), Rejection = AppError>>(name: &str, content_type: &str, body: String) {
    let body = Bytes::from(body);
    let refuse = || {
        let request = Request::post("/").header("content-type", content_type);
        let read = E::from_request(request.body(body.clone().into()).unwrap(), &());
        read.now_or_never().unwrap().err().unwrap()
    };
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    let listed = refuse().validation_errors().unwrap().len();
    let peak = (HEAP.peak_usage() - before) as f64 / 1e6;
    let time = interleaved_for(11, &mut [&mut || drop(black_box(refuse()))])[0].nanoseconds / 1e6;
    println!("| {name} | {} | {listed} | {time:.1} ms | {peak:.1} MB |", body.len());
}
