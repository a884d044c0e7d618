"""A real `ridgematch serve` on loopback."""

import json
import os
import re
import subprocess
import sys
from base64 import b64encode
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

TOKEN = "a token"


def body_of(**fields):
    encoded = {
        name: b64encode(v.read_bytes()).decode()
        for name, v in fields.items()
        if isinstance(v, Path)
    }
    return json.dumps(fields | encoded).encode()


class Server:
    def __init__(self, gallery, token=TOKEN):
        self.gallery = gallery
        self.process = subprocess.Popen(
            [sys.executable, "-m", "ridgematch", "serve", gallery, "--port", "0"],
            env=os.environ | {"RIDGEMATCH_TOKEN": token},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        serving = next(line for line in self.process.stderr if line.startswith("Serving"))
        self.port = int(re.search(r"http://127\.0\.0\.1:(\d+)", serving)[1])

    def connect(self):
        return closing(HTTPConnection("127.0.0.1", self.port, timeout=60))

    def request(self, method, path, body=None, token=TOKEN, headers=()):
        with self.connect() as connection:
            connection.request(
                method,
                path,
                body,
                dict(headers) | ({"Authorization": f"Bearer {token}"} if token else {}),
            )
            response = connection.getresponse()
            return response.status, response.read()

    def post(self, route, token=TOKEN, **fields):
        status, answer = self.request("POST", f"/v1/{route}", body_of(**fields), token)
        return status, json.loads(answer)

    def begin(self, connection, length, route="compare"):
        """Send the headers of a request, and none of its body."""
        connection.putrequest("POST", f"/v1/{route}")
        connection.putheader("Authorization", f"Bearer {TOKEN}")
        connection.putheader("Content-Length", length)
        connection.endheaders()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()
