use super::*;

fn warnings(text: &str) -> Diagnostics {
    load_with(text, &ReadOptions { lint: true, ..Default::default() }).warnings
}

#[test]
fn a_sound_machine_draws_none() {
    assert!(warnings(include_str!("../../../examples/fib.tm")).is_empty());
    assert!(warnings(include_str!("../../../examples/palindrome-2-tapes.tm")).is_empty());
}

#[test]
fn a_misspelt_state_is_traced_to_the_intended_one() {
    let rules = "go _ carri 1 R\ncarry _ done 1 R";
    let declared = warnings(&format!("halt: done\n{rules}"));
    assert_mentions(&declared, &["`carri` has no rules and does not halt", "mean `carry`?"]);
    assert_mentions(&declared, &["`carry` is unreachable", "stop in a halt state"]);
    assert_mentions(&warnings(rules), &["is `carri`, which has no rules, meant to be it?"]);
}

#[test]
fn a_machine_that_cannot_stop_is_pointed_out() {
    for text in ["1RB1LB_1LA1RA", "tapes: 2\nblank: _\na <any> _ a _ 1 R R\na <any> 1 a _ 1 R R"] {
        assert_mentions(&warnings(text), &["no reachable way to stop", "a rule always applies"]);
    }
    assert!(load("1RB1LB_1LA1RA").warnings.is_empty());
}
