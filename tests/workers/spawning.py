"""A worker whose pool processes are spawned, as they are on macOS."""

import billiard

if __name__ == "__main__":
    from workers.celery_worker import main

    billiard.set_start_method("spawn", force=True)
    main()
