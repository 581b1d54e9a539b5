//! Runs the `console` blocks of the README and the docs, so that they cannot rot.
//!
//! A line `$ COMMAND` is run by `sh`, and the lines after it are what it must print, on either
//! stream. A line `...` stands for any lines. Each page gets a scratch folder of its own.

use std::fs;

use crate::support::{Scratch, project};

struct Example {
    line: usize,
    command: String,
    expected: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let (mut examples, mut inside) = (Vec::<Example>::new(), false);
    for (index, line) in page.lines().enumerate() {
        if line.starts_with("```") {
            inside = line == "```console";
        } else if inside && let Some(command) = line.strip_prefix("$ ") {
            examples.push(Example { line: index + 1, command: command.into(), expected: vec![] });
        } else if inside {
            let example = examples.last_mut().expect("a console block begins with a command");
            if example.command.ends_with('\\') {
                example.command += &format!("\n{line}");
            } else {
                example.expected.push(line.trim_end().into());
            }
        }
    }
    examples
}

fn matches(expected: &[String], printed: &[&str]) -> bool {
    match expected.split_first() {
        None => printed.is_empty(),
        Some((first, rest)) if first == "..." => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((first, rest)) => printed.first() == Some(&&**first) && matches(rest, &printed[1..]),
    }
}

/// The examples of `page` that print something else, each with what it prints.
fn failures(name: &str, page: &str) -> Vec<String> {
    let scratch = Scratch::new();
    let check = |Example { line, command, expected }| {
        let printed = scratch.shell(&format!("exec 2>&1\n{command}")).stdout;
        let lines: Vec<&str> = printed.lines().map(str::trim_end).collect();
        (!matches(&expected, &lines)).then(|| format!("{name}:{line}\n$ {command}\n{printed}"))
    };
    examples(page).into_iter().filter_map(check).collect()
}

#[test]
fn the_commands_in_the_docs_print_what_is_shown() {
    let docs = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = fs::read_dir(project("")).unwrap().map(|entry| entry.unwrap().path()).chain(docs);
    let (mut run, mut failed) = (0, Vec::new());
    for path in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let page = fs::read_to_string(&path).unwrap();
        run += examples(&page).len();
        failed.extend(failures(&path.display().to_string(), &page));
    }
    assert!(run > 0);
    assert!(failed.is_empty(), "these print something else:\n\n{}", failed.join("\n"));
}

#[test]
fn a_stale_example_is_caught() {
    let page = |shown: &str| format!("```console\n$ tmc run 1RB1LB_1LA1RZ\n{shown}\n```\n");
    assert!(failures("page", &page("...\nsteps      6\n...")).is_empty());
    assert_eq!(failures("page", &page("...\nsteps      7\n...")).len(), 1);
    assert_eq!(failures("page", &page("status     halted")).len(), 1);
}
