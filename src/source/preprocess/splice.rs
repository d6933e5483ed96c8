//! Joins a line that ends in a backslash to the next, as cpfg's preprocessor does first of all.

use std::borrow::Cow;
use std::ops::Range;

/// The statements that often follow a rule or an axiom, in lower case.
const AFTER_RULES: &[&str] = &["endlsystem", "homomorphism", "decomposition", "derivation length"];

pub(super) struct Spliced<'t> {
    pub text: Cow<'t, str>,
    /// Where in `text` each backslash and line break was taken out.
    seams: Vec<usize>,
}

impl<'t> Spliced<'t> {
    pub fn unchanged(text: &'t str) -> Self {
        Self { text: text.into(), seams: Vec::new() }
    }

    pub fn new(typed: &'t str) -> Self {
        if !typed.contains("\\\n") {
            return Self::unchanged(typed);
        }
        let (mut text, mut seams, mut has_modules) = (String::new(), Vec::new(), false);
        let mut lines = typed.split_inclusive('\n').peekable();
        while let Some(line) = lines.next() {
            let next = lines.peek().copied().unwrap_or_default();
            has_modules |= line.contains("-->") || starts_with_any(line, &["axiom"]);
            // There cpfg gives up, and the backslash can only have been meant as a roll.
            let is_roll = has_modules && next.contains("-->") || starts_with_any(next, AFTER_RULES);
            // In Big5 and Shift-JIS it may be the second half of a character.
            let is_whole = |before: &&str| before.chars().next_back().is_none_or(|c| c.is_ascii());
            match line.strip_suffix("\\\n").filter(|before| is_whole(before) && !is_roll) {
                Some(before) => {
                    text.push_str(before);
                    seams.push(text.len());
                }
                None => {
                    text.push_str(line);
                    has_modules = false;
                }
            }
        }
        Self { text: text.into(), seams }
    }

    /// Where a range of the text, which is not empty, was typed.
    pub fn typed(&self, range: &Range<usize>) -> Range<usize> {
        let typed = |at: usize| at + "\\\n".len() * self.seams.partition_point(|&seam| seam <= at);
        typed(range.start)..typed(range.end - 1) + 1
    }

    /// What the lines after its first add to a range.
    pub fn continuation(&self, range: &Range<usize>) -> &str {
        let first = self.seams.get(self.seams.partition_point(|&seam| seam <= range.start));
        first.and_then(|&seam| self.text.get(seam..range.end)).unwrap_or_default()
    }
}

fn starts_with_any(line: &str, words: &[&str]) -> bool {
    let start = |word: &str| line.trim_start().get(..word.len());
    words.iter().any(|word| start(word).is_some_and(|start| start.eq_ignore_ascii_case(word)))
}
