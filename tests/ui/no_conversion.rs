use thisproblem::AppError;

fn port(text: &str) -> Result<u16, AppError> {
    Ok(text.parse::<u16>()?)
}

fn main() {
    let _ = port("80");
}
