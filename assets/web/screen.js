// The grid of text: how many cells the window holds, their size, and the rows that have changed.
// Text reaches the document only as `textContent`, so nothing that a user wrote becomes markup.

const USUAL_SIZE = 17;
const SMALLEST_SIZE = 9;
// DejaVu Sans Mono's advance, and the height at which its box-drawing glyphs still join.
const ADVANCE = 0.6021;
const LEADING = 1.18;
// The columns and rows that every view is made for, and the fewest that still show something.
const [USUAL_GRID, LEAST_GRID] = [
  [80, 24],
  [36, 14],
];

export class Screen {
  #element;
  #shown = [];
  #cell = { width: 1, height: 1 };
  columns = 0;
  rows = 0;
  /** The size of the text in pixels. */
  size = USUAL_SIZE;

  constructor(element) {
    this.#element = element;
  }

  /** Text of the usual size, or smaller if 80 by 24 cells need that. */
  fitUsual() {
    this.#fit(USUAL_SIZE, USUAL_GRID);
  }

  /** The largest text that keeps 80 by 24 cells. */
  fitLargest() {
    this.#fit(Infinity, USUAL_GRID);
  }

  fitSize(wanted) {
    this.#fit(wanted, LEAST_GRID);
  }

  #fit(wanted, [columns, rows]) {
    const { clientWidth: width, clientHeight: height } = this.#element;
    const largest = Math.ceil(Math.min(width / columns / ADVANCE, height / rows / LEADING)) + 1;
    // A browser may round a glyph's advance, so only measuring tells what fits.
    for (let size = Math.max(SMALLEST_SIZE, Math.min(wanted, largest)); ; size--) {
      this.#measure(size);
      this.columns = Math.floor(width / this.#cell.width);
      this.rows = Math.floor(height / this.#cell.height);
      if (size <= SMALLEST_SIZE || (this.columns >= columns && this.rows >= rows)) return;
    }
  }

  #measure(size) {
    const height = Math.floor(size * LEADING);
    const { style } = this.#element;
    style.fontSize = `${size}px`;
    const ruler = document.createElement("span");
    ruler.style.width = "100ch";
    this.#element.append(ruler);
    const advance = ruler.getBoundingClientRect().width / 100;
    ruler.remove();
    // Layout rounds each span's width, and the errors would add up along a row. Sixteenths are exact.
    const width = Math.floor(advance * 16) / 16;
    style.letterSpacing = `${width - advance}px`;
    style.setProperty("--column", `${width}px`);
    style.setProperty("--row", `${height}px`);
    [this.size, this.#cell] = [size, { width, height }];
  }

  /** The column and the row under a pointer. */
  cellAt({ clientX, clientY }) {
    const { left, top } = this.#element.getBoundingClientRect();
    const count = (pixels, each) => Math.max(0, Math.floor(pixels / each));
    return [count(clientX - left, this.#cell.width), count(clientY - top, this.#cell.height)];
  }

  get rowHeight() {
    return this.#cell.height;
  }

  show(rows) {
    if (rows.length !== this.#shown.length) {
      this.#element.replaceChildren(...rows.map(() => document.createElement("div")));
      this.#shown = rows.map(() => "");
    }
    rows.forEach((runs, index) => {
      const key = JSON.stringify(runs);
      if (this.#shown[index] !== key) this.#element.children[index].replaceChildren(...runs.map(span));
      this.#shown[index] = key;
    });
  }
}

function span({ text, columns, classes }) {
  const element = document.createElement("span");
  element.textContent = text;
  element.className = classes;
  element.style.width = `calc(${columns} * var(--column))`;
  return element;
}
