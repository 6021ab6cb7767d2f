#![doc = thisproblem_derive::__manual_page!("README.md")]
// Only rustdoc sees this module. `tests/manual` runs the examples of its pages, and checks this list.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = thisproblem_derive::__manual_page!($path)]
        pub mod $name {}
    )*};
}

pages! {
    adapters: "adapters.md",
    architecture: "architecture.md",
    batches: "batches.md",
    browser: "browser.md",
    catalog: "catalog.md",
    clients: "clients.md",
    concepts: "concepts.md",
    databases: "databases.md",
    decoding: "decoding.md",
    graphql: "graphql.md",
    grpc: "grpc.md",
    migrating: "migrating.md",
    openapi: "openapi.md",
    own_body: "own-body.md",
    pages: "pages.md",
    performance: "performance.md",
    recovery: "recovery.md",
    rules: "rules.md",
    servers: "servers.md",
    telemetry: "telemetry.md",
    testing: "testing.md",
    translation: "translation.md",
    troubleshooting: "troubleshooting.md",
    tutorial: "tutorial.md",
    validation: "validation.md",
}

/// The exact rules and the rare cases.
pub mod reference {
    pages! {
        attributes: "reference/attributes.md",
        contract: "reference/contract.md",
        extractors: "reference/extractors.md",
        features: "reference/features.md",
        generated_code: "reference/generated-code.md",
        grpc: "reference/grpc.md",
        hierarchy: "reference/hierarchy.md",
        limits: "reference/limits.md",
        log_event: "reference/log-event.md",
        pipeline: "reference/pipeline.md",
        privacy: "reference/privacy.md",
        remote_errors: "reference/remote-errors.md",
        translation: "reference/translation.md",
        wire_formats: "reference/wire-formats.md",
    }
}
