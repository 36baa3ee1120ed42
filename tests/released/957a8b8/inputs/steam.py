"""Stands in for Steam on a loopback port. It answers /A/NAME/v1/ with NAME.json, from the folder
that the link ~/steam-round points to or else from the folder above that."""

import http.server
import pathlib


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.split("?")[0].removesuffix("/v1/").split("/")[-1]
        if "." not in name:
            name += ".json"
        folder = (pathlib.Path.home() / "steam-round").resolve()
        if not (folder / name).exists():
            folder = folder.parent
        body = (folder / name).read_bytes()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


http.server.HTTPServer(("127.0.0.1", 18957), Handler).serve_forever()
