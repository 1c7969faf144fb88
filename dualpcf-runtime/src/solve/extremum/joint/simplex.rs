//! The dual simplex method in floating point. Its results are guesses that only steer.

/// A constraint that fails by less than this is taken to hold. Rows are scaled to about 1.
const FEASIBILITY: f64 = 1e-14;

/// A pivot is at least this fraction of the largest entry in its row.
const PIVOT: f64 = 1e-11;

/// Degenerate programs may cycle, so there are at most this many pivots for each variable.
const PIVOTS: usize = 12;

pub(super) struct Solution {
    /// A maximiser; `None` if the multipliers show that there is no feasible point.
    pub(super) point: Option<Vec<f64>>,
    /// A multiplier for each row, none of them negative.
    pub(super) multipliers: Vec<f64>,
}

/// Maximises `sign`·u[`axis`] over the u in [−1, 1]ⁿ with a·u + b ≥ 0 for each row (a, b).
pub(super) fn maximise(rows: &[Vec<f64>], n: usize, axis: usize, sign: f64) -> Solution {
    // Each line of the tableau is a slack as an affine function of the n slacks that are 0 at the
    // present vertex. That is first the corner at which every u is `sign`.
    let mut tableau = Vec::with_capacity((rows.len() + 2 * n + 1) * (n + 1));
    for row in rows {
        tableau.extend(row[..n].iter().map(|a| -sign * a));
        tableau.push(row[n] + sign * row[..n].iter().sum::<f64>());
    }
    let unit = |k, a, b| (0..n).map(move |j| if j == k { a } else { 0.0 }).chain([b]);
    tableau.extend((0..n).flat_map(|k| unit(k, 1.0, 0.0)));
    tableau.extend((0..n).flat_map(|k| unit(k, -1.0, 2.0)));
    tableau.extend(unit(axis, -1.0, 1.0));
    let objective = rows.len() + 2 * n;
    let mut tight: Vec<usize> = (rows.len()..rows.len() + n).collect();
    let line = |tableau: &[f64], index: usize| tableau[index * (n + 1)..][..=n].to_vec();
    let multipliers = |tight: &[usize], line: &[f64]| {
        let mut multipliers = vec![0.0; objective];
        tight.iter().zip(line).for_each(|(&row, a)| multipliers[row] = (-a).max(0.0));
        multipliers
    };
    for _ in 0..PIVOTS * n {
        let slack = |index: &usize| tableau[index * (n + 1) + n];
        let worst = (0..objective).min_by(|a, b| slack(a).total_cmp(&slack(b)));
        let Some(worst) = worst.filter(|worst| slack(worst) < -FEASIBILITY) else { break };
        let (pivot, costs) = (line(&tableau, worst), line(&tableau, objective));
        let least = PIVOT * pivot[..n].iter().fold(0.0, |most, a| a.abs().max(most));
        let ratio = |&k: &usize| (-costs[k]).max(0.0) / pivot[k];
        let better = |a: &usize, b: &usize| {
            ratio(a).total_cmp(&ratio(b)).then(pivot[*b].total_cmp(&pivot[*a]))
        };
        let Some(column) = (0..n).filter(|&k| pivot[k] > least).min_by(better) else {
            let mut multipliers = multipliers(&tight, &pivot);
            multipliers[worst] = 1.0;
            return Solution { point: None, multipliers };
        };
        for line in tableau.chunks_exact_mut(n + 1) {
            let factor = line[column] / pivot[column];
            line.iter_mut().zip(&pivot).for_each(|(entry, a)| *entry -= factor * a);
            line[column] = factor;
        }
        tight[column] = worst;
    }
    let point = (0..n).map(|k| sign * (1.0 - tableau[(rows.len() + k) * (n + 1) + n])).collect();
    Solution { point: Some(point), multipliers: multipliers(&tight, &line(&tableau, objective)) }
}
