from gasworks.demo.stories import metering, money

STORIES = (*metering.STORIES, *money.STORIES)
