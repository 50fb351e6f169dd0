//! How users' names are spelled, so that none passes for notation or reaches a terminal as a command.

use std::borrow::Cow;

use surely_kernel::base::hash::hash_of;

/// The signs of the notation for terms.
const RESERVED: &str = "(),|#\\{}[]^";
/// The most bytes of a name that are shown.
const MAX_NAME: usize = 120;

/// A name as it is, or between bars if it holds anything but letters, digits and harmless punctuation.
pub(super) fn spelled(name: &str) -> Cow<'_, str> {
    let is_plain = |c: char| if c.is_ascii() { c.is_ascii_graphic() && !RESERVED.contains(c) } else { is_letter(c) };
    if (1..=MAX_NAME).contains(&name.len()) && name.chars().all(is_plain) {
        return Cow::Borrowed(name);
    }
    let mut quoted = String::from('|');
    for (offset, character) in name.char_indices() {
        if offset >= MAX_NAME {
            // The hash tells apart long names that start alike.
            quoted.push_str(&format!("\\…{:08x}", hash_of(&name) >> 32));
            break;
        }
        if matches!(character, '|' | '\\') {
            quoted.push('\\');
        }
        push_printable(&mut quoted, character);
    }
    quoted.push('|');
    Cow::Owned(quoted)
}

/// The text with `\u{…}` for each character that has no glyph of its own.
pub(super) fn printable(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    text.chars().for_each(|character| push_printable(&mut result, character));
    result
}

fn push_printable(out: &mut String, character: char) {
    if is_printable(character) { out.push(character) } else { out.extend(character.escape_unicode()) }
}

/// Not a control, formatting, combining or unassigned character, and no space but the ordinary one.
pub(super) fn is_printable(character: char) -> bool {
    matches!(character, ' '..='~') || (!character.is_ascii() && character.escape_debug().len() == 1)
}

fn is_letter(character: char) -> bool {
    character.is_alphabetic() && is_printable(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_names_stay_as_they_are() {
        for name in ["f", "0", "+", "::", "<=", "λ", "if_1'"] {
            assert_eq!(spelled(name), name);
        }
    }

    #[test]
    fn names_that_could_pass_for_notation_are_quoted() {
        for name in ["f#", "f♯", "a b", "f(x)", "a,b", "s^2", "→", "…", "x₁", "□", ""] {
            assert_eq!(spelled(name), format!("|{name}|"));
        }
        assert_eq!(spelled(r"a|\"), r"|a\|\\|");
    }

    #[test]
    fn invisible_characters_are_escaped() {
        assert_eq!(spelled("\u{1b}[2J\n\u{9b}\u{202e}\u{a0}"), r"|\u{1b}[2J\u{a}\u{9b}\u{202e}\u{a0}|");
    }

    #[test]
    fn long_names_are_cut_and_stay_apart() {
        let [one, other] = ["a", "b"].map(|end| spelled(&("é".repeat(9000) + end)).into_owned());
        assert!(one.len() < 2 * MAX_NAME);
        assert_ne!(one, other);
    }
}
