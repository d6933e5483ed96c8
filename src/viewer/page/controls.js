// The side panel's controls: one for each param, chosen by its type and what it allows.

/** @typedef {(value: Value) => void} Setter */
/** @typedef {{ inputs: HTMLElement[], show: Setter }} Widget */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 */
export function create(tag, properties) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  return element;
}

/**
 * A param's own step, or else a power of ten that cuts its range into some hundreds.
 * @param {Param} param
 */
export function stepOf({ step, range }) {
  return (
    step ?? (range ? Number(`1e${Math.floor(Math.log10((range[1] - range[0] || 1) / 100))}`) : 0)
  );
}

/** @param {number} number */
const brief = (number) => String(Number.isInteger(number) ? number : Number(number.toPrecision(6)));

/**
 * Leaves alone what the user is in the middle of typing.
 * @type {(input: HTMLInputElement, text: string) => void}
 */
function fill(input, text) {
  if (!input.dataset.typing) input.value = text;
}

/**
 * An input that reports when the user has finished typing.
 * @type {(type: string, done: (input: HTMLInputElement) => void) => HTMLInputElement}
 */
function field(type, done) {
  const input = create("input", { type, step: "any", spellcheck: false });
  input.addEventListener("input", () => (input.dataset.typing = "yes"));
  input.addEventListener("blur", () => delete input.dataset.typing);
  input.addEventListener("change", () => {
    delete input.dataset.typing;
    if (type !== "number" || Number.isFinite(input.valueAsNumber)) done(input);
  });
  return input;
}

/** @type {(param: Param, set: Setter) => Widget} */
function numberWidget(param, set) {
  const box = field("number", (input) => set(input.valueAsNumber));
  const slider = create("input", { type: "range" });
  slider.addEventListener("input", () => set(slider.valueAsNumber));
  const show = (/** @type {Value} */ value) => {
    if (param.range) {
      const [min, max] = param.range.map(String);
      Object.assign(slider, { min, max, step: String(stepOf(param)) }).value = String(value);
    }
    fill(box, typeof value === "number" ? brief(value) : "");
  };
  return { inputs: param.range ? [slider, box] : [box], show };
}

/** @type {(param: Param, set: Setter) => Widget} */
function choiceWidget({ choices }, set) {
  const select = create("select", {});
  const label = (/** @type {Value} */ choice) =>
    [choice]
      .flat()
      .map((c) => (typeof c === "number" ? brief(c) : c))
      .join(", ");
  select.append(
    ...choices.map((choice) => create("option", { textContent: label(choice) || "(none)" })),
  );
  select.addEventListener("change", () => set(choices[select.selectedIndex]));
  return {
    inputs: [select],
    show: (value) => (select.selectedIndex = choices.map(label).indexOf(label(value))),
  };
}

/** @type {(set: Setter) => Widget} */
function vectorWidget(set) {
  const changed = () => set(/** @type {Vec3} */ (inputs.map((input) => input.valueAsNumber || 0)));
  const inputs = [0, 1, 2].map(() => field("number", changed));
  const show = (/** @type {Value} */ value) =>
    [value].flat().forEach((part, axis) => fill(inputs[axis], brief(Number(part))));
  return { inputs, show };
}

/** @type {(set: Setter) => Widget} */
function colorWidget(set) {
  const input = create("input", { type: "color" });
  input.addEventListener("input", () => set(input.value));
  const long = (/** @type {string} */ color) =>
    color.length === 4 ? color.replace(/\w/g, "$&$&") : color;
  return { inputs: [input], show: (value) => (input.value = long(String(value))) };
}

/** @type {(set: Setter) => Widget} */
function textWidget(set) {
  const input = field("text", ({ value }) => set(value));
  return { inputs: [input], show: (value) => fill(input, String(value)) };
}

/** @param {Param} param */
function kindOf({ value, choices }) {
  if (choices.length > 0) return "choice";
  if (typeof value !== "string") return Array.isArray(value) ? "vector" : "number";
  return /^#([\da-f]{3}){1,2}$/i.test(value) ? "color" : "text";
}

/** One labelled row. It outlives its values, so that a slider stays in the user's grip. */
export class Control {
  /**
   * @param {Param} param
   * @param {Setter} set
   */
  constructor(param, set) {
    this.param = { ...param };
    this.widget = {
      choice: () => choiceWidget(param, set),
      number: () => numberWidget(this.param, set),
      vector: () => vectorWidget(set),
      color: () => colorWidget(set),
      text: () => textWidget(set),
    }[kindOf(param)]();
    this.inputs = create("div", { className: "inputs" });
    this.inputs.append(
      create("code", { textContent: param.name.split(".").at(-1), title: param.name }),
      ...this.widget.inputs,
    );
    for (const input of this.widget.inputs) input.ariaLabel = param.name;
    this.element = create("div", { className: "control" });
    this.element.dataset.name = param.name;
    // The first paragraph of a doc comment labels it; the rest shows on hovering.
    this.element.append(
      create("label", { textContent: param.doc.split("\n\n")[0], title: param.doc }),
      this.inputs,
    );
  }

  /** @type {(param: Param, changed: Value | undefined) => void} */
  show(param, changed) {
    Object.assign(this.param, param);
    this.widget.show(changed ?? param.value);
    this.element.classList.toggle("changed", changed !== undefined);
  }
}

/**
 * The library's copy that a param belongs to: `hex` for `hex.width`, and "" for the grammar's own.
 * @param {string} name
 */
const copyOf = (name) => name.slice(0, Math.max(name.lastIndexOf("."), 0));

/**
 * Makes these the children. It moves none that is in place, so a slider stays in the user's grip.
 * @type {(parent: Element, children: Element[]) => void}
 */
function arrange(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child)
      parent.insertBefore(child, parent.children[index] ?? null);
  });
}

/** The controls of one copy of a library, which fold away together with its handles. */
class Group {
  /**
   * @param {string} copy
   * @param {boolean} open
   * @param {() => void} toggled
   */
  constructor(copy, open, toggled) {
    this.element = create("details", { className: "copy", open });
    this.summary = create("summary", { textContent: copy });
    this.element.dataset.copy = copy;
    this.element.addEventListener("toggle", toggled);
  }

  /** @param {HTMLElement[]} controls */
  show(controls) {
    arrange(this.element, [this.summary, ...controls]);
    const isChanged = controls.some(({ classList }) => classList.contains("changed"));
    this.element.classList.toggle("changed", isChanged);
  }
}

export class ParamPanel {
  /** @type {Map<string, Group>} */
  #groups = new Map();
  /** @type {Map<string, Control>} */
  #controls = new Map();

  /**
   * @param {HTMLElement} element
   * @param {(name: string, value: Value) => void} set
   * @param {() => void} toggled Called when a copy's controls are folded or unfolded.
   */
  constructor(element, set, toggled) {
    this.element = element;
    this.set = set;
    this.toggled = toggled;
  }

  /**
   * Whether a param's control is folded away.
   * @param {string} name
   */
  isFolded(name) {
    return this.#groups.get(copyOf(name))?.element.open === false;
  }

  /** @type {(params: Param[], changed: Changes["params"]) => void} */
  show(params, changed) {
    const earlier = this.#controls;
    this.#controls = new Map();
    for (const param of params) {
      const key = JSON.stringify([
        param.name,
        param.doc,
        kindOf(param),
        param.choices,
        param.range === null,
      ]);
      const control =
        earlier.get(key) ?? new Control(param, (value) => this.set(param.name, value));
      control.show(param, Object.hasOwn(changed, param.name) ? changed[param.name] : undefined);
      this.#controls.set(key, control);
    }
    const controls = [...this.#controls.values()];
    const within = (/** @type {string} */ copy) =>
      controls.filter(({ param }) => copyOf(param.name) === copy).map(({ element }) => element);
    const copies = [...new Set(params.map(({ name }) => copyOf(name)))].filter(Boolean);
    const group = (/** @type {string} */ copy) =>
      this.#groups.get(copy) ?? new Group(copy, copies.length === 1, this.toggled);
    this.#groups = new Map(copies.map((copy) => [copy, group(copy)]));
    this.#groups.forEach((group, copy) => group.show(within(copy)));
    arrange(this.element, [...within(""), ...[...this.#groups.values()].map((it) => it.element)]);
  }
}
