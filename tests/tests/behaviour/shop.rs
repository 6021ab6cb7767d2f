//! The example service, over a real socket.

use serde_json::{Value, json};
use shop::errors::{CancelError, OrderMissing};
use thisproblem::client::ResponseExt;
use thisproblem::*;
use thisproblem_tests::servers::{client, serve};

use crate::openapi::fits;

async fn open(format: Format) -> String {
    serve(shop::app(format, shop::IN_MEMORY).await.unwrap()).await
}

fn order(reference: &str, sku: &str, qty: Value) -> Value {
    json!({"reference": reference, "lines": [{"sku": "tea", "qty": 1}, {"sku": sku, "qty": qty}]})
}

#[test]
fn keeps_its_contract_and_is_fully_translated() {
    let catalog = shop::catalog(&shop::pipeline(Format::Problem).unwrap());
    catalog
        .check_contract(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/shop/errors.json"))
        .unwrap();
    catalog.check_translations(&shop::translations().unwrap()).unwrap();
}

#[tokio::test]
async fn every_answer_fits_the_document_and_links_to_its_entry() {
    for format in [Format::Problem, Format::Envelope] {
        let (url, client) = (open(format).await, client());
        let document: Value =
            client.get(format!("{url}/openapi.json")).send().await.unwrap().json().await.unwrap();
        let page = client.get(format!("{url}/errors")).send().await.unwrap().text().await.unwrap();
        let place = |body| client.post(format!("{url}/orders")).json(&body);
        let cancel = |id| client.delete(format!("{url}/orders/{id}"));

        for (path, request, status) in [
            ("/orders", place(order("A-2", "milk", json!(2))), 201),
            ("/orders/{id}", client.get(format!("{url}/orders/2")), 200),
            ("/orders", place(order("A-2", "milk", json!(2))), 409),
            ("/orders", place(order("A-3", "milk", json!(0))), 400),
            ("/orders", place(order("A-3", "milk", json!("two"))), 400),
            ("/orders", place(order("A-3", "gin", json!(2))), 400),
            ("/orders/{id}", client.get(format!("{url}/orders/x")), 400),
            ("/orders/{id}", client.get(format!("{url}/orders/42")), 404),
            ("/orders/{id}", cancel(1), 401),
            ("/orders/{id}", cancel(1).bearer_auth("customer"), 403),
            ("/orders/{id}", cancel(1).bearer_auth("staff"), 409),
            ("/sales", client.get(format!("{url}/sales")), 500),
        ] {
            let request = request.build().unwrap();
            let operation = &document["paths"][path][request.method().as_str().to_lowercase()];
            let response = client.execute(request).await.unwrap();
            assert_eq!(response.status(), status, "{path}");
            let content_type = response.headers()["content-type"].to_str().unwrap();
            let content =
                operation["responses"][status.to_string()]["content"][content_type].clone();
            let body: Value = response.json().await.unwrap();
            assert!(
                content["schema"].is_object() && fits(&document, &content["schema"], &body),
                "{body} {content}"
            );
            assert!(!body.to_string().contains("payments") && !body.to_string().contains("UNIQUE"));

            if let Some(code) = body["errorCode"].as_str() {
                assert!(
                    content["examples"][code].is_object()
                        && page.contains(&format!("<section id=\"{code}\">")),
                    "{code}"
                );
                assert!(format == Format::Envelope || body["type"] == format!("/errors#{code}"));
            }
        }
        assert_eq!(cancel(2).bearer_auth("staff").send().await.unwrap().status(), 204);
    }
}

#[tokio::test]
async fn a_client_reads_it_in_vietnamese_in_both_formats() {
    for format in [Format::Problem, Format::Envelope] {
        let (url, client) = (open(format).await, client());
        let fail = async |request: reqwest::RequestBuilder| {
            request
                .header("accept-language", "vi")
                .send()
                .await
                .unwrap()
                .or_remote_error()
                .await
                .unwrap_err()
        };
        let missing = fail(client.get(format!("{url}/orders/42"))).await;
        assert!(missing.is(kind!(OrderMissing)));
        assert_eq!(missing.problem().detail(), Some("Đơn hàng 42 không tồn tại."));
        assert!(
            fail(client.delete(format!("{url}/orders/1")).bearer_auth("staff"))
                .await
                .is(kind!(CancelError::Shipped))
        );

        let mut body = order("A-2", "tea", json!(100));
        body["contactEmail"] = "nobody".into();
        let errors = fail(client.post(format!("{url}/orders")).json(&body))
            .await
            .validation_errors()
            .unwrap();
        assert_eq!(errors.get("lines[1].qty"), ["Phải từ 1 đến 99."]);
        assert_eq!(errors.get("contactEmail"), ["Phải là địa chỉ email hợp lệ."]);
    }
}

#[tokio::test]
async fn a_batch_a_stream_a_job_and_a_browser_get_their_failures() {
    let (url, client) = (open(Format::Problem).await, client());
    let batch = json!([
        order("B-1", "milk", json!(1)),
        order("B-1", "milk", json!(1)),
        order("B-2", "milk", json!(0))
    ]);
    let items: Value = client
        .post(format!("{url}/batches"))
        .json(&batch)
        .send()
        .await
        .unwrap()
        .json()
        .await
        .unwrap();
    assert_eq!(
        [&items[0]["order"]["id"], &items[1]["error"]["status"], &items[2]["error"]["status"]],
        [2, 409, 400]
    );

    let events = client.get(format!("{url}/events?id=1&id=42")).header("accept-language", "vi");
    let events = events.send().await.unwrap().text().await.unwrap();
    let [order, failure] = Vec::from_iter(events.split_terminator("\n\n"))[..] else {
        panic!("{events}")
    };
    assert!(order.starts_with("event: order") && failure.starts_with("event: failure"));
    assert!(failure.contains("ORDER_MISSING") && !failure.contains("does not exist"));

    thisproblem_tests::log::take();
    let started = client.post(format!("{url}/reports")).send().await.unwrap();
    let report = format!("{url}{}", started.headers()["location"].to_str().unwrap());
    let mut answer = started;
    for _ in 0..1000 {
        if answer.status() != 202 {
            break;
        }
        tokio::time::sleep(std::time::Duration::from_millis(5)).await;
        answer = client.get(&report).header("accept", "text/html").send().await.unwrap();
    }
    assert_eq!(answer.status(), 500);
    let (page, event) = (answer.text().await.unwrap(), thisproblem_tests::log::only());
    assert!(event["error"].contains("no such table") && &event["job"] == "sales-report");
    assert!(
        page.starts_with("<!doctype html>")
            && page.contains(&event["trace_id"])
            && !page.contains("table")
    );
}
