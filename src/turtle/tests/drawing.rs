//! Segments, polygons, round shapes, tubes and patches.

use std::f64::consts::PI;

use super::*;
use crate::limits::{Limits, MAX_SIDES, MAX_STRIPS};

fn radii(scene: &Scene) -> Vec<[f32; 2]> {
    scene.axes.segments().iter().map(|segment| segment.radii).collect()
}

/// Under the defaults of `.lsys`.
pub(super) fn modern(string: &str) -> Scene {
    Model { setup: Setup::new(Dialect::Lsys), ..Model::new(string, "") }.scene()
}

#[test]
fn a_width_after_a_segment_tapers_it() {
    let string = "#(2)F+#(4)F[#(1)F]F@O#(6)F";
    let wanted = [[1.0, 2.0], [2.0, 2.0], [0.5, 0.5], [2.0, 2.0], [3.0, 3.0]];
    assert_eq!(radii(&Model::new(string, CYLINDERS).scene()), wanted);
    let blunt = Model::new(string, "line style: cylinder;tapered lines: off");
    assert_eq!(radii(&blunt.scene())[0], [1.0, 1.0]);
    let stepped = Model::new("@D(2)#Ff!!F", "initial line width: 1;line width increment: 0.25");
    assert_eq!(radii(&stepped.scene()), [[0.75; 2], [0.25; 2]]);
}

#[test]
fn in_lsys_a_branch_starts_at_its_parents_width() {
    assert_eq!(radii(&modern("#(2)F[#(1)+F]f#(4)F")), [[1.0, 1.0], [1.0, 0.5], [2.0, 2.0]]);
}

#[test]
fn plain_lines_stay_lines() {
    let scene = Model::new("F@Gs+f@Ge(3)", "initial line width: 2 pixels").scene();
    let lines = scene.items.iter().flat_map(|item| scene.lines(item));
    assert_eq!(lines.map(|line| line.width).collect::<Vec<_>>(), [2.0; 4]);
}

#[test]
fn solids_are_closed_and_face_outward() {
    let solids = [
        ("@!(128)#(2)F(3)#(0.001)", PI),
        ("@!(64)@O(2)", 4.0 / 3.0 * PI),
        ("@!(128)#(2)@Gsf@Gc;f(2)@Ge", 3.0 * PI),
    ];
    for (string, volume) in solids {
        let mesh = modern(string).flatten();
        assert!(mesh.is_closed() && (mesh.volume() / volume - 1.0).abs() < 0.01, "{string}");
    }
    let rings = modern("{(4).f(9)+(90)f(9)&(90)f(9)}(4)").rings;
    assert!(rings[0].x.abs_diff_eq(rings[rings.len() - 1].x, 1e-5), "a loop meets its start");
}

#[test]
fn polygons_may_be_concave_and_nested() {
    let dart = "{.@M(2,0,0).{.g.+(90)g.}@M(0.5,0.5,0).@M(0,2,0).}";
    assert_eq!(Model::new(dart, "").scene().flatten().area(), 1.5);
    assert_eq!(Model::new("{f+(90)gf+(90)f}", "").scene().points.len(), 3);
}

#[test]
fn discs_and_rims() {
    assert_box(Model::new("&(90)@c(2)", "").scene().bounds, [-1.0, 0.0, -1.0], [1.0, 0.0, 1.0]);
    assert_box(Model::new("&(90)@o(2)", "").scene().bounds, [-1.0, -1.0, 0.0], [1.0, 1.0, 0.0]);
    let rim = Model::new("@!(64)#(0.2)@bo(2)", CYLINDERS).scene().flatten();
    assert!((rim.area() / (0.4 * PI) - 1.0).abs() < 0.01);
}

#[test]
fn tubes_follow_cpfgs_splines_with_shared_rings() {
    let rings = |string| Model::new(string, CYLINDERS).scene().rings;
    assert_near(rings("@Gs-(45)f(2)-(45)@Gt(2,0.5)@Ge(2)")[1].center, [0.207, 1.007, 0.0]);
    assert_near(rings("{(2).f+(90)f}(2)")[10].center, [-0.712, 0.288, 0.0]);
    assert_near(rings("{(3).ff+(90)ff}(3)")[3].center, [-0.07, 1.68, 0.0]);
    assert_eq!(rings("@Gsf@Gc(2)[+f@Ge(1)]f@Gc(3)f@Ge(1)").len(), 2 + 7);
    for (flag, radius) in [(0, 1.5), (1, 1.375)] {
        let string = format!("#(2)@Gs@Gr({flag})@Gr(30,2,-20,1)f(2)#(4)@Ge(2)");
        let middle = Model::new(&string, CYLINDERS).scene().rings[1];
        assert_near(middle.center + middle.x, [0.0, 0.835, -radius]);
    }
}

#[test]
fn a_tubes_radius_may_be_negative() {
    let rings = Model::new("#(0)@Gr(0,0,-90,8)@Gsf@Ge(2)", CYLINDERS).scene().rings;
    assert_near(rings[1].x, [0.0, 0.0, 1.0]);
}

#[test]
fn a_polygon_has_the_color_of_its_first_corner() {
    let colors = |string| Model::new(string, "").scene().materials;
    assert_eq!(colors("{;.;f+f}"), colors(";{.f+f}"));
    assert_ne!(colors("{;.;f+f}"), colors("{.f+f}"));
}

#[test]
fn tubes_twist_only_if_asked() {
    let middle = |view| Model::new("#(2)@Gsf/(90)@Ge(2)", view).scene().rings[1].x;
    assert_near(middle(CYLINDERS), [0.0, 0.0, -1.0]);
    assert_near(middle("line style: cylinder;twist of cylinders: on"), [0.706, 0.0, -0.706]);
}

#[test]
fn patches_of_each_basis() {
    let corner = |at: usize| format!("@M({},{},0)@PC(7,{},{})", at % 4, at / 4, at / 4, at % 4);
    let grid: String = (0..16).map(corner).collect();
    for (basis, low, high) in [(1, 0.0, 3.0), (2, 1.0, 2.0), (3, 1.0, 2.0)] {
        let scene = Model::new(&format!("@PS(7,{basis}){grid}@PD(7,2,3)"), "").scene();
        assert_box(scene.bounds, [low, low, 0.0], [high, high, 0.0]);
        assert_eq!(scene.flatten().triangles.len(), 12);
    }
}

#[test]
fn faults_are_named() {
    assert!(Model::new("F@S(1)", "").error().contains("`@S`"));
    for string in ["F(inf)", "+(NaN)F", "f(NaN)F", "#(inf)F", "F(3e38)F(3e38)"] {
        let model = Model::new(string, CYLINDERS);
        assert!(model.error().contains("not finite"), "{string}");
        assert_eq!(model.turtle().measure(&model.word).unwrap_err().message, model.error());
    }
    let warnings = Model::new("?E(1)@J(1)?E(2)@J~x@Tx(1)@#(1)@Ts(1,1)}{", "").warnings();
    let names = ["`@J`", "`~x`", "texture 1", "contour 1", "tropism 1", "`}`", "`{`"];
    assert_eq!(warnings.len(), names.len(), "{warnings:?}");
    assert!(warnings.iter().zip(names).all(|(warning, name)| warning.contains(name)));
}

#[test]
fn limits_hold_on_both_sides() {
    for (string, most) in
        [("@!(N)F", MAX_SIDES), ("@Gsf@Ge(N)", MAX_STRIPS), ("@PD(0,1,N)", MAX_STRIPS)]
    {
        let with = |count: usize| Model::new(&string.replace('N', &count.to_string()), CYLINDERS);
        assert!(!with(most).scene().items.is_empty());
        assert!(with(most + 1).error().contains("limit"));
    }
    let under = |string: &str, limits| {
        let mut model = Model::new(string, CYLINDERS);
        model.environment.limits = limits;
        model.turtle().draw(&model.word).is_ok()
    };
    assert!(under("FF", Limits { triangles: 32, ..Limits::default() }));
    assert!(!under("FF", Limits { triangles: 31, ..Limits::default() }));
    assert!(under("[F]", Limits { memory: 10_000, ..Limits::default() }));
    assert!(!under(&"[".repeat(200), Limits { memory: 10_000, ..Limits::default() }));
}

#[test]
fn a_stray_bracket_is_passed_over_only_in_cpfg() {
    let mut model = Model::new("F]F[+F]]F", "");
    assert_eq!(model.warnings(), ["this `]` has no `[` before it"]);
    assert_eq!(model.scene().bounds.max.y, 3.0);
    model.setup = Setup::new(Dialect::Lsys);
    assert!(model.error().contains("`]`"));
}
