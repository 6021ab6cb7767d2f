//! Bodies, types, headers and code spans on the reference page.

use thisproblem::catalog::Catalog;
use thisproblem::{Format, Pipeline, Problem};
use thisproblem_tests::errors::OrderError;
use thisproblem_tests::house_styles;

#[test]
fn each_error_has_its_body_in_the_applications_shape() {
    let page = |pipeline| Catalog::for_pipeline(&pipeline).with::<OrderError>().to_markdown("E");
    let problems = page(Pipeline::new());
    for part in ["\n  \"orderId\": 1\n", "orderId (integer)", "retry-after, x-request-id"] {
        assert!(problems.contains(part), "{part} {problems}");
    }
    let envelopes = page(Pipeline::new().format(Format::Envelope));
    assert!(envelopes.contains("\"details\": {\n    \"orderId\": 1"), "{envelopes}");
    let nested = page(house_styles::nested());
    assert!(nested.contains("```json\n{\n  \"error\": {") && !nested.contains("errorCode"));
}

#[test]
fn code_spans_are_code_and_other_markup_is_text() {
    /// Send `<b>` or ``a`b``, *not* a lone `.
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("</pre>")]
    #[problem(status = 400)]
    struct Marked;

    let catalog = Catalog::new().with::<Marked>();
    let html = catalog.to_html("E");
    assert!(html.contains("Send <code>&lt;b&gt;</code> or <code>a`b</code>, *not* a lone `."));
    assert_eq!(html.matches("</pre>").count(), 1);
    assert!(catalog.to_markdown("E").contains("Send `<b>` or `` a`b ``, \\*not\\* a lone \\`."));
}
