"""A replica of the Fed's site on loopback, with the faults that the real one is known for."""

import io
import socket
import struct
import threading
import zipfile
from collections import Counter, defaultdict
from contextlib import contextmanager
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

INDEX = "/research/economists/mccracken/fred-databases"
MEDIA = "/-/media/project/frbstl/stlouisfed/research/fred-md/"
NOT_FOUND = b"\r\n<!DOCTYPE html><html><body>Page not found</body></html>"


def make_zip(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


class Replica(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}{INDEX}"
        self.files, self.links = {}, {}
        self.faults = defaultdict(list)
        self.requests = Counter()
        self.agents = set()
        self.closing = threading.Event()

    def publish(self, name, content, label="a file"):
        self.files[name] = content
        self.links[name] = label

    def render_index(self):
        anchors = [
            f'<a href="{escape(MEDIA + name + "?sc_lang=en&hash=AB")}">{label}</a>'
            for name, label in self.links.items()
        ]
        return f'<html><body><a href="/about">About</a><a>None</a>{"".join(anchors)}</body></html>'.encode()


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def do_GET(self):
        site, path = self.server, urlsplit(self.path).path
        name = "index" if path == INDEX else path.removeprefix(MEDIA)
        site.requests[name] += 1
        site.agents.add(self.headers["User-Agent"].split("/")[0])
        fault = site.faults[name].pop(0) if site.faults[name] else None
        body = site.render_index() if name == "index" else site.files.get(name, NOT_FOUND)
        if fault == "hang":
            site.closing.wait(60)
        elif fault == "reset":
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.rfile.close()
            self.connection.close()
        elif isinstance(fault, int):
            self.send_error(fault)
        elif isinstance(fault, tuple):  # a status and its Retry-After
            self.send_response(fault[0])
            self.send_header("Retry-After", fault[1])
            self.end_headers()
        else:
            if isinstance(fault, float):  # seconds before the answer
                site.closing.wait(fault)
            body = NOT_FOUND if fault == "html" else body
            self.send_response(200)
            if fault != "short, unsized":
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2].rstrip() if fault in ("short", "short, unsized", "stall") else body)
            if fault == "stall":
                site.closing.wait(60)


@contextmanager
def serve_replica():
    with Replica() as site:
        threading.Thread(target=site.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield site
        finally:
            site.closing.set()
            site.shutdown()
