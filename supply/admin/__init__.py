from supply.admin import (
    assignment,
    contracts,
    curtailment,
    deliverers,
    elections,
    expansion,
    quality,
    transportation,
)

__all__ = [
    "assignment",
    "contracts",
    "curtailment",
    "deliverers",
    "elections",
    "expansion",
    "quality",
    "transportation",
]
