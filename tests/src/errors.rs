use thisproblem::validation::{FieldError, FieldPath};
use thisproblem::{NotFound, Problem, ValidationErrors};

/// Stands wherever text is private.
pub const SECRET: &str = "hunter2";

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
pub enum OrderError {
    /// No order has
    /// this id.
    #[error("Order {id} does not exist.")]
    #[problem(extends = NotFound)]
    Missing {
        #[problem(extension = "orderId", arg)]
        id: u64,
    },

    #[error("This order has already shipped.")]
    #[problem(status = 409, code = "Orders:Shipped")]
    Shipped,

    #[error("That coupon has expired.")]
    #[problem(field = "coupon")]
    CouponExpired,

    #[error("The order is not valid.")]
    Invalid(#[problem(errors)] ValidationErrors),

    #[error("tenant {tenant} is over its plan")]
    #[problem(status = 429, message = "Try again in {seconds} seconds.")]
    Throttled {
        tenant: String,
        #[problem(header = "retry-after")]
        seconds: u32,
    },

    #[error(transparent)]
    #[problem(transparent)]
    Payment(#[from] PaymentError),

    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

#[derive(Debug, thiserror::Error, Problem)]
pub enum PaymentError {
    #[error("The card was declined.")]
    #[problem(status = 402, title = "Card Declined", type_uri = "urn:pay:declined")]
    Declined,

    #[error("gateway key {0} was refused")]
    #[problem(status = 502)]
    Gateway(String),
}

pub fn storage() -> OrderError {
    std::io::Error::other(SECRET).into()
}

pub fn throttled() -> OrderError {
    OrderError::Throttled { tenant: SECRET.to_owned(), seconds: 30 }
}

pub fn invalid(field: &str, message: &str) -> ValidationErrors {
    [(field, message)].into_iter().collect()
}

pub fn two_field_errors() -> ValidationErrors {
    let too_low = FieldError::new("Must be at least 1.").with_key("FieldMin").with_arg("min", 1);
    let mut errors = ValidationErrors::from_iter([("lines[1].qty", too_low)]);
    errors.add(FieldPath::from("prices").with("a.b/c"), "is taken");
    errors
}

/// Fails halfway through.
#[derive(Debug)]
pub struct Unwritable;

impl serde::Serialize for Unwritable {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::{Error, SerializeSeq};
        serializer.serialize_seq(None)?.serialize_element("half")?;
        Err(S::Error::custom(SECRET))
    }
}

/// A report of `validator` with three broken rules, each of which holds the value.
pub fn report_of(value: &str) -> validator::ValidationErrors {
    use validator::Validate;
    #[derive(Validate)]
    struct Login {
        #[validate(length(max = 0), email)]
        name: String,
        #[validate(length(max = 0))]
        codes: Vec<String>,
    }
    Login { name: value.to_owned(), codes: vec![value.to_owned()] }.validate().unwrap_err()
}
