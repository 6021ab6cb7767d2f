//! Values that fit a JSON Schema.

use serde_json::Value;

use super::sample::{ANY_FIELD, placeholder};
use super::schema::object;

/// Enough to take a few of each choice, with and without what is optional.
pub(super) const VARIANTS: usize = 6;

/// The first variant is for people to read. The second differs from it wherever it can.
#[inline]
pub(super) fn example(schema: &Value, extension: &str, variant: usize) -> Value {
    Maker { extension, variant }.value(schema, extension)
}

struct Maker<'a> {
    extension: &'a str,
    variant: usize,
}

impl Maker<'_> {
    #[inline]
    fn value(&self, schema: &Value, name: &str) -> Value {
        let n = self.variant;
        let stated =
            [&schema["examples"][n], if n == 0 { &schema["example"] } else { &Value::Null }];
        let fixed = [&schema["const"], self.pick(&schema["enum"])];
        if let Some(value) = stated.into_iter().chain(fixed).find(|it| !it.is_null()) {
            return value.clone();
        }
        let choices = ["anyOf", "oneOf"].map(|it| self.pick(&schema[it]));
        let parts = schema["allOf"].as_array().into_iter().flatten().chain(choices);
        let parts = parts.filter(|it| it.is_object()).map(|it| self.value(it, name));
        let own = self.of_type(schema, name);
        let whole = parts.chain(own).reduce(|mut whole, part| {
            if let (Value::Object(whole), Value::Object(part)) = (&mut whole, part) {
                whole.extend(part);
            }
            whole
        });
        // A shape knows this one to stand for any value.
        whole.unwrap_or_else(|| placeholder(self.extension).into())
    }

    #[inline]
    fn of_type(&self, schema: &Value, name: &str) -> Option<Value> {
        let n = self.variant;
        let implied = schema.get("properties").map(|_| "object");
        Some(match schema["type"].as_str().or(self.pick(&schema["type"]).as_str()).or(implied)? {
            "null" => Value::Null,
            "boolean" => n.is_multiple_of(2).into(),
            "integer" => {
                let least = schema["minimum"].as_i64().map_or(1, |least| least.max(1));
                let most = schema["maximum"].as_i64().unwrap_or(i64::MAX);
                least.saturating_add(n as i64).min(most).into()
            }
            "number" => (1.5 + n as f64).into(),
            "array" => {
                match schema["prefixItems"].as_array().or(schema["items"]["anyOf"].as_array()) {
                    Some(each) => each.iter().map(|it| self.value(it, name)).collect(),
                    None => {
                        let length = schema["minItems"].as_u64().unwrap_or(1).clamp(1, 32);
                        vec![self.value(&schema["items"], name); length as usize].into()
                    }
                }
            }
            "object" => {
                let required = schema["required"].as_array().map_or(&[][..], Vec::as_slice);
                let named = schema["properties"].as_object().into_iter().flatten();
                let named =
                    named.filter(|(name, _)| n % 3 < 2 || required.iter().any(|it| it == *name));
                let named = named.map(|(name, it)| (name.as_str(), self.value(it, name)));
                let others = schema.get("additionalProperties").filter(|it| it.is_object());
                object(named.chain(others.map(|it| (ANY_FIELD, self.value(it, name)))))
            }
            _ => text(schema["format"].as_str().unwrap_or_default(), name, n + 1).into(),
        })
    }

    /// One of a list in turn, with `null` last.
    #[inline]
    fn pick<'v>(&self, list: &'v Value) -> &'v Value {
        let is_null = |it: &&Value| it.is_null() || *it == "null" || it["type"] == "null";
        let (null, others): (Vec<_>, _) = list.as_array().into_iter().flatten().partition(is_null);
        others.into_iter().chain(null).cycle().nth(self.variant).unwrap_or(&Value::Null)
    }
}

/// The application's body may parse it as a `Uuid` or a date.
#[inline]
fn text(format: &str, name: &str, n: usize) -> String {
    match format {
        "uuid" => format!("00000000-0000-4000-8000-00000000000{n}"),
        "date" => format!("2030-01-0{n}"),
        "date-time" => format!("2030-01-0{n}T12:00:00Z"),
        "partial-date-time" => format!("2030-01-0{n}T12:00:00"),
        "time" | "partial-time" => format!("12:00:0{n}"),
        "uri" | "url" => format!("https://example.com/{n}"),
        "email" => format!("user{n}@example.com"),
        "ip" | "ipv4" => format!("192.0.2.{n}"),
        "ipv6" => format!("2001:db8::{n}"),
        "decimal" => format!("{n}.50"),
        _ if n == 1 => placeholder(name),
        _ => placeholder(&format!("{name} {n}")),
    }
}
