use thisproblem::rules::On;
use thisproblem::{AppError, Business, Pipeline, Problem, kind};
use thisproblem_tests::answer::Answer;

#[test]
fn rename_all_sets_the_case_of_default_codes_only() {
    macro_rules! cases {
        ($($case:literal => $codes:expr,)*) => {$({
            #[derive(Debug, thiserror::Error, Problem)]
            #[error("x")]
            #[problem(status = 404, prefix = "Index", rename_all = $case)]
            enum Index {
                NotFound,
                HTTPError,
                #[problem(code = "As-Written")]
                Written,
            }
            assert_eq!([Index::NotFound.code(), Index::HTTPError.code()], $codes);
            assert_eq!((Index::Written.code(), Index::NotFound.message_key()), ("As-Written", "IndexNotFound"));
        })*};
    }
    cases! {
        "lowercase" => ["indexnotfound", "indexhttperror"],
        "UPPERCASE" => ["INDEXNOTFOUND", "INDEXHTTPERROR"],
        "PascalCase" => ["IndexNotFound", "IndexHttpError"],
        "camelCase" => ["indexNotFound", "indexHttpError"],
        "snake_case" => ["index_not_found", "index_http_error"],
        "SCREAMING_SNAKE_CASE" => ["INDEX_NOT_FOUND", "INDEX_HTTP_ERROR"],
        "kebab-case" => ["index-not-found", "index-http-error"],
        "SCREAMING-KEBAB-CASE" => ["INDEX-NOT-FOUND", "INDEX-HTTP-ERROR"],
    }

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("x")]
    #[problem(status = 402, rename_all = "camelCase")]
    struct CardDeclined;
    assert_eq!(CardDeclined.code(), "cardDeclined");
}

/// The filter cannot be used.
#[derive(Debug, thiserror::Error, Problem)]
#[error("The filter is not valid.")]
#[problem(status = 400, shared_code = "bad_filter")]
struct BadFilter;

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Search")]
enum Search {
    /// It has no condition.
    #[error("The filter is empty.")]
    #[problem(extends = BadFilter)]
    Empty,
    /// It names a field with no index.
    #[error("`{field}` cannot be filtered on.")]
    #[problem(status = 400, shared_code = "bad_filter")]
    NoIndex {
        #[problem(extension)]
        field: &'static str,
    },
    #[error("The filter is too deep.")]
    #[problem(extends = BadFilter, code = "too_deep")]
    TooDeep,
    #[error("A plugin refused.")]
    #[problem(status = 422)]
    Plugin(#[problem(code)] String),
}

#[test]
fn a_shared_code_is_written_or_inherited_and_the_nearest_wins() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("x")]
    #[problem(status = 400, shared_code = "bad_sort")]
    enum Sort {
        Unknown,
        #[problem(extends = Business)]
        Twice,
        #[problem(extends = BadFilter)]
        Filtered,
        #[problem(code = "own")]
        Own,
        #[problem(internal)]
        Broken,
    }
    let all = [Sort::Unknown, Sort::Twice, Sort::Filtered, Sort::Own, Sort::Broken];
    assert_eq!(
        all.each_ref().map(Problem::code),
        ["bad_sort", "bad_sort", "bad_filter", "own", "INTERNAL_SERVER_ERROR"]
    );

    let pipeline = Pipeline::new().code_template("{prefix}:{name}");
    let sent = [Search::Empty, Search::NoIndex { field: "a" }, Search::TooDeep]
        .map(|error| Answer::through(&pipeline, error).member("errorCode"));
    assert_eq!(sent, ["bad_filter", "bad_filter", "too_deep"]);
    assert_eq!(Search::Empty.message_key(), "SearchEmpty");
    assert_ne!(kind!(Search::Empty), kind!(Search::NoIndex));
}

#[test]
fn a_code_from_a_field_is_sent_and_selected() {
    let pipeline = Pipeline::new()
        .code_template("{prefix}:{name}")
        .type_template("/errors/{code}")
        .map(On::code("spam"), 403);
    let answer = |code: &str| Answer::through(&pipeline, Search::Plugin(code.to_owned()));
    assert_eq!((answer("spam").status, answer("other").status), (403, 422));
    assert_eq!(answer("a\"b\n").member("errorCode"), "a\"b\n");
    assert_eq!(answer("a b").member("type"), "/errors/a%20b");
    assert_eq!(Search::Plugin(String::new()).code(), "SEARCH_PLUGIN");

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Refused.")]
    struct Upstream<C>(#[problem(code)] C, #[problem(status)] u16);
    let error = AppError::from(Upstream("quota", 429));
    assert_eq!((error.code(), error.status().as_u16()), ("quota", 429));
}
