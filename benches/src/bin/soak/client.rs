//! HTTP/1.1 by hand, so that framing is checked and a connection can be dropped at will.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use serde_json::Value;

use crate::{Outcome, SECRET, ledger};

/// The route, the case and the logged status of each request. One in a hundred is dropped by its client.
pub fn plan(number: usize) -> (&'static str, &'static str, u16) {
    let route = if (number / 100).is_multiple_of(2) { "plain" } else { "envelope" };
    match number % 100 {
        0 => (route, "hang", 499),
        1..10 => (route, "panic", 500),
        10..14 => (route, "storage", 500),
        14..16 => ("others", "unlabelled", 500),
        16..18 => ("others", "stalled", 502),
        18 => ("others", "empty", 500),
        19 => ("others", "unwritable", 500),
        20..32 => (route, "missing", 404),
        32..36 => ("others", "own", 404),
        36..38 => ("others", "late", 409),
        38..40 => ("nowhere", "grpc", 404),
        40..50 => (route, "invalid", 400),
        50..60 => ("nowhere", "any", 404),
        60..62 => ("parts", "item", 500),
        62..64 => ("parts", "embedded", 500),
        64..66 => ("parts", "job", 500),
        66..68 => ("parts", "page", 500),
        68 => ("parts", "interrupted", 500),
        _ => (route, "fine", 200),
    }
}

pub struct Client {
    address: SocketAddr,
    stream: BufReader<TcpStream>,
}

impl Client {
    pub fn connect(address: SocketAddr) -> Outcome<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_read_timeout(Some(Duration::from_secs(30)))?;
        Ok(Self { address, stream: BufReader::new(stream) })
    }

    pub fn check(&mut self, number: usize) -> Outcome<()> {
        let (route, case, status) = plan(number);
        let trace_id = format!("{:032x}", number + 1);
        let label = if case == "grpc" { "application/grpc" } else { "text/plain" };
        let accept = if case == "page" { "text/html" } else { "*/*" };
        let request = format!(
            "GET /{route}/{case}/{number}?token={SECRET} HTTP/1.1\r\nhost: soak\r\n\
             content-type: {label}\r\n\
             accept: {accept}\r\naccept-language: vi\r\ntraceparent: 00-{trace_id}-00f067aa0ba902b7-01\r\n\r\n"
        );
        self.stream.get_mut().write_all(request.as_bytes())?;
        if case == "hang" {
            ledger::await_arrival(number)?;
            *self = Self::connect(self.address)?;
            return Ok(());
        }

        if case == "interrupted" {
            let is_cut = self.read().is_err();
            *self = Self::connect(self.address)?;
            return if is_cut { Ok(()) } else { Err("a body that broke off seemed whole".into()) };
        }

        let (head, body) = self.read()?;
        let json: Value = serde_json::from_str(&body).unwrap_or_default();
        // These are logged as a 500, inside a 200.
        let status = if matches!(case, "item" | "embedded") { 200 } else { status };
        let is_right = match (status, case) {
            (_, "item") => json[0]["status"] == 500 && json[0]["traceId"] == trace_id,
            (_, "embedded") => json[0]["statusCode"] == 500,
            (_, "page") => body.starts_with("<!doctype html>") && body.contains(&trace_id),
            (200, _) => json == number || json["data"].as_str() == Some(&number.to_string()),
            (_, "grpc") => body.is_empty(),
            (_, "unwritable") => body == "An unexpected error occurred.",
            (_, "late") if json["detail"] != "Too late." => false,
            _ => {
                (json["status"] == status || json["statusCode"] == status)
                    && json["traceId"] == trace_id
            }
        } && (status == 200
            || head.contains(&format!("x-request-id: {trace_id}\r\n")));
        let is_safe = !head.contains(SECRET) && !body.contains(SECRET);
        if is_right && is_safe && head.starts_with(&format!("HTTP/1.1 {status} ")) {
            return Ok(());
        }
        Err(format!("the answer is wrong: {head}{body}").into())
    }

    fn read(&mut self) -> Outcome<(String, String)> {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            if self.stream.read_line(&mut head)? == 0 {
                return Err("the server closed the connection".into());
            }
        }
        let mut body = Vec::new();
        if head.contains("transfer-encoding: chunked\r\n") {
            while self.read_chunk(&mut body)? > 0 {}
        } else {
            let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
            body.resize(length.ok_or("there is no content-length")?.parse()?, 0);
            self.stream.read_exact(&mut body)?;
        }
        Ok((head, String::from_utf8(body)?))
    }

    fn read_chunk(&mut self, body: &mut Vec<u8>) -> Outcome<usize> {
        let mut line = String::new();
        self.stream.read_line(&mut line)?;
        let length = usize::from_str_radix(line.trim_end(), 16)?;
        let mut chunk = vec![0; length + "\r\n".len()];
        self.stream.read_exact(&mut chunk)?;
        body.extend(chunk.strip_suffix(b"\r\n").ok_or("a chunk does not end its line")?);
        Ok(length)
    }
}
