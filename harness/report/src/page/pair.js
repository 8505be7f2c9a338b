
// The scatter plot of any two engines, on logarithmic axes with an edge for unsolved runs.
{
  const [SIDE, MARGIN, PAD] = [620, 80, 24];
  const COLOURS = { sat: "#0072b2", unsat: "#d55e00", null: "#009e73" };
  const canvas = byId("pair");
  const pen = canvas.getContext("2d");
  /** @type {{x: number, y: number, instance: number}[]} */
  let marks = [];

  /** @type {(x1: number, y1: number, x2: number, y2: number, colour: string) => void} */
  const line = (x1, y1, x2, y2, colour) => {
    pen.strokeStyle = colour;
    pen.beginPath();
    pen.moveTo(x1, y1);
    pen.lineTo(x2, y2);
    pen.stroke();
  };

  /** @type {(place: (cost: number) => number, low: number, edge: number, names: string[]) => void} */
  const drawAxes = (place, low, edge, names) => {
    const [bottom, right] = [SIDE - MARGIN, place(edge)];
    pen.font = "13px system-ui, sans-serif";
    pen.fillStyle = "#222";
    pen.textBaseline = "middle";
    const ticks = [[edge, "unsolved", "#999"]];
    for (let power = low; place(10 ** power) < right - 45; power++) {
      ticks.push([10 ** power, Math.abs(power) > 3 ? `1e${power}` : String(+`1e${power}`), "#e4e4e4"]);
    }
    for (const [cost, text, colour] of ticks) {
      const at = place(cost);
      line(at, bottom, at, SIDE - right, colour);
      line(MARGIN, SIDE - at, right, SIDE - at, colour);
      pen.textAlign = "center";
      pen.fillText(text, at, bottom + 14);
      pen.textAlign = "right";
      pen.fillText(text, MARGIN - 6, SIDE - at);
    }
    line(MARGIN, bottom, right, SIDE - right, "#999");
    pen.textAlign = "center";
    pen.fillText(`${names[0]}: ${data.unit}`, (MARGIN + right) / 2, bottom + 40, right - MARGIN);
    pen.rotate(-Math.PI / 2);
    pen.fillText(`${names[1]}: ${data.unit}`, -(bottom + SIDE - right) / 2, 12, right - MARGIN);
    pen.rotate(Math.PI / 2);
  };

  /** @type {() => void} */
  const draw = () => {
    const [[acrossName, across], [upName, up]] = ["across", "up"].map((id) => data.engines[byId(id).value]);
    const solved = across.concat(up).filter((cost) => cost !== null);
    const edge = 2 * solved.reduce((a, b) => Math.max(a, b), data.limit);
    const low = Math.floor(Math.log10(Math.max(data.floor, solved.reduce((a, b) => Math.min(a, b), data.limit))));
    const place = (cost) =>
      MARGIN + ((SIDE - MARGIN - PAD - 10) * (Math.log10(Math.max(cost, data.floor)) - low)) / (Math.log10(edge) - low);
    pen.setTransform(2, 0, 0, 2, 0, 0);
    pen.clearRect(0, 0, SIDE, SIDE);
    drawAxes(place, low, edge, [acrossName, upName]);
    const wins = [0, 0];
    marks = data.instances.map(([, answer], instance) => {
      const [a, b] = [across[instance] ?? edge, up[instance] ?? edge];
      if (a !== b) wins[a < b ? 0 : 1]++;
      const [x, y] = [place(a), SIDE - place(b)];
      pen.fillStyle = COLOURS[answer];
      pen.beginPath();
      if (answer === "sat") pen.arc(x, y, 3, 0, 2 * Math.PI);
      else pen.rect(x - 2.7, y - 2.7, 5.4, 5.4);
      pen.fill();
      return { x, y, instance };
    });
    byId("tally").textContent =
      `${acrossName} is cheaper on ${wins[0]} instances, ${upName} on ${wins[1]}. ` +
      "Blue circles are satisfiable, orange squares unsatisfiable, green ones unknown.";
  };

  canvas.addEventListener("mousemove", (event) => {
    const scale = SIDE / canvas.clientWidth;
    const mark = marks.find(({ x, y }) => Math.hypot(x - event.offsetX * scale, y - event.offsetY * scale) < 5);
    if (mark) byId("pointed").textContent = data.texts[data.instances[mark.instance][0]];
  });
  ["across", "up"].forEach((id, position) => {
    data.engines.forEach(([name], index) => byId(id).add(new Option(name, index)));
    byId(id).selectedIndex = Math.min(position, data.engines.length - 1);
    byId(id).addEventListener("change", draw);
  });
  if (data.engines.length > 0) draw();
}
