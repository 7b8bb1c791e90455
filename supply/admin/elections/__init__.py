from supply.admin.elections import approvals, choices, drops, lapses

__all__ = ["approvals", "choices", "drops", "lapses"]
