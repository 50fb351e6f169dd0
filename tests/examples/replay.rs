//! Runs a fuzz target on each input in a folder, without libFuzzer. A build with coverage counters uses it.

use surely_formats::stack::on_large_stack;
use surely_tests::guards;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, folder] = &arguments[..] else { return Err("usage: replay TARGET FOLDER".into()) };
    let target = match name.as_str() {
        "readers" => guards::READERS,
        "checker" => guards::CHECKER,
        "lying" => guards::LYING,
        "semantics" => guards::SEMANTICS,
        "bounds" => guards::BOUNDS,
        "agreement" => guards::AGREEMENT,
        "consistency" => guards::CONSISTENCY,
        _ => return Err(format!("there is no target {name}").into()),
    };
    let inputs = std::fs::read_dir(folder)?.map(|entry| std::fs::read(entry?.path()));
    let inputs: Vec<Vec<u8>> = inputs.collect::<Result<_, _>>()?;
    on_large_stack(|| inputs.iter().for_each(|input| drop(target.run(input))));
    Ok(())
}
