"""The command line, with Celery's pool processes spawned as they are on macOS."""

import billiard

from app.cli import main

if __name__ == "__main__":
    billiard.set_start_method("spawn", force=True)
    main()
