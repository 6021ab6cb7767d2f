//! Reads Rust's format syntax (`std::fmt`) in `message = "..."`.

pub(crate) enum Piece {
    /// Literal text, with its braces still doubled.
    Text(String),
    Hole(Hole),
}

/// One `{name:spec}`.
pub(crate) struct Hole {
    pub(crate) name: String,
    /// Fill, alignment, sign, `#` and `0`.
    pub(crate) flags: String,
    pub(crate) width: Option<Count>,
    pub(crate) precision: Option<Count>,
    /// `?`, `x` and the like.
    pub(crate) style: &'static str,
    /// The trait of `core::fmt` that the style calls.
    pub(crate) formatter: &'static str,
}

pub(crate) enum Count {
    Fixed(u16),
    Named(String),
}

const STYLES: [(&str, &str); 11] = [
    ("", "Display"),
    ("?", "Debug"),
    ("x?", "Debug"),
    ("X?", "Debug"),
    ("x", "LowerHex"),
    ("X", "UpperHex"),
    ("o", "Octal"),
    ("b", "Binary"),
    ("e", "LowerExp"),
    ("E", "UpperExp"),
    ("p", "Pointer"),
];

impl Hole {
    /// The value, then the width and precision where they are named.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let counts = [&self.width, &self.precision].into_iter().filter_map(|count| match count {
            Some(Count::Named(name)) => Some(name.as_str()),
            _ => None,
        });
        [self.name.as_str()].into_iter().chain(counts)
    }
}

/// Whether `name` is written as constants are, which a template may name beside the fields.
pub(crate) fn is_constant(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_')
}

pub(crate) fn parse(template: &str) -> Result<Vec<Piece>, String> {
    let mut pieces = Vec::new();
    let mut rest = Cursor(template);
    while !rest.0.is_empty() {
        let start = rest.0;
        while !rest.take_while(|c| c != '{' && c != '}').is_empty()
            || rest.eat("{{")
            || rest.eat("}}")
        {}
        pieces.push(Piece::Text(rest.since(start).to_owned()));
        if rest.eat("}") {
            return Err("this message has a `}` with no `{`; write `}}` for a brace".to_owned());
        }
        if rest.eat("{") {
            pieces.push(Piece::Hole(hole(&mut rest)?));
        }
    }
    Ok(pieces)
}

fn hole(rest: &mut Cursor<'_>) -> Result<Hole, String> {
    let name = rest.name().to_owned();
    rest.take_while(char::is_whitespace);
    let mut hole = Hole {
        name,
        flags: String::new(),
        width: None,
        precision: None,
        style: "",
        formatter: "Display",
    };
    if rest.eat(":") {
        spec(rest, &mut hole)?;
    }
    rest.take_while(char::is_whitespace);
    match rest.0.chars().next() {
        Some('}') if hole.name.is_empty() => {
            Err("`{}` does not say what to show; name a field, as in `{id}` or `{0}`".to_owned())
        }
        Some('}') => {
            rest.eat("}");
            Ok(hole)
        }
        Some('.') => Err("a message can show a whole field, not a part of it; \
                          move the part to a field of its own"
            .to_owned()),
        _ => Err("this message has a `{` that is not closed; write `{{` for a brace".to_owned()),
    }
}

fn spec(rest: &mut Cursor<'_>, hole: &mut Hole) -> Result<(), String> {
    let start = rest.0;
    let alignment = start.char_indices().take(2).filter(|(_, c)| "<^>".contains(*c)).last();
    if let Some((index, _)) = alignment {
        rest.0 = &start[index + 1..];
    }
    let _has_sign = rest.eat("+") || rest.eat("-");
    rest.eat("#");
    if !rest.0.starts_with("0$") {
        rest.eat("0");
    }
    hole.flags = rest.since(start).to_owned();

    hole.width = count(rest)?;
    if rest.eat(".") {
        let missing = "expected a precision after `.`: a number, or a field as in `.digits$`";
        hole.precision = Some(count(rest)?.ok_or(missing)?);
    }
    let style = rest.take_while(|c| c.is_alphanumeric() || c == '?');
    (hole.style, hole.formatter) =
        STYLES.into_iter().find(|(known, _)| *known == style).ok_or_else(|| {
            format!("unknown format `:{style}`; use `:?`, `:x`, `:X`, `:o`, `:b`, `:e` or none")
        })?;
    Ok(())
}

fn count(rest: &mut Cursor<'_>) -> Result<Option<Count>, String> {
    let mut ahead = Cursor(rest.0);
    let name = ahead.name();
    if !name.is_empty() && ahead.eat("$") {
        rest.0 = ahead.0;
        return Ok(Some(Count::Named(name.to_owned())));
    }
    match rest.take_while(|c| c.is_ascii_digit()) {
        "" => Ok(None),
        digits => match digits.parse() {
            Ok(count) => Ok(Some(Count::Fixed(count))),
            Err(_) => Err(format!("{digits} is too wide; use at most {}", u16::MAX)),
        },
    }
}

struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.0.strip_prefix(prefix).map(|rest| self.0 = rest).is_some()
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.0;
        self.0 = start.trim_start_matches(is_wanted);
        self.since(start)
    }

    fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.0.len()]
    }

    fn name(&mut self) -> &'a str {
        self.eat("r#");
        self.take_while(|c| c == '_' || c.is_alphanumeric() || !(c.is_ascii() || c.is_whitespace()))
    }
}

#[cfg(test)]
mod tests {
    use super::{Piece, parse};

    #[test]
    fn every_short_template_parses_to_whole_pieces_or_is_refused() {
        const ALPHABET: [char; 10] = ['{', '}', ':', '.', '$', '<', '0', 'a', '?', 'ệ'];
        let mut holes = 0;
        for number in 0..1_000_000_u32 {
            let digits = number.to_string().into_bytes();
            let template: String =
                digits.iter().map(|it| ALPHABET[usize::from(b'9' - it)]).collect();
            for piece in parse(&template).into_iter().flatten() {
                match piece {
                    Piece::Text(text) => {
                        let rest = text.replace("{{", "").replace("}}", "");
                        assert!(!rest.contains(['{', '}']), "{template}");
                    }
                    Piece::Hole(hole) => {
                        holes += 1;
                        assert!(hole.names().all(|name| !name.is_empty()), "{template}");
                    }
                }
            }
        }
        assert!(holes > 0);
    }
}
