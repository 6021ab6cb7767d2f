pub(super) mod debug;
pub(super) mod error_body;
pub(super) mod headers;
pub(super) mod reply;
