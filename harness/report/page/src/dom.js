// Making elements. Texts only ever become text nodes and attributes, never markup.

import { printable } from "./format.js";

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => void)>} Attributes */

/** An attribute that is a function is a listener; one that is false or missing is left out.
 * @type {<E extends Element>(element: E, attributes: Attributes, children: (Child | Child[])[]) => E} */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value != null && value !== false)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children.flat()) {
    if (child) element.append(typeof child === "string" ? printable(child) : child);
  }
  return element;
}

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, attributes?: Attributes, ...children: (Child | Child[])[]) => HTMLElementTagNameMap[K]} */
export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: (Child | Child[])[]) => SVGElement} */
export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Replaces what is in `parent`.
 * @type {(parent: Element, ...children: (Child | Child[])[]) => void} */
export function refill(parent, ...children) {
  parent.replaceChildren();
  filled(parent, {}, children);
}

/** @type {(text: string, action: () => void, label?: string) => HTMLButtonElement} */
export const button = (text, action, label) =>
  html("button", { type: "button", click: action, "aria-label": label }, text);

/** @type {(texts: string[] | undefined, kind?: string) => HTMLElement[]} */
export const paragraphs = (texts, kind) =>
  (texts ?? []).map((text) => html("p", { class: kind }, text));

/** A menu of values with their texts.
 * @type {(options: string[][], choose: (value: string) => void, attributes?: Attributes) => HTMLSelectElement} */
export const menu = (options, choose, attributes) =>
  html(
    "select",
    { ...attributes, change: (event) => choose(event.target.value) },
    options.map(([value, text]) => html("option", { value }, text ?? value)),
  );
