//! Step counts outgrow `f64`, but their logarithms do not.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

pub fn log2(number: &UBig) -> f64 {
    let dropped = number.bit_len().saturating_sub(u64::BITS as usize);
    (number >> dropped).to_f64().value().log2() + dropped as f64
}
