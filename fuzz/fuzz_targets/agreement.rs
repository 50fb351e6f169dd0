#![no_main]

use surely_tests::guards;

libfuzzer_sys::fuzz_target!(init: guards::prepare(), |bytes: &[u8]| guards::AGREEMENT.run(bytes));
