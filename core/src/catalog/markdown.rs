use super::{Catalog, code_spans};
use crate::text::escape_html;

impl Catalog {
    /// A reference page in Markdown, with an anchor for each code. Of a doc comment's markup,
    /// only code spans are kept; the rest stays text.
    #[inline]
    pub fn to_markdown(&self, heading: &str) -> String {
        let mut page = format!("# {}\n", escape(heading));
        for (code, entries) in self.sections() {
            let anchor = escape_html(code).replace('\n', "&#10;").replace('\r', "&#13;");
            page += &format!("\n<a id=\"{anchor}\"></a>\n\n## {}\n", escape(code));
            for entry in entries {
                page += &paragraphs(entry.doc());
                page.push('\n');
                page.extend(
                    entry
                        .facts(&self.pipeline)
                        .map(|(label, text)| format!("- {label}: {}\n", escape(&text))),
                );
                // No line of JSON starts with a backtick, so none ends the block.
                let body = entry.json_body(&self.pipeline);
                page.extend(body.map(|json| format!("\n```json\n{json}\n```\n")));
            }
        }
        let notes = self.notes();
        if !notes.is_empty() {
            page += "\n## Notes\n\n";
            page.extend(notes.iter().map(|note| format!("- {}\n", prose(note))));
        }
        page
    }
}

#[inline]
pub(crate) fn paragraphs(text: &str) -> String {
    text.lines().map(|line| format!("\n{}\n", prose(line))).collect()
}

#[inline]
fn prose(line: &str) -> String {
    let mut prose = String::new();
    for (text, code) in code_spans::split(line.trim()) {
        prose += &escape_piece(text);
        if let Some(code) = code.map(|it| it.replace(char::is_control, " ")) {
            let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or_default();
            let (fence, gap) =
                ("`".repeat(longest + 1), " ".repeat(usize::from(longest > 0 || code.is_empty())));
            prose += &format!("{fence}{gap}{code}{gap}{fence}");
        }
    }
    prose
}

/// One line in which nothing is markup, and which still reads well as source.
#[inline]
fn escape(text: &str) -> String {
    escape_piece(text.trim())
}

#[inline]
fn escape_piece(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    let mut is_after_word = false;
    // Only digits stand before it, so a `.` or `)` would start a list.
    let mut is_opening = true;
    for (index, c) in text.char_indices() {
        let is_markup = match c {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '&' | '~' | '|' | '#' | '$' => true,
            '_' => !(is_after_word && text[index + 1..].starts_with(char::is_alphanumeric)),
            '-' | '+' | '=' | '.' | ')' => is_opening,
            _ => false,
        };
        escaped.extend(is_markup.then_some('\\'));
        escaped.push(if c.is_control() { ' ' } else { c });
        is_after_word = c.is_alphanumeric();
        is_opening &= c.is_ascii_digit();
    }
    escaped
}
