use std::error::Error;
use std::fmt::{self, Display};

/// What a check of the catalog found, as a list. `Debug` prints it as `Display` does, so `unwrap`
/// and `?` in a test are readable.
pub struct CheckError {
    heading: String,
    findings: Vec<String>,
}

impl CheckError {
    pub(super) fn new(heading: String, findings: Vec<String>) -> Self {
        Self { heading, findings }
    }

    pub(super) fn unless_empty(heading: String, findings: Vec<String>) -> Result<(), Self> {
        if findings.is_empty() { Ok(()) } else { Err(Self::new(heading, findings)) }
    }

    /// One sentence for each thing that is wrong.
    pub fn findings(&self) -> &[String] {
        &self.findings
    }
}

impl Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.heading)?;
        self.findings.iter().try_for_each(|it| write!(f, "\n  - {}", crate::log_text::one_line(it)))
    }
}

impl fmt::Debug for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Error for CheckError {}
