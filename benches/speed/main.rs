//! The tables of `docs/performance.md`.
//!
//! `cargo bench --bench speed -- [--write] [TABLE…]` prints the tables whose names contain one of
//! the words, or all of them. `--write` also replaces them in that page.

mod gradients;
mod growth;
mod integrals;
mod job;
mod solvers;
mod table;

use std::error::Error;
use table::Table;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/performance.md");

fn tables() -> Vec<Table> {
    vec![
        integrals::against_arb(),
        integrals::half_line(),
        integrals::long(),
        integrals::first_call(),
        integrals::hard(),
        #[cfg(feature = "rayon")]
        integrals::threads(),
        solvers::suprema(),
        solvers::equations(),
        solvers::prepared(),
        gradients::whole(),
        growth::tenfold(),
        #[cfg(feature = "rayon")]
        growth::threads(),
    ]
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, name, row, column] = &arguments[..]
        && flag == job::CHILD_FLAG
    {
        let table = tables().into_iter().find(|table| table.name == name).ok_or("no such table")?;
        return table.rows[row.parse::<usize>()?].jobs[column.parse::<usize>()?].run_here();
    }
    let words: Vec<&String> = arguments.iter().filter(|word| !word.starts_with("--")).collect();
    let is_wanted =
        |table: &Table| words.is_empty() || words.iter().any(|word| table.name.contains(*word));
    for table in tables().into_iter().filter(is_wanted) {
        println!("\n{}\n", table.name);
        match table.measure() {
            Ok(text) if arguments.iter().any(|word| word == "--write") => {
                std::fs::write(PAGE, table.replace_in(&std::fs::read_to_string(PAGE)?, &text)?)?;
            }
            Ok(_) => {}
            Err(error) => println!("left out: {error}"),
        }
    }
    Ok(())
}
