from gasworks.demo.stories import (
    arrangements,
    collections,
    contracts,
    curtailment,
    deliverers,
    deposits,
    extensions,
    gas_quality,
    metering,
    money,
    orders,
    service_lines,
)

STORIES = (
    *metering.STORIES,
    *money.STORIES,
    *orders.STORIES,
    *arrangements.STORIES,
    *collections.STORIES,
    *deposits.STORIES,
    *extensions.STORIES,
    *deliverers.STORIES,
    *service_lines.STORIES,
    *gas_quality.STORIES,
    *contracts.STORIES,
    *curtailment.STORIES,
)
