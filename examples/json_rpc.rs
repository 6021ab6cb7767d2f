//! JSON-RPC 2.0 with batches, on the public API alone: `cargo run --example json_rpc`.

use futures_util::future::join_all;
use serde_json::{Value, json};
use thisproblem::adapter::{Notes, Writer, catch_panic};
use thisproblem::http::Request;
use thisproblem::{AppError, Failure, OptionExt, Pipeline, Reporter};

/// Writes the `error` member of a response.
struct RpcError<'a> {
    method: Option<&'a str>,
}

impl Writer for RpcError<'_> {
    type Output = Value;

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> Value {
        let code = match failure.code() {
            "PARSE_ERROR" => -32700,
            "INVALID_REQUEST" => -32600,
            "METHOD_NOT_FOUND" => -32601,
            _ if failure.validation_errors().is_some() => -32602,
            _ if failure.status() == 500 => -32603,
            // The specification leaves the numbers outside its own range to applications.
            _ => i32::from(failure.status().as_u16()),
        };
        notes.log_field("rpc.jsonrpc.error_code", code);
        self.method.iter().for_each(|method| notes.log_field("rpc.method", method));

        let mut data = failure.extensions();
        data.insert("code".into(), failure.code().into());
        data.insert("traceId".into(), failure.trace_id().into());
        data.extend(failure.validation_errors().map(|it| ("errors".into(), json!(it))));
        json!({"code": code, "message": failure.message(), "data": data})
    }
}

/// Answers one HTTP request, which holds one call or a batch. `None` is for a 204.
pub async fn serve<F: Future<Output = Result<Value, AppError>>>(
    pipeline: &Pipeline,
    mut request: Request<impl AsRef<[u8]>>,
    methods: impl Fn(String, Value) -> F,
) -> Option<Value> {
    let mut call = pipeline.begin(&mut request);
    let reporter = call.reporter();
    let message = serde_json::from_slice(request.body().as_ref());
    let work = async {
        match message {
            Ok(Value::Array(batch)) if !batch.is_empty() => {
                let answers = join_all(batch.iter().map(|it| answer(&reporter, it, &methods)));
                let answers: Vec<_> = answers.await.into_iter().flatten().collect();
                (!answers.is_empty()).then(|| answers.into())
            }
            Ok(single) => answer(&reporter, &single, &methods).await,
            Err(_) => {
                let error = AppError::new(400, "PARSE_ERROR", "ParseError", "That is not JSON.");
                Some(refusal(&reporter, error))
            }
        }
    };
    let answered = call.run(work).await;
    call.end();
    answered.unwrap_or_else(|panic| Some(refusal(&reporter, panic)))
}

/// A notification has no `id` and gets no answer, but its failure is still logged.
async fn answer<F: Future<Output = Result<Value, AppError>>>(
    reporter: &Reporter,
    call: &Value,
    methods: impl Fn(String, Value) -> F,
) -> Option<Value> {
    let Some(method) = call["method"].as_str().filter(|_| call["jsonrpc"] == "2.0") else {
        let error = AppError::new(400, "INVALID_REQUEST", "InvalidRequest", "That is no request.");
        return Some(refusal(reporter, error));
    };
    let work = async { methods(method.to_owned(), call["params"].clone()).await };
    let (name, value) = match catch_panic(work).await.and_then(|result| result) {
        Ok(result) => ("result", result),
        Err(error) => ("error", reporter.fail(error, RpcError { method: Some(method) })),
    };
    Some(json!({"jsonrpc": "2.0", "id": call.get("id")?, name: value}))
}

/// For a call whose `id` is not known.
fn refusal(reporter: &Reporter, error: AppError) -> Value {
    json!({"jsonrpc": "2.0", "id": null, "error": reporter.fail(error, RpcError { method: None })})
}

async fn shop(method: String, params: Value) -> Result<Value, AppError> {
    match (&*method, params[0].as_u64().unwrap_or_default() as usize) {
        ("order", id) => Ok((*["tea", "coffee"].get(id).or_not_found("Order", id)?).into()),
        ("sales", _) => Err(std::io::Error::other("the disk is full"))?,
        _ => Err(AppError::new(404, "METHOD_NOT_FOUND", "MethodNotFound", "No such method.")),
    }
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt().init();
    let calls = [("order", 1), ("order", 7), ("sales", 0), ("refund", 1)].into_iter().zip(1..);
    let call =
        |((method, n), id)| json!({"jsonrpc": "2.0", "id": id, "method": method, "params": [n]});
    let request = Request::post("/rpc").body(Value::from_iter(calls.map(call)).to_string())?;
    println!("{:#}", serve(&Pipeline::new(), request, shop).await.unwrap_or_default());
    Ok(())
}
