//! `surely generate`: seeded problems, most of them with answers that owe nothing to the prover.

mod branching;
mod chains;
mod decisions;
mod equations;
mod helpers;
mod mdp;
mod model;
mod mutant;
mod random;
mod walk;
mod weights;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueEnum;
use fastrand::Rng;
use num_traits::One;
use surely_command::{Failure, console};
use surely_formats::{Problem, files, write};
use surely_kernel::{StartTerms, Statement, Strategy, System};

use self::model::Drawn;
pub use self::model::Start;
pub use super::answers::Known;
use super::sketch::Sketch;
use super::{cannot, problems};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Family {
    /// Finite Markov decision processes, with exact answers
    Mdp,
    /// Branching processes with several types, with exact answers
    Branching,
    /// Walks with one counter, with exact answers
    Walk,
    /// Small random systems
    Random,
    /// Systems with a weight nudged, a variable copied or an overlap added
    Mutant,
}

impl Family {
    /// The families whose answers are known for both strategies.
    pub const EXACT: [Self; 3] = [Self::Mdp, Self::Branching, Self::Walk];

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A system, and its answers from all start terms.
#[derive(Clone)]
pub struct Generated {
    pub system: System,
    /// Whether it is AST.
    pub known: Known,
    /// Whether its expected runtime is finite.
    pub finite: Known,
    start: Arc<dyn Fn() -> Option<Start> + Send + Sync>,
}

impl Generated {
    /// A start term with its probability, if the family can compute one.
    pub fn start(&self) -> Option<Start> {
        (self.start)()
    }
}

/// The problem that `surely generate --seed SEED` writes as `FAMILY-SEED-INDEX.ari`.
pub fn problem(family: Family, seed: u64, index: u64) -> Generated {
    candidates(family, seed, index, &[]).next().expect("the draws never end")
}

/// The draws for one problem, of which the first that fits is taken.
fn candidates(family: Family, seed: u64, index: u64, parents: &[Sketch]) -> impl Iterator<Item = Generated> {
    // Each problem has a stream of its own, so it does not depend on the count or on the other families.
    let mix = |state: u64, part: u64| Rng::with_seed(state ^ part).u64(..);
    let mut rng = Rng::with_seed([seed, family as u64, index].into_iter().fold(0, mix));
    // A mutant of a huge system may pass one of the kernel's limits, and then has no system.
    std::iter::repeat_with(move || draw(&mut rng, family, parents)).filter_map(
        |Drawn { sketch, known, finite, start }| {
            Some(Generated { system: sketch.system()?, known, finite, start: start.into() })
        },
    )
}

fn draw(rng: &mut Rng, family: Family, parents: &[Sketch]) -> Drawn {
    match family {
        Family::Mdp => mdp::draw(rng),
        Family::Branching => branching::draw(rng),
        Family::Walk => walk::draw(rng),
        Family::Random => random::draw(rng).into(),
        Family::Mutant => {
            let exact = Family::EXACT[rng.usize(..Family::EXACT.len())];
            let parent = rng.choice(parents).cloned().unwrap_or_else(|| draw(rng, exact, &[]).sketch);
            mutant::of(rng, parent).into()
        }
    }
}

/// Write seeded problems as ARI files, with their answers in answers.tsv
///
/// The answers of the families mdp, branching and walk are computed exactly, without the prover. The others
/// are listed as `?`.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surely generate --seed 1 --count 500 --out problems
  surely generate --seed 1 --count 100 --out mutants --from examples")]
pub struct Generate {
    /// The same seed gives the same problems
    #[arg(long, value_name = "N")]
    seed: u64,
    /// How many problems to write, from the families in turn
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..=10_000_000))]
    count: u64,
    /// The directory to write to; no file in it is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A family to draw from; may be repeated [default: all, or mutant with --from]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    family: Vec<Family>,
    /// The systems to make mutants of, as files or directories [default: those of the exact families]
    #[arg(long, value_name = "PATH", num_args = 1..)]
    from: Vec<PathBuf>,
    /// Also write starts.tsv, with a start term of each problem whose probability of stopping can be computed
    #[arg(long)]
    starts: bool,
    /// Keep the total of each rule's weights within this; AProVE reads up to 2147483647
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    max_weight: Option<u64>,
}

impl Generate {
    pub fn run(self) -> Result<(), Failure> {
        let (families, parents) = (self.families()?, self.parents()?);
        let problems = || {
            let turns = (0..).flat_map(|index| families.iter().map(move |&family| (family, index)));
            turns.take(self.count as usize).map(|(family, index)| {
                let name = format!("{}-{}-{index:05}.ari", family.name(), self.seed);
                self.problem(family, index, &parents).map(|generated| (name, generated))
            })
        };
        // The table comes first, so that a directory of other problems is refused before anything is written.
        let word = |answer: Option<bool>| answer.map_or("?", |yes| if yes { "YES" } else { "NO" });
        let runtime = |answer: Option<bool>| answer.map_or("?", |yes| if yes { "finite" } else { "infinite" });
        let mut table = "problem\tinnermost\tfull\tinnermost_runtime\tfull_runtime\n".to_owned();
        let mut starts = "problem\tstart\tstrategy\tanswer\tprobability\n".to_owned();
        for problem in problems() {
            let (name, generated) = problem?;
            let Generated { known, finite, .. } = generated;
            let cells = [word(known.innermost), word(known.full), runtime(finite.innermost), runtime(finite.full)];
            table += &format!("{name}\t{}\n", cells.join("\t"));
            if let Some(start) = self.starts.then(|| generated.start()).flatten() {
                let answer = word(Some(start.is_exact && start.probability.is_one()));
                starts += &format!("{name}\t{}\tinnermost\t{answer}\t{}\n", start.term, start.written_probability());
            }
        }
        std::fs::create_dir_all(&self.out).map_err(cannot("create", &self.out))?;
        write_new(&self.out.join("answers.tsv"), &table)?;
        if self.starts {
            write_new(&self.out.join("starts.tsv"), &starts)?;
        }
        for problem in problems() {
            let (name, Generated { system, .. }) = problem?;
            let problem = Problem::from(Statement::new(system, Strategy::Full, StartTerms::All));
            write_new(&self.out.join(name), problem.to_ari().text())?;
        }
        console::note(format!("wrote {} problems and answers.tsv to {}", self.count, self.out.display()));
        Ok(())
    }

    /// Weights are never rounded, as that could change the answer. A system beyond the limit is drawn again.
    fn problem(&self, family: Family, index: u64, parents: &[Sketch]) -> Result<Generated, Failure> {
        const MAX_DRAWS: usize = 100_000;
        let fits =
            |generated: &Generated| self.max_weight.is_none_or(|most| write::fits_weight(&generated.system, most));
        candidates(family, self.seed, index, parents).take(MAX_DRAWS).find(fits).ok_or_else(|| {
            Failure::usage(format!(
                "none of {MAX_DRAWS} draws from the family {} is within --max-weight; raise it",
                family.name()
            ))
        })
    }

    fn families(&self) -> Result<Vec<Family>, Failure> {
        let mut families = Family::value_variants().to_vec();
        if !self.family.is_empty() {
            families.retain(|family| self.family.contains(family));
        } else if !self.from.is_empty() {
            families = vec![Family::Mutant];
        }
        if !self.from.is_empty() && !families.contains(&Family::Mutant) {
            return Err(Failure::usage("--from serves only the family mutant; add --family mutant"));
        }
        Ok(families)
    }

    fn parents(&self) -> Result<Vec<Sketch>, Failure> {
        let mut parents = Vec::new();
        for entry in problems::find(&self.from, Some(&self.out))? {
            parents.push(Sketch::of(&Problem::read(&entry.path)?.statement().system));
        }
        parents.retain(|parent| !parent.rules.is_empty());
        if parents.is_empty() && !self.from.is_empty() {
            return Err(Failure::usage("--from names no system with a rule to change"));
        }
        Ok(parents)
    }
}

/// Writes a file, unless it is there already with these contents.
fn write_new(path: &Path, contents: &str) -> Result<(), Failure> {
    if path.symlink_metadata().is_err() {
        files::write_whole(path, contents.as_bytes()).map_err(cannot("write", path))
    } else if path.is_file() && std::fs::read(path).map_err(cannot("read", path))? == contents.as_bytes() {
        Ok(())
    } else {
        Err(Failure::usage(format!("{} is there with other contents; choose another --out", path.display())))
    }
}
