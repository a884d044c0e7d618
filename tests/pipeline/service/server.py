"""A real `ridgematch serve` on loopback."""

import json
import os
import re
import subprocess
import sys
from base64 import b64encode
from contextlib import closing
from http.client import HTTPConnection

TOKEN = "a token"


def body_of(**fields):
    return json.dumps(fields, default=lambda file: b64encode(file.read_bytes()).decode()).encode()


class Server:
    def __init__(self, gallery, *options, token=TOKEN, key="", before=None):
        self.gallery = gallery
        self.process = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "ridgematch",
                "serve",
                gallery,
                "--port",
                "0",
                *map(str, options),
            ],
            preexec_fn=before,
            env=os.environ | {"RIDGEMATCH_TOKEN": token, "RIDGEMATCH_KEY": key},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.first_lines = []
        while not (serving := next(self.process.stderr)).startswith("Serving"):
            self.first_lines.append(serving)
        self.port = int(re.search(r"https?://127\.0\.0\.1:(\d+)", serving)[1])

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

    def post(self, route, token=TOKEN, /, **fields):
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
