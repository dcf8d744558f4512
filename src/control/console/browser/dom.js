/** @typedef {Node | string | false | null | undefined} Child */

/**
 * A string child becomes text, so nothing that a caller sent is ever read as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 */
export function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  for (const child of children) if (child) made.append(child);
  return made;
}

/**
 * @template {HTMLElement} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (found instanceof (kind ?? HTMLElement)) return /** @type {Kind} */ (found);
  throw new Error(`The page has no #${id} of the expected kind.`);
}

/**
 * Leaves the same text alone, so that a screen reader does not repeat it and a selection survives.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/**
 * Wraps `render` so that it runs only when its arguments have changed.
 * @template {unknown[]} Data
 * @param {(...data: Data) => void} render
 * @returns {(...data: Data) => void}
 */
export function whenChanged(render) {
  let shown = "";
  return (...data) => {
    const next = JSON.stringify(data);
    if (next !== shown) render(...data);
    shown = next;
  };
}

/**
 * An event listener that runs `work`, and shows why it failed in the element `errorId`.
 * @template {Event} Kind
 * @param {string} errorId
 * @param {(event: Kind) => Promise<unknown>} work
 * @returns {(event: Kind) => void}
 */
export function action(errorId, work) {
  return (event) => {
    event.preventDefault();
    setText(errorId, "");
    work(event).catch((error) => setText(errorId, error.message));
  };
}

const MARKS = {
  allowed: "✓",
  used: "✓",
  refused: "✕",
  missing: "✕",
  waived: "!",
  failed: "–",
  unused: "○",
  unobserved: "?",
};

/**
 * A word and a mark, so that colour is never the only sign.
 * @param {keyof typeof MARKS} status
 */
export function badge(status) {
  const mark = element("span", { ariaHidden: "true" }, `${MARKS[status]} `);
  return element("span", { className: `badge ${status}` }, mark, status);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}
