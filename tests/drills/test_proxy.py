"""docker/nginx.conf, in a real nginx with TLS, in front of `ccass up` and of `ccass classroom`."""

import http.client
import re
import socket
import ssl
import subprocess
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import servers
from tests.needs import or_skip
from tests.paths import ROOT
from tests.process.clerk import fill, press
from tests.process.product import PASSWORD, Product
from tests.process.stack import up
from tests.process.test_classroom import classroom

NAME = "ccass.example.com"
#: Other addresses of this machine, to be other clients.
ONE, OTHER = "127.0.0.2", "127.0.0.3"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


class Site:
    def __init__(self, folder):
        self.folder, self.plain, self.tls = folder, free_port(), free_port()
        self.host = f"{NAME}:{self.tls}"
        self.origin = f"https://{self.host}"

    def configure(self, upstream):
        """The recipe, changed only in its ports and its certificate's folder."""
        key, certificate = self.folder / "privkey.pem", self.folder / "fullchain.pem"
        request = f"req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN={NAME}".split()
        command = ["openssl", *request, "-keyout", key, "-out", certificate]
        subprocess.run(command, check=True, capture_output=True)
        recipe = (ROOT / "docker/nginx.conf").read_text()
        for theirs, ours in {
            "listen 80": f"listen 127.0.0.1:{self.plain}",
            "listen 443": f"listen 127.0.0.1:{self.tls}",
            "/etc/ssl/ccass": str(self.folder),
            "http://127.0.0.1:8000": upstream,
        }.items():
            assert theirs in recipe
            recipe = recipe.replace(theirs, ours)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        paths = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (self.folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}\n"
            f"http {{ access_log off; {paths}\n{recipe}}}"
        )

    @contextmanager
    def proxying(self, upstream):
        with or_skip():
            nginx = servers.program("nginx", "nginx-light")
        self.configure(upstream)
        with servers.running([nginx, "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]):
            servers.wait_until((self.folder / "nginx.pid").exists)
            yield

    def send(self, path, body=None, *, source=ONE, port=None, **headers):
        """Through TLS, or else plainly to `port`."""
        connection = http.client.HTTPConnection("127.0.0.1", port or self.tls, 60, (source, 0))
        with closing(connection):
            connection.connect()
            if not port:
                context = ssl.create_default_context(cafile=self.folder / "fullchain.pem")
                connection.sock = context.wrap_socket(connection.sock, server_hostname=NAME)
            sent = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request("POST" if body else "GET", path, body, {"Host": self.host} | sent)
            response = connection.getresponse()
            response.text = response.read().decode()
            return response

    def log_in(self, password, **options):
        page = self.send("/login/")
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1]
        form = urlencode({"csrfmiddlewaretoken": token, "username": "admin", "password": password})
        headers = {
            "Cookie": page.headers["Set-Cookie"].partition(";")[0],
            "Content_Type": "application/x-www-form-urlencoded",
            "Origin": self.origin,
        }
        return self.send("/login/", form, **headers | options).status


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("proxy"))
    with ExitStack() as stack:
        with or_skip():
            site.product = Product(
                site.folder,
                DATABASE_URL=f"{stack.enter_context(servers.postgresql())}postgres",
                REDIS_URL=stack.enter_context(servers.redis()),
                CCASS_PUBLIC_URL=site.origin,
            )
        site.product.run("init", "--password", PASSWORD, "--date", "2026-03-02")
        site.stack = stack.enter_context(up(site.product))
        stack.enter_context(site.proxying(site.stack.address))
        yield site


@contextmanager
def browsing():
    with or_skip():
        chromium = servers.program("chromium", "chromium")
    with sync_playwright() as playwright:
        rules = [f"--host-resolver-rules=MAP {NAME} 127.0.0.1", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=chromium, args=rules)
        yield browser.new_page(ignore_https_errors=True)


def test_a_browser_logs_in_acts_and_holds_only_secure_cookies(site):
    with browsing() as page:
        page.goto(site.origin)
        fill(page, username="admin", password=PASSWORD)
        press(page, "Log in")
        press(page, "Run next event")
        expect(page.get_by_role("status")).to_contain_text("It is now 09:15")
        cookies = {each["name"].split("_")[-1]: each["secure"] for each in page.context.cookies()}
        assert cookies == {"csrf": True, "session": True, "activity": True}
    secrets = (PASSWORD, (site.folder / "home/secret-key").read_text())
    assert not any(secret in site.stack.log.read_text() for secret in secrets)


def test_another_sites_form_and_another_name_are_refused(site):
    assert site.log_in(PASSWORD, Origin="https://other.example.com") == 403
    assert site.log_in(PASSWORD) == 302
    assert site.send("/login/", Host="other.example.com").status == 400


def test_plain_http_leads_to_https(site):
    assert site.send("/a/?b", port=site.plain).headers["Location"] == f"https://{NAME}/a/?b"
    assert "max-age" in site.send("/login/").headers["Strict-Transport-Security"]


def test_one_client_is_locked_out_whatever_it_claims_and_another_is_not(site):
    for attempt in range(5):
        site.log_in("wrong", source=OTHER, X_Forwarded_For=f"192.0.2.{attempt}")
    assert site.log_in(PASSWORD, source=OTHER, X_Forwarded_For=ONE) == 429
    assert site.log_in(PASSWORD, source=ONE) == 302
    assert site.stack.lines(message="POST /login/ 429", client=OTHER)


def test_a_client_that_goes_round_the_proxy_is_not_believed(site):
    port = int(site.stack.address.rpartition(":")[2])
    response = site.send("/round/", port=port, X_Forwarded_For=OTHER, X_Forwarded_Proto="https")
    assert (response.status, response.headers["Location"]) == (301, f"{site.origin}/round/")
    assert site.stack.lines(message="GET /round/ 301", client=ONE)


@pytest.mark.parametrize(
    ("megabytes", "status", "says"),
    [(51, 413, "larger than 50 MB"), (20, 401, "not_authenticated")],
)
def test_a_file_that_is_refused_unread_gets_the_products_answer(site, megabytes, status, says):
    """Several times, since the proxy may see the answer before it sees the connection close."""
    for _ in range(10):
        response = site.send("/api/v1/uploads/", b"x" * megabytes * 2**20)
        assert (response.status, says in response.text) == (status, True)


def test_a_class_is_run_through_the_proxy(tmp_path):
    site = Site(tmp_path)
    product = Product(tmp_path, CCASS_PUBLIC_URL=site.origin)
    with classroom(product) as (address, printed), site.proxying(address), browsing() as page:
        page.goto(re.search(r"trainer's address is (\S+)", printed)[1])
        fill(page, password=re.search(r"first password is (\S+)", printed)[1])
        press(page, "Log in")
        fill(page, new=PASSWORD, again=PASSWORD)
        press(page, "Confirm")
        fill(page, name="Spring intake")
        press(page, "Make a class")
        page.get_by_label("Your first SI").check()
        press(page, "Assign those ticked")
        expect(page.locator(".site")).to_have_text(site.origin)
        page.goto(f"{site.origin}/join/?code={page.locator('#code').inner_text()}")
        fill(page, name="Desk One")
        press(page, "Join")
        press(page, "Start")
        press(page, "Run next event")
        expect(page.get_by_role("status")).to_contain_text("It is now 09:15")
        assert page.url.startswith(f"{site.origin}/attempts/")
        assert {each["secure"] for each in page.context.cookies()} == {True}
        assert site.send("/ready/").status == 200
