"""The service under other servers and applications, from other sites' pages, and over TLS."""

import json
import os
import ssl
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from http.client import HTTPConnection, HTTPSConnection

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from fastapi import FastAPI
from fastapi.testclient import TestClient

import ridgematch as rm
from ridgematch.service import create_app
from tests.helpers import MATE, PRINT, errors, eventually, free_port, run
from tests.pipeline.service.server import TOKEN, Server, body_of

pytestmark = pytest.mark.slow
ADMIN, SITE = {"Authorization": f"Bearer {TOKEN}"}, "https://app.example.org"


@pytest.fixture(autouse=True)
def token(monkeypatch):
    monkeypatch.setenv("RIDGEMATCH_TOKEN", TOKEN)


@pytest.mark.parametrize("prefix", ["/fingerprints", "/v1", "/a/b"])
def test_it_keeps_its_roles_and_its_console_when_it_is_mounted(tmp_path, prefix):
    (tokens := tmp_path / "tokens").write_text("gate door knock\n")
    outer = FastAPI()
    outer.mount(prefix, create_app(tmp_path / "people.db", tokens=tokens))
    client, door = TestClient(outer), {"Authorization": "Bearer knock"}

    def post(route, headers, **fields):
        return client.post(f"{prefix}/v1/{route}", headers=headers, content=body_of(**fields))

    assert post("enrol", ADMIN, id="7", prints=[PRINT]).json()["stored"] == 1
    assert post("verify", door, id="7", print=MATE).json()["match"] is True
    assert [post("remove", who, id="7").status_code for who in ({}, door)] == [401, 403]
    assert client.get(f"{prefix}/metrics", headers=door).status_code == 403
    for path in ("", "/", "/health", "/console/main.js", "/openapi.json"):
        assert client.get(prefix + path).status_code == 200, path
    assert client.get(f"{prefix}/openapi.json").json()["servers"] == [{"url": prefix}]


def test_a_heavy_request_starts_no_process(tmp_path, monkeypatch):
    monkeypatch.setattr("ridgematch.service.readers._LIGHT_BYTES", 1)
    monkeypatch.delattr("multiprocessing.get_context")
    client = TestClient(create_app(tmp_path / "people.db"), headers=ADMIN)
    assert client.post("/v1/compare", content=body_of(a=PRINT, b=MATE)).json()["match"] is True


@pytest.mark.parametrize(
    "options",
    [{"cors": "*"}, {"cors": ["example.org"]}, {"cors": [f"{SITE}/page"]}, {"max_failures": 0}],
    ids=str,
)
def test_a_wrong_option_makes_no_gallery(tmp_path, options):
    with pytest.raises(rm.RidgematchError, match=next(iter(options))):
        create_app(tmp_path / "people.db", **options)
    assert not list(tmp_path.iterdir())


def test_it_does_not_start_without_a_token(tmp_path, monkeypatch):
    monkeypatch.delenv("RIDGEMATCH_TOKEN")
    with pytest.raises(rm.RidgematchError, match="needs a token"):
        create_app(tmp_path / "people.db")


@pytest.mark.parametrize("cors", [["HTTPS://App.Example.org:443/"], None])
def test_only_named_origins_may_call_and_a_preflight_is_no_failed_attempt(tmp_path, cors):
    audit = tmp_path / "audit.log"
    client = TestClient(create_app(tmp_path / "people.db", cors=cors, audit=audit, max_failures=1))
    asked = {"Access-Control-Request-Method": "POST"}
    asked["Access-Control-Request-Headers"] = "authorization, content-type"

    def allowed(method, origin, headers):
        answer = client.request(method, "/v1/whoami", headers=headers | {"Origin": origin})
        return answer.headers.get("access-control-allow-origin")

    origins = SITE, f"{SITE}.example.com", "http://app.example.org", "null"
    wanted = [SITE if cors else None, None, None, None]
    assert [allowed("OPTIONS", one, asked) for one in origins] == wanted
    assert (audit.read_text(), "unauth" in client.get("/metrics", headers=ADMIN).text) == (
        "",
        False,
    )
    for headers in (ADMIN, {}):  # a page must be able to read a refusal too
        assert [allowed("POST", one, headers) for one in origins] == wanted


def write_key(file, encryption=None):
    key, form = ec.generate_private_key(ec.SECP256R1()), serialization.PrivateFormat.PKCS8
    encryption = encryption or serialization.NoEncryption()
    file.write_bytes(key.private_bytes(serialization.Encoding.PEM, form, encryption))
    return key


@pytest.fixture
def certificate(tmp_path):
    """For localhost, with `key.pem` beside it."""
    key, now = write_key(tmp_path / "key.pem"), datetime.now(UTC)
    name, day = x509.Name.from_rfc4514_string("CN=localhost"), timedelta(days=1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    signed = builder.sign(key, hashes.SHA256())
    (tmp_path / "cert.pem").write_bytes(signed.public_bytes(serialization.Encoding.PEM))
    return tmp_path / "cert.pem"


def test_serve_speaks_https_to_a_named_origin(tmp_path, certificate):
    options = "--tls-cert", certificate, "--tls-key", tmp_path / "key.pem", "--cors", SITE
    with Server(tmp_path / "people.db", *options) as server:
        trust = ssl.create_default_context(cafile=certificate)
        connection = HTTPSConnection("localhost", server.port, timeout=30, context=trust)
        connection.request(
            "POST", "/v1/compare", body_of(a=PRINT, b=MATE), ADMIN | {"Origin": SITE}
        )
        answer = connection.getresponse()
        assert (json.load(answer)["match"], answer.headers["access-control-allow-origin"]) == (
            True,
            SITE,
        )
        with pytest.raises(OSError):
            server.request("GET", "/health")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--tls-key key.pem", "--tls-key needs --tls-cert"),
        ("--tls-cert none.pem", "none.pem: no such file"),
        ("--tls-cert cert.pem", "cert.pem: holds no private key"),
        ("--tls-cert key.pem --tls-key cert.pem", "key.pem: holds no certificate"),
        ("--tls-cert cert.pem --tls-key other.pem", "other.pem: is not the key of cert.pem"),
        ("--tls-cert cert.pem --tls-key locked.pem", "locked.pem: needs a password"),
        ("--cors *", "--cors takes a scheme and a host"),
    ],
)
def test_what_cannot_serve_is_named_first(tmp_path, monkeypatch, certificate, options, said):
    monkeypatch.chdir(tmp_path)
    write_key(tmp_path / "other.pem")
    write_key(tmp_path / "locked.pem", serialization.BestAvailableEncryption(b"word"))
    (line,) = errors(run("serve", "people.db", *options.split()))
    assert (said in line, (tmp_path / "people.db").exists()) == (True, False), line


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn forks")
def test_it_runs_in_workers_that_gunicorn_forks_after_loading_it(tmp_path):
    port, app = free_port(), "ridgematch.service:create_app('people.db')"
    options = (
        f"--preload --workers 2 --worker-class uvicorn_worker.UvicornWorker -b 127.0.0.1:{port}"
    )
    command = [sys.executable, "-m", "gunicorn", *options.split(), app]

    def post(route, **fields):
        connection = HTTPConnection("127.0.0.1", port, timeout=60)
        connection.request("POST", f"/v1/{route}", body_of(**fields), ADMIN)
        return json.load(connection.getresponse())

    with subprocess.Popen(
        command, cwd=tmp_path, env=os.environ | {"HOME": str(tmp_path)}
    ) as server:
        try:
            assert eventually(lambda: post("enrol", id="7", prints=[PRINT]), OSError)["stored"] == 1
            assert all(post("identify", print=MATE)["match"] for _ in range(8))
        finally:
            server.terminate()
