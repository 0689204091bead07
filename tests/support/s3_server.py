"""moto as a local S3 server. Run as a script, in moto's own environment, this file is that server."""

import io
import os
import secrets
import socket
import subprocess
import sys
import threading
from pathlib import Path

# A bucket whose name begins so is served as by a server with that fault.
UNCONDITIONAL, LOSES_ANSWERS = "unconditional", "loses-answers"


class S3Server:
    def __enter__(self):
        from tools import tool

        python = Path(tool("moto_server")).resolve().with_name("python")
        self._process = subprocess.Popen(
            [python, __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.url = f"http://127.0.0.1:{int(self._process.stdout.readline())}"
        self.environment = {
            "AWS_ENDPOINT_URL": self.url,
            "AWS_ENDPOINT_URL_S3": self.url,
            "AWS_ACCESS_KEY_ID": "synthetic",
            "AWS_SECRET_ACCESS_KEY": "synthetic",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
        }
        return self

    def __exit__(self, *error):
        self._process.kill()
        self._process.communicate()

    def new_store(self, kind="bridges"):
        import httpx

        from live_service import LOOPBACK

        bucket = f"{kind}-{secrets.token_hex(4)}"
        httpx.put(f"{self.url}/{bucket}", timeout=60, **LOOPBACK).raise_for_status()
        return f"s3://{bucket}/store"


def _serve():
    import logging

    from moto.moto_server.werkzeug_app import create_backend_app
    from werkzeug.serving import make_server

    moto, one_at_a_time = create_backend_app("s3"), threading.Lock()

    def application(request, respond):
        """Unlike S3, moto alone has no atomic conditional put, and keeps a body that is cut short."""
        length = int(request.get("CONTENT_LENGTH") or 0)
        body = request["wsgi.input"].read(length)
        if len(body) < length:
            respond("400 Bad Request", [])
            return []
        request["wsgi.input"] = io.BytesIO(body)
        bucket = request["PATH_INFO"].split("/")[1]
        if bucket.startswith(UNCONDITIONAL):
            request.pop("HTTP_IF_NONE_MATCH", None)
        heads = []
        with one_at_a_time:
            answer = list(moto(request, lambda *head: heads.append(head)))
        if bucket.startswith(LOSES_ANSWERS) and "HTTP_IF_NONE_MATCH" in request and heads[0][0] < "3":
            respond("500 Internal Server Error", [])
            return []
        respond(*heads[0])
        return answer

    logging.getLogger("werkzeug").setLevel(logging.CRITICAL)
    server = make_server("127.0.0.1", 0, application, threaded=True)
    server.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(server.server_port, flush=True)
    sys.stdin.read()  # so it ends with the tests, however they end


if __name__ == "__main__":
    _serve()
