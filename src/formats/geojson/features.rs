//! Finds the features in GeoJSON text, and the rings of their polygons.

use glam::DVec2;
use serde_json::{Deserializer, Value as Json};

use crate::formats::ReadError;

pub(super) type Properties = serde_json::Map<String, Json>;
pub(super) type Rings = Vec<Vec<DVec2>>;

pub(super) struct Feature {
    pub name: String,
    /// Each in the file's coordinates, or `None` if they are malformed.
    pub polygons: Vec<Option<Rings>>,
    pub properties: Properties,
}

/// Reads collections, features or bare geometries, any number of them in a row.
pub(super) fn parse(text: &str) -> Result<Vec<Feature>, ReadError> {
    let mut features = Vec::new();
    for json in Deserializer::from_slice(&without_comments(text)).into_iter() {
        let json = json.map_err(|error| ReadError::of_json("it is not valid JSON", &error))?;
        add(json, &mut features)?;
    }
    Ok(features)
}

/// Blanks what people and tools put between JSON values: comments and record separators.
fn without_comments(text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    let (mut at, mut in_string) = (0, false);
    while at < bytes.len() {
        let through = |end: &str| text[at + 2..].find(end).map(|length| 2 + length + end.len());
        let blank = match (&bytes[at..], in_string) {
            ([b'"', ..], _) => {
                in_string = !in_string;
                None
            }
            ([b'\\', ..], true) => {
                at += 1;
                None
            }
            ([b'/', b'/', ..], false) => through("\n").or(Some(bytes.len() - at)),
            ([b'/', b'*', ..], false) => through("*/").or(Some(bytes.len() - at)),
            ([0x1e, ..], false) => Some(1),
            _ => None,
        };
        if let Some(length) = blank {
            bytes[at..at + length]
                .iter_mut()
                .filter(|byte| **byte != b'\n')
                .for_each(|b| *b = b' ');
        }
        at += blank.unwrap_or(1);
    }
    bytes
}

fn add(json: Json, features: &mut Vec<Feature>) -> Result<(), ReadError> {
    let mut object = match json {
        Json::Array(items) => return items.into_iter().try_for_each(|item| add(item, features)),
        Json::Object(object) => object,
        Json::Null => return Ok(()),
        other => {
            return Err(
                format!("it is not GeoJSON: {:.40} is no feature", other.to_string()).into()
            );
        }
    };
    if let Some(members) = object.remove("features") {
        return add(members, features);
    }
    let properties = match object.remove("properties") {
        Some(Json::Object(properties)) => properties,
        _ => Properties::new(),
    };
    let names =
        [properties.get("name"), object.get("id"), properties.get("id"), properties.get("@id")];
    let name = names.into_iter().flatten().filter_map(text).find(|name| !name.trim().is_empty());
    let name = name.unwrap_or_else(|| format!("footprint {}", features.len() + 1));
    let mut polygons = Vec::new();
    add_polygons(&object.remove("geometry").unwrap_or_else(|| object.into()), &mut polygons);
    // A name goes into messages and into the lines of a mesh file.
    features.push(Feature { name: name.replace(char::is_control, " "), polygons, properties });
    Ok(())
}

fn add_polygons(geometry: &Json, polygons: &mut Vec<Option<Rings>>) {
    let coordinates = &geometry["coordinates"];
    match (geometry["type"].as_str(), coordinates.as_array()) {
        (Some("MultiPolygon"), Some(parts)) => polygons.extend(parts.iter().map(rings)),
        (Some("Polygon" | "MultiPolygon"), _) => polygons.push(rings(coordinates)),
        _ => {
            for member in geometry["geometries"].as_array().into_iter().flatten() {
                add_polygons(member, polygons);
            }
        }
    }
}

/// A position's altitude, if it has one, is dropped.
fn rings(json: &Json) -> Option<Rings> {
    let position = |json: &Json| Some(DVec2::new(json[0].as_f64()?, json[1].as_f64()?));
    json.as_array()?.iter().map(|ring| ring.as_array()?.iter().map(position).collect()).collect()
}

pub(super) fn text(json: &Json) -> Option<String> {
    match json {
        Json::String(text) => Some(text.clone()),
        Json::Number(_) | Json::Bool(_) => Some(json.to_string()),
        _ => None,
    }
}
