use thisproblem::validation::FieldError;
use thisproblem::{AppError, ValidationErrors};

use crate::errors::{AccessError, CancelError, OrderMissing, PlaceError};
use crate::model::{NewOrder, Order, Role};
use crate::store::Store;

const PRODUCTS: [&str; 3] = ["tea", "coffee", "milk"];

#[derive(Clone)]
pub(crate) struct Orders(Store);

impl Orders {
    pub(crate) fn new(store: Store) -> Self {
        Self(store)
    }

    pub(crate) async fn place(&self, order: NewOrder) -> Result<Order, AppError> {
        let mut errors = ValidationErrors::new();
        if order.lines.is_empty() {
            errors.add("lines", FieldError::new("Order something.").with_key("OrderEmpty"));
        }
        errors.into_result()?;

        if let Some(line) = order.lines.iter().find(|line| !PRODUCTS.contains(&line.sku.as_str())) {
            return Err(PlaceError::UnknownProduct { sku: line.sku.clone() }.into());
        }
        self.0.insert(order).await
    }

    pub(crate) async fn find(&self, id: i64) -> Result<Order, AppError> {
        Ok(self.0.find(id).await?.ok_or(OrderMissing { id })?)
    }

    pub(crate) async fn cancel(&self, id: i64, role: Role) -> Result<(), AppError> {
        if role != Role::Staff {
            return Err(AccessError::StaffOnly.into());
        }
        if self.find(id).await?.is_shipped {
            return Err(CancelError::Shipped.into());
        }
        self.0.delete(id).await
    }

    pub(crate) async fn sales(&self) -> Result<i64, AppError> {
        self.0.sales().await
    }
}
