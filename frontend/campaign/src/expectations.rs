//! The questions of a run of `bench`, and what its table and the headers of its files know about them.

use std::collections::HashMap;

use clap::ValueEnum;
use surely_command::{Failure, PropertyArg, QuestionArgs};
use surely_formats::Problem;
use surely_kernel::{Statement, Strategy};

use super::answers::{self, Known};
use super::labels::{self, Label, Topic};
use super::problems::Entry;
use super::results::{Reply, is_about_termination};
use super::tables::{Expected, StartRow};
use super::words::Said;

/// Each map goes by the name of an entry.
#[derive(Default)]
pub(super) struct Expectations {
    flags: QuestionArgs,
    /// The questions that rows of the table ask.
    questions: HashMap<String, QuestionArgs>,
    termination: HashMap<String, Known>,
    labels: HashMap<String, Vec<Label>>,
}

impl Expectations {
    /// Also gives the entries of the run: one for each file, or one for each row of a table of start terms.
    pub(super) fn new(
        files: Vec<Entry>,
        table: Option<&Expected>,
        flags: &QuestionArgs,
    ) -> Result<(Vec<Entry>, Self), Failure> {
        let (mut entries, mut all) = (Vec::new(), Self { flags: flags.clone(), ..Self::default() });
        for file in files {
            match table.and_then(|table| table.starts(&file)) {
                Some(rows) => entries.extend(rows.into_iter().filter_map(|row| all.add_start(&file, row))),
                None => {
                    all.add_file(&file, table)?;
                    entries.push(file);
                }
            }
        }
        if entries.is_empty() {
            return Err(Failure::usage("no row of the table has a start term and a strategy that fit the flags"));
        }
        entries.sort_by(|one, other| one.name.cmp(&other.name));
        Ok((entries, all))
    }

    fn add_file(&mut self, entry: &Entry, table: Option<&Expected>) -> Result<(), Failure> {
        let (listed, header) = (table.and_then(|table| table.of(entry)), self.in_header(entry)?);
        if listed.or(header).is_some() {
            let known = listed.unwrap_or_default().and(header.unwrap_or_default());
            self.termination.insert(entry.name.clone(), known.ok_or_else(|| contradiction(entry))?);
        }
        self.labels.extend(table.map(|table| (entry.name.clone(), table.labels(entry))));
        Ok(())
    }

    /// A header answers the question that its file asks, which the flags may have changed.
    fn in_header(&self, entry: &Entry) -> Result<Option<Known>, Failure> {
        let bytes = entry.bytes()?;
        let known = Known::in_header(&bytes);
        if known.is_none() || (self.flags.property.is_none() && self.flags.start_terms.is_none()) {
            return Ok(known);
        }
        let Ok(stated) = Problem::parse(&entry.name, &bytes) else { return Ok(None) };
        let asked = self.flags.apply(stated.clone()).ok().filter(|asked| is_about_termination(asked.statement()));
        Ok(known.zip(asked).map(|(known, asked)| known.carried(stated.statement(), asked.statement())))
    }

    /// The flags choose among the rows. A start term with a variable has no probability.
    fn add_start(&mut self, file: &Entry, StartRow { term, strategy, labels }: StartRow) -> Option<Entry> {
        let has_variable = || {
            let problem = Problem::read(&file.path).and_then(|problem| problem.with_start_term(&term));
            problem.is_ok_and(|problem| !problem.start_variables().is_empty())
        };
        if self.flags.from.as_ref().is_some_and(|wanted| *wanted != term)
            || self.flags.strategy.zip(strategy).is_some_and(|(wanted, own)| wanted != own)
            || (self.flags.property == Some(PropertyArg::Probability) && has_variable())
        {
            return None;
        }
        let under = strategy.and_then(|own| own.to_possible_value()).map(|own| format!(" ({})", own.get_name()));
        let name = format!("{} from {term}{}", file.name, under.unwrap_or_default());
        let strategy = strategy.or(self.flags.strategy);
        let question = QuestionArgs { from: Some(term), strategy, start_terms: None, ..self.flags.clone() };
        self.questions.insert(name.clone(), question);
        self.labels.insert(name.clone(), labels);
        Some(Entry { name, path: file.path.clone() })
    }

    pub(super) fn question(&self, entry: &Entry) -> &QuestionArgs {
        self.questions.get(&entry.name).unwrap_or(&self.flags)
    }

    pub(super) fn about_termination(&self, entry: &Entry, strategy: Strategy) -> Option<Said> {
        self.termination.get(&entry.name).map(|known| Reply::of(known.under(strategy)).into())
    }

    /// `stated` is the question of the file, whose contents are `bytes`.
    pub(super) fn known(
        &self,
        entry: &Entry,
        bytes: &[u8],
        stated: &Statement,
        asked: &Statement,
    ) -> Result<Option<Said>, Failure> {
        if is_about_termination(asked) {
            return Ok(self.about_termination(entry, asked.strategy));
        }
        let names_a_strategy = |key: &str| key.starts_with("innermost") || key.starts_with("full");
        let header = answers::header(bytes).into_iter().filter(|(key, _)| names_a_strategy(key));
        let mut labels: Vec<Label> =
            header.filter_map(|(key, value)| Topic::named(&key, Some(stated))?.label(&value).ok()).collect();
        labels.extend(self.labels.get(&entry.name).into_iter().flatten().cloned());
        if labels.is_empty() {
            return Ok(None);
        }
        labels::answer(&labels, asked).map(Some).ok_or_else(|| contradiction(entry))
    }
}

fn contradiction(entry: &Entry) -> Failure {
    Failure::usage(format!("the known answers of {:?} contradict each other", entry.name))
}
