//! Statements to start from: the traps, the systems of the stored certificates, generated families with exact
//! answers, and random systems.

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use surely::Problem;
use surely::campaign::generate::{self, Family, Generated};
use surely_kernel::{Certificate, Property, Scope, StartTerms, Statement, Strategy, Verdict, check};
use surely_search::probe;

use super::dice::Dice;
use super::draft::{neighbour, random_statement, show};

#[derive(Clone)]
pub(super) struct Sample {
    pub statement: Statement,
    pub verdict: Option<Verdict>,
    pub certificate: Option<Certificate>,
}

/// The files of a directory of the repository, in order.
pub(super) fn files_in(directory: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(crate::root().join(directory)).expect("the directory is in the repository");
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.expect("the directory can be listed").path()).collect();
    paths.sort();
    paths
}

/// Each trap under each strategy, with the answer in its header.
pub(super) static TRAPS: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let mut samples = Vec::new();
    for path in files_in("benchmarks/traps") {
        let text = fs::read_to_string(&path).expect("a trap is text");
        for (name, strategy) in [("full", Strategy::Full), ("innermost", Strategy::Innermost)] {
            let problem = Problem::parse("trap", &text).expect("a trap is well-formed").with_strategy(strategy);
            let answers = [("YES", Verdict::Yes), ("NO", Verdict::No)].into_iter();
            let verdict = answers.into_iter().find(|(word, _)| text.contains(&format!("; {name}: {word}")));
            let verdict = verdict.map(|(_, verdict)| verdict);
            samples.push(Sample { statement: problem.statement().clone(), verdict, certificate: None });
        }
    }
    samples
});

/// The stored certificates, which use every rule.
pub(super) static STORED: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let sample = |path: PathBuf| {
        let problem = Problem::read(path.with_extension("ptrs")).expect("a stored certificate has its system");
        let json = fs::read(path).expect("a stored certificate can be read");
        let certificate: Certificate = serde_json::from_slice(&json).expect("a stored certificate is well-formed");
        let statement = problem.statement().clone().with_property(certificate.property());
        Sample { statement, verdict: Some(certificate.verdict), certificate: Some(certificate) }
    };
    let is_certificate = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "json");
    let folders = ["snapshots/stored/version-1", "snapshots/stored/version-1-questions"];
    folders.into_iter().flat_map(files_in).filter(is_certificate).map(sample).collect()
});

impl Sample {
    pub fn unknown(statement: Statement) -> Self {
        Self { statement, verdict: None, certificate: None }
    }

    /// No rule of the system has an extra variable.
    pub fn draw(dice: &mut Dice) -> Self {
        let source = dice.below(10);
        let sample = match source {
            0..=4 => dice.pick(&TRAPS).cloned(),
            5 | 6 => dice.pick(&STORED).filter(|own| own.statement.property == Property::Ast).cloned(),
            7 => Some(family(dice)),
            _ => None,
        };
        match sample.filter(|sample| !sample.statement.system.rules().iter().any(|(_, rule)| rule.has_extra_variable()))
        {
            Some(sample) if source == 4 || source == 6 => Self::unknown(neighbour(&sample.statement, dice)),
            Some(sample) => sample,
            None => Self::unknown(random_statement(dice)),
        }
    }

    /// Adds what the search finds up to `level`. That must pass the kernel, and agree with what is known.
    pub fn searched(mut self, scope: Scope, level: u8) -> Self {
        let (certificate, rejected) = probe::decide(&self.statement, scope, level);
        assert!(rejected.is_empty(), "the kernel rejects the search: {rejected:?}\n{}", show(&self.statement));
        let Some(certificate) = certificate else { return self };
        let json = serde_json::to_string(&certificate).expect("a certificate can be written");
        let report = || format!("{}\n{json}", show(&self.statement));
        let read: Certificate = serde_json::from_str(&json).unwrap_or_else(|why| panic!("{why}\n{}", report()));
        assert_eq!(read, certificate, "a certificate changes on its way through JSON");
        let verdict =
            check(&self.statement, &read, scope).unwrap_or_else(|why| panic!("{why}\n{}", report())).verdict();
        assert!(self.verdict.is_none_or(|known| known == verdict), "a wrong verdict\n{}", report());
        (self.verdict, self.certificate) = (Some(verdict), Some(certificate));
        self
    }
}

fn family(dice: &mut Dice) -> Sample {
    let Generated { system, known, .. } = generate::problem(dice.of(Family::EXACT), 0, dice.below(1 << 16) as u64);
    let (strategy, holds) = dice.of([(Strategy::Full, known.full), (Strategy::Innermost, known.innermost)]);
    let verdict = holds.map(|holds| if holds { Verdict::Yes } else { Verdict::No });
    Sample { statement: Statement::new(system, strategy, StartTerms::All), verdict, certificate: None }
}
