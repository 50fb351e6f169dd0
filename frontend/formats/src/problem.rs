//! A question about a rewrite system, as read from a file.

use std::fs::File;
use std::path::Path;

use surely_kernel::{Property, StartTerms, Statement, Strategy, System};

use crate::read::{self, Diagnostic, InputError, Kind, Origin, Reading, Syntax};
use crate::resources::files;
use crate::resources::limits::MAX_FILE_BYTES;
use crate::resources::stack::on_large_stack;
use crate::write::{self, Converted, Dialect};

/// A rewrite system, with the property that is asked of it, the strategy and the start terms.
#[derive(Clone, Debug)]
pub struct Problem {
    name: String,
    statement: Statement,
    origin: Origin,
    warnings: Vec<Diagnostic>,
    /// The user's names for the variables of the start term.
    variables: Vec<String>,
    term_warnings: Vec<Diagnostic>,
}

impl Problem {
    /// Reads a file in ARI, WST or XTC. Its content decides which.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let name = path.as_ref().display().to_string();
        let bytes = File::open(path)
            .and_then(|file| files::read_bounded(file, MAX_FILE_BYTES))
            .map_err(|error| Diagnostic::unplaced(format!("cannot read {name}: {error}")))?;
        Self::parse(&name, bytes)
    }

    /// Reads the contents of such a file. Messages and proofs call it `name`.
    pub fn parse(name: &str, contents: impl AsRef<[u8]>) -> Result<Self, InputError> {
        let Reading { statement, origin, warnings } = read::system(name, contents.as_ref())?;
        Ok(Self { name: name.to_owned(), origin, warnings, ..Self::from(statement) })
    }

    /// The same system under this strategy, whatever the file says.
    #[must_use]
    pub fn with_strategy(mut self, strategy: Strategy) -> Self {
        self.statement.strategy = strategy;
        self
    }

    /// The same system from these start terms, whatever the file says.
    #[must_use]
    pub fn with_start_terms(mut self, start: StartTerms) -> Self {
        (self.statement.start, self.origin.names_start_terms) = (start, true);
        (self.statement.from, self.variables, self.term_warnings) = (None, Vec::new(), Vec::new());
        self
    }

    /// The same system from the instances of one term, such as `roll(s(n))` or `(roll (s n))`.
    ///
    /// Its variables are the names that are no symbol of the system and no numeral. They stand for ground constructor
    /// terms.
    pub fn with_start_term(mut self, term: &str) -> Result<Self, InputError> {
        let read = on_large_stack(|| read::term_with_variables(term, &self.statement.system, &self.origin.declared))?;
        (self.statement.from, self.variables, self.term_warnings) = (Some(read.term), read.variables, read.warnings);
        Ok(self)
    }

    /// The same system with this question, whatever the file says. Unless start terms have been named, they are the
    /// basic terms for [`Property::Complexity`], and else all terms.
    #[must_use]
    pub fn with_property(mut self, property: Property) -> Self {
        self.statement.property = property;
        if !self.origin.names_start_terms {
            self.statement.start = read::default_start(property);
        }
        self
    }

    /// Says why the question has no answer, if its parts do not fit each other.
    pub fn validate(&self) -> Result<(), InputError> {
        let Statement { property, from, .. } = &self.statement;
        if let Some(error) = self.origin.other_cost.as_ref().filter(|_| property.is_about_runtime()) {
            return Err(error.clone());
        }
        let cause = match (property, from, self.variables.first()) {
            (Property::Probability, None, _) => {
                "a probability is that of one start term; give it with --from".to_owned()
            }
            (Property::Probability, _, Some(name)) => format!(
                "a probability needs a ground start term, but {} is no symbol of the system, so it is a variable",
                read::quote(name)
            ),
            (Property::Complexity, Some(_), _) => {
                "a complexity is about start terms of all sizes; for one start term, ask --property sast".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::unplaced(cause))
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The question as the kernel takes it.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// The first likely slips in the file, in the order of its lines.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The names that were taken for variables in the [start term](Self::with_start_term).
    pub fn start_variables(&self) -> &[String] {
        &self.variables
    }

    /// The likely slips in the start term.
    #[doc(hidden)]
    pub fn term_warnings(&self) -> &[Diagnostic] {
        &self.term_warnings
    }

    /// Writes the problem as ARI. Neither format has a place for one start term, or for the question of a probability.
    pub fn to_ari(&self) -> Converted {
        self.to_dialect(Dialect::Ari)
    }

    /// Writes the problem as WST.
    pub fn to_wst(&self) -> Converted {
        self.to_dialect(Dialect::Wst)
    }

    #[doc(hidden)]
    pub fn to_dialect(&self, dialect: Dialect) -> Converted {
        on_large_stack(|| write::convert(&self.statement, self.kind() == Kind::Probabilistic, dialect))
    }

    /// The start term for a second checker, if there is one and ARI can spell it.
    #[doc(hidden)]
    pub fn start_term_in_ari(&self) -> Option<String> {
        on_large_stack(|| write::ari::start_term(self.statement.from.as_ref()?, self.start_variables()))
    }

    /// The same question about another system, which is written as the same kind if it can be.
    #[doc(hidden)]
    #[must_use]
    pub fn with_system(mut self, system: System) -> Self {
        self.statement.system = system;
        self.warnings.clear();
        self
    }

    /// The kind that the file is written as, unless the rules do not fit it.
    #[doc(hidden)]
    pub fn kind(&self) -> Kind {
        let rules = self.statement.system.rules();
        match self.origin.kind {
            _ if !self.statement.system.is_sure() => Kind::Probabilistic,
            Kind::Probabilistic if rules.iter().any(|(_, rule)| rule.has_extra_variable()) => Kind::Terms,
            Kind::Strings if rules.symbols().any(|symbol| symbol.arity() != 1) => Kind::Terms,
            kind => kind,
        }
    }

    #[doc(hidden)]
    pub fn syntax(&self) -> Syntax {
        self.origin.syntax
    }
}

#[doc(hidden)]
impl From<Statement> for Problem {
    fn from(statement: Statement) -> Self {
        let origin = Origin {
            syntax: Syntax::Ari,
            kind: Kind::Terms,
            names_start_terms: statement.start != read::default_start(statement.property),
            declared: [].into(),
            other_cost: None,
        };
        let (warnings, variables, term_warnings) = Default::default();
        Self { name: "system".to_owned(), statement, origin, warnings, variables, term_warnings }
    }
}
