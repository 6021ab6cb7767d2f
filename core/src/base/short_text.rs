use std::fmt::{self, Display, Write};

/// Room for a UUID.
const INLINE: usize = 38;

/// Text that needs no allocation while it is short, so that raising a `NotFound` takes just one.
#[derive(Clone)]
pub(super) enum ShortText {
    Inline(u8, [u8; INLINE]),
    Heap(String),
}

impl ShortText {
    pub(super) fn new(value: impl Display) -> Self {
        let mut text = Self::Inline(0, [0; INLINE]);
        if let Err(why) = crate::guard::attempt(|| write!(text, "{value}")) {
            crate::guard::log_fault(&format!("the key of a `NotFound` is cut short: {why}"));
        }
        text
    }

    pub(super) fn as_str(&self) -> &str {
        match self {
            Self::Inline(len, bytes) => str::from_utf8(&bytes[..usize::from(*len)]).unwrap_or(""),
            Self::Heap(text) => text,
        }
    }
}

impl Write for ShortText {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        match self {
            Self::Heap(text) => text.push_str(more),
            Self::Inline(len, bytes) => match bytes[usize::from(*len)..].get_mut(..more.len()) {
                Some(room) => {
                    room.copy_from_slice(more.as_bytes());
                    *len += more.len() as u8;
                }
                None => *self = Self::Heap([self.as_str(), more].concat()),
            },
        }
        Ok(())
    }
}

impl fmt::Debug for ShortText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
