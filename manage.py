#!/usr/bin/env python3
from ccass.site.cli import main

if __name__ == "__main__":
    main()
