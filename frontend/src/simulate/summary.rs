//! What a set of runs shows: the share that stopped, and how long they took.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde_json::json;

use super::outcomes::Outcomes;
use super::{End, Settings};

const CAVEAT: &str = "This is evidence, not proof: it covers one start term, one scheduler and bounded runs.";
const BAR_WIDTH: u64 = 40;
/// The standard deviations that hold 95 % of a normal distribution.
const Z: f64 = 1.959_963_984_540_054;

pub(crate) struct Summary {
    settings: Settings,
    /// For each length, how many runs stopped after that many steps.
    lengths: BTreeMap<u64, u64>,
    too_long: u64,
    too_large: u64,
    pub(super) outcomes: Outcomes,
}

impl Summary {
    pub(super) fn new(settings: Settings) -> Self {
        Self { settings, lengths: BTreeMap::new(), too_long: 0, too_large: 0, outcomes: Outcomes::default() }
    }

    pub(super) fn record(&mut self, end: End) {
        match end {
            End::Stopped { steps, .. } => *self.lengths.entry(steps).or_default() += 1,
            End::TooLong => self.too_long += 1,
            End::TooLarge => self.too_large += 1,
        }
    }

    pub(crate) fn runs(&self) -> u64 {
        self.stopped() + self.too_long + self.too_large
    }

    fn stopped(&self) -> u64 {
        self.lengths.values().sum()
    }

    fn mean(&self) -> f64 {
        self.lengths.iter().map(|(&steps, &runs)| steps as f64 * runs as f64).sum::<f64>() / self.stopped() as f64
    }

    /// The normal approximation at 95 %, for the mean length of the runs that stop within the limit.
    fn mean_interval(&self) -> Option<(f64, f64)> {
        let (mean, count) = (self.mean(), self.stopped() as f64);
        let squares: f64 = self.lengths.iter().map(|(&steps, &runs)| (steps as f64 - mean).powi(2) * runs as f64).sum();
        let radius = Z * (squares / (count - 1.0) / count).sqrt();
        (self.stopped() > 1).then_some(((mean - radius).max(0.0), mean + radius))
    }

    fn median(&self) -> Option<u64> {
        let half = self.stopped().div_ceil(2);
        let mut seen = 0;
        self.lengths.iter().find_map(|(&steps, runs)| {
            seen += runs;
            (seen >= half).then_some(steps)
        })
    }

    /// The runs that stopped, in classes of length 0, 1, 2–3, 4–7 and so on.
    fn classes(&self) -> Vec<(String, u64)> {
        let class = |steps: &u64| u64::BITS - steps.leading_zeros();
        let (Some(first), Some(last)) = (self.lengths.keys().next(), self.lengths.keys().next_back()) else {
            return Vec::new();
        };
        let row = |bits: u32| {
            let high = u64::MAX.checked_shr(u64::BITS - bits).unwrap_or(0);
            let (low, high) = (high.div_ceil(2), high.min(self.settings.steps));
            let label = if low == high { low.to_string() } else { format!("{low}–{high}") };
            (label, self.lengths.range(low..=high).map(|(_, runs)| runs).sum())
        };
        (class(first)..=class(last)).map(row).collect()
    }

    pub(crate) fn to_json(&self) -> String {
        let (low, high) = wilson_interval(self.stopped(), self.runs());
        let summary = json!({
            "scheduler": self.settings.scheduler.name(),
            "seed": self.settings.seed,
            "step_limit": self.settings.steps,
            "runs": self.runs(),
            "stopped": self.stopped(),
            "too_long": self.too_long,
            "too_large": self.too_large,
            "interval": [low, high],
            "mean": (self.stopped() > 0).then(|| self.mean()),
            "mean_interval": self.mean_interval(),
            "lengths": self.lengths.iter().collect::<Vec<_>>(),
            "stuck": self.outcomes.stuck,
            "normal_forms": self.outcomes.sorted(),
            "note": CAVEAT,
        });
        format!("{summary}\n")
    }
}

impl Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { scheduler, seed, steps, .. } = self.settings;
        let (stopped, runs) = (self.stopped(), self.runs());
        let (low, high) = wilson_interval(stopped, runs);
        // Rounded outwards, so that the interval shows 100 % only if it reaches it.
        let (low, high) = ((low * 1000.0).floor() / 10.0, (high * 1000.0).ceil() / 10.0);
        let share = (stopped as f64 / runs as f64 * 1000.0 + 1e-9).floor() / 10.0;
        writeln!(out, "{stopped} of {runs} runs stopped within {steps} steps: {share:.1} %")?;
        writeln!(out, "95 % confidence interval: {low:.1} % to {high:.1} %")?;
        writeln!(out, "Scheduler: {}. Seed: {seed}.", scheduler.description())?;
        if let (Some(median), Some(longest)) = (self.median(), self.lengths.keys().next_back()) {
            let mean = self.mean();
            writeln!(out, "Steps of the runs that stopped: median {median}, mean {mean:.1}, longest {longest}.")?;
        }
        if let Some((low, high)) = self.mean_interval() {
            let (low, high) = ((low * 10.0).floor() / 10.0, (high * 10.0).ceil() / 10.0);
            writeln!(out, "95 % confidence interval of that mean: {low:.1} to {high:.1} steps")?;
            if stopped < runs {
                writeln!(
                    out,
                    "It leaves out the runs that were cut off, so the mean of all runs may even be infinite."
                )?;
            }
        }

        let mut rows = self.classes();
        let cut_off = [(format!("over {steps}"), self.too_long), ("term too large".to_owned(), self.too_large)];
        rows.extend(cut_off.into_iter().filter(|&(_, runs)| runs > 0));
        let width = rows.iter().map(|(label, _)| label.chars().count()).fold("steps".len(), usize::max);
        let tallest = rows.iter().map(|&(_, runs)| runs).fold(1, u64::max);
        writeln!(out, "\n{:>width$}  {:>7}", "steps", "runs")?;
        for (label, runs) in rows {
            let bar = "█".repeat((runs * BAR_WIDTH).div_ceil(tallest) as usize);
            writeln!(out, "{}", format!("{label:>width$}  {runs:>7}  {bar}").trim_end())?;
        }
        writeln!(out, "{}\n{CAVEAT}", self.outcomes.table(runs))
    }
}

/// Wilson's score interval at 95 %. Unlike the normal approximation, it is not empty at shares of 0 and 1.
fn wilson_interval(successes: u64, trials: u64) -> (f64, f64) {
    let (k, n) = (successes as f64, trials as f64);
    let centre = (k + Z * Z / 2.0) / (n + Z * Z);
    let radius = Z / (n + Z * Z) * (k * (n - k) / n + Z * Z / 4.0).sqrt();
    (if successes == 0 { 0.0 } else { centre - radius }, if successes == trials { 1.0 } else { centre + radius })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::Scheduler;

    #[test]
    fn the_interval_of_the_mean_is_two_standard_errors_wide_on_each_side() {
        let mut summary = Summary::new(Settings { scheduler: Scheduler::Innermost, seed: 0, runs: 100, steps: 100 });
        summary.lengths = BTreeMap::from([(7, 1)]);
        assert_eq!(summary.mean_interval(), None);
        summary.lengths = BTreeMap::from([(10, 50), (30, 50)]);
        let (low, high) = summary.mean_interval().unwrap();
        assert!((low - 18.03).abs() < 0.01 && (high - 21.97).abs() < 0.01);
    }

    #[test]
    fn the_ends_of_the_interval_solve_the_score_equation() {
        let (low, high) = wilson_interval(30, 100);
        let score = |p: f64| (0.3 - p) / (p * (1.0 - p) / 100.0).sqrt();
        assert!((score(low) - 1.96).abs() < 1e-3 && (score(high) + 1.96).abs() < 1e-3);
    }

    #[test]
    fn runs_that_all_stop_leave_room_for_doubt() {
        let (low, high) = wilson_interval(1000, 1000);
        assert!(low > 0.996 && low < 0.997 && high == 1.0);
    }
}
