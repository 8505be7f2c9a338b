//! The tiers of learned clauses (Oh, 2015), with limits that follow which glues conflicts use
//! (Gstrein, Pollitt, Schidler, Fleury and Biere, 2025).

use crate::config::Config;

/// The highest glue of each tier. The third tier has the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tiers {
    pub(crate) core: u32,
    pub(crate) middle: u32,
}

/// By glue: how often such a clause took part in a conflict. The last count is for all higher ones.
pub(crate) struct Usage {
    uses: Vec<u64>,
    pub(crate) tiers: Tiers,
}

impl Usage {
    pub(crate) fn new(config: &Config) -> Self {
        let tiers = Tiers { core: config.core_glue, middle: config.middle_glue };
        Self { uses: vec![0; config.middle_max_glue as usize + 2], tiers }
    }

    #[inline]
    pub(crate) fn count(&mut self, glue: u32) {
        let last = self.uses.len() - 1;
        self.uses[last.min(glue as usize)] += 1;
    }

    pub(crate) fn update_tiers(&mut self, config: &Config) {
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
                core: covering(config.core_percent).min(config.core_max_glue),
                middle: covering(config.middle_percent).min(config.middle_max_glue),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_cover_their_shares_of_the_uses() {
        let config = Config::default();
        let mut usage = Usage::new(&config);
        usage.update_tiers(&config);
        assert_eq!(usage.tiers, Tiers { core: 2, middle: 6 });
        for glue in [1, 1, 1, 1, 1, 2, 2, 3, 4, 500] {
            usage.count(glue);
        }
        usage.update_tiers(&config);
        assert_eq!(usage.tiers, Tiers { core: 1, middle: 4 });
        for _ in 0..20 {
            usage.count(12);
        }
        usage.update_tiers(&config);
        assert_eq!(usage.tiers, Tiers { core: 3, middle: 7 });
    }
}
