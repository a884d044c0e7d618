"""A PostgreSQL server of our own on loopback, for the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Self

PASSWORD = "open-sesame"


def programs() -> Path | None:
    """The folder of `initdb`, if there is one."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    return Path(found).resolve().parent if found else None


def pgbouncer() -> str | None:
    """Find the program, if it is installed."""
    return shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


class Postgres:
    """It lives in a temporary folder, until the `with` block ends."""

    def __enter__(self) -> Self:
        self._folder, self._numbers = Path(tempfile.mkdtemp()), count()
        self._user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
        if self._user:
            shutil.chown(self._folder, self._user)
        self.port = _free_port()
        (self._folder / "password").write_text(PASSWORD)
        self._run(
            "initdb", "-D", "data", "-U", "doors", "--pwfile=password", "-A", "md5", "--no-sync"
        )
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._run("pg_ctl", "stop", "-D", "data", "-m", "immediate", check=False)
        shutil.rmtree(self._folder)

    def start(self) -> None:
        # Only the server is ever crashed, not the machine; syncing all its files takes minutes.
        options = f"-p {self.port} -h 127.0.0.1 -k '' -c wal_level=logical -c fsync=off"
        self._run("pg_ctl", "start", "-w", "-t", "300", "-D", "data", "-l", "log", "-o", options)

    def crash(self) -> None:
        """Stop it with no checkpoint, so that it must recover."""
        self._run("pg_ctl", "stop", "-D", "data", "-m", "immediate")

    def new_database(self) -> str:
        """Create a database and return its address."""
        import psycopg

        name = f"gallery{next(self._numbers)}"
        with psycopg.connect(self._address("postgres"), autocommit=True) as db:
            db.execute(f"CREATE DATABASE {name}")
        return self._address(name)

    @contextmanager
    def pooled(self, address: str) -> Iterator[str]:
        """The address of that database through a PgBouncer in transaction mode."""
        port = _free_port()
        (self._folder / "users").write_text(f'"doors" "{PASSWORD}"\n')
        (self._folder / "pooler.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = md5\nauth_file = users\npool_mode = transaction\ndefault_pool_size = 3\n"
        )
        command = [pgbouncer() or "pgbouncer", "--quiet", "pooler.ini"]
        with subprocess.Popen(command, cwd=self._folder, user=self._user) as pooler:
            try:
                while pooler.poll() is None:
                    with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
                        break
                    time.sleep(0.02)
                yield address.replace(f":{self.port}/", f":{port}/")
            finally:
                pooler.kill()

    def _address(self, database: str) -> str:
        return f"postgresql://doors:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def _run(self, program: str, *arguments: str, check: bool = True) -> None:
        command = [Path(programs() or "") / program, *arguments]
        subprocess.run(
            command, cwd=self._folder, user=self._user, check=check, stdout=subprocess.DEVNULL
        )
