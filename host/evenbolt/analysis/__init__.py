"""Each bolt's target from the readings of an ordinary wrench."""

from evenbolt.analysis.job import analysis_job_toml, stage_torques_mnm
from evenbolt.analysis.readings import analyse_file
from evenbolt.analysis.result import AnalysedBolt, Analysis

__all__ = ["AnalysedBolt", "Analysis", "analyse_file", "analysis_job_toml", "stage_torques_mnm"]
