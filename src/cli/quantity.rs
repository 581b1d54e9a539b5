//! Counts and durations as people type them.

use std::time::Duration;

use dashu_int::UBig;

/// Keeps a slip of the finger from costing minutes of arithmetic.
const MAX_EXPONENT: usize = 1_000_000;

/// Reads `1000`, `1_000`, `1,000`, `1e30` or `2.5e9`, exactly.
pub fn count(text: &str) -> Result<UBig, String> {
    let malformed = || "expected a whole number such as 5000, 1_000_000, 1,000,000 or 2.5e9";
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.strip_prefix('+').unwrap_or(exponent);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    // `1,5` may mean one and a half, so commas must set off thousands.
    let in_thousands = whole.split(',').skip(1).all(|group| group.len() == 3);
    if !(whole.split([',', '_']).chain([fraction, exponent]).all(is_digits) && in_thousands) {
        return Err(malformed().into());
    }
    let exponent = exponent.parse().ok().filter(|&exponent: &usize| exponent <= MAX_EXPONENT);
    let exponent = exponent.ok_or_else(|| format!("the exponent may be {MAX_EXPONENT} at most"))?;
    let fraction = fraction.trim_end_matches('0');
    let zeros = exponent.checked_sub(fraction.len()).ok_or("this is not a whole number")?;
    let digits = whole.replace([',', '_'], "") + fraction;
    Ok(digits.parse::<UBig>().map_err(|_| malformed())? * UBig::from(10_u8).pow(zeros))
}

/// Reads a [`count`] that must fit a machine integer.
pub fn small_count<T: TryFrom<UBig>>(text: &str) -> Result<T, String> {
    count(text)?.try_into().map_err(|_| "this is too large".into())
}

/// Reads a positive [`count`] of cells. More than an address can hold is as good as no limit.
pub fn cells(text: &str) -> Result<usize, String> {
    match usize::try_from(count(text)?) {
        Ok(0) => Err("a tape needs at least the cell under its head".into()),
        cells => Ok(cells.unwrap_or(usize::MAX)),
    }
}

/// Reads `0.5`, `90` or `86,400`.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let whole = small_count(text).map(Duration::from_secs).ok();
    whole
        .or_else(|| Duration::try_from_secs_f64(text.parse().ok()?).ok())
        .ok_or_else(|| "expected a number of seconds such as 0.5 or 3600".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact() {
        let cases = [
            ("0", "0"),
            ("1_000", "1000"),
            ("1,000,000", "1000000"),
            ("2.5e9", "2500000000"),
            ("1.50E+1", "15"),
            ("7.0", "7"),
            ("1e30", "1000000000000000000000000000000"),
            ("9.007199254740993e15", "9007199254740993"),
        ];
        for (typed, value) in cases {
            assert_eq!(count(typed).unwrap().to_string(), value);
        }
    }

    #[test]
    fn what_is_no_count_is_refused() {
        let cases = "|-1|1.5|1e-3|1.25e1|1,5|1,0000|,100|1__0|e3|1e|0x10|1 000|1e9999999|١|inf";
        for typed in cases.split('|') {
            assert!(count(typed).is_err(), "{typed}");
        }
        assert!(small_count::<u8>("256").is_err());
        assert!(cells("0").is_err());
        assert_eq!(cells("1e40"), Ok(usize::MAX));
    }

    #[test]
    fn seconds_may_be_fractions() {
        assert_eq!(seconds("0.25"), Ok(Duration::from_millis(250)));
        assert_eq!(seconds("86,400"), Ok(Duration::from_secs(86_400)));
        for typed in ["-1", "nan", "inf", "soon", ""] {
            assert!(seconds(typed).is_err(), "{typed}");
        }
    }
}
