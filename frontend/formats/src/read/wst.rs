//! WST, the format with `(VAR …)` and `(RULES …)` that people type.

use std::collections::HashSet;

use super::draft::{Draft, DraftBranch, DraftRule, DraftTerm, Kind, Shape, TermBuilder, Variables};
use super::fault::Fault;
use super::question::Setting;
use super::scanner::{Scanner, Word, is_blank, name_length};
use super::{skipped, words};

const RULE_SHAPE: &str = "a rule is written f(x) -> g(x), or f(x) -> 1/3 : g(x) || 2/3 : x";
const SECTIONS: &str = "a WST file consists of (VAR …), (RULES …), (STRATEGY …) and (COMMENT …)";

pub(super) fn is_section(word: Word) -> bool {
    let sections = ["VAR", "RULES", "COMMENT", "SIG", "THEORY", "EQUATIONS", "CONDITIONTYPE", "REPLACEMENT-MAP"];
    // In lower case, `fun` is ARI's.
    word.text == "FUN" || sections.iter().any(|section| word.is(section))
}

/// A file that is no system of terms may be one of strings. No file is both, unless each side is one name, and then
/// the two systems have the same runs.
pub(super) fn parse(text: &str) -> Result<Draft<'_>, Fault> {
    parse_as(Kind::Terms, text).or_else(|as_terms| match parse_as(Kind::Strings, text) {
        Ok(draft) => Ok(draft),
        // The reading that got further is the one that the author meant.
        Err(as_strings) if as_strings.span.start > as_terms.span.start && !text.contains("||") => Err(as_strings),
        Err(_) => Err(as_terms),
    })
}

fn parse_as(kind: Kind, text: &str) -> Result<Draft<'_>, Fault> {
    let mut reader = Reader::new(text);
    reader.draft.kind = kind;
    loop {
        reader.scanner.skip_comments();
        let bracket = reader.scanner.offset();
        if reader.scanner.peek().is_none() {
            break;
        } else if reader.scanner.eat(")") {
            return Err(Fault::new(reader.scanner.since(bracket).span, "this bracket closes nothing")
                .hint("remove it, or look for a `)` too many before it"));
        } else if !reader.scanner.eat("(") {
            return Err(reader.scanner.expected("a section in brackets").hint(SECTIONS));
        }
        reader.section(bracket)?;
    }
    if !reader.has_rules {
        return Err(reader.scanner.expected("a (RULES …) section").hint(RULE_SHAPE));
    }
    let variables = if kind == Kind::Strings { Variables::Marked } else { Variables::Listed(reader.variables) };
    Ok(Draft { variables, ..reader.draft })
}

/// Reads a text that is one term.
pub(super) fn parse_term(text: &str) -> Result<DraftTerm<'_>, Fault> {
    let mut reader = Reader::new(text);
    let term = reader.term()?;
    reader.scanner.skip_blanks();
    match reader.scanner.peek() {
        None => Ok(term),
        Some(_) => Err(reader.scanner.expected("the end of the term")),
    }
}

/// Takes a number and a colon. A sign is taken too, so that it is refused as a weight and not read as a name.
fn weight<'a>(scanner: &mut Scanner<'a>) -> Option<Word<'a>> {
    let digits = |scanner: &mut Scanner| {
        let number = scanner.take_while(|character| character.is_ascii_digit() || character == '.');
        number.text.contains(|character: char| character.is_ascii_digit()).then_some(())
    };
    let start = scanner.offset();
    let _ = scanner.eat("-") || scanner.eat("+");
    digits(scanner)?;
    let mut weight = scanner.since(start);
    scanner.skip_blanks();
    if scanner.eat("/") {
        scanner.skip_blanks();
        digits(scanner)?;
        weight = scanner.since(start);
        scanner.skip_blanks();
    }
    scanner.eat(":").then_some(weight)
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    terms: TermBuilder<'a>,
    draft: Draft<'a>,
    variables: HashSet<&'a str>,
    has_rules: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            scanner: Scanner::new(text),
            terms: TermBuilder::default(),
            draft: Draft::default(),
            variables: HashSet::new(),
            has_rules: false,
        }
    }

    fn section(&mut self, bracket: usize) -> Result<(), Fault> {
        let keyword = self.name("the name of a section").map_err(|fault| fault.hint(SECTIONS))?;
        if let Some(setting) = Setting::named(keyword) {
            setting.apply(self.name("a value")?, &mut self.draft)?;
            return self.expect(")");
        }
        match keyword.text.to_ascii_uppercase().as_str() {
            "VAR" | "SIG" if self.draft.kind == Kind::Strings => Err(words::not_strings()),
            "RULES" if self.draft.kind == Kind::Strings => {
                self.has_rules = true;
                self.items(bracket, |reader| {
                    reader.draft.add_rule(words::rule(&mut reader.scanner, &mut reader.terms)?)
                })
            }
            "VAR" => self.items(bracket, Self::variable),
            "SIG" => self.items(bracket, Self::declaration),
            "RULES" => {
                self.has_rules = true;
                self.items(bracket, Self::rule)
            }
            "COMMENT" => {
                let comment = skipped::free_text(&mut self.scanner, bracket)?;
                self.draft.warnings.extend(skipped::section_in_comment(comment));
                Ok(())
            }
            "THEORY" | "EQUATIONS" => Err(Fault::unsupported(keyword.span, "theories")),
            "CONDITIONTYPE" => Err(Fault::unsupported(keyword.span, "rules with conditions")),
            "REPLACEMENT-MAP" => Err(Fault::unsupported(keyword.span, "context-sensitive strategies")),
            "FUN" => Err(Fault::unsupported(keyword.span, "higher-order terms")),
            _ => {
                let text = skipped::free_text(&mut self.scanner, bracket)?;
                self.draft.warnings.push(skipped::unknown_section(keyword, text)?);
                Ok(())
            }
        }
    }

    /// Reads the items of a section up to its closing bracket. Commas may separate them.
    fn items(&mut self, bracket: usize, item: fn(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        while !self.eat(")") {
            if self.scanner.peek().is_none() {
                return Err(Fault::unclosed(bracket));
            }
            item(self)?;
            self.eat(",");
        }
        Ok(())
    }

    fn variable(&mut self) -> Result<(), Fault> {
        let name = self.name("the name of a variable, or `)`")?;
        if name.text == ":" {
            return Err(Fault::unsupported(name.span, "sorts and higher-order terms"));
        }
        if name.text.contains(';') || ["#", "%", "//", "/*", "--"].iter().any(|mark| name.text.starts_with(mark)) {
            let cause = format!("{name} starts no comment here, so it and the words after it are variables");
            self.draft.warnings.push(Fault::new(name.span, cause).hint("a comment goes in a (COMMENT …) section"));
        }
        self.variables.insert(name.text);
        Ok(())
    }

    fn declaration(&mut self) -> Result<(), Fault> {
        self.expect("(")?;
        let name = self.name("the name of a symbol")?;
        let arity = self.name("the number of arguments")?;
        let count = arity.text.parse().map_err(|_| Fault::unsupported(arity.span, "sorts"))?;
        self.draft.signature.declare(name.text, count);
        self.expect(")")
    }

    fn rule(&mut self) -> Result<(), Fault> {
        let lhs = self.term()?;
        self.scanner.skip_blanks();
        if self.scanner.rest().starts_with("->=") {
            return Err(Fault::unsupported(self.scanner.advance(3).span, "relative rules"));
        }
        if !self.scanner.eat("->") {
            return Err(self.missing_arrow(lhs.root().name));
        }
        let mut branches = vec![self.branch()?];
        while self.eat_on_any_line("||") {
            branches.push(self.branch()?);
        }
        if let Some(bar) = self.condition() {
            return Err(Fault::unsupported(bar.span, "rules with conditions"));
        }
        if branches.len() > 1 {
            branches.iter().try_for_each(refuse_misspelt_weight)?;
        }
        self.draft.probabilistic |= branches.len() > 1 || branches[0].weight.is_some();
        self.draft.add_rule(DraftRule { lhs, branches })
    }

    fn missing_arrow(&self, root: Word) -> Fault {
        let fault = self.scanner.expected("`->`");
        match root.text.chars().next() {
            _ if root.text.contains(':') || self.scanner.peek() == Some(':') => {
                Fault::new(root.span, "what stands before the colon here is not a weight")
                    .hint("a weight is an integer, a fraction such as 1/3, or a decimal with a point, such as 0.25")
            }
            Some(';' | '#' | '%') => fault.hint("a comment goes in a (COMMENT …) section, outside RULES"),
            _ if self.scanner.rest().starts_with("==") => Fault::unsupported(fault.span, "equations and theories"),
            _ => fault.hint(RULE_SHAPE),
        }
    }

    /// A bar after a rule starts a condition. Read as part of a name, it would start another rule.
    fn condition(&self) -> Option<Word<'a>> {
        let mut ahead = self.scanner;
        let on_new_line = ahead.take_while(is_blank).text.contains('\n');
        let is_symbol = on_new_line && ahead.rest().starts_with("|(");
        (ahead.rest().starts_with('|') && !is_symbol).then(|| ahead.advance(1))
    }

    fn branch(&mut self) -> Result<DraftBranch<'a>, Fault> {
        self.scanner.skip_blanks();
        let start = self.scanner;
        if let Some(weight) = weight(&mut self.scanner)
            && !self.starts_next_rule(weight)
        {
            return Ok(DraftBranch { weight: Some(weight), rhs: self.term()? });
        }
        self.scanner = start;
        let rhs = self.term()?;
        let root = rhs.root().name;
        if root.text.strip_prefix('{').is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit())) {
            return Err(Fault::new(root.span, "a distribution is written without braces").hint(RULE_SHAPE));
        }
        Ok(DraftBranch { weight: None, rhs })
    }

    /// Whether the colon just taken is really the root of the next rule: `f(x) -> 0`, then `:(x, y) -> …`.
    fn starts_next_rule(&self, number: Word) -> bool {
        let mut ahead = self.scanner;
        if ahead.offset() == number.span.end + 1 {
            return false;
        }
        ahead.skip_blanks();
        ahead.advance(name_length(ahead.rest()));
        ahead.skip_blanks();
        if ahead.eat("(") {
            ahead.skip_to_closing_bracket();
            ahead.skip_blanks();
        }
        ahead.eat("->")
    }

    fn term(&mut self) -> Result<DraftTerm<'a>, Fault> {
        loop {
            let name = self.name("a term")?;
            if self.eat_on_any_line("(") {
                self.terms.push(name, Shape::Applied)?;
                if !self.eat(")") {
                    continue;
                }
                self.terms.close();
            } else {
                self.terms.push(name, Shape::Bare)?;
            }
            while let Some(parent) = self.terms.innermost() {
                if self.eat(",") {
                    break;
                }
                if !self.eat(")") {
                    return Err(self
                        .scanner
                        .expected(&format!("`,` or `)` in the arguments of {parent}"))
                        .hint("every symbol stands before its arguments, as in +(x, s(y))"));
                }
                self.terms.close();
            }
            if let Some(term) = self.terms.finish() {
                return Ok(term);
            }
        }
    }

    fn name(&mut self, wanted: &str) -> Result<Word<'a>, Fault> {
        self.scanner.skip_blanks();
        match name_length(self.scanner.rest()) {
            0 => Err(self.scanner.expected(wanted)),
            length => Ok(self.scanner.advance(length)),
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.scanner.skip_blanks();
        self.scanner.eat(token)
    }

    /// Like `eat`, but stays on this line if the token is not next.
    fn eat_on_any_line(&mut self, token: &str) -> bool {
        let start = self.scanner;
        let found = self.eat(token);
        if !found {
            self.scanner = start;
        }
        found
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.scanner.expected(&format!("`{token}`"))) }
    }
}

/// In `p:a || q:b` or `50%:a || 50%:b`, each branch would be one odd name, with weight 1.
fn refuse_misspelt_weight(branch: &DraftBranch) -> Result<(), Fault> {
    let root = branch.rhs.root().name;
    if branch.weight.is_none() && root.text.trim_matches(':').contains(':') {
        return Err(Fault::new(root.span, format!("{root} does not start with a weight"))
            .hint("a weight is a number such as 2, 1/3 or 0.25; if the colon is part of a name, write `1 :` first"));
    }
    Ok(())
}
