//! The flag `--format` of `prove` and `check`.

use clap::ValueEnum;

use crate::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum FormatArg {
    /// The verdict on the first line, then the proof
    Text,
    /// One JSON object
    Json,
    /// One self-contained page
    Html,
    /// A proof to paste into a paper
    Latex,
}

impl From<FormatArg> for Format {
    fn from(format: FormatArg) -> Self {
        match format {
            FormatArg::Text => Self::Text,
            FormatArg::Json => Self::Json,
            FormatArg::Html => Self::Html,
            FormatArg::Latex => Self::Latex,
        }
    }
}
