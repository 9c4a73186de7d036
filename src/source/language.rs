use std::path::Path;

/// A source language that lambdac reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The typed lambda calculus, in `.lambda` files.
    #[default]
    Lambda,
    /// Toc, in `.toc` files.
    Toc,
    /// TLTSS, in `.tltss` files.
    Tltss,
}

impl Language {
    pub(crate) const ALL: &[Self] = &[Self::Lambda, Self::Toc, Self::Tltss];

    /// The language that the extension of `path` stands for, if any.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.iter().copied().find(|language| extension.eq_ignore_ascii_case(language.extension()))
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Lambda => "lambda",
            Self::Toc => "toc",
            Self::Tltss => "tltss",
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lambda => "lambda",
            Self::Toc => "Toc",
            Self::Tltss => "TLTSS",
        }
    }
}

/// Whether a `.toc` file is LaTeX's table of contents: it is empty, or starts with a command of TeX,
/// as no Toc program can. A command has two letters or more, so that a stray `\x` is still reported.
pub fn is_latex_contents(bytes: &[u8]) -> bool {
    let mut lines = bytes.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'@';
    match lines.find(|line| !line.is_empty() && !line.starts_with(b"%")) {
        Some([b'\\', first, second, ..]) => is_letter(first) && is_letter(second),
        _ => bytes.trim_ascii().is_empty(),
    }
}
