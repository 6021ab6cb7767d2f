//! Runs the examples in the README and the manual. Those of `attributes.md` run as the derive's docs.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    adapters: "docs/adapters.md",
    batches: "docs/batches.md",
    catalog: "docs/catalog.md",
    clients: "docs/clients.md",
    decoding: "docs/decoding.md",
    graphql: "docs/graphql.md",
    grpc: "docs/grpc.md",
    hierarchy: "docs/reference/hierarchy.md",
    migrating: "docs/migrating.md",
    openapi: "docs/openapi.md",
    own_body: "docs/own-body.md",
    pages: "docs/pages.md",
    pipeline: "docs/reference/pipeline.md",
    recovery: "docs/recovery.md",
    telemetry: "docs/telemetry.md",
    testing: "docs/testing.md",
    translation: "docs/translation.md",
    troubleshooting: "docs/troubleshooting.md",
    tutorial: "docs/tutorial.md",
    validation: "docs/validation.md",
    wire_formats: "docs/reference/wire-formats.md",
}
