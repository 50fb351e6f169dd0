//! Writes the seed corpus of the fuzz targets again. It takes a few minutes.

use surely_formats::stack::on_large_stack;
use surely_tests::guards::corpus;

fn main() -> std::io::Result<()> {
    std::fs::write(surely_tests::root().join(corpus::FILE), on_large_stack(corpus::choose))
}
