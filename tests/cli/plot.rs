//! `tmc plot`. Pictures too small for axes are the bare diagram, whose pixels can be checked.

use std::fs;
use std::io::Cursor;

use crate::support::{ENGINES, Scratch};

type Rgb = [u8; 3];

const BLANK: Rgb = [0xff; 3];
const ONE: Rgb = [0x56, 0xb4, 0xe9];
const HEAD: Rgb = [0; 3];

/// The rows of pixels of `plot.png`.
fn picture(scratch: &Scratch) -> Vec<Vec<Rgb>> {
    let file = Cursor::new(fs::read(scratch.path("plot.png")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    bytes.as_chunks().0.chunks(width).map(<[Rgb]>::to_vec).collect()
}

#[test]
fn every_cell_and_head_of_a_short_run_is_in_its_place() {
    let tapes = ["0000", "0010", "0011", "0011", "0111", "1111", "1111"];
    let heads = [2, 3, 2, 1, 0, 1, 2];
    let scratch = Scratch::new();
    for engine in ENGINES {
        let plot = format!("plot 1RB1LB_1LA1RZ --size 80x140 -o plot.png --engine {engine}");
        let said = scratch.tmc(&plot).exits(0).stdout;
        assert!(said.contains("steps 0 to 6") && said.contains("cells -2 to 1"), "{said}");
        let pixels = picture(&scratch);
        for (step, tape) in tapes.iter().enumerate() {
            for (cell, symbol) in tape.chars().enumerate() {
                let colour = if symbol == '1' { ONE } else { BLANK };
                assert_eq!(pixels[20 * step][20 * cell + 10], colour, "{step}, {cell}");
                let middle = pixels[20 * step + 10][20 * cell + 10];
                assert_eq!(middle, if cell == heads[step] { HEAD } else { colour });
            }
        }
    }
}

#[test]
fn an_astronomical_tape_is_averaged() {
    let scratch = Scratch::new();
    scratch.tmc("plot 1RB1RB_0RA0RA --max-steps 1e500 --size 100x100 -o plot.png").exits(3);
    let pixels = picture(&scratch);
    assert_eq!(pixels[50][75], BLANK);
    for channel in 0..3 {
        let half = ONE[channel].midpoint(BLANK[channel]);
        assert!(pixels[50][25][channel].abs_diff(half) <= 1, "{:?}", pixels[50][25]);
    }
}

#[test]
fn a_machine_that_halts_needs_no_limit_and_a_generous_one_changes_nothing() {
    let scratch = Scratch::new();
    let plot = "plot examples/fib.tm --input 1^30 --size 500x300 -o plot.png --max-time 120";
    assert!(scratch.tmc(plot).exits(0).stdout.contains("steps 0 to 2,240,383,262,495"));
    let whole = picture(&scratch);
    assert_eq!((whole[0].len(), whole.len()), (500, 300));
    scratch.tmc(&format!("{plot} --max-steps 1e20")).exits(0);
    assert!(picture(&scratch) == whole);
    scratch.tmc(&format!("{plot} --log-time")).exits(0);
    assert!(picture(&scratch) != whole);
}

#[test]
fn a_machine_that_never_halts_gets_a_default_limit() {
    let ran = Scratch::new().tmc("plot 1RA1RA --from 50 -o plot.png --engine leap").exits(3);
    assert!(ran.stdout.contains("steps 50 to 100,050") && ran.stderr.contains("--max-steps"));
}

#[test]
fn odd_runs_and_sizes_are_drawn() {
    let scratch = Scratch::new();
    let runs = ["examples/fib.tm", "examples/palindrome-2-tapes.tm", "1LA1LA --max-steps 1e300"];
    for run in runs {
        for options in ["16x16", "400x300 --log-time --stretch", "2000x16 --log-time"] {
            let ran = scratch.tmc(&format!("plot {run} -o plot.png --size {options}"));
            assert!(ran.stderr.is_empty() && ran.stdout.contains("key: "), "{ran:?}");
            assert!(picture(&scratch).concat().iter().any(|&pixel| pixel != BLANK));
        }
    }
}

#[test]
fn bad_usage_draws_nothing() {
    let scratch = Scratch::new();
    scratch.tmc("plot 1RB1LB_1LA1RZ -o plot.png --size 0x9").is_refused("1200x900");
    scratch.tmc("plot 1RB1LB_1LA1RZ -o plot.png --from 7").is_refused("before --from");
    scratch.tmc("plot 1RB1LB_1LA1RZ -o missing/plot.png").is_refused("missing/plot.png");
    assert!(!scratch.path("plot.png").exists());
}

#[test]
fn a_picture_that_cannot_be_made_is_refused_before_the_run() {
    let scratch = Scratch::new();
    scratch.tmc("plot examples/counter.tm -o counter.svg").is_refused(".png");
    let huge = "ulimit -v 400000; tmc plot examples/counter.tm -o a.png --size 16384x16384";
    scratch.shell(huge).is_refused("no memory");
}
