//! Which sorts of bytes a text has, found in one pass.
//!
//! Each text of a failure is asked whether it needs an escape or may hold a secret, and nearly none
//! does. One look-up for each byte answers all of that.

#[derive(Clone, Copy)]
pub(crate) struct Marks(u8);

impl Marks {
    pub(crate) const CONTROL: Self = Self(1);
    pub(crate) const NOT_ASCII: Self = Self(2);
    /// `"` or `\`.
    pub(crate) const QUOTE: Self = Self(4);
    /// `(` or `{`.
    pub(crate) const BRACKET: Self = Self(8);
    pub(crate) const COLON: Self = Self(16);
    pub(crate) const SLASH: Self = Self(32);

    pub(crate) fn of(text: &str) -> Self {
        static TABLE: [u8; 256] = {
            let (mut table, mut byte) = ([0; 256], 0);
            while byte < table.len() {
                table[byte] = Marks::of_byte(byte as u8).0;
                byte += 1;
            }
            table
        };
        Self(text.bytes().fold(0, |marks, byte| marks | TABLE[usize::from(byte)]))
    }

    pub(crate) fn has(self, mark: Self) -> bool {
        self.0 & mark.0 != 0
    }

    const fn of_byte(byte: u8) -> Self {
        match byte {
            ..b' ' | 0x7f => Self::CONTROL,
            0x80.. => Self::NOT_ASCII,
            b'"' | b'\\' => Self::QUOTE,
            b'(' | b'{' => Self::BRACKET,
            b':' => Self::COLON,
            b'/' => Self::SLASH,
            _ => Self(0),
        }
    }
}
