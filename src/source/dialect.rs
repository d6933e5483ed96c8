//! The two dialects of the language.

use std::path::Path;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// `.l`: cpfg's own.
    Cpfg,
    /// `.lsys`
    #[default]
    Lsys,
}

impl Dialect {
    pub fn of(path: &Path) -> Self {
        let is_cpfg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("l"));
        if is_cpfg { Self::Cpfg } else { Self::Lsys }
    }
}
