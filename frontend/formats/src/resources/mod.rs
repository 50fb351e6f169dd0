//! What input may take of the machine: its limits, a stack that suffices within them, and files.

pub mod files;
pub mod limits;
pub mod stack;
