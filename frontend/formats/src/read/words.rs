//! String rewriting in WST: `a b -> b a` is the rule `a(b(x)) -> b(a(x))`.

use super::draft::{DraftRule, DraftTerm, Shape, TermBuilder};
use super::fault::{Fault, Span};
use super::scanner::{Scanner, Word, name_length};

const RULE_SHAPE: &str = "the rules of a string rewrite system are separated by commas, as in `a b -> b a, c ->`";

/// The fault for a sign of terms or weights. It stands at the file's start, so that the fault of the reading as terms
/// is the one that is shown.
pub(super) fn not_strings() -> Fault {
    Fault::new(Span::new(0, 0), "this is no string rewrite system")
}

/// Reads a rule, up to the comma or the bracket after it.
pub(super) fn rule<'a>(scanner: &mut Scanner<'a>, terms: &mut TermBuilder<'a>) -> Result<DraftRule<'a>, Fault> {
    let lhs = side(scanner, terms)?;
    if scanner.rest().starts_with("->=") {
        return Err(Fault::unsupported(scanner.advance(3).span, "relative rules"));
    }
    if !scanner.eat("->") {
        return Err(scanner.expected("`->`").hint(RULE_SHAPE));
    }
    if lhs.root().shape == Shape::Variable {
        return Err(Fault::new(lhs.root().name.span, "a left side cannot be empty"));
    }
    let rhs = side(scanner, terms)?;
    match scanner.peek() {
        Some(',' | ')') | None => Ok(DraftRule::sure(lhs, rhs)),
        // Without commas, these may as well be the rules of constants.
        Some(_) if lhs.occurrences().len() == 2 => Err(not_strings()),
        Some(_) => Err(scanner.expected("`,` before the next rule").hint(RULE_SHAPE)),
    }
}

fn side<'a>(scanner: &mut Scanner<'a>, terms: &mut TermBuilder<'a>) -> Result<DraftTerm<'a>, Fault> {
    loop {
        scanner.skip_blanks();
        let letter = scanner.advance(name_length(scanner.rest()));
        if scanner.peek() == Some('(') || letter.text.contains([':', ';']) || letter.text == "|" {
            return Err(not_strings());
        }
        if letter.text.is_empty() {
            terms.push(Word { text: "x", span: letter.span }, Shape::Variable)?;
            while terms.innermost().is_some() {
                terms.close();
            }
            return terms.finish().ok_or_else(not_strings);
        }
        terms.push(letter, Shape::Applied)?;
    }
}
