from supply.admin.curtailment import events, figures, terminations

__all__ = ["events", "figures", "terminations"]
