//! Bounds all the work that follows a refusal.
//!
//! Values and bytes are counted apart, so that many short values cannot pay for a long one. Each
//! pays for its readings when the type first takes it, so what the type skips pays for nothing.

use std::cell::Cell;

use super::document::{Document, Id, Mark, NODE_WORK, ROOT};

/// How often each value and byte may be read, on average.
const READINGS: usize = 6;
/// A document of up to `SMALL` bytes gets the larger allowance besides. From there it falls to the
/// smaller, with the square of the length.
const SMALL: u64 = 16 << 10;
const SPARE_VALUES: (u64, u64) = (50_000, 550_000);
const SPARE_BYTES: (u64, u64) = (128 << 10, 4 << 20);
/// With the parses that come before, this stays under a thousand.
const MOST_READINGS_OF_A_MEMBER: u16 = 990;
/// Under `flatten` or a tag, each question is a reading of all the members, and a hundred mistakes
/// take thousands of questions. A short document has no room for so many mistakes.
const MOST_READINGS: usize = 4000;
/// The work of starting a reading, and of its fault.
const READING_WORK: usize = 10 * NODE_WORK;

/// The budget is used up.
pub(super) struct Spent;

/// What is left.
pub(super) struct Budget {
    work: Cell<usize>,
    bytes: Cell<usize>,
    readings: Cell<usize>,
    is_spent: Cell<bool>,
}

impl Budget {
    pub(super) fn new(document: &Document<'_>) -> Self {
        let length = document.raw(ROOT).len();
        let size = SMALL.max(length as u64);
        let spare = |(least, most): (u64, u64)| least.max(most * SMALL / size * SMALL / size);
        // Setting children aside takes work even if they are never read.
        let handling = document.node(ROOT).after as usize * (NODE_WORK / 4);
        Self {
            work: Cell::new(spare(SPARE_VALUES) as usize * NODE_WORK + handling),
            bytes: Cell::new(spare(SPARE_BYTES) as usize),
            readings: Cell::new(
                (length + length / 2).clamp(MOST_READINGS_OF_A_MEMBER.into(), MOST_READINGS),
            ),
            is_spent: Cell::new(false),
        }
    }

    pub(super) fn spend(&self, work: usize) -> Result<(), Spent> {
        self.draw(&self.work, work)
    }

    pub(super) fn spend_bytes(&self, bytes: usize) -> Result<(), Spent> {
        self.draw(&self.bytes, bytes)
    }

    pub(super) fn begin_reading(&self) -> Result<(), Spent> {
        self.draw(&self.readings, 1)?;
        self.spend(READING_WORK)
    }

    /// The type has come to a node.
    pub(super) fn reach(&self, document: &Document<'_>, id: Id) -> Result<(), Spent> {
        self.pay(document, id, Mark::Reached, &self.work, NODE_WORK)
    }

    /// The type takes the text of a node.
    pub(super) fn take_text(&self, document: &Document<'_>, id: Id) -> Result<(), Spent> {
        self.pay(document, id, Mark::Taken, &self.bytes, document.node(id).bytes.len())
    }

    /// The type has read a node to its end.
    pub(super) fn finish(&self, document: &Document<'_>, id: Id) {
        let readings = &document.node(id).readings;
        readings.update(|count| count.saturating_add(1));
        if readings.get() >= MOST_READINGS_OF_A_MEMBER {
            self.is_spent.set(true);
        }
    }

    fn pay(
        &self,
        document: &Document<'_>,
        id: Id,
        first_time: Mark,
        left: &Cell<usize>,
        cost: usize,
    ) -> Result<(), Spent> {
        if !document.has(id, first_time) && document.has_sent_text(id) {
            document.mark(id, first_time);
            left.update(|left| left.saturating_add(READINGS.saturating_mul(cost)));
        }
        self.draw(left, cost)
    }

    fn draw(&self, left: &Cell<usize>, cost: usize) -> Result<(), Spent> {
        match left.get().checked_sub(cost) {
            Some(rest) => left.set(rest),
            None => self.is_spent.set(true),
        }
        if self.is_spent.get() { Err(Spent) } else { Ok(()) }
    }
}
