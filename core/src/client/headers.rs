//! Reads the headers of a failed response.

/// Of any client's type, as text.
pub(super) struct Headers(pub(super) Vec<(String, String)>);

impl Headers {
    pub(super) fn new(
        headers: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
    ) -> Self {
        let text = |value: &[u8]| String::from_utf8_lossy(value).trim().to_owned();
        let lines = headers.into_iter();
        Self(
            lines
                .map(|(name, it)| (name.as_ref().to_ascii_lowercase(), text(it.as_ref())))
                .collect(),
        )
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.lines(name).next()
    }

    /// A parameter of `WWW-Authenticate`, where OAuth has its errors (RFC 6750, section 3).
    pub(super) fn challenge(&self, name: &str) -> Option<String> {
        self.lines("www-authenticate").find_map(|mut rest| {
            loop {
                let (before, after) = rest.split_once('=')?;
                let (value, after) = parameter_value(after.trim_start())?;
                if before.trim_end().rsplit([' ', ',']).next()?.eq_ignore_ascii_case(name) {
                    return Some(value).filter(|value| !value.is_empty());
                }
                rest = after;
            }
        })
    }

    fn lines(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(known, _)| known == name).map(|(_, value)| value.as_str())
    }
}

/// A token or a quoted string, and what follows it.
fn parameter_value(text: &str) -> Option<(String, &str)> {
    let Some(quoted) = text.strip_prefix('"') else {
        let (token, rest) = text.split_once([',', ' ']).unwrap_or((text, ""));
        return Some((token.to_owned(), rest));
    };
    let (mut value, mut chars) = (String::new(), quoted.chars());
    loop {
        match chars.next()? {
            '"' => return Some((value, chars.as_str())),
            '\\' => value.push(chars.next()?),
            other => value.push(other),
        }
    }
}
