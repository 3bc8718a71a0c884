// Places and numbers a job's bolts, by pointer or by keyboard.

import { Board } from "./board.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEPS_ACROSS = 40;

export class Editor extends Board {
  #history = [];

  constructor(svg, width, points, mostBolts, onChange) {
    super(svg, width);
    Object.assign(this, { points, mostBolts, onChange });
    this.cursor = this.#onBoard([width / 2, this.height / 2]);
    svg.addEventListener("pointerdown", (event) => this.#press(event));
    svg.addEventListener("pointermove", (event) => event.buttons && this.#drag(event));
    svg.addEventListener("click", (event) => this.#click(event));
    svg.addEventListener("contextmenu", (event) => this.#removeAt(this.#pointOf(event), event));
    svg.addEventListener("keydown", (event) => this.#key(event));
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  change(points) {
    this.#history.push(this.points);
    this.#show(points);
  }

  undo() {
    this.held = -1;
    this.#show(this.#history.pop() ?? this.points);
  }

  // The bolts keep their places on the picture.
  resize(width) {
    const scaled = (point) => point.map((mm) => Math.max(1, Math.round((mm * width) / this.width)));
    const points = this.points.map(scaled);
    this.#history = this.#history.map((earlier) => earlier.map(scaled));
    [this.cursor, this.width] = [scaled(this.cursor), width];
    this.#show(points);
  }

  #show(points) {
    this.points = points;
    this.draw();
    this.onChange();
  }

  #onBoard([x, y]) {
    const within = (mm, most) => Math.round(Math.min(Math.max(mm, 1), most));
    return [within(x, this.width - 1), within(y, this.height - this.radius)];
  }

  #pointOf({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    return this.#onBoard([x, y]);
  }

  #moveTo(point) {
    this.cursor = point;
    if (this.held < 0) this.draw();
    else this.#show(this.points.with(this.held, point));
  }

  #hold() {
    this.held = this.boltAt(this.cursor);
    if (this.held >= 0) this.#history.push(this.points);
  }

  #press(event) {
    if (event.button) return;
    this.cursor = this.#pointOf(event);
    this.#hold();
    if (this.held >= 0) this.svg.setPointerCapture(event.pointerId);
  }

  #drag(event) {
    if (this.held >= 0) this.#moveTo(this.#pointOf(event));
  }

  #click(event) {
    this.cursor = this.#pointOf(event);
    this.#putDown();
  }

  #putDown() {
    const isNew = this.held < 0 && this.points.length < this.mostBolts;
    this.held = -1;
    if (isNew) this.change([...this.points, this.cursor]);
    else this.#show(this.points);
  }

  #removeAt(point, event) {
    const bolt = this.boltAt(point);
    if (bolt < 0) return;
    event.preventDefault();
    this.held = -1;
    this.change(this.points.toSpliced(bolt, 1));
  }

  #key(event) {
    const { key } = event;
    const [x, y] = this.cursor;
    if (key in ARROWS) {
      const step = event.shiftKey ? 1 : Math.round(this.width / STEPS_ACROSS);
      this.#moveTo(this.#onBoard([x + step * ARROWS[key][0], y + step * ARROWS[key][1]]));
    } else if (key === "Enter" || key === " ") {
      const wasFree = this.held < 0;
      if (wasFree) this.#hold();
      if (wasFree && this.held >= 0) this.draw();
      else this.#putDown();
    } else if (key === "Delete" || key === "Backspace") {
      this.#removeAt(this.cursor, event);
    } else {
      return;
    }
    event.preventDefault();
  }
}
