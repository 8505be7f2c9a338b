// The list of the chosen runs, with a filter above each column.

import { button, html, menu, refill } from "../dom.js";
import { address, go } from "./address.js";
import { saveCsv } from "./download.js";
import { cellsOf, fieldsOf } from "./fields.js";
import { FILTER_HELP, runTest, sortRuns } from "./filters.js";
import { bodyRows, scroller, termsList } from "./table.js";

/** @import { Field } from "./fields.js" */

const PAGE_ROWS = 50;

/** @type {(field: Field) => string} */
const filterKey = ({ key }) => `run-${key}`;

/** @type {(field: Field) => HTMLInputElement | HTMLSelectElement} */
function filterControl(field) {
  const [name, label] = [filterKey(field), `Filter by ${field.name}`];
  const set = (/** @type {string} */ value) =>
    go({ [name]: value, page: "" }, field.choices ? undefined : name);
  if (field.choices)
    return menu([["", "any"], ...field.choices.map((it) => [it])], set, {
      name,
      "aria-label": label,
    });
  const placeholder = field.measure || field.key === "seed" ? "from..to" : "words";
  return html("input", {
    name,
    placeholder,
    size: 7,
    "aria-label": label,
    input: (event) => set(event.target.value),
  });
}

/** @type {(field: Field) => HTMLElement} */
function sortingHead({ key, name, measure }) {
  const sort = () => go({ sort: address().get("sort") === key ? `-${key}` : key, page: "" });
  return html("th", { class: measure && "number" }, button(name, sort));
}

/** The chosen runs that pass the filters, in order; and the columns whose filter cannot be read.
 * @type {(analysis: Analysis, fields: Field[]) => { runs: number[], unread: Field[] }} */
function listedRuns(analysis, fields) {
  const [unread, tests] = [
    /** @type {Field[]} */ ([]),
    /** @type {((run: number) => boolean)[]} */ ([]),
  ];
  for (const field of fields) {
    const filter = address().get(filterKey(field));
    const test = filter ? runTest(analysis, field, filter) : undefined;
    if (test) tests.push(test);
    if (test === null) unread.push(field);
  }
  let runs = [];
  for (let run = 0; run < analysis.data.length; run++) if (analysis.isKept[run]) runs.push(run);
  for (const test of tests) runs = runs.filter(test);
  const sort = address().get("sort");
  const field = fields.find(({ key }) => key === sort || `-${key}` === sort);
  if (field) sortRuns(analysis, runs, field, field.key !== sort);
  return { runs, unread };
}

/** Returns the section, and what brings it up to date. Its controls stay, and so keep the focus.
 * @type {(data: Data) => { element: HTMLElement, show: (analysis: Analysis) => void }} */
export function runList(data) {
  const [head, body, position] = [
    html("thead"),
    html("tbody"),
    html("span", { id: "position", role: "status" }),
  ];
  let now = { columns: "", page: 0, pages: 0, download: () => {} };
  const turn = (/** @type {number} */ step) => () => {
    const page = now.page + step;
    if (0 <= page && page < now.pages) go({ page: page > 0 ? String(page + 1) : "" });
  };
  const [previous, next] = [button("Previous", turn(-1)), button("Next", turn(1))];
  const counters = html("input", {
    type: "checkbox",
    change: () => go({ counters: counters.checked ? "on" : "" }),
  });
  const element = html(
    "section",
    { id: "runs" },
    html(
      "div",
      { class: "bar" },
      html("h2", {}, "Runs"),
      button("CSV", () => now.download(), "CSV of the listed runs"),
    ),
    html("p", { class: "aside controls" }, `Choose a heading to sort by it. ${FILTER_HELP}`),
    html(
      "p",
      { class: "pager" },
      previous,
      next,
      position,
      html("label", { class: "controls" }, counters, "all counters"),
    ),
    scroller("Runs", html("table", { class: "wide" }, head, body)),
    termsList(data.terms, ["counts as", "verdict", "ticks"]),
  );
  const show = (/** @type {Analysis} */ analysis) => {
    const { shown, others } = fieldsOf(analysis);
    const all = [...shown.slice(0, -1), ...others, ...shown.slice(-1)];
    counters.checked = address().has("counters");
    const fields = counters.checked ? all : shown;
    const columns = JSON.stringify(fields.map(({ key, choices }) => [key, choices]));
    if (columns !== now.columns) {
      const filters = fields.map((field) => html("td", {}, filterControl(field)));
      refill(
        head,
        html("tr", {}, fields.map(sortingHead)),
        html("tr", { class: "filters" }, filters),
      );
    }
    const [{ runs, unread }, view] = [listedRuns(analysis, fields), address()];
    for (const [at, field] of fields.entries()) {
      const order = { [field.key]: "ascending", [`-${field.key}`]: "descending" };
      head.rows[0].cells[at].ariaSort =
        Object.entries(order).find(([key]) => key === view.get("sort"))?.[1] ?? null;
      const control = /** @type {HTMLInputElement} */ (head.rows[1].cells[at].firstChild);
      const filter = view.get(filterKey(field)) ?? "";
      if (control.value !== filter) control.value = filter;
      control.ariaInvalid = String(unread.includes(field));
    }
    const pages = Math.ceil(runs.length / PAGE_ROWS);
    const page = Math.max(Math.min(Math.floor(Number(view.get("page")) || 1), pages) - 1, 0);
    const [first, cells] = [page * PAGE_ROWS, fields.map((field) => cellsOf(analysis, field))];
    const rows = runs.slice(first, first + PAGE_ROWS).map((run) => cells.map((cell) => cell(run)));
    refill(
      body,
      bodyRows(
        fields.map(({ name }) => name),
        rows,
        fields.map(({ measure }) => Boolean(measure)),
      ),
    );
    const ignored = unread.map(
      ({ name }) => ` The filter by ${name} is no value or range, and is not applied.`,
    );
    position.textContent =
      (pages > 0 ? `${first + 1} to ${first + rows.length} of ${runs.length}.` : "No run passes.") +
      ignored.join("");
    [previous.ariaDisabled, next.ariaDisabled] = [String(page === 0), String(page + 1 >= pages)];
    const download = () => {
      const every = all.map((field) => cellsOf(analysis, field));
      const line = (/** @type {number} */ run) =>
        every.map((cell) => cell(run)).map(({ text, csv }) => csv?.[0] ?? text);
      saveCsv("listed-runs", [
        all.map(({ name, measure }) => measure?.label ?? name),
        ...runs.map(line),
      ]);
    };
    now = { columns, page, pages, download };
  };
  return { element, show };
}

/** The runs of any engine and family that `isTrouble` picks: no selection hides them.
 * @type {(data: Data, id: string, title: string, isTrouble: (ending: Ending) => boolean) => Table | null} */
export function troubleTable(data, id, title, isTrouble) {
  const [rows, picked] = [/** @type {Cell[][]} */ ([]), data.ending.values.map(isTrouble)];
  for (const [run, code] of data.ending.codes.entries()) {
    if (!picked[code]) continue;
    const [{ status, claimed, verdict }, { seed, detail }] = [data.ending.values[code], data];
    const instance = { text: data.entries[data.entry[run]].name, isInstance: true };
    const texts = [
      data.engines[data.engine[run]].spec,
      seed.values[seed.codes[run]],
      claimed ?? status,
      verdict,
    ];
    rows.push([instance, ...texts, detail.values[detail.codes[run]]]);
  }
  const header = ["instance", "engine", "seed", "status", "verdict", "why"];
  return rows.length > 0 ? { id, title: `${title}: ${rows.length}`, header, rows } : null;
}
