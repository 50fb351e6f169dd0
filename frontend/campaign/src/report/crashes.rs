//! The crashes of other provers, by cause.

use std::collections::BTreeMap;

/// The most causes that are told apart, so that a long run does not grow.
const MAX_CAUSES: usize = 1000;

struct Group {
    count: usize,
    /// The first problem in the order of names, and what the prover said on it.
    example: (String, String),
}

/// By prover and cause.
#[derive(Default)]
pub(super) struct Crashes(BTreeMap<(String, String), Group>);

impl Crashes {
    pub(super) fn add(&mut self, prover: &str, problem: &str, detail: &str) {
        let (key, example) = ((prover.to_owned(), cause(detail)), (problem.to_owned(), detail.to_owned()));
        if self.0.len() < MAX_CAUSES || self.0.contains_key(&key) {
            let group = self.0.entry(key).or_insert_with(|| Group { count: 0, example: example.clone() });
            group.count += 1;
            if example < group.example {
                group.example = example;
            }
        }
    }

    /// A line for each cause with its count, the most frequent first.
    pub(super) fn lines(&self) -> Vec<(usize, String)> {
        let line = |((prover, _), Group { count, example: (problem, detail) }): (&(String, String), &Group)| match count
        {
            1 => (1, format!("{problem}: {prover}: {detail}")),
            _ => (*count, format!("{count} problems, such as {problem}: {prover}: {detail}")),
        };
        let mut lines: Vec<(usize, String)> = self.0.iter().map(line).collect();
        lines.sort_by(|one, other| other.0.cmp(&one.0).then_with(|| one.1.cmp(&other.1)));
        lines
    }
}

/// How the run ended, and the first words of its message without the paths and numbers that differ between problems.
fn cause(detail: &str) -> String {
    const WORDS: usize = 16;
    let (ending, message) = detail.split_once(": ").unwrap_or((detail, ""));
    let is_particular =
        |word: &&str| word.contains(|sign: char| sign == '/' || sign.is_ascii_digit()) || word.contains(".ari");
    let words: Vec<&str> = message.split(' ').filter(|word| !is_particular(word)).take(WORDS).collect();
    format!("{ending}: {}", words.join(" "))
}
