//! The tokens of the `.tm` format: names, quoted names and keywords.
//!
//! Invariant: `parse(spell(name))` is `name`, whatever characters it holds.

use std::borrow::Cow;

use super::diagnostics::is_unprintable;

#[derive(Debug, PartialEq)]
pub enum Token<'t> {
    Name(Cow<'t, str>),
    /// `<any>`
    Any,
    /// `<same>`
    Same,
    /// `<not:x>`
    Not(Cow<'t, str>),
}

pub enum Fault {
    BadString,
    UnknownKeyword,
}

pub fn parse(token: &str) -> Result<Token<'_>, Fault> {
    match keyword(token) {
        None => name(token).map(Token::Name),
        Some("any") => Ok(Token::Any),
        Some("same") => Ok(Token::Same),
        Some(other) => {
            name(other.strip_prefix("not:").ok_or(Fault::UnknownKeyword)?).map(Token::Not)
        }
    }
}

/// Whether `token` is a string or a keyword, and so does not stand for itself.
pub fn is_set_aside(token: &str) -> bool {
    is_string(token) || keyword(token).is_some()
}

/// A line of such tokens would be detected as CSV.
pub fn ends_in_comma(token: &str) -> bool {
    token.len() > 1 && token.ends_with(',')
}

/// `name` as a token, quoted only if need be.
pub fn spell(name: &str) -> Cow<'_, str> {
    if name.is_empty() || is_set_aside(name) || ends_in_comma(name) || name.contains(needs_escape) {
        quoted(name).into()
    } else {
        name.into()
    }
}

/// A state's name begins a line, where it must not pass for a comment or a header.
pub fn spell_state(name: &str) -> Cow<'_, str> {
    if name.starts_with('#') || name.contains(':') { quoted(name).into() } else { spell(name) }
}

/// A JSON string without white space.
pub fn quoted(name: &str) -> String {
    let mut token = String::from('"');
    for character in name.chars() {
        match character {
            '"' | '\\' => token.extend(['\\', character]),
            _ if needs_escape(character) => token += &format!("\\u{:04x}", u32::from(character)),
            _ => token.push(character),
        }
    }
    token + "\""
}

fn needs_escape(character: char) -> bool {
    character.is_whitespace() || is_unprintable(character)
}

fn is_string(token: &str) -> bool {
    token.len() >= 3 && token.starts_with('"') && token.ends_with('"')
}

fn name(token: &str) -> Result<Cow<'_, str>, Fault> {
    if is_string(token) {
        serde_json::from_str::<String>(token).map(Cow::Owned).map_err(|_| Fault::BadString)
    } else {
        Ok(token.into())
    }
}

fn keyword(token: &str) -> Option<&str> {
    let word = token.strip_prefix('<')?.strip_suffix('>')?;
    let is_word = word.starts_with(char::is_alphabetic)
        && word.chars().all(|it| it.is_alphanumeric() || it == '-' || it == '_');
    (is_word || word.strip_prefix("not:").is_some_and(|name| !name.is_empty())).then_some(word)
}
