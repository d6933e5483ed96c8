//! Limbs, axes, and geometry that is too small for its place.

use std::f64::consts::PI;

use super::drawing::modern;
use super::*;
use crate::scene::NO_SEGMENT;

fn assert_volume(string: &str, volume: f64) {
    let mesh = modern(&format!("@!(128)#(2){string}")).flatten();
    assert!(mesh.is_closed(), "{string} has a crack");
    assert!((mesh.volume() / volume - 1.0).abs() < 0.002, "{string}: {}", mesh.volume());
}

#[test]
fn a_mitred_limb_has_the_volume_of_its_segments() {
    assert_volume("F(4)+(60)F(4)/(40)&(90)F(4)\\(170)^(115)F(4)", 16.0 * PI);
    assert_volume("F(4);+(30)F(4)[@c(0)];F(4)", 12.0 * PI);
    assert_volume(&"F+(1)/(7)".repeat(600), 600.0 * PI);
}

#[test]
fn segments_share_their_rings() {
    let mesh = modern("@!(5)F+F&F").flatten();
    assert_eq!((mesh.positions.len(), mesh.triangles.len()), (4 * 5 + 2 * 5, 3 * 10 + 2 * 3));
}

#[test]
fn the_topology_does_not_depend_on_the_angles() {
    let with = |angle: f32| {
        modern(&"F+(N)F[&(N)FF]F[^(N)F][/(N)F]".replace('N', &angle.to_string())).flatten()
    };
    for angle in [0.001, 45.0, 90.0, 179.99, 180.0, 300.0] {
        let mesh = with(angle);
        assert_eq!(mesh.triangles, with(0.0).triangles);
        assert!(mesh.is_closed() && mesh.bounds().diagonal() < 8.0, "{angle}");
    }
}

#[test]
fn a_limb_ends_in_a_knuckle_only_if_branches_fork_from_its_end() {
    let top = |string| modern(string).flatten().bounds().max.y;
    assert_eq!(top("#(2)F(5)[+(170)F(3)]"), 6.0);
    assert!(top("#(2)F(5)[+(170)f(0)F(3)]") < 5.2);
    assert_eq!(top("#(2)F(5)[+(170)F(3)]F(0.5)"), 5.5);
}

#[test]
fn each_segment_and_organ_knows_its_parent() {
    let scene = modern("@OF[+F@O[F]]fF@Gsf@Gc[+f@Ge]f@Ge@c");
    let links: Vec<_> = scene.axes.segments().iter().map(|it| (it.parent, it.is_lateral)).collect();
    let wanted =
        [(NO_SEGMENT, false), (0, true), (1, true), (0, false), (3, false), (4, true), (4, false)];
    assert_eq!(links, wanted);
    assert_eq!(scene.axes.from(0).collect::<Vec<_>>(), [0, 3, 4, 6]);
    let is_organ =
        |item: &&crate::scene::Item| matches!(item.shape, crate::scene::Shape::Instance { .. });
    let parents: Vec<_> = scene.items.iter().filter(is_organ).map(|item| item.parent).collect();
    assert_eq!(parents, [NO_SEGMENT, 1, 6]);
}

#[test]
fn geometry_lost_to_precision_is_reported() {
    let warnings = |string: &str| {
        let model = Model { setup: Setup::new(Dialect::Lsys), ..Model::new(string, "") };
        model.warnings().iter().filter(|warning| warning.contains("precision")).count()
    };
    for shape in ["F(0.5)", "#(0.1)F(900)", "@O(2)", "@c(2)", "{.f+f+f}", "@Gsf@Ge", "@Gsf(900)@Ge"]
    {
        assert_eq!(warnings(&format!("@M(2e7,2e7,2e7){shape}")), 1, "{shape}");
        assert_eq!(warnings(&format!("@O(1)@M(2e7,2e7,2e7){shape}")), 1, "{shape}");
        assert_eq!(warnings(&format!("@M(900,900,900){shape}")), 0, "{shape}");
    }
    assert_eq!(warnings("@M(1000,0,0)@D(1e-5)#(1)+F"), 1);
    assert_eq!(warnings("F(100)#(1e-9)F(1e-7)@O(1e-6)"), 0, "a bud that has just begun");
}
