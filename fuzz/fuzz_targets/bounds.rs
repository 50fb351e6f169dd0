#![no_main]

use surely_tests::guards::{self, Target};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| guards::run(Target::Bounds, arbitrary::Unstructured::new(bytes)));
