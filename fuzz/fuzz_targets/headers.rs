//! Any path, trace headers and `Accept-Language`, one to a line, give a sound answer.

#![no_main]

use serde_json::Value;
use thisproblem::i18n::Table;
use thisproblem::{NotFound, Pipeline, http};

const LANGUAGES: [&str; 8] =
    ["en", "vi", "pt-BR", "pt-PT", "es-419", "zh-CN", "zh-Hant-TW", "en-XA"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut lines = input.split(|byte| *byte == b'\n');
    let mut request = http::Request::get(lines.next().unwrap_or_default());
    let names = ["traceparent", "x-request-id", "accept-language"];
    for (name, value) in names.into_iter().cycle().zip(lines) {
        request = request.header(name, value);
    }
    let Ok(request) = request.body(()) else { return };

    let mut lines = request.headers().get_all("accept-language").iter();
    let ranges = lines.next().filter(|_| lines.next().is_none()).cloned();

    let add = |table: Table, language| table.with(language, [("NotFoundGeneric", language)]);
    let pipeline = Pipeline::new().translator(LANGUAGES.into_iter().fold(Table::new(), add));
    let response = pipeline.respond(&request.into_parts().0, NotFound::default());
    let header = |name: &str| response.headers()[name].to_str().unwrap();
    let body: Value = serde_json::from_slice(response.body()).unwrap();

    assert_eq!(body["status"], 404);
    assert_eq!(body["traceId"], header("x-request-id"));
    assert!((1..=128).contains(&header("x-request-id").len()));
    assert_eq!(body["detail"], header("content-language"));
    // A range that cannot be read changes nothing.
    if let Some(line) = ranges.filter(|line| line.len() < 100) {
        let noisy =
            http::Request::get("/").header("accept-language", [b"!;,", line.as_bytes()].concat());
        let noisy = pipeline.respond(&noisy.body(()).unwrap().into_parts().0, NotFound::default());
        assert_eq!(noisy.headers()["content-language"], header("content-language"));
    }
    if let Some(instance) = body["instance"].as_str() {
        let is_legal = |c: char| c.is_ascii_alphanumeric() || "-._~!$&'()*+,;=:@/%".contains(c);
        assert!(instance.starts_with('/') && !instance.starts_with("//"));
        assert!(instance.chars().all(is_legal));
    }
});
