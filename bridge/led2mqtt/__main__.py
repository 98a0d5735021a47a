"""python -m led2mqtt"""

from led2mqtt.cli import main

raise SystemExit(main())
