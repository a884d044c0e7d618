"""The files in deploy/, each under the program that is to run it."""

import json
import os
import shlex
import shutil
import ssl
import subprocess
import sys
from http.client import HTTPSConnection

import pytest
from typer.main import get_command

from ridgematch.cli import app
from tests.helpers import MATE, PRINT, ROOT, eventually, free_port, program
from tests.pipeline.service.server import TOKEN, body_of

DEPLOY = ROOT / "deploy"
pytestmark = pytest.mark.slow


def options_of(line):
    """As `serve` parses them; an unknown one is an error."""
    name, *arguments = shlex.split(line) if isinstance(line, str) else line
    return get_command(app).commands[name].make_context(name, arguments).params


def test_systemd_accepts_the_unit_and_finds_it_hardened(tmp_path):
    text = (DEPLOY / "ridgematch.service").read_text()
    unit, analyze = tmp_path / "ridgematch.service", program("systemd-analyze")
    unit.write_text(text.replace("/opt/ridgematch/bin/ridgematch", sys.executable))
    verified = subprocess.run([analyze, "verify", unit], capture_output=True, text=True)
    assert (verified.returncode, "ridgematch" in verified.stderr) == (0, False), verified.stderr
    subprocess.run([analyze, "security", "--offline=yes", "--threshold=20", unit], check=True)
    command = text.replace("\\\n", "").partition("bin/ridgematch ")[2].partition("\n")[0]
    assert options_of(command)["max_failures"] == 5


def test_the_compose_file_is_valid_and_opens_only_the_proxy(tmp_path):
    folder = shutil.copytree(DEPLOY, tmp_path / "deploy", ignore=shutil.ignore_patterns(".env"))
    command = [program("docker-compose"), "config", "--format", "json"]
    environment = {"PATH": os.environ["PATH"], "POSTGRES_PASSWORD": "a"}
    assert subprocess.run(command, cwd=folder, env=environment, capture_output=True).returncode
    output = subprocess.check_output(command, cwd=folder, env=environment | {"RIDGEMATCH_KEY": "b"})
    services = json.loads(output)["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["proxy"]
    assert options_of(services["service"]["command"])["host"] == "0.0.0.0"


def test_the_proxy_serves_the_service_over_tls(server, tmp_path):
    port = free_port()
    settings = {"DOMAIN": f"localhost:{port}", "SERVICE": f"127.0.0.1:{server.port}"}
    settings |= {"HTTP_PORT": str(free_port()), "HOME": str(tmp_path)}
    command = [program("caddy"), "run", "--config", DEPLOY / "Caddyfile"]

    def compare():
        (authority,) = tmp_path.rglob("root.crt")
        trust = ssl.create_default_context(cafile=authority)
        connection = HTTPSConnection("localhost", port, timeout=30, context=trust)
        headers = {"Authorization": f"Bearer {TOKEN}"}
        connection.request("POST", "/v1/compare", body_of(a=PRINT, b=MATE), headers)
        return json.load(connection.getresponse())

    with subprocess.Popen(command, env=settings) as proxy:
        try:
            assert eventually(compare, (OSError, ValueError))["match"] is True
        finally:
            proxy.kill()
