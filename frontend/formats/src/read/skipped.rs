//! The text that a reader passes over: ARI's `meta-info`, and WST's comments and unknown sections.
//!
//! Skipping too much loses rules, and can make a looping system terminate. So each function here stops at the first
//! place where the text can end, and speaks up if what it skipped looks like a part of the system.

use super::fault::{Fault, Span};
use super::scanner::{Scanner, Word, is_blank};

/// The sections that say something about the system or the question.
const SECTIONS: [&str; 8] = ["VAR", "RULES", "SIG", "STRATEGY", "STARTTERM", "GOAL", "THEORY", "EQUATIONS"];
/// The names and values by which other tools' sections ask another question.
const OTHER_QUESTIONS: [&str; 16] = [
    "INFEASIBILITY",
    "COMMUTATION",
    "CONFLUENCE",
    "REACHABILITY",
    "COMPLEXITY",
    "CONDITION",
    "CONDITIONS",
    "PAIRS",
    "RELATIVE",
    "CONTEXTSENSITIVE",
    "INNERMOST",
    "OUTERMOST",
    "SORTS",
    "TERMINATION",
    "PAST",
    "SAST",
];

/// The keyword after the bracket at which the scanner stands.
fn keyword(mut scanner: Scanner<'_>) -> Word<'_> {
    scanner.eat("(");
    scanner.skip_blanks();
    scanner.take_while(|character| character.is_ascii_alphabetic() || character == '-')
}

/// The first bracket in the text that opens with one of the keywords.
fn find_opening(text: Word, is_keyword: impl Fn(Word) -> bool) -> Option<Span> {
    let opens = |&(offset, _): &(usize, &str)| is_keyword(keyword(Scanner::new(&text.text[offset..])));
    let (offset, _) = text.text.match_indices('(').find(opens)?;
    Some(Span::new(text.span.start + offset, text.span.start + offset + 1))
}

fn is_ari_entry(word: Word) -> bool {
    ["rule", "prule", "fun", "meta-info", "STRATEGY", "STARTTERM", "GOAL"].iter().any(|entry| word.is(entry))
}

/// Moves over a `meta-info` entry, if one is next.
pub(super) fn meta_info(scanner: &mut Scanner, warnings: &mut Vec<Fault>) -> Result<bool, Fault> {
    let (bracket, mut inside) = (scanner.offset(), *scanner);
    inside.eat("(");
    inside.skip_comments();
    if !inside.take_while(|character| !is_blank(character) && !"();|\"".contains(character)).is("meta-info") {
        return Ok(false);
    }
    let mut depth = 1_usize;
    while depth > 0 {
        inside.take_while(|character| !"();|\"".contains(character));
        match inside.peek() {
            None => return Err(Fault::unclosed(bracket)),
            Some(';') => inside.skip_comments(),
            Some('"') => string(&mut inside, warnings)?,
            Some('|') => quoted_name(&mut inside)?,
            Some('(') if is_ari_entry(keyword(inside)) => return Err(Fault::unclosed(bracket)),
            Some(bracket) => {
                inside.advance(1);
                depth = if bracket == '(' { depth + 1 } else { depth - 1 };
            }
        }
    }
    *scanner = inside;
    Ok(true)
}

/// A string may span lines, and a backslash takes the next character with it.
fn string(scanner: &mut Scanner, warnings: &mut Vec<Fault>) -> Result<(), Fault> {
    let quote = scanner.advance(1).span;
    loop {
        scanner.take_while(|character| !matches!(character, '"' | '\\'));
        if scanner.eat("\"") {
            break;
        }
        if !scanner.eat("\\") {
            return Err(
                Fault::new(quote, "this string is never closed").hint("end it with `\"`; a quote inside it is `\\\"`")
            );
        }
        scanner.advance(scanner.peek().map_or(0, char::len_utf8));
    }
    if let Some(span) = find_opening(scanner.since(quote.start), is_ari_entry) {
        warnings.push(
            Fault::new(span, "this entry is inside a string, so it is skipped")
                .hint("if it is meant to count, close the string before it"),
        );
    }
    Ok(())
}

fn quoted_name(scanner: &mut Scanner) -> Result<(), Fault> {
    let bar = scanner.advance(1).span;
    scanner.take_while(|character| !"|()\n".contains(character));
    if scanner.eat("|") {
        Ok(())
    } else {
        Err(Fault::new(bar, "this quoted name is never closed").hint("end it with `|`, or put the text in a string"))
    }
}

/// Moves past the end of a WST section of free text, and returns that text.
///
/// A quote may open a string, in which brackets do not count, or stand alone, as in `5" disk`. The section ends at the
/// first bracket that closes it in one of these two readings, and that is followed by a section or by nothing.
pub(super) fn free_text<'a>(scanner: &mut Scanner<'a>, bracket: usize) -> Result<Word<'a>, Fault> {
    let start = scanner.offset();
    // The open brackets in each reading. One that has come to 0 is over.
    let (mut plain, mut with_strings) = (1_usize, 1_usize);
    let mut in_string = false;
    let mut first_end = None;
    // An end that was passed over only so that no line comment hides a section.
    let mut passed_end = None;
    while plain > 0 || with_strings > 0 {
        scanner.take_while(|character| !matches!(character, '(' | ')' | '"' | '\\'));
        let Some(character) = scanner.peek() else { break };
        scanner.advance(1);
        match character {
            '"' => in_string = !in_string,
            '\\' if in_string => drop(scanner.eat("\"") || scanner.eat("\\")),
            '\\' => {}
            _ => {
                let closes_plain = count(&mut plain, character);
                let closes_with_strings = !in_string && count(&mut with_strings, character);
                if closes_plain || closes_with_strings {
                    if is_between_sections(*scanner) {
                        if in_string && would_hide_a_section(*scanner) {
                            passed_end.get_or_insert(scanner.offset());
                        } else if passed_end.is_some_and(|end| find_opening(scanner.since(end), is_section).is_some()) {
                            return Err(unclear_end(bracket));
                        } else {
                            return Ok(scanner.since(start));
                        }
                    }
                    first_end.get_or_insert(*scanner);
                }
            }
        }
    }
    let mut end =
        first_end.ok_or_else(|| Fault::unclosed(bracket).hint("the brackets inside a comment must balance"))?;
    let readings_agree = end.offset() == scanner.offset();
    *scanner = end;
    end.skip_comments();
    // Whatever else follows, the caller will blame.
    if !readings_agree && end.peek() == Some('(') {
        return Err(unclear_end(bracket));
    }
    Ok(scanner.since(start))
}

fn unclear_end(bracket: usize) -> Fault {
    Fault::new(Span::new(bracket, bracket + 1), "it is unclear where this section ends")
        .hint("close its string with `\"`")
}

/// Counts a bracket, and says whether it closes the last open one.
fn count(depth: &mut usize, bracket: char) -> bool {
    if *depth == 0 {
        return false;
    }
    *depth = if bracket == '(' { *depth + 1 } else { *depth - 1 };
    *depth == 0
}

fn is_between_sections(mut scanner: Scanner) -> bool {
    scanner.skip_comments();
    match scanner.peek() {
        Some('(') => {
            let name = keyword(scanner);
            let is_capitals = !name.text.is_empty() && !name.text.contains(char::is_lowercase);
            is_capitals || name.is("COMMENT") || is_section(name)
        }
        next => next.is_none(),
    }
}

/// Whether the open string ends behind a `;`, with its section's end and another section on that line.
/// If the section ended here, all of this would pass for a line comment.
fn would_hide_a_section(mut scanner: Scanner) -> bool {
    let string = scanner.take_while(|character| character != '"').text;
    let follows_semicolon = string.rsplit('\n').next().is_some_and(|line| line.contains(';'));
    let mut finds_on_line = |bracket: char| {
        scanner.take_while(|character| character != bracket && character != '\n');
        scanner.peek() == Some(bracket)
    };
    follows_semicolon && finds_on_line(')') && finds_on_line('(')
}

fn is_section(word: Word) -> bool {
    SECTIONS.iter().any(|section| word.is(section))
}

/// Warns if a comment has swallowed a section.
pub(super) fn section_in_comment(comment: Word) -> Option<Fault> {
    let span = find_opening(comment, |word| SECTIONS.contains(&word.text) || word.is("RULES"))?;
    Some(
        Fault::new(span, "this section is inside a comment, so it is skipped")
            .hint("if it is meant to count, close the comment before it"),
    )
}

/// The warning for a section of another name, or an error if skipping it could change the question.
pub(super) fn unknown_section(name: Word, text: Word) -> Result<Fault, Fault> {
    let capitals = name.text.to_ascii_uppercase();
    let is_near =
        |section: &&&str| capitals.len() < 20 && strsim::osa_distance(&capitals, section) <= section.len() / 4 + 1;
    let unknown = Fault::new(name.span, format!("unknown section {name}"));
    if let Some(meant) = SECTIONS.iter().find(is_near) {
        return Err(unknown.hint(format!("did you mean {meant}? Free text goes in (COMMENT …)")));
    }
    let mut words = text.text.split(|character: char| !character.is_alphanumeric()).chain([name.text]);
    let asks_otherwise = words.any(|word| OTHER_QUESTIONS.iter().any(|other| word.eq_ignore_ascii_case(other)));
    let has_rules = text.text.contains("->") || text.text.contains("==") || find_opening(text, is_section).is_some();
    if asks_otherwise || has_rules {
        return Err(unknown.hint("it may change the question, so it is not skipped; free text goes in (COMMENT …)"));
    }
    Ok(Fault::new(name.span, format!("the unknown section {name} is skipped")).hint("free text goes in (COMMENT …)"))
}
