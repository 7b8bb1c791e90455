from supply.admin.deliverers import challenges, deviations, heating, points, register

__all__ = ["challenges", "deviations", "heating", "points", "register"]
