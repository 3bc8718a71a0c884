"""Writes the simulated example trace and its picture: `python -m tools.accuracy.example`."""

from pathlib import Path

from evenbolt.analysis.replay import decode_trace, replay_samples, trace_csv, write_plot
from evenbolt.sim.world import Bolt, Design, Friction, Size
from tools.accuracy.probing import probe_bolt

_ROOT = Path(__file__).resolve().parents[2]


def main() -> None:
    bolt = Bolt(Design(Size("M12x1.75", 12, 1.75), Friction(0.15, 0.14, static_excess=0.12)))
    bolt.preset(bolt.size.usual_torque_nm)
    samples = decode_trace(probe_bolt(6, bolt=bolt).pieces)
    (_ROOT / "examples/rock-trace.csv").write_text(trace_csv(samples), encoding="utf-8")
    write_plot(replay_samples(samples), _ROOT / "docs/images/rock-trace.svg")


if __name__ == "__main__":
    main()
