//! XTC, the XML format that the Termination Problem Data Base used until 2024.

use roxmltree::{Document, Node, ParsingOptions};

use super::draft::{Draft, DraftRule, DraftTerm, Shape, TermBuilder, Variables, too_deep};
use super::fault::{Fault, Span, quote};
use super::question::{self, Setting};
use super::scanner::{Scanner, Word};
use crate::resources::limits::{MAX_DEPTH, MAX_OCCURRENCES};

/// A level of a term takes two elements, and a few more stand around it.
const MAX_NESTING: usize = 2 * MAX_DEPTH + 16;
/// The XML parser compares the attributes of an element pairwise.
const MAX_ATTRIBUTES: usize = 64;

/// Parses the XML. The parser recurses on nesting, so this must run on a large stack.
pub(super) fn document(text: &str) -> Result<Document<'_>, Fault> {
    check_markup(text)?;
    let nodes_limit = u32::try_from(MAX_OCCURRENCES).unwrap_or(u32::MAX);
    let options = ParsingOptions { allow_dtd: true, nodes_limit, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let offset = match error {
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => text.trim_end().len(),
            _ => offset_of(text, error.pos()),
        };
        Fault::new(Span::new(offset, offset + 1), format!("malformed XML: {error}"))
    })
}

fn offset_of(text: &str, position: roxmltree::TextPos) -> usize {
    let line: usize = text.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
    line + text[line..].chars().take(position.col as usize - 1).map(char::len_utf8).sum::<usize>()
}

/// Bounds what the XML parser does not: nesting, attributes and the expansion of entities.
fn check_markup(text: &str) -> Result<(), Fault> {
    let mut scanner = Scanner::new(text);
    let mut depth = 0_usize;
    let skip_past = |scanner: &mut Scanner, end: &str| {
        let rest = scanner.rest();
        scanner.advance(rest.find(end).map_or(rest.len(), |offset| offset + end.len()));
    };
    loop {
        scanner.take_while(|character| character != '<');
        let span = Span::new(scanner.offset(), scanner.offset() + 1);
        if scanner.eat("<!--") {
            skip_past(&mut scanner, "-->");
        } else if scanner.eat("<![CDATA[") {
            skip_past(&mut scanner, "]]>");
        } else if scanner.eat("<?") {
            skip_past(&mut scanner, "?>");
        } else if scanner.eat("</") {
            depth = depth.saturating_sub(1);
        } else if scanner.eat("<") {
            let declaration = scanner.eat("!");
            let mut attributes = 0;
            let last = loop {
                let plain = scanner.take_while(|character| !matches!(character, '>' | '"' | '\'' | '['));
                if !matches!(scanner.peek(), Some('"' | '\'')) {
                    break plain;
                }
                let quote = scanner.advance(1).text;
                skip_past(&mut scanner, quote);
                attributes += 1;
            };
            if declaration && scanner.peek() == Some('[') {
                return Err(Fault::new(span, "a DOCTYPE that declares entities or elements is not read")
                    .hint("remove it, and write out any entity where it is used"));
            }
            if attributes > MAX_ATTRIBUTES {
                return Err(Fault::new(span, format!("this element exceeds the limit of {MAX_ATTRIBUTES} attributes")));
            }
            depth += usize::from(!declaration && !last.text.ends_with('/'));
            if depth > MAX_NESTING {
                return Err(too_deep(span));
            }
        } else {
            return Ok(());
        }
    }
}

pub(super) fn parse<'a>(document: &'a Document) -> Result<Draft<'a>, Fault> {
    let problem = document.root_element();
    if tag(problem).text != "problem" {
        return Err(unexpected(problem).hint("an XTC file is one <problem> element"));
    }
    let mut draft = Draft { variables: Variables::Marked, ..Draft::default() };
    if let Some(goal) = problem.attribute("type") {
        // XTC has no probabilities, and without them AST and termination are one.
        let property = question::goal(Word { text: goal, span: tag(problem).span })?;
        draft.property = property.is_about_runtime().then_some(property);
    }
    let mut terms = TermBuilder::default();
    only_child(only_child(problem, "trs")?, "rules")?;
    for part in elements(problem)? {
        match tag(part).text {
            "trs" => system(part, &mut draft, &mut terms)?,
            "strategy" => Setting::Strategy.apply(content(part)?, &mut draft)?,
            "startterm" => {
                elements(part)?.into_iter().try_for_each(|kind| Setting::Start.apply(tag(kind), &mut draft))?;
            }
            "status" | "metainformation" => {}
            _ => return Err(unexpected(part)),
        }
    }
    Ok(draft)
}

fn system<'a>(trs: Node<'a, '_>, draft: &mut Draft<'a>, terms: &mut TermBuilder<'a>) -> Result<(), Fault> {
    for part in elements(trs)? {
        match tag(part).text {
            "rules" => {
                for rule in children(part, &["rule"])? {
                    children(rule, &["lhs", "rhs"])?;
                    let lhs = term(only_child(rule, "lhs")?, terms)?;
                    let rhs = term(only_child(rule, "rhs")?, terms)?;
                    draft.add_rule(DraftRule::sure(lhs, rhs))?;
                }
            }
            "signature" => {
                for symbol in children(part, &["funcsym"])? {
                    children(symbol, &["name", "arity"])?;
                    let arity = content(only_child(symbol, "arity")?)?;
                    let Ok(count) = arity.text.parse() else {
                        return Err(Fault::new(arity.span, format!("{arity} is not a number of arguments")));
                    };
                    draft.signature.declare(content(only_child(symbol, "name")?)?.text, count);
                }
            }
            "comment" => {}
            _ => return Err(unexpected(part)),
        }
    }
    Ok(())
}

fn term<'a>(side: Node<'a, '_>, terms: &mut TermBuilder<'a>) -> Result<DraftTerm<'a>, Fault> {
    push_term(side, terms)?;
    terms.finish().ok_or_else(|| Fault::new(tag(side).span, "expected a term"))
}

/// Adds the one term inside an `lhs`, `rhs` or `arg`. The builder bounds the recursion.
fn push_term<'a>(holder: Node<'a, '_>, terms: &mut TermBuilder<'a>) -> Result<(), Fault> {
    let [term] = children(holder, &["var", "funapp"])?[..] else {
        return Err(Fault::new(tag(holder).span, "expected exactly one <var> or <funapp> in this element"));
    };
    if tag(term).text == "var" {
        return terms.push(content(term)?, Shape::Variable);
    }
    terms.push(content(only_child(term, "name")?)?, Shape::Applied)?;
    for argument in children(term, &["name", "arg"])? {
        if tag(argument).text == "arg" {
            push_term(argument, terms)?;
        }
    }
    terms.close();
    Ok(())
}

fn tag<'a>(element: Node<'a, '_>) -> Word<'a> {
    let (text, start) = (element.tag_name().name(), element.range().start + 1);
    Word { text, span: Span::new(start, start + text.len()) }
}

/// The text of an element that holds nothing else.
fn content<'a>(element: Node<'a, '_>) -> Result<Word<'a>, Fault> {
    let mut parts =
        element.children().filter(|part| !part.is_comment() && part.text().is_none_or(|text| !text.trim().is_empty()));
    match (parts.next(), parts.next()) {
        (Some(part), None) if part.is_text() => {
            let range = part.range();
            Ok(Word { text: part.text().unwrap_or_default().trim(), span: Span::new(range.start, range.end) })
        }
        _ => Err(Fault::new(tag(element).span, "expected one piece of text in this element")),
    }
}

/// The child elements, between which there may be no text.
fn elements<'a, 'input>(parent: Node<'a, 'input>) -> Result<Vec<Node<'a, 'input>>, Fault> {
    for part in parent.children().filter(Node::is_text) {
        let text = part.text().unwrap_or_default().trim();
        if !text.is_empty() {
            let span = Span::new(part.range().start, part.range().end);
            return Err(Fault::new(span, format!("unexpected text {} in <{}>", quote(text), tag(parent).text)));
        }
    }
    // Some converters write the optional parts of a system out, empty.
    let says_nothing = |element: &Node| {
        matches!(tag(*element).text, "relrules" | "conditions")
            && element.children().all(|part| part.is_text() && part.text().is_some_and(|text| text.trim().is_empty()))
    };
    Ok(parent.children().filter(|part| part.is_element() && !says_nothing(part)).collect())
}

fn children<'a, 'input>(parent: Node<'a, 'input>, allowed: &[&str]) -> Result<Vec<Node<'a, 'input>>, Fault> {
    let children = elements(parent)?;
    match children.iter().find(|child| !allowed.contains(&tag(**child).text)) {
        Some(&stranger) => Err(unexpected(stranger)),
        None => Ok(children),
    }
}

fn only_child<'a, 'input>(parent: Node<'a, 'input>, name: &str) -> Result<Node<'a, 'input>, Fault> {
    let mut found = parent.children().filter(|child| child.is_element() && tag(*child).text == name);
    match (found.next(), found.next()) {
        (Some(child), None) => Ok(child),
        _ => Err(Fault::new(tag(parent).span, format!("expected exactly one <{name}> in this element"))),
    }
}

fn unexpected(element: Node) -> Fault {
    let name = tag(element);
    let features = match name.text {
        "relrules" => "relative rules",
        "conditions" | "conditiontype" => "rules with conditions",
        "theory" => "theories",
        "replacementmap" => "context-sensitive strategies",
        "higherOrderSignature" | "lambda" | "application" => "higher-order terms",
        _ => return Fault::new(name.span, format!("unexpected element {name}")),
    };
    Fault::unsupported(name.span, features)
}
