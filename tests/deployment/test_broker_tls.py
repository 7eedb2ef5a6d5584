"""A Valkey on loopback whose certificate, for 127.0.0.1, is signed by a private authority."""

from contextlib import contextmanager
from functools import partial

import pytest
import trustme

from ccttp_cli.embedded.programs import find_valkey, valkey_in_wheel
from ccttp_cli.processes import Child
from ccttp_store.broker import BROKER_DOWN, Broker, trusting
from tests.processes import free_port, listening


@contextmanager
def tls_broker(folder, name="127.0.0.1"):
    """Starts a broker with TLS, and yields its URL and the file of its certificate's authority."""
    program, authority, port = find_valkey().path, trustme.CA(), free_port()
    if program in valkey_in_wheel():
        pytest.skip("needs a Valkey or Redis that was built with TLS")
    ca, pem = folder / "private ca.pem", folder / "server.pem"
    authority.cert_pem.write_to_path(ca)
    authority.issue_cert(name).private_key_and_cert_chain_pem.write_to_path(pem)
    options = f"--port 0 --bind 127.0.0.1 --tls-port {port} --tls-auth-clients no".split()
    files = ["--tls-cert-file", pem, "--tls-key-file", pem, "--dir", folder, "--save", ""]
    server = Child("Valkey", [program, *options, *files], log=folder / "valkey.log")
    server.start()
    try:
        server.wait_until(partial(listening, port))
        yield f"rediss://127.0.0.1:{port}/0", ca
    finally:
        server.stop()


def test_an_unknown_authority_is_refused_unless_the_url_says_otherwise(tmp_path):
    with tls_broker(tmp_path) as (url, _):
        with pytest.raises(BROKER_DOWN, match="CERTIFICATE_VERIFY_FAILED"):
            Broker(url).live_workers()
        assert Broker(f"{url}?ssl_cert_reqs=none").live_workers() == []


def test_a_certificate_for_another_name_is_refused(tmp_path):
    with tls_broker(tmp_path, "other.example") as (url, ca), pytest.raises(BROKER_DOWN, match="mismatch"):
        Broker(trusting(url, ca)).live_workers()


def test_jobs_run_with_a_private_authority_whatever_celerys_own_variables_say(start, urls, tmp_path):
    elsewhere = f"redis+socket://{tmp_path}/none"
    ambient = {f"CELERY_{name}": elsewhere for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL")}
    ambient |= {"CELERY_RESULT_BACKEND": "none.such", "CELERY_LOADER": "none.such"}
    with tls_broker(tmp_path) as (url, ca):
        ours = urls | {"CCTTP_BROKER_URL": url, "CCTTP_BROKER_CA_FILE": str(ca)}
        service = start("serve", "--port=0", "--workers=1", **ours, **ambient)
        api = service.client()
        assert api.get("/readyz").is_success
        assert api.ended(api.submit())["status"] == "succeeded"
        service.stop()
