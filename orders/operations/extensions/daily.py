"""Extensions' share of the daily round. Taps are counted before anything is forfeited."""

from orders.operations.extensions import deposits, requests, taps

EXTENSION_STEPS = {
    "Extension estimates flagged as late": requests.flag_late_estimates,
    "Connections to extended mains counted": taps.connect_missed,
    "Extension deposits forfeited": deposits.forfeit_expired,
}
