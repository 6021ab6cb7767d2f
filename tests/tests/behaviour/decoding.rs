//! `#[problem(decode)]`: what a server raised comes back as the same value.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use thiserror::Error;
use thisproblem::client::{Decode, RemoteError, error_for_response};
use thisproblem::pipeline::Reply;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{SECRET, invalid};
use thisproblem_tests::graphql::Failing;
use thisproblem_tests::grpc::{CALLS, Caller, failing};
use thisproblem_tests::{house_styles, seeded};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Line {
    Gift,
    Item { sku: String, qty: i32 },
}

#[derive(Clone, Debug, PartialEq, Error, Problem)]
#[problem(prefix = "Order", decode)]
enum OrderError {
    #[error("Only {left} of {sku} are left.")]
    #[problem(status = 409)]
    OutOfStock {
        #[problem(extension)]
        sku: String,
        #[problem(extension)]
        left: u64,
    },

    #[error("Some lines are out of stock.")]
    #[problem(status = 409)]
    LinesOutOfStock {
        #[problem(extension)]
        first_line: Line,
        #[problem(extension = "details")]
        by_store: BTreeMap<String, Vec<Line>>,
        #[problem(extension = "Note.Text")]
        note: Option<String>,
        #[problem(extension = "n")]
        balance: Option<i64>,
        #[problem(extension)]
        is_final: bool,
    },

    #[error("It has shipped.")]
    #[problem(status = 409, code = "Orders:Shipped")]
    Shipped,

    #[error("The order is not valid.")]
    Invalid {
        #[problem(errors)]
        errors: ValidationErrors,
        #[problem(extension)]
        issues: Vec<String>,
    },

    #[error("That coupon has expired.")]
    #[problem(field = "coupon")]
    CouponExpired,

    #[error("the warehouse is closed")]
    #[problem(status = 503)]
    Closed {
        #[problem(header = "retry-after")]
        wait: Duration,
        #[problem(header = "X-Warehouse")]
        warehouse: Option<u16>,
    },

    #[error(transparent)]
    #[problem(transparent)]
    Payment(Box<PaymentError>),
}

#[derive(Clone, Debug, PartialEq, Error, Problem)]
#[problem(prefix = "Payment", decode)]
enum PaymentError {
    #[error("Top up first.")]
    #[problem(status = 402)]
    OutOfStock(#[problem(extension = "amount")] f64),

    #[error(transparent)]
    #[problem(transparent)]
    Declined(Declined),
}

#[derive(Clone, Debug, PartialEq, Error, Problem)]
#[error("The card was declined.")]
#[problem(status = 402, decode)]
struct Declined {
    #[problem(extension)]
    card: uuid::Uuid,
}

fn out_of_stock(sku: &str, left: u64) -> OrderError {
    OrderError::OutOfStock { sku: sku.into(), left }
}

fn closed() -> OrderError {
    OrderError::Closed { wait: Duration::from_secs(30), warehouse: Some(7) }
}

/// Much of it looks like JSON, which gRPC's strings must not turn it into.
fn text() -> impl Strategy<Value = String> {
    let like_json = ["007", "7", "1.50", "null", "true", "\"a\"", "[1]", "{}", " 7", ""];
    prop_oneof![prop::sample::select(like_json.to_vec()).prop_map(String::from), ".{0,12}"]
}

fn order_error() -> impl Strategy<Value = OrderError> {
    use prop::collection::{btree_map, vec};
    use prop::option::of;

    let item = || (text(), any::<i32>()).prop_map(|(sku, qty)| Line::Item { sku, qty });
    let line = move || prop_oneof![Just(Line::Gift), item()];
    let stores = btree_map(text(), vec(line(), 0..3), 0..3);
    let field = prop::sample::select(&["", "name", "lines[1].qty", "errors", "__all__", "é"][..]);
    let payment = prop_oneof![
        any::<i32>().prop_map(|cents| PaymentError::OutOfStock(f64::from(cents) / 100.0)),
        any::<u128>()
            .prop_map(|it| PaymentError::Declined(Declined { card: uuid::Uuid::from_u128(it) })),
    ];
    prop_oneof![
        (text(), any::<u64>()).prop_map(|(sku, left)| OrderError::OutOfStock { sku, left }),
        (line(), stores, of(text()), of(any::<i64>()), any::<bool>()).prop_map(
            |(first_line, by_store, note, balance, is_final)| {
                OrderError::LinesOutOfStock { first_line, by_store, note, balance, is_final }
            }
        ),
        prop::sample::select(vec![OrderError::Shipped, OrderError::CouponExpired]),
        (vec((field, text()), 0..5), vec(text(), 0..3)).prop_map(|(errors, issues)| {
            OrderError::Invalid { errors: errors.into_iter().collect(), issues }
        }),
        (any::<u32>(), of(any::<u16>())).prop_map(|(seconds, warehouse)| {
            OrderError::Closed { wait: Duration::from_secs(seconds.into()), warehouse }
        }),
        payment.prop_map(|it| OrderError::Payment(it.into())),
    ]
}

fn over_http(pipeline: &Pipeline, error: impl Into<AppError>) -> RemoteError {
    let Answer { status, headers, text } = Answer::through(pipeline, error);
    error_for_response(status, &headers, text.as_bytes()).unwrap_err()
}

fn stored(error: impl Into<AppError>) -> RemoteError {
    let json = serde_json::to_string(&ProblemDetails::from(&error.into())).unwrap();
    serde_json::from_str::<ProblemDetails>(&json).unwrap().into()
}

fn over_grpc(error: impl Into<AppError>) -> RemoteError {
    let headers = tonic::Status::from(error.into()).into_http::<()>().into_parts().0.headers;
    tonic::Status::from_header_map(&headers).unwrap().into()
}

async fn over_graphql(pipeline: &Pipeline, error: impl Into<AppError>) -> RemoteError {
    let error = error.into();
    let answer = Failing::new(pipeline, move || error.clone()).0.execute("{ fail }").await;
    RemoteError::from_graphql(&answer.errors[0])
}

fn read(status: u16, body: Value) -> RemoteError {
    error_for_response(status, [("a", "b")], body.to_string().as_bytes()).unwrap_err()
}

fn templated(template: &str) -> Pipeline {
    Pipeline::new().code_template(template)
}

/// Each sends the code, the members and the field errors in its own way.
fn own_bodies() -> [Pipeline; 3] {
    #[derive(Serialize)]
    struct Flat<'a> {
        kind: String,
        fields: Option<&'a ValidationErrors>,
        #[serde(flatten)]
        members: serde_json::Map<String, Value>,
    }
    #[derive(Serialize)]
    struct Inner<'a> {
        code: &'a str,
        errors: Option<&'a ValidationErrors>,
        params: Value,
    }
    fn inner<'a>(it: &'a Failure<'_>) -> Inner<'a> {
        Inner { code: it.code(), errors: it.validation_errors(), params: it.extensions().into() }
    }
    [
        Pipeline::new().body_with(|it| {
            let (fields, members) = (it.validation_errors(), it.extensions());
            Reply::json(Flat { kind: it.code().to_lowercase(), fields, members })
        }),
        templated("{prefix}:{name}")
            .body_with(|it| Reply::json(BTreeMap::from([("error", inner(it))]))),
        Pipeline::new().body_with(|it| Reply::json(BTreeMap::from([("errors", [inner(it)])]))),
    ]
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_variant_comes_back_equal(error in order_error()) {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        let formats = [Format::Problem, Format::Envelope, Format::ProblemWithErrorList];
        let pipelines = formats.map(|it| Pipeline::new().format(it)).into_iter();
        let pipelines = pipelines.chain(["{prefix}:{name}", "E-{name}-1"].map(templated));
        let mut ways: Vec<_> = pipelines.chain(own_bodies()).map(|it| over_http(&it, error.clone())).collect();
        ways.push(ProblemDetails::from(&error).into());
        ways.push(over_grpc(error.clone()));
        // These have no headers.
        if !matches!(error, OrderError::Closed { .. }) {
            ways.push(stored(error.clone()));
            ways.push(runtime.block_on(over_graphql(&templated("{prefix}:{name}"), error.clone())));
        }
        for remote in ways {
            prop_assert_eq!(remote.decode(), Ok(error.clone()), "{:?}", remote);
        }
    }
}

#[tokio::test]
async fn a_grpc_call_gives_it_back_under_a_template_too() {
    let payment = OrderError::Payment(PaymentError::OutOfStock(0.5).into());
    for template in ["{prefix}:{name}", "{prefix}{name}", "shop.{prefix}.errors.{name}"] {
        for error in [out_of_stock("007", u64::MAX), closed(), payment.clone(), OrderError::Shipped]
        {
            let sent = error.clone();
            let service = failing(move || sent.clone());
            let mut caller = Caller::of(service, Some(&templated(template))).await;
            for call in CALLS {
                assert_eq!(
                    RemoteError::from(caller.fail(call, &[]).await).decode(),
                    Ok(error.clone())
                );
            }
        }
    }
}

#[tokio::test]
async fn a_gateway_may_relay_grpcs_strings_over_http() {
    let error = || out_of_stock("007", u64::MAX);
    for upstream in [Pipeline::new(), templated("{prefix}:{name}")] {
        let status = Caller::of(failing(error), Some(&upstream)).await.fail(CALLS[0], &[]).await;
        let relayed = RemoteError::from(status).relay();
        assert_eq!(over_http(&Pipeline::new(), relayed).decode(), Ok(error()));
    }
}

#[test]
fn a_newer_servers_codes_are_unknown_and_its_members_do_no_harm() {
    for (code, key) in [
        ("ORDER_GONE", None),
        ("ORDER_GONE", Some("OrderCouponExpired")),
        ("Order:OldCouponExpired", None),
        ("Order:CouponExpiredAgain", None),
        ("Order:Line:CouponExpired", None),
        ("BackOrder:CouponExpired", None),
        ("Orders:CouponExpired", None),
        ("Order:CouponExpired", Some("CartCouponExpired")),
    ] {
        let why =
            read(409, json!({"code": code, "messageKey": key})).decode::<OrderError>().unwrap_err();
        let expected = format!("no variant that can be decoded has the code `{code}`");
        assert_eq!((why.member(), why.to_string()), (None, expected));
    }
    let newer =
        AppError::from(out_of_stock("tea", 2)).with_extension("details", json!({"left": 9}));
    assert_eq!(over_http(&Pipeline::new(), newer).decode(), Ok(out_of_stock("tea", 2)));
}

#[test]
fn the_error_names_the_member_that_does_not_fit() {
    let with_left =
        |left| read(409, json!({"code": "ORDER_OUT_OF_STOCK", "sku": "a", "left": left}));
    let header = error_for_response(503, [("retry-after", "soon")], br#"{"code":"ORDER_CLOSED"}"#);
    for (remote, member, text) in [
        (
            with_left(json!(-1)),
            Some("left"),
            "does not fit: invalid value: integer `-1`, expected u64",
        ),
        (with_left(json!("007")), Some("left"), r#"invalid type: string "007", expected u64"#),
        (with_left(json!(null)), Some("left"), "invalid type: null, expected u64"),
        (
            read(409, json!({"code": "ORDER_OUT_OF_STOCK"})),
            Some("sku"),
            "`sku` of `ORDER_OUT_OF_STOCK` is missing",
        ),
        (header.unwrap_err(), Some("retry-after"), r#"does not fit: "soon" is no `u64`"#),
        (stored(closed()), Some("retry-after"), "is missing"),
        (read(409, json!({"message": "ORDER_CLOSED"})), None, "no code to decode: none was sent"),
        (read(409, json!("ORDER_CLOSED")), None, "the body is not a JSON object"),
        (RemoteError::from_graphql(&json!({"errors": []})), None, "with a `message`"),
    ] {
        let why = remote.decode::<OrderError>().unwrap_err();
        assert!(why.member() == member && why.to_string().ends_with(text), "{why}");
    }
    let why =
        with_left(json!(format!("{SECRET}\n").repeat(999))).decode::<OrderError>().unwrap_err();
    assert!(why.to_string().len() < 600);
    let answer = Answer::problem(why);
    assert_eq!((answer.status, answer.mentions(SECRET)), (502, false));
}

#[test]
fn what_grpc_had_no_room_for_is_not_taken_for_none() {
    let (first_line, by_store, note) = (Line::Gift, BTreeMap::new(), Some("a".repeat(9000)));
    let error =
        OrderError::LinesOutOfStock { first_line, by_store, note, balance: None, is_final: true };
    assert_eq!(over_grpc(error).decode::<OrderError>().unwrap_err().member(), Some("Note.Text"));
}

#[derive(Debug, Error, Problem)]
#[problem(decode)]
enum ServiceError {
    #[error("storage failed")]
    Storage(#[from] std::io::Error),
    #[error("a bug")]
    Bug,
    #[error("it looks like any other")]
    #[problem(status = 500)]
    InternalServerError,
    #[error("it has the name of a gRPC code")]
    #[problem(status = 500)]
    DataLoss,
    #[error("the queue failed")]
    #[problem(extends = Unavailable)]
    Queue(#[source] std::fmt::Error),
    #[error("No user {0}.")]
    #[problem(status = 404, shared_code = "NO_SUCH", decode = false)]
    NoUser(u64),
    #[error("No such team.")]
    #[problem(status = 404, shared_code = "NO_SUCH")]
    NoTeam,
    #[error("A plugin refused.")]
    Plugin(#[problem(status)] u16, #[problem(errors)] Option<Box<ValidationErrors>>),

    #[error(transparent)]
    #[problem(transparent)]
    Other(anyhow::Error),
    #[error(transparent)]
    #[problem(transparent)]
    Upstream(RemoteError),
    #[error(transparent)]
    #[problem(transparent)]
    Missing(NotFound),
    #[error(transparent)]
    #[problem(transparent)]
    Fields(ValidationErrors),
    #[error(transparent)]
    #[problem(transparent)]
    Order(Arc<OrderError>),
}

#[test]
fn a_private_variant_is_never_made_up() {
    use ServiceError::*;
    let io = std::io::Error::other(SECRET);
    let other = Other(anyhow::anyhow!(SECRET));
    let upstream = Upstream(stored(closed()));
    for error in
        [io.into(), Bug, InternalServerError, Queue(std::fmt::Error), NoUser(1), other, upstream]
    {
        let decoded = stored(error).decode::<ServiceError>();
        assert!(decoded.as_ref().is_err_and(|why| why.member().is_none()), "{decoded:?}");
    }
    assert!(RemoteError::from(tonic::Status::data_loss("")).decode::<ServiceError>().is_err());
    assert!(matches!(over_grpc(DataLoss).decode(), Ok(DataLoss)));
    assert!(matches!(stored(NoTeam).decode(), Ok(NoTeam)));
    assert!(
        matches!(stored(OrderError::Shipped).decode(), Ok(Order(it)) if *it == OrderError::Shipped)
    );
}

#[test]
fn a_status_that_is_known_at_run_time_comes_back_where_it_is_sent() {
    let error = || ServiceError::Plugin(418, None);
    assert!(matches!(stored(error()).decode(), Ok(ServiceError::Plugin(418, None))));
    let why = over_grpc(error()).decode::<ServiceError>().unwrap_err();
    assert_eq!(why.to_string(), "`status` of `PLUGIN` is not sent over gRPC");
}

#[test]
fn the_base_types_come_back() {
    fn assert_same<E: Decode + Into<AppError> + Clone>(error: E) {
        let decoded: E = over_http(&Pipeline::new(), error.clone()).decode().unwrap();
        let [sent, again] = [error, decoded].map(|it| format!("{:?}", Answer::problem(it)));
        assert_eq!(again, sent);
    }
    assert_same(NotFound::new("Order", "007"));
    assert_same(NotFound::default());
    assert_same(Conflict::new("That slug is taken."));
    assert_same(Unauthorized::default().with_challenge("Token"));
    assert_same(Unavailable::default().with_retry_after(Duration::from_secs(9)));
    assert_same(Validation::new(invalid("qty", "Low")));

    let missing = over_grpc(NotFound::new("Order", 7)).decode();
    assert!(matches!(missing, Ok(ServiceError::Missing(it)) if it.resource_key() == Some("7")));
    for pipeline in [Pipeline::new(), house_styles::nested(), house_styles::json_api()] {
        let fields = over_http(&pipeline, invalid("lines[1].qty", "Low")).decode();
        assert!(
            matches!(fields, Ok(ServiceError::Fields(it)) if it.get("lines[1].qty") == ["Low"])
        );
    }
}

#[test]
fn a_generic_type_decodes() {
    #[derive(Clone, Debug, PartialEq, Error, Problem)]
    #[problem(decode)]
    enum Lookup<K, E> {
        #[error("Not there.")]
        #[problem(status = 404)]
        Missing(#[problem(extension = "key")] K),
        #[error(transparent)]
        #[problem(transparent)]
        Other(E),
    }
    for error in [Lookup::Missing(u128::MAX), Lookup::Other(OrderError::Shipped)] {
        assert_eq!(over_grpc(error.clone()).decode(), Ok(error));
    }
}

#[test]
fn decode_changes_nothing_that_is_sent() {
    #[derive(Debug, Error, Problem)]
    #[problem(prefix = "Order")]
    enum Plain {
        #[error("Only {left} of {sku} are left.")]
        #[problem(status = 409)]
        OutOfStock {
            #[problem(extension)]
            sku: String,
            #[problem(extension)]
            left: u64,
        },
    }
    let plain = Answer::problem(Plain::OutOfStock { sku: "tea".into(), left: 2 });
    assert_eq!(format!("{plain:?}"), format!("{:?}", Answer::problem(out_of_stock("tea", 2))));
}

#[test]
fn a_graphql_error_has_its_status_and_can_be_relayed() {
    let error =
        json!({"message": "No.", "path": ["a"], "extensions": {"code": "NO", "status": 409}});
    let relayed = Answer::problem(RemoteError::from_graphql(&error).relay());
    assert_eq!((relayed.status, relayed.member("errorCode")), (409, "NO".into()));
    let bare = RemoteError::from_graphql(&json!({"message": "Unknown field.", "path": ["a"]}));
    assert_eq!(
        (bare.code(), bare.message(), bare.validation_errors()),
        (None, Some("Unknown field."), None)
    );
}

#[test]
fn a_skipped_variant_is_not_taken_for_one_with_a_like_code() {
    #[derive(Clone, Debug, PartialEq, Error, Problem)]
    #[error("No.")]
    #[problem(decode)]
    enum Inner {
        #[problem(status = 503, code = "busy")]
        Hidden(String),
        #[problem(status = 409, code = "Busy", decode = false)]
        OptedOut,
        #[problem(status = 503, code = "BUSY", decode = false)]
        Same(String),
        #[problem(status = 503, shared_code = "FULL")]
        DiskFull(String),
    }
    #[derive(Clone, Debug, PartialEq, Error, Problem)]
    #[error("No.")]
    #[problem(decode)]
    enum Outer {
        #[problem(status = 429)]
        Busy,
        #[problem(status = 409, shared_code = "FULL")]
        CartFull,
        #[problem(transparent)]
        Inner(Inner),
    }
    let private = [Inner::Hidden, Inner::Same, Inner::DiskFull].map(|make| make(SECRET.into()));
    for error in private.into_iter().chain([Inner::OptedOut]) {
        for remote in [stored(error.clone()), over_grpc(error)] {
            let why = remote.decode::<Outer>().unwrap_err();
            assert!(why.to_string().starts_with("no variant"), "{why}");
        }
    }
    for error in [Outer::Busy, Outer::CartFull] {
        assert_eq!(stored(error.clone()).decode(), Ok(error));
    }
}

#[test]
fn a_built_in_member_is_not_taken_for_an_extension() {
    #[derive(Clone, Debug, PartialEq, Error, Problem)]
    #[error("No.")]
    #[problem(decode)]
    enum Named {
        #[problem(status = 409)]
        Status(#[problem(extension = "status")] Option<u16>),
        #[problem(status = 409)]
        Type(#[problem(extension = "type")] Option<String>),
    }
    let [.., own] = own_bodies();
    let errors = [("status", Named::Status(Some(7))), ("type", Named::Type(Some("a".into())))];
    for (name, error) in errors {
        let envelope = over_http(&Pipeline::new().format(Format::Envelope), error.clone());
        for remote in [stored(error.clone()), envelope, over_grpc(error.clone())] {
            let why = remote.decode::<Named>().unwrap_err();
            assert!(why.member() == Some(name) && why.to_string().contains("own body"), "{why}");
        }
        assert_eq!(over_http(&own, error.clone()).decode(), Ok(error));
    }
}

#[test]
fn a_wrappers_words_are_not_doubled() {
    #[derive(Debug, Error, Problem)]
    #[error("No.")]
    #[problem(decode)]
    enum Db {
        #[problem(transparent, message = "db: {0}")]
        Missing(NotFound),
        #[problem(transparent, message = "db: {{{0}}}")]
        Taken(Conflict),
    }
    #[derive(Debug, Error, Problem)]
    #[error("No.")]
    #[problem(decode)]
    enum App {
        #[problem(transparent, message = "é {0}!")]
        Db(Db),
    }
    let taken = || Conflict::new("taken");
    for (remote, detail) in [
        (stored(App::Db(Db::Taken(taken()))), "é db: {taken}!"),
        (stored(taken()), "é db: {taken}!"),
        (stored(App::Db(Db::Missing(NotFound::default().with_message("gone")))), "é db: gone!"),
    ] {
        assert_eq!(Answer::problem(remote.decode::<App>().unwrap()).member("detail"), detail);
    }
}
