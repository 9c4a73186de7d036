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
