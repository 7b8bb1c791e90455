from supply.admin import deliverers, deviations, heating, metering, points, results

__all__ = ["deliverers", "deviations", "heating", "metering", "points", "results"]
