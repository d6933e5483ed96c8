//! What there is to say about each name, for `lsc doc`, the editor and the reference page.

mod builtins;
mod declared;
mod keywords;
mod library;

use serde::Serialize;

pub(crate) use builtins::builtins;
pub(crate) use declared::Describer;
pub(crate) use library::{definitions, libraries, library_entries};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Function,
    Module,
    Setting,
    /// The words that open a statement.
    Statement,
    /// Any other keyword.
    Keyword,
    Directive,
    Constant,
    Param,
    Variable,
    Macro,
    Library,
}

/// One meaning of a name. Each overload of a function is an entry of its own.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Entry {
    pub name: String,
    pub kind: Kind,
    /// Its chapter of the reference, or its library.
    pub topic: String,
    /// The ways to write it.
    pub signatures: Vec<String>,
    pub text: String,
    pub example: String,
    /// `.l` files have it too.
    pub in_cpfg: bool,
}

impl Entry {
    pub fn new(kind: Kind, name: &str, signature: String, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            kind,
            topic: String::new(),
            signatures: vec![signature],
            text: text.to_owned(),
            example: String::new(),
            in_cpfg: false,
        }
    }

    pub fn markdown(&self) -> String {
        let block = |code: &str| format!("```lsys\n{code}\n```");
        let mut paragraphs = vec![block(&self.signatures.join("\n"))];
        paragraphs.extend((!self.text.is_empty()).then(|| self.text.clone()));
        paragraphs.extend((!self.example.is_empty()).then(|| block(&self.example)));
        paragraphs.join("\n\n")
    }
}

/// What stands between the commas of a signature's parentheses.
pub(crate) fn parameters(signature: &str) -> Vec<&str> {
    let Some((_, rest)) = signature.split_once('(') else { return Vec::new() };
    let (mut found, mut start, mut depth, mut in_string) = (Vec::new(), 0, 1, false);
    for (at, character) in rest.char_indices() {
        in_string ^= character == '"';
        depth +=
            i32::from(!in_string && character == '(') - i32::from(!in_string && character == ')');
        if depth == 0 || depth == 1 && !in_string && character == ',' {
            found.extend(Some(rest[start..at].trim()).filter(|text| !text.is_empty()));
            start = at + 1;
        }
        if depth == 0 {
            break;
        }
    }
    found
}

/// `name(a, b)`, or only the name if there is nothing to pass.
fn module_signature(name: &str, parameters: &str) -> String {
    if parameters.is_empty() { name.to_owned() } else { format!("{name}({parameters})") }
}
