// Puts a view that follows the address in place of the tables and charts that the page came with.

import { readData } from "./data.js";
import { byId, html, refill } from "./dom.js";
import { analyse } from "./figures/analysis.js";
import { address, addressWith, followAddress } from "./view/address.js";
import { instanceDialog } from "./view/instance.js";
import { runList, troubleTable } from "./view/list.js";
import { pairSection } from "./view/pair.js";
import { REPORT_PARTS, reportOf } from "./view/report.js";
import { CHOICE_KEYS, chosenRuns, selectionPanel } from "./view/selection.js";
import { tableSection } from "./view/table.js";
import { inTurns } from "./view/turns.js";

/** From this width, the selection stands open beside the figures. `page.css` has it too. */
const WIDE_SCREEN = matchMedia("(min-width: 60rem)");

/** Wraps `action` so that it is skipped while its first argument stays the same.
 * @type {(action: () => void) => (key: unknown[]) => void} */
function onChange(action) {
  let last = "";
  return (key) => {
    const text = JSON.stringify(key);
    if (text !== last) action();
    last = text;
  };
}

/** Links to the sections, which keep the rest of the address.
 * @type {(view: HTMLElement) => void} */
function showContents(view) {
  const links = [
    ...view.querySelectorAll("section[id]:not([hidden]) > h2, section[id] > .bar > h2"),
  ].map((heading) => {
    const at = heading.closest("section")?.id ?? "";
    const click = () => {
      link.href = addressWith({ at });
      byId(at).scrollIntoView();
    };
    const link = html(
      "a",
      { href: addressWith({ at }), click },
      heading.textContent?.split(":")[0],
    );
    return link;
  });
  refill(byId("contents"), links);
}

/** @type {(data: Data) => void} */
function start(data) {
  const [view, panel] = [byId("view"), /** @type {HTMLDetailsElement} */ (byId("selection"))];
  const [lessons, crashes] = ["lessons", "crashes"].map((id) => document.getElementById(id));
  const slots = REPORT_PARTS.map((names) => names.map(() => html("div")));
  const [pair, list, showInstance] = [pairSection(), runList(data), instanceDialog()];
  const showChoice = selectionPanel(data, panel);
  /** @type {[string, string, (ending: Ending) => boolean][]} */
  const troubles = [
    ["wrong-answers", "Wrong or disputed answers", (ending) => ending.isAlarming],
    ["crashes", "Crashes and errors", ({ status }) => status === "crash" || status === "error"],
  ];
  for (const [id, title, isTrouble] of troubles) {
    const table = troubleTable(data, id, title, isTrouble);
    if (table) refill(byId(id), ...tableSection(table, data.terms).children);
  }
  refill(view, slots[0], lessons, crashes, pair.element, slots[1], list.element, byId("method"));
  document.body.classList.add("live");
  panel.hidden = false;
  panel.open = WIDE_SCREEN.matches;
  WIDE_SCREEN.addEventListener("change", () => (panel.open = WIDE_SCREEN.matches));

  /** @type {Analysis} */
  let analysis;
  /** @type {import("./view/report.js").Report} */
  let report;
  let width = 0;
  const analyseAnew = onChange(() => {
    const { runs, refusal } = chosenRuns(data);
    analysis = analyse(runs);
    showChoice(runs.choice, refusal);
  });
  const drawReport = onChange(() => {
    report = reportOf(analysis, width);
    byId("conditions").textContent = report.conditions.join(" ");
    refill(byId("findings"), report.findings);
    // They are about all runs.
    if (lessons) lessons.hidden = CHOICE_KEYS.some((key) => address().has(key));
    for (const [at, slot] of slots.flat().entries()) {
      turns.plan(slot, () => refill(slot, report.parts[REPORT_PARTS.flat()[at]]?.()));
    }
  });
  const drawPair = onChange(() =>
    turns.plan(pair.element, () => {
      pair.element.hidden = !report.pairOf;
      if (report.pairOf) pair.show(analysis, report.pairOf, report.footnotes, width);
    }),
  );
  const drawList = onChange(() => turns.plan(list.element, () => list.show(analysis)));
  const drawInstance = onChange(() => showInstance(analysis));
  const scroll = onChange(() =>
    document.getElementById(address().get("at") ?? "")?.scrollIntoView(),
  );
  const contents = onChange(() => showContents(view));
  const turns = inTurns(data, view, () => {
    contents([...view.querySelectorAll("section[id]:not([hidden])")].map(({ id }) => id));
    scroll([address().get("at")]);
  });
  const draw = () => {
    const part = (/** @type {(key: string) => boolean} */ isMeant) =>
      [...address()].filter(([key]) => isMeant(key));
    const choice = part((key) => CHOICE_KEYS.includes(key));
    width = view.clientWidth;
    analyseAnew(choice);
    drawReport([choice, width]);
    drawPair([choice, width, part((key) => key === "across" || key === "up")]);
    drawList([choice, part((key) => /^(run-.*|sort|page|counters)$/s.test(key))]);
    drawInstance([choice, address().get("instance")]);
    turns.run();
  };
  followAddress(draw);
  // A frame later, as drawing changes the size that is being watched.
  new ResizeObserver(
    () => view.clientWidth > 0 && view.clientWidth !== width && requestAnimationFrame(draw),
  ).observe(view);
}

start(await readData(byId("data").textContent ?? ""));
