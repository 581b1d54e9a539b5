//! Tables as people write them down: columns, CSV, Markdown, LaTeX or formulas.
//!
//! `rows` cuts the text into cells, `columns` says which holds what, and `declarations` reads the
//! statements around the table. Everything else in the file is taken as prose.
//!
//! Invariant: a row that looks like a faulty rule is an error, never prose.

mod columns;
mod declarations;
mod formulas;
mod grid;
mod markup;
mod rows;

use rustc_hash::FxHashSet;

use super::ReadOptions;
use super::diagnostics::{NOWHERE, Report, offset_in, quote};
use super::draft::{Draft, Reading, undeclared_blank};
use super::overlap::Duplicates;
use super::text::filled_lines;
use crate::machine::{Action, SymbolSet};
use columns::{Columns, Inferred, Role};
use declarations::{Declaration, Subject};
use rows::{Row, Syntax};

const CUSTOMARY_BLANKS: [&str; 8] = ["_", "□", "⊔", "␣", "☐", " ", "blank", "Blank"];
const COLUMNS_HELP: &str = "add a row of titles, or pass `--columns state,read,next,write,move`";

/// The rows that detection looks at.
const SURVEYED_ROWS: usize = 2000;

/// What sets a table apart from a file in the `.tm` or Morphett format.
pub struct Survey {
    /// Titles, rule numbers, separators or declarations that those formats lack.
    pub is_marked_up: bool,
    pub has_declarations: bool,
    pub is_in_papers_order: bool,
}

/// `None` if `text` has no table.
pub fn survey(text: &str) -> Option<Survey> {
    let (syntax, rows) = rows::split(text, SURVEYED_ROWS);
    let titles = rows.iter().find_map(|row| Some((row, titles(row, syntax)?)));

    let code: Vec<&Row> = rows.iter().filter(|row| !row.is_comment()).collect();
    let columns = match (&titles, columns::infer(&code, 1)) {
        (Some((_, titles)), _) => Some(titles.clone().aligned_with(&code)),
        (None, Inferred::Sure(columns) | Inferred::Customary(columns, _)) => Some(columns),
        (None, _) => None,
    };
    let lines = filled_lines(text).take(SURVEYED_ROWS).filter(|line| !line.starts_with(['#', ';']));
    // Prose has the odd line that ends in "right", but such lines do not lead to each other.
    let rules = rows::count_rules(&rows);
    let is_coherent =
        columns.as_ref().is_some_and(|columns| 2 * columns.coherence(&code)[0] > rules);
    if titles.is_none() && (rules == 0 || !is_coherent && 8 * rules < lines.clone().count()) {
        return None;
    }

    let declarations: Vec<_> = lines.flat_map(|line| declarations::find(line, false)).collect();
    Some(Survey {
        is_marked_up: !matches!(syntax, Syntax::Spaces | Syntax::Delimited('\t'))
            || titles.is_some_and(|(row, _)| !row.is_comment())
            || columns.as_ref().is_some_and(|columns| columns.first(Role::State) > 0)
            || declarations.iter().any(|declaration| declaration.is_explicit),
        has_declarations: !declarations.is_empty(),
        is_in_papers_order: columns.is_some_and(|columns| columns.is_papers()),
    })
}

/// Rows that share their columns.
struct Section<'r, 't> {
    columns: Columns,
    rows: Vec<&'r Row<'t>>,
}

pub fn read<'t>(mut report: Report<'t>, options: &'t ReadOptions) -> Reading {
    let text = report.text();
    let (syntax, mut rows) = rows::split(text, usize::MAX);
    spell_out_numeric_moves(&mut rows);
    let Some(sections) = sections(&rows, syntax, options, &mut report) else {
        return Err(report.diagnostics);
    };
    let rules = rules(&sections, &mut report);
    let declarations = declarations(text, syntax, &rules);

    let uses = |name: &str| {
        rules.iter().any(|(columns, row)| {
            columns.all(Role::Read).chain(columns.all(Role::Write)).any(|it| row.text(it) == name)
        })
    };
    let blank = match most_explicit(&declarations, Subject::Blank, uses) {
        Some(declaration) => &declaration.values[0],
        None => undeclared_blank(&CUSTOMARY_BLANKS, uses, options, &mut report),
    };
    let mut draft = Draft::new(report, options, blank);
    draft.set_tapes(sections[0].columns.tapes(), NOWHERE);
    let mut state = "";
    for (columns, row) in &rules {
        // An empty cell continues the state above it.
        state =
            Some(row.text(columns.first(Role::State))).filter(|it| !it.is_empty()).unwrap_or(state);
        add_rule(state, row, columns, &mut draft);
    }
    draft.settle(Duplicates::Refuse);
    if !draft.report.has_errors() {
        declare_states(&declarations, options, &mut draft);
        declare_input(&declarations, &mut draft);
    }
    draft.finish()
}

fn titles(row: &Row, syntax: Syntax) -> Option<Columns> {
    Columns::from_row(row, syntax == Syntax::Spaces)
}

/// In a column that has `-1` or `+1`, a bare `1` is a move to the right and `0` is none.
fn spell_out_numeric_moves(rows: &mut [Row]) {
    let is_signed = |text: &str| matches!(text, "-1" | "−1" | "+1");
    let signed: FxHashSet<usize> = rows
        .iter()
        .flat_map(|row| (0..row.cells.len()).filter(|&column| is_signed(row.text(column))))
        .collect();
    for column in signed {
        let has = |letter| {
            rows.iter().any(|row| row.cells.iter().any(|it| it.text.eq_ignore_ascii_case(letter)))
        };
        if has("R") && has("L") {
            return;
        }
        for cell in rows.iter_mut().filter_map(|row| row.cells.get_mut(column)) {
            match &*cell.text {
                "1" => cell.text = "+1".into(),
                "0" => cell.text = "stay".into(),
                _ => {}
            }
        }
    }
}

/// The rows below each row of titles or, if there is none, all rows. At least one section.
fn sections<'r, 't>(
    rows: &'r [Row<'t>],
    syntax: Syntax,
    options: &ReadOptions,
    report: &mut Report,
) -> Option<Vec<Section<'r, 't>>> {
    let mut untitled = Vec::new();
    let mut sections: Vec<Section> = Vec::new();
    for row in rows {
        match titles(row, syntax) {
            Some(columns) => sections.push(Section { columns, rows: Vec::new() }),
            None if row.is_comment() => {}
            None => sections.last_mut().map_or(&mut untitled, |last| &mut last.rows).push(row),
        }
    }
    // Titles that head no rule are a legend.
    if sections.iter().all(|section| section.rows.is_empty()) {
        sections.clear();
    }
    if let Some(list) = &options.columns {
        let Some(columns) = Columns::from_list(list) else {
            report
                .error(NOWHERE, format!("{} does not describe the columns", quote(list)))
                .help("name `state`, `read`, `next`, `write` and `move`, and any other as `other`");
            return None;
        };
        if !sections.is_empty() {
            untitled = sections.into_iter().flat_map(|section| section.rows).collect();
        }
        return Some(vec![Section { columns: columns.aligned_with(&untitled), rows: untitled }]);
    }
    if sections.is_empty() {
        return Some(vec![Section { columns: infer(&untitled, syntax, report)?, rows: untitled }]);
    }
    for section in &mut sections {
        section.columns = section.columns.clone().aligned_with(&section.rows);
    }
    for row in untitled.iter().filter(|row| sections[0].columns.fit(row)) {
        report.warning(row.at, "this line stands above the titles, so it is not taken as a rule");
    }
    Some(sections)
}

fn infer(rows: &[&Row], syntax: Syntax, report: &mut Report) -> Option<Columns> {
    let has_moves = |row: &&&Row| (2..row.cells.len()).any(|column| row.has_move(column));
    let first = rows.iter().filter(|row| row.cells.len() >= 5).find(has_moves);
    // Only a formula shows, by its length, how many tapes there are.
    let is_formula = |row: &&&Row| syntax == Syntax::Formulas && row.cells.len() % 3 == 2;
    let tapes = first.filter(is_formula).map_or(1, |row| row.cells.len() / 3);
    let at = first.map_or(NOWHERE, |row| row.at);
    let choice = |a: &Columns, b: &Columns| {
        format!("add a row of titles, or pass `--columns {}` or `--columns {}`", a.list(), b.list())
    };
    match columns::infer(rows, tapes) {
        Inferred::Sure(columns) => {
            let reads_star = |row: &&&Row| columns.fit(row) && row.text(1) == "*";
            let is_morphetts = syntax == Syntax::Spaces && columns.first(Role::Move) == 3;
            if let Some(row) = rows.iter().find(reads_star).filter(|_| is_morphetts) {
                report
                    .warning(row.cells[1].at, "`*` is taken as an ordinary symbol")
                    .help("if it is a wildcard, pass `--format morphett` and `--start STATE`");
            }
            return Some(columns);
        }
        Inferred::Customary(columns, other) => {
            let message =
                format!("the table can be read two ways, and is read as {}", columns.list());
            report.warning(at, message).help(choice(&columns, &other));
            return Some(columns);
        }
        Inferred::Ambiguous(a, b) => {
            report.error(at, "the table can be read two ways").help(choice(&a, &b))
        }
        Inferred::Unknown => {
            report.error(at, "cannot tell which column holds what").help(COLUMNS_HELP)
        }
    };
    None
}

type RuleRow<'r, 't> = (&'r Columns, &'r Row<'t>);

/// The rows that are rules. The others are errors if they resemble rules, and prose if not.
fn rules<'r, 't>(sections: &'r [Section<'r, 't>], report: &mut Report) -> Vec<RuleRow<'r, 't>> {
    let all = sections.iter().flat_map(|it| it.rows.iter().map(move |&row| (&it.columns, row)));
    let mut rules: Vec<RuleRow> = all.clone().filter(|(columns, row)| columns.fit(row)).collect();
    let title = rules.first().filter(|first| is_title(first, &rules[1..])).map(|(_, row)| row.at);
    if let Some(title) = title {
        super::text::warn_of_title(title, report);
        rules.remove(0);
    }
    let states: FxHashSet<&str> = rules.iter().flat_map(states_of).collect();
    for section in sections {
        let Section { columns, rows } = section;
        let first = rows.iter().position(|row| columns.fit(row)).unwrap_or(0);
        let last = rows.iter().rposition(|row| columns.fit(row)).unwrap_or(0);
        for (index, &row) in rows.iter().enumerate().filter(|(_, row)| !columns.fit(row)) {
            let (is_inside, is_near) =
                (first < index && index < last, first <= index + 1 && index <= last + 1);
            let [has_state, has_next] =
                states_of(&(columns, row)).map(|it| !it.is_empty() && states.contains(it));
            let is_rule_sized = row.cells.len() == columns.width();
            let is_faulty = has_state && row.cells.len() > 2 && (is_near || is_rule_sized)
                || is_rule_sized && (has_next || rules.is_empty());
            if !declarations::find(row.at, false).is_empty() && !is_rule_sized {
                continue;
            } else if is_faulty {
                explain_fault(row, columns, report);
            } else if is_inside && row.cells.len().abs_diff(columns.width()) <= 1 {
                report.warning(row.at, "this line is not a rule, and is skipped");
            }
        }
    }
    rules
}

fn states_of<'r>(&(columns, row): &RuleRow<'r, '_>) -> [&'r str; 2] {
    [Role::State, Role::Next].map(|role| row.text(columns.first(role)))
}

/// Whether a first row is a title that happens to end in a word such as "right".
fn is_title(first: &RuleRow, others: &[RuleRow]) -> bool {
    let reads_word =
        |&(columns, row): &RuleRow| row.text(columns.first(Role::Read)).chars().count() > 1;
    let is_named = |name: &&str| others.iter().any(|rule| states_of(rule).contains(name));
    !others.is_empty() && reads_word(first) && !states_of(first).iter().any(is_named)
}

fn explain_fault(row: &Row, columns: &Columns, report: &mut Report) {
    let help = format!("the columns are {}, and a move is `L`, `R` or `N`", columns.list());
    let stray = columns.all(Role::Move).find(|&column| !row.has_move(column));
    match stray.and_then(|it| row.cells.get(it)).filter(|_| row.cells.len() >= columns.width()) {
        Some(cell) => report.error(cell.at, format!("{} is not a move", quote(&cell.text))),
        None => {
            let (width, found) = (columns.width(), row.cells.len());
            report.error(row.at, format!("a rule has {width} cells, but this row has {found}"))
        }
    }
    .help(help);
}

fn add_rule<'t>(state: &str, row: &Row<'t>, columns: &Columns, draft: &mut Draft<'t>) {
    let needed = [Role::Read, Role::Next, Role::Write].into_iter().flat_map(|it| columns.all(it));
    let empty = needed.map(|column| &row.cells[column]).find(|cell| cell.text.is_empty());
    if empty.is_some() || state.is_empty() {
        draft
            .report
            .error(empty.map_or(row.at, |cell| cell.at), "this rule has an empty cell")
            .help("name each state and symbol; the blank can be written `_`");
        return;
    }
    if columns.tapes() != draft.tapes() {
        if !draft.is_past_limit() {
            draft.report.error(row.at, "this rule is for another number of tapes than the first");
        }
        return;
    }
    let next = &row.cells[columns.first(Role::Next)];
    let (state, next) = (draft.state(state, row.at), draft.state(&next.text, next.at));
    let parts = columns.all(Role::Read).zip(columns.all(Role::Write)).zip(columns.all(Role::Move));
    let action = |((read, write), movement): ((usize, usize), usize)| {
        Some(draft.action(row.text(read), row.text(write), row.cells[movement].movement()?, row.at))
    };
    let actions: Vec<Action> = parts.filter_map(action).collect();
    draft.rule(state, actions, next, row.at);
}

/// The declarations on the lines that hold neither a rule nor titles.
fn declarations<'t>(text: &'t str, syntax: Syntax, rules: &[RuleRow]) -> Vec<Declaration<'t>> {
    let is_latex = syntax == Syntax::Latex || text.contains("\\begin{");
    let mut rule_offsets = rules.iter().filter_map(|(_, row)| offset_in(text, row.at)).peekable();
    let mut is_prose = |line: &&str| {
        let end = offset_in(text, line).unwrap_or(0) + line.len();
        std::iter::from_fn(|| rule_offsets.next_if(|&offset| offset < end)).count() == 0
    };
    filled_lines(text)
        .filter(|line| is_prose(line))
        .flat_map(|it| declarations::find(it, is_latex))
        .collect()
}

/// The first explicit declaration of `subject`, or else the first that names something known.
fn most_explicit<'d, 't>(
    declarations: &'d [Declaration<'t>],
    subject: Subject,
    is_known: impl Fn(&str) -> bool,
) -> Option<&'d Declaration<'t>> {
    let candidates = || declarations.iter().filter(|it| it.subject == subject).take(8);
    let known = candidates().filter(|it| is_known(&it.values[0])).min_by_key(|it| !it.is_explicit);
    known.or_else(|| candidates().find(|it| it.values.len() == 1))
}

fn declare_states<'t>(
    declarations: &[Declaration<'t>],
    options: &ReadOptions,
    draft: &mut Draft<'t>,
) {
    let mut has_halt_states = false;
    for Declaration { values, at, .. } in
        declarations.iter().filter(|it| it.subject == Subject::Halt)
    {
        for name in values {
            if let Some(state) = find_state(name, draft) {
                draft.set_halts(state);
                has_halt_states = true;
            } else if values.len() == 1 {
                draft.report.warning(at, format!("no rule names the halt state {}", quote(name)));
            }
        }
    }
    if !has_halt_states {
        draft.halt_in_states_without_rules();
    }
    let start = most_explicit(declarations, Subject::Start, |it| find_state(it, draft).is_some());
    if let Some(Declaration { values, at, .. }) = start.filter(|_| options.start.is_none()) {
        draft.start = find_state(&values[0], draft).or_else(|| draft.known_state(&values[0], at));
    }
}

/// Prose may write `q_0` for the table's `q0`.
fn find_state(name: &str, draft: &Draft) -> Option<crate::machine::StateId> {
    draft.find_state(name).or_else(|| draft.find_state(&markup::latex(name)))
}

fn declare_input(declarations: &[Declaration], draft: &mut Draft) {
    let is_symbol = |draft: &Draft, name: &str| draft.alphabet.find(name).is_some();
    let alphabet = most_explicit(declarations, Subject::InputAlphabet, |it| is_symbol(draft, it));
    if let Some(Declaration { values, at, .. }) = alphabet {
        let symbols: SymbolSet = values.iter().map(|name| draft.symbol(name, at)).collect();
        draft.input.alphabet = Some(symbols);
    }
    // "Input: a number in unary" is prose, which shows in its symbols.
    let is_input = |piece: &String| {
        is_symbol(draft, piece) || piece.split_inclusive(|_| true).all(|it| is_symbol(draft, it))
    };
    let mut inputs = declarations.iter().filter(|it| it.subject == Subject::Input);
    if let Some(input) = inputs.find(|it| it.values.iter().all(is_input)) {
        draft.default_input(&input.values.join(" "));
    }
}
