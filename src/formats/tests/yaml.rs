use super::*;

fn with_table(table: &str) -> String {
    format!("blank: ' '\nstart state: a\ntable:\n{table}\n  z:\n")
}

fn rules_of(table: &str) -> Vec<String> {
    let mut rules = rules(&load(&with_table(table)).machine);
    rules.sort();
    rules
}

const MACHINE: &str = "\
input: 0110
blank: ' '
start state: 010
synonyms:
  finish: {write: '.', L: done}
table:
  010:
    0: {write: 1, R}
    1: {write: 0, R: }
    ' ': finish
  done:
";

#[test]
fn scalars_are_taken_as_typed() {
    let machine = load_clean(MACHINE, Format::Yaml);
    assert_eq!(outcome(&machine, &[]), "halts in done after 5: 100[1].");
    assert_eq!(outcome(&machine, &["1 1"]), "halts in done after 2: [0].1");
    assert_eq!(rules_of("  a: {~: {write: ~, R: ~}}"), ["a ~ a ~ R"]);
}

#[test]
fn an_export_holds_the_machine_as_a_string() {
    let block =
        format!("name: x\nsource code: |\n\n  {}\npositions:", MACHINE.replace('\n', "\n  "));
    let quoted = format!("name: x\nsource code: \"{}\"", MACHINE.replace('\n', "\\r\\n"));
    for text in [&block, &quoted] {
        assert_eq!(outcome(&load_clean(text, Format::Yaml), &[]), "halts in done after 5: 100[1].");
    }
    assert_refused(&block.replace("L: done", "L: dome"), &["test:8:", "did you mean `done`?"]);
    assert_refused(&quoted.replace("L: done", "L: dome"), &["(its source code):5:"]);
}

#[test]
fn keys_are_split_at_commas() {
    let expected = ["a , a <same> R", "a 0 a <same> R", "a 1 a <same> L", "a 2 a <same> L"];
    assert_eq!(rules_of("  a:\n    [0, ',']: R\n    1,2: L"), expected);
    let loaded = load(&with_table("  a:\n    0, 1: R"));
    assert_eq!(rules(&loaded.machine), ["a 0 a <same> R"]);
    assert_mentions(&loaded.warnings, &["` 1` is not one character"]);
}

#[test]
fn of_overlapping_keys_the_later_wins_but_never_a_lone_digit() {
    let expected = ["a 0 a <same> R", "a x a <same> L"];
    assert_eq!(rules_of("  a:\n    [0, x]: R\n    0: L\n    x: L"), expected);
    assert_refused(&with_table("  a:\n    0: R\n    '0': L"), &["nondeterministic", ":5:", ":6:"]);
}

#[test]
fn anchors_and_merges_work() {
    let table = "  a: &scan {0: R, 1: R}\n  b:\n    1: L\n    <<: *scan";
    assert_eq!(rules_of(table)[2..], ["b 0 b <same> R", "b 1 b <same> L"]);
}

#[test]
fn what_only_the_sites_parser_accepts_is_accepted() {
    for table in [
        "  a:\n    '#': {write: x,\n L: z\n}",
        "  a:\n    \t'#': {write: x, L: z}# comment",
        "\ta:\n\t\t'#':\t{write: x, L: z}\n\tz:\nignored:",
    ] {
        assert_eq!(rules_of(table), ["a # z x L"], "{table}");
    }
    let stray_tab = MACHINE.replace("blank", "\tblank");
    assert_eq!(outcome(&load(&stray_tab).machine, &[]), "halts in done after 5: 100[1].");
}

#[test]
fn forks_and_faults_are_refused_by_name() {
    assert_refused(&format!("tapes: 2\n{MACHINE}"), &["`tapes`", "fork"]);
    assert_refused(&format!("type: 3tape\n{MACHINE}"), &["`type`", "fork"]);
    for (body, cause) in [
        ("0: R z", "fork"),
        ("0: {move: S}", "fork"),
        ("0: {L, R}", "exactly one of"),
        ("0: {write:1, R}", "`write:1`"),
        ("0: {write: 10, R}", "one character"),
        ("0: up", "neither a move nor a synonym"),
        ("0:", "no instruction"),
        ("0: {R", "not valid YAML"),
    ] {
        assert_refused(&with_table(&format!("  a:\n    {body}")), &[cause]);
    }
}

#[test]
fn deep_nesting_and_expanding_aliases_are_refused() {
    assert_refused(&with_table(&"- ".repeat(100_000)), &["nested"]);
    assert_refused(&with_table(&format!("  a: {}", "[".repeat(100_000))), &["nested"]);
    let level = |n: usize| format!("l{n}: &l{n} [{}]\n", format!("*l{}, ", n - 1).repeat(9));
    let laughs: String = (1..20).map(level).collect();
    assert_refused(&format!("l0: &l0 x\n{laughs}{MACHINE}"), &["aliases"]);
    let chain: String = (1..300).map(|n| format!("l{n}: &l{n} {{<<: *l{}}}\n", n - 1)).collect();
    assert_refused(&format!("l0: &l0 {{}}\n{chain}{MACHINE}"), &["nested"]);
}
