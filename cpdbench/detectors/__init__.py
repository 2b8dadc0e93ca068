"""Change-point methods. A new one is a file and a line in `METHODS`."""

from typing import TYPE_CHECKING

from cpdbench.registry import Registry

if TYPE_CHECKING:
    from cpdbench.detectors.base import Method

METHODS: "Registry[Method]" = Registry(
    "method",
    "method",
    __name__,
    {
        "auto": "auto:Auto",
        "binseg": "segmentation.binseg:Binseg",
        "bocpd": "bocpd.method:Bocpd",
        "cusum": "charts.cusum:Cusum",
        "ensemble": "ensemble.method:Ensemble",
        "ewma": "charts.ewma:Ewma",
        "glr": "charts.glr:Glr",
        "kalman": "charts.kalman:Kalman",
        "max_t": "mean_shift.max_t:MaxT",
        "never": "never:Never",
        "pelt": "segmentation.pelt:Pelt",
        "posterior": "charts.posterior:Posterior",
        "rich": "ensemble.rich:Rich",
        "segment_scan": "mean_shift.scan:SegmentScan",
        "shewhart": "charts.shewhart:Shewhart",
        "shiryaev_roberts": "charts.shiryaev_roberts:ShiryaevRoberts",
        "ssa": "ssa.method:Ssa",
        "ssa_frequency": "ssa.frequency:SsaFrequency",
        "window_difference": "charts.window_difference:WindowDifference",
    },
)
