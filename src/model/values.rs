//! Values for a grammar's params, seed and steps: what the page sends, and the parameter file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Options, Steps};
use crate::check::Override;
use crate::source::{Files, Origin};

/// The key that marks a parameter file. Its value is the version of the format.
const MARK: &str = "lsc_params";
const VERSION: u64 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Values {
    #[serde(default)]
    pub params: BTreeMap<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<Steps>,
}

impl Options {
    /// These options, with what they leave open taken from their parameter file.
    pub(super) fn with_params(&self, files: &Files) -> Result<Self, String> {
        let mut options = self.clone();
        let Some(path) = options.params.take() else { return Ok(options) };
        let file = files.read_path(&path)?;
        let values = Values::parse(&file.text());
        let values = values.map_err(|cause| format!("cannot use `{}`: {cause}", path.display()))?;
        let mut saved = values.overrides(&file.origin());
        saved.retain(|saved| self.overrides.iter().all(|given| given.name != saved.name));
        options.overrides.splice(..0, saved);
        options.steps = options.steps.or(values.steps);
        options.controls.seed = options.controls.seed.or(values.seed);
        Ok(options)
    }
}

impl Values {
    fn parse(text: &str) -> Result<Self, String> {
        let mut fields: Map<String, Value> = serde_json::from_str(text)
            .map_err(|error| format!("it is not a JSON object: {error}"))?;
        match fields.remove(MARK) {
            Some(version) if version == VERSION => {}
            Some(_) => return Err(format!("this lsc reads only version {VERSION} of `{MARK}`")),
            None => return Err(format!("a parameter file starts with `\"{MARK}\": {VERSION}`")),
        }
        if fields.get("seed").is_some_and(|seed| !seed.is_u64()) {
            return Err("`seed` must be a whole number, 0 or more".to_owned());
        }
        if fields.get("steps").is_some_and(|steps| steps.as_f64().is_none_or(|it| it < 0.0)) {
            return Err("`steps` must be a number, 0 or more".to_owned());
        }
        let values: Self = serde_json::from_value(fields.into()).map_err(|e| e.to_string())?;
        match values.params.iter().find(|(_, value)| as_text(value).is_none()) {
            Some((name, _)) => Err(format!("`{name}` must be a number, a string or a list")),
            None => Ok(values),
        }
    }

    /// The text of a parameter file.
    pub fn to_file(&self) -> String {
        #[derive(Serialize)]
        struct Marked<'a> {
            lsc_params: u64,
            #[serde(flatten)]
            values: &'a Values,
        }
        let marked = Marked { lsc_params: VERSION, values: self };
        serde_json::to_string_pretty(&marked).unwrap_or_default() + "\n"
    }

    /// The params as `-D` would give them. Paths among them are relative to `origin`.
    pub fn overrides(&self, origin: &Origin) -> Vec<Override> {
        let given = |(name, value): (&String, _)| {
            Some(Override { name: name.clone(), text: as_text(value)?, origin: origin.clone() })
        };
        self.params.iter().filter_map(given).collect()
    }
}

fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        Value::Array(items) => {
            Some(items.iter().map(as_text).collect::<Option<Vec<_>>>()?.join(","))
        }
        Value::Null | Value::Object(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read_and_written() {
        let text =
            r#"{"lsc_params": 1, "params": {"a": 0.1, "b": "hip", "c": [1, 0, 2]}, "seed": 7}"#;
        let values = Values::parse(text).unwrap();
        let texts: Vec<_> =
            values.overrides(&Origin::Untrusted).into_iter().map(|o| o.text).collect();
        assert_eq!(texts, ["0.1", "hip", "1,0,2"]);
        assert_eq!((values.seed, values.steps), (Some(7), None));
        assert_eq!(Values::parse(&values.to_file()), Ok(values));
    }

    #[test]
    fn a_wrong_file_is_refused_with_its_cause() {
        for (text, cause) in [
            ("width = 3", "line 1 column 1"),
            (r#"{"width": 3}"#, "starts with `\"lsc_params\": 1`"),
            (r#"{"lsc_params": 2}"#, "only version 1"),
            (r#"{"lsc_params": 1, "width": 3}"#, "unknown field `width`"),
            (r#"{"lsc_params": 1, "steps": -1}"#, "`steps` must be a number, 0 or more"),
            (r#"{"lsc_params": 1, "params": {"a": null}}"#, "`a` must be"),
        ] {
            let error = Values::parse(text).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
