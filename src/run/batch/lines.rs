//! Cuts a stream into chunks of whole, numbered lines, and a list into shards.

use std::io::{self, Read};
use std::ops::Range;
use std::str::FromStr;

/// One part in `count` of a list: every `count`th line, starting with line `index + 1`. That needs
/// no knowledge of the list's length, and spreads a stretch of slow lines over all the parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 0, count: 1 };

    pub fn has(self, line: u64) -> bool {
        (line - 1) % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').map(|(index, count)| (index.parse(), count.parse()));
        match numbers {
            Some((Ok(index), Ok(count))) if index < count => Ok(Shard { index, count }),
            Some((Ok(_), Ok(count @ 1..))) => Err(format!("shards run from 0 to {}", count - 1)),
            _ => Err("expected I/N, such as 0/8 for the first of eight shards".to_owned()),
        }
    }
}

/// Whole lines; only the stream's last may lack its line feed.
pub struct Chunk {
    /// From 1.
    pub numbers: Range<u64>,
    bytes: Vec<u8>,
}

impl Chunk {
    /// Each line's number, and its bytes without the line ending.
    pub fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let text = self.bytes.strip_suffix(b"\n").unwrap_or(&self.bytes);
        let mut start = 0;
        let lines = memchr::memchr_iter(b'\n', text)
            .chain([text.len()])
            .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end]);
        self.numbers.clone().zip(lines)
    }
}

/// Yields lines as soon as they have arrived, so a slow source gets prompt answers.
pub struct Chunks<R> {
    source: R,
    chunk_bytes: usize,
    longest_line: usize,
    next_line: u64,
    /// The start of a line whose end has not been read.
    unfinished: Vec<u8>,
    /// Whether the last byte read was a carriage return.
    after_return: bool,
    ended: bool,
}

impl<R: Read> Chunks<R> {
    /// Of a line beyond `longest_line` bytes, only a part that is still longer than that is kept.
    pub fn new(source: R, chunk_bytes: usize, longest_line: usize) -> Chunks<R> {
        Chunks {
            source,
            chunk_bytes,
            longest_line,
            next_line: 1,
            unfinished: Vec::new(),
            after_return: false,
            ended: false,
        }
    }

    fn read_lines(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = std::mem::take(&mut self.unfinished);
        while !self.ended {
            let start = bytes.len().min(self.longest_line + 1);
            bytes.resize(start + self.chunk_bytes, 0);
            let read = match self.source.read(&mut bytes[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
                result => result.inspect(|&read| self.ended = read == 0)?,
            };
            let kept = self.even_out_line_ends(&mut bytes[start..start + read]);
            bytes.truncate(start + kept);
            if let Some(last) = memchr::memrchr(b'\n', &bytes[start..]) {
                self.unfinished = bytes.split_off(start + last + 1);
                break;
            }
        }
        Ok(bytes)
    }

    /// Turns CR LF and CR into LF, and returns the new length.
    fn even_out_line_ends(&mut self, bytes: &mut [u8]) -> usize {
        if !self.after_return && memchr::memchr(b'\r', bytes).is_none() {
            return bytes.len();
        }
        let mut kept = 0;
        for index in 0..bytes.len() {
            let byte = bytes[index];
            if !(std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n') {
                bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += 1;
            }
        }
        kept
    }
}

impl<R: Read> Iterator for Chunks<R> {
    type Item = io::Result<Chunk>;

    fn next(&mut self) -> Option<io::Result<Chunk>> {
        let bytes = match self.read_lines() {
            Ok(bytes) if bytes.is_empty() => return None,
            Ok(bytes) => bytes,
            Err(error) => {
                self.ended = true;
                return Some(Err(error));
            }
        };
        let first_line = self.next_line;
        self.next_line += memchr::memchr_iter(b'\n', &bytes[..bytes.len() - 1]).count() as u64 + 1;
        Some(Ok(Chunk { numbers: first_line..self.next_line, bytes }))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// Hands out its bytes in pieces of random sizes.
    struct Trickle<'a>(&'a [u8], Rng);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let most = self.1.usize(1..20).min(buffer.len());
            self.0.read(&mut buffer[..most])
        }
    }

    fn lines(source: impl Read, longest_line: usize) -> Vec<(u64, Vec<u8>)> {
        let owned = |chunk: Chunk| chunk.lines().map(|(n, line)| (n, line.to_vec())).collect();
        Chunks::new(source, 64, longest_line)
            .flat_map(|chunk| -> Vec<_> { owned(chunk.unwrap()) })
            .collect()
    }

    #[test]
    fn lines_are_the_same_however_the_bytes_arrive() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..500 {
            let pieces = (0..rng.usize(..40)).map(|_| rng.choice(["a", "bcd", "\n", "\r\n", "\r"]));
            let text: String = pieces.flatten().collect();
            let even = text.replace("\r\n", "\n").replace('\r', "\n");
            let expected: Vec<_> = (1..).zip(even.lines().map(Vec::from)).collect();
            assert_eq!(lines(Trickle(text.as_bytes(), rng.fork()), 1000), expected, "{text:?}");
        }
    }

    #[test]
    fn an_enormous_line_is_cut_and_the_next_is_whole() {
        let lines = lines(io::repeat(b'x').take(1 << 20).chain(&b"\nnext"[..]), 100);
        assert!((101..200).contains(&lines[0].1.len()));
        assert_eq!(lines[1..], [(2, b"next".to_vec())]);
    }

    #[test]
    fn every_line_is_in_exactly_one_shard() {
        for count in 1..8 {
            let shard = |index| format!("{index}/{count}").parse::<Shard>();
            assert_eq!(shard(count), Err(format!("shards run from 0 to {}", count - 1)));
            for line in 1..30 {
                assert_eq!((0..count).filter(|&index| shard(index).unwrap().has(line)).count(), 1);
            }
        }
        for bad in ["", "1", "0/0", "-1/2", "1/2/3", "a/b"] {
            assert!(bad.parse::<Shard>().unwrap_err().starts_with("expected I/N"), "{bad}");
        }
    }
}
