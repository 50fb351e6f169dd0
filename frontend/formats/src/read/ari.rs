//! ARI, the S-expression format of the Termination Problem Data Base.

use super::draft::{Draft, DraftBranch, DraftRule, DraftTerm, Kind, Shape, TermBuilder};
use super::fault::{Fault, Span};
use super::question::Setting;
use super::scanner::{Scanner, Word, is_blank};
use super::skipped;

const RULE_SHAPE: &str = "a rule is written (rule (f x) (g x))";
const PRULE_SHAPE: &str = "a probabilistic rule is written (prule (f x) (((g x) :prob 1) (x :prob 2)))";
const FUN_SHAPE: &str = "a symbol is declared with its number of arguments, as in (fun s 1)";
const ENTRIES: &str = "an ARI file consists of (format …), (fun …), (rule …) and (prule …); `;` starts a comment";

pub(super) fn is_keyword(word: Word) -> bool {
    ["format", "fun", "rule", "prule", "meta-info", "sort"].iter().any(|keyword| word.is(keyword))
}

pub(super) fn parse(text: &str) -> Result<Draft<'_>, Fault> {
    let mut reader = Reader::new(text);
    loop {
        reader.scanner.skip_comments();
        let entry = reader.scanner;
        match entry.peek() {
            None => return Ok(reader.draft),
            Some('(') if skipped::meta_info(&mut reader.scanner, &mut reader.draft.warnings)? => {}
            Some('(') => reader.entry().map_err(|fault| unclosed(entry).unwrap_or(fault))?,
            Some(')') => {
                let bracket = reader.scanner.advance(1);
                return Err(Fault::new(bracket.span, "this bracket closes nothing")
                    .hint("remove it, or add the missing `(` before it"));
            }
            Some(_) => return Err(entry.expected("`(`").hint(ENTRIES)),
        }
    }
}

/// Reads a text that is one term.
pub(super) fn parse_term(text: &str) -> Result<DraftTerm<'_>, Fault> {
    let mut reader = Reader::new(text);
    let term = reader.term()?;
    reader.scanner.skip_comments();
    match reader.scanner.peek() {
        None => Ok(term),
        Some(_) => Err(reader.scanner.expected("the end of the term")),
    }
}

/// A missing bracket shows only lines later, as something unexpected. Blame the entry that lacks it.
fn unclosed(mut entry: Scanner) -> Option<Fault> {
    let start = entry.offset();
    (!skip_entry(&mut entry)).then(|| Fault::unclosed(start))
}

/// Moves over a faulty entry, and says whether it is closed.
fn skip_entry(scanner: &mut Scanner) -> bool {
    let mut depth = 0_usize;
    loop {
        scanner.take_while(|character| !matches!(character, '(' | ')' | ';' | '|' | '"'));
        match scanner.peek() {
            None => return false,
            Some(';') => scanner.skip_comments(),
            Some(quote @ ('|' | '"')) => {
                let quote = scanner.advance(quote.len_utf8()).text;
                scanner.take_while(|character| character != '\n' && !quote.starts_with(character));
                // An unclosed quote is the fault, and hides the brackets after it.
                if !scanner.eat(quote) {
                    return true;
                }
            }
            Some(bracket) => {
                scanner.advance(1);
                depth = if bracket == '(' { depth + 1 } else { depth.saturating_sub(1) };
                if depth == 0 {
                    return true;
                }
            }
        }
    }
}

fn is_name_character(character: char) -> bool {
    !is_blank(character) && !matches!(character, '(' | ')' | ';' | '|')
}

fn with_hint(hint: &str) -> impl Fn(Fault) -> Fault {
    move |fault| if fault.hint.is_some() { fault } else { fault.hint(hint) }
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    terms: TermBuilder<'a>,
    draft: Draft<'a>,
    has_format: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Self {
        Self { scanner: Scanner::new(text), terms: TermBuilder::default(), draft: Draft::default(), has_format: false }
    }

    fn entry(&mut self) -> Result<(), Fault> {
        self.expect("(")?;
        let keyword = self.name("a keyword").map_err(with_hint(ENTRIES))?;
        if let Some(setting) = Setting::named(keyword) {
            setting.apply(self.name("a value")?, &mut self.draft)?;
            return self.expect(")");
        }
        match keyword.text.to_ascii_lowercase().as_str() {
            "format" => self.format(keyword),
            "fun" => self.declaration().map_err(with_hint(FUN_SHAPE)),
            "rule" => self.rule(),
            "prule" => self.probabilistic_rule(),
            "sort" => Err(Fault::unsupported(keyword.span, "sorts and higher-order terms")),
            "theory" => Err(Fault::unsupported(keyword.span, "theories")),
            _ => Err(Fault::new(keyword.span, format!("unknown keyword {keyword}")).hint(ENTRIES)),
        }
    }

    fn format(&mut self, keyword: Word) -> Result<(), Fault> {
        if std::mem::replace(&mut self.has_format, true) {
            return Err(Fault::new(keyword.span, "the file has a second `format` line")
                .hint("give each system a file of its own"));
        }
        let format = self.name("TRS or PTRS")?;
        let features = match format.text.to_ascii_uppercase().as_str() {
            "TRS" => return self.close(),
            "PTRS" => {
                self.draft.kind = Kind::Probabilistic;
                return self.close();
            }
            "CTRS" | "CSCTRS" => " (rules with conditions)",
            "ETRS" => " (rewriting modulo theories)",
            "CSTRS" => " (context-sensitive rewriting)",
            "LCTRS" => " (rules with logical constraints)",
            "MSTRS" => " (many-sorted terms)",
            "HIGHER-ORDER" => " (higher-order terms)",
            _ => "",
        };
        Err(Fault::new(format.span, format!("the format {format}{features} is not supported"))
            .hint("surely reads (format PTRS) and (format TRS)"))
    }

    fn declaration(&mut self) -> Result<(), Fault> {
        let name = self.name("the name of a symbol")?;
        let arity = self.name("the number of arguments")?;
        let Ok(count) = arity.text.parse() else {
            return Err(Fault::new(arity.span, format!("{arity} is not a number of arguments")));
        };
        self.draft.signature.declare(name.text, count);
        self.close()
    }

    fn rule(&mut self) -> Result<(), Fault> {
        let lhs = self.term().map_err(with_hint(RULE_SHAPE))?;
        let rhs = self.term().map_err(with_hint(RULE_SHAPE))?;
        self.close_rule().map_err(with_hint(RULE_SHAPE))?;
        self.draft.add_rule(DraftRule::sure(lhs, rhs))
    }

    fn probabilistic_rule(&mut self) -> Result<(), Fault> {
        let lhs = self.term().map_err(with_hint(PRULE_SHAPE))?;
        let branches = self.branches().map_err(with_hint(PRULE_SHAPE))?;
        self.close_rule().map_err(with_hint(PRULE_SHAPE))?;
        self.draft.probabilistic = true;
        self.draft.add_rule(DraftRule { lhs, branches })
    }

    fn branches(&mut self) -> Result<Vec<DraftBranch<'a>>, Fault> {
        if !self.eat("(") {
            return Err(self.scanner.expected("a list of branches in brackets"));
        }
        let start = self.scanner.offset() - 1;
        let mut branches = Vec::new();
        while !self.eat(")") {
            if !self.eat("(") {
                return Err(self.scanner.expected("a branch in brackets"));
            }
            let rhs = self.term()?;
            let weight = match self.attribute() {
                Some(attribute) if attribute.is(":prob") => Some(self.name("a weight")?),
                Some(attribute) => return Err(refuse(attribute)),
                None if self.scanner.peek() == Some(')') => None,
                None => return Err(self.scanner.expected("`:prob` or the end of the branch")),
            };
            self.close()?;
            branches.push(DraftBranch { weight, rhs });
        }
        if branches.is_empty() {
            return Err(Fault::new(self.scanner.since(start).span, "a rule needs at least one branch"));
        }
        Ok(branches)
    }

    fn term(&mut self) -> Result<DraftTerm<'a>, Fault> {
        loop {
            if self.terms.innermost().is_some() && self.eat(")") {
                self.terms.close();
            } else if self.eat("(") {
                let name = self.name("the name of a function symbol")?;
                if name.text == "lambda" && self.draft.signature.arity("lambda").is_none() && self.binds() {
                    return Err(Fault::unsupported(name.span, "higher-order terms"));
                }
                self.terms.push(name, Shape::Applied)?;
            } else {
                let name = self.name("a term")?;
                self.terms.push(name, Shape::Bare)?;
            }
            if let Some(term) = self.terms.finish() {
                return Ok(term);
            }
        }
    }

    /// Whether a list of binders follows, as in `(lambda ((x sort)) …)`.
    fn binds(&mut self) -> bool {
        let start = self.scanner;
        let binds = self.eat("(") && self.eat("(");
        self.scanner = start;
        binds
    }

    fn name(&mut self, wanted: &str) -> Result<Word<'a>, Fault> {
        let start = self.scanner;
        if self.attribute().is_some() {
            self.scanner = start;
            self.scanner.skip_comments();
            return Err(self.scanner.expected(wanted));
        }
        let start = self.scanner.offset();
        if self.scanner.eat("|") {
            let text = self.scanner.take_while(|character| !matches!(character, '|' | '\n')).text;
            let closed = self.scanner.eat("|");
            let span = Span::new(start, self.scanner.offset());
            return match (closed, text) {
                (false, _) => Err(Fault::new(span, "this quoted name is never closed").hint("end it with `|`")),
                (true, "") => Err(Fault::new(span, "a name cannot be empty")),
                (true, _) => Ok(Word { text, span }),
            };
        }
        let name = self.scanner.take_while(is_name_character);
        if name.text.is_empty() { Err(self.scanner.expected(wanted)) } else { Ok(name) }
    }

    /// Takes a word such as `:prob`, if one is next. `:` and `::` are names.
    fn attribute(&mut self) -> Option<Word<'a>> {
        self.scanner.skip_comments();
        let after_colon = self.scanner.rest().strip_prefix(':')?;
        after_colon
            .starts_with(|first: char| first.is_ascii_alphabetic())
            .then(|| self.scanner.take_while(is_name_character))
    }

    fn close_rule(&mut self) -> Result<(), Fault> {
        let end = self.scanner;
        if self.eat("(") && self.name("").is_ok_and(|head| head.text == "=") {
            let span = Span::new(self.scanner.offset() - 1, self.scanner.offset());
            return Err(Fault::unsupported(span, "rules with conditions"));
        }
        self.scanner = end;
        if self.attribute().is_some_and(|attribute| attribute.is(":cost")) {
            self.cost()?;
        } else {
            self.scanner = end;
        }
        self.close()
    }

    /// The cost 0 makes a rule relative. No other matters for termination.
    fn cost(&mut self) -> Result<(), Fault> {
        let cost = self.name("a cost")?;
        if !cost.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Fault::new(cost.span, format!("the cost {cost} is not a natural number")));
        }
        if cost.text.bytes().all(|byte| byte == b'0') {
            return Err(Fault::unsupported(cost.span, "relative rules (`:cost 0`)"));
        }
        if cost.text.trim_start_matches('0') != "1" {
            let fault = Fault::new(cost.span, format!("the cost {cost} is not supported for a runtime"));
            self.draft.other_cost.get_or_insert(fault.hint("surely counts each step as 1; remove the `:cost`"));
        }
        Ok(())
    }

    /// Ends an entry. Every attribute that is left changes the question.
    fn close(&mut self) -> Result<(), Fault> {
        match self.attribute() {
            Some(attribute) => Err(refuse(attribute)),
            None => self.expect(")"),
        }
    }

    fn eat(&mut self, bracket: &str) -> bool {
        self.scanner.skip_comments();
        self.scanner.eat(bracket)
    }

    fn expect(&mut self, bracket: &str) -> Result<(), Fault> {
        if self.eat(bracket) { Ok(()) } else { Err(self.scanner.expected(&format!("`{bracket}`"))) }
    }
}

fn refuse(attribute: Word) -> Fault {
    let features = match attribute.text.to_ascii_lowercase().as_str() {
        ":cost" => return Fault::new(attribute.span, "`:cost` belongs at the end of a rule, once"),
        ":theory" => "theories",
        ":replacement-map" => "context-sensitive strategies",
        ":guard" => "rules with conditions",
        ":number" | ":index" => "files with several systems",
        ":prob" => {
            return Fault::new(attribute.span, "`:prob` belongs in a branch of a `prule`, once").hint(PRULE_SHAPE);
        }
        _ => return Fault::new(attribute.span, format!("unknown attribute {attribute}")),
    };
    Fault::unsupported(attribute.span, features)
}
