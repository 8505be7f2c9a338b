// The panel in which the reader chooses engines, families, an answer, the metric and a lower limit.

import { button, html, menu } from "../dom.js";
import { labelsAmong } from "../figures/analysis.js";
import { chooseRuns, limitRefusal, lowestLimit } from "../figures/runs.js";
import { sample } from "../charts/style.js";
import { LIMIT_KINDS, parseAmount, short } from "../format.js";
import { address, choose, chosenOf, go } from "./address.js";
import { breakable } from "./table.js";

/** The keys of the address that the figures depend on. */
export const CHOICE_KEYS = [
  "engine",
  "not-engine",
  "family",
  "not-family",
  "answer",
  "metric",
  "limit",
  "limit-on",
];
/** The least time that `--timeout` takes. */
const LEAST_TIME = 1e-6;

/** @type {(data: Data) => Measure} */
function chosenMetric({ measures, metric }) {
  const called = (/** @type {string | null} */ word) =>
    measures.find((it) => it.word && it.word === word);
  return called(address().get("metric")) ?? called(metric) ?? measures[0];
}

/** Unless the address says, that of the metric if there is one, and else wall time.
 * @type {(data: Data) => LimitKind} */
function limitKind(data) {
  const words = [address().get("limit-on"), chosenMetric(data).word];
  return words.flatMap((word) => LIMIT_KINDS.filter((kind) => kind === word))[0] ?? "wall";
}

/** The runs that the address chooses. A limit that cannot be applied is left out, with the reason.
 * @type {(data: Data) => { runs: Runs, refusal: string | null }} */
export function chosenRuns(data) {
  const answer = data.narrowed.answer ?? address().get("answer");
  /** @type {Choice} */
  const choice = {
    engines: chosenOf(
      "engine",
      data.engines.map(({ spec }) => spec),
    ),
    families: chosenOf(
      "family",
      data.families.map(({ name }) => name),
    ),
    answer: answer === "sat" || answer === "unsat" ? answer : null,
    metric: chosenMetric(data),
    limit: null,
  };
  const [text, kind] = [address().get("limit")?.trim(), limitKind(data)];
  const amount = parseAmount(text ?? "", kind !== "ticks");
  let refusal = null;
  if (
    kind === "ticks"
      ? amount >= 1 && Number.isSafeInteger(amount)
      : amount >= LEAST_TIME && amount < 1e8
  ) {
    const runs = chooseRuns(data, { ...choice, limit: { kind, amount } });
    refusal = limitRefusal(runs);
    if (!refusal) return { runs, refusal };
  } else if (text) {
    refusal =
      kind === "ticks"
        ? "Write a count, such as 50000 or 2M."
        : "Write a time, such as 2 or 500ms.";
  }
  return {
    runs: chooseRuns(data, choice),
    refusal: refusal && `${refusal} This limit is not applied.`,
  };
}

/** A box for each of `names`, with buttons for all, none and only one.
 * @type {(key: string, title: string, names: string[], label: (at: number) => (Node | string)[]) => { element: HTMLElement, show: (chosen: boolean[]) => void }} */
function checklist(key, title, names, label) {
  const set = (/** @type {(at: number) => boolean} */ isChosen) => () =>
    choose(
      key,
      names,
      names.map((_, at) => isChosen(at)),
    );
  /** @type {HTMLInputElement[]} */
  const boxes = names.map((value) =>
    html("input", { type: "checkbox", value, change: set((at) => boxes[at].checked) }),
  );
  const items = boxes.map((box, own) => {
    const text = html("label", {}, box, label(own));
    return html(
      "li",
      {},
      text,
      button(
        "only",
        set((at) => at === own),
        `only ${text.textContent}`,
      ),
    );
  });
  const all = [true, false].map((isOn) => {
    const word = isOn ? "all" : "none";
    return button(
      word,
      set(() => isOn),
      `${word} of the ${title.toLowerCase()}`,
    );
  });
  const element = html(
    "fieldset",
    { name: key },
    html("legend", {}, title),
    html("p", {}, all),
    html("ul", {}, items),
  );
  return { element, show: (chosen) => boxes.forEach((box, at) => (box.checked = chosen[at])) };
}

/** Fills `panel`, and returns what makes it show a choice.
 * @type {(data: Data, panel: HTMLElement) => (choice: Choice, refusal: string | null) => void} */
export function selectionPanel(data, panel) {
  const labels = labelsAmong(data, [...data.engines.keys()]);
  const named = (/** @type {string} */ name) =>
    html("span", {}, breakable(name || "(no name)", 20));
  const engines = checklist(
    "engine",
    "Engines",
    data.engines.map(({ spec }) => spec),
    (at) => [sample(at), named(labels[at])],
  );
  const familyNames = data.families.map(({ name }) => name);
  const families = checklist("family", data.groups.heading, familyNames, (at) => [
    named(familyNames[at]),
  ]);
  const answers = [
    ["", "any"],
    ["sat", "satisfiable"],
    ["unsat", "unsatisfiable"],
  ];
  const answer = menu(answers, (value) => go({ answer: value, page: "" }), {
    name: "answer",
    disabled: data.narrowed.answer !== null,
  });
  const metrics = data.measures.flatMap(({ word, name }) => (word ? [[word, name]] : []));
  const metric = menu(metrics, (word) => go({ metric: word === data.metric ? "" : word }), {
    name: "metric",
  });
  const setLimit = (/** @type {string} */ on) =>
    go({ limit: limit.value, "limit-on": limit.value && on }, "limit");
  const limit = html("input", {
    name: "limit",
    size: 7,
    input: () => setLimit(kind.value),
    "aria-describedby": "refusal",
  });
  const kinds = [
    ["wall", "s wall"],
    ["cpu", "s CPU"],
    ["ticks", "ticks"],
  ];
  const offered = kinds.filter(([own]) => own === "wall" || metrics.some(([word]) => word === own));
  const kind = menu(offered, (on) => go({ "limit-on": on }), {
    name: "limit-on",
    "aria-label": "What the limit is on",
  });
  const refusalText = html("p", { id: "refusal", class: "warning", role: "status" });
  const reset = () => go(Object.fromEntries([...CHOICE_KEYS, "page"].map((key) => [key, ""])));
  panel.append(
    html("label", { class: "field" }, "Metric", metric),
    html("label", { class: "field" }, "Answer", answer),
    html("div", { class: "field" }, html("label", {}, "Lower limit", limit), kind),
    refusalText,
    engines.element,
    ...(familyNames.length > 1 ? [families.element] : []),
    button("Reset the selection", reset),
  );
  return (choice, refusal) => {
    engines.show(choice.engines);
    families.show(choice.families);
    [answer.value, metric.value, kind.value] = [
      choice.answer ?? "",
      choice.metric.word ?? "",
      limitKind(data),
    ];
    const [text, had] = [
      address().get("limit") ?? "",
      lowestLimit(data.experiments, limitKind(data)),
    ];
    if (limit.value !== text) limit.value = text;
    limit.placeholder = had < Infinity ? short(had) : "none";
    limit.ariaInvalid = String(refusal !== null);
    refusalText.textContent = refusal;
  };
}
