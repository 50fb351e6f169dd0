//! From a certificate's JSON to a theorem. Every YES, NO and bound comes this way.

use surely_formats::limits::MAX_CERTIFICATE_VALUES;
use surely_formats::read::{self, Diagnostic, Fault, Span};
use surely_formats::stack::on_large_stack;
use surely_kernel::{Certificate, Rejected, Scope};

use crate::Problem;
use crate::answer::{Answer, Finding};

/// Why a certificate was not accepted.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// It is not a certificate of this format and version.
    #[error(transparent)]
    Malformed(Diagnostic),
    /// It does not prove its verdict for this problem.
    #[error(transparent)]
    Rejected(Rejected),
    /// The problem is not [valid](Problem::validate), so no certificate could answer it.
    #[error(transparent)]
    Question(Diagnostic),
}

/// Checks a certificate against a problem, with only the proof rules of `rules`.
pub fn check(problem: &Problem, certificate: impl AsRef<[u8]>, rules: Scope) -> Result<Answer, CheckError> {
    check_file(problem, "certificate", certificate.as_ref(), rules)
}

/// Like [`check`], with the certificate's file name for messages.
pub(crate) fn check_file(problem: &Problem, file: &str, bytes: &[u8], rules: Scope) -> Result<Answer, CheckError> {
    problem.validate().map_err(CheckError::Question)?;
    on_large_stack(|| {
        let json = read::decode(file, bytes).map_err(CheckError::Malformed)?.text;
        let certificate = parse(&json).map_err(|fault| CheckError::Malformed(Diagnostic::error(file, &json, fault)))?;
        let theorem = surely_kernel::check(problem.statement(), &certificate, rules).map_err(CheckError::Rejected)?;
        Ok(Answer::new(problem, Finding::Decided { theorem: Box::new(theorem), certificate: json, shortfall: None }))
    })
}

/// Whether [`check`] could read this certificate, which the limits on files may forbid.
#[cfg(feature = "search")]
pub(crate) fn is_readable(json: &str) -> bool {
    read::decode("certificate", json.as_bytes()).is_ok() && parse(json).is_ok()
}

fn parse(json: &str) -> Result<Certificate, Fault> {
    // A step is held in memory before it is understood, at up to a hundred times the size of its text.
    if let Some(offset) = member_offsets(json).nth(MAX_CERTIFICATE_VALUES) {
        let cause = format!("the certificate exceeds the limit of {MAX_CERTIFICATE_VALUES} values");
        return Err(Fault::new(Span::new(offset, offset + 1), cause));
    }
    serde_json::from_str(json).map_err(|error| malformed(json, &error))
}

/// The offset of each `[`, `{` and `,` outside strings: one stands before each member of a list or an object.
fn member_offsets(json: &str) -> impl Iterator<Item = usize> {
    let (mut in_string, mut escaped) = (false, false);
    json.bytes().enumerate().filter_map(move |(offset, byte)| {
        in_string ^= byte == b'"' && !escaped;
        escaped = in_string && byte == b'\\' && !escaped;
        (!in_string && matches!(byte, b'[' | b'{' | b',')).then_some(offset)
    })
}

fn malformed(json: &str, error: &serde_json::Error) -> Fault {
    /// The message may quote a string of any length from the certificate.
    const SHOWN: usize = 1000;
    let line: usize = json.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let last_read = line + error.column().saturating_sub(1);
    let offset = (0..=last_read).rev().find(|&offset| json.is_char_boundary(offset)).unwrap_or(0);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let cause: String = cause.chars().filter(|character| !character.is_control()).take(SHOWN).collect();
    let fault = Fault::new(Span::new(offset, offset + 1), format!("the certificate is malformed: {cause}"));
    if json.trim_start().starts_with('{') {
        fault
    } else {
        fault.hint("a certificate is the JSON file that `surely prove --certificate FILE` writes")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_inside_strings_is_no_member() {
        assert_eq!(member_offsets(r#"["a,\"[", "\\", {"{": 1}]"#).collect::<Vec<_>>(), [0, 8, 14, 16]);
    }

    #[test]
    fn a_certificate_of_too_many_values_is_refused_before_it_is_parsed() {
        let json = format!("[{}0]", "0,".repeat(MAX_CERTIFICATE_VALUES));
        assert!(parse(&json).unwrap_err().cause.contains("limit of 4000000 values"));
    }
}
