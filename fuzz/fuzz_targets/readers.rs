#![no_main]

use surely_tests::guards;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| guards::READERS.run(bytes));
