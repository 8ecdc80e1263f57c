// The time course, with a key that chooses the curves and reads their values under the pointer.

const CURVE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
const CURVE_DASHES = ["none", "7 4", "2 3"];
const MARGIN = { left: 64, right: 20, top: 16, bottom: 50 };

function ticksUpTo(limit) {
  const power = 10 ** Math.floor(Math.log10(limit / 5));
  const step = power * [1, 2, 5, 10].find((factor) => limit / (factor * power) <= 7);
  return Array.from({ length: Math.floor(limit / step + 1e-9) + 1 }, (_, place) => place * step);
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
    const keys = course.series.map((series, place) => {
      series.style = {
        class: "curve",
        stroke: CURVE_COLOURS[place % CURVE_COLOURS.length],
        "stroke-dasharray":
          CURVE_DASHES[Math.floor(place / CURVE_COLOURS.length) % CURVE_DASHES.length],
      };
      series.box = html("input", { type: "checkbox", onchange: () => this.draw() });
      series.box.checked = series.shown;
      series.output = html("output", { class: "number quiet" });
      const sample = shape(
        "svg",
        { width: 22, height: 6 },
        shape("path", { ...series.style, d: "M0 3H22" }),
      );
      return (series.key = html(
        "label",
        {},
        series.box,
        sample,
        html("span", {}, series.name),
        series.output,
      ));
    });
    const unknown = course.unknown && `, with ${course.unknown} taken to start at 0`;
    const about = quiet(
      `Mass action in the whole condensed network${unknown}. Values at `,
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
    const canvas = shape(
      "svg",
      { width, height, onpointermove, onpointerleave },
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
      shown.map(({ name, style, values }) => {
        const d = `M${times.map((time, row) => `${x(time).toFixed(1)} ${y(values[row]).toFixed(1)}`).join(" ")}`;
        return shape("path", { ...style, d }, shape("title", {}, name));
      }),
      cursor,
    );
    this.plot.replaceChildren(canvas);
    read(times.length - 1);
  }

  refresh() {
    for (const { key, set } of this.course.series ?? []) {
      key.hidden = Boolean(state.query) && !matches(sets[set]);
    }
  }
}
