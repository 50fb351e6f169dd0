//! The proof and the certificate of each example, under each strategy that its header has an answer for.

use surely::{Format, Options, Problem, Strategy};
use surely_snapshots::{files, name};

#[test]
fn proofs_and_certificates() {
    for path in files("examples", "ari") {
        let text = std::fs::read_to_string(&path).unwrap();
        for (word, strategy) in [("full", Strategy::Full), ("innermost", Strategy::Innermost)] {
            if text.contains(&format!("; {word}: ")) {
                let problem = Problem::parse(name(&path), &text).unwrap().with_strategy(strategy);
                let answer = surely::prove(&problem, &Options::default().threads(1));
                let both = format!("{}\n{}", answer.render(Format::Text), answer.certificate().unwrap());
                insta::assert_snapshot!(name(&path).replace(".ari", &format!("-{word}")), both, "the proof");
            }
        }
    }
}
