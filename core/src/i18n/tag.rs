//! Language tags (RFC 5646), taken apart with no allocation.

/// The most bytes of a tag. RFC 5646, section 4.4.1 asks for room for 35.
const TAG_LIMIT: usize = 64;

/// The first four characters of a subtag, in lower case.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) struct Subtag(u32);

#[derive(Clone, Copy, Default)]
pub(super) struct Tag<'a> {
    pub(super) text: &'a str,
    pub(super) language: Subtag,
    pub(super) script: Subtag,
    pub(super) region: Subtag,
    /// How many bytes at the end are variants and extensions.
    variants: u8,
}

impl Subtag {
    /// From letters and digits.
    pub(super) const fn new(text: &[u8]) -> Self {
        let (mut packed, mut at) = (0, 0);
        while at < text.len() && at < 4 {
            packed |= (text[at] as u32 | 0x20) << (8 * at);
            at += 1;
        }
        Self(packed)
    }

    pub(super) fn is_none(self) -> bool {
        self.0 == 0
    }

    /// Lends the characters, to match on.
    pub(super) fn read<T>(self, reader: impl FnOnce(&[u8]) -> T) -> T {
        reader(&self.0.to_le_bytes()[..4 - self.0.leading_zeros() as usize / 8])
    }
}

impl<'a> Tag<'a> {
    /// Also reads `pt_BR`, as Java and POSIX write it.
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        if text.len() > TAG_LIMIT || !text.as_bytes().first()?.is_ascii_alphabetic() {
            return None;
        }
        let mut tag = Self { text, ..Self::default() };
        let mut left = text.len();
        for subtag in text.as_bytes().split(|byte| matches!(byte, b'-' | b'_')) {
            if !(1..=8).contains(&subtag.len()) || !subtag.iter().all(u8::is_ascii_alphanumeric) {
                return None;
            }
            let packed = Subtag::new(subtag);
            match (subtag.len(), subtag[0].is_ascii_digit()) {
                _ if tag.language.is_none() => tag.language = current_name(packed),
                _ if tag.variants > 0 => {}
                (4, false) => tag.script = packed,
                (2, false) | (3, true) if tag.region.is_none() => tag.region = packed,
                // `zh-yue`, and .NET's `zh-CHT`.
                (3, false) if tag.region.is_none() => {
                    if packed.read(|it| matches!(it, b"cht" | b"yue")) {
                        tag.script = Subtag::new(b"hant");
                    }
                }
                _ => tag.variants = left as u8,
            }
            left = left.saturating_sub(subtag.len() + 1);
        }
        Some(tag)
    }

    pub(super) fn is_bare(&self) -> bool {
        self.script.is_none() && self.region.is_none() && self.variants == 0
    }

    /// Whether its region and variants, where it has any, are those of `other`.
    pub(super) fn includes(&self, other: &Self) -> bool {
        (self.region.is_none() || self.region == other.region) && self.includes_variants(other)
    }

    pub(super) fn includes_variants(&self, other: &Self) -> bool {
        self.variants == 0 || self.variants().eq_ignore_ascii_case(other.variants())
    }

    /// Greater for a tag that says more.
    pub(super) fn detail(&self) -> (u8, bool, bool) {
        (self.variants, !self.region.is_none(), !self.script.is_none())
    }

    /// Whether it is garbled text for testers, such as `en-XA` or `en-x-pseudo`.
    pub(super) fn is_pseudo(&self) -> bool {
        self.region.read(|it| matches!(it, b"xa" | b"xb" | b"xc"))
            || self.variants().ends_with("pseudo")
    }

    fn variants(&self) -> &'a str {
        &self.text[self.text.len() - usize::from(self.variants)..]
    }
}

/// Java and Android still send codes that were withdrawn.
fn current_name(language: Subtag) -> Subtag {
    language.read(|code| match code {
        b"cmn" => Subtag::new(b"zh"),
        b"in" => Subtag::new(b"id"),
        b"iw" => Subtag::new(b"he"),
        b"ji" => Subtag::new(b"yi"),
        b"jw" => Subtag::new(b"jv"),
        b"mo" => Subtag::new(b"ro"),
        b"no" => Subtag::new(b"nb"),
        b"tl" => Subtag::new(b"fil"),
        _ => language,
    })
}
