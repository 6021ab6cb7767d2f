//! Buffers that each thread writes messages and bodies in. `Bytes` takes an exact copy in one allocation,
//! where a vector with room to spare costs two.

use std::borrow::Cow;
use std::cell::Cell;

use bytes::Bytes;

const CAPACITY: usize = 1024;
/// A buffer that a large body has grown is given away with it.
const KEPT_CAPACITY: usize = 4 * CAPACITY;

thread_local! {
    static SPARE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
    static SPARE_TEXT: Cell<String> = const { Cell::new(String::new()) };
}

#[inline]
pub(super) fn take_text() -> String {
    let mut text = SPARE_TEXT.try_with(Cell::take).unwrap_or_default();
    text.clear();
    text
}

#[inline]
pub(crate) fn give_back(text: Cow<'_, str>) {
    if let Cow::Owned(text) = text
        && text.capacity() <= KEPT_CAPACITY
    {
        let _ = SPARE_TEXT.try_with(|spare| spare.set(text));
    }
}

#[inline]
pub(crate) fn take() -> Vec<u8> {
    let mut buffer = SPARE.try_with(Cell::take).unwrap_or_default();
    buffer.clear();
    buffer.reserve(CAPACITY);
    buffer
}

#[inline(always)]
pub(crate) fn into_bytes(buffer: Vec<u8>) -> Bytes {
    if buffer.capacity() > KEPT_CAPACITY {
        return buffer.into();
    }
    let bytes = Bytes::from(Box::from(buffer.as_slice()));
    // While the thread is ending, the buffer is just dropped.
    let _ = SPARE.try_with(|spare| spare.set(buffer));
    bytes
}
