//! Generates the parser from `grammar/`. LALRPOP has no way to include a file, so the grammar of the
//! commands and that of their types and terms are joined here.

use std::path::PathBuf;

const PARTS: [&str; 2] = ["grammar/command.lalrpop", "grammar/paper.lalrpop"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut grammar = String::new();
    for part in PARTS {
        println!("cargo::rerun-if-changed={part}");
        grammar += &std::fs::read_to_string(part)?;
    }
    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    let joined = folder.join("command.lalrpop");
    std::fs::write(&joined, grammar)?;
    lalrpop::Configuration::new().set_out_dir(folder).process_file(joined)
}
