//! The proportions of the Ting, the soundness of its roofs, and the growth of the Pailou.

use std::collections::BTreeMap;
use std::fs;

use glam::{Vec3, Vec3Swizzles};

use crate::common::{folder_with, lsc};

const TING: &str = "import \"std/ting\"\nderivation length: 25\nAxiom: Ting\n";

/// What `lsc derive` prints for a grammar, and the OBJ file if it is asked for `out.obj`.
fn derive(grammar: &str, arguments: &str) -> (String, String) {
    let folder = folder_with(&[("main.lsys", grammar)]);
    let arguments: Vec<_> = ["derive"].into_iter().chain(arguments.split_whitespace()).collect();
    let printed = lsc(folder.path(), &arguments).succeeds();
    (printed, fs::read_to_string(folder.path().join("out.obj")).unwrap_or_default())
}

/// The triangles of each named part.
struct Parts(BTreeMap<String, Vec<[Vec3; 3]>>);

impl Parts {
    fn of(grammar: &str, arguments: &str) -> Self {
        let (_, text) = derive(grammar, &format!("{arguments} -o out.obj"));
        let (mut parts, mut vertices, mut name) = (BTreeMap::<_, Vec<_>>::new(), Vec::new(), "");
        for (kind, rest) in text.lines().filter_map(|line| line.split_once(' ')) {
            let mut words = rest.split(' ').map(|word| word.split('/').next().unwrap());
            let mut next = || words.next().unwrap();
            match kind {
                "o" => name = rest,
                "v" => vertices.push(Vec3::from([(); 3].map(|()| next().parse().unwrap()))),
                "f" => {
                    let corners = [(); 3].map(|()| vertices[next().parse::<usize>().unwrap() - 1]);
                    parts.entry(name.to_owned()).or_default().push(corners);
                }
                _ => {}
            }
        }
        Self(parts)
    }

    fn points(&self, part: &str) -> impl Iterator<Item = Vec3> {
        self.0[part].as_flattened().iter().copied()
    }

    /// The least and greatest corner of those points of a part that pass a test.
    fn bounds(&self, part: &str, test: impl Fn(&Vec3) -> bool) -> (Vec3, Vec3) {
        let widen = |(least, most): (Vec3, Vec3), p| (least.min(p), most.max(p));
        self.points(part).filter(test).fold((Vec3::INFINITY, Vec3::NEG_INFINITY), widen)
    }

    /// How far a point stands off the bed of the tiles, if it is over or under it at all.
    fn height_over_bed(&self, point: Vec3) -> Option<f32> {
        self.0["tile_bed"].iter().find_map(|triangle| {
            let [a, b, c] = triangle.map(|corner| corner.xz() - point.xz());
            let weights = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
            let weights = weights / weights.element_sum();
            let height = weights.dot(Vec3::from(triangle.map(|corner| corner.y)));
            let normal = (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]).normalize();
            weights.cmpge(Vec3::ZERO).all().then_some((point.y - height) * normal.y)
        })
    }
}

#[test]
fn the_width_decides_every_size() {
    for w in [250.0, 400.0] {
        let parts = Parts::of(TING, &format!("--steps 3 -D width={w} -D depth={w}"));
        let d = 0.8 * w / 11.0;
        // Paint and gilding stand a little proud.
        let holds = |what: &str, found: f32, wanted: f32| {
            assert!((found - wanted).abs() < 0.05 * d, "{what} is {found}, not {wanted}");
        };
        let whole = |part| parts.bounds(part, |_| true);
        let (floor, top, axis) = (2.0 * d, 2.0 * d + 0.8 * w, w / 2.0);
        let tie_foot = top - 0.7 * d - d;
        let frieze_foot = tie_foot - 1.5 * d;
        for (part, foot, height, reach) in [
            ("platform", 0.0, floor, 0.6 * 3.3 * d),
            ("columns", floor, 0.8 * w, d / 2.0),
            ("beams", top - 0.7 * d, 1.4 * d, d),
            ("purlins", top + 0.8 * 1.4 * d - d / 2.0, d, d),
            ("tie_beams", tie_foot, d, 0.8 * d / 2.0),
            ("friezes", frieze_foot, 1.5 * d, 0.3 * d / 2.0),
            ("braces", frieze_foot - d, d, 0.3 * d / 2.0),
            ("balustrades", floor, 3.0 * d, 0.5 * d / 2.0),
        ] {
            let (least, most) = whole(part);
            holds(&format!("the foot of the {part}"), least.y, foot);
            holds(&format!("the height of the {part}"), most.y - least.y, height);
            holds(&format!("the reach of the {part}"), most.x - axis, reach);
        }
        let on_the_front = |p: &Vec3| p.z > 0.0 && p.x.abs() < axis - 0.6 * d;
        let (least, most) = parts.bounds("beams", on_the_front);
        holds("a beam's depth", most.z - least.z, 1.1 * d);
        let (least, most) = parts.bounds("braces", |p| p.z > axis - 0.2 * d && p.x > 0.0);
        holds("a brace's length", most.x - least.x, (w - d) / 4.0);
    }
}

#[test]
fn the_roof_follows_the_raising_rule() {
    let rules = [(5, "0, 0.5, 1.3"), (7, "0, 0.5, 1.2, 2.2"), (9, "0, 0.5, 1.15, 1.9, 2.9")];
    for (purlins, rule) in rules {
        let grammar = format!(
            "{TING}let rule = [{rule}]
let x = depth / (purlins - 1)
fn miss(curve, i, aside) =
    let purlin = vec3(aside * (i * x - 125), roof_posts[0].y + rule[i] * x, 125 - i * x);
    min([distance(p, purlin) for p in points(bezier(curve, 400))])
assert max([miss(ting_sections[0], i, 0) for i in 0..count(rule)]) < x / 40, \"the surface\"
assert max([miss(ting_hips[0], i, 1) for i in 0..count(rule)]) < x / 40, \"the hip\"
assert abs(ting_sections[0][0].z - 125 - 3.3 * 200 / 11) < 0.001, \"the overhang\""
        );
        let flat_corners = "-D corner_lift=0 -D corner_flare=0";
        derive(&grammar, &format!("--steps 0 -D purlins={purlins} {flat_corners} -o -"));
    }
}

#[test]
fn corners_curve_up_into_tails_with_a_continuous_tangent() {
    let grammar = format!(
        "{TING}let hip = ting_hips[1]
let tail = ting_tails[1]
let way = tail[2] - tail[0]
assert hip[0].y > ting_sections[0][0].y + 0.5 * column_diameter || has_gables, \"a level eave\"
assert tail[0] == hip[0], \"a gap\"
assert distance(normalize(tail[1] - tail[0]), normalize(hip[0] - hip[1])) < 1e-6, \"a kink\"
assert normalize(tail[2] - tail[1]).y > normalize(tail[1] - tail[0]).y, \"a drooping tail\"
assert abs(way.y - length(level(way)) / 10) < 1e-6, \"the rise\"
assert sides != 4 || roof != \"pyramidal\" || length(level(way) - vec3(12.5, 0, 12.5)) < 1e-4, \"the reach\""
    );
    for form in ["sides=3", "sides=4", "sides=8", "roof=hollow", "roof=hip", "roof=gable"] {
        derive(&grammar, &format!("--steps 0 -D {form} -o -"));
    }
}

#[test]
fn each_roof_form_is_a_size_of_the_main_ridge() {
    let string = |arguments: &str| {
        derive(TING, &format!("-D frame=1 -D roof_height=100 {arguments} -o out.obj")).1
    };
    for (roof, size) in [
        ("hip", "-D ridge_width=125"),
        ("overhanging", "-D ridge_width=250"),
        ("hollow", "-D ridge_width=185 -D ridge_depth=185"),
    ] {
        assert!(string(&format!("-D roof={roof}")) == string(size), "{roof}");
        assert!(string("") != string(size), "{roof}");
    }
}

#[test]
fn tiles_cover_the_roof_and_nothing_pokes_through() {
    const SPACING: f32 = 18.0;
    // Plain pieces keep the file small. A pan becomes the patch that it covers.
    let grammar = format!(
        "{TING}PanTile(size) --> Mesh(loft([line(xy(x, 0), vec3(x, 0, 1)) for x in [-0.5, 0.5]]), size)
decomposition
BeamPainting(_, _, _, _) --> *
TingSide(i) --> [AtSide(column_tops, i) TingBeams(side_length(column_tops, i), i)]"
    );
    for form in ["sides=3", "sides=5", "roof=hip", "roof=hollow", "width=500 -D depth=150"] {
        let parts = Parts::of(&grammar, &format!("-D tile_spacing={SPACING} -D {form}"));
        let highest = |part| {
            let points = parts.points(part).step_by(parts.0[part].len() / 150 + 1);
            points.filter_map(|p| parts.height_over_bed(p)).fold(f32::MIN, f32::max) / SPACING
        };
        for part in ["purlins", "beams", "columns", "rafters", "boarding"] {
            assert!(highest(part) < 0.1, "{form}: {part} reach {}", highest(part));
        }
        assert!(highest("corner_beams") < 0.8, "{form}: a corner beam rises out of its ridge");
        assert!(highest("barrel_tiles") < 1.2, "{form}: a row runs out over its ridge");
        let area = |part: &str| -> f32 {
            let plan = |[a, b, c]: &[Vec3; 3]| (*b - *a).xz().perp_dot((*c - *a).xz()).abs();
            parts.0[part].iter().map(plan).sum()
        };
        let covered = area("pan_tiles") / area("tile_bed");
        assert!((covered - 1.0).abs() < 0.03, "{form}: pans cover {covered} of the roof");
    }
}

/// The arguments of each use of a module in a printed string.
fn uses(string: &str, module: &str) -> Vec<Vec<f32>> {
    let arguments = |rest: &str| {
        rest[..rest.find(')').unwrap()].split(',').map(|n| n.parse().unwrap()).collect()
    };
    string.split(&format!("{module}(")).skip(1).map(arguments).collect()
}

#[test]
fn a_pailou_adds_narrower_and_lower_bays_step_by_step() {
    let grammar = "import \"std/pailou\"\nmodule Bay(rank, width, top)\nAxiom: Pailou
decomposition
PailouBay(rank, width, top) --> Bay(rank, width, top)
PailouPost(_, _) --> *";
    let bays = |steps| uses(&derive(grammar, &format!("-D bays=5 --steps {steps} -o -")).0, "Bay");
    assert_eq!([1, 2, 3, 25].map(|steps| bays(steps).len()), [1, 3, 5, 5]);
    for pair in bays(25)[..3].windows(2) {
        assert!(pair[1][1] < pair[0][1] && pair[1][2] < pair[0][2], "{pair:?}");
    }
}

#[test]
fn a_tiered_pailou_has_seven_roofs_on_three_bays() {
    let grammar = "import \"std/pailou\"\nmodule Lid(length)\nAxiom: Pailou
decomposition
PailouRoof(length, _, _, _) --> Lid(length)";
    for (style, roofs) in [("pillar", 3), ("roofed", 3), ("tiered", 7)] {
        let (string, _) = derive(grammar, &format!("-D style={style} --steps 25 -o -"));
        assert_eq!(uses(&string, "Lid").len(), roofs, "{style}");
    }
}
