// Draws a job's bolts, over its picture if it has one. Lengths are in mm, y downwards.

const PLAIN_SHAPE = 0.42; // height over width, with no picture
const BOLTS_ACROSS = 22;

function element(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

export async function loadPicture(url) {
  const image = new Image();
  image.src = url;
  await image.decode();
  return image;
}

export class Board {
  points = [];
  picture = null;
  cursor = null;
  held = -1;

  constructor(svg, width) {
    this.svg = svg;
    this.width = width;
  }

  get radius() {
    return Math.max(this.width, this.pictureHeight) / BOLTS_ACROSS / 2;
  }

  get pictureHeight() {
    return this.picture ? (this.width * this.picture.height) / this.picture.width : 0;
  }

  get height() {
    const lowest = Math.max(0, ...this.points.map(([, y]) => y));
    return Math.max(this.pictureHeight || this.width * PLAIN_SHAPE, lowest + this.radius);
  }

  boltAt([x, y]) {
    return this.points.findLastIndex(([bx, by]) => Math.hypot(bx - x, by - y) <= this.radius);
  }

  draw() {
    const { width, height, radius: r } = this;
    const parts = this.points.map(([x, y], bolt) =>
      element(
        "g",
        { transform: `translate(${x} ${y})`, class: bolt === this.held ? "held" : "" },
        element("circle", { r }),
        element("text", { "font-size": r * 1.05 }, bolt + 1),
      ),
    );
    if (this.picture) {
      parts.unshift(element("image", { href: this.picture.src, width, height: this.pictureHeight }));
    }
    if (this.cursor) {
      const [x, y] = this.cursor;
      const d = `M${x - 1.6 * r} ${y}h${3.2 * r}M${x} ${y - 1.6 * r}v${3.2 * r}`;
      parts.push(element("path", { class: "cursor", d }));
    }
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.svg.style.maxWidth = `${(75 * width) / height}vh`;
    this.svg.replaceChildren(...parts);
  }
}

export async function showBoard(svg) {
  const board = new Board(svg, Number(svg.dataset.width));
  board.points = JSON.parse(svg.dataset.points);
  if (svg.dataset.picture) board.picture = await loadPicture(svg.dataset.picture).catch(() => null);
  board.draw();
}
