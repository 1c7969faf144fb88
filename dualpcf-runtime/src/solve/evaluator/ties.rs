//! The ties that a value rests on. Trying these alone with many more bits spares the rest of the
//! graph, which may cost far more.

use super::Solver;
use super::value::Tie;

impl Solver {
    pub(in crate::solve) fn note(&mut self, tie: impl FnOnce() -> Tie) {
        if self.open_binders == 0 {
            self.ties.push(tie());
        }
    }

    /// The ties met since the effort last changed.
    pub(crate) fn take_ties(&mut self) -> Vec<Tie> {
        std::mem::take(&mut self.ties)
    }

    /// Whether the present effort leaves a tie as it was, to within 2^`target`.
    pub(crate) fn stands(&mut self, tie: &Tie, target: f64) -> bool {
        match tie {
            Tie::Switch(switch) => self.evaluate(*switch).range.contains_zero(),
            Tie::Within(binder, before) => {
                let now = self.evaluate(*binder);
                let gain = || (before.range.width() - now.range.width()).log2_mignitude();
                now.status == before.status
                    && now.range.is_bounded() == before.range.is_bounded()
                    && (!now.range.is_bounded() || gain() <= target)
            }
        }
    }
}
