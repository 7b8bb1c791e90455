"""Building blocks for staff screens: records that are read, and jobs that change them."""
