// Tables, in the markup that `table.rs` gives them.

import { button, html, paragraphs } from "../dom.js";
import { addressWith, go } from "./address.js";
import { saveCsv } from "./download.js";

const [MAX_ROWS, MAX_COLUMNS] = [200, 50];
/** Wider texts may be broken between the options of a spec, so that more columns are in view. */
const [HEADING_WIDTH, CELL_WIDTH] = [12, 24];
/** A table of more characters across does not fit on paper, where it gets a card for each row. */
const PAPER_WIDTH = 96;

/** @type {(cell: Cell | undefined) => RichCell} */
const rich = (cell) => (typeof cell === "object" ? cell : { text: cell ?? "" });

/** @type {(text: string, width: number) => string | HTMLElement} */
export const breakable = (text, width) =>
  text.length <= width
    ? text
    : html(
        "span",
        { class: "long" },
        text.split(/(?<=[:,/])/).flatMap((part) => [part, html("wbr")]),
      );

/** @type {(name: string) => HTMLElement} */
export function instanceLink(name) {
  const click = (/** @type {MouseEvent} */ event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    go({ instance: name });
  };
  return html("a", { href: addressWith({ instance: name }), click }, breakable(name, CELL_WIDTH));
}

/** Whether each column is set flush right.
 * @type {(header: Cell[], rows: Cell[][]) => boolean[]} */
const numericColumns = (header, rows) =>
  header.map(
    (_, at) => at > 0 && rows.every((row) => /^([\d+-]|≥ |unsolved$|$)/.test(rich(row[at]).text)),
  );

/** @type {(header: Cell[], rows: Cell[][], numeric: boolean[]) => HTMLElement[]} */
export const bodyRows = (header, rows, numeric) =>
  rows.map((row) => {
    const cells = header.map((heading, at) => {
      const { text, isBest, isInstance } = rich(row[at]);
      const kind = [numeric[at] && "number", isBest && "best"].filter(Boolean).join(" ");
      const content = isInstance ? instanceLink(text) : breakable(text, CELL_WIDTH);
      return html("td", { class: kind || null, "data-label": rich(heading).text }, content);
    });
    return html("tr", {}, cells);
  });

/** It can be scrolled by keyboard too.
 * @type {(label: string, content: Element) => HTMLElement} */
export const scroller = (label, content) =>
  html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, content);

/** @type {(table: Table) => (string | number)[][]} */
const csvRows = ({ header, rows }) =>
  [header, ...rows].map((row) =>
    header.flatMap((heading, at) =>
      at < row.length
        ? (rich(row[at]).csv ?? [rich(row[at]).text])
        : (rich(heading).csv ?? [""]).map(() => ""),
    ),
  );

/** Explains those of `terms` that are among `texts`, before any unit.
 * @type {(terms: string[][], texts: string[]) => HTMLElement} */
export function termsList(terms, texts) {
  const used = new Set(texts.map((text) => text.replace(/ \(.*/, "")));
  const entries = terms.filter(([term]) => used.has(term));
  const entry = (/** @type {string[]} */ [term, meaning]) =>
    html("div", {}, html("dt", {}, term), " ", html("dd", {}, meaning));
  return html("dl", { class: "terms" }, entries.map(entry));
}

/** @type {(table: Table, terms: string[][], level?: "h2" | "h3") => HTMLElement} */
export function tableSection(table, terms, level = "h2") {
  const [header, rows] = [table.header.slice(0, MAX_COLUMNS), table.rows.slice(0, MAX_ROWS)];
  const numeric = numericColumns(header, rows);
  // Numbers stay whole, and other texts are broken.
  const widths = header.map((heading, at) => {
    const whole = numeric[at] ? rows.map((row) => rich(row[at]).text.length) : [HEADING_WIDTH];
    return 1 + Math.max(Math.min(rich(heading).text.length, HEADING_WIDTH), ...whole);
  });
  const isWide = widths.reduce((a, b) => a + b) > PAPER_WIDTH;
  const heads = header.map((cell, at) =>
    html("th", { class: numeric[at] && "number" }, breakable(rich(cell).text, HEADING_WIDTH)),
  );
  const element = html(
    "table",
    { class: isWide && "wide" },
    html("thead", {}, html("tr", {}, heads)),
    html("tbody", {}, bodyRows(header, rows, numeric)),
  );
  const isCut = rows.length < table.rows.length || header.length < table.header.length;
  const cut = `Only ${rows.length} of ${table.rows.length} rows and ${header.length} of ${table.header.length} columns; the CSV file has all.`;
  const download = button("CSV", () => saveCsv(table.id, csvRows(table)), `CSV of ${table.title}`);
  return html(
    "section",
    { id: table.id },
    html("div", { class: "bar" }, html(level, {}, table.title), download),
    paragraphs(table.findings),
    scroller(table.title, element),
    paragraphs([...(isCut ? [cut] : []), ...(table.notes ?? [])], "warning"),
    termsList(
      terms,
      [...header, rows.at(-1)?.[0]].map((cell) => rich(cell).text),
    ),
  );
}
