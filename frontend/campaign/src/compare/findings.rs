//! One folder for each way in which a prover is wrong, with all that it takes to see that it is.

use std::ffi::OsStr;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use surely_command::{Failure, QuestionArgs};
use surely_formats::Problem;
use surely_kernel::{Property, Statement};

use super::placeholders::{Piece, copy_name};
use super::provers::Command;
use crate::results::is_about_termination;
use crate::supervisor::Execution;
use crate::words::Said;
use crate::{cannot, problems, program, scratch, shell_word, strategy_name};

pub(super) const SYSTEM: &str = "system.ari";
pub(super) const CERTIFICATE: &str = "certificate.json";

/// A wrong answer with its proof.
pub(super) struct Finding<'a> {
    pub(super) asked: &'a Problem,
    /// Our question, which the claim is an answer to.
    pub(super) question: &'a QuestionArgs,
    pub(super) claim: &'a Said,
    /// The statement as ARI.
    pub(super) system: String,
    pub(super) certificate: Vec<u8>,
    pub(super) output: String,
    /// The name and contents of the file that the prover saw, if that is not `system`.
    pub(super) original: Option<(String, &'a [u8])>,
    /// A recorded answer has none.
    pub(super) command: Option<&'a Command>,
}

pub(super) fn output_of(execution: &Execution) -> String {
    let Execution { stdout, stderr, .. } = execution;
    if stderr.is_empty() { stdout.clone() } else { format!("{stdout}\n[standard error]\n{stderr}") }
}

/// A folder name that is the same for the same wrong answer, and that is safe whatever the prover's name.
pub(super) fn name(prover: &str, claim: &Said, statement: &Statement, identity: &str) -> String {
    let plain = prover.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' }).take(40);
    let mut key = format!("{prover}\n{claim}\n{:?}\n{:?}\n{identity}", statement.strategy, statement.start);
    if !is_about_termination(statement) {
        key += statement.property.name();
    }
    format!("{}-{}", plain.collect::<String>(), problems::digest(key.as_bytes()))
}

pub(super) struct Findings(PathBuf);

impl Findings {
    pub(super) fn under(out: &Path) -> Result<Self, Failure> {
        let directory = out.join("findings");
        std::fs::create_dir_all(&directory).map_err(cannot("create", &directory))?;
        Ok(Self(directory))
    }

    pub(super) fn directory(&self) -> &Path {
        &self.0
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.join(name).join(CERTIFICATE).is_file()
    }

    /// The name comes from a results file, so it is trusted only if it is of the form that [`name`] gives.
    pub(super) fn remove(&self, name: &str) {
        if name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter)) && self.has(name) {
            let _ = std::fs::remove_dir_all(self.0.join(name));
        }
    }

    /// Fills the folder under a temporary name, so that it is whole or absent. The first of two equal findings stays.
    pub(super) fn add(&self, name: &str, finding: &Finding) -> Result<(), Failure> {
        let (folder, script) = (self.0.join(name), finding.script()?);
        let written = scratch::unless_interrupted(|| {
            let draft = tempfile::Builder::new()
                .prefix(".")
                .permissions(PermissionsExt::from_mode(0o777))
                .tempdir_in(&self.0)?;
            let write = |name: &str, contents: &[u8]| std::fs::write(draft.path().join(name), contents);
            write(SYSTEM, finding.system.as_bytes())?;
            write(CERTIFICATE, &finding.certificate)?;
            write("output.txt", finding.output.as_bytes())?;
            finding.original.iter().try_for_each(|(name, contents)| write(name, contents))?;
            let copies = finding.command.map_or_else(Vec::new, |command| command.copies(finding.asked));
            copies.iter().try_for_each(|(name, text)| write(name, text.as_bytes()))?;
            write("repeat.sh", &script)?;
            std::fs::set_permissions(draft.path().join("repeat.sh"), PermissionsExt::from_mode(0o755))?;
            std::fs::rename(draft.path(), &folder)
        });
        if self.has(name) { Ok(()) } else { written.map_err(cannot("write", &folder)) }
    }
}

impl Finding<'_> {
    fn script(&self) -> Result<Vec<u8>, Failure> {
        let quoted = |word: &str| shell_word(OsStr::new(word));
        let in_folder = |name: &str| [b"\"$here\"/".as_slice(), &quoted(name)].concat();
        let strategy = strategy_name(self.asked.statement().strategy);
        let property =
            self.question.property.map(Property::from).filter(|&own| own.is_about_runtime() || own.asks_for_bounds());
        let opening = format!(
            "#!/bin/sh\n# For {strategy} rewriting, the prover says {}{}. The certificate proves the opposite.\n\
             here=$(cd \"$(dirname \"$0\")\" && pwd) || exit 2\n",
            self.claim,
            property.map_or_else(String::new, |property| format!(" to the question {}", property.name()))
        );
        let asking = match self.command {
            Some(command) => {
                let directory = std::env::current_dir().map_err(cannot("find", Path::new(".")))?;
                let spelled = |piece: &Piece| match piece {
                    Piece::Text(text) => quoted(text),
                    Piece::File => in_folder(self.original.as_ref().map_or(SYSTEM, |(name, _)| name)),
                    Piece::Copy(dialect) => in_folder(copy_name(*dialect, self.asked)),
                };
                let words: Vec<Vec<u8>> =
                    command.words(self.asked).iter().map(|word| word.iter().flat_map(spelled).collect()).collect();
                [b"(cd ", shell_word(directory.as_os_str()).as_slice(), b" && exec ", &words.join(&b' '), b")"].concat()
            }
            None => [b"cat ".as_slice(), &in_folder("output.txt")].concat(),
        };
        let mut checking =
            vec![shell_word(&program::installed()?), quoted("check"), in_folder(SYSTEM), in_folder(CERTIFICATE)];
        checking.extend(property.map(|property| quoted(&format!("--property={}", property.name()))));
        checking.extend(self.question.from.iter().map(|term| quoted(&format!("--from={term}"))));
        let closing = format!(" --strategy {strategy}\n");
        Ok([opening.as_bytes(), &asking, b"\necho '--- the certificate:'\n", &checking.join(&b' '), closing.as_bytes()]
            .concat())
    }
}
