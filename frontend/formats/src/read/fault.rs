//! What a reader has to say about a range of the text.

/// A range of bytes in the decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }
}

/// An error or a warning, not yet tied to a file's name and lines.
#[derive(Clone, Debug)]
pub struct Fault {
    pub span: Span,
    pub cause: String,
    pub hint: Option<String>,
}

impl Fault {
    pub fn new(span: Span, cause: impl Into<String>) -> Self {
        Self { span, cause: cause.into(), hint: None }
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// The same fault in a text that has `bytes` more bytes in front.
    pub fn shifted(self, bytes: usize) -> Self {
        Self { span: Span::new(self.span.start + bytes, self.span.end + bytes), ..self }
    }

    /// Refuses a feature that changes the question; `features` is a plural noun.
    pub fn unsupported(span: Span, features: &str) -> Self {
        Self::new(span, format!("{features} are not supported"))
            .hint("they change what termination means, so an answer that skipped them could be wrong")
    }

    pub fn unclosed(bracket: usize) -> Self {
        Self::new(Span::new(bracket, bracket + 1), "this bracket is never closed")
            .hint("add the missing `)`, or check that the file is not cut short")
    }
}

/// A user's word inside a message: in backticks, of bounded length, and harmless on a terminal.
pub fn quote(word: &str) -> String {
    const SHOWN: usize = 40;
    let mut quoted = String::from('`');
    for character in word.chars().take(SHOWN) {
        if character.is_control() {
            quoted.extend(character.escape_default());
        } else {
            quoted.push(character);
        }
    }
    if word.chars().nth(SHOWN).is_some() {
        quoted.push('…');
    }
    quoted.push('`');
    quoted
}
