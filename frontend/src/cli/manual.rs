//! `surely completions` and `surely man`, made from the same definitions as `--help`.

use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use surely_command::Failure;
use surely_command::console::print;

use super::{Cli, paths};

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = "Examples:
  surely completions bash > ~/.local/share/bash-completion/completions/surely
  surely completions fish > ~/.config/fish/completions/surely.fish")]
pub(super) struct Completions {
    /// The shell to complete in
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<(), Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "surely", &mut script);
        print(&String::from_utf8_lossy(&script))
    }
}

/// Print the man page, or write the pages of all commands
#[derive(Args)]
#[command(after_help = "Examples:
  surely man | man -l -
  surely man --out ~/.local/share/man/man1")]
pub(super) struct Man {
    /// Write surely.1, surely-prove.1 and so on into this directory
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Man {
    pub(super) fn run(self) -> Result<(), Failure> {
        let mut program = Cli::command().disable_help_subcommand(true);
        program.build();
        let Some(directory) = self.out else {
            return print(&page(&clap_mangen::Man::new(program))?);
        };
        std::fs::create_dir_all(&directory)
            .map_err(|error| Failure::usage(format!("cannot create {}: {error}", directory.display())))?;
        write_page(&program, &directory)?;
        program
            .get_subcommands()
            .filter(|command| !command.is_hide_set())
            .try_for_each(|command| write_page(command, &directory))
    }
}

fn write_page(command: &clap::Command, directory: &Path) -> Result<(), Failure> {
    let manual = clap_mangen::Man::new(command.clone());
    paths::write(&directory.join(manual.get_filename()), &page(&manual)?)
}

fn page(manual: &clap_mangen::Man) -> Result<String, Failure> {
    let mut page = Vec::new();
    manual.render(&mut page).map_err(Failure::usage)?;
    Ok(String::from_utf8_lossy(&page).into_owned())
}
