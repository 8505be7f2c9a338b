//! Numerals. They name distinct constants, so each number must have one spelling.

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of digits with an optional sign at the start of `text`, or 0.
fn signed(text: &str) -> usize {
    let sign = usize::from(text.starts_with(['+', '-']));
    Some(digits(&text[sign..])).filter(|&len| len > 0).map_or(0, |len| sign + len)
}

/// The length of the numeral that `text` starts with, or 0.
pub(super) fn length(text: &str) -> usize {
    let extended = |len: usize, marks: &[char], part: fn(&str) -> usize| {
        let more = text[len..].strip_prefix(marks).map(part).filter(|&more| more > 0);
        more.map_or(len, |more| len + 1 + more)
    };
    match signed(text) {
        0 => 0,
        len if text[len..].starts_with('/') => extended(len, &['/'], digits),
        len => extended(extended(len, &['.'], digits), &['e', 'E'], signed),
    }
}

/// The one spelling of the number. Integers, fractions and reals stay apart, as they do in TPTP.
/// `None` if the denominator is 0, or if a fraction's parts or an exponent are too long.
pub(super) fn canonical(numeral: &str) -> Option<String> {
    let unsigned = numeral.trim_start_matches(['+', '-']);
    let magnitude = match unsigned.split_once('/') {
        Some((above, below)) => fraction(above.parse().ok()?, below.parse().ok()?)?,
        None if unsigned.contains(['.', 'e', 'E']) => real(unsigned)?,
        None => format!("{:0>1}", unsigned.trim_start_matches('0')),
    };
    let is_zero = ["0", "0/1", "0.0"].contains(&&*magnitude);
    Some(if numeral.starts_with('-') && !is_zero { format!("-{magnitude}") } else { magnitude })
}

fn fraction(above: u128, below: u128) -> Option<String> {
    let (mut divisor, mut rest) = (above, below);
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (below > 0).then(|| format!("{}/{}", above / divisor, below / divisor))
}

fn real(unsigned: &str) -> Option<String> {
    /// A real that needs more zeros than this is written with an exponent.
    const MAX_ZEROS: i64 = 20;
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = format!("{whole}{decimals}");
    let (significant, leading) = (all.trim_matches('0'), all.find(|c| c != '0'));
    let Some(leading) = leading else { return Some("0.0".to_owned()) };
    // How many of the significant digits stand before the point.
    let point = whole.len() as i64 - leading as i64 + i64::from(exponent.parse::<i32>().ok()?);
    let padding = point - significant.len() as i64;
    Some(if point < -MAX_ZEROS || padding > MAX_ZEROS {
        format!("0.{significant}e{point}")
    } else if point <= 0 {
        format!("0.{}{significant}", "0".repeat(-point as usize))
    } else if padding >= 0 {
        format!("{significant}{}.0", "0".repeat(padding as usize))
    } else {
        format!("{}.{}", &significant[..point as usize], &significant[point as usize..])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_numbers_have_one_spelling() {
        let spellings: [&[&str]; 8] = [
            &["7", "+7", "007"],
            &["0", "-0"],
            &["-1/2", "-2/4"],
            &["0/1", "-0/5"],
            &["150.0", "1.5e2", "15E+1", "150.00"],
            &["0.025", "25e-3"],
            &["1.25", "01.250"],
            &["0.1e41", "1e40"],
        ];
        for same in spellings {
            for numeral in same {
                assert_eq!(length(&format!("{numeral}).")), numeral.len());
                assert_eq!(canonical(numeral).as_deref(), Some(same[0]));
            }
        }
        assert_eq!(canonical("1/0"), None);
    }
}
