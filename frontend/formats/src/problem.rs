//! A question about a rewrite system, as read from a file.

use std::fs::File;
use std::path::Path;

use surely_kernel::{Property, StartTerms, Statement, Strategy, System};

use crate::read::{self, Diagnostic, InputError, Kind, Reading, Syntax};
use crate::resources::files;
use crate::resources::limits::MAX_FILE_BYTES;
use crate::resources::stack::on_large_stack;
use crate::write::{self, Converted, Dialect};

/// A rewrite system, with the property that is asked of it, the strategy and the start terms.
#[derive(Clone, Debug)]
pub struct Problem {
    name: String,
    statement: Statement,
    syntax: Syntax,
    kind: Kind,
    warnings: Vec<Diagnostic>,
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
        let Reading { statement, syntax, kind, warnings } = read::system(name, contents.as_ref())?;
        Ok(Self { name: name.to_owned(), statement, syntax, kind, warnings })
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
        self.statement.start = start;
        self
    }

    /// The same system with this question, whatever the file says.
    #[must_use]
    pub fn with_property(mut self, property: Property) -> Self {
        self.statement.property = property;
        self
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

    /// Writes the problem as ARI.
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
        match self.kind {
            _ if !self.statement.system.is_sure() => Kind::Probabilistic,
            Kind::Probabilistic if rules.iter().any(|(_, rule)| rule.has_extra_variable()) => Kind::Terms,
            Kind::Strings if rules.symbols().any(|symbol| symbol.arity() != 1) => Kind::Terms,
            kind => kind,
        }
    }

    #[doc(hidden)]
    pub fn syntax(&self) -> Syntax {
        self.syntax
    }
}

#[doc(hidden)]
impl From<Statement> for Problem {
    fn from(statement: Statement) -> Self {
        Self { name: "system".to_owned(), statement, syntax: Syntax::Ari, kind: Kind::Terms, warnings: Vec::new() }
    }
}
