#![allow(unused_imports)]

use thisproblem::*;
use tower::ServiceExt;

fn main() {}
