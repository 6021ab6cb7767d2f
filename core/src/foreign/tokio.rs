use tokio::time::error::Elapsed;

use crate::foreign::server_errors;
use crate::problem::base_kinds::GATEWAY_TIMEOUT;

server_errors! {
    /// A 504: the server missed its deadline, and clients may repeat a request on 408.
    Elapsed => |_| &GATEWAY_TIMEOUT;
}
