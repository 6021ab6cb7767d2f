//! Field errors from `garde`; the shop uses `validator`: `cargo run --example garde`.

use garde::Validate;
use thisproblem::ProblemDetails;
use thisproblem::validation::{camel_case, from_garde};

#[derive(Validate)]
struct NewOrder {
    #[garde(length(min = 3))]
    customer_name: String,
    #[garde(dive)]
    lines: Vec<Line>,
}

#[derive(Validate)]
struct Line {
    #[garde(range(min = 1, max = 99))]
    qty: u32,
}

fn main() -> serde_json::Result<()> {
    let order =
        NewOrder { customer_name: "M".into(), lines: vec![Line { qty: 1 }, Line { qty: 0 }] };
    if let Err(errors) = from_garde(|| order.validate()) {
        let problem = ProblemDetails::from(&errors.rename_fields(camel_case));
        println!("{}", serde_json::to_string_pretty(&problem)?);
    }
    Ok(())
}
