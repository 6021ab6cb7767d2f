//! Remembers how the last few `Accept-Language` headers were answered.
//!
//! A server sees the same handful again and again. Working out a browser's header each time makes
//! a translated and logged 404 take 6% more instructions with one language, and 10% with twelve.

use std::cell::RefCell;

const HEADERS_KEPT: usize = 16;
/// In bytes. A browser's is far shorter.
const LONGEST_KEPT: usize = 256;

struct Answer {
    header: String,
    supported: Vec<String>,
    order: Vec<usize>,
}

thread_local! {
    /// The one used last is first.
    static RECENT: RefCell<Vec<Answer>> = const { RefCell::new(Vec::new()) };
}

/// The languages at the places that `rank` gives, which must depend on its arguments alone.
pub(super) fn ranked<'s>(
    header: &str,
    supported: &[&'s str],
    rank: fn(&str, &[&str]) -> Vec<usize>,
) -> Vec<&'s str> {
    let pick = |order: &[usize]| {
        // The caller may add its default language.
        let mut picked = Vec::with_capacity(order.len() + 1);
        picked.extend(order.iter().map(|place| supported[*place]));
        picked
    };
    let recall = |recent: &RefCell<Vec<Answer>>| {
        let mut recent = recent.borrow_mut();
        match recent.iter().position(|it| it.header == header && it.supported == supported) {
            Some(0) => {}
            Some(place) => recent[..=place].rotate_right(1),
            None => {
                let order = rank(header, supported);
                let supported = supported.iter().map(|it| (*it).to_owned()).collect();
                recent.truncate(HEADERS_KEPT - 1);
                recent.insert(0, Answer { header: header.to_owned(), supported, order });
            }
        }
        pick(&recent[0].order)
    };
    let recalled = (header.len() <= LONGEST_KEPT).then(|| RECENT.try_with(recall).ok());
    recalled.flatten().unwrap_or_else(|| pick(&rank(header, supported)))
}
