//! Skeletons, and the weights that bind a scene to them.

use rustc_hash::FxHashMap;

use super::drawing::modern;
use super::*;
use crate::scene::{Influence, Rig};

/// A tree whose branches thin as they fork, with a disc at each tip.
fn tree(depth: i32, internode: &str) -> String {
    let branch = if depth > 0 { tree(depth - 1, internode) } else { return "@c(0.3)".to_owned() };
    let width = 0.01 * f64::from(1 << depth);
    format!("#({width}){internode}/(137)[&(40){branch}]^(15){branch}")
}

/// Each vertex of each item.
fn bound(scene: &Scene, rig: &Rig) -> Vec<Vec<(Vec3, Influence)>> {
    let of = |item| {
        let mut mesh = Mesh::default();
        scene.tessellate(item, &mut mesh);
        mesh.positions.extend(scene.lines(item).flat_map(|line| [line.from, line.to]));
        let influences = rig.influences(scene, item, mesh.positions.len());
        assert_eq!(influences.len(), mesh.positions.len());
        mesh.positions.into_iter().zip(influences).collect()
    };
    scene.items.iter().map(of).collect()
}

#[test]
fn every_kind_of_shape_is_bound_to_one_tree_of_bones() {
    let (segments, tubes) = (tree(6, "F+(5);F"), tree(6, "@Gsf@Gc+(5)f@Ge"));
    let forest = format!("[{segments}]@M(9,0,0){segments}");
    let scenes = [modern(&segments), modern(&tubes), modern(&forest), modern("@O")];
    let in_cpfg = ["", CYLINDERS].map(|view| Model::new(&segments, view).scene());
    for (scene, count) in
        scenes.iter().chain(&in_cpfg).flat_map(|it| [1, 2, 30, 256].map(|n| (it, n)))
    {
        let rig = Rig::new(&scene.axes, count);
        let wanted = usize::from(count).min(scene.axes.segments().len());
        assert!((wanted / 2..=count.into()).contains(&rig.bones().len()), "{}", rig.bones().len());
        for (index, bone) in (0..).zip(rig.bones()) {
            assert!(bone.parent.map_or(index == 0, |parent| parent < index));
        }
        for (_, Influence { bones, weights }) in bound(scene, &rig).concat() {
            assert_eq!(weights.iter().map(|&weight| u32::from(weight)).sum::<u32>(), 65_535);
            assert!(bones.iter().all(|&bone| usize::from(bone) < rig.bones().len()));
        }
    }
}

#[test]
fn vertices_in_one_place_stay_together() {
    let scene = modern(&tree(6, "F+(5);F"));
    let mut known = FxHashMap::default();
    let vertices = bound(&scene, &Rig::new(&scene.axes, 40)).concat();
    for (position, influence) in &vertices {
        assert_eq!(
            *known.entry(position.to_array().map(f32::to_bits)).or_insert(influence),
            influence
        );
    }
    assert!(vertices.iter().any(|(_, influence)| influence.weights[1] > 20_000), "none is blended");
}

#[test]
fn bones_go_to_the_stoutest_axes() {
    let scene = modern("#(1)FF[#(0.01)f(0)+FFFFFFFF]FF[#(0.9)-FFFF]FF");
    let rig = Rig::new(&scene.axes, 6);
    assert!(rig.bones().iter().all(|bone| bone.position.x >= 0.0 && bone.heading.x >= 0.0));
    assert!(rig.bones().iter().any(|bone| bone.heading.x > 0.5));
}

#[test]
fn a_leaf_follows_the_end_of_its_twig() {
    let scene = modern("F[+F@c]F[-F@c]F");
    let items = bound(&scene, &Rig::new(&scene.axes, 256));
    let bones: Vec<_> = [2, 4].map(|leaf| items[leaf][0].1).into();
    let twigs = [1, 3].map(|twig| items[twig][16].1);
    assert!(bones == twigs && twigs[0] != twigs[1]);
}
