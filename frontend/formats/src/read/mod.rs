//! The readers. They are trusted: a misread file is a proof about another system.
//!
//! Bytes are decoded to text, the text's content picks a parser, the parser makes a draft, and the draft is
//! resolved to a statement. Each stage takes linear time.

mod ari;
mod diagnostic;
mod draft;
mod fault;
mod question;
mod resolve;
mod scanner;
mod skipped;
mod slips;
mod source;
mod start_term;
mod weights;
mod words;
mod wst;
mod xtc;

use std::sync::Arc;

use surely_kernel::Statement;
use surely_kernel::terms::Symbol;

pub use self::diagnostic::{Diagnostic, InputError};
pub use self::draft::Kind;
pub use self::fault::{Fault, Span, quote};
use self::question::Setting;
pub(crate) use self::question::default_start;
use self::scanner::Scanner;
pub(crate) use self::scanner::is_blank;
pub(crate) use self::scanner::name_length as wst_name_length;
pub(crate) use self::slips::looks_like_variable;
pub use self::source::Source;
pub use self::start_term::start_term;
pub(crate) use self::start_term::term_with_variables;
use crate::resources::limits::MAX_FILE_BYTES;
use crate::resources::stack::on_large_stack;

/// Placing a warning takes a pass over the text, so their number is bounded.
const MAX_WARNINGS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Ari,
    Wst,
    Xtc,
}

pub(crate) struct Reading {
    pub statement: Statement,
    pub origin: Origin,
    pub warnings: Vec<Diagnostic>,
}

/// What a file says besides its statement.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub syntax: Syntax,
    pub kind: Kind,
    /// Whether the start terms are named, and not the default of the property.
    pub names_start_terms: bool,
    /// The declared symbols, which need not occur in the rules.
    pub declared: Arc<[Symbol]>,
    /// The error for a question about the runtime, if a rule has a cost other than 1.
    pub other_cost: Option<Diagnostic>,
}

/// Reads a system in any format. `file` is only for messages.
pub(crate) fn system(file: &str, bytes: &[u8]) -> Result<Reading, InputError> {
    let source = decode(file, bytes)?;
    let mut warnings = Vec::new();
    // XML allows nothing before its declaration, but people leave a blank line there.
    let body = source.text.trim_start_matches(is_blank);
    let place = |fault: Fault| fault.shifted(source.text.len() - body.len());
    let error = |fault: Fault| Diagnostic::error(file, &source.text, place(fault));
    let (statement, origin) = on_large_stack(|| parse(body, source.guessed, &mut warnings, &error)).map_err(error)?;
    warnings.sort_by_key(|warning| warning.span.start);
    warnings.dedup_by_key(|warning| warning.span);
    warnings.truncate(MAX_WARNINGS);
    let warnings = warnings.into_iter().map(|fault| Diagnostic::warning(file, &source.text, place(fault))).collect();
    Ok(Reading { statement, origin, warnings })
}

pub fn decode(file: &str, bytes: &[u8]) -> Result<Source, InputError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Diagnostic::unplaced(format!("{file} exceeds the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    if [&b"\x1F\x8B"[..], b"PK\x03\x04", b"\xFD7zXZ"].iter().any(|magic| bytes.starts_with(magic)) {
        return Err(Diagnostic::unplaced(format!("{file} is compressed; unpack it first")));
    }
    Ok(Source::decode(bytes))
}

fn parse(
    text: &str,
    encoding_guessed: bool,
    warnings: &mut Vec<Fault>,
    error: &dyn Fn(Fault) -> Diagnostic,
) -> Result<(Statement, Origin), Fault> {
    let syntax = detect(text)?;
    let document;
    let draft = match syntax {
        Syntax::Ari => ari::parse(text)?,
        Syntax::Wst => wst::parse(text)?,
        Syntax::Xtc => {
            document = xtc::document(text)?;
            xtc::parse(&document)?
        }
    };
    let statement = resolve::statement(&draft, warnings)?;
    warnings.extend(slips::find(&draft, &statement.system, encoding_guessed));
    warnings.extend(draft.warnings);
    let origin = Origin {
        syntax,
        kind: if draft.probabilistic { Kind::Probabilistic } else { draft.kind },
        names_start_terms: draft.start.is_some(),
        declared: draft.signature.symbols().map(|(name, arity)| Symbol::new(name, arity)).collect(),
        other_cost: draft.other_cost.map(error),
    };
    Ok((statement, origin))
}

/// The first keyword that only one format has decides.
fn detect(text: &str) -> Result<Syntax, Fault> {
    const FORMATS: &str = "a system starts with (format PTRS) or (format TRS) in ARI, with (VAR …) or (RULES …) in WST, \
                           and with <problem> in XTC";
    let mut scanner = Scanner::new(text);
    if scanner.peek() == Some('<') {
        return Ok(Syntax::Xtc);
    }
    // WST may open with sections of any name. If no keyword follows them, the first is to blame.
    let mut unknown: Option<Fault> = None;
    loop {
        scanner.skip_comments();
        let bracket = scanner.offset();
        if scanner.peek().is_none() {
            return Err(unknown
                .unwrap_or_else(|| Fault::new(Span::new(0, 0), "the file holds no rewrite system"))
                .hint(FORMATS));
        } else if !scanner.eat("(") {
            return Err(unknown.unwrap_or_else(|| scanner.expected("a rewrite system")).hint(FORMATS));
        }
        scanner.skip_comments();
        let before = scanner;
        let keyword = scanner.take_while(|character| character.is_ascii_alphabetic() || character == '-');
        if Setting::named(keyword).is_some() {
            // In ARI a comment may stand on either side of the value, and its brackets do not count.
            scanner.skip_comments();
            scanner.take_while(|character| !is_blank(character) && !matches!(character, '(' | ')' | ';'));
            scanner.skip_comments();
            if !scanner.skip_to_closing_bracket() {
                return Err(Fault::unclosed(bracket));
            }
        } else if wst::is_section(keyword) {
            return Ok(Syntax::Wst);
        } else if ari::is_keyword(keyword) {
            return Ok(Syntax::Ari);
        } else {
            let fault = unknown.get_or_insert_with(|| before.expected("a keyword such as `format` or `RULES`"));
            skipped::free_text(&mut scanner, bracket).map_err(|_| fault.clone().hint(FORMATS))?;
        }
    }
}
