//! The documents that the editor has open, and when each is analysed anew.

use std::collections::{BTreeMap, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::files::Names;
use super::snapshot::Snapshot;
use super::{diagnostics, uri};
use crate::source::{File, Files, Source, encode};

#[derive(Deserialize)]
pub(super) struct Identifier {
    pub uri: String,
    version: Option<i64>,
    text: Option<String>,
}

struct Document {
    /// As the editor spells it, since imports are relative to that.
    path: Option<PathBuf>,
    text: String,
    version: Option<i64>,
    is_stale: bool,
    snapshot: Option<Snapshot>,
}

pub(super) struct Workspace {
    /// The folders that the editor has open.
    pub roots: Vec<PathBuf>,
    library: PathBuf,
    documents: BTreeMap<String, Document>,
    /// What the editor was last told of each file.
    published: BTreeMap<String, Vec<Value>>,
    has_changed: bool,
}

impl Workspace {
    /// From the parameters of `initialize`.
    pub fn new(given: &Value) -> Self {
        let folders = given["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&given["rootUri"]]);
        Self {
            roots: uris.filter_map(|root| uri::to_path(root.as_str()?)).collect(),
            library: uri::library_folder(),
            documents: BTreeMap::new(),
            published: BTreeMap::new(),
            has_changed: false,
        }
    }

    pub fn snapshot(&self, uri: &str) -> Option<&Snapshot> {
        self.documents.get(uri)?.snapshot.as_ref()
    }

    /// What ends the lines of a document in the editor.
    pub fn line_end(&self, uri: &str) -> &'static str {
        self.documents.get(uri).map_or("\n", |document| encode::line_end(&document.text))
    }

    /// Takes in a notification. One that makes no sense is dropped, as there is no way to answer.
    pub fn notify(&mut self, method: &str, mut given: Value) {
        if matches!(method, "textDocument/didSave" | "workspace/didChangeWatchedFiles") {
            return self.invalidate(|_| true);
        }
        let named = given.get_mut("textDocument").map(Value::take).map(serde_json::from_value);
        let Some(Ok(Identifier { uri, version, text })) = named else { return };
        let path = uri::to_path(&uri);
        let changed = path.as_deref().map(Files::canonical);
        let last_change = given["contentChanges"].as_array().and_then(|all| all.last());
        let text = text.or_else(|| Some(last_change?["text"].as_str()?.to_owned()));
        match (method, text) {
            ("textDocument/didOpen" | "textDocument/didChange", Some(text)) => {
                self.documents
                    .insert(uri, Document { path, text, version, is_stale: true, snapshot: None });
            }
            ("textDocument/didClose", _) => drop(self.documents.remove(&uri)),
            _ => return,
        }
        self.invalidate(|snapshot| changed.as_ref().is_some_and(|path| snapshot.reads(path)));
    }

    fn invalidate(&mut self, is_affected: impl Fn(&Snapshot) -> bool) {
        self.has_changed = true;
        for document in self.documents.values_mut() {
            document.is_stale |= document.snapshot.as_ref().is_some_and(&is_affected);
        }
    }

    /// The open buffers, by canonical path.
    pub fn buffers(&self) -> HashMap<PathBuf, String> {
        let buffer = |d: &Document| Some((Files::canonical(d.path.as_deref()?), d.text.clone()));
        self.documents.values().filter_map(buffer).collect()
    }

    pub fn files(&self) -> Files {
        let mut files = Files::default();
        files.unsaved = self.buffers();
        files
    }

    pub fn names(&self) -> Arc<Names> {
        let entry = |(uri, document): (&String, &Document)| {
            Some((Files::canonical(document.path.as_deref()?), uri.clone()))
        };
        let open = self.documents.iter().filter_map(entry).collect();
        Arc::new(Names { open, library: self.library.clone() })
    }

    /// Analyses what has changed, and gives the diagnostics to publish.
    pub fn refresh(&mut self) -> Vec<Value> {
        if !std::mem::take(&mut self.has_changed) {
            return Vec::new();
        }
        let stale = self.documents.iter().filter(|(_, document)| document.is_stale);
        let stale: Vec<_> = stale.map(|(uri, _)| uri.clone()).collect();
        let names = self.names();
        for uri in &stale {
            let files = self.files();
            let Some(document) = self.documents.get_mut(uri) else { continue };
            let analyse = || Snapshot::of(uri, document.source(uri), &files, names.clone());
            document.snapshot = catch_unwind(AssertUnwindSafe(analyse)).ok();
            document.is_stale = false;
        }
        self.reports(&stale)
    }

    /// One for each file whose diagnostics have changed, and for each that was `analysed`.
    fn reports(&mut self, analysed: &[String]) -> Vec<Value> {
        let mut now: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        let snapshots = self.documents.values().filter_map(|document| document.snapshot.as_ref());
        for (uri, diagnostic) in snapshots.flat_map(diagnostics::of) {
            let known = now.entry(uri).or_default();
            if !known.contains(&diagnostic) {
                known.push(diagnostic);
            }
        }
        for uri in self.published.keys().chain(analysed) {
            now.entry(uri.clone()).or_default();
        }
        let is_news = |(uri, all): &(&String, &Vec<Value>)| {
            analysed.contains(uri) || self.published.get(*uri) != Some(all)
        };
        let reports = now.iter().filter(is_news).map(|(uri, all)| {
            let mut report = json!({ "uri": uri, "diagnostics": all });
            if let Some(version) = self.documents.get(uri).and_then(|document| document.version) {
                report["version"] = version.into();
            }
            report
        });
        let reports = reports.collect();
        now.retain(|_, all| !all.is_empty());
        self.published = now;
        reports
    }
}

impl Document {
    fn source(&self, uri: &str) -> Source {
        let bytes = self.text.clone().into_bytes();
        match self.path.clone() {
            Some(path) => File { path, bytes, is_bundled: false }.into_source(),
            None => Source::unsaved(uri, &bytes),
        }
    }
}
