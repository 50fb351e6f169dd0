//! The stored certificates about runtimes, start terms and probabilities, whose questions are in an index.

use serde_json::Value;
use surely::Problem;

use crate::root;

pub struct Stored {
    pub name: String,
    pub problem: Problem,
    pub certificate: Vec<u8>,
    /// The first line of the answer.
    pub headline: String,
}

/// Each line of the index has a name, the start term if there is one, and the headline.
pub fn bounds() -> Vec<Stored> {
    let folder = root().join("snapshots/stored/version-1-bounds");
    let stored = |line: &str| {
        let [name, from, headline] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let read = |ending| std::fs::read(folder.join(format!("{name}.{ending}"))).expect("the file is there");
        let json: Value = serde_json::from_slice(&read("json")).expect("the certificate is JSON");
        let property = serde_json::from_value(json["property"].clone()).expect("it names its property");
        let mut problem = Problem::parse(name, read("wst")).expect("the system is well-formed").with_property(property);
        if !from.is_empty() {
            problem = problem.with_start_term(from).expect("the start term is well-formed");
        }
        Stored { name: name.to_owned(), problem, certificate: read("json"), headline: headline.to_owned() }
    };
    std::fs::read_to_string(folder.join("index.tsv")).expect("the index is there").lines().map(stored).collect()
}
