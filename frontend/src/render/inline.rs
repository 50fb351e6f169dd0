//! Running text with formulas in it, free of any format's markup.

use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::{PairId, RuleId};
use surely_kernel::terms::Symbol;

use super::names;

/// Joins prose, terms, numbers and labels into a [`Text`]. In a string literal, `$` starts and ends a formula.
macro_rules! text {
    ($($part:expr),* $(,)?) => {{
        let mut text = $crate::render::inline::Text::default();
        $(text.push($part);)*
        text
    }};
}

/// The most entries in a list within a sentence.
const MAX_LISTED: usize = 24;
/// The most digits in an integer.
const MAX_DIGITS: usize = 60;

#[derive(Clone, Debug, Default)]
pub(super) struct Text(pub Vec<Span>);

#[derive(Clone, Debug)]
pub(super) enum Span {
    Words(&'static str),
    /// A name or message from elsewhere, without control characters.
    Literal(String),
    /// Operators, brackets and letters of a formula.
    Math(&'static str),
    /// The name of an operation, such as `max`.
    Operation(&'static str),
    Integer(String),
    /// A numerator and a denominator.
    Fraction(String, String),
    Symbol(Symbol),
    /// The mark after an annotated symbol.
    Annotation,
    /// A variable, as it is spelled.
    Variable(String),
    Label(Label),
    Exponent(Text),
    Subscript(usize),
    /// The number of symbols in a term.
    Size(Text),
    /// The subterm that a step is about.
    Focus(Text),
}

/// The number of a rule, an ADP or a pair, as in the certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Label {
    Rule(RuleId),
    Pair(PairId),
}

impl Label {
    pub fn number(self) -> usize {
        let (Self::Rule(RuleId(number)) | Self::Pair(PairId(number))) = self;
        number
    }
}

impl std::fmt::Display for Label {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Rule(id) => write!(out, "{}", id.0),
            Self::Pair(id) => write!(out, "p{}", id.0),
        }
    }
}

impl From<RuleId> for Label {
    fn from(id: RuleId) -> Self {
        Self::Rule(id)
    }
}

impl From<PairId> for Label {
    fn from(id: PairId) -> Self {
        Self::Pair(id)
    }
}

impl Text {
    pub fn push(&mut self, part: impl Inline) {
        part.append_to(self);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn joined<T: Inline>(parts: impl IntoIterator<Item = T>, separator: &'static str) -> Self {
        let mut text = Self::default();
        for (index, part) in parts.into_iter().enumerate() {
            if index > 0 {
                text.push(separator);
            }
            text.push(part);
        }
        text
    }

    /// Like [`Self::list`], with "(3) to (9)" for a run of numbers.
    pub fn labels<Id: Into<Label>>(ids: impl IntoIterator<Item = Id>) -> Self {
        Self::list(runs(ids))
    }

    /// "a, b and c". A long list ends in the number of those left out.
    pub fn list<T: Inline>(parts: impl IntoIterator<Item = T>) -> Self {
        let mut parts = parts.into_iter();
        let mut shown: Vec<Self> = parts.by_ref().take(MAX_LISTED).map(|part| text![part]).collect();
        // A certificate can name a range that would take years to go through.
        let omitted = match parts.size_hint() {
            (least, Some(most)) if least == most => least,
            _ => parts.count(),
        };
        shown.extend((omitted > 0).then(|| text![omitted, " more"]));
        match shown.pop() {
            None => text!["none"],
            Some(last) if shown.is_empty() => last,
            Some(last) => text![Self::joined(shown, ", "), " and ", last],
        }
    }
}

/// Each label, or the ends of a run of consecutive ones.
pub(super) fn runs<Id: Into<Label>>(ids: impl IntoIterator<Item = Id>) -> Vec<Text> {
    const LEAST_RUN: usize = 4;
    let labels: Vec<Label> = ids.into_iter().map(Into::into).collect();
    let mut parts = Vec::new();
    for run in labels.chunk_by(|a, b| a.number() + 1 == b.number()) {
        match run {
            &[first, .., last] if run.len() >= LEAST_RUN => parts.push(text![first, " to ", last]),
            _ => parts.extend(run.iter().map(|&label| text![label])),
        }
    }
    parts
}

/// `one` or `many`, as fits the count.
pub(super) fn plural(count: usize, one: &'static str, many: &'static str) -> &'static str {
    if count == 1 { one } else { many }
}

pub(super) fn literal(text: &str) -> Span {
    Span::Literal(names::printable(text))
}

/// What can stand in a [`Text`].
pub(super) trait Inline {
    fn append_to(self, text: &mut Text);
}

impl Inline for &'static str {
    fn append_to(self, text: &mut Text) {
        for (index, part) in self.split('$').enumerate().filter(|(_, part)| !part.is_empty()) {
            text.0.push(if index % 2 == 0 { Span::Words(part) } else { Span::Math(part) });
        }
    }
}

impl Inline for Span {
    fn append_to(self, text: &mut Text) {
        text.0.push(self);
    }
}

impl Inline for Text {
    fn append_to(mut self, text: &mut Text) {
        text.0.append(&mut self.0);
    }
}

impl<T: Inline> Inline for Option<T> {
    fn append_to(self, text: &mut Text) {
        if let Some(part) = self {
            part.append_to(text);
        }
    }
}

impl Inline for usize {
    fn append_to(self, text: &mut Text) {
        text.push(Span::Integer(self.to_string()));
    }
}

impl Inline for &Rational {
    fn append_to(self, text: &mut Text) {
        let digits = |number: &num_bigint::BigInt| {
            let digits = number.to_string();
            match digits.len() {
                0..=MAX_DIGITS => digits,
                length => format!("{}…[{} more digits]", &digits[..MAX_DIGITS / 3], length - MAX_DIGITS / 3),
            }
        };
        text.push(match self.is_integer() {
            true => Span::Integer(digits(self.numer())),
            false => Span::Fraction(digits(self.numer()), digits(self.denom())),
        });
    }
}

impl Inline for &Symbol {
    fn append_to(self, text: &mut Text) {
        text.push(Span::Symbol(self.clone()));
    }
}

impl Inline for Label {
    fn append_to(self, text: &mut Text) {
        text.push(Span::Label(self));
    }
}

impl Inline for RuleId {
    fn append_to(self, text: &mut Text) {
        text.push(Label::Rule(self));
    }
}

impl Inline for PairId {
    fn append_to(self, text: &mut Text) {
        text.push(Label::Pair(self));
    }
}
