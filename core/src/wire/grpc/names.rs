//! Names in the forms that AIP-193 allows.

const REASON_LIMIT: usize = 63;
const KEY_LIMIT: usize = 64;

/// `[A-Z][A-Z0-9_]+[A-Z0-9]`: `Orders:NotPaid` gives `ORDERS_NOT_PAID`.
pub(super) fn reason(code: &str) -> String {
    let code = code.as_bytes();
    let mut reason = String::new();
    for (at, byte) in code.iter().enumerate() {
        let is_lower = |at: usize| code.get(at).is_some_and(u8::is_ascii_lowercase);
        let starts_word =
            byte.is_ascii_uppercase() && (is_lower(at.wrapping_sub(1)) || is_lower(at + 1));
        let is_gap = !byte.is_ascii_alphanumeric();
        if !reason.is_empty()
            && (*byte == b'_' || (is_gap || starts_word) && !reason.ends_with('_'))
        {
            reason.push('_');
        }
        reason.extend((!is_gap).then(|| char::from(byte.to_ascii_uppercase())));
    }
    if reason.trim_end_matches('_').len() < 3 || reason.starts_with(|c: char| c.is_ascii_digit()) {
        reason.insert_str(0, "ERROR_");
    }
    reason.truncate(REASON_LIMIT);
    reason.trim_end_matches('_').to_owned()
}

/// `[a-z][a-zA-Z0-9-_]+`: `Order.Id` gives `order_Id`.
pub(super) fn metadata_key(name: &str) -> String {
    let legal = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    let mut key: String = name.chars().map(legal).collect();
    if key.len() < 2 || !key.starts_with(|c: char| c.is_ascii_alphabetic()) {
        key.insert_str(0, "x_");
    }
    key[..1].make_ascii_lowercase();
    key.truncate(KEY_LIMIT);
    key
}
