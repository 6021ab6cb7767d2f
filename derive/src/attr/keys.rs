//! Which attributes exist, and where each may stand.

use crate::mistakes::closest;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Enum,
    Struct,
    Variant,
    Field,
}

use Place::{Enum, Field, Struct, Variant};

const KEYS: &[(&str, &[Place])] = &[
    ("status", &[Enum, Struct, Variant, Field]),
    ("extends", &[Enum, Struct, Variant]),
    ("code", &[Struct, Variant, Field]),
    ("shared_code", &[Enum, Struct, Variant]),
    ("message_key", &[Struct, Variant]),
    ("title", &[Enum, Struct, Variant]),
    ("type_uri", &[Enum, Struct, Variant]),
    ("log", &[Enum, Struct, Variant]),
    ("grpc", &[Enum, Struct, Variant]),
    ("user_friendly", &[Enum, Struct, Variant]),
    ("message", &[Struct, Variant]),
    ("field", &[Struct, Variant]),
    ("transparent", &[Struct, Variant, Field]),
    ("internal", &[Variant]),
    ("prefix", &[Enum, Struct]),
    ("rename_all", &[Enum, Struct]),
    ("crate", &[Enum, Struct]),
    ("no_response", &[Enum, Struct]),
    ("decode", &[Enum, Struct, Variant]),
    ("errors", &[Field]),
    ("extension", &[Enum, Struct, Variant, Field]),
    ("header", &[Enum, Struct, Variant, Field]),
    ("arg", &[Field]),
    ("log_field", &[Field]),
];

/// Names that people bring from the wire format and from other libraries.
const SYNONYMS: &[(&str, &str)] = &[
    ("status_code", "status"),
    ("http_status", "status"),
    ("error_code", "code"),
    ("type", "type_uri"),
    ("type_url", "type_uri"),
    ("detail", "message"),
    ("msg", "message"),
    ("key", "message_key"),
    ("level", "log"),
    ("log_level", "log"),
    ("grpc_code", "grpc"),
    ("grpc_status", "grpc"),
    ("parent", "extends"),
    ("public", "user_friendly"),
    ("forward", "transparent"),
    ("shared", "shared_code"),
    ("rename", "code"),
    ("deserialize", "decode"),
];

/// Why `key` cannot stand at `place`, with the remedy.
pub(super) fn objection(key: &str, place: Place) -> Option<String> {
    let Some((_, places)) = KEYS.iter().find(|(known, _)| *known == key) else {
        return Some(unknown(key, place));
    };
    let remedy = match (place, *places) {
        _ if places.contains(&place) => return None,
        (Field, _) if key == "log" => {
            "sets a level; for a field of the log event, write `log_field`"
        }
        (_, [Field]) => "goes on a field; move it there",
        (Struct, _) => "goes on a variant; a struct that declares nothing is already a generic 500",
        (Enum, _) if key == "code" => {
            "is one variant's own; move it there, or give them all one with `shared_code`"
        }
        (Enum, _) => "cannot be a default for the whole enum; move it to a variant",
        (_, [Enum, Struct]) => "goes on the type; move it above the `enum` or `struct`",
        _ => "does not go on a field; move it to the variant or struct",
    };
    Some(format!("`{key}` {remedy}"))
}

fn unknown(key: &str, place: Place) -> String {
    let here = || KEYS.iter().filter(|(_, at)| at.contains(&place)).map(|(key, _)| *key);
    let synonym = SYNONYMS.iter().find(|(other, _)| *other == key).map(|(_, ours)| *ours);
    let anywhere = || closest(key, KEYS.iter().map(|(key, _)| *key));
    match synonym.or_else(|| closest(key, here())).or_else(anywhere) {
        Some(meant) => format!("unknown attribute `{key}`; did you mean `{meant}`?"),
        None => {
            let known = here().collect::<Vec<_>>().join("`, `");
            format!("unknown attribute `{key}`; expected one of `{known}`")
        }
    }
}
