// Every bundled grammar, and one with each awkward case, gives GLB that Khronos's validator passes.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import validator from "gltf-validator";
import { PROJECT, lsc, scratch } from "./common.js";

const folder = scratch();

async function validate(grammar, ...flags) {
  lsc(folder, "derive", grammar, "-o", "out.glb", ...flags);
  const bytes = new Uint8Array(readFileSync(join(folder, "out.glb")));
  const { issues, info } = await validator.validateBytes(bytes, { maxIssues: 0 });
  const faults = issues.messages.filter(({ severity }) => severity < 2);
  assert.deepEqual(faults.slice(0, 5), []);
  assert.ok(info.drawCallCount > 0);
  return info;
}

for (const name of readdirSync(join(PROJECT, "grammars")).filter((name) =>
  name.endsWith(".lsys"),
)) {
  test(name, () => validate(join(PROJECT, "grammars", name)));
}

test("textures, colours, lines, and mirrored and flattened placements", async () => {
  writeFileSync(join(folder, "ball.lsys"), "Axiom: @O");
  lsc(folder, "derive", "ball.lsys", "-o", "ball.png", "--size", "16x16", "--transparent");
  writeFileSync(
    join(folder, "tint.obj"),
    "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\nf 1 1 2",
  );
  const grammar = `
    let gem = load_mesh("std/gem.obj")
    let bark = material("#fff", texture: "ball.png")
    Axiom: Part("雲 <part>") Mesh(gem) +(33) f Mesh(gem) Mesh(load_mesh("tint.obj"))
      +(30) Mesh(gem, vec3(-1, 2, 1)) Mesh(gem, vec3(1, 0, 1))
      Part("textured") Material(bark) F @O f @O Mesh(gem)
      Material(material("#08f", opacity: 0.5, emission: 0.3)) @O`;
  writeFileSync(join(folder, "awkward.lsys"), grammar);
  assert.ok((await validate("awkward.lsys")).hasTextures);
  assert.ok((await validate("awkward.lsys", "--rig")).hasSkins);
  writeFileSync(join(folder, "lines.l"), "Axiom: F+F+F");
  await validate("lines.l");
  await validate("lines.l", "--rig");
});

for (const name of ["tree.lsys", "bush.lsys", "clouds.lsys"]) {
  test(`${name} with a rig`, async () => {
    assert.ok((await validate(join(PROJECT, "grammars", name), "--rig")).hasSkins);
  });
}
