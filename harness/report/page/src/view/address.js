// The whole view is in the address, after its `#`. Every change goes through here.

/** @type {() => URLSearchParams} */
export const address = () => new URLSearchParams(location.hash.slice(1));

let redraw = () => {};
/** @type {string | undefined} */
let lastField;

/** @type {(draw: () => void) => void} */
export function followAddress(draw) {
  redraw = draw;
  addEventListener("hashchange", () => {
    lastField = undefined;
    draw();
  });
  draw();
}

/** The address with `changes`, where an empty text removes a key.
 * @type {(changes: Record<string, string | string[]>) => string} */
export function addressWith(changes) {
  const changed = address();
  changed.delete("at");
  for (const [key, values] of Object.entries(changes)) {
    changed.delete(key);
    for (const value of values === "" ? [] : [values].flat()) changed.append(key, value);
  }
  return `#${changed}`;
}

/** Goes to that address. What is typed into one `field` makes a single step for Back.
 * @type {(changes: Record<string, string | string[]>, field?: string) => void} */
export function go(changes, field) {
  const hash = addressWith(changes);
  if (hash === (location.hash || "#")) return;
  history[field && field === lastField ? "replaceState" : "pushState"](null, "", hash);
  lastField = field;
  redraw();
}

/** Which of `names` the address chooses: those under `key`, or all but those under `not-key`.
 * @type {(key: string, names: string[]) => boolean[]} */
export function chosenOf(key, names) {
  const [only, without] = [key, `not-${key}`].map((it) => new Set(address().getAll(it)));
  return names.map((name) => (only.size === 0 || only.has(name)) && !without.has(name));
}

/** Names the fewer of the chosen and the others.
 * @type {(key: string, names: string[], chosen: boolean[]) => void} */
export function choose(key, names, chosen) {
  const [only, without] = [true, false].map((it) => names.filter((_, at) => chosen[at] === it));
  const listsChosen = only.length > 0 && only.length <= without.length;
  go({ [key]: listsChosen ? only : [], [`not-${key}`]: listsChosen ? [] : without, page: "" });
}
