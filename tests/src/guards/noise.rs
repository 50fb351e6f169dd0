//! Comments and strings between the tokens of a file change nothing that is read from it.

use surely::Problem;

use super::Tally;
use super::dice::Dice;

const LINE_ENDS: [&str; 7] = ["\n", "\r\n", "\r", "\u{c}", "\u{85}", "\u{2028}", "\u{2029}"];
/// What a careless reader would take for the start or the end of something.
const BAIT: [&str; 10] = ["(", ")", "|", ";", "\\\"", "\\\\", " ", "(rule a a)", "->", "word"];

fn bait(dice: &mut Dice) -> String {
    (0..dice.below(5)).map(|_| dice.of(BAIT)).collect()
}

fn comment(dice: &mut Dice) -> String {
    format!(" ;{}{}{}", bait(dice), dice.of(["", "\""]), dice.of(LINE_ENDS))
}

fn ari_entry(dice: &mut Dice) -> String {
    format!("(meta-info{} (comment \"{}{}{}\"))", comment(dice), bait(dice), dice.of(LINE_ENDS), bait(dice))
}

fn wst_section(dice: &mut Dice) -> String {
    match dice.below(3) {
        0 => comment(dice),
        1 => "(COMMENT a 5\" disk (or so))".to_owned(),
        _ => format!("(COMMENT \"{}\")", bait(dice)),
    }
}

/// The problem must have names without white space or brackets.
pub(super) fn require_no_effect(problem: &Problem, dice: &mut Dice, tally: &mut Tally) {
    let is_ari = dice.one_in(2);
    let clean = if is_ari { problem.to_ari() } else { problem.to_wst() };
    let (mut text, mut depth) = (String::new(), 0);
    for token in clean.text().split_inclusive(['(', ')', ' ', '\n']) {
        text += token;
        depth += i32::from(token.ends_with('(')) - i32::from(token.ends_with(')'));
        match (is_ari, depth) {
            _ if !dice.one_in(4) => {}
            (true, 0) => text += &ari_entry(dice),
            (true, _) => text += &comment(dice),
            (false, 0) => text += &wst_section(dice),
            (false, _) => text += dice.of(LINE_ENDS),
        }
    }
    match Problem::parse("noisy", &text) {
        Ok(read) => {
            tally.note("noise ignored");
            assert!(read.statement() == problem.statement(), "another question is read from\n{text}");
        }
        // Whether a quote opens a string is open in WST, so some mixtures have no reading.
        Err(error) => assert!(!is_ari, "{error}\n{text}"),
    }
}
