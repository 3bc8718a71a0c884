// The true torque of the last half minute.

const SPAN_S = 30;
const LEFT = 40;
const PAD = 8;

function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 2.5, 5, 10].find((factor) => factor * decade >= least);
}

export class Plot {
  #canvas;
  #points = [];

  constructor(canvas) {
    this.#canvas = canvas;
  }

  add(timeS, torqueNm, isStop) {
    if (timeS < this.#points.at(-1)?.timeS) this.#points = []; // another run of the simulator
    this.#points.push({ timeS, torqueNm, isStop });
    while (this.#points[0].timeS < timeS - SPAN_S) this.#points.shift();
  }

  /** `targetNm` is signed, and 0 for none. */
  draw(usualNm, targetNm) {
    const canvas = this.#canvas;
    const { clientWidth: width, clientHeight: height } = canvas;
    const size = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    const pen = canvas.getContext("2d");
    const style = getComputedStyle(canvas);
    const colour = (name) => style.getPropertyValue(name);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);

    const points = this.#points;
    const torques = points.map((point) => Math.abs(point.torqueNm));
    const mostNm = 1.15 * Math.max(usualNm * 1.1, Math.abs(targetNm), ...torques);
    const x = (timeS) => width - PAD - ((points.at(-1).timeS - timeS) / SPAN_S) * (width - PAD - LEFT);
    const y = (torqueNm) => height / 2 - (torqueNm / mostNm) * (height / 2 - PAD);
    const stroke = (name, lineWidth, corners, dashes = []) => {
      Object.assign(pen, { strokeStyle: colour(name), lineWidth, lineJoin: "round" });
      pen.setLineDash(dashes);
      pen.beginPath();
      for (const corner of corners) pen.lineTo(...corner);
      pen.stroke();
    };
    const level = (torqueNm) => [LEFT, width - PAD].map((at) => [at, y(torqueNm)]);

    const stepNm = roundStep(mostNm / 3);
    const steps = Math.floor(mostNm / stepNm);
    Object.assign(pen, { font: `12px ${style.fontFamily}`, textAlign: "right", textBaseline: "middle" });
    pen.fillStyle = colour("--soft");
    for (let step = -steps; step <= steps; step++) {
      stroke("--rule", step ? 0.6 : 1.5, level(step * stepNm));
      pen.fillText(`${+(step * stepNm).toFixed(2)}`.replace("-", "−"), LEFT - 6, y(step * stepNm));
    }
    if (targetNm) stroke("--warn", 1.5, level(targetNm), [6, 4]);
    stroke("--accent", 2, points.map((point) => [x(point.timeS), y(point.torqueNm)]));
    pen.fillStyle = colour("--bad");
    for (const point of points.filter((each) => each.isStop)) {
      pen.beginPath();
      pen.arc(x(point.timeS), y(point.torqueNm), 4, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}
