//! What the entry points of the fuzz targets share. The targets themselves are in `tests/src/guards`.

use std::os::unix::process::CommandExt;
use std::process::Command;

use libfuzzer_sys::Corpus;
use surely_tests::guards::{self, Target};

/// With a hundred thousand features, libFuzzer's usual schedule takes nine tenths of the time. And each byte of an
/// input is one choice of a generator, so a mutation can keep the other choices only if inputs may be long at once.
/// An input that takes two minutes is a finding.
const DEFAULTS: [&str; 3] = ["-entropic=0", "-len_control=0", "-timeout=120"];

/// Starts the program again with the defaults before its own flags, which can override them.
pub fn start() {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    if !arguments.iter().any(|argument| argument == DEFAULTS[0]) {
        let program = std::env::current_exe().expect("a program knows its own path");
        let failure = Command::new(program).args(DEFAULTS).args(arguments).exec();
        panic!("the fuzzer cannot start again: {failure}");
    }
    guards::prepare();
}

pub fn run(target: Target, bytes: &[u8]) -> Corpus {
    if target.run(bytes).is_slow { Corpus::Reject } else { Corpus::Keep }
}
