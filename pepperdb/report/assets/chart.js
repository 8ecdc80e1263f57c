// This view plots the time course. Its key chooses the curves, and reads them under the pointer.

const CURVE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
const MARGIN = { left: 64, right: 130, top: 16, bottom: 50 };
// Curves that are closer than `TOUCHING` take turns, in stripes of this width. All are in pixels.
const [STRIPE, TOUCHING, LINE_HEIGHT] = [14, 2.5, 15];

function ticksUpTo(limit) {
  const power = 10 ** Math.floor(Math.log10(limit / 5));
  const step = power * [1, 2, 5, 10].find((factor) => limit / (factor * power) <= 7);
  return Array.from({ length: Math.floor(limit / step + 1e-9) + 1 }, (_, place) => place * step);
}

// Returns a path for each curve, given as points from left to right with the same `xs`. Where
// curves coincide, each is drawn only in its own stripes, so that none hides another.
function striped(xs, curves) {
  const paths = curves.map(() => ({ d: "", last: null }));
  let row = 0;
  for (let stripe = 0, left = xs[0]; left < xs.at(-1); stripe++, left += STRIPE) {
    const right = Math.min(left + STRIPE, xs.at(-1));
    const first = row;
    while (xs[row + 1] < right) row++;
    const at = (ys, r, x) => ys[r] + ((ys[r + 1] - ys[r]) * (x - xs[r])) / (xs[r + 1] - xs[r]);
    const across = [left, ...xs.slice(first + 1, row + 1), right];
    const groups = [];
    curves.forEach((ys, id) => {
      const piece = [at(ys, first, left), ...ys.slice(first + 1, row + 1), at(ys, row, right)];
      const near = ([other]) => piece.every((y, place) => Math.abs(y - other.piece[place]) < TOUCHING);
      (groups.find(near) ?? groups[groups.push([]) - 1]).push({ id, piece });
    });
    for (const group of groups) {
      const { id, piece } = group[stripe % group.length];
      const points = piece.map((y, place) => `${across[place].toFixed(1)} ${y.toFixed(1)}`);
      paths[id].d += (paths[id].last === stripe - 1 ? "L" : "M") + points.join(" ");
      paths[id].last = stripe;
    }
  }
  return paths.map(({ d }) => d);
}

// Returns a level for each curve's name that is near the curve's end, and clear of the others.
function labelLevels(ends, top, bottom) {
  const labels = ends.map((wish) => ({ wish, height: LINE_HEIGHT, margin: 0 }));
  const column = [...labels].sort((a, b) => a.wish - b.wish);
  stack(column);
  column.forEach((label, place) => {
    const lowest = bottom - (column.length - 1 - place) * LINE_HEIGHT;
    label.y = Math.min(Math.max(label.y, top + place * LINE_HEIGHT), lowest);
  });
  return labels.map(({ y }) => y);
}

class Chart {
  constructor(section, course) {
    this.course = course;
    if (course.reason) {
      section.append(html("p", { class: "empty" }, `There is no time course. ${course.reason}`));
      return;
    }
    this.end = course.times.at(-1);
    [this.unit, this.seconds] =
      this.end > 7200 ? ["h", 3600] : this.end > 300 ? ["min", 60] : ["s", 1];
    this.plot = html("div", { class: "plot" });
    this.clock = html("span");
    const keys = course.series.map((series) => {
      series.box = html("input", { type: "checkbox", onchange: () => this.draw() });
      series.box.checked = series.shown;
      series.output = html("output", { class: "number quiet" });
      series.sample = html("i", { class: "swatch" });
      const name = html("span", {}, series.name);
      return (series.key = html("label", {}, series.box, series.sample, name, series.output));
    });
    const unknown = course.unknown && `, with ${course.unknown} taken to start at 0`;
    const about = quiet(
      `Mass action in the whole condensed network${unknown}. A striped line is several curves that coincide. The values are those at `,
      this.clock,
      ".",
    );
    section.append(about, this.plot, html("div", { class: "keys" }, keys));
    new ResizeObserver(() => this.draw()).observe(this.plot);
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.plot;
    if (!width) return;
    const { times, series } = this.course;
    const shown = series.filter(({ box }) => box.checked);
    this.colour(shown);
    const top = 1.04 * (Math.max(0, ...shown.map(({ values }) => Math.max(...values))) || 1);
    const [right, floor] = [width - MARGIN.right, height - MARGIN.bottom];
    const x = (time) => MARGIN.left + ((right - MARGIN.left) * time) / this.end;
    const y = (value) => floor - ((floor - MARGIN.top) * value) / top;
    const text = (at, words) => shape("text", { "text-anchor": "middle", ...at }, words);
    const cursor = shape("line", {
      class: "axis",
      y1: MARGIN.top,
      y2: floor,
      visibility: "hidden",
    });
    const read = (row) => {
      this.clock.textContent = `${figures(times[row] / this.seconds)} ${this.unit}`;
      for (const { output, values } of series) output.textContent = `${figures(values[row])} nM`;
    };
    const onpointermove = (event) => {
      const miss = (time) =>
        Math.abs(x(time) + this.plot.getBoundingClientRect().left - event.clientX);
      const row = times.reduce(
        (best, time, place) => (miss(time) < miss(times[best]) ? place : best),
        0,
      );
      filled(cursor, { x1: x(times[row]), x2: x(times[row]), visibility: "visible" }, []);
      read(row);
    };
    const onpointerleave = () => {
      cursor.setAttribute("visibility", "hidden");
      read(times.length - 1);
    };
    const paths = striped(times.map(x), shown.map(({ values }) => values.map(y)));
    const named = shown.length * LINE_HEIGHT < floor - MARGIN.top ? shown : [];
    const levels = labelLevels(named.map(({ values }) => y(values.at(-1))), MARGIN.top, floor);
    const limit = data.goodFor < this.end && data.goodFor && x(data.goodFor);
    const canvas = shape(
      "svg",
      { width, height, onpointermove, onpointerleave },
      limit
        ? [
            shape("rect", { class: "beyond", x: limit, y: 0, width: right - limit, height: floor }),
            text({ x: right - 6, y: 12, "text-anchor": "end" }, "beyond the guided time"),
          ]
        : null,
      ticksUpTo(top).map((value) => [
        shape("line", {
          class: value ? "" : "axis",
          x1: MARGIN.left,
          x2: right,
          y1: y(value),
          y2: y(value),
        }),
        text({ x: MARGIN.left - 8, y: y(value) + 4, "text-anchor": "end" }, figures(value)),
      ]),
      ticksUpTo(this.end / this.seconds).map((tick) => {
        const at = x(tick * this.seconds);
        const mark = shape("line", { class: "axis", x1: at, x2: at, y1: floor, y2: floor + 5 });
        return [mark, text({ x: at, y: floor + 19 }, figures(tick))];
      }),
      text({ x: x(this.end / 2), y: floor + 38 }, `Time (${this.unit})`),
      text({ transform: `translate(14 ${y(top / 2)}) rotate(-90)` }, "Concentration (nM)"),
      shown.map(({ name, colour }, at) =>
        shape("path", { class: "curve", stroke: colour, d: paths[at] }, shape("title", {}, name)),
      ),
      named.map(({ name, colour, values }, at) => [
        shape("path", { class: "leader", stroke: colour, d: `M${right + 2} ${y(values.at(-1))}L${right + 12} ${levels[at]}h6` }),
        text({ class: "end", x: right + 22, y: levels[at] + 4, "text-anchor": "start" }, name),
      ]),
      cursor,
    );
    this.plot.replaceChildren(canvas);
    read(times.length - 1);
  }

  // A curve keeps its colour while it is shown, and a new one takes the colour that is used least.
  colour(shown) {
    for (const series of this.course.series) if (!series.box.checked) series.colour = null;
    const uses = (colour) => shown.filter((series) => series.colour === colour).length;
    for (const series of shown) {
      series.colour ??= CURVE_COLOURS.reduce((best, next) => (uses(next) < uses(best) ? next : best));
    }
    for (const { sample, colour } of this.course.series) sample.style.background = colour ?? "";
  }

  // Choosing a resting set adds its curve.
  reveal() {
    const series = this.course.series?.find(({ set }) => isSelected("set", set));
    if (!series) return;
    series.box.checked = true;
    this.draw();
  }

  refresh() {
    for (const { key, set } of this.course.series ?? []) {
      key.hidden = Boolean(state.query) && !matches(sets[set]);
    }
  }
}
