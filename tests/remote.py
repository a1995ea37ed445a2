"""A person or a program at a site that runs in another process."""

import json
import re
from email.message import Message
from http.cookiejar import CookieJar
from types import SimpleNamespace
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener


class Visitor:
    def __init__(self, site, **headers):
        self.address = site.address
        self.cookies = CookieJar()
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self.cookies))
        self.opener.addheaders = list(headers.items())

    def open(self, path, data=None, **headers):
        return self.opener.open(Request(self.address + path, data, headers), timeout=120)

    def get(self, path):
        with self.open(path) as response:
            return response.read().decode()

    def post_json(self, path, body):
        with self.open(
            path, json.dumps(body).encode(), **{"Content-Type": "application/json"}
        ) as r:
            return json.load(r)

    def submit(self, path, page, typed):
        """Send a page's form with its hidden fields, and return the page that follows."""
        hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page))
        with self.open(path, urlencode(hidden | typed).encode()) as response:
            return response.read().decode()

    def with_session(self, key):
        headers = Message()
        headers["Set-Cookie"] = f"sessionid={key}; Path=/"
        self.cookies.extract_cookies(SimpleNamespace(info=lambda: headers), Request(self.address))
        return self

    def sign_in(self, email, password):
        typed = {"username": email, "password": password}
        assert "Sign out" in self.submit("/accounts/login/", self.get("/accounts/login/"), typed)
        return self
