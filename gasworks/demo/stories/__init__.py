from gasworks.demo.stories import metering, money, orders

STORIES = (*metering.STORIES, *money.STORIES, *orders.STORIES)
