//! One error in three languages: `cargo run --example fluent`.

use thisproblem::i18n::Fluent;
use thisproblem::{Pipeline, Problem, http};

#[derive(Debug, thiserror::Error, Problem)]
#[error("Stock is down to {left}.")]
#[problem(status = 409)]
struct OutOfStock {
    #[problem(arg)]
    left: u32,
}

const FRENCH: &str = "
Conflict =
    .title = Conflit
OutOfStock = { $left ->
    [one] Il ne reste qu'un article.
   *[other] Il ne reste que { $left } articles.
}
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let fluent = Fluent::new()
        .with_text("fr", FRENCH)?
        .with_text("vi", "OutOfStock = Chỉ còn { $left } sản phẩm.")?;
    let pipeline = Pipeline::new().translator(fluent);

    for (language, left) in [("fr-CA", 1), ("fr", 3), ("de, vi;q=0.5", 3), ("de", 3)] {
        let request = http::Request::post("/orders").header("accept-language", language).body(())?;
        let response = pipeline.respond(&request.into_parts().0, OutOfStock { left });
        println!("{language}\n  {}", String::from_utf8_lossy(response.body()));
    }
    Ok(())
}
