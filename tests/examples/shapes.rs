//! Writes the large and hostile inputs of `benchmarks/measure` into the directory that is its argument.

use std::path::PathBuf;
use std::{env, fs, io};

use surely_tests::shapes;

fn main() -> io::Result<()> {
    let directory = PathBuf::from(env::args_os().nth(1).ok_or_else(|| io::Error::other("usage: shapes DIRECTORY"))?);
    let write = |name: String, contents: String| fs::write(directory.join(name), contents);
    for count in [500, 5_000] {
        shapes::many_rules(count)
            .into_iter()
            .try_for_each(|(name, text)| write(format!("{name}-{count}.ptrs"), text))?;
    }
    for (name, text) in shapes::deep(2_000).into_iter().chain(shapes::hostile_systems()) {
        write(format!("{name}.ptrs"), text)?;
    }
    for (name, system, certificate) in shapes::hostile_certificates() {
        write(format!("{name}.system"), system)?;
        write(format!("{name}.json"), certificate)?;
    }
    Ok(())
}
