"""`python -m plotkit`."""

from plotkit.cli import main

if __name__ == "__main__":
    main()
