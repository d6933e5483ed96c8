//! Grows a tree step by step, and writes it as a mesh and a picture.
//!
//! `cargo run --release --example grow_a_tree`

use lsc::{Error, Grammar, Options};

const TREE: &str = r##"
param spread = 30 in 0..90
view color: "#7a5230"
Axiom: Bud(3, 0.5)
Bud(length, width) --> !(width) F(length) /(137.5)
    [&(spread) Bud(length * 0.75, width * 0.65)]
    [^(spread / 2) Bud(length * 0.85, width * 0.75)]
homomorphism
Bud(length, width) --> Color("#5c9442") @O(length * 1.5)
"##;

fn main() -> Result<(), Error> {
    let grammar = Grammar::compile(TREE, &Options::new().define("spread", 40).steps(9))?;
    let mut derivation = grammar.start()?;
    while derivation.advance()? {
        println!("step {}: {} modules", derivation.step(), derivation.modules());
    }
    let scene = derivation.scene()?;
    scene.write("tree.glb")?;
    scene.write("tree.png")?;
    println!("wrote tree.glb and tree.png: {} triangles", scene.triangles());
    Ok(())
}
