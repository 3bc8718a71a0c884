// Plays the firmware's tones, with their own pitch and length.

const VOLUME = 0.06;
const LEAD_S = 0.03; // more than one step of the simulator, so that a note's end comes in time

export class Buzzer {
  muted = false;
  hz = 0;
  #audio;
  #oscillator;
  #gain;
  #offsetS = 0;
  #lastS = 0;

  /** Browsers allow sound only after a click or a key. */
  wake() {
    if (!this.#audio) {
      this.#audio = new AudioContext({ latencyHint: "interactive" });
      this.#oscillator = new OscillatorNode(this.#audio, { type: "triangle" });
      this.#gain = new GainNode(this.#audio, { gain: 0 });
      this.#oscillator.connect(this.#gain).connect(this.#audio.destination);
      this.#oscillator.start();
    }
    if (this.#audio.state !== "running") this.#audio.resume();
  }

  /** `hz` 0 is silence. */
  play(timeS, hz) {
    const wasSilent = !this.hz;
    this.hz = hz;
    if (!this.#audio) return;
    const nowS = this.#audio.currentTime;
    if (wasSilent) {
      // Each cue starts afresh, so that a backlog never delays the stop tone.
      if (this.#lastS > nowS + 2 * LEAD_S) this.#cancel();
      this.#offsetS = nowS + LEAD_S - timeS;
    }
    const atS = (this.#lastS = Math.max(timeS + this.#offsetS, nowS, this.#lastS));
    if (hz) this.#oscillator.frequency.setValueAtTime(hz, atS);
    this.#gain.gain.setTargetAtTime(hz && !this.muted ? VOLUME : 0, atS, 0.002);
  }

  silence() {
    this.hz = 0;
    if (this.#audio) this.#cancel();
  }

  #cancel() {
    this.#oscillator.frequency.cancelScheduledValues(0);
    this.#gain.gain.cancelScheduledValues(0).setValueAtTime(0, 0);
    this.#lastS = 0;
  }
}
