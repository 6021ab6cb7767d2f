//! An older version of a crate works beside the newer one. `.ci/oldest` runs every other test with
//! the older ones alone.
#![cfg(all(feature = "anyhow", feature = "axum", feature = "reqwest", feature = "reqwest-0_12"))]
#![cfg(all(feature = "sqlx", feature = "sqlx-0_8", feature = "utoipa", feature = "utoipa-5"))]
#![cfg(all(feature = "validator", feature = "validator-0_20"))]

use thisproblem::Problem;

#[derive(Debug, thiserror::Error, Problem)]
#[error("Gone.")]
#[problem(status = 410)]
struct Gone;

#[derive(Debug, thiserror::Error, Problem)]
#[error("held")]
#[problem(transparent)]
struct Holding<E>(E);

macro_rules! assert_status_on_every_road {
    ($status:literal, $error:expr) => {
        let roads: [AppError; 3] =
            [$error.into(), anyhow::Error::new($error).context("a").into(), Holding($error).into()];
        assert_eq!(roads.map(|error| error.status().as_u16()), [$status; 3]);
    };
}

macro_rules! tests {
    () => {
        use axum::extract::FromRequestParts;
        use thisproblem::catalog::Catalog;
        use thisproblem::client::ResponseExt;
        use thisproblem::extract::Query;
        use thisproblem::{AppError, Format, Pipeline, SqlxResultExt};

        use crate::{Gone, Holding};

        #[test]
        fn a_query_fails() {
            assert_status_on_every_road!(503, sqlx::Error::PoolTimedOut);
            let row = Err::<(), _>(sqlx::Error::RowNotFound).or_conflict("Taken.");
            assert_eq!(row.or_not_found("Order", 7).unwrap_err().status(), 404);
        }

        #[tokio::test]
        async fn an_upstream_fails() {
            let response = || reqwest::Response::from(http::Response::from(AppError::from(Gone)));
            assert_status_on_every_road!(502, response().error_for_status().unwrap_err());
            assert_eq!(response().or_remote_error().await.unwrap_err().code(), Some("GONE"));
        }

        #[derive(Debug, serde::Deserialize)]
        struct Search {}

        impl validator::Validate for Search {
            fn validate(&self) -> Result<(), validator::ValidationErrors> {
                let mut report = validator::ValidationErrors::new();
                report.add("term", validator::ValidationError::new("required"));
                Err(report)
            }
        }

        #[tokio::test]
        async fn a_rule_is_broken() {
            assert_status_on_every_road!(
                400,
                validator::Validate::validate(&Search {}).unwrap_err()
            );
            let (mut request, ()) = http::Request::new(()).into_parts();
            let refusal = Validator::<Query<Search>>::from_request_parts(&mut request, &()).await;
            let errors = refusal.unwrap_err().validation_errors().unwrap().to_string();
            assert_eq!(errors, "term: This field is required.");
        }

        #[utoipa::path(get, path = "/", responses(Gone))]
        #[expect(dead_code)]
        fn show() {}

        #[derive(utoipa::OpenApi)]
        #[openapi(paths(show))]
        struct Api;

        #[test]
        fn a_failure_is_documented() {
            let mut document = <Api as utoipa::OpenApi>::openapi();
            let pipeline = Pipeline::new().format(Format::Envelope);
            let catalog = Catalog::for_pipeline(&pipeline).with::<Gone>();
            utoipa::Modify::modify(&catalog, &mut document);
            let document = serde_json::to_value(document).unwrap();
            let content = &document["paths"]["/"]["get"]["responses"]["410"]["content"];
            assert!(content["application/json"]["schema"].is_object(), "{content}");
        }
    };
}

mod newer {
    use thisproblem::extract::Validator;

    tests!();
}

mod older {
    use thisproblem::extract::validator_0_20::Validator;
    use {
        reqwest_0_12 as reqwest, sqlx_0_8 as sqlx, utoipa_5 as utoipa, validator_0_20 as validator,
    };

    tests!();
}
