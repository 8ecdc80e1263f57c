"""`python -m pepperdb.cli` is the `pepperdb` command."""

from .main import run

if __name__ == "__main__":
    run()
