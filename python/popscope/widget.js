// @ts-check
// The browser's side of `Run.widget`. _widget.py is the kernel's. Whatever comes from there is shown as text, or as an image.

/**
 * A parameter, as `popscope.describe` gives it.
 * @typedef {{name: string, kind: string, label: string, unit: string, help: string, structural: boolean, applies: boolean,
 *   choices?: string[], slider?: [number, number], logarithmic?: boolean}} Param
 * @typedef {number | string | boolean | number[]} Value
 * @typedef {{svg: string, width: number, title: string, time: number, controls: Param[], values: Record<string, Value>,
 *   warnings: string[], error: string}} Frame
 * @typedef {{get(name: string): any, set(name: string, value: unknown): void, save_changes(): void, send(content: object): void,
 *   on(event: string, handler: (content: any) => void): void, off(event: string, handler: (content: any) => void): void}} Model
 * @typedef {{row: HTMLElement, show(value: any): void}} Control
 */

/** A slider has so many positions after its first. */
const SLIDER_STEPS = 1000;
/** A run that plays asks for a frame at most this often. */
const FRAME_MS = 30;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {Param} param
 * @param {string} caption
 * @param {HTMLElement[]} inputs The first of them stands beside the caption.
 */
function rowOf(param, caption, ...inputs) {
  // A symbol such as β_φ stands first, and two spaces before the words.
  const [, letter = "", subscript = "", rest = caption] = caption.match(/^([^\s_]+)_(\S+)( {2}.*)/) ?? [];
  const words = element("span", {}, letter, element("sub", {}, subscript), rest, param.unit && ` (${param.unit})`);
  return element("label", { className: "popscope-row", title: param.help }, words, ...inputs);
}

/**
 * A slider with a box for typing. One that rebuilds the network acts only when it is let go.
 * @param {Param} param
 * @param {string} suffix What tells a component of a vector from the others.
 * @param {(value: number) => void} change
 * @returns {Control}
 */
function slider(param, suffix, change) {
  const [low, high] = param.slider ?? [0, 1];
  const [scaled, unscaled] = param.logarithmic && low > 0 ? [Math.log, Math.exp] : [Number, Number];
  const [start, length] = [scaled(low), scaled(high) - scaled(low)];
  const range = element("input", { type: "range", min: "0", max: `${SLIDER_STEPS}`, ariaLabel: param.name + suffix });
  const box = element("input", { type: "number", step: "any", ariaLabel: `value of ${param.name}${suffix}` });
  const dragged = () => {
    const exact = unscaled(start + (length * range.valueAsNumber) / SLIDER_STEPS);
    const rounded = param.kind === "integer" ? Math.round(exact) : Number(Number(exact.toFixed(12)).toPrecision(4));
    return Math.min(Math.max(rounded, low), high);
  };
  let isHeld = false;
  range.oninput = () => {
    isHeld = true;
    box.value = `${dragged()}`;
    if (!param.structural) change(dragged());
  };
  range.onchange = () => {
    isHeld = false;
    if (param.structural) change(dragged());
  };
  range.onpointerup = range.onblur = () => (isHeld = false);
  let isTyping = false;
  box.oninput = () => (isTyping = true);
  box.onblur = () => (isTyping = false);
  box.onchange = () => {
    isTyping = false;
    if (Number.isFinite(box.valueAsNumber)) change(box.valueAsNumber);
  };
  const show = (/** @type {number} */ value) => {
    if (isHeld || isTyping) return;
    range.value = `${(SLIDER_STEPS * (scaled(Math.max(value, low)) - start)) / length}`;
    box.value = `${Number(value.toPrecision(6))}`;
  };
  return { row: rowOf(param, param.label + suffix, box, range), show };
}

/**
 * @param {Param} param
 * @param {Value} first The value that it has now, which tells a vector's length.
 * @param {(value: Value) => void} change
 * @returns {Control}
 */
function control(param, first, change) {
  if (Array.isArray(first)) {
    let vector = first;
    const parts = first.map((_, index) =>
      slider(param, ` ${index + 1}`, (value) => change((vector = vector.with(index, value)))),
    );
    const show = (/** @type {number[]} */ value) => (vector = value).forEach((own, index) => parts[index].show(own));
    return { row: element("div", {}, ...parts.map((part) => part.row)), show };
  }
  if (typeof first === "number") return slider(param, "", change);
  if (typeof first === "boolean") {
    const box = element("input", { type: "checkbox", ariaLabel: param.name, onchange: () => change(box.checked) });
    return { row: rowOf(param, param.label, box), show: (value) => (box.checked = value) };
  }
  const options = (param.choices ?? []).map((choice) => element("option", {}, choice));
  const input = param.choices ? element("select", {}, ...options) : element("input", { type: "text" });
  input.ariaLabel = param.name;
  input.onchange = () => change(input.value);
  return { row: rowOf(param, param.label, input), show: (value) => input.matches(":focus") || (input.value = value) };
}

/** @param {{model: Model, el: HTMLElement}} view */
function render({ model, el }) {
  const button = element("button", { type: "button" });
  const clock = element("span", { className: "popscope-time" });
  const rows = element("div", {});
  const image = element("img", { draggable: false });
  const notes = element("div", { className: "popscope-notes" });
  const error = element("div", { className: "popscope-error", role: "alert" });
  const panel = element("div", { className: "popscope-panel" }, element("div", {}, button, clock), rows);
  const figures = element("div", { className: "popscope-figures" }, image, error, notes);
  el.append(element("div", { className: "popscope" }, panel, figures));

  /** @type {Record<string, Value>} The changes that have not been sent yet. */
  let changes = {};
  /** @type {{id: number, changes: Record<string, Value>} | undefined} What the kernel has yet to answer. */
  let request;
  /** @type {Map<string, Control>} */
  let controls = new Map();
  let [layout, askedAt, timer, isGone] = ["", 0, 0, false];

  function ask() {
    clearTimeout(timer);
    const hasChanges = Object.keys(changes).length > 0;
    if (request || isGone || !(hasChanges || model.get("playing"))) return;
    const isInView = !document.hidden && el.offsetParent !== null;
    const wait = hasChanges ? 0 : isInView ? askedAt + FRAME_MS - performance.now() : 10 * FRAME_MS;
    if (wait > 0) {
      timer = setTimeout(ask, wait);
      return;
    }
    [request, changes, askedAt] = [{ id: Math.random(), changes }, {}, performance.now()];
    model.send(request);
  }

  function showControls() {
    /** @type {Frame} */
    const { controls: params, values } = model.get("frame");
    const lengthOf = (/** @type {Value} */ value) => (Array.isArray(value) ? value.length : 0);
    const wanted = JSON.stringify(params.map(({ name, slider }) => [name, slider, lengthOf(values[name])]));
    if (wanted !== layout) {
      layout = wanted;
      const setter = (/** @type {string} */ name) => (/** @type {Value} */ value) => {
        changes[name] = value;
        ask();
      };
      controls = new Map(params.map((own) => [own.name, control(own, values[own.name], setter(own.name))]));
      rows.replaceChildren(...[...controls.values()].map((own) => own.row));
    }
    for (const { name, applies } of params) {
      controls.get(name)?.row.classList.toggle("popscope-idle", !applies);
      // A value that is on its way must not be put back by an older frame.
      if (!(name in changes || name in (request?.changes ?? {}))) controls.get(name)?.show(values[name]);
    }
  }

  function showFrame() {
    /** @type {Frame} */
    const frame = model.get("frame");
    const last = image.src;
    image.src = URL.createObjectURL(new Blob([frame.svg], { type: "image/svg+xml" }));
    URL.revokeObjectURL(last);
    image.alt = frame.title;
    // A script can tell by this which values the picture shows.
    image.dataset.values = JSON.stringify(frame.controls.map(({ name }) => frame.values[name]));
    figures.style.maxWidth = `${frame.width}px`;
    clock.textContent = `t = ${frame.time.toFixed(2)} s`;
    error.textContent = frame.error;
    notes.textContent = frame.warnings.join(" ");
    showControls();
  }

  function showPlaying() {
    button.textContent = model.get("playing") ? "Pause" : "Play";
    ask();
  }

  button.onclick = () => {
    model.set("playing", !model.get("playing"));
    model.save_changes();
  };
  /** @param {{answered: number}} message */
  async function takeAnswer({ answered }) {
    if (answered !== request?.id) return;
    // On a busy computer, each new picture would otherwise replace the last before that is shown.
    await image.decode().catch(() => {});
    request = undefined;
    showControls();
    ask();
  }

  const handlers = Object.entries({ "change:frame": showFrame, "change:playing": showPlaying, "msg:custom": takeAnswer });
  handlers.forEach(([event, handler]) => model.on(event, handler));
  showFrame();
  showPlaying();
  return () => {
    isGone = true;
    handlers.forEach(([event, handler]) => model.off(event, handler));
    URL.revokeObjectURL(image.src);
  };
}

export default { render };
