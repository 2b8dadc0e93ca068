"""Causal filters that turn a series into standardised residuals for a detector to watch."""

from typing import TYPE_CHECKING

from cpdbench.registry import Registry

if TYPE_CHECKING:
    from cpdbench.filters.base import Filter

FILTERS: "Registry[Filter]" = Registry(
    "filter",
    "method",
    __name__,
    {
        "ewma": "ewma:Ewma",
        "local_trend": "local_trend:LocalTrend",
        "pca": "pca:Pca",
        "seasonal": "seasonal:Seasonal",
        "whiten": "whiten:Whiten",
    },
)
