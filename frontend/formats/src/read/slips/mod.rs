//! Warnings about files that have a meaning, but probably not the one intended. They never change what is read.

mod calls;
mod names;
mod near_misses;
mod places;

use surely_kernel::System;

pub(super) use self::names::arguments;
pub(crate) use self::names::looks_like_variable;
pub(super) use self::near_misses::is_near;
use self::places::Places;
use super::draft::{Draft, Kind};
use super::fault::Fault;

/// `system` is what `draft` has been resolved to. Of two warnings for one place, the more telling comes first.
pub(super) fn find(draft: &Draft, system: &System, encoding_guessed: bool) -> Vec<Fault> {
    let mut slips = names::find(draft, encoding_guessed);
    // The letters of strings are no functions, so nothing calls them.
    if draft.kind != Kind::Strings {
        let places = Places::new(draft, system);
        slips.extend(near_misses::find(&places));
        slips.extend(calls::find(&places));
    }
    slips
}
