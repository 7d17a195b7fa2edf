//! What the TeX formats share: formulas, and a file that compiles alone or as an `\input`.
//!
//! The output needs no package for any name, and no name can act as a command.

use std::fmt::{self, Display, Write};

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

use crate::export::draw::{Accents, Atom, CELL};

/// Writes `body` so that it is a whole document, unless a document is already under way. That
/// one must have loaded `packages`.
pub fn either_way(
    f: &mut fmt::Formatter,
    packages: &str,
    opening: &str,
    body: impl Display,
    closing: &str,
) -> fmt::Result {
    writeln!(f, r"% Compile this with pdflatex, or \input it after \usepackage{{{packages}}}.")?;
    writeln!(f, r"\expandafter\ifx\csname @classoptionslist\endcsname\relax")?;
    writeln!(
        f,
        r"  \def\unravelbegin{{\documentclass{{article}}\usepackage{{{packages}}}{opening}}}"
    )?;
    writeln!(f, r"  \def\unravelend{{{closing}\end{{document}}}}")?;
    writeln!(f, r"\else\def\unravelbegin{{}}\def\unravelend{{}}\fi%")?;
    writeln!(f, "\\unravelbegin\n{body}%\n\\unravelend")
}

/// A note on the first letter that `tex` holds as its code.
pub fn unspellable(tex: &str) -> Option<String> {
    let (code, _) = tex.split_once("[U+")?.1.split_once(']')?;
    let letter = char::from_u32(u32::from_str_radix(code, 16).ok()?)?;
    Some(format!(
        "letters such as {letter} are written as their Unicode numbers, because pdflatex needs an extra package for them. To keep the letters, use SVG"
    ))
}

/// For math mode.
pub struct Math<'a>(pub &'a [Atom], pub Setting);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    /// On one line.
    Label,
    /// It may be broken into lines.
    Paragraph,
}

impl Display for Math<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(atoms, setting) = *self;
        atoms.iter().try_for_each(|atom| match atom {
            Atom::Space => f.write_str(r"\allowbreak\;"),
            Atom::Words(words) => write!(f, r"\mbox{{{words}}}"),
            Atom::Subscript(digits) => write!(f, "_{{{digits}}}"),
            Atom::Superscript(digits) => write!(f, "^{{{digits}}}"),
            Atom::Sign('∥') => f.write_str(r"{\parallel}"),
            Atom::Sign('ν') => f.write_str(r"\nu "),
            Atom::Sign('~') => f.write_str(r"{\sim}"),
            Atom::Sign('▷') => f.write_str(r"{\triangleright}"),
            Atom::Sign('⟨') => f.write_str(r"\langle{}"),
            Atom::Sign('⟩') => f.write_str(r"\rangle{}"),
            // The line ends keep a long memory within TeX's buffer.
            Atom::Sign('·') => f.write_str("{\\cdot}\\allowbreak%\n"),
            // A long term has no spaces, and must still break before the edge of the page.
            Atom::Sign(sign @ ('.' | ',')) if setting == Setting::Paragraph => {
                writeln!(f, "{{{sign}}}\\allowbreak%")
            }
            Atom::Sign('…') => f.write_str(r"{\ldots}"),
            Atom::Sign('\\') => f.write_str(r"{\backslash}"),
            Atom::Sign(sign @ ('{' | '}' | '#')) => write!(f, "\\{sign}"),
            Atom::Sign(sign) if sign.is_ascii_graphic() => write!(f, "{{{sign}}}"),
            Atom::Sign(_) => f.write_str(r"\;"),
            Atom::Name(name, Accents { bar, hat, underline }) => {
                let is_letter = name.chars().count() == 1;
                let (over, roof) =
                    if is_letter { (r"\bar", r"\hat") } else { (r"\overline", r"\widehat") };
                let accents = [(underline, r"\underline"), (hat, roof), (bar, over)];
                let commands = accents.iter().filter(|(is_set, _)| **is_set);
                for (_, command) in commands.clone() {
                    write!(f, "{command}{{")?;
                }
                write_name(f, name)?;
                f.write_str(&"}".repeat(commands.count()))
            }
        })
    }
}

/// Text from the screen, each character in a box as wide as its cell. The signs need `amssymb`.
pub struct Typed<'a>(pub &'a str);

impl Display for Typed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|c| {
            write!(f, r"\makebox[{}pt]{{", CELL.x * c.width().unwrap_or(0) as f64)?;
            match (c, look_up(&SCREEN_SIGNS, c)) {
                (_, Some(sign)) => write!(f, "${sign}$")?,
                ('₀'..='₉', _) => write!(f, "$_{}$", u32::from(c) - u32::from('₀'))?,
                ('\'', _) => f.write_str(r"\ttfamily\char13")?,
                // In the typewriter font, every ASCII character stands at its own code.
                (' '..='~', _) if !c.is_ascii_alphanumeric() => {
                    write!(f, r"\ttfamily\char{}", u32::from(c))?
                }
                (' '..='~', _) => write!(f, r"\ttfamily {c}")?,
                _ => write_name(f, c.encode_utf8(&mut [0; 4]))?,
            }
            f.write_char('}')
        })
    }
}

/// Running text. What stands in backquotes is set as it is typed.
pub struct Prose<'a>(pub &'a str);

impl Display for Prose<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let parts = Vec::from_iter(self.0.split('`'));
        for (index, part) in parts.iter().enumerate() {
            match index % 2 {
                1 if index + 1 < parts.len() => Typewritten(part).fmt(f)?,
                1 => write_letters(f, "`").and_then(|()| write_words(f, part))?,
                _ => write_words(f, part)?,
            }
        }
        Ok(())
    }
}

fn write_words(f: &mut fmt::Formatter, text: &str) -> fmt::Result {
    text.nfc().try_for_each(|c| match look_up(&PUNCTUATION, c).or(look_up(&PROSE_SIGNS, c)) {
        Some(spelling) => f.write_str(spelling),
        None => write_sign(f, c),
    })
}

fn write_sign(f: &mut fmt::Formatter, c: char) -> fmt::Result {
    match look_up(&SCREEN_SIGNS, c) {
        Some(sign) => write!(f, "${sign}$"),
        None => write_letters(f, c.encode_utf8(&mut [0; 4])),
    }
}

/// Code in the typewriter font. It keeps its blanks, and a line may break at each.
pub struct Typewritten<'a>(pub &'a str);

impl Display for Typewritten<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(r"{\ttfamily{}")?;
        self.0.nfc().try_for_each(|c| match c {
            // The line end keeps a long line within TeX's buffer.
            ' ' | '\t' | '\n' => f.write_str("\\ %\n"),
            '\'' => f.write_str(r"\char13{}"),
            '~' => f.write_str(r"$\sim$"),
            '!'..='~' if !c.is_ascii_alphanumeric() => write!(f, r"\char{}{{}}", u32::from(c)),
            _ => write_sign(f, c),
        })?;
        f.write_char('}')
    }
}

#[rustfmt::skip]
const PUNCTUATION: [(char, &str); 10] = [
    ('\'', "'{}"), ('’', "'{}"), ('‘', "{}`{}"), ('“', "{}``"), ('”', "''"), ('–', "--"), ('—', "---"),
    ('\u{a0}', "~"), ('\n', " "), ('~', r"$\sim$"),
];

#[rustfmt::skip]
const PROSE_SIGNS: [(char, &str); 12] = [
    ('∼', r"$\sim$"), ('≈', r"$\approx$"), ('≤', r"$\le$"), ('≥', r"$\ge$"), ('≠', r"$\ne$"), ('¬', r"$\neg$"),
    ('∧', r"$\wedge$"), ('∨', r"$\vee$"), ('⊨', r"$\models$"), ('∈', r"$\in$"), ('⇒', r"$\Rightarrow$"), ('∥', r"$\parallel$"),
];

#[rustfmt::skip]
const SCREEN_SIGNS: [(char, &str); 34] = [
    ('●', r"\bullet"), ('•', r"\bullet"), ('○', r"\circ"), ('◉', r"\odot"), ('τ', r"\tau"),
    ('◆', r"\scriptstyle\blacklozenge"), ('◇', r"\scriptstyle\lozenge"), ('■', r"\scriptstyle\blacksquare"),
    ('▲', r"\blacktriangle"), ('▼', r"\blacktriangledown"), ('▶', r"\blacktriangleright"),
    ('◀', r"\blacktriangleleft"), ('▸', r"\scriptstyle\blacktriangleright"), ('▷', r"\triangleright"),
    ('◁', r"\triangleleft"), ('→', r"\scriptstyle\rightarrow"), ('←', r"\scriptstyle\leftarrow"),
    ('↑', r"\uparrow"), ('↓', r"\downarrow"), ('↝', r"\scriptstyle\rightsquigarrow"),
    ('↺', r"\circlearrowleft"), ('»', r"\scriptstyle\gg"), ('«', r"\scriptstyle\ll"), ('⟨', r"\langle"),
    ('⟩', r"\rangle"), ('‖', r"\|"), ('·', r"\cdot"), ('…', r".\!.\!."), ('×', r"\times"),
    ('✗', r"\times"), ('✓', r"\checkmark"), ('◐', r"\ominus"), ('ν', r"\nu"), ('\u{fffd}', "?"),
];

/// Whatever the name holds, pdflatex reads it as text and needs no package for it.
fn write_name(f: &mut fmt::Formatter, name: &str) -> fmt::Result {
    if name == "τ" {
        return f.write_str(r"{\tau}");
    }
    if name.len() == 1 && name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return f.write_str(name);
    }
    f.write_str(r"\textit{")?;
    write_letters(f, name)?;
    f.write_char('}')
}

/// The same in text mode, in whatever font is in use.
fn write_letters(f: &mut fmt::Formatter, text: &str) -> fmt::Result {
    for c in text.chars() {
        // The bare letter, and then its accents.
        let parts = Vec::from_iter(c.nfd());
        let accent = parts.get(1).and_then(|&mark| look_up(&ACCENTS, mark));
        let base = parts[0];
        match (c, accent, letter(base)) {
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', ..) => write!(f, "{{\\rm\\{c}}}")?,
            ('\\', ..) => f.write_str(r"$\backslash$")?,
            ('<' | '>' | '|', ..) => write!(f, "${c}$")?,
            ('^' | '~', ..) => write!(f, "\\{c}{{}}")?,
            ('"', ..) => f.write_str("''")?,
            // In text, two of these would become one closing quote.
            ('\'', ..) => f.write_str(r"${}'$")?,
            ('…', ..) => f.write_str(r"\ldots{}")?,
            // The group keeps `--` and `!`` from becoming ligatures.
            ('-' | '`', ..) => write!(f, "{{}}{c}")?,
            (' '..='~', ..) => f.write_char(c)?,
            (_, None, Some(letter)) if parts.len() == 1 => f.write_str(&letter)?,
            // A text accent does not reach over a formula.
            (_, _, Some(greek)) if greek.starts_with('$') && parts[1..] == ['\u{301}'] => {
                write!(f, "$\\acute{{{}}}$", greek.trim_matches('$'))?;
            }
            (_, Some(command), Some(letter)) if parts.len() == 2 => {
                write!(f, "\\{command}{{{letter}}}")?
            }
            // The standard fonts have no ogonek, so a small hook is set under the letter.
            (_, _, Some(letter)) if parts[1..] == ['\u{328}'] => {
                write!(f, r"{letter}\llap{{\raisebox{{-.55ex}}{{\tiny\upshape c}}}}")?;
            }
            _ => write!(f, "[U+{:04X}]", u32::from(c))?,
        }
    }
    Ok(())
}

fn look_up<T: Copy>(table: &[(char, T)], wanted: char) -> Option<T> {
    table.iter().find(|&&(c, _)| c == wanted).map(|&(_, spelling)| spelling)
}

/// A Latin or Greek letter without accents, for text mode.
fn letter(c: char) -> Option<String> {
    let greek = |letters: &[&str; 25], first: char| {
        letters.get((c as usize).wrapping_sub(first as usize)).map(|letter| format!("${letter}$"))
    };
    let special = look_up(&SPECIAL, c).map(|command| format!("\\{command}{{}}"));
    let latin = c.is_ascii_alphabetic().then(|| c.to_string());
    latin.or(special).or_else(|| greek(&GREEK, 'α')).or_else(|| greek(&GREEK_CAPITALS, 'Α'))
}

#[rustfmt::skip]
const SPECIAL: [(char, &str); 10] = [
    ('ß', "ss"), ('ø', "o"), ('Ø', "O"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('Œ', "OE"),
    ('ł', "l"), ('Ł', "L"), ('ı', "i"),
];

#[rustfmt::skip]
const ACCENTS: [(char, char); 14] = [
    ('\u{304}', '='), ('\u{323}', 'd'), ('\u{326}', 'c'),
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

/// Unicode leaves a gap where the final sigma would stand.
#[rustfmt::skip]
const GREEK_CAPITALS: [&str; 25] = [
    "A", "B", r"\Gamma", r"\Delta", "E", "Z", "H", r"\Theta", "I", "K", r"\Lambda", "M", "N", r"\Xi",
    "O", r"\Pi", "P", r"\Sigma", r"\Sigma", "T", r"\Upsilon", r"\Phi", "X", r"\Psi", r"\Omega",
];
