//! Statements around a table, such as `Initial state: q0; Halting state: qf`.

use super::markup;
use super::rows::without_list_marker;

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Start,
    Halt,
    Blank,
    InputAlphabet,
    Input,
}

/// What each subject is called: in lower case, without spaces or a plural's `s`.
const KEYS: [(Subject, &[&str]); 5] = [
    (Subject::Start, &["initialstate", "startstate", "startingstate", "initial", "start", "init"]),
    (
        Subject::Halt,
        &[
            "haltingstate",
            "haltstate",
            "finalstate",
            "acceptingstate",
            "acceptstate",
            "rejectingstate",
            "rejectstate",
            "endstate",
            "stopstate",
            "terminalstate",
            "halt",
            "halting",
            "final",
            "accept",
            "accepting",
            "reject",
        ],
    ),
    (
        Subject::Blank,
        &["emptysymbolsalphabet", "emptysymbol", "blanksymbol", "blankcharacter", "blank", "empty"],
    ),
    (Subject::InputAlphabet, &["inputalphabet", "inputsymbol", "inputsymbolsalphabet"]),
    (Subject::Input, &["input", "tape", "initialtape"]),
];

/// The bytes of the longest key, with its markup.
const LONGEST_KEY: usize = 48;

/// How a declaration is put, the least likely to be mere prose first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    /// `Start state: q0`
    Phrase,
    /// `start: q0`
    Word,
    /// `The start state is q0`
    Sentence,
}

pub struct Declaration<'t> {
    pub subject: Subject,
    pub form: Form,
    pub values: Vec<String>,
    pub at: &'t str,
}

/// The declarations on `lines`. After a colon, the value may stand on the next line.
pub fn find_all<'t>(lines: &[&'t str], is_latex: bool) -> Vec<Declaration<'t>> {
    let mut all = Vec::new();
    for (index, &line) in lines.iter().enumerate() {
        let value = lines.get(index + 1).filter(|next| line.ends_with(':') && !next.contains(':'));
        match value.map(|value| format!("{line} {}", without_list_marker(value))) {
            Some(joined) => all.extend(find(&joined, is_latex).into_iter().map(|found| {
                let Declaration { subject, form, values, .. } = found;
                Declaration { subject, form, values, at: line }
            })),
            None => all.extend(find(line, is_latex)),
        }
    }
    all
}

/// The declarations on `line`.
pub fn find(line: &str, is_latex: bool) -> Vec<Declaration<'_>> {
    let at = line.trim();
    if is_latex && at.starts_with('%') {
        return Vec::new();
    }
    let has_math = at.matches('$').count() >= 2;
    let plain = if is_latex || has_math { markup::latex(at) } else { at.into() };
    let plain = without_list_marker(&plain);

    // Each is the subject, its form, and where its key and its value begin.
    let mut keys = Vec::new();
    let marks = plain.match_indices([';', ',', '.', ' ']);
    let marks = marks.filter(|&(offset, mark)| mark != " " || plain[offset..].starts_with(" and "));
    let clauses = marks.map(|(offset, _)| offset + 1);
    for start in std::iter::once(0).chain(clauses) {
        let is_past_last = keys.last().is_none_or(|&(_, _, _, value)| start > value);
        if let Some((subject, form, length)) = key(&plain[start..]).filter(|_| is_past_last) {
            keys.push((subject, form, start, start + length));
        }
    }
    let ends = keys.iter().skip(1).map(|&(_, _, start, _)| start - 1).chain([plain.len()]);
    let declarations = keys.iter().zip(ends).map(|(&(subject, form, _, value), end)| Declaration {
        subject,
        form,
        values: values(&plain[value..end]),
        at,
    });
    declarations.filter(|declaration| !declaration.values.is_empty()).collect()
}

/// The subject that `text` begins with, its form, and its length with its separator.
fn key(text: &str) -> Option<(Subject, Form, usize)> {
    let text_start = text.len() - text.trim_start_matches(['|', ' ', '\t']).len();
    let head = &text[text_start..text.floor_char_boundary(text_start + LONGEST_KEY)];
    let verbs = [" is ", " are "].map(|verb| head.find(verb).map(|end| (end, verb.len())));
    let sign = head.find([':', '=', ',', ';', '\t', '|', '&']).map(|end| (end, 1));
    let (end, separator) = verbs.into_iter().chain([sign]).flatten().min()?;
    // Leave out a symbol for it, as in "Blank symbol (b):".
    let words = head[..end].split('(').next().unwrap_or_default();
    if words.contains(|character: char| character.is_ascii_digit()) {
        return None;
    }
    let name: String = words.chars().filter(char::is_ascii_alphabetic).collect();
    let name = name.to_ascii_lowercase();
    let name = name.trim_start_matches("and").trim_start_matches("the");
    let (subject, _) = KEYS.iter().find(|(_, keys)| keys.contains(&name.trim_end_matches('s')))?;
    let is_explicit =
        ["state", "symbol", "alphabet", "character"].iter().any(|it| name.contains(it));
    // After a single word, only a colon or `=` will do: a spreadsheet's row has cells to match.
    let is_short_row = || {
        let mut cells = text.split([',', ';', '\t', '|']).filter(|it| !it.trim().is_empty());
        separator == 1 && cells.nth(2).is_none()
    };
    let is_key = is_explicit || head[end..].starts_with([':', '=']) || is_short_row();
    let form = match is_explicit {
        _ if separator > 1 => Form::Sentence,
        true => Form::Phrase,
        false => Form::Word,
    };
    is_key.then_some((*subject, form, text_start + end + separator))
}

fn values(text: &str) -> Vec<String> {
    let text = text.trim();
    let text = text.strip_prefix("** ").unwrap_or(text);
    if text.chars().count() == 1 {
        return vec![text.to_owned()];
    }
    if ["' '", "\" \"", "` `"].iter().any(|space| text.starts_with(space)) {
        return vec![" ".to_owned()];
    }
    let text = text.split_once(" (").map_or(text, |(values, _remark)| values);
    let text = text.strip_suffix('.').filter(|rest| !rest.ends_with([' ', ','])).unwrap_or(text);
    let pieces = text.split(|it: char| it.is_whitespace() || ",;|&".contains(it));
    let names = pieces.map(|piece| markup::markdown(piece.trim_matches(['{', '}', '"', '\''])));
    names
        .filter(|name| !name.is_empty() && name != "and" && name != "or")
        .map(String::from)
        .collect()
}
