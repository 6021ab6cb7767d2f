use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::ops::Range;

/// Where in a request a field is. Its `Display` is `lines[1].qty`, and such text converts to one.
///
/// ```
/// use thisproblem::validation::{FieldPath, Segment};
///
/// let path = FieldPath::from("lines[1].qty");
/// assert_eq!(path.to_pointer(), "/lines/1/qty");
/// assert_eq!(path.join("."), "lines.1.qty");
///
/// // A key that may hold any character is given as a segment.
/// let path = FieldPath::from("prices").with("a.b/c");
/// assert!(path.segments().eq([Segment::Key("prices"), Segment::Key("a.b/c")]));
/// assert_eq!(path.to_pointer(), "/prices/a.b~1c");
/// ```
#[derive(Clone, Default)]
pub struct FieldPath {
    pub(super) text: String,
    /// With none, the text says where its segments are.
    pub(super) spans: Option<Vec<Span>>,
}

/// One step of a [`FieldPath`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Segment<'a> {
    /// A member of a struct, or a key of a map.
    Key(&'a str),
    /// A place in a list, from 0.
    Index(usize),
}

/// Where one segment is in a path's text.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Span {
    bytes: Range<usize>,
    index: Option<usize>,
}

const MARKS: [char; 3] = ['.', '[', ']'];

impl FieldPath {
    /// The path of the whole request, which has no segments.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a key or an index.
    #[must_use]
    pub fn with<'a>(mut self, segment: impl Into<Segment<'a>>) -> Self {
        let spans = self.spans.get_or_insert_with(|| parse(&self.text));
        let (opening, name, closing, index) = match segment.into() {
            Segment::Index(index) => ("[", &*index.to_string(), "]", Some(index)),
            Segment::Key(key) if key.is_empty() || self.text.is_empty() => ("", key, "", None),
            Segment::Key(key) => (".", key, "", None),
        };
        let start = self.text.len() + opening.len();
        spans.push(Span { bytes: start..start + name.len(), index });
        self.text.extend([opening, name, closing]);
        self
    }

    /// Each step, outermost first.
    pub fn segments(&self) -> impl Iterator<Item = Segment<'_>> {
        let spans = self.spans.clone().unwrap_or_else(|| parse(&self.text));
        spans
            .into_iter()
            .map(|it| it.index.map_or(Segment::Key(&self.text[it.bytes]), Segment::Index))
    }

    /// The segments with `separator` between them: `lines.1.qty`.
    pub fn join(&self, separator: &str) -> String {
        self.segments().map(|it| it.to_string()).collect::<Vec<_>>().join(separator)
    }

    /// The JSON Pointer of RFC 6901: `/lines/1/qty`.
    pub fn to_pointer(&self) -> String {
        let escape =
            |segment: Segment<'_>| segment.to_string().replace('~', "~0").replace('/', "~1");
        self.segments().map(|segment| format!("/{}", escape(segment))).collect()
    }

    /// Whether it is the path of the whole request.
    pub fn is_empty(&self) -> bool {
        self.segments().next().is_none()
    }

    #[cfg(any(feature = "axum", feature = "actix"))]
    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    /// The text, and the spans if the text alone would be misread.
    pub(super) fn into_parts(self) -> (String, Option<Vec<Span>>) {
        let spans = self.spans.filter(|spans| *spans != parse(&self.text));
        (self.text, spans)
    }

    /// The same segments under a new text, if that has the same punctuation after any new names.
    pub(super) fn renamed(self, text: String) -> Self {
        let added = text.matches(MARKS).count().saturating_sub(self.text.matches(MARKS).count());
        if self.spans.is_some()
            && let Some((dot, ".")) = text.match_indices(MARKS).take(added).last()
        {
            let own = self.renamed(text[dot + 1..].to_owned());
            let whole = own.segments().fold(Self::from(&text[..dot]), Self::with);
            return if whole.text == text { whole } else { text.into() };
        }
        let [old, new] = [&self.text, &text];
        let spans = self.spans.filter(|_| old.matches(MARKS).eq(new.matches(MARKS)));
        // A segment starts and ends beside a mark, or at an end of the text.
        let edges = |text: &str| -> Vec<usize> {
            let beside_marks = text.match_indices(MARKS).flat_map(|(at, _)| [at, at + 1]);
            [0].into_iter().chain(beside_marks).chain([text.len()]).collect()
        };
        let spans = spans.and_then(|spans| {
            let (old, new) = (edges(old), edges(new));
            let moved = |at| Some(new[old.binary_search(&at).ok()?]);
            let span = |Span { bytes, index }| {
                Some(Span { bytes: moved(bytes.start)?..moved(bytes.end)?, index })
            };
            spans.into_iter().map(span).collect()
        });
        Self { text, spans }
    }
}

/// Names are divided by dots, and may end in `[1]` or `[name]`. Any other bracket is part of a name.
fn parse(text: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut start = 0;
    for piece in text.split('.').filter(|_| !text.is_empty()) {
        let first = spans.len();
        let mut name = piece;
        while let Some((before, inside)) = name.strip_suffix(']').and_then(|it| it.rsplit_once('['))
        {
            let index = inside.parse().ok().filter(|index: &usize| index.to_string() == inside);
            spans.push(Span { bytes: start + before.len() + 1..start + name.len() - 1, index });
            name = before;
        }
        if !name.is_empty() || piece.is_empty() {
            spans.push(Span { bytes: start..start + name.len(), index: None });
        }
        spans[first..].reverse();
        start += piece.len() + 1;
    }
    spans
}

impl<T: Into<String>> From<T> for FieldPath {
    fn from(text: T) -> Self {
        Self { text: text.into(), spans: None }
    }
}

impl<'a, S: Into<Segment<'a>>> FromIterator<S> for FieldPath {
    fn from_iter<I: IntoIterator<Item = S>>(segments: I) -> Self {
        segments.into_iter().fold(Self::new(), Self::with)
    }
}

/// Compares the segments.
impl PartialEq for FieldPath {
    fn eq(&self, other: &Self) -> bool {
        self.segments().eq(other.segments())
    }
}

impl Eq for FieldPath {}

impl Hash for FieldPath {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Vec::from_iter(self.segments()).hash(state);
    }
}

impl Display for FieldPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for FieldPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.segments()).finish()
    }
}

impl<'a> From<&'a str> for Segment<'a> {
    fn from(key: &'a str) -> Self {
        Self::Key(key)
    }
}

impl<'a> From<&'a String> for Segment<'a> {
    fn from(key: &'a String) -> Self {
        Self::Key(key)
    }
}

impl From<usize> for Segment<'_> {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl Display for Segment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(key) => key.fmt(f),
            Self::Index(index) => index.fmt(f),
        }
    }
}
