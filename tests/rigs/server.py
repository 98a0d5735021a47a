"""A server in the test's own process."""

import socketserver
import threading
from typing import Self


class Background(socketserver.BaseServer):
    """Serves on a thread for as long as it is entered."""

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.shutdown()
        self.server_close()
