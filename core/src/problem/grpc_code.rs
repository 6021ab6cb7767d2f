use http::StatusCode;

macro_rules! grpc_codes {
    ($($code:ident = $number:literal, $name:literal, $status:literal;)*) => {
        /// The code of a failed gRPC call, for an error whose status does not give the right one.
        ///
        /// ```
        /// use thisproblem::{Conflict, GrpcCode, Pipeline, kind};
        ///
        /// let pipeline = Pipeline::new().map(kind!(Conflict), GrpcCode::Aborted);
        /// ```
        ///
        /// A type or variant says `#[problem(grpc = ABORTED)]`. Neither needs a feature.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum GrpcCode {
            $(#[doc = concat!("`", $name, "`")] $code = $number,)*
        }

        impl GrpcCode {
            pub(crate) fn numbered(number: i32) -> Option<Self> {
                [$(Self::$code),*].into_iter().find(|code| *code as i32 == number)
            }

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }

            /// As in `google/rpc/code.proto`.
            #[cfg(feature = "tonic")]
            pub(crate) fn status(self) -> StatusCode {
                let number = match self {
                    $(Self::$code => $status,)*
                };
                StatusCode::from_u16(number).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
            }

            pub(crate) fn of_status(status: StatusCode) -> Self {
                match status.as_u16() {
                    401 | 407 => Self::Unauthenticated,
                    403 | 451 => Self::PermissionDenied,
                    404 | 410 => Self::NotFound,
                    405 | 501 => Self::Unimplemented,
                    408 | 504 => Self::DeadlineExceeded,
                    402 | 409 | 412 | 423 | 424 | 428 => Self::FailedPrecondition,
                    413 | 429 | 507 => Self::ResourceExhausted,
                    416 => Self::OutOfRange,
                    499 => Self::Cancelled,
                    400..=498 => Self::InvalidArgument,
                    // Not a 502 too, since clients repeat a call that ends in this code.
                    503 => Self::Unavailable,
                    _ => Self::Internal,
                }
            }
        }
    };
}

// The derive has the same names.
grpc_codes! {
    Cancelled = 1, "CANCELLED", 499;
    Unknown = 2, "UNKNOWN", 500;
    InvalidArgument = 3, "INVALID_ARGUMENT", 400;
    DeadlineExceeded = 4, "DEADLINE_EXCEEDED", 504;
    NotFound = 5, "NOT_FOUND", 404;
    AlreadyExists = 6, "ALREADY_EXISTS", 409;
    PermissionDenied = 7, "PERMISSION_DENIED", 403;
    ResourceExhausted = 8, "RESOURCE_EXHAUSTED", 429;
    FailedPrecondition = 9, "FAILED_PRECONDITION", 400;
    Aborted = 10, "ABORTED", 409;
    OutOfRange = 11, "OUT_OF_RANGE", 400;
    Unimplemented = 12, "UNIMPLEMENTED", 501;
    Internal = 13, "INTERNAL", 500;
    Unavailable = 14, "UNAVAILABLE", 503;
    DataLoss = 15, "DATA_LOSS", 500;
    Unauthenticated = 16, "UNAUTHENTICATED", 401;
}
