"""Each bolt's target from the breakaway readings of an ordinary wrench."""

from evenbolt.analysis.job import analysis_job_toml, stage_torques_mnm
from evenbolt.analysis.targets import AnalysedBolt, Analysis, analyse

__all__ = ["AnalysedBolt", "Analysis", "analyse", "analysis_job_toml", "stage_torques_mnm"]
