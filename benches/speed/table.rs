//! Jobs in rows, and their results as Markdown.

use crate::job::{Job, Sample};
use std::error::Error;

/// How many processes run each job. Those of one row take turns, so that they meet the same noise.
const ROUNDS: usize = 3;

pub struct Row {
    pub label: String,
    pub jobs: Vec<Job>,
}

pub fn row(label: impl Into<String>, jobs: impl IntoIterator<Item = Job>) -> Row {
    Row { label: label.into(), jobs: jobs.into_iter().collect() }
}

pub struct Table {
    pub name: &'static str,
    pub header: &'static [&'static str],
    pub rows: Vec<Row>,
    /// What follows a row's label.
    pub cells: fn(&[Sample]) -> Vec<String>,
    /// A last row, from the samples of all the others.
    pub summary: Option<Summary>,
}

type Summary = fn(&[Vec<Sample>]) -> Vec<String>;

impl Table {
    /// A table of the best time of each job.
    pub fn of_times(name: &'static str, header: &'static [&'static str], rows: Vec<Row>) -> Self {
        let cells = |samples: &[Sample]| samples.iter().map(|sample| time(sample.best)).collect();
        Self { name, header, rows, cells, summary: None }
    }

    /// Prints each line as soon as it is known, and returns them all.
    pub fn measure(&self) -> Result<String, Box<dyn Error>> {
        let mut text = String::new();
        let mut line = |cells: &[String]| {
            let line = format!("| {} |\n", cells.join(" | "));
            print!("{line}");
            text += &line;
        };
        line(&Vec::from_iter(self.header.iter().map(|title| title.to_string())));
        line(&[vec!["---".into()], vec!["---:".into(); self.header.len() - 1]].concat());
        let mut all = Vec::new();
        for (index, Row { label, jobs }) in self.rows.iter().enumerate() {
            let mut samples = vec![Sample::UNKNOWN; jobs.len()];
            for (column, job) in (0..ROUNDS).flat_map(|_| jobs.iter().enumerate()) {
                samples[column] = samples[column].least(job.sample(self.name, index, column)?);
            }
            line(&[vec![label.clone()], (self.cells)(&samples)].concat());
            all.push(samples);
        }
        if let Some(summary) = self.summary {
            line(&summary(&all));
        }
        Ok(text)
    }

    /// The page with `text` in place of the table that follows the comment `<!-- name -->`.
    pub fn replace_in(&self, page: &str, text: &str) -> Result<String, String> {
        let mark = format!("<!-- {} -->\n", self.name);
        let (before, rest) = page.split_once(&mark).ok_or(format!("the page lacks {mark}"))?;
        let after: String =
            rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
        Ok([before, &mark, text, &after].concat())
    }
}

/// Two significant digits, or all those before the point.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", (1.0 - value.log10().floor()).clamp(0.0, 2.0) as usize)
}

pub fn time(seconds: f64) -> String {
    match seconds {
        ..0.9995e-3 => format!("{} µs", figure(seconds * 1e6)),
        ..0.9995 => format!("{} ms", figure(seconds * 1e3)),
        _ => format!("{} s", figure(seconds)),
    }
}

pub fn times(ratio: f64) -> String {
    format!("{}×", figure(ratio))
}
