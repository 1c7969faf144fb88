//! A page of the manual as rustdoc. Its links are written for the repository, and need new targets.

use std::fs::read_to_string;
use std::io;
use std::path::Path;

pub(crate) fn page(path: &Path) -> io::Result<String> {
    let folder = path.parent().unwrap_or(path);
    let convert =
        |(index, part)| if index % 2 == 0 { relinked(part, folder) } else { Ok(part.into()) };
    let text = read_to_string(path)?;
    let parts = text.split("```").enumerate().map(convert).collect::<io::Result<Vec<_>>>()?;
    Ok(parts.join("```"))
}

/// Prose in which a link to a page leads to its module, a picture is embedded, and a link to any
/// other file is plain text.
fn relinked(mut prose: &str, folder: &Path) -> io::Result<String> {
    let mut converted = String::new();
    while let Some((before, rest)) = prose.split_once("](")
        && let Some((target, rest)) = rest.split_once(')')
    {
        let (file, anchor) = target.split_at(target.find('#').unwrap_or(target.len()));
        converted += &match before.rsplit_once('[') {
            Some((before, label))
                if !file.is_empty() && !file.contains("://") && folder.join(file).exists() =>
            {
                let name = file.rsplit('/').next().unwrap_or(file).to_lowercase();
                if let Some(page) = name.strip_suffix(".md") {
                    format!("{before}[{label}](crate::guide::{page}{anchor})")
                } else if name.ends_with(".svg") {
                    format!("{before}[{label}]({})", embedded(&read_to_string(folder.join(file))?))
                } else {
                    format!("{before}{label} (`{}`)", file.trim_start_matches("../"))
                }
            }
            _ => format!("{before}]({target})"),
        };
        prose = rest;
    }
    Ok(converted + prose)
}

fn embedded(picture: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b".,-=/".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("data:image/svg+xml,{}", picture.bytes().map(escape).collect::<String>())
}

#[cfg(test)]
#[test]
fn links_get_their_targets() {
    let convert = |prose| relinked(prose, Path::new(env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert_eq!(
        convert("On [0, 1] see [it](../README.md#use)."),
        "On [0, 1] see [it](crate::guide::readme#use)."
    );
    assert_eq!(convert("[the code](src/lib.rs)"), "the code (`src/lib.rs`)");
    let untouched = "[here](#top), [there](https://example.org/a.md), `#fs[i](x)`";
    assert_eq!(convert(untouched), untouched);
}
