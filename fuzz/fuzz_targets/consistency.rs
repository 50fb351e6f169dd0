#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use surely_tests::guards::CONSISTENCY;

fuzz_target!(init: surely_fuzz::start(), |bytes: &[u8]| -> Corpus { surely_fuzz::run(CONSISTENCY, bytes) });
