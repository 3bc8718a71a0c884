"""The ratio of loosening to tightening torque, which needs no knowledge of the bolt."""

from boltcore.fixed import PPM, divide


def ratio_ppm(loosen_mnm: int, tighten_mnm: int, prevailing_mnm: int = 0) -> int:
    """From unsigned torques at one clamp force; 0 if they leave nothing over the prevailing one."""
    if min(loosen_mnm, tighten_mnm) <= prevailing_mnm:
        return 0
    return divide((loosen_mnm - prevailing_mnm) * PPM, tighten_mnm - prevailing_mnm)
