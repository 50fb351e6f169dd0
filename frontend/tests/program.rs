//! The program itself. Because this test exists, `cargo test` builds it for the end-to-end tests.

use std::process::Command;

#[test]
fn the_program_knows_its_version() {
    let output = Command::new(env!("CARGO_BIN_EXE_surely")).arg("--version").output().unwrap();
    assert!(output.status.success());
    assert_eq!(String::from_utf8_lossy(&output.stdout), format!("surely {}\n", env!("CARGO_PKG_VERSION")));
}
