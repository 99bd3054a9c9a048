"""A private certificate authority, for servers that the tests start with TLS."""

import secrets
import subprocess
from pathlib import Path

from benchmarks.servers import program


class Authority:
    def __init__(self, folder: Path) -> None:
        self._folder, self.file = folder, folder / "ca.pem"
        self._make("ca", "-addext keyUsage=keyCertSign")

    def _make(self, name: str, more: str) -> None:
        key = f"-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout {name}.key"
        arguments = f"req -x509 {key} -days 2 -subj /CN={name} -out {name}.pem {more}"
        subprocess.run([program("openssl"), *arguments.split()], cwd=self._folder, check=True, capture_output=True)

    def issue(self, holder: str = "IP:127.0.0.1") -> Path:
        """A PEM file with a server's certificate and its key."""
        own = self._folder / f"{secrets.token_hex(4)}.pem"
        signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE"
        self._make(own.stem, f"{signed} -addext subjectAltName={holder}")
        own.write_text(own.read_text() + own.with_suffix(".key").read_text())
        return own
