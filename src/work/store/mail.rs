//! Finding links in a message, after mail has escaped, wrapped, quoted or shortened them.

pub const START: &str = "#unravel-";

const ESCAPED_START: &str = "%23unravel-";

/// The base64 of each link, unless there are more than `most`. Of a link that is there both whole and
/// shortened, only the whole one counts.
pub fn packed_links(text: &str, most: usize) -> Option<Vec<String>> {
    let text = unescaped(text);
    let written = Vec::from_iter(text.split(START).skip(1).take(most + 1));
    if written.len() > most {
        return None;
    }
    let packed = Vec::from_iter(written.iter().map(|rest| packed_in(rest)));
    let is_shortened = |rest: &str| {
        let start = rest.split(|c| !is_base64(c)).next().unwrap_or_default();
        rest[start.len()..].starts_with(['…', '.'])
            && packed.iter().any(|whole| whole.len() > start.len() && whole.starts_with(start))
    };
    let whole = written.iter().zip(&packed).filter(|(rest, _)| !is_shortened(rest));
    Some(whole.map(|(_, packed)| packed.clone()).collect())
}

/// Undoes what mail does to a link: escapes in an address, and the soft line ends of
/// quoted-printable (RFC 2045).
pub fn unescaped(text: &str) -> String {
    let mut text = text.to_owned();
    for gap in ["=\r\n", "=\n", "%20", "%0A", "%0D"] {
        text = text.replace(gap, "");
    }
    text.replace(ESCAPED_START, START)
}

fn is_base64(c: char) -> bool {
    c.is_ascii_alphanumeric() || "-_".contains(c)
}

/// The base64 that `rest` starts with, though it be broken into lines and those quoted.
fn packed_in(rest: &str) -> String {
    rest.chars().filter(|&c| !c.is_whitespace() && c != '>').take_while(|&c| is_base64(c)).collect()
}
