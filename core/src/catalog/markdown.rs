use super::Catalog;
use crate::text::escape_html;

impl Catalog {
    /// A reference page in Markdown, with an anchor for each code. Doc comments stay plain text.
    pub fn to_markdown(&self, heading: &str) -> String {
        let mut page = format!("# {}\n", escape(heading));
        for (code, entries) in self.sections() {
            let anchor = escape_html(code).replace('\n', "&#10;").replace('\r', "&#13;");
            page += &format!("\n<a id=\"{anchor}\"></a>\n\n## {}\n", escape(code));
            for entry in entries {
                page += &paragraphs(entry.doc());
                page.push('\n');
                page.extend(
                    entry.facts().map(|(label, text)| format!("- {label}: {}\n", escape(&text))),
                );
            }
        }
        let notes = self.notes();
        if !notes.is_empty() {
            page += "\n## Notes\n\n";
            page.extend(notes.iter().map(|note| format!("- {}\n", escape(note))));
        }
        page
    }
}

pub(crate) fn paragraphs(text: &str) -> String {
    text.lines().map(|line| format!("\n{}\n", escape(line))).collect()
}

/// One line in which nothing is markup, and which still reads well as source.
fn escape(text: &str) -> String {
    let text = text.trim();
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
