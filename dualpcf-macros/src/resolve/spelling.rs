//! The name that a misspelling was meant to be.

/// How many of the latest definitions are worth comparing with.
pub(super) const CANDIDATES: usize = 200;

/// Names from other languages, and what they are here.
const SYNONYMS: &[(&str, &str)] = &[
    ("log", "ln"),
    ("e", "exp(1)"),
    ("pow", "x ^ y"),
    ("powi", "x ^ y"),
    ("powf", "x ^ y"),
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("lgamma", "ln_gamma"),
    ("gammaln", "ln_gamma"),
    ("integral", "int"),
    ("integrate", "int"),
    ("fix", "Y"),
    ("diff", "L"),
    ("derivative", "L"),
    ("grad", "gradient"),
    ("prod", "product"),
    ("heaviside", "step"),
    ("oo", "infinity"),
    ("Inf", "infinity"),
    ("INFINITY", "infinity"),
    ("not", "!"),
    ("fst", "pair.0"),
    ("snd", "pair.1"),
    ("relu", "max(0, x)"),
    ("clamp", "max(low, min(x, high))"),
    ("sign", "if 0 < x { 1 } else { -1 }"),
    ("log2", "ln(x) / ln(2)"),
    ("log10", "ln(x) / ln(10)"),
];

/// The first of the closest candidates, if a third of the letters or fewer are wrong.
pub(super) fn nearest<'c>(
    name: &str,
    candidates: impl Iterator<Item = &'c str>,
) -> Option<&'c str> {
    if let Some((_, ours)) = SYNONYMS.iter().find(|(theirs, _)| *theirs == name) {
        return Some(ours);
    }
    let letters = |word: &str| word.chars().flat_map(char::to_lowercase).collect::<Vec<_>>();
    let name = letters(name);
    let scored = candidates.map(|candidate| (distance(&name, &letters(candidate)), candidate));
    let (edits, best) = scored.min_by_key(|&(edits, _)| edits)?;
    (edits <= name.len() / 3).then_some(best)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours from `a` to `b`.
fn distance(a: &[char], b: &[char]) -> usize {
    let (mut before, mut above) = (Vec::new(), (0..=b.len()).collect::<Vec<_>>());
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let replaced = above[j] + usize::from(a[i] != b[j]);
            let swapped = i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j];
            let best = replaced.min(row[j] + 1).min(above[j + 1] + 1);
            row.push(if swapped { best.min(before[j - 1] + 1) } else { best });
        }
        before = std::mem::replace(&mut above, row);
    }
    above[b.len()]
}
