use serde_json::json;

use super::placement::{FARTHEST_PROJECTED, WIDEST_DEGREES};
use super::*;
use crate::geometry::polygon::samples::Random;
use crate::geometry::roof::{Building, RoofShape};

fn read(text: &str, crs: Crs, origin: Option<DVec2>) -> Result<Map, ReadError> {
    super::read(text.as_bytes(), crs, origin)
}

fn square(x: f64, y: f64, side: f64) -> Json {
    json!([[[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]])
}

fn feature(name: &str, rings: Json) -> Json {
    let geometry = json!({"type": "Polygon", "coordinates": rings});
    json!({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
}

fn collection(features: &[Json]) -> String {
    format!("{:#}", json!({"type": "FeatureCollection", "features": features}))
}

fn names(map: &Map) -> Vec<&str> {
    map.footprints.iter().map(|footprint| footprint.name.as_str()).collect()
}

fn in_degrees(squares: &[(f64, f64, f64)]) -> Result<Map, ReadError> {
    let features = squares.iter().map(|&(x, y, side)| feature("a", square(x, y, side)));
    read(&collection(&features.collect::<Vec<_>>()), Crs::Wgs84, None)
}

#[test]
fn degrees_become_metres_with_north_up() {
    let map = in_degrees(&[(8.5, 60.0, 2e-4)]).unwrap();
    assert_eq!(map.origin, DVec2::new(8.5001, 60.0001));
    let north_east = map.footprints[0].parts[0].outline[2];
    assert!(north_east.distance(DVec2::new(5.58, 11.141)) < 1e-3, "{north_east}");
}

#[test]
fn a_map_may_straddle_the_date_line() {
    let map = in_degrees(&[(179.9998, -17.0, 1e-4), (-179.9999, -17.0, 1e-4)]).unwrap();
    assert!(map.footprints.iter().all(|footprint| footprint.parts[0].centroid().length() < 20.0));
}

#[test]
fn what_cannot_be_degrees_is_refused() {
    assert!(in_degrees(&[(8.0, 47.0, WIDEST_DEGREES)]).is_ok());
    for square in [(8.0, 47.0, 1.01 * WIDEST_DEGREES), (5e5, 5.4e6, 10.0), (30.0, 120.0, 1e-4)] {
        assert!(in_degrees(&[square]).unwrap_err().to_string().contains("`crs`"));
    }
}

#[test]
fn a_feature_too_far_off_to_project_is_skipped() {
    let kept = |share: f64| {
        let far = (share * FARTHEST_PROJECTED / 111_319.0, 0.0, 1e-4);
        in_degrees(&[(0.0, 0.0, 1e-4), (1e-3, 0.0, 1e-4), far]).unwrap().footprints.len()
    };
    assert_eq!([kept(0.99), kept(1.01)], [3, 2]);
}

#[test]
fn survey_coordinates_are_centred_and_small_ones_are_not() {
    let planar = |x, y, origin| {
        let map =
            read(&collection(&[feature("a", square(x, y, 10.0))]), Crs::Planar, origin).unwrap();
        (map.origin.to_array(), map.footprints[0].parts[0].outline[0].to_array())
    };
    assert_eq!(
        planar(500_000.25, 5_400_000.125, None),
        ([500_005.0, 5_400_005.0], [-4.75, -4.875])
    );
    assert_eq!(planar(20.0, 30.0, None), ([0.0, 0.0], [20.0, 30.0]));
    assert_eq!(planar(20.0, 30.0, Some(DVec2::ONE)), ([1.0, 1.0], [19.0, 29.0]));
}

#[test]
fn faulty_features_are_named_and_the_others_kept() {
    let parts = json!({"type": "MultiPolygon", "coordinates": [square(0.0, 0.0, 1.0), square(2.0, 0.0, 1.0)]});
    let features = [
        feature("bow\ntie", json!([[[0, 0], [4, 4], [4, 0], [0, 4]]])),
        feature("barn", square(0.0, 0.0, 4.0)),
        feature("barn", square(9.0, 0.0, 4.0)),
        feature("typo", json!([[[0, 0], [1, "1"]]])),
        json!({"type": "Feature", "id": "well", "geometry": {"type": "Point", "coordinates": [1, 2]}}),
        json!({"type": "Feature", "properties": null, "geometry": parts}),
    ];
    let map = read(&collection(&features), Crs::Planar, None).unwrap();
    assert_eq!(names(&map), ["barn", "barn 2", "footprint 6"]);
    assert_eq!(map.footprints[2].parts.len(), 2);
    let expected = [
        "skipped `bow tie`, which crosses itself at (2, 2)",
        "skipped `typo`, which has malformed coordinates",
        "skipped 1 feature(s) with no polygon, such as `well`",
    ];
    assert_eq!(map.warnings, expected);
}

#[test]
fn a_file_that_holds_no_map_says_why() {
    let error = |text: &str| read(text, Crs::Planar, None).unwrap_err().to_string();
    assert!(error("{\n\"type\": }").contains("line 2, column 9"));
    assert!(error("").contains("no Polygon"));
    assert!(error("[1, 2]").contains("not GeoJSON"));
    assert!(error(&"[".repeat(100_000)).contains("recursion limit"));
}

#[test]
fn heights_are_read_as_mappers_write_them() {
    let height = |value: Json| {
        let properties = Properties::from_iter([("height".to_owned(), value)]);
        let number = Footprint { name: String::new(), parts: vec![], properties }.number("height");
        number.map(|metres| metres as f32)
    };
    for value in [json!(7.62), json!("7.62"), json!("7,62 m"), json!("25 ft"), json!("24'12\"")] {
        assert_eq!(height(value), Some(7.62));
    }
    for value in [json!(null), json!("tall"), json!("NaN"), json!(1e300), json!("3;4")] {
        assert_eq!(height(value), None);
    }
}

#[test]
fn every_way_of_saving_gives_the_same_map() {
    // In each of these code pages, the name's last character ends in the byte of a backslash.
    let legacy =
        [(encoding_rs::BIG5, "成功"), (encoding_rs::SHIFT_JIS, "代表"), (encoding_rs::GBK, "中乗")];
    for (encoding, name) in legacy.into_iter().chain([(encoding_rs::WINDOWS_1252, "Café")]) {
        let clean = collection(&[feature(name, square(1.0, 2.0, 3.0))]);
        let commented = format!("// {name}\n/* \" */{clean}");
        for saved in [
            format!("\u{feff}{clean}").into_bytes(),
            commented.replace('\n', "\r").into_bytes(),
            commented.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding.encode(&clean).0.into_owned(),
            encoding.encode(&commented).0.into_owned(),
        ] {
            let map = super::read(&saved, Crs::Planar, None);
            let map = map.unwrap_or_else(|error| panic!("{}: {error}", encoding.name()));
            assert_eq!(map.footprints[0].parts[0].area(), 9.0);
        }
    }
}

#[test]
fn features_may_follow_each_other_with_no_collection() {
    let [a, b] = ["a", "b//c"].map(|name| feature(name, square(0.0, 0.0, 1.0)));
    assert_eq!(names(&read(&format!("{a}\n\x1e{b}\n"), Crs::Planar, None).unwrap()), ["a", "b//c"]);
}

/// Damages a map at random. Whatever is still read must give closed solids.
fn fuzz(seeds: std::ops::Range<u64>) -> usize {
    const PIECES: [&str; 14] = [
        "[", "],[", "\"", "\\", "/*", "é", "-", "0", "4", "8", "e-9", "e300", ".0000001", "[4,4],",
    ];
    let rings = json!([[[0, 0], [8, 0], [8, 4], [4, 4], [4, 8], [0, 8]], [[1, 1], [4, 0], [3, 3]]]);
    let clean = feature("a", rings).to_string();
    let building = Building { shape: RoofShape::Gable, pitch: 30.0, wall: 2.0, overhang: 0.0 };
    let mut built = 0;
    for mut random in seeds.map(Random::new) {
        let mut pieces: Vec<String> = clean.chars().map(String::from).collect();
        for _ in 0..1 + random.below(3) {
            let piece = &mut pieces[random.below(clean.len())];
            piece.truncate(random.below(2) * piece.len());
            piece.push_str(PIECES[random.below(PIECES.len())]);
        }
        let text = pieces.concat();
        let maps = [Crs::Planar, Crs::Wgs84].map(|crs| read(&text, crs, None));
        for footprint in maps.into_iter().flatten().flat_map(|map| map.footprints) {
            assert!(building.solid(&footprint.parts).is_ok_and(|mesh| mesh.is_closed()), "{text}");
            built += 1;
        }
    }
    built
}

#[test]
fn damaged_files_are_refused_or_built() {
    assert!(fuzz(0..3000) > 100);
}
