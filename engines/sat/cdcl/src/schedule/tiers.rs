//! The tiers of learned clauses (Oh, 2015), with limits that follow which glues conflicts use
//! (Gstrein, Pollitt, Schidler, Fleury and Biere, 2025).

/// The usual fixed limits, which hold until there are uses to go by.
const FIXED: Tiers = Tiers { core: 2, middle: 6 };
/// The percentages of all uses that the core, and the core with the middle tier, are to cover.
const CORE_PERCENT: u64 = 50;
const MIDDLE_PERCENT: u64 = 90;
/// Where all glues are high, wider tiers would keep most clauses, and make conflicts three times as slow.
const WIDEST: Tiers = Tiers { core: 3, middle: 7 };
/// Higher glues are counted as this.
const MAX_GLUE: usize = WIDEST.middle as usize + 1;

/// The highest glue of each tier. The third tier has the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tiers {
    pub(crate) core: u32,
    pub(crate) middle: u32,
}

/// By glue: how often such a clause took part in a conflict.
pub(crate) struct Usage {
    uses: Vec<u64>,
    pub(crate) tiers: Tiers,
}

impl Usage {
    pub(crate) fn new() -> Self {
        Self { uses: vec![0; MAX_GLUE + 1], tiers: FIXED }
    }

    #[inline]
    pub(crate) fn count(&mut self, glue: u32) {
        self.uses[MAX_GLUE.min(glue as usize)] += 1;
    }

    pub(crate) fn update_tiers(&mut self) {
        let total: u64 = self.uses.iter().sum();
        let covering = |percent: u64| {
            let mut covered = 0;
            let is_enough = |uses: &u64| {
                covered += uses;
                100 * covered >= percent * total
            };
            self.uses.iter().position(is_enough).expect("all glues cover all uses") as u32
        };
        if total > 0 {
            self.tiers = Tiers {
                core: covering(CORE_PERCENT).min(WIDEST.core),
                middle: covering(MIDDLE_PERCENT).min(WIDEST.middle),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_cover_their_shares_of_the_uses() {
        let mut usage = Usage::new();
        usage.update_tiers();
        assert_eq!(usage.tiers, FIXED);
        for glue in [1, 1, 1, 1, 1, 2, 2, 3, 4, 500] {
            usage.count(glue);
        }
        usage.update_tiers();
        assert_eq!(usage.tiers, Tiers { core: 1, middle: 4 });
        for _ in 0..20 {
            usage.count(12);
        }
        usage.update_tiers();
        assert_eq!(usage.tiers, WIDEST);
    }
}
