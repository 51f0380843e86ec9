//! Generates the parsers from `grammar/`. LALRPOP has no way to include a file, so the parts of each grammar
//! are joined here.

use std::path::PathBuf;

/// Each parser is named after its first part.
const GRAMMARS: [&[&str]; 2] = [&["command", "queries", "paper"], &["ml", "queries"]];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    for parts in GRAMMARS {
        let mut grammar = String::new();
        for part in parts {
            let path = format!("grammar/{part}.lalrpop");
            println!("cargo::rerun-if-changed={path}");
            grammar += &std::fs::read_to_string(path)?;
        }
        let joined = folder.join(parts[0]).with_extension("lalrpop");
        std::fs::write(&joined, grammar)?;
        lalrpop::Configuration::new().set_out_dir(&folder).process_file(joined)?;
    }
    Ok(())
}
