"""A stand-in for the Hugging Face hub on this computer, which serves models from folders."""

import hashlib
import json
import re
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class MockHub:
    """Its attributes make it misbehave. Those about bytes apply only to the weights."""

    def __init__(self):
        self.models = {}
        """The files of each commit of each model, the latest commit last."""
        self.requests = []
        """Each as its method, path and headers."""
        self.status = None
        """An error with which to answer everything."""
        self.break_at = None
        """The offset at which the connection breaks."""
        self.stall_at = None
        """The offset at which it sends nothing more until `go_on` is set."""
        self.go_on = threading.Event()
        self.corrupts = False
        self.ignores_ranges = False
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.hub = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def publish(self, name, folder):
        """Adds the folder's files as the latest commit of a model, and returns the commit."""
        files = {path.name: path.read_bytes() for path in sorted(folder.iterdir())}
        commit = hashlib.sha1(b"".join(files.values())).hexdigest()
        self.models.setdefault(name, {})[commit] = files
        return commit

    def close(self):
        """From now on there is no network."""
        self.go_on.set()
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        hub = self.server.hub
        hub.requests.append((self.command, self.path, dict(self.headers)))
        found = re.fullmatch(r"/api/models/(.+?)(?:/revision/(\w+))?()", self.path.split("?")[0])
        name, commit, file = (
            found or re.fullmatch(r"/(.+)/resolve/(\w+)/(.+)", self.path)
        ).groups()
        if hub.status or name not in hub.models:
            return self._answer(hub.status or 404, b"", {})
        commit = commit or list(hub.models[name])[-1]
        if commit not in hub.models[name]:
            return self._answer(404, b"", {"X-Error-Code": "RevisionNotFound"})
        files = hub.models[name][commit]
        if not file:
            about = {"id": name, "sha": commit, "siblings": [{"rfilename": f} for f in files]}
            return self._answer(200, json.dumps(about).encode(), {})
        data = files[file]
        if not file.endswith(".safetensors"):
            checksum = hashlib.sha1(b"blob %d\0" % len(data) + data).hexdigest()
            return self._answer(200, data, {"ETag": f'"{checksum}"', "X-Repo-Commit": commit})
        headers = {"ETag": f'"{hashlib.sha256(data).hexdigest()}"', "X-Repo-Commit": commit}
        if hub.corrupts:
            data = data[:-4] + bytes(4)
        start = 0 if hub.ignores_ranges else int(self.headers.get("Range", "bytes=0-")[6:-1])
        stop = hub.break_at or hub.stall_at
        self._answer(206 if start else 200, data[start:], headers, stop and max(stop - start, 0))
        if hub.stall_at and self.command == "GET":
            hub.go_on.wait()
            with suppress(OSError):
                self.wfile.write(data[max(stop, start) :])

    do_HEAD = do_GET

    def _answer(self, status, body, headers, most=None):
        with suppress(OSError):
            self.send_response(status)
            for header in {"Content-Length": len(body), **headers}.items():
                self.send_header(*header)
            self.end_headers()
            if self.command == "GET":
                self.wfile.write(body[:most])

    def log_message(self, *details):
        pass
