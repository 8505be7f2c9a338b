// A chart on the page: its buttons, and what it says of the point under the pointer or the keys.

import { drawPlot } from "../charts/draw.js";
import { button, html, refill, shape } from "../dom.js";
import { savePng, saveSvg } from "./download.js";
import { openInstances } from "./instance.js";

/** In pixels: how far the pointer may be from a point, and how close points are that look like one. */
const [REACH, OVERLAP] = [40, 1];
const MAX_TOLD = 8;

/** @typedef {{ placed: Placed, point: number, distance: number }} Hit */

/** The point that is nearest to (x, y) and those that coincide with it, the nearest first.
 * @type {(all: Placed[], x: number, y: number) => Hit[]} */
function pointsNear(all, x, y) {
  /** @type {(x: number, y: number, radius: number) => Hit[]} */
  const within = (atX, atY, radius) =>
    all.flatMap((placed) => {
      const hits = [];
      for (let point = 0; point < placed.xs.length; point++) {
        const ownX = placed.xs[point];
        const ownY = placed.ys[point];
        if (!(Math.abs(ownX - atX) <= radius && Math.hypot(ownX - atX, ownY - atY) <= radius))
          continue;
        hits.push({ placed, point, distance: Math.hypot(ownX - x, ownY - y) });
      }
      return hits;
    });
  const candidates = within(x, y, REACH);
  if (candidates.length === 0) return [];
  const { placed, point } = candidates.reduce((best, hit) =>
    hit.distance < best.distance ? hit : best,
  );
  return within(placed.xs[point], placed.ys[point], OVERLAP).sort(
    (a, b) => a.distance - b.distance,
  );
}

/** Where a key leads: left and right along a series, up and down to the nearest point of the next.
 * @type {(all: Placed[], from: Hit | undefined, key: string) => Hit | undefined} */
function stepByKey(all, from, key) {
  const turn = { ArrowUp: -1, ArrowDown: 1 }[key] ?? 0;
  const stride = {
    ArrowLeft: -1,
    ArrowRight: 1,
    PageUp: 20,
    PageDown: -20,
    Home: -Infinity,
    End: Infinity,
  }[key];
  const drawn = all.filter(({ ys }) => ys.some((y) => !Number.isNaN(y)));
  if ((!turn && !stride) || drawn.length === 0) return undefined;
  const placed =
    drawn.at(from ? (drawn.indexOf(from.placed) + turn) % drawn.length : 0) ?? drawn[0];
  const points = [...placed.xs.keys()].filter((point) => !Number.isNaN(placed.ys[point]));
  points.sort((a, b) => placed.xs[a] - placed.xs[b]);
  let place = key === "End" ? Infinity : 0;
  if (from && stride) place = points.indexOf(from.point) + stride;
  if (from && turn)
    place = points.findLastIndex((point) => placed.xs[point] <= from.placed.xs[from.point]);
  return { placed, point: points[Math.max(Math.min(place, points.length - 1), 0)], distance: 0 };
}

/** Makes the drawing answer the pointer and the keys, and returns the box in which it does.
 * @type {(drawing: Drawing) => HTMLElement} */
function tipFor({ svg, placed }) {
  const tip = html("div", { class: "tip", role: "status" });
  const ring = shape("circle", { class: "ring", r: 7 });
  /** @type {Hit[]} */
  let hits = [];
  const meaning = (/** @type {Hit} */ hit) => hit.placed.series.meaning(hit.point);
  const show = (/** @type {Hit[]} */ found) => {
    hits = found;
    for (const { group } of placed)
      group.classList.toggle("pointed", group === hits[0]?.placed.group);
    const more =
      hits.length > MAX_TOLD && html("div", {}, `and ${hits.length - MAX_TOLD} more at this point`);
    refill(
      tip,
      hits.slice(0, MAX_TOLD).map((hit) => html("div", {}, meaning(hit).text)),
      more,
    );
    svg.classList.toggle("opens", hits.length > 0 && meaning(hits[0]).instance !== undefined);
    if (hits.length === 0) return ring.remove();
    const [x, y] = [hits[0].placed.xs[hits[0].point], hits[0].placed.ys[hits[0].point]];
    ring.setAttribute("transform", `translate(${x} ${y})`);
    svg.append(ring);
    tip.style.left = "0";
    const [box, gap] = [svg.getBoundingClientRect(), 14];
    tip.style.left = `${Math.max(Math.min(x + gap, box.width - tip.offsetWidth - 1), 0)}px`;
    tip.style.top = `${y > tip.offsetHeight + gap ? y - tip.offsetHeight - gap : y + gap}px`;
  };
  const point = (/** @type {MouseEvent} */ { clientX, clientY }) => {
    const box = svg.getBoundingClientRect();
    const scale = Number(svg.getAttribute("width")) / box.width;
    show(pointsNear(placed, (clientX - box.left) * scale, (clientY - box.top) * scale));
  };
  const open = () => {
    const names = new Set(hits.flatMap((hit) => meaning(hit).instance ?? []));
    if (names.size > 0) openInstances([...names]);
  };
  // A click has whole pixels only, and so could mean another point than the one that is shown.
  svg.addEventListener("pointermove", point);
  svg.addEventListener("pointerdown", point);
  svg.addEventListener("click", open);
  svg.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || show([]));
  svg.addEventListener("blur", () => show([]));
  svg.addEventListener("keydown", (event) => {
    const hit = event.altKey ? undefined : stepByKey(placed, hits[0], event.key);
    if (hit) {
      const near = pointsNear(placed, hit.placed.xs[hit.point], hit.placed.ys[hit.point]);
      show([
        hit,
        ...near.filter((other) => other.placed !== hit.placed || other.point !== hit.point),
      ]);
    }
    if (event.key === "Escape") show([]);
    if (event.key === "Enter") open();
    if (hit || event.key === "Enter") event.preventDefault();
  });
  svg.setAttribute("tabindex", "0");
  svg.setAttribute(
    "aria-description",
    "The arrow keys go from point to point, and Enter opens one.",
  );
  return tip;
}

/** @type {(id: string, title: string, content: Element[], svg: SVGElement) => HTMLElement} */
export function figureOf(id, title, content, svg) {
  const buttons = [
    button("SVG", () => saveSvg(id, svg), `SVG of ${title}`),
    button("PNG", () => savePng(id, svg), `PNG of ${title}`),
  ];
  // The browser lays out only the charts that are near the screen, and needs the size of the others.
  const [width, height] = ["width", "height"].map((name) => svg.getAttribute(name));
  const style = `contain-intrinsic-size: ${width}px ${height}px`;
  return html("figure", { id, style }, content, html("div", { class: "downloads" }, buttons));
}

/** @type {(plot: Plot, footnotes: string[], width: number) => HTMLElement} */
export function plotFigure(plot, footnotes, width) {
  const drawing = drawPlot(
    { ...plot, footnotes: [...plot.footnotes, ...footnotes] },
    Math.floor(width),
  );
  return figureOf(plot.id, plot.title, [drawing.svg, tipFor(drawing)], drawing.svg);
}
