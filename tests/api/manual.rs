//! The README and the pages under `docs/` hold together.

use std::fs::{read_dir, read_to_string};
use std::path::Path;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The pages under `docs/`, as paths from the root.
fn pages() -> Vec<String> {
    let names = read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let paths = names.map(|name| format!("docs/{}", name.display()));
    paths.filter(|path| path.ends_with(".md")).collect()
}

/// A page without its blocks of code.
fn prose(page: &Path) -> String {
    read_to_string(page).unwrap().split("```").step_by(2).collect()
}

fn links(page: &Path) -> Vec<String> {
    let text: String = prose(page).split('`').step_by(2).collect();
    text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0.to_owned())).collect()
}

fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    prose(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_page_is_a_doctest_and_is_listed_in_the_readme() {
    let doctests = read_to_string(root().join("src/lib.rs")).unwrap();
    let listed = links(&root().join("README.md"));
    for page in pages() {
        assert!(doctests.contains(&format!("\"../{page}\"")), "add {page} to src/lib.rs");
        assert!(listed.contains(&page), "add {page} to the README's table");
    }
}

#[test]
fn relative_links_lead_somewhere() {
    for name in pages().into_iter().chain(["README.md".into()]) {
        let page = root().join(&name);
        for link in links(&page).iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            assert!(target.exists(), "{name} links to {link}, which does not exist");
            let found = anchor.is_empty() || anchors(&target).iter().any(|known| known == anchor);
            assert!(found, "{name} links to {link}, which has no such heading");
        }
    }
}
