"""What a seed stands for: a wrench, a job, and how often something goes wrong in it."""

from random import Random

# Thread, class, and a manual's torque in N·m.
_BOLTS = (("M10x1.5", "8.8", 40), ("M10x1.5", "10.9", 55), ("M12x1.75", "10.9", 80))
_STAGES = ("[100]", "[100]", "[100]", "[50, 100]")
_PROCEDURES = ("rock", "rock", "rock", "rock", "mark", "none")
_BOLT_COUNTS = (2, 2, 2, 2, 3)


def setting(seed: int) -> list[str]:
    """The lines of a scenario script that set the scene."""
    rng = Random(f"setting {seed}")
    thread, grade, torque_nm = rng.choice(_BOLTS)
    return [
        f"seed {seed}",
        f"board {('esp32-s3', 'esp32')[seed % 2]}",
        "sleep after 1 min",
        f'job thread = "{thread}"',
        f'job class = "{grade}"',
        f'job manual_torque = "{torque_nm} Nm"',
        f"job bolts = {rng.choice(_BOLT_COUNTS)}",
        f"job stages = {rng.choice(_STAGES)}",
        f'job procedure = "{rng.choice(_PROCEDURES)}"',
    ]
