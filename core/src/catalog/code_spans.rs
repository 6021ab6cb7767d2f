//! The one piece of markup that pages take from a doc comment.

/// A line as pieces of text, each with the code that follows it. As in CommonMark, a span ends at
/// as many backticks as began it, and backticks that nothing closes are text.
#[inline]
pub(super) fn split(line: &str) -> Vec<(&str, Option<&str>)> {
    let run_from = |from: usize| {
        let start = from + line[from..].find('`')?;
        Some(start..line.len() - line[start..].trim_start_matches('`').len())
    };
    let (mut pieces, mut text_start, mut at) = (Vec::new(), 0, 0);
    while let Some(open) = run_from(at) {
        at = open.end;
        let mut later = std::iter::successors(run_from(at), |run| run_from(run.end));
        if let Some(close) = later.find(|run| run.len() == open.len()) {
            pieces.push((&line[text_start..open.start], Some(line[open.end..close.start].trim())));
            (text_start, at) = (close.end, close.end);
        }
    }
    pieces.push((&line[text_start..], None));
    pieces
}
