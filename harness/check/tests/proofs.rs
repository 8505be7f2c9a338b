//! Proofs written by hand, for the corners of DRAT and LRAT.

use satderby_check::{Certificate, CheckError, Checking, Obstacle, verify_proof};
use satderby_core::Cnf;

fn square() -> Cnf {
    Cnf::from_dimacs([&[1, 2][..], &[-1, 2], &[1, -2], &[-1, -2], &[3, 4]])
}

fn check(cnf: &Cnf, proof: &[u8]) -> Result<Certificate, String> {
    check_reading(cnf, proof, false)
}

fn check_reading(cnf: &Cnf, proof: &[u8], exact_deletions: bool) -> Result<Certificate, String> {
    let mut checking = Checking::default();
    checking.keep_lrat = true;
    checking.exact_deletions = exact_deletions;
    let certificate =
        verify_proof(cnf, "proof", Box::new(proof), checking).map_err(|error| error.to_string())?;
    let mut lrat = Vec::new();
    certificate.write_lrat(&mut lrat).unwrap();
    if !lrat.is_empty() {
        verify_proof(cnf, "lrat", Box::new(&lrat[..]), Checking::default())
            .expect("the LRAT made from a valid proof is valid");
    }
    Ok(certificate)
}

#[test]
fn each_format_is_recognised_and_gives_the_core() {
    let proofs: [&[u8]; 9] = [
        b"o proof DRUP\n2 0\n0\n",
        b"%RUPD32 4 5   \n2 0\n0\n",
        b"o 1 1 2 0\no 2 -1 2 0\na 6 2 0 l 1 2 0\nd 1 1 2 0\nr 6 1 0\na 7 0\nf 7 0\n",
        b"o\x01\x02\x04\x00a\x06\x04\x00l\x02\x04\x00d\x01\x02\x04\x00a\x07\x00",
        b"c comment\n2 0\nd 1 2 0\n0\n",
        b"d 3 4 0\r\n2 0\r\n",
        b"a\x04\x00d\x02\x04\x00a\x00",
        b"5 d 5 0\n6 2 0 1 2 0\n7 0 6 3 4 0\n",
        b"a\x0c\x04\x00\x02\x04\x00a\x0e\x00\x0c\x06\x08\x00",
    ];
    for proof in proofs {
        assert_eq!(
            check(&square(), proof).unwrap().core,
            [0, 1, 2, 3],
            "{}",
            String::from_utf8_lossy(proof)
        );
    }
}

#[test]
fn a_rejection_names_the_step() {
    let satisfiable = Cnf::from_dimacs([[1, 2], [-1, 3], [-1, -3]]);
    for (cnf, proof, reason) in [
        (&square(), "", "ends after step 0"),
        (&square(), "c\n0\n", "step 1 (line 2): the empty clause"),
        (&square(), "3 1 0\n2", "step 2 (line 2): the proof ends inside a step"),
        (&square(), "d 1 2 0\n2 0\n0\n", "step 2 (line 2): lemma (2) follows neither"),
        (&satisfiable, "1 0\n0\n", "step 1 (line 1): lemma (1) follows neither"),
        (&square(), "6 2 0 1 0\n7 0 6 3 4 0\n", "step 1 (line 1): lemma 6 (2)"),
        (&square(), "6 2 0 1 2 0\n6 d 3 0\n7 0 6 3 4 0\n", "hint 3 is no current clause"),
        (&square(), "6 0 1 2 0\n", "hint 1 is neither unit nor false"),
    ] {
        let found = check(cnf, proof.as_bytes()).unwrap_err();
        assert!(found.contains(reason), "{proof:?}: {found}");
    }
}

#[test]
fn rat_defines_new_variables() {
    // 9 is defined as 2, and the refutation goes through it.
    let proof = b"9 -2 0\n-9 2 0\n9 1 0\n9 -1 0\nd 1 2 0\nd -1 2 0\n9 0\n0\n";
    assert!(check(&square(), proof).unwrap().checked >= 3);
}

#[test]
fn a_deleted_unit_no_longer_propagates() {
    // With (1) gone, (-1) is RAT. It would refute the formula only if 1 stayed true.
    let satisfiable = Cnf::from_dimacs([&[1][..], &[-1, 2], &[2, 3]]);
    for is_exact in [false, true] {
        assert!(check_reading(&satisfiable, b"d 1 0\n-1 0\n0\n", is_exact).is_err());
    }
    // What the unit implied stays if another clause implies it too.
    let cnf = Cnf::from_dimacs([
        &[1][..],
        &[5],
        &[-1, 2],
        &[-5, 2],
        &[-2, 3, 4],
        &[-2, -3, 4],
        &[-2, 3, -4],
        &[-2, -3, -4],
    ]);
    assert_eq!(check_reading(&cnf, b"d 1 0\n4 0\n0\n", true).unwrap().core, [1, 3, 4, 5, 6, 7]);
}

/// 1 and 2 are implied, and then 3 and 4 have no values.
fn guarded_square() -> Cnf {
    Cnf::from_dimacs([&[1][..], &[-1, 2], &[-2, 3, 4], &[-2, 3, -4], &[-2, -3, 4], &[-2, -3, -4]])
}

#[test]
fn deleted_units_and_reasons_stay_unless_deletions_are_exact() {
    for proof in ["d -1 2 0\n3 0\n0\n", "d 1 0\n3 0\n0\n"] {
        assert_eq!(check(&guarded_square(), proof.as_bytes()).unwrap().ignored_deletions, 1);
        assert!(check_reading(&guarded_square(), proof.as_bytes(), true).is_err());
    }
}

#[test]
fn a_proof_that_needs_its_unit_deleted_is_accepted_too() {
    // 9 is fixed, freed and fixed the other way, and only then does the refutation start.
    let proof = b"9 0\nd 9 0\n-9 0\n3 9 0\n0\n";
    let certificate = check(&guarded_square(), proof).unwrap();
    assert_eq!((certificate.ignored_deletions, certificate.lemmas), (0, 3));
}

#[test]
fn an_unused_false_lemma_matters_only_if_all_are_checked() {
    let cnf = Cnf::from_dimacs(
        square()
            .clauses()
            .map(|c| c.iter().map(|lit| lit.to_dimacs()).collect::<Vec<_>>())
            .chain([vec![3, -4]]),
    );
    let proof = b"-3 5 0\n-3 -5 0\nd -3 5 0\nd -3 -5 0\n2 0\n0\n";
    assert_eq!(check(&cnf, proof).unwrap().checked, 1);
    let mut checking = Checking::default();
    checking.every_lemma = true;
    assert!(verify_proof(&cnf, "proof", Box::new(&proof[..]), checking).is_err());
}

/// (1 2) has nothing to do with the rest, so 1 may be made false if 2 is made true.
fn square_and_pair() -> Cnf {
    Cnf::from_dimacs([[1, 2], [3, 4], [3, -4], [-3, 4], [-3, -4]])
}

#[test]
fn a_witness_is_found_however_late_it_comes() {
    let proof = "5 6 0\nd 5 6 0\n".repeat(10_000) + "-1 -1 2 0\n3 0\n0\n";
    let mut checking = Checking::default();
    checking.every_lemma = true;
    let check = |proof: &str| {
        verify_proof(&square_and_pair(), "proof", Box::new(proof.as_bytes()), checking).map(drop)
    };
    assert_eq!(check(&proof), Ok(()));
    let flaw = check("-2 -2 1 0\n-1 -1 -2 0\n0\n").unwrap_err().to_string();
    assert!(flaw.contains("has a witness that may falsify clause (1 2)"), "{flaw}");
}

#[test]
fn a_lemma_that_repeats_a_literal_is_deleted_by_all_of_them() {
    // Read with a witness, the first lemma is (-2) and false. The second is RAT once it is gone.
    let proof = b"-2 -2 9 0\nd 9 -2 0\n-9 0\n3 9 0\n0\n";
    let mut checking = Checking::default();
    checking.every_lemma = true;
    let cnf = Cnf::from_dimacs([[1, 2], [-1, 2], [3, 4], [3, -4], [-3, 4], [-3, -4]]);
    assert!(verify_proof(&cnf, "proof", Box::new(&proof[..]), checking).is_ok());
}

#[test]
fn lpr_is_checked() {
    let rest = "7 3 0 2 3 0\n8 0 7 4 5 0\n";
    assert!(check(&square_and_pair(), format!("6 -1 -1 2 0 0\n{rest}").as_bytes()).is_ok());
    let flaw = check(&square_and_pair(), format!("6 -1 -1 5 0 0\n{rest}").as_bytes()).unwrap_err();
    assert!(flaw.ends_with("its witness may falsify clause 1"), "{flaw}");
}

#[test]
fn what_is_over_a_limit_or_may_be_another_format_is_not_rejected() {
    let proofs: [&[u8]; 6] = [
        b"2000000000 0\n2 0\n0\n",
        b"pseudo-Boolean proof version 2.0\nrup 1 x2 >= 1 ;\n",
        b"resolve 1 with 2\nresolve 3 with 4\n",
        b"proof of unsatisfiability\n6 := 1 + 2\n",
        b"6 2 0 1 2 0\nx 7 1 2 0 1 0\n",
        b"\x01\x00\x00\x02\xff",
    ];
    for proof in proofs {
        let found = verify_proof(&square(), "proof", Box::new(proof), Checking::default());
        assert!(matches!(found, Err(CheckError::NotChecked(Obstacle::Unreadable(_)))), "{found:?}");
    }
}
