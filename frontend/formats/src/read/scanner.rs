//! A position in a text, with the steps that the ARI and WST readers share.

use super::fault::{Fault, Span};

/// White space, with the invisible characters that come along when text is copied from a page.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// The length of the WST name at the start of `text`.
pub(crate) fn name_length(text: &str) -> usize {
    let ends = |&(offset, character): &(usize, char)| match character {
        '(' | ')' | ',' => true,
        '-' => text[offset..].starts_with("->"),
        '|' => text[offset..].starts_with("||"),
        _ => is_blank(character),
    };
    text.char_indices().find(ends).map_or(text.len(), |(offset, _)| offset)
}

/// A piece of the text, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Word<'_> {
    /// Keywords are read in either case; names are not.
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn since(&self, start: usize) -> Word<'a> {
        Word { text: &self.text[start..self.offset], span: Span::new(start, self.offset) }
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn advance(&mut self, bytes: usize) -> Word<'a> {
        self.offset += bytes;
        self.since(self.offset - bytes)
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.offset += prefix.len();
        }
        found
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> Word<'a> {
        let rest = self.rest();
        self.advance(rest.find(|character| !belongs(character)).unwrap_or(rest.len()))
    }

    pub fn skip_blanks(&mut self) {
        self.take_while(is_blank);
    }

    /// Skips white space, and comments from `;` to the end of the line.
    pub fn skip_comments(&mut self) {
        self.skip_blanks();
        while self.eat(";") {
            self.take_while(|character| character != '\n');
            self.skip_blanks();
        }
    }

    /// Moves past the bracket that closes the current one, and says whether there is one.
    pub fn skip_to_closing_bracket(&mut self) -> bool {
        let mut depth = 1_usize;
        while depth > 0 {
            self.take_while(|character| !matches!(character, '(' | ')'));
            if self.eat("(") {
                depth += 1;
            } else if self.eat(")") {
                depth -= 1;
            } else {
                return false;
            }
        }
        true
    }

    /// The fault of finding something other than `wanted` here.
    pub fn expected(&self, wanted: &str) -> Fault {
        let Some(first) = self.peek() else {
            let end = self.text.trim_end().len();
            return Fault::new(Span::new(end, end), format!("expected {wanted}, but the text ends here"));
        };
        let mut ahead = *self;
        let mut found = ahead.take_while(|next| !is_blank(next) && !matches!(next, '(' | ')' | ','));
        if found.text.is_empty() {
            found = ahead.advance(first.len_utf8());
        }
        Fault::new(found.span, format!("expected {wanted}, found {found}"))
    }
}

impl std::fmt::Display for Word<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&super::fault::quote(self.text))
    }
}
