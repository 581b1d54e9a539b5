//! The values that a saved run is made of. Reading never trusts a length.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};

use crate::machine::{Symbol, Word};

#[derive(Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    /// LEB128.
    pub fn count(&mut self, mut count: usize) {
        while count >= 0x80 {
            self.0.push(count as u8 | 0x80);
            count >>= 7;
        }
        self.0.push(count as u8);
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub fn natural(&mut self, number: &UBig) {
        self.bytes(&number.to_le_bytes());
    }

    pub fn integer(&mut self, number: &IBig) {
        self.count((*number < IBig::ZERO).into());
        self.natural(&number.unsigned_abs());
    }

    /// Packs cells over an alphabet of so many `symbols`.
    pub fn word(&mut self, word: &[Symbol], symbols: usize) {
        let bits = bits_per_cell(symbols);
        self.count(word.len());
        self.0.extend(word.chunks(8 / bits).map(|cells| {
            cells.iter().enumerate().fold(0, |byte, (place, cell)| byte | cell.0 << (place * bits))
        }));
    }
}

/// Holds the bytes not yet read.
pub struct Reader<'b>(pub &'b [u8]);

impl<'b> Reader<'b> {
    pub fn count(&mut self) -> Option<usize> {
        let len = self.0.iter().position(|&byte| byte < 0x80)? + 1;
        let mut groups = self.0.split_off(..len)?.iter().rev().map(|byte| usize::from(byte & 0x7f));
        groups.try_fold(0_usize, |count, group| Some(count.checked_mul(0x80)? | group))
    }

    pub fn bytes(&mut self) -> Option<&'b [u8]> {
        let len = self.count()?;
        self.0.split_off(..len)
    }

    pub fn text(&mut self) -> Option<&'b str> {
        str::from_utf8(self.bytes()?).ok()
    }

    pub fn natural(&mut self) -> Option<UBig> {
        self.bytes().map(UBig::from_le_bytes)
    }

    pub fn integer(&mut self) -> Option<IBig> {
        let (negative, size) = (self.count()? != 0, IBig::from(self.natural()?));
        Some(if negative { -size } else { size })
    }

    /// Unpacks cells, each an index into `symbols`.
    pub fn word(&mut self, symbols: &[Symbol]) -> Option<Word> {
        let bits = bits_per_cell(symbols.len());
        let len = self.count()?;
        let packed = self.0.split_off(..len.div_ceil(8 / bits))?;
        let index = |bit: usize| usize::from(packed[bit / 8] >> (bit % 8)) & ((1 << bits) - 1);
        (0..len).map(|cell| symbols.get(index(cell * bits)).copied()).collect()
    }
}

fn bits_per_cell(symbols: usize) -> usize {
    [1, 2, 4].into_iter().find(|bits| symbols <= 1 << bits).unwrap_or(8)
}
