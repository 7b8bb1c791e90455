#!/usr/bin/env python
from gasworks.cli import main

if __name__ == "__main__":
    main()
