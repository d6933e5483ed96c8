// The viewer's page in headless Chromium. The tests share one page, and run in order.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { PROJECT, launch, lsc, scratch, view } from "./common.js";

const MARKUP = "<b>bold</b>";
const GRAMMAR = `/// How tall it is, ${MARKUP}.
param height = 2 in 1..6
param lean = 0 in -2..2
param tint = "#ff0000"
param top = "ball" in ["ball", "none"]
view background: "#ffffff", ground: 0
derivation length: 3
Axiom: Color(tint) #(0.4) A F(height) Move(vec3(lean, 0, 0))
  Handle("height", vec3(0, 1, 0), "lean", vec3(1, 0, 0)) if (top == "ball") { @O(1) }
A --> @O(0.6) A
`;

const folder = scratch();
const file = join(folder, "post.lsys");
const problems = [];
let server, browser, page;

before(async () => {
  writeFileSync(file, GRAMMAR);
  [server, browser] = await Promise.all([view(file), launch()]);
  page = await browser.newPage({ viewport: { width: 620, height: 420 } });
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on(
    "console",
    (line) => /GL_INVALID|WebGL:|Policy/.test(line.text()) && problems.push(line.text()),
  );
  await page.goto(server.address);
  await page.waitForSelector("#view[data-model='1']");
});

after(async () => {
  server?.stop();
  await browser?.close();
});

const control = (name, input) => page.locator(`.control[data-name=${name}] ${input}`);
const number = async (name) => Number(await control(name, "[type=number]").inputValue());

/** Does something, and waits until its result is shown. */
async function redrawn(action) {
  const shown = await page.getAttribute("#view", "data-model");
  await action();
  await page.waitForSelector(`#view:not([data-model='${shown}']):not([aria-busy=true])`);
}

/** How many of the canvas's pixels are clearly red, and how many clearly blue. */
async function painted() {
  const png = (await page.locator("#view").screenshot()).toString("base64");
  return page.evaluate(async (png) => {
    const image = await createImageBitmap(
      new Blob([Uint8Array.from(atob(png), (c) => c.charCodeAt(0))]),
    );
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const count = { red: 0, blue: 0 };
    for (let at = 0; at < data.length; at += 4) {
      count.red += data[at] > data[at + 2] + 90;
      count.blue += data[at + 2] > data[at] + 90;
    }
    return count;
  }, png);
}

async function handlePlace(handle = ".handle") {
  const { x, y, width, height } = await page.locator(`${handle} .reach`).boundingBox();
  return [x + width / 2, y + height / 2];
}

async function drag([x, y], [across, down]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + across, y + down, { steps: 2 });
  await page.mouse.up();
}

async function saved(kind, count = 1) {
  const downloads = [];
  const all = page.waitForEvent("download", (download) => downloads.push(download) === count);
  await page.click(`#save-${kind}`);
  await all;
  const entry = async (download) => [
    download.suggestedFilename(),
    readFileSync(await download.path()),
  ];
  return Object.fromEntries(await Promise.all(downloads.map(entry)));
}

test("the model is drawn in both styles, and a doc comment stays text", async () => {
  for (const style of ["#toon", "#shaded"]) {
    await page.click(style);
    assert.ok((await painted()).red > 3000);
  }
  assert.equal(await control("height", "label").textContent(), `How tall it is, ${MARKUP}.`);
});

test("a slider, a choice and a colour change the model", async () => {
  const tall = await painted();
  await redrawn(() => control("height", "[type=range]").fill("1.2"));
  const short = await painted();
  await redrawn(() => control("top", "select").selectOption("none"));
  await redrawn(() => control("tint", "input").fill("#0000ff"));
  const { red, blue } = await painted();
  assert.ok(
    red < blue / 10 && blue < short.red && short.red < tall.red,
    `${[red, blue, short.red, tall.red]}`,
  );
});

test("a dragged handle sets its params, and follows the pointer", async () => {
  const [x, y] = await handlePlace();
  await redrawn(() => drag([x, y], [40, -50]));
  assert.ok((await number("height")) > 1.4 && (await number("lean")) > 0.2);
  const [toX, toY] = await handlePlace();
  assert.ok(Math.hypot(toX - x - 40, toY - y + 50) < 3, `${[x, y, toX, toY]}`);
});

test("an edit reloads the model and keeps the camera and the values", async () => {
  const unturned = await handlePlace();
  await drag([20, 200], [120, 30]);
  await painted();
  const turned = await handlePlace();
  assert.notDeepEqual(turned, unturned);
  await redrawn(() => writeFileSync(file, GRAMMAR.replace("A --> ", 'A --> Color("#f00") ')));
  assert.ok((await painted()).red > 1000);
  assert.deepEqual(await handlePlace(), turned);
});

test("an error shows over the last good model, with its line, and clears", async () => {
  writeFileSync(file, GRAMMAR.replace("F(height)", `F(hieght) /* ${MARKUP} */`));
  await page.waitForSelector("#error");
  assert.ok((await page.textContent("#error")).includes(`F(hieght) /* ${MARKUP} */`));
  assert.ok((await painted()).red > 100);
  await redrawn(() => writeFileSync(file, GRAMMAR));
  assert.ok(await page.isHidden("#error"));
});

test("playing shows each step in turn, and fractions between them", async () => {
  const first = Number(await page.getAttribute("#view", "data-model"));
  await page.click("#play");
  await page.waitForSelector("#play:text('Play')");
  assert.ok(Number(await page.getAttribute("#view", "data-model")) > first + 4);
  assert.equal(await number("step"), 3);
});

test("the saved values derive the model that was downloaded", async () => {
  writeFileSync(join(folder, "values.json"), (await saved("params"))["post.params.json"]);
  lsc(folder, "derive", "--params", "values.json", "-o", "post.obj", "-o", "post.glb");
  const files = { ...(await saved("obj", 2)), ...(await saved("glb")) };
  assert.deepEqual(Object.keys(files).sort(), ["post.glb", "post.mtl", "post.obj"]);
  for (const [name, bytes] of Object.entries(files))
    assert.ok(bytes.equals(readFileSync(join(folder, name))), name);
  assert.equal((await saved("png"))["post.png"].readUInt32BE(20), 1600);
});

test("reset goes back to the grammar's values, and nothing has gone wrong", async () => {
  await redrawn(() => page.click("#reset"));
  assert.equal(await number("height"), 2);
  assert.deepEqual(problems, []);
});

test("the Ting's finial moves only up, and its ridge's end draws the ridge out", async () => {
  server.stop();
  server = await view(join(PROJECT, "grammars/ting.lsys"), "-D", "frame=1");
  await page.setViewportSize({ width: 760, height: 520 });
  await page.goto(server.address);
  await page.waitForSelector("#view[data-model='1']");
  const finial = () => handlePlace("[data-params=roof_height]");
  const [x, y] = await finial();
  await redrawn(() => drag([x, y], [25, -20]));
  const [toX, toY] = await finial();
  assert.ok(Math.hypot(toX - x, toY - y + 20) < 2, `${[x, y, toX, toY]}`);
  await redrawn(async () => drag(await handlePlace("[data-params^=ridge_width]"), [45, 0]));
  assert.ok((await number("ridge_width")) > 60);
  assert.equal(await number("ridge_depth"), 0);
});

test("each copy of a library has its own group of controls and handles", async () => {
  server.stop();
  const yard = join(folder, "yard.lsys");
  const imports = 'import "post" as left\nimport "post" as right with (height: 4)';
  writeFileSync(yard, `${imports}\nAxiom: left.Post Move(vec3(3, 0, 0)) right.Post`);
  const handle = 'Handle("height", vec3(0, 1, 0))';
  writeFileSync(file, `param height = 2 in 1..6\nPost --> [ #(0.4) F(height) ${handle} ]`);
  server = await view(yard);
  await page.goto(server.address);
  await page.waitForSelector(".copy[data-copy=right]");
  const shown = () => page.locator(".handle:not(.folded)");
  assert.equal(await shown().count(), 0);
  await page.click(".copy[data-copy=right] summary");
  assert.equal(await shown().getAttribute("data-params"), "right.height");
  await redrawn(async () => drag(await handlePlace(".handle:not(.folded)"), [0, -30]));
  assert.ok((await number("'right.height'")) > 4);
  assert.equal(await number("'left.height'"), 2);
  const { params } = JSON.parse((await saved("params"))["yard.params.json"]);
  assert.deepEqual(params, { "right.height": params["right.height"] });
  writeFileSync(join(folder, "yard.json"), JSON.stringify({ lsc_params: 1, params }));
  const string = lsc(folder, "derive", "yard.lsys", "--params", "yard.json", "-o", "-");
  assert.match(String(string), new RegExp(`F\\(2\\).*F\\(${params["right.height"]}\\)`));
});
