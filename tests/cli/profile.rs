//! `tmc profile`.

use serde_json::{Value, json};

use crate::support::tmc;

fn steps(rows: &Value) -> Vec<u64> {
    rows.as_array().unwrap().iter().map(|row| row["steps"].as_u64().unwrap()).collect()
}

#[test]
fn counts_add_up_and_come_hottest_first() {
    for run in
        ["examples/fib.tm --input 1^15", "examples/palindrome-2-tapes.tm", "examples/counter.tm"]
    {
        let profile = tmc(&format!("profile {run} --max-steps 2e6 --json")).json();
        let result = tmc(&format!("run {run} --max-steps 2e6 --json")).json();
        for key in ["status", "state", "steps"] {
            assert_eq!(profile[key], result[key]);
        }
        for counts in [steps(&profile["states"]), steps(&profile["rules"])] {
            assert_eq!(counts.iter().sum::<u64>(), result["steps"]);
            assert!(counts.is_sorted_by(|a, b| a >= b));
        }
    }
}

#[test]
fn unused_rules_are_listed() {
    let profile = tmc("profile 1RB1LB_1LA1RZ --max-steps 5 --json").exits(3).json();
    assert_eq!(steps(&profile["rules"]), [2, 2, 1]);
    assert_eq!(profile["unused"], json!([{"state": "B", "rule": "B 1 Z 1 R", "steps": 0}]));
    let text = tmc("profile 1RB1LB_1LA1RZ --max-steps 5").stdout;
    assert!(text.ends_with("never used: 1 of 4 rules\n  B 1 Z 1 R\n"), "{text}");
    assert!(text.contains("    3   60.0%  A\n"), "{text}");
}
