//! The catalogue of SATLIB (Holger Hoos and Thomas Stützle): where each set is, and its answers.
//!
//! The answers serve the cross-check alone. No engine sees them.

use satderby_core::{Answer, nearest};

/// The address under which the catalogue's paths lie.
pub const SATLIB_SITE: &str = "https://www.cs.ubc.ca/~hoos/SATLIB";

/// Tells from a file's name, without its ending, whether it is satisfiable.
type IsSat = fn(&str) -> bool;

const SAT: IsSat = |_| true;
const UNSAT: IsSat = |_| false;

/// Variables and clauses, as in the names of the sets.
const RANDOM_SIZES: &[&str] = &[
    "20-91", "50-218", "75-325", "100-430", "125-538", "150-645", "175-753", "200-860", "225-960",
    "250-1065",
];
/// Likewise vertices and edges.
const FLAT_SIZES: &[&str] =
    &["30-60", "50-115", "75-180", "100-239", "125-301", "150-360", "175-417", "200-479"];

/// Folder, name, description and answers of the sets that come in one size.
const SINGLE_SETS: [(&str, &str, &str, IsSat); 20] = [
    ("BMS", "RTI_k3_n100_m429", "random 3-SAT", SAT),
    ("BMS", "BMS_k3_n100_m429", "backbone-minimal random 3-SAT", SAT),
    ("PLANNING/BlocksWorld", "blocksworld", "blocks-world planning", SAT),
    ("PLANNING/Logistics", "logistics", "logistics planning", SAT),
    ("AIS", "ais", "all-interval series", SAT),
    ("QG", "QG", "quasigroups", |name| {
        [
            "qg1-07", "qg1-08", "qg2-07", "qg2-08", "qg3-08", "qg4-09", "qg5-11", "qg6-09",
            "qg7-09", "qg7-13",
        ]
        .contains(&name)
    }),
    ("BMC", "bmc", "bounded model checking", SAT),
    ("DIMACS/AIM", "aim", "artificial 3-SAT", |name| name.contains("yes")),
    ("DIMACS/LRAN", "f", "large random 3-SAT", SAT),
    ("DIMACS/JNH", "jnh", "random clauses of mixed length", |name| {
        let satisfiable =
            [1, 7, 12, 17, 201, 204, 205, 207, 209, 210, 212, 213, 217, 218, 220, 301];
        name.trim_start_matches("jnh").parse().is_ok_and(|number| satisfiable.contains(&number))
    }),
    ("DIMACS/DUBOIS", "dubois", "XOR chains", UNSAT),
    ("DIMACS/GCP", "gcp-large", "large graph colouring", SAT),
    ("DIMACS/PARITY", "parity", "learning a parity function", SAT),
    ("DIMACS/II", "inductive-inference", "inductive inference", SAT),
    ("DIMACS/HANOI", "hanoi", "towers of Hanoi", SAT),
    ("DIMACS/BF", "bf", "circuit faults: bridges", UNSAT),
    ("DIMACS/SSA", "ssa", "circuit faults: stuck-at", |name| name.starts_with("ssa7552")),
    ("DIMACS/PHOLE", "pigeon-hole", "pigeonhole", UNSAT),
    ("DIMACS/PRET", "pret", "two-colouring with parity", UNSAT),
    ("Bejing", "Bejing", "the Beijing competition of 1996", |name| name != "2bitadd_10"),
];

/// One archive of SATLIB.
#[derive(Clone, Debug)]
pub struct SatlibSet {
    folder: &'static str,
    name: String,
    description: &'static str,
    is_sat: IsSat,
}

impl SatlibSet {
    /// Every set.
    pub fn all() -> Vec<Self> {
        let mut sets = Vec::new();
        let mut add = |folder, name: String, description, is_sat| {
            sets.push(Self { folder, name, description, is_sat })
        };
        for size in RANDOM_SIZES {
            add("RND3SAT", format!("uf{size}"), "uniform random 3-SAT, satisfiable", SAT);
            // The smallest has no unsatisfiable twin.
            if *size != RANDOM_SIZES[0] {
                add("RND3SAT", format!("uuf{size}"), "uniform random 3-SAT, unsatisfiable", UNSAT);
            }
        }
        for clauses in [403, 411, 418, 423, 429, 435, 441, 449] {
            for backbone in [10, 30, 50, 70, 90] {
                let name = format!("CBS_k3_n100_m{clauses}_b{backbone}");
                add("CBS", name, "random 3-SAT with a set backbone size", SAT);
            }
        }
        for size in FLAT_SIZES {
            add("GCP", format!("flat{size}"), "3-colouring flat graphs", SAT);
        }
        for morphing in (0..=8).map(|exponent| format!("lp{exponent}")).chain(["p0".to_owned()]) {
            add("SW-GCP", format!("sw100-8-{morphing}-c5"), "5-colouring small-world graphs", SAT);
        }
        for (folder, name, description, is_sat) in SINGLE_SETS {
            add(folder, name.to_owned(), description, is_sat);
        }
        sets
    }

    /// The set of this name, in any case. The error suggests the nearest.
    pub fn find(name: &str) -> Result<Self, String> {
        let sets = Self::all();
        sets.iter().find(|set| set.name.eq_ignore_ascii_case(name)).cloned().ok_or_else(|| {
            let near = nearest(name, sets.iter().map(Self::name)).unwrap_or_default();
            format!("SATLIB has no set `{name}`; did you mean `{near}`? `satderby fetch --list` lists them")
        })
    }

    /// The name, which is that of its archive.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A few words on its instances.
    pub fn description(&self) -> &str {
        self.description
    }

    /// The archive's path under [`SATLIB_SITE`] or a mirror.
    pub fn path(&self) -> String {
        format!("Benchmarks/SAT/{}/{}.tar.gz", self.folder, self.name)
    }

    /// The answer of the member at `path`.
    pub fn answer_of(&self, path: &str) -> Option<Answer> {
        let (name, _) = path.rsplit('/').next()?.split_once(".cnf")?;
        Some(if (self.is_sat)(name) { Answer::Sat } else { Answer::Unsat })
    }
}
