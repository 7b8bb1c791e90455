from gasworks.demo.stories import collections, metering, money, orders

STORIES = (*metering.STORIES, *money.STORIES, *orders.STORIES, *collections.STORIES)
