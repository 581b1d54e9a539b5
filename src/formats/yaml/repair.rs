//! Mends the white space that turingmachine.io's YAML parser tolerates and the standard does not.
//!
//! Invariant: every line keeps its number, and only white space changes.

/// A continued line is indented by at most this much, which bounds the growth of the text.
const WIDEST_INDENT: usize = 40;
const TAB_WIDTH: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Tabs {
    Indent,
    /// As on the site, where only the spaces before the first tab count.
    AreIgnored,
}

/// What tabs at the start of a line may mean in `text`, the likeliest first.
pub fn readings_of_tabs(text: &str) -> &'static [Tabs] {
    let is_code = |line: &&str| !line.trim().is_empty() && !line.trim().starts_with('#');
    match text.lines().filter(is_code).any(|line| line.starts_with('\t')) {
        true => &[Tabs::Indent, Tabs::AreIgnored],
        false => &[Tabs::AreIgnored],
    }
}

pub fn repair(text: &str, tabs: Tabs) -> String {
    let mut repaired = String::with_capacity(text.len());
    let mut scanner = Scanner::default();
    // The indentation of the line that opened the brackets, quotes or block scalar.
    let mut opening_indent = 0;
    let mut in_block_scalar = false;
    for line in text.lines() {
        let content = line.trim_start_matches([' ', '\t']);
        let mut indent = indentation(&line[..line.len() - content.len()], tabs);
        in_block_scalar &= content.is_empty() || indent > opening_indent;
        if scanner.is_open() {
            indent = (opening_indent + 2).min(WIDEST_INDENT);
        } else if !in_block_scalar {
            opening_indent = indent;
        }
        repaired.extend(std::iter::repeat_n(' ', indent));
        if in_block_scalar {
            repaired += content;
        } else {
            in_block_scalar = scanner.copy_line(content, &mut repaired);
        }
        repaired.push('\n');
    }
    repaired
}

fn indentation(margin: &str, tabs: Tabs) -> usize {
    if tabs == Tabs::AreIgnored {
        return margin.bytes().take_while(|&byte| byte == b' ').count();
    }
    let advance = |column: usize, byte| match byte {
        b'\t' => (column + 1).next_multiple_of(TAB_WIDTH),
        _ => column + 1,
    };
    margin.bytes().fold(0, advance)
}

/// Follows brackets and quotes from line to line.
#[derive(Default)]
struct Scanner {
    brackets: usize,
    quote: Option<char>,
}

impl Scanner {
    fn is_open(&self) -> bool {
        self.brackets > 0 || self.quote.is_some()
    }

    /// Copies a line, with a space before any comment. Returns whether it opens a block scalar.
    fn copy_line(&mut self, line: &str, out: &mut String) -> bool {
        // Inside an unquoted scalar, quotes and `#` are ordinary characters.
        let (mut in_plain, mut previous, mut opens_block) = (false, ' ', false);
        let mut characters = line.char_indices().peekable();
        while let Some((offset, character)) = characters.next() {
            let ends_word = characters.peek().is_none_or(|(_, next)| next.is_whitespace());
            if self.quote.is_none() && character == '#' && (!in_plain || previous == ' ') {
                out.push(' ');
                *out += &line[offset..];
                break;
            }
            previous = if character == '\t' && self.quote.is_none() { ' ' } else { character };
            out.push(previous);
            match (self.quote, previous) {
                (Some('"'), '\\') => out.extend(characters.next().map(|(_, escaped)| escaped)),
                (Some(quote), _) => self.quote = (character != quote).then_some(quote),
                (None, ' ') => {}
                (None, '\'' | '"') if !in_plain => self.quote = Some(character),
                (None, '[' | '{') if !in_plain => self.brackets += 1,
                (None, ']' | '}') if self.brackets > 0 => {
                    self.brackets -= 1;
                    in_plain = false;
                }
                (None, ',') if self.brackets > 0 => in_plain = false,
                (None, ':') if ends_word => in_plain = false,
                (None, '&') if !in_plain => {
                    while let Some((_, name)) = characters.next_if(|it| !it.1.is_whitespace()) {
                        out.push(name);
                    }
                }
                (None, _) => {
                    opens_block |=
                        !in_plain && self.brackets == 0 && matches!(character, '|' | '>');
                    in_plain = true;
                }
            }
        }
        opens_block
    }
}
