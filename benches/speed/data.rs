//! Reads the tab-separated data files.

/// The fields of each line, without comments and without the line of column titles if `titled`.
pub fn rows(text: &str, titled: bool) -> impl Iterator<Item = Vec<&str>> {
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.skip(usize::from(titled)).map(|line| line.split('\t').collect())
}
