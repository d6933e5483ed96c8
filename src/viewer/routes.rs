//! What the server answers. Nothing here touches the disk: the page is embedded, and the rest
//! comes from the last derivation.

use super::downloads::download;
use super::http::{Request, Response};
use super::state::Mailbox;

const JSON: &str = "application/json";

macro_rules! page {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("page/", $name)))),*]
    };
}

const PAGE: &[(&str, &str)] = page![
    "index.html",
    "style.css",
    "camera.js",
    "controls.js",
    "gl.js",
    "growth.js",
    "main.js",
    "math.js",
    "model.js",
    "overlay.js",
    "renderer.js",
    "server.js",
    "shaders.js"
];

pub(super) fn answer(request: &Request, mailbox: &Mailbox) -> Result<Response, Response> {
    if request.is_foreign() {
        return Err(Response::refusal(403, "only the preview's own page may ask"));
    }
    let model = || mailbox.model().ok_or_else(|| Response::refusal(409, "there is no model yet"));
    let path = request.path.strip_prefix('/').unwrap_or_default();
    match (request.method.as_str(), path.split_once('/').unwrap_or((path, ""))) {
        ("GET", ("state", "")) => {
            let seen = request.argument("seen").and_then(|revision| revision.parse().ok());
            Ok(Response::new(JSON, mailbox.state_after(seen).into_bytes()))
        }
        ("GET", ("scene", "")) => {
            Ok(Response::new("application/octet-stream", model()?.packet.clone()))
        }
        ("GET", ("download", kind)) => download(kind, request, &*model()?, mailbox.stem()),
        // Another site's form cannot send this type.
        ("POST", ("changes", "")) if request.header("content-type") == Some(JSON) => {
            let changes = serde_json::from_slice(&request.body);
            let changes = changes.map_err(|error| Response::refusal(400, error.to_string()))?;
            Ok(Response::new(JSON, mailbox.ask(changes).to_string().into_bytes()))
        }
        ("GET", _) => page(path).ok_or_else(|| Response::refusal(404, "there is no such page")),
        _ => Err(Response::refusal(405, "that is not a request that the preview takes")),
    }
}

fn page(path: &str) -> Option<Response> {
    let wanted = if path.is_empty() { "index.html" } else { path };
    let (name, text) = PAGE.iter().find(|(name, _)| *name == wanted)?;
    let kind = name.rsplit('.').next().filter(|&kind| kind != "js").unwrap_or("javascript");
    Some(Response::new(format!("text/{kind}; charset=utf-8"), text.as_bytes().to_vec()))
}
