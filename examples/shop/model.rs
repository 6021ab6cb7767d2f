use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use validator::Validate;

#[derive(Deserialize, Validate, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct NewOrder {
    /// Unique, so that sending an order twice places it once.
    #[validate(length(min = 1, max = 40))]
    pub(crate) reference: String,
    #[validate(email)]
    pub(crate) contact_email: Option<String>,
    #[validate(nested)]
    pub(crate) lines: Vec<Line>,
}

#[derive(Serialize, Deserialize, Validate, ToSchema)]
pub(crate) struct Line {
    pub(crate) sku: String,
    #[validate(range(min = 1, max = 99))]
    pub(crate) qty: u32,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Order {
    pub(crate) id: i64,
    pub(crate) reference: String,
    pub(crate) is_shipped: bool,
    pub(crate) lines: Vec<Line>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Customer,
    Staff,
}
