//! Each kind of DIMACS file that people have.

use std::io::Write;

use proptest::prelude::*;
use satderby_core::Cnf;
use satderby_formats::{Diagnostic, Instance, dimacs};

fn read(bytes: &[u8], strict: bool) -> Result<Instance, Diagnostic> {
    Instance::read("in.cnf", Box::new(bytes), strict)
}

/// The clauses as text, and the warnings.
fn clauses(bytes: &[u8]) -> (String, Vec<String>) {
    let instance = read(bytes, false).unwrap();
    let clauses: Vec<String> =
        instance.problem.cnf().unwrap().clauses().map(|clause| format!("{clause:?}")).collect();
    (
        clauses.concat().replace(", ", " "),
        instance.warnings.iter().map(ToString::to_string).collect(),
    )
}

#[test]
fn harmless_layouts_are_read_in_silence() {
    let long_comment = format!("c {}\np cnf 2 2\n1 -2 0\n2 0\n", "-1 0 ".repeat(40_000));
    for text in [
        "p cnf 2 2\n1 -2 0\n2 0\n%\n0\n\n",
        "p cnf 2 2\n 1\n -2\n 0\n 2\n 0\n",
        "p cnf 2 2\n1 -2 0 2 0",
        "c p cnf 9 9\np  cnf\t2  2  \n1 -2 0 c first\nc 7 0\n\n+2 0\n",
        "\u{feff}p cnf 2 2\r\n1 -2 0\r\n2 0\r\n\u{1a}",
        "c old Mac\rp cnf 2 2\r1 -2 0\r2 0\r",
        "p cnf 5 2\n1\u{a0}-2 0\n2 0\n",
        &long_comment,
    ] {
        assert_eq!(
            clauses(text.as_bytes()),
            ("[1 -2][2]".to_owned(), vec![]),
            "{:?}",
            &text[..30.min(text.len())]
        );
    }
    assert_eq!(clauses(b"c St\xfctzle\np cnf 0 1\n0"), ("[]".to_owned(), vec![]));
    assert_eq!(clauses(b"p cnf 0 0\n"), (String::new(), vec![]));
}

#[test]
fn flaws_are_mended_with_a_warning_and_refused_when_strict() {
    for (text, read_as, warning) in [
        ("p cnf 2 1\n1 2 0\n0\n0\n", "[1 2]", "in.cnf:4: a lone 0"),
        ("p cnf 2 2\n1 2 0\n0\n0\n", "[1 2][]", "in.cnf:4: a lone 0"),
        ("p cnf 2 3\n1 2 0\n-1 2\n-2 0\n", "[1 2][-1 2][-2]", "in.cnf:3: a line does not end in 0"),
        ("p cnf 2 3\n1 2\n-1 2\n-2\n", "[1 2][-1 2][-2]", "in.cnf:2: a line does not end in 0"),
        ("p cnf 2 3\n1\n2\n-2 0\n0\n", "[1][2][-2]", "in.cnf:2: a line does not end in 0"),
        ("p cnf 2 2\n1 0\n-1 2", "[1][-1 2]", "in.cnf:3: the last clause does not end in 0"),
        (
            "p cnf 2 1\n1 0\n2 0\n",
            "[1][2]",
            "in.cnf:1: the header declares 1 clauses but the file has 2",
        ),
        ("p cnf 2 99999999999999999999\n1 0\n", "[1]", "may be cut short"),
        ("p cnf 1 2\n1 0\n3 0\n", "[1][3]", "in.cnf:3: the header declares 1 variables"),
        ("1 2 0\n", "[1 2]", "in.cnf:1: no header; add `p cnf 2 1`"),
    ] {
        let (found, warnings) = clauses(text.as_bytes());
        assert_eq!(found, read_as, "{text:?}");
        assert!(warnings[0].contains(warning), "{text:?}: {warnings:?}");
        assert_eq!(read(text.as_bytes(), true).unwrap_err().to_string(), warnings[0]);
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_line_and_cause() {
    for (text, error) in [
        ("", "in.cnf: the file has no header and no clause"),
        ("c only\n", "no header and no clause"),
        ("p cnf 3 9\n1 -2 0\n-2 3", "in.cnf:3: the file is cut short"),
        ("p wcnf 2 2 9\n9 1 2 0\n", "in.cnf:1: this is a weighted MaxSAT"),
        ("h 1 2 0\n3 -1 0\n", "MaxSAT"),
        ("p cnf 2 1\na 1 0\n1 2 0\n", "in.cnf:2: this is a quantified formula (QDIMACS)"),
        ("p cnf 2 2\nx1 2\n1 0\n", "in.cnf:2: this XOR does not end in 0"),
        ("p cnf 2 2\n1\nx1 2 0\n", "in.cnf:3: the clause before this line does not end in 0"),
        ("p cnf 2 1\nx1 y 0\n", "in.cnf:2: `y` is not a literal"),
        ("p cnf 2 1\nx1 -300000000 0\n", "in.cnf:2: literal -300000000 is over the limit"),
        ("p cnf 2 1\nw 1 0.5\n", "in.cnf:2: literal weights"),
        ("p inccnf\na 1 0\n2 0\n", "in.cnf:3: a clause comes after a cube"),
        ("p inccnf\n1 0\na 1\na 2 0\n", "in.cnf:3: this cube does not end in 0"),
        ("p inccnf\n1 0\na 1", "in.cnf:3: this cube does not end in 0"),
        (
            "p cnf 1 1\r\n4294967297 0\r\n",
            "in.cnf:2: literal 4294967297 is over the limit of 268435455",
        ),
        ("p cnf 1 1\n-99999999999999999999999 0\n", "over the limit"),
        (
            "p cnf 300000000 1\n1 0\n",
            "in.cnf:1: the header declares 300000000 variables, over the limit",
        ),
        ("p cnf 2\n1 0\n", "in.cnf:1: the header is malformed"),
        ("p cnf 2 1\n1 2.5 0\n", "in.cnf:2: `2.5` is not a literal"),
        ("p cnf 2 1\n1-2 0\n", "`1-2` is not a literal"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n", "in.cnf:3: a second header"),
        ("p cnf 1 2\n1 0\n%\n-1 0\n", "in.cnf:4: the file goes on after its `%`"),
        ("1 2\n-1\n", "no header, and clauses that do not end in 0"),
    ] {
        let found = read(text.as_bytes(), false).unwrap_err().to_string();
        assert!(found.contains(error), "{text:?}: {found}");
    }
}

#[test]
fn xors_and_cubes_become_clauses_after_the_files_own() {
    for (text, read_as) in [
        ("p cnf 2 2\nx1 -2 0\n2 0\n", "[2][-1 2][1 -2]"),
        ("p cnf 3 1\r\nx 1 3 2 3 0 c note\r\n2 0\r\n", "[2][1 2][-1 -2]"),
        ("p cnf 1 1\nx1 1 0\n", "[]"),
        ("p inccnf\n1 2 0\na 1\n-2 0\nc next\na 0\n", "[1 2][-3 1][-3 -2][3 4]"),
        ("p inccnf\n1 2 0\n", "[1 2]"),
        ("p inccnf\n", ""),
    ] {
        assert_eq!(clauses(text.as_bytes()), (read_as.to_owned(), vec![]), "{text:?}");
    }
    assert_eq!(read(b"p cnf 6 2\nx1 2 3 4 5 6 0\n1 0\n", true).unwrap().size(), (6, 2));
    assert!(
        clauses(b"p cnf 1 1\nx1 2 0\n").1[0].contains("in.cnf:2: the header declares 1 variables")
    );
    assert!(clauses(b"p cnf 1 1\nx 0\n1 0\n").1[0].contains("in.cnf:2: an empty XOR"));
}

#[test]
fn counting_comments_matter_only_to_counting() {
    let projection = |comments: &str| {
        let instance =
            read(format!("{comments}\np cnf 5 1\n{comments}\n1 2 0\n").as_bytes(), true).unwrap();
        assert_eq!(instance.size(), (5, 1), "{comments}");
        let numbers = |vars: Vec<satderby_core::Var>| {
            vars.iter().map(|var| var.index() + 1).collect::<Vec<_>>()
        };
        instance
            .extensions
            .projection()
            .map(|vars| vars.map(numbers))
            .map_err(|error| error.to_string())
    };
    for prose in ["c", "c ind", "c index 1 0", "c ind set below", "c p", "c t mc", "cind 1 0"] {
        assert_eq!(projection(prose), Ok(None), "{prose}");
    }
    assert_eq!(projection("c ind 4 2 0\nc ind 2 1"), Ok(Some(vec![1, 2, 4])));
    assert_eq!(projection("c t pmc\nc p show 5 0"), Ok(Some(vec![5])));
    assert_eq!(projection("c p show 0"), Ok(Some(vec![])));
    for (comments, error) in [
        ("c p weight 1 0.3 0", "in.cnf:1: literal weights"),
        ("c t wmc", "literal weights"),
        ("c ind 1 -2 0", "in.cnf:1: `-2` is not a variable"),
        ("c ind 6 0", "in.cnf:1: variable 6 is to be counted, but the file has 5"),
    ] {
        assert!(projection(comments).unwrap_err().contains(error), "{comments}");
    }
}

#[test]
fn compression_is_told_by_content_and_a_cut_is_noticed() {
    let text = dimacs::to_bytes(&Cnf::from_dimacs((1..500).map(|n| [n, -(n * 7 % 499 + 1)])));
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    gzip.write_all(&text).and_then(|()| bzip2.write_all(&text)).unwrap();
    let (xz, zstd) =
        (liblzma::encode_all(&text[..], 1).unwrap(), zstd::encode_all(&text[..], 1).unwrap());
    for packed in [gzip.finish().unwrap(), bzip2.finish().unwrap(), xz, zstd] {
        assert_eq!(clauses(&packed), clauses(&text));
        for len in [packed.len() / 2, packed.len() - 1] {
            assert!(
                read(&packed[..len], false)
                    .unwrap_err()
                    .to_string()
                    .contains("cut short or damaged")
            );
        }
    }
}

#[test]
fn the_hash_follows_the_content_alone_and_never_changes() {
    let hash = |text: &str| read(text.as_bytes(), false).unwrap().hash();
    assert_eq!(hash("c x\np cnf 2 2\r\n1  -2 0 2 0\n%\n0\n"), "x7f5cd11f818ff2933e66a67f170162fb");
    assert_ne!(hash("p cnf 2 2\n1 0\n-2 2 0\n"), hash("p cnf 2 2\n1 -2 0\n2 0\n"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_written_is_read_back_at_any_buffer_boundary(
        clauses in prop::collection::vec(prop::collection::vec(prop_oneof![1..9i32, -200_000_000..-1], 0..5), 0..20),
        padding in 65_400..65_540usize,
    ) {
        let cnf = Cnf::from_dimacs(&clauses);
        let text = [format!("c{}\r\n", " ".repeat(padding)).into_bytes(), dimacs::to_bytes(&cnf)].concat();
        let instance = read(&text, true).unwrap();
        prop_assert_eq!(&**instance.problem.cnf().unwrap(), &cnf);
    }
}

#[test]
fn plain_lines_are_read_as_any_other_layout_is() {
    let mut rng = satderby_core::Rng::new(1);
    let mut literal = || {
        let bound = 10usize.pow(1 + rng.below(8) as u32);
        let number = [1 + rng.below(bound), bound - 1, bound][rng.below(3)] as i32;
        if rng.coin() { number } else { -number }
    };
    // They fill the reader's buffer several times, so some lie across its end.
    let lists: Vec<Vec<i32>> =
        (0..20_000).map(|n| (0..n % 5).map(|_| literal()).collect()).collect();
    let expected = Cnf::from_dimacs(&lists);
    for (blank, end) in [(" ", "0\n"), (" ", "0\r\n"), ("  ", "0\n"), ("\t", "0 "), (" ", "0 \n")] {
        let line = |list: &Vec<i32>| {
            list.iter().map(|it| format!("{it}{blank}")).collect::<String>() + end
        };
        let body: String = lists.iter().map(line).collect();
        let text = format!("p cnf {} {}\n{body}", expected.variables(), expected.len());
        assert!(**read(text.as_bytes(), true).unwrap().problem.cnf().unwrap() == expected);
    }
    let (_, warnings) = clauses(b"p cnf 2 3\n1 2 0\n1 3 0\n4 0\nc enough to look ahead\n");
    assert!(warnings.len() == 1 && warnings[0].starts_with("in.cnf:3:"), "{warnings:?}");
    for word in ["1:", "1/", "--1", "1-", "1\u{e9}"] {
        let text = format!("p cnf 2 1\n{word} 2 0\nc enough to look ahead\n");
        assert!(read(text.as_bytes(), false).is_err(), "{word}");
    }
}

#[test]
fn a_large_file_is_kept_packed_and_is_the_same_instance() {
    for (count, is_packed) in [((1 << 19) - 1, false), (1 << 19, true), (600_000, true)] {
        let flat = Cnf::from_dimacs((1..=count).map(|number| [-number, number + 1]));
        let instance = read(&dimacs::to_bytes(&flat), true).unwrap();
        assert_eq!(instance.hash(), Instance::new(flat.clone().into()).hash());
        let cnf = instance.problem.cnf().unwrap();
        assert_eq!(3 * cnf.bytes() < flat.bytes(), is_packed);
        assert!(**cnf == flat);
        let with_lone_zero = read(&[dimacs::to_bytes(&flat), b"0\n".to_vec()].concat(), false);
        assert!(**with_lone_zero.unwrap().problem.cnf().unwrap() == flat);
    }
}
