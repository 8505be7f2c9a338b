// With very many runs, drawing the whole page takes longer than a reader should wait. So what is on
// the screen is drawn at once, and the rest part by part after that.

/** A page of up to so many runs is drawn at one go. */
const FEW_RUNS = 10_000;
/** The milliseconds of drawing after which the browser gets a turn. */
const TURN = 50;

/** @type {(element: Element) => boolean} */
function isOnScreen(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom >= 0 && top < innerHeight;
}

/**
 * Returns `plan`, which notes how an element is to be drawn anew, and `run`, which starts on those.
 * `view` is busy until all are drawn, and then `finish` is called.
 * @type {(data: Data, view: HTMLElement, finish: () => void) => { plan: (element: Element, draw: () => void) => void, run: () => void }}
 */
export function inTurns(data, view, finish) {
  /** @type {Map<Element, () => void>} */
  const due = new Map();
  let [timer, frame] = [0, 0];
  const drawThose = (/** @type {(element: Element) => boolean} */ isMeant) => {
    for (const [element, draw] of due) {
      if (!isMeant(element)) continue;
      due.delete(element);
      draw();
    }
    view.ariaBusy = String(due.size > 0);
    cancelAnimationFrame(frame);
    clearTimeout(timer);
    if (due.size === 0) finish();
  };
  const goOn = () => {
    const end = performance.now() + TURN;
    drawThose(() => performance.now() < end);
    if (due.size > 0) timer = setTimeout(goOn);
  };
  addEventListener("beforeprint", () => drawThose(() => true));
  return {
    plan: (element, draw) => void due.set(element, draw),
    run() {
      // Of the parts that are still empty, and so lie at one place, the first will fill the screen.
      const seen = [...due.keys()]
        .filter(isOnScreen)
        .filter((it, at) => at === 0 || it.clientHeight > 0);
      drawThose((element) => data.length <= FEW_RUNS || seen.includes(element));
      if (due.size > 0) frame = requestAnimationFrame(() => (timer = setTimeout(goOn)));
    },
  };
}
