//! Errors and warnings as a compiler shows them: the line, a mark, the cause and a hint.

use std::fmt::{self, Display};

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, Severity, SourceCode,
    SourceSpan, SpanContents,
};

use super::fault::{Fault, Span};

/// An error or a warning about an input file.
///
/// `Display` gives one line, `file:line:column: cause`. [`Diagnostic::render`] adds the source and the hint.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Message>);

/// Why a file could not be read.
pub type InputError = Diagnostic;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{cause}")]
struct Message {
    severity: Severity,
    cause: String,
    hint: Option<String>,
    excerpt: Option<Excerpt>,
}

/// The part of one line around a mark. A whole line can be megabytes long.
#[derive(Clone, Debug)]
struct Excerpt {
    file: String,
    line: usize,
    column: usize,
    text: String,
    mark: Span,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn error(file: &str, text: &str, fault: Fault) -> Self {
        Self::placed(Severity::Error, file, text, fault)
    }

    pub(crate) fn warning(file: &str, text: &str, fault: Fault) -> Self {
        Self::placed(Severity::Warning, file, text, fault)
    }

    /// An error about a file as a whole.
    pub(crate) fn unplaced(cause: String) -> Self {
        Self(Box::new(Message { severity: Severity::Error, cause, hint: None, excerpt: None }))
    }

    fn placed(severity: Severity, file: &str, text: &str, fault: Fault) -> Self {
        let excerpt = Some(Excerpt::new(file, text, fault.span));
        Self(Box::new(Message { severity, cause: fault.cause, hint: fault.hint, excerpt }))
    }

    /// The line and the column, both counted from 1, the column in characters.
    pub fn place(&self) -> Option<(usize, usize)> {
        self.0.excerpt.as_ref().map(|excerpt| (excerpt.line, excerpt.column))
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What to write instead.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The full message, without colour.
    pub fn render(&self) -> String {
        self.draw(GraphicalTheme::unicode_nocolor())
    }

    #[doc(hidden)]
    pub fn render_in_colour(&self) -> String {
        self.draw(GraphicalTheme::unicode())
    }

    fn draw(&self, mut theme: GraphicalTheme) -> String {
        theme.characters.error = "error:".to_owned();
        theme.characters.warning = "warning:".to_owned();
        theme.characters.underline = '^';
        let mut drawn = String::new();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        match handler.render_report(&mut drawn, &*self.0) {
            Ok(()) => drawn.trim().to_owned(),
            Err(fmt::Error) => self.to_string(),
        }
    }
}

impl Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Excerpt { file, line, column, .. }) = &self.0.excerpt {
            write!(formatter, "{file}:{line}:{column}: ")?;
        }
        formatter.write_str(self.cause())
    }
}

impl std::error::Error for Diagnostic {}

impl Excerpt {
    /// Characters shown on either side of the start of the mark.
    const REACH: usize = 70;

    fn new(file: &str, text: &str, span: Span) -> Self {
        let (before, after) = text.split_at_checked(span.start).unwrap_or((text, ""));
        let head = before.rsplit('\n').next().unwrap_or_default();
        let tail = after.split('\n').next().unwrap_or_default();
        let column = head.chars().count() + 1;
        let hidden = column.saturating_sub(Self::REACH);

        let mut shown = String::from(if hidden > 0 { "…" } else { "" });
        shown.extend(head.chars().skip(hidden).map(printable));
        let mut mark = Span::new(shown.len(), shown.len());
        for (offset, character) in tail.char_indices().take(Self::REACH) {
            shown.push(printable(character));
            if span.start + offset < span.end {
                mark.end = shown.len();
            }
        }
        if tail.chars().nth(Self::REACH).is_some() {
            shown.push('…');
        } else if tail.is_empty() {
            shown.push(' ');
            mark.end = shown.len();
        }
        let line = before.matches('\n').count() + 1;
        Self { file: file.chars().map(printable).collect(), line, column, text: shown, mark }
    }
}

fn printable(character: char) -> char {
    if character.is_control() && character != '\t' { char::REPLACEMENT_CHARACTER } else { character }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let whole = SourceSpan::from(0..self.text.len());
        let (line, column) = (self.line - 1, self.column - 1);
        Ok(Box::new(MietteSpanContents::new_named(self.file.clone(), self.text.as_bytes(), whole, line, column, 1)))
    }
}

impl miette::Diagnostic for Message {
    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.hint.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let mark = self.excerpt.as_ref()?.mark;
        Some(Box::new(std::iter::once(LabeledSpan::new_primary_with_span(None, mark.start..mark.end))))
    }
}
