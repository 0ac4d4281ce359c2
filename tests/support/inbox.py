"""Listeners on loopback that take notifications, by HTTP and by mail."""

import email
import email.policy
import json
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import StreamRequestHandler, ThreadingTCPServer

PASSWORD = "s3cret-w0rd"


class Inbox(ThreadingHTTPServer):
    """Takes what Apprise posts to `url`, for as long as `status` is 200."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), PostHandler)
        self.url = f"json://me:{PASSWORD}@127.0.0.1:{self.server_port}/{PASSWORD}"
        self.status = 200
        self.messages = []
        self.answer = b""
        self.pause = 0
        """Seconds before the answer, and before each byte of its body."""

    def take(self):
        """The texts that have come since the last call."""
        taken, self.messages = self.messages, []
        return [f"{message['title']}\n{message['message']}" for message in taken]


class PostHandler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def do_POST(self):
        message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.server.status == 200:
            self.server.messages.append(message)
        time.sleep(self.server.pause)
        self.send_response(self.server.status)
        self.end_headers()
        with suppress(OSError):
            for byte in self.server.answer:
                time.sleep(self.server.pause)
                self.wfile.write(bytes([byte]))


class Mailbox(ThreadingTCPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), MailHandler)
        self.url = f"mailto://127.0.0.1:{self.server_address[1]}?from=job@example.com&to=a@example.com,b@example.com"
        self.refuses = None
        self.messages = []


class MailHandler(StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for command in self.rfile:
            if command.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.messages.append(email.message_from_bytes(content, policy=email.policy.default))
            is_refused = command[:4].upper() == self.server.refuses
            self.wfile.write(b"550 no\r\n" if is_refused else b"250 done\r\n")


@contextmanager
def listen(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
