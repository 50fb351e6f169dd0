//! Links a release build of the program statically, where the machine can.
//!
//! Most proofs take under a millisecond, and loading the shared C and C++ libraries takes as long again. Cargo cannot
//! give `-C target-feature=+crt-static` to one program alone. So this script writes linker scripts under the names of
//! the shared libraries, which lead the linker to their archives. Programs that use this crate link as they always do.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Each shared library that the standard library or the solver asks for, and the archives that stand in for it.
const ARCHIVES: [(&str, &str); 4] = [
    ("libstdc++.so", "-l:libstdc++.a"),
    ("libgcc_s.so", "-l:libgcc_eh.a -l:libgcc.a"),
    ("libm.so", "-l:libm.a"),
    ("libc.so", "-l:libc.a -l:libgcc_eh.a -l:libgcc.a"),
];

/// Uses what a static link could break: threads, unwinding and the functions of `libm`.
const PROBE: &str = "
    fn main() {
        let worker = std::thread::spawn(|| std::panic::resume_unwind(Box::new(())));
        let caught: std::thread::Result<()> = worker.join();
        assert!(caught.is_err() && std::hint::black_box(2f64).powf(0.5) > 1.4);
    }";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=SURELY_LINK");
    let flags = if is_wanted() { static_flags() } else { None };
    for flag in flags.unwrap_or_default() {
        println!("cargo::rustc-link-arg-bins={flag}");
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Who sets a linker or flags of their own, as a packager does, gets the usual link.
fn is_wanted() -> bool {
    variable("PROFILE") == "release"
        && variable("SURELY_LINK") != "dynamic"
        && variable("TARGET") == variable("HOST")
        && variable("TARGET").ends_with("-linux-gnu")
        && variable("RUSTC_LINKER").is_empty()
        && variable("CARGO_ENCODED_RUSTFLAGS").is_empty()
}

/// The linker's flags, if a small program links and runs with them.
fn static_flags() -> Option<Vec<String>> {
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    for (shared, archives) in ARCHIVES {
        fs::write(folder.join(shared), format!("GROUP({archives})\n")).ok()?;
    }
    let flags = vec![format!("-L{}", folder.to_str()?), "-static-pie".to_owned()];
    probe_runs(&folder, &flags)?.then_some(flags)
}

fn probe_runs(folder: &Path, flags: &[String]) -> Option<bool> {
    let (source, program) = (folder.join("probe.rs"), folder.join("probe"));
    fs::write(&source, PROBE).ok()?;
    let mut compiler = Command::new(env::var_os("RUSTC")?);
    compiler.arg(&source).arg("-o").arg(&program);
    if env::var_os("CARGO_FEATURE_SEARCH").is_some() {
        compiler.arg("-lstdc++");
    }
    compiler.args(flags.iter().map(|flag| format!("-Clink-arg={flag}")));
    Some(compiler.output().ok()?.status.success() && Command::new(program).output().ok()?.status.success())
}
