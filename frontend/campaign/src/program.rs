//! The running program, which a campaign starts again and again, even if its file is replaced meanwhile.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use surely_command::Failure;

use super::cannot;

/// A path that starts this very build, for as long as this process lives.
pub(super) fn running() -> Result<OsString, Failure> {
    let link = std::fs::read_link("/proc/self").map(|process| Path::new("/proc").join(process).join("exe"));
    link.ok().filter(|link| link.exists()).map_or_else(installed, |link| Ok(link.into()))
}

/// The path of the program's file, for a script that runs later or elsewhere.
pub(super) fn installed() -> Result<OsString, Failure> {
    let path = std::env::current_exe().map_err(cannot("find", Path::new("the running program")))?;
    // So Linux marks the name of a file that has been replaced.
    let unmarked = path.as_os_str().as_bytes().strip_suffix(b" (deleted)").filter(|_| !path.exists());
    Ok(unmarked.map_or_else(|| path.clone().into(), |bytes| OsString::from_vec(bytes.to_vec())))
}
