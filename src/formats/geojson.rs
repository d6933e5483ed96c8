//! Reads building footprints from GeoJSON. A faulty feature is skipped, and the others are kept.

mod features;
mod placement;

use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::ReadError;
use crate::geometry::Polygon;
use crate::source::decode;
use features::{Feature, Properties};
pub(crate) use placement::{Crs, is_on_earth};
use placement::{Placement, Skipped};

/// One feature of a map, in metres from the map's origin.
#[derive(Clone, Debug)]
pub(crate) struct Footprint {
    /// No other footprint of the map has the same.
    pub name: String,
    pub parts: Vec<Polygon>,
    properties: Properties,
}

#[derive(Debug)]
pub(crate) struct Map {
    pub footprints: Vec<Footprint>,
    /// The point, in the file's coordinates, that is now at (0, 0).
    pub origin: DVec2,
    pub warnings: Vec<String>,
}

/// Without an `origin`, one is chosen in the middle of the map.
pub(crate) fn read(bytes: &[u8], crs: Crs, origin: Option<DVec2>) -> Result<Map, ReadError> {
    let reread = || decode::other_readings(bytes).find_map(|text| features::parse(&text).ok());
    let features = features::parse(&decode::text(bytes)).or_else(|error| reread().ok_or(error))?;
    let (mut features, others): (Vec<_>, Vec<_>) =
        features.into_iter().partition(|feature| !feature.polygons.is_empty());
    make_names_unique(&mut features);
    let placement = Placement::of(&features, crs, origin)?;
    let placed: Vec<_> =
        features.into_par_iter().map(|feature| place(feature, &placement)).collect();
    let (mut footprints, warnings): (Vec<_>, Vec<_>) = placed.into_iter().unzip();
    let mut warnings = warnings.concat();
    footprints.retain(|footprint| !footprint.parts.is_empty());
    if footprints.is_empty() {
        let cause = warnings.first().map_or("it holds no Polygon or MultiPolygon", String::as_str);
        return Err(format!("there is nothing to build: {cause}").into());
    }
    if let Some(Feature { name, .. }) = others.first() {
        let count = others.len();
        warnings.push(format!("skipped {count} feature(s) with no polygon, such as `{name}`"));
    }
    warnings.extend(placement.warnings(footprints.iter().map(|one| (&*one.name, &*one.parts))));
    Ok(Map { footprints, origin: placement.origin, warnings })
}

fn make_names_unique(features: &mut [Feature]) {
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for Feature { name, .. } in features {
        loop {
            let count = uses.entry(name.clone()).or_default();
            *count += 1;
            if *count == 1 {
                break;
            }
            *name = format!("{name} {count}");
        }
    }
}

/// The footprint, and a warning for each of its polygons that is left out.
fn place(feature: Feature, placement: &Placement) -> (Footprint, Vec<String>) {
    let Feature { name, polygons, properties } = feature;
    let (mut parts, mut warnings) = (Vec::new(), Vec::new());
    let count = polygons.len();
    for (number, rings) in (1..).zip(polygons) {
        match rings.ok_or(Skipped::Malformed).and_then(|rings| placement.polygons(rings)) {
            Ok(pieces) => parts.extend(pieces),
            Err(flaw) if count == 1 => warnings.push(format!("skipped `{name}`, which {flaw}")),
            Err(flaw) => warnings.push(format!("skipped part {number} of `{name}`, which {flaw}")),
        }
    }
    (Footprint { name, parts, properties }, warnings)
}

impl Footprint {
    /// A property's value as text, unless it is missing, null or nested.
    pub fn text(&self, key: &str) -> Option<String> {
        features::text(self.properties.get(key)?)
    }

    /// A property that is a number, or a text such as `12.5`, `12,5 m` or `41 ft`, in metres.
    pub fn number(&self, key: &str) -> Option<f64> {
        let number = match self.properties.get(key)? {
            Json::Bool(flag) => Some(f64::from(*flag)),
            Json::String(text) => metres(text.trim()),
            other => other.as_f64(),
        };
        number.filter(|&number| (number as f32).is_finite())
    }

    pub fn bytes(&self) -> usize {
        let corners: usize = self.parts.iter().map(|part| part.corners().count()).sum();
        size_of::<Self>() + size_of::<DVec2>() * corners + 100 * self.properties.len()
    }
}

fn metres(text: &str) -> Option<f64> {
    const FOOT: f64 = 0.3048;
    let number = |text: &str| text.trim().replace(',', ".").parse::<f64>().ok();
    if let Some((feet, inches)) = text.split_once('\'') {
        let inches = if inches.is_empty() { 0.0 } else { number(inches.strip_suffix('"')?)? };
        return Some((number(feet)? + inches / 12.0) * FOOT);
    }
    match text.strip_suffix("ft") {
        Some(feet) => Some(number(feet)? * FOOT),
        None => number(text.strip_suffix('m').unwrap_or(text)),
    }
}

#[cfg(test)]
mod tests;
