"""What a crew can do to an order. The order's page offers each of `STEPS` in its turn."""

from orders.views.steps import moves, work
from orders.views.steps.base import Step

STEPS: tuple[type[Step], ...] = (
    moves.Take,
    moves.SetOut,
    moves.Arrive,
    work.AskForGoAhead,
    work.Complete,
    moves.GiveUp,
    work.TakePayment,
    work.ReportShutOff,
    work.ReportAnyway,
)
