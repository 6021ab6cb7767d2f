//! Any details of a gRPC status read or say why not, stay private, and relay within 8 KB.

#![no_main]

use thisproblem::AppError;
use thisproblem::client::RemoteError;
use tonic::{Code, Status};

libfuzzer_sys::fuzz_target!(|details: &[u8]| {
    let message = String::from_utf8_lossy(details).repeat(8);
    let status = Status::with_details(Code::Aborted, message, details.to_vec().into());
    assert!(!AppError::from(status.clone()).is_user_friendly());

    let remote = RemoteError::from(status);
    assert!(!remote.to_string().contains(char::is_control));
    let code = if remote.unreadable().is_some() { Code::Internal } else { Code::Aborted };
    let relayed = Status::from(remote.relay()).into_http::<()>();
    let sizes = relayed.headers().iter().map(|(name, it)| name.as_str().len() + it.len() + 32);
    assert!(sizes.sum::<usize>() < 8000);

    let read = Status::from_header_map(relayed.headers()).unwrap();
    assert_eq!(read.code(), code);
    assert_eq!(RemoteError::from(read).unreadable(), None);
});
