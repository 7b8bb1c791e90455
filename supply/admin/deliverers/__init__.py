from supply.admin.deliverers import deviations, heating, metering, points, register

__all__ = ["deviations", "heating", "metering", "points", "register"]
