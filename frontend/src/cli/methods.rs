//! The values of `--disable`.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::Options;

/// Listing the methods builds the whole schedule, so this does it only when a name is given or the help is shown.
#[derive(Clone)]
struct MethodNames;

impl TypedValueParser for MethodNames {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> clap::error::Result<String> {
        PossibleValuesParser::new(Options::methods()).parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Options::methods().into_iter().map(PossibleValue::new)))
    }
}

pub(super) fn with_method_names(flag: clap::Arg) -> clap::Arg {
    flag.value_parser(MethodNames)
}
