//! Parts, handles, labels and textures, which need whole grammars for their strings.

use super::*;
use crate::formats::cpfg::specimens::sgi;
use crate::{Grammar, Options};

/// Draws a grammar that has `a.rgb` beside it, and gives the run's warnings too.
fn drawn(text: &str) -> (Scene, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.lsys");
    fs::write(&path, text).unwrap();
    fs::write(folder.path().join("a.rgb"), sgi(true)).unwrap();
    let mut derivation = Grammar::load(path, &Options::new()).unwrap().derive().unwrap();
    (derivation.draw().unwrap().inner, derivation.take_warnings())
}

#[test]
fn a_part_lasts_to_the_end_of_its_branch() {
    let (scene, _) =
        drawn(r#"Axiom: F Part("stem") F [Part("bud") @O(1)] F [Part("bud") @O(1)] f F"#);
    let parts: Vec<_> = scene.items.iter().map(|item| &scene.parts[item.part as usize]).collect();
    assert_eq!(parts, ["", "stem", "bud", "bud", "stem"]);
    assert_eq!(scene.parts.len(), 3);
}

#[test]
fn a_handle_follows_the_turtles_frame_and_scale() {
    let (scene, _) = drawn(
        r##"param a = 1
        param b = 1
        Axiom: F(a) +(90) @D(2) Color("#f00") Handle("a", vec3(0, 1, 0), "b", vec3(0, 0, b))"##,
    );
    let [handle] = &scene.handles[..] else { panic!("{:?}", scene.handles) };
    assert_eq!((handle.position, handle.color), (Vec3::Y, Vec3::X));
    assert_eq!([&handle.axes[0].0, &handle.axes[1].0], ["a", "b"]);
    assert_near(handle.axes[0].1, [-2.0, 0.0, 0.0]);
    assert_near(handle.axes[1].1, [0.0, 0.0, 2.0]);
}

#[test]
fn labels_are_formatted_as_by_printf() {
    let (scene, warnings) =
        drawn(r#"Axiom: F(2) @L("%.2f%% of %g", 1.5, 20) @L("tip") @L("%q", 1)"#);
    let texts: Vec<_> = scene.labels.iter().map(|label| &label.text).collect();
    assert_eq!(texts, ["1.50% of 20", "tip", "%q"]);
    assert_near(scene.labels[0].position, [0.0, 2.0, 0.0]);
    assert!(warnings.len() == 1 && warnings[0].contains("as it is"), "{warnings:?}");
}

#[test]
fn every_way_to_ask_for_a_texture_reaches_a_solid() {
    for start in [
        "view textures: [\"a.rgb\"]\nAxiom: @Tx(1)",
        "view colors: [material(\"#fff\", texture: \"a.rgb\")]\nAxiom:",
        "Axiom: @Tx(\"a.rgb\")",
        "Axiom: Material(material(\"#fff\", texture: \"a.rgb\"))",
    ] {
        let (scene, _) = drawn(&format!("{start} for (i in 0..2) {{ f(3) Mesh(sphere(1)) }}"));
        let [mesh] = &scene.meshes[..] else { panic!("the mesh is not shared") };
        assert!(scene.materials[0].texture.is_some());
        assert_box(
            Bounds::of(mesh.uvs.iter().map(|uv| uv.extend(0.0).round())),
            [0.0; 3],
            [1.0, 1.0, 0.0],
        );
    }
}

const FENCE: &str = r#"Fence(n) --> Part("rail") Color("red") F(n) Part("knob") Color("blue")
    for (i in 0..50) { f @O(0.5) }"#;

#[test]
fn a_sub_model_keeps_its_parts_materials_and_instances() {
    let (scene, _) =
        drawn(&format!("Axiom: for (n in 1..4) {{ Mesh(grow(1) {{ Fence(n) }}) }}\n{FENCE}"));
    let look = |item: &crate::scene::Item| {
        (&*scene.parts[item.part as usize], scene.materials[item.material as usize].color)
    };
    let knobs = scene.items.iter().filter(|item| look(item) == ("knob", Vec3::Z));
    let rails = scene.items.iter().filter(|item| look(item) == ("rail", Vec3::X));
    assert_eq!((knobs.count(), rails.count(), scene.items.len()), (150, 3, 153));
    assert!(scene.meshes.iter().map(|mesh| mesh.triangles.len()).sum::<usize>() < 4000);
}

#[test]
fn many_copies_of_a_sub_model_share_one_mesh_for_each_part() {
    let axiom = "let fence = grow(1) { Fence(1) }\nAxiom: for (n in 0..500) { +(1) Mesh(MESH) }";
    let [scene, flat] = ["fence", "translate(fence, vec3(0, 0, 0))"]
        .map(|mesh| drawn(&format!("{}\n{FENCE}", axiom.replace("MESH", mesh))).0);
    assert_eq!((scene.items.len(), scene.meshes.len(), scene.parts.len()), (1000, 2, 3));
    assert_box(scene.bounds, flat.bounds.min.into(), flat.bounds.max.into());
    let triangles = |scene: &Scene| scene.items.iter().map(|it| scene.size_of(it).1).sum::<usize>();
    assert_eq!(triangles(&scene), triangles(&flat));
}

#[test]
fn a_plain_sub_model_takes_the_colour_and_part_that_it_is_placed_with() {
    let (scene, _) = drawn(r#"Axiom: Color("red") Part("post") Mesh(grow(0) { F @O(1) F @O(1) })"#);
    for item in &scene.items {
        assert_eq!(scene.materials[item.material as usize].color, Vec3::X);
        assert_eq!(scene.parts[item.part as usize], "post");
    }
    assert!(scene.meshes.iter().all(|mesh| mesh.materials.is_empty()));
}
