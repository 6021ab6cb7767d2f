//! Three versions of the library in one program. Each finds its own derived type in a box.

use std::error::Error;

macro_rules! answer_with {
    ($version:ident) => {{
        #[derive(Debug, thiserror::Error, $version::Problem)]
        #[error("It is gone.")]
        #[problem(crate = $version, status = 410)]
        struct Gone;

        let boxed: Box<dyn Error + Send + Sync> = Box::new(Gone);
        let (request, ()) = $version::http::Request::new(()).into_parts();
        assert_eq!($version::Pipeline::new().respond(&request, boxed).status(), 410);
    }};
}

fn main() {
    tracing_subscriber::fmt().init();
    answer_with!(released);
    answer_with!(current);
    answer_with!(next);
}
