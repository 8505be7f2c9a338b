//! No proof refutes a satisfiable formula, and an accepted DRAT proof yields valid LRAT.
#![no_main]

use satderby_check::{Checking, verify_proof};
use satderby_core::Cnf;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let cube =
        (0..8).map(|row| (1..=3).map(|v| if row >> (v - 1) & 1 == 1 { v } else { -v }).collect());
    let clauses: Vec<Vec<i32>> = cube.chain([vec![4], vec![-4, 5], vec![-5, -4, 6]]).collect();
    let (satisfiable, unsatisfiable) =
        (Cnf::from_dimacs(&clauses[1..]), Cnf::from_dimacs(&clauses));
    let mut checking = Checking::default();
    assert!(verify_proof(&satisfiable, "fuzz", Box::new(bytes), checking).is_err());
    // This refuses a proof that needs a witness.
    checking.keep_lrat = true;
    if let Ok(certificate) = verify_proof(&unsatisfiable, "fuzz", Box::new(bytes), checking) {
        let mut lrat = Vec::new();
        certificate.write_lrat(&mut lrat).unwrap();
        if !lrat.is_empty() {
            verify_proof(&unsatisfiable, "lrat", Box::new(&lrat[..]), checking).unwrap();
        }
    }
});
