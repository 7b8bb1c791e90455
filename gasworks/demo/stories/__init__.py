from gasworks.demo.stories import (
    arrangements,
    collections,
    deposits,
    extensions,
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
    *service_lines.STORIES,
)
