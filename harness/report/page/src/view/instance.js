// One instance: all its runs, what they printed, and the commands that repeat them.

import { valueAt } from "../data.js";
import { button, html, paragraphs, refill } from "../dom.js";
import { present } from "../figures/notes.js";
import { count } from "../format.js";
import { address, go } from "./address.js";
import { commandBox, repeatCommand } from "./command.js";
import { cellsOf, fieldsOf } from "./fields.js";
import { instanceLink, tableSection } from "./table.js";

/** A longer list of the instances at one point would push the runs out of sight. */
const MAX_NEIGHBOURS = 200;

/** The instances at the point that was last chosen.
 * @type {string[]} */
let neighbours = [];

/** Opens the first, and offers the others.
 * @type {(names: string[]) => void} */
export function openInstances(names) {
  neighbours = names;
  go({ instance: names[0] });
}

/** @type {(name: string) => HTMLElement | false} */
function neighbourList(name) {
  const others = neighbours.includes(name) ? neighbours.filter((other) => other !== name) : [];
  const cut = others.length > MAX_NEIGHBOURS ? `; the first ${MAX_NEIGHBOURS}` : "";
  const summary = html(
    "summary",
    {},
    `${count(others.length, "other instance")} at this point${cut}`,
  );
  const links = others.slice(0, MAX_NEIGHBOURS).map((other) => html("li", {}, instanceLink(other)));
  return others.length > 0 && html("details", { id: "neighbours" }, summary, html("ul", {}, links));
}

/** @type {(data: Data, run: number, title: string, counters: () => string[]) => HTMLElement} */
function runDetails(data, run, title, counters) {
  const [summary, output] = [html("summary", {}, title), valueAt(data.output, run)];
  const toggle = () => {
    const [command, printed] = [repeatCommand(data, run), html("pre", { tabindex: 0 })];
    printed.textContent = output;
    refill(
      content,
      paragraphs(present([counters().join(", ")]), "counters"),
      command
        ? commandBox(command)
        : html("p", {}, "No manifest has this run, so no command repeats it."),
      output !== null && printed,
    );
  };
  const content = html("div");
  return html("details", { class: "run", toggle }, summary, content);
}

/** @type {(analysis: Analysis, entry: Entry) => (HTMLElement | false)[]} */
function instanceParts(analysis, entry) {
  const { data } = analysis;
  const [start, end] = data.starts.slice(entry.group);
  const runs = Array.from({ length: end - start }, (_, offset) => start + offset);
  const { shown, others } = fieldsOf(analysis);
  const { by } = data.groups;
  const fields = shown.filter(({ key }) => key !== "instance" && key !== "family");
  const [cells, counters] = [fields, others].map((all) =>
    all.map((field) => cellsOf(analysis, field)),
  );
  const rows = runs.map((run) => cells.map((cell) => cell(run)));
  const aliases = new Set(runs.map((run) => data.entries[data.entry[run]].name));
  aliases.delete(entry.name);
  const facts = present([
    data.families[entry.family].name &&
      `${by[0].toUpperCase()}${by.slice(1)} ${data.families[entry.family].name}`,
    entry.known ? `${entry.known}isfiable` : "answer unknown",
    entry.variables !== null && count(entry.variables, "variable"),
    entry.clauses !== null && count(entry.clauses, "clause"),
    entry.parameter,
    aliases.size > 0 && `also called ${[...aliases].join(", ")}`,
  ]);
  const header = fields.map(({ name, measure }) => ({ text: name, csv: [measure?.label ?? name] }));
  const details = runs.map((run, at) => {
    const own = () =>
      others.flatMap(({ name }, number) =>
        present([counters[number](run).text]).map((text) => `${name} ${text}`),
      );
    return runDetails(data, run, `${rows[at][0].text}, seed ${rows[at][1].text}`, own);
  });
  return [
    html("p", { class: "aside" }, facts.join(" · ")),
    neighbourList(entry.name),
    tableSection(
      { id: "instance-runs", title: count(runs.length, "run"), header, rows },
      data.terms,
      "h3",
    ),
    html("h3", {}, "Counters, output and the command that repeats a run"),
    ...paragraphs(data.omissions, "warning"),
    ...details,
  ];
}

/** Returns what opens or closes the dialog, as the address says.
 * @type {() => (analysis: Analysis) => void} */
export function instanceDialog() {
  const leave = () => go({ instance: "" });
  /** @type {HTMLDialogElement} */
  const dialog = html("dialog", {
    "aria-labelledby": "instance-name",
    // The browser closes it on Escape.
    close: () => dialog.open || (address().has("instance") && leave()),
    click: (event) => event.target === dialog && leave(),
  });
  document.body.append(dialog);
  return (analysis) => {
    const name = address().get("instance");
    if (name === null) return dialog.close();
    const [entry, close] = [
      analysis.data.entries.find((it) => it.name === name),
      button("Close", leave),
    ];
    const bar = html("div", { class: "bar" }, html("h2", { id: "instance-name" }, name), close);
    const parts = entry
      ? instanceParts(analysis, entry)
      : paragraphs(["This page has no such instance."]);
    refill(dialog, html("div", {}, bar, parts));
    if (!dialog.open) dialog.showModal();
    close.focus();
  };
}
