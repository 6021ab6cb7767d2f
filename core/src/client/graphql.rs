use serde::Serialize;

use crate::json::Json;
use crate::wire::{ProblemDetails, Received, RemoteError};

impl RemoteError {
    /// Reads one item of a GraphQL response's `errors`: a `serde_json::Value`, or your client's type.
    ///
    /// Its `extensions` are the members of [`problem`](Self::problem), and give the code, the status
    /// and the field errors.
    ///
    /// ```
    /// let error = serde_json::json!({
    ///     "message": "There is no such order.",
    ///     "extensions": {"code": "ORDER_MISSING", "status": 404},
    /// });
    /// let remote = thisproblem::client::RemoteError::from_graphql(&error);
    /// assert_eq!((remote.status().as_u16(), remote.code()), (404, Some("ORDER_MISSING")));
    /// ```
    pub fn from_graphql(error: &impl Serialize) -> Self {
        let unread = |why| Self::new(Received::unread(why));
        let error = match Json::of(error) {
            Ok(Json::Object(error)) if error.text("message").is_some() => error,
            Ok(_) => {
                return unread("it is not one GraphQL error, with a `message`".to_owned());
            }
            Err(why) => return unread(format!("the GraphQL error is not JSON: {why}")),
        };
        let extensions = error.get("extensions").and_then(Json::as_object);
        let members = extensions.iter().flat_map(|it| it.iter());
        let members =
            members.map(|(name, it)| (if name == "code" { "errorCode" } else { name }, it));
        ProblemDetails::received(members.chain(error.get("message").map(|it| ("detail", it))))
            .into()
    }
}
