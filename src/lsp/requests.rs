//! What the server can be asked, and who answers.

use lsp_server::ErrorCode;
use lsp_types::{Color, Position, Range};
use serde::Deserialize;
use serde_json::{Value, json};

use super::workspace::{Identifier, Workspace};
use super::{actions, colors, completion, hover, navigation, outline, rename, semantic, signature};

pub(super) fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": 1, "save": true },
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["@", "\""] },
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "semanticTokensProvider": { "legend": semantic::legend(), "full": true },
        "colorProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "documentFormattingProvider": true,
    })
}

/// Each request is about one document, and has a few of the other fields.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    text_document: Identifier,
    position: Option<Position>,
    range: Option<Range>,
    new_name: Option<String>,
    color: Option<Color>,
    #[serde(default)]
    context: Value,
}

type Refusal = (ErrorCode, String);

fn needed<T>(field: Option<T>, name: &str) -> Result<T, Refusal> {
    field.ok_or_else(|| (ErrorCode::InvalidParams, format!("`{name}` is missing")))
}

pub(super) fn answer(workspace: &Workspace, method: &str, given: Value) -> Result<Value, Refusal> {
    let unknown = || (ErrorCode::MethodNotFound, format!("there is no method `{method}`"));
    let failed = |error: rename::RenameError| (ErrorCode::RequestFailed, error.to_string());
    let feature = method.strip_prefix("textDocument/").ok_or_else(unknown)?;
    let given: Parameters = serde_json::from_value(given)
        .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    let Some(snapshot) = workspace.snapshot(&given.text_document.uri) else {
        return Ok(Value::Null);
    };
    let at = || needed(given.position, "position").map(|position| snapshot.offset(position));
    Ok(match feature {
        "hover" => json!(hover::hover(snapshot, at()?)),
        "completion" => json!(completion::complete(snapshot, at()?)),
        "signatureHelp" => json!(signature::help(snapshot, at()?)),
        "definition" => json!(navigation::definitions(snapshot, at()?)),
        "references" => {
            let with_definitions = given.context["includeDeclaration"] != false;
            json!(navigation::references(workspace, snapshot, at()?, with_definitions))
        }
        "documentHighlight" => json!(navigation::highlights(snapshot, at()?)),
        "prepareRename" => json!(rename::prepare(snapshot, at()?).map_err(failed)?),
        "rename" => {
            let name = needed(given.new_name.as_deref(), "newName")?;
            rename::rename(workspace, snapshot, at()?, name).map_err(failed)?
        }
        "documentSymbol" => json!(outline::symbols(snapshot)),
        "semanticTokens/full" => json!({ "data": semantic::tokens(snapshot) }),
        "documentColor" => json!(colors::swatches(snapshot)),
        "colorPresentation" => {
            json!([colors::spelling(needed(given.color, "color")?, needed(given.range, "range")?)])
        }
        "codeAction" => json!(actions::quick_fixes(snapshot, needed(given.range, "range")?)),
        "formatting" => json!(actions::formatting(workspace, snapshot)),
        _ => return Err(unknown()),
    })
}
