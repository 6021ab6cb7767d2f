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
