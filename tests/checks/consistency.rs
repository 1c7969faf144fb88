//! Every way of evaluating one program encloses the same value.

use crate::campaign::{self, Campaign};
use crate::grammar::Class::{Kinked, Partial, Rough, Smooth};
use crate::parse;
use crate::trial::{Answer, Fault, Trial, Verdict, require, require_overlap};
use dualpcf::rug::{Float, Rational};
use dualpcf::{Arrow, Bounds, Cancel, Dual, ErrorKind, Goal, Real, Shortfall, Term};
use std::time::{Duration, Instant};

const ANY_PROGRAM: Campaign = Campaign {
    share: 250,
    templates: &["$dual"],
    classes: &[Smooth, Kinked, Rough, Rough, Partial, Partial],
    size: 8,
    binders: 2,
    check: all_ways_agree,
};

#[test]
fn programs_without_binders() {
    Campaign { share: 310, size: 12, binders: 0, ..ANY_PROGRAM }.run();
}

#[test]
fn programs_with_binders() {
    ANY_PROGRAM.run();
}

#[test]
fn prepared_functions() {
    let templates = &["|x: real| $dual[x: real]"];
    Campaign { share: 50, templates, size: 6, binders: 1, check: preparing_agrees, ..ANY_PROGRAM }
        .run();
}

fn all_ways_agree(trial: &mut Trial) -> Verdict {
    let term: Term<Dual> = trial.term()?;
    // The first two goals start on hardware numbers, and the last never uses them for values.
    let goals = [
        trial.random.below(7),
        9 + trial.random.below(4),
        trial.random.pick(&[20, 20, 30, 30, 45, 70, 100, 250]),
    ];
    let mut answers: Vec<Answer> = Vec::new();
    for decimals in goals {
        if !answers.last().is_some_and(|last| last.fell_short(Shortfall::Timeout)) {
            answers.push(trial.at_decimals(decimals as u32, |goal| term.eval(goal))?);
        }
    }
    let finest = answers.last().expect("there is a first goal");
    let is_settled = finest.is_defined() && finest.is_accurate();
    for coarser in &answers {
        let evidence = || format!("{coarser}\n{finest}");
        require(!(coarser.is_undefined() && is_settled), "an error stands", evidence)?;
    }
    let reductions = reductions(&term, trial)?;
    // Anything encloses a value that does not exist.
    if trial.class == Partial && !finest.is_defined() {
        return Ok(finest.is_undefined());
    }
    let (is_informative, time) = (finest.is_narrow(), finest.time);
    if !finest.fell_short(Shortfall::Timeout) {
        answers.push(another_way(&term, trial)?);
    }
    if let Some(instance) = instance(trial)?.filter(Answer::is_defined) {
        for answer in &answers {
            require_overlap(answer, &instance, "an interval covers its ends")?;
        }
    }
    let cut = cut_short(&term, trial, time)?;
    for (index, answer) in answers.iter().enumerate() {
        for other in &answers[..index] {
            require_overlap(answer, other, "goals agree")?;
        }
        require_overlap(answer, &cut, "a run cut short agrees")?;
        if let (Ok(enclosure), Some((cost, bounds))) = (&answer.result, &reductions)
            && let Some((lo, hi)) = bounds.lo().zip(bounds.hi())
        {
            let evidence = || format!("{answer}\ncost {cost}: {}", show(bounds));
            require(enclosure.lo() <= *hi && enclosure.hi() >= *lo, "`at_cost` agrees", evidence)?;
        }
    }
    Ok(is_informative)
}

/// Evaluates to significant digits, or by refinements.
fn another_way(term: &Term<Dual>, trial: &mut Trial) -> Result<Answer, Fault> {
    let digits = trial.random.pick(&[1, 5, 13, 14, 17, 25]);
    if trial.random.below(2) == 0 {
        let goal = (format!("{digits} digits"), Goal::significant(digits));
        trial.answer(goal, trial.timeout / 4, |goal| term.eval(goal))
    } else {
        let goal = (format!("refined to {digits} decimals"), Goal::decimals(digits));
        trial
            .answer(goal, trial.timeout / 4, |goal| term.refinements(goal).last().expect("an item"))
    }
}

/// Evaluates with one end in place of each spliced interval, if there is any.
fn instance(trial: &mut Trial) -> Result<Option<Answer>, Fault> {
    let mut source = trial.source.to_owned();
    while let Some(dots) = source.find("..=") {
        let start = source[..dots].rfind('(').expect("a splice opens") + 1;
        let end = dots + source[dots..].find(')').expect("a splice closes");
        source.replace_range(
            if trial.random.below(2) == 0 { start..dots + 3 } else { dots..end },
            "",
        );
    }
    let term: Option<Term<Dual>> = parse::term(&source).filter(|_| source != trial.source);
    let goal = (source, Goal::decimals(20));
    term.map(|term| trial.answer(goal, trial.timeout, |goal| term.eval(goal))).transpose()
}

/// Stops an evaluation that would take about `whole`, by a timeout or from another thread.
fn cut_short(term: &Term<Dual>, trial: &mut Trial, whole: Duration) -> Result<Answer, Fault> {
    let time = whole.min(trial.timeout).mul_f64((trial.random.below(100) as f64 / 100.0).powi(2));
    let goal = Goal::decimals(trial.random.pick(&[10, 25]));
    if trial.random.below(16) > 0 {
        return trial
            .answer((format!("{goal:?} cut at {time:?}"), goal), time, |goal| term.eval(goal));
    }
    trial.answer((format!("{goal:?} cancelled at {time:?}"), goal), trial.timeout, |goal| {
        let cancel = Cancel::new();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(time);
                cancel.cancel();
            });
            term.eval(goal.cancel_on(&cancel))
        })
    })
}

/// Checks that ⟨e, n⟩ is nested as n rises for as long as it is cheap, and gives the last.
fn reductions(term: &Term<Dual>, trial: &Trial) -> Result<Option<(u32, Bounds)>, Fault> {
    let binders = ["int", "sup", "inf", "root", "argmax", "Y(", "rec "];
    let is_exponential = binders.iter().any(|binder| trial.source.contains(binder));
    let costs =
        if is_exponential { &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10][..] } else { &[0, 100, 800] };
    let (mut last, mut last_time) = (None::<(u32, Bounds)>, Duration::MAX);
    for &cost in costs {
        let start = Instant::now();
        let bounds = match term.at_cost(cost) {
            Ok(bounds) => bounds,
            Err(error) => {
                let is_possible = error.kind() == ErrorKind::Limit || trial.class == Partial;
                let evidence = || format!("cost {cost}: {error}");
                require(is_possible, "a defined program reduces", evidence)?;
                return Ok(last.filter(|_| error.kind() == ErrorKind::Limit));
            }
        };
        let time = start.elapsed();
        if let Some((_, wider)) = &last {
            let ends = bounds.lo().zip(bounds.hi());
            let is_nested = !wider.is_bounded()
                || ends.is_some_and(|(lo, hi)| wider.lo() <= Some(lo) && Some(hi) <= wider.hi());
            let evidence = || format!("cost {cost}: {}\nbefore: {}", show(&bounds), show(wider));
            require(is_nested, "`at_cost` is nested", evidence)?;
        }
        last = Some((cost, bounds));
        if time.mul_f64(time.div_duration_f64(last_time).max(2.0)) > trial.timeout / 20 {
            break;
        }
        last_time = time.max(Duration::from_micros(1));
    }
    Ok(last)
}

fn show(bounds: &Bounds) -> String {
    let end = |end: Option<&Rational>| {
        end.map_or("⊥".into(), |end| Float::with_val(110, end).to_string())
    };
    format!("[{}, {}]", end(bounds.lo()), end(bounds.hi()))
}

/// What a prepared function keeps from one call does not spoil the next, and an interval covers
/// the points in it.
fn preparing_agrees(trial: &mut Trial) -> Verdict {
    let function: Term<Arrow<Real, Dual>> = trial.term()?;
    let (prepared, mut is_informative) = (function.prepare(), false);
    for _ in 0..3 {
        let point = trial.random.pick(&[0.0, 1.0, 0.5, -1.0, 0.25, 0.3, 2.0, 1e-20]);
        let mut direct = trial.at_decimals(20, |goal| function.apply(point).eval(goal))?;
        direct.label += &format!(" at {point}");
        if direct.fell_short(Shortfall::Timeout) {
            break;
        }
        let (below, above) =
            trial.random.pick(&[(0.0, 0.0), (0.0, 0.0), (0.0, 1e-9), (0.5, 0.0), (0.01, 0.1)]);
        let (range, decimals) = (point - below..=point + above, trial.random.pick(&[3, 12, 20]));
        let mut kept = trial.at_decimals(decimals, |goal| match below + above == 0.0 {
            true => prepared.eval(point, goal),
            false => prepared.eval(range.clone(), goal),
        })?;
        kept.label += &format!(" prepared, at {range:?}");
        if trial.class < Partial || direct.is_defined() {
            require_overlap(&direct, &kept, "preparing agrees")?;
        }
        is_informative |= direct.is_narrow() && kept.is_narrow();
    }
    Ok(is_informative)
}

#[test]
#[ignore = "prints the answers for the programs on standard input"]
fn replay() {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let (goals, source) = line.split_once(" @ ").unwrap_or(("12 30", &line));
        let term: Term<Dual> = parse::term(source).expect("the source parses");
        println!("{source}");
        for decimals in goals.split(' ').map(|goal| goal.parse().expect("a goal is a number")) {
            let start = Instant::now();
            let result = term.eval(Goal::decimals(decimals).timeout(campaign::timeout()));
            let label = format!("{decimals} decimals");
            println!("    {}", Answer { label, result, time: start.elapsed() });
        }
    }
}
