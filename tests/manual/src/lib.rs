//! Runs every Rust block of the manual as a doctest.

mod pages;

pub use self::pages::{Page, Program, pages, repository};

#[cfg(doctest)]
include!(concat!(env!("OUT_DIR"), "/doctests.rs"));
