// The table of runs: sorted, filtered and shown a page at a time.
"use strict";

/**
 * @typedef {{name: string, is_text: boolean, divisor: number, values: (?number)[]}} Column
 * @type {{texts: string[], columns: Column[], unit: string, limit: number, floor: number,
 *         instances: [number, ?string][], engines: [string, (?number)[]][]}}
 */
const data = JSON.parse(document.getElementById("data").textContent);

/** @type {(id: string) => HTMLElement} */
const byId = (id) => document.getElementById(id);

{
  const PAGE = 100;
  const table = byId("runs");
  const lowerTexts = data.texts.map((text) => text.toLowerCase());
  const order = Uint32Array.from(data.columns[0].values.keys());
  let shown = order;
  let first = 0;
  /** @type {?Uint32Array} Each text's place in natural order; made when first needed. */
  let ranks = null;

  /** @type {(column: Column, row: number) => string} */
  const cellText = (column, row) => {
    const value = column.values[row];
    if (column.is_text) return data.texts[value];
    if (value === null || column.divisor === 1) return String(value ?? "");
    const seconds = value / column.divisor;
    const [scale, unit] = seconds < 1e-3 ? [1e6, "µs"] : seconds < 1 ? [1e3, "ms"] : [1, "s"];
    const scaled = seconds * scale;
    return `${scaled.toFixed(scaled < 10 ? 2 : scaled < 100 ? 1 : 0)} ${unit}`;
  };

  /** @type {() => void} */
  const show = () => {
    const body = table.tBodies[0];
    body.replaceChildren();
    for (const row of shown.subarray(first, first + PAGE)) {
      const line = body.insertRow();
      for (const column of data.columns) {
        const cell = line.insertCell();
        cell.textContent = cellText(column, row);
        cell.classList.toggle("number", !column.is_text);
      }
    }
    const last = Math.min(first + PAGE, shown.length);
    byId("position").textContent = `${Math.min(first + 1, last)} to ${last} of ${shown.length}`;
    byId("previous").disabled = first === 0;
    byId("next").disabled = last === shown.length;
  };

  /** @type {() => void} */
  const filter = () => {
    const textColumns = data.columns.filter((column) => column.is_text);
    shown = order;
    for (const word of byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean)) {
      const matches = lowerTexts.map((text) => text.includes(word));
      shown = shown.filter((row) => textColumns.some((column) => matches[column.values[row]]));
    }
    first = 0;
    show();
  };

  /** @type {() => Uint32Array} */
  const textRanks = () => {
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    const sorted = [...data.texts.keys()].sort((a, b) => compare(data.texts[a], data.texts[b]));
    const result = new Uint32Array(sorted.length);
    sorted.forEach((text, rank) => (result[text] = rank));
    return result;
  };

  /** @type {(column: Column, head: HTMLElement) => void} */
  const sort = (column, head) => {
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of head.parentElement.children) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    if (column.is_text) ranks ??= textRanks();
    const keys = column.is_text ? column.values.map((text) => ranks[text]) : column.values;
    // What was not measured comes last, either way.
    order.sort((a, b) => (keys[a] === null) - (keys[b] === null) || sign * (keys[a] - keys[b]) || a - b);
    filter();
  };

  for (const column of data.columns) {
    const head = table.tHead.rows[0].appendChild(document.createElement("th"));
    head.appendChild(document.createElement("button")).textContent = column.name;
    head.classList.toggle("number", !column.is_text);
    head.addEventListener("click", () => sort(column, head));
  }
  byId("filter").addEventListener("input", filter);
  for (const [id, step] of [["previous", -PAGE], ["next", PAGE]]) {
    byId(id).addEventListener("click", () => {
      first += step;
      show();
    });
  }
  show();
}
