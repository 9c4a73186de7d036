//! Program text in TeX's typewriter font. Widths count characters of that font.

use std::fmt::Write;

/// A piece of LaTeX, and about how wide it comes out.
#[derive(Clone, Default)]
pub struct Text {
    pub latex: String,
    pub width: f32,
}

impl Text {
    pub fn new(latex: impl Into<String>, width: f32) -> Self {
        Self { latex: latex.into(), width }
    }

    /// A letter with a number below it.
    pub fn numbered(letter: &str, number: usize) -> Self {
        Self::new(format!("{letter}_{{{number}}}"), 2.0 + number.to_string().len() as f32)
    }

    pub fn then(self, next: &Self) -> Self {
        Self::new(self.latex + &next.latex, self.width + next.width)
    }

    /// `text` with nothing in it that TeX would obey.
    pub fn typewriter(text: &str) -> Self {
        if text.is_empty() {
            return Self::default();
        }
        let mut out = Self::new("\\texttt{", 0.0);
        for c in text.replace("->", "→").chars() {
            write_character(&mut out.latex, c);
            out.width += width(c);
        }
        out.then(&Self::new("}", 0.0))
    }

    /// `text` in lines no wider than `room`, broken at spaces where it has any.
    pub fn wrapped(text: &str, room: f32) -> Vec<Self> {
        let text = text.replace("->", "→");
        let (mut lines, mut rest) = (Vec::new(), text.as_str());
        loop {
            let mut used = 0.0;
            let overflow = rest.char_indices().find(|&(_, c)| {
                used += width(c);
                used > room
            });
            let Some((end, _)) = overflow else { break };
            let end = rest[..end].rfind(' ').filter(|&space| space > 0).unwrap_or(end);
            lines.push(Self::typewriter(&rest[..end]));
            rest = rest[end..].trim_start();
        }
        lines.push(Self::typewriter(rest));
        lines
    }
}

/// Whether pdfLaTeX can set `c` with no package. The other engines take any character.
fn is_for_any_engine(c: char) -> bool {
    c.is_ascii() || (('À'..='ÿ').contains(&c) && !"×÷ÐðÞþ".contains(c))
}

/// The LaTeX for a character that is not set as itself, and its width.
fn symbol(c: char) -> Option<(&'static str, f32)> {
    Some(match c {
        'λ' => ("$\\lambda$", 1.2),
        '→' => ("$\\to$", 2.0),
        '∀' => ("$\\forall$", 1.2),
        '×' => ("$\\times$", 1.6),
        '÷' => ("$\\div$", 1.6),
        '…' => ("\\ldots{}", 3.0),
        _ => return None,
    })
}

fn write_character(out: &mut String, c: char) {
    match symbol(c) {
        Some((latex, _)) => out.push_str(latex),
        None if "\\{}$&#^_%~`".contains(c) => _ = write!(out, "\\symbol{{{}}}", c as u32),
        None if is_for_any_engine(c) => out.push(c),
        None => _ = write!(out, "\\ifdefined\\Umathcode {c}\\else <U+{:04X}>\\fi{{}}", c as u32),
    }
}

fn width(c: char) -> f32 {
    match symbol(c) {
        Some((_, width)) => width,
        // TeX doubles a space after these.
        None if ".:?!".contains(c) => 2.0,
        None if is_for_any_engine(c) => 1.0,
        None => "<U+10FFFF>".len() as f32,
    }
}
