//! Tells apart the copies of `thisproblem` that one program links.

use std::env;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use quote::format_ident;
use syn::Ident;

/// From the version, and the folder above the package, which for a git dependency is named for its
/// commit. The whole path would make a binary depend on where it was built.
pub(crate) fn of_this_copy() -> Ident {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let mut hasher = DefaultHasher::new();
    (env::var_os("CARGO_PKG_VERSION"), package.iter().nth_back(1)).hash(&mut hasher);
    format_ident!("THISPROBLEM_{:X}", hasher.finish())
}
