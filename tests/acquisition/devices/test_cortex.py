"""Against a websocket server of the test's own, which answers as Cortex does."""

import datetime
import json
import logging
import os
import socket
import ssl
import threading

import numpy as np
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from websockets.sync.server import serve

from acquisition.devices.cortex import CortexSource
from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.relay import Relay
from acquisition.source import SourceLostError
from configs.errors import SpellerError

SECRET, TOKEN = "very-secret", "token-of-the-day"
EEG_COLUMNS = ["COUNTER", "INTERPOLATED", *EPOC_CHANNELS, "RAW_CQ", "MARKER_HARDWARE", "MARKERS"]
DEV_COLUMNS = ["Battery", "Signal", [*EPOC_CHANNELS, "OVERALL"], "BatteryPercent"]


def warning(code):
    return {"warning": {"code": code, "message": {"behavior": "An object, as it may be"}}}


def eeg(index, rate=128, interpolated=0):
    values = [index % rate, interpolated, *(index + np.arange(14.0)), 0, 0, []]
    return {"eeg": values, "sid": "s1", "time": 1.7e9 + index / rate}


class Cortex:
    def __init__(self):
        self.calls, self.replies = [], {}
        self.approval, self.status, self.rate, self.activations = 9, "discovered", 128, 5
        self.stream, self.noise = [], [warning(142)]
        self.is_online, self.token = True, TOKEN

    def handle(self, socket):
        self.socket = socket
        for text in socket:
            request = json.loads(text)
            method, params = request["method"], request["params"]
            self.calls.append((method, params))
            reply, *then = self.replies.get(method) or self.answer(method, params)
            for message in [*self.noise, {"jsonrpc": "2.0", "id": request["id"], **reply}, *then]:
                socket.send(message if isinstance(message, str) else json.dumps(message))

    def answer(self, method, params):
        def result(value, *then):
            return {"result": value}, *then

        if method in ("hasAccessRight", "requestAccess", "authorize", "generateNewToken"):
            if (params["clientId"], params["clientSecret"]) != ("my-app", SECRET):
                return [{"error": {"code": -32021, "message": f"Invalid client in {params}"}}]
        elif params.get("cortexToken", self.token) != self.token:
            return [{"error": {"code": -32015, "message": "The token has expired."}}]
        match method:
            case "hasAccessRight":
                return result({"accessGranted": False})
            case "requestAccess":
                return result({"accessGranted": False}, warning(self.approval))
            case "authorize" if not self.is_online:
                return [{"error": {"code": -32003, "message": "No connection"}}]
            case "authorize" | "generateNewToken":
                self.activations += params.get("debit", 0)
                return result({"cortexToken": self.token})
            case "controlDevice" if params["command"] == "connect":
                self.status = "connected"
                return result({}, warning(104))
            case "queryHeadsets":
                rate = {"eegRate": self.rate if self.status == "connected" else 0}
                headset = {"id": "EPOCPLUS-3B9A", "status": self.status, "settings": rate}
                return result([headset] if self.status else [])
            case "createSession" if not self.activations:
                return [{"error": {"code": -32019, "message": "Session limit reached"}}]
            case "createSession":
                assert (self.status, params["status"]) == ("connected", "active")
                return result({"id": "s1"})
            case "subscribe":
                columns = {"eeg": EEG_COLUMNS, "dev": DEV_COLUMNS}
                granted = [{"streamName": s, "cols": columns[s]} for s in params["streams"]]
                return result({"success": granted, "failure": []}, *self.stream)
        return result({})


def write_certificate(path):
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name.from_rfc4514_string("CN=localhost")
    today, day = datetime.datetime.now(datetime.timezone.utc), datetime.timedelta(1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, today - day, today + day)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), False)
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem) + secret)
    return path


@pytest.fixture
def cortex(monkeypatch, tmp_path, settings):
    monkeypatch.setenv("EMOTIV_CLIENT_ID", "my-app")
    monkeypatch.setenv("EMOTIV_CLIENT_SECRET", SECRET)
    monkeypatch.setattr("acquisition.devices.cortex.handshake.PATIENCE_SECONDS", 0.3)
    stand_in, tls, sources = Cortex(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    stand_in.certificate = write_certificate(tmp_path / "cortex.pem")
    tls.load_cert_chain(stand_in.certificate)

    def source(**changes):
        url = f"wss://localhost:{stand_in.port}"
        sources.append(CortexSource(settings(cortex={"url": url, **changes})))
        return sources[-1]

    stand_in.source = source
    quiet = logging.Logger("server", logging.CRITICAL)
    with serve(stand_in.handle, "127.0.0.1", 0, ssl=tls, logger=quiet, close_timeout=0.1) as server:
        stand_in.port = server.socket.getsockname()[1]
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield stand_in
        for opened in sources:
            opened.close()


def failure(source, kind=SpellerError):
    with pytest.raises(kind) as caught:
        source.open()
    assert isinstance(caught.value, SourceLostError) == (kind is SourceLostError)
    return str(caught.value)


@pytest.mark.parametrize("rate", [128, 256])
def test_handshake_samples_gaps_state_and_farewell(cortex, collect, caplog, rate):
    caplog.set_level(logging.DEBUG)
    state = {"dev": [4, 1, [4] * 6 + [2] + [4] * 7 + [90], 81], "sid": "s1"}
    junk = ["not JSON", "[1]", {"sid": "s1", "eeg": [1, 2]}, {"warning": {"code": []}}]
    samples = [eeg(i, rate, i == 9) for i in range(300) if i not in (127, 128, 255)]
    cortex.rate, cortex.stream = rate, [state, *samples[:50], *junk, *samples[50:]]
    source = cortex.source(certificate=cortex.certificate)
    info = source.open()
    received, last = collect(source, 300)
    assert source.read(0.01) is None
    source.close()

    assert (info.rate, info.channels) == (rate, EPOC_CHANNELS)
    expected = np.arange(300) + np.arange(14.0)[:, None]
    expected[:, [9, 127, 128, 255]] = np.nan
    np.testing.assert_array_equal(received, expected)
    assert (last.battery_percent, last.contact["O1"], len(last.contact)) == (81, 0.5, 14)
    assert " ".join(method for method, _ in cortex.calls) == (
        "hasAccessRight requestAccess queryHeadsets controlDevice queryHeadsets authorize "
        "createSession subscribe unsubscribe updateSession"
    )
    assert SECRET not in caplog.text and TOKEN not in caplog.text


def test_an_activation_is_drawn_only_when_none_is_left(cortex):
    cortex.activations = 0
    assert "no activations left" in failure(cortex.source(debit=0))
    cortex.source().open()
    cortex.source().open()
    assert cortex.activations == 1


@pytest.mark.parametrize(
    ("method", "reply", "words"),
    [
        ("authorize", {"error": {"code": -32002}}, "paid Emotiv licence"),
        ("authorize", {"error": {"code": -32027}}, "may not use the licence"),
        ("subscribe", {"result": {"failure": [{"streamName": "eeg", "code": -32016}]}}, "paid"),
        ("createSession", {"error": {"code": -1, "message": f"Bad {TOKEN}"}}, "Bad …"),
        ("queryHeadsets", {"result": 7}, "does not answer as Cortex"),
    ],
)
def test_refusals_come_in_plain_words(cortex, method, reply, words):
    cortex.replies[method] = [reply]
    assert words in failure(cortex.source())


def test_missing_or_wrong_credentials_are_named_and_never_repeated(cortex, monkeypatch):
    monkeypatch.setenv("EMOTIV_CLIENT_SECRET", "mistyped")
    message = failure(cortex.source())
    assert "EMOTIV_CLIENT_SECRET" in message and "mistyped" not in message
    monkeypatch.delenv("EMOTIV_CLIENT_SECRET")
    assert "environment variables" in failure(cortex.source())
    assert len(cortex.calls) == 1


def test_what_a_person_can_put_right_is_waited_for(cortex):
    assert "Found: EPOCPLUS-3B9A" in failure(cortex.source(headset="other"), SourceLostError)
    cortex.status = None
    assert "Switch it on" in failure(cortex.source(), SourceLostError)
    cortex.approval = 142
    assert "approve this app" in failure(cortex.source(), SourceLostError)
    cortex.approval = 10
    assert "rejected" in failure(cortex.source())
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"ws://127.0.0.1:{deaf.getsockname()[1]}"
        assert "Start EMOTIV Launcher" in failure(cortex.source(url=url), SourceLostError)


@pytest.mark.parametrize("ending", [0, 1, 103, None])
def test_it_opens_again_after_cortex_ends_the_stream(cortex, collect, ending):
    source = cortex.source()
    source.open()
    if ending is None:
        cortex.socket.close()
    else:
        cortex.socket.send(json.dumps(warning(ending)))
    with pytest.raises(SourceLostError):
        collect(source, 1)
    cortex.stream = [eeg(40)]
    source.open()
    assert collect(source, 1)[0].shape == (14, 1)


def test_after_a_break_it_takes_no_other_headset(cortex):
    source = cortex.source()
    source.open()
    other = {"id": "EPOCPLUS-77C1", "status": "connected", "settings": {"eegRate": 128}}
    cortex.replies["queryHeadsets"] = [{"result": [other]}]
    with pytest.raises(SourceLostError, match=r"no EPOCPLUS-3B9A\. Found: EPOCPLUS-77C1"):
        source.open()


def test_the_secret_goes_to_no_service_that_is_not_trusted(cortex, tmp_path, monkeypatch):
    another = write_certificate(tmp_path / "another.pem")
    assert "does not match" in failure(cortex.source(certificate=another))
    assert "not a readable PEM" in failure(cortex.source(certificate=tmp_path / "absent"))
    # The test's own server plays the other machine.
    monkeypatch.setattr("acquisition.devices.cortex.connection._THIS_MACHINE", ())
    assert "unprotected" in failure(cortex.source())
    assert cortex.calls == []


def methods(cortex):
    called, cortex.calls = [params.get("command", name) for name, params in cortex.calls], []
    return called


def test_the_token_is_kept_for_its_owner_and_renewed_without_the_internet(cortex, home):
    cortex.is_online = False
    assert "Connect this computer to the internet" in failure(cortex.source())
    cortex.is_online = True
    cortex.source().open()
    (kept,) = home.rglob("token-*.json")
    assert SECRET not in kept.read_text()
    assert os.name == "nt" or kept.stat().st_mode & 0o777 == 0o600
    cortex.is_online, cortex.calls = False, []
    cortex.source().open()
    assert not {"authorize", "generateNewToken"} & set(methods(cortex))

    cortex.token = "after-expiry"
    cortex.source().open()
    assert "generateNewToken" in methods(cortex) and "after-expiry" in kept.read_text()
    kept.write_text('{"version":1,"token":"after-expiry","made_at":1700000000.0}')
    cortex.source().open()
    assert methods(cortex)[-3:] == ["generateNewToken", "createSession", "subscribe"]


def test_a_damaged_or_foreign_token_is_replaced(cortex, home):
    cortex.source().open()
    (kept,) = home.rglob("token-*.json")
    cortex.replies["generateNewToken"] = [{"error": {"code": -32014}}]
    for content in ('{"tok', kept.read_text().replace(TOKEN, "another-user")):
        kept.write_text(content)
        cortex.source().open()
        assert TOKEN in kept.read_text()


def test_a_scan_is_waited_out_and_a_listed_headset_needs_none(cortex):
    cortex.status, cortex.noise = None, []
    threading.Timer(0.7, setattr, [cortex, "status", "discovered"]).start()
    cortex.source().open()
    assert methods(cortex).count("refresh") == 1
    cortex.source().open()
    assert not {"refresh", "connect"} & set(methods(cortex))


def test_an_unavailable_headset_is_waited_for_even_after_a_long_scan(cortex, settings):
    cortex.replies["createSession"] = [{"error": {"code": -32004}}]
    reports = []
    relay = Relay(cortex.source(), settings().source, "id", reports.append)
    relay._began -= 25
    relay.step()
    assert "cannot reach the headset" in reports[0].reason


def test_the_client_uses_its_tls_socket_from_one_thread(cortex, collect, monkeypatch):
    threads, read = set(), ssl.SSLSocket.read

    def noting(self, *arguments):
        if not self.server_side:
            threads.add(threading.current_thread())
        return read(self, *arguments)

    monkeypatch.setattr(ssl.SSLSocket, "read", noting)
    source = cortex.source()
    source.open()
    pong, text = cortex.socket.ping(), json.dumps(eeg(1))
    cortex.socket.send([text[:9], text[9:]])
    assert collect(source, 1)[0].shape == (14, 1) and pong.wait(30)
    assert threads == {threading.current_thread()}
