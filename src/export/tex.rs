//! What the two TeX formats share: formulas, and a file that compiles alone or as an `\input`.

use std::fmt::{self, Display, Write};

use unicode_normalization::UnicodeNormalization;

use crate::draw::typeset::{Accents, Atom};

/// Writes `body` so that it is a whole document, unless a document is already under way.
pub fn either_way(
    f: &mut fmt::Formatter,
    opening: &str,
    body: impl Display,
    closing: &str,
) -> fmt::Result {
    writeln!(f, r"\expandafter\ifx\csname @classoptionslist\endcsname\relax")?;
    writeln!(f, r"  \def\unravelbegin{{\documentclass{{article}}{opening}}}")?;
    writeln!(f, r"  \def\unravelend{{{closing}\end{{document}}}}")?;
    writeln!(f, r"\else\def\unravelbegin{{}}\def\unravelend{{}}\fi%")?;
    writeln!(f, "\\unravelbegin\n{body}%\n\\unravelend")
}

/// A note on the first letter that `tex` holds as its code.
pub fn unspellable(tex: &str) -> Option<String> {
    let (code, _) = tex.split_once("[U+")?.1.split_once(']')?;
    let letter = char::from_u32(u32::from_str_radix(code, 16).ok()?)?;
    Some(format!(
        "pdflatex has no {letter} without a package, so such letters are written as their codes; SVG keeps them"
    ))
}

/// For math mode.
pub struct Math<'a>(pub &'a [Atom]);

impl Display for Math<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|atom| match atom {
            Atom::Space => f.write_str(r"\allowbreak\;"),
            Atom::Subscript(digits) => write!(f, "_{{{digits}}}"),
            Atom::Superscript(digits) => write!(f, "^{{{digits}}}"),
            Atom::Sign('∥') => f.write_str(r"{\parallel}"),
            Atom::Sign('▷') => f.write_str(r"{\triangleright}"),
            Atom::Sign('⟨') => f.write_str(r"\langle{}"),
            Atom::Sign('⟩') => f.write_str(r"\rangle{}"),
            // The line ends keep a long memory within TeX's buffer.
            Atom::Sign('·') => f.write_str("{\\cdot}\\allowbreak%\n"),
            Atom::Sign('…') => f.write_str(r"{\ldots}"),
            Atom::Sign('\\') => f.write_str(r"{\backslash}"),
            Atom::Sign(sign @ ('{' | '}' | '#')) => write!(f, "\\{sign}"),
            Atom::Sign(sign) if sign.is_ascii_punctuation() => write!(f, "{{{sign}}}"),
            Atom::Sign(_) => f.write_str(r"\;"),
            Atom::Name(name, Accents { bar, hat, underline }) => {
                let is_letter = name.chars().count() == 1;
                let (over, roof) =
                    if is_letter { (r"\bar", r"\hat") } else { (r"\overline", r"\widehat") };
                let accents = [(underline, r"\underline"), (hat, roof), (bar, over)];
                let accents = accents.iter().filter(|accent| *accent.0);
                accents.clone().try_for_each(|accent| write!(f, "{}{{", accent.1))?;
                write_name(f, name)?;
                accents.into_iter().try_for_each(|_| f.write_char('}'))
            }
        })
    }
}

/// Whatever the name holds, pdflatex reads it as text and needs no package for it.
fn write_name(f: &mut fmt::Formatter, name: &str) -> fmt::Result {
    match name {
        "τ" => return f.write_str(r"{\tau}"),
        _ if name.len() == 1 && name.bytes().all(|b| b.is_ascii_alphanumeric()) => {
            return f.write_str(name);
        }
        _ => f.write_str(r"\textit{")?,
    }
    for c in name.chars() {
        let parts = Vec::from_iter(c.nfd());
        let accent = parts.get(1).and_then(|&mark| ACCENTS.iter().find(|accent| accent.0 == mark));
        let greek = GREEK.get((c as usize).wrapping_sub('α' as usize));
        match (c, accent, greek) {
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', ..) => write!(f, "{{\\rm\\{c}}}")?,
            ('\\', ..) => f.write_str(r"$\backslash$")?,
            ('<' | '>' | '|', ..) => write!(f, "${c}$")?,
            ('^' | '~', ..) => write!(f, "\\{c}{{}}")?,
            ('"', ..) => f.write_str("''")?,
            ('…', ..) => f.write_str(r"\ldots{}")?,
            ('ß', ..) => f.write_str(r"\ss{}")?,
            ('ø', ..) => f.write_str(r"\o{}")?,
            ('æ', ..) => f.write_str(r"\ae{}")?,
            // The group keeps `--` and `!`` from becoming ligatures.
            ('-' | '`', ..) => write!(f, "{{}}{c}")?,
            (' '..='~', ..) => f.write_char(c)?,
            (_, Some((_, command)), _) if parts.len() == 2 && parts[0].is_ascii_alphabetic() => {
                write!(f, "\\{command}{{{}}}", parts[0])?;
            }
            (.., Some(letter)) => write!(f, "${letter}$")?,
            _ => write!(f, "[U+{:04X}]", u32::from(c))?,
        }
    }
    f.write_char('}')
}

#[rustfmt::skip]
const ACCENTS: [(char, char); 11] = [
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{306}', 'u'),
    ('\u{307}', '.'), ('\u{308}', '"'), ('\u{30a}', 'r'), ('\u{30b}', 'H'), ('\u{30c}', 'v'),
    ('\u{327}', 'c'),
];

#[rustfmt::skip]
const GREEK: [&str; 25] = [
    r"\alpha", r"\beta", r"\gamma", r"\delta", r"\varepsilon", r"\zeta", r"\eta", r"\theta", r"\iota",
    r"\kappa", r"\lambda", r"\mu", r"\nu", r"\xi", "o", r"\pi", r"\rho", r"\varsigma", r"\sigma",
    r"\tau", r"\upsilon", r"\varphi", r"\chi", r"\psi", r"\omega",
];
