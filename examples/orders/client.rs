//! The same code runs natively and in a browser.

use orders_errors::{AuthError, OrderError};
use thisproblem::AppError;
use thisproblem::client::ResponseExt;

pub(crate) const ORDERS: [&str; 6] = ["tea/1", "tea/5", "tea/0", "tickets/1", "wine/1", "cake/1"];

/// What to tell the customer.
pub(crate) async fn order(
    http: &reqwest::Client,
    api: &str,
    order: &str,
) -> Result<String, AppError> {
    let remote =
        match http.post(format!("{api}/orders/{order}")).send().await?.or_remote_error().await {
            Ok(response) => return Ok(response.text().await?),
            Err(remote) => remote,
        };
    Ok(match remote.decode::<OrderError>() {
        Ok(OrderError::OutOfStock { sku, left }) => format!("Would {left} of {sku} do?"),
        Ok(OrderError::Invalid(errors)) => format!("Check the form. {errors}"),
        Ok(OrderError::Throttled(wait)) => format!("Try again in {wait:?}."),
        Ok(OrderError::Auth(AuthError::SignedOut)) => "Please sign in.".to_owned(),
        Ok(OrderError::Storage(_)) | Err(_) => {
            format!("Something went wrong ({}).", remote.status())
        }
    })
}
