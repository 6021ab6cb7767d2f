/// Renames each part of a path as serde's `rename_all = "camelCase"` does.
///
/// ```
/// use thisproblem::validation::camel_case;
///
/// assert_eq!(camel_case("order_lines[1].unit_price"), "orderLines[1].unitPrice");
/// ```
pub fn camel_case(path: &str) -> String {
    // Not a case crate's rule, which differs from serde's: only `_` starts a word.
    let mut renamed = String::with_capacity(path.len());
    let mut starts_word = false;
    for c in path.chars() {
        if c != '_' {
            let starts_name = renamed.is_empty() || renamed.ends_with('.');
            renamed.push(if starts_word && !starts_name { c.to_ascii_uppercase() } else { c });
        }
        starts_word = c == '_';
    }
    renamed
}
