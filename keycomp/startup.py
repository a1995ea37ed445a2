"""Starting Django from the command line, and serving the site."""

import argparse
import ctypes
import gc
import os
import platform
import signal
import socket
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from comparisons.common.garbage import collect_garbage_rarely

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def add_data_dir(parser: argparse.ArgumentParser, default: str = "keycomp-data") -> None:
    parser.add_argument(
        "--data-dir", metavar="DIR", help=f"the folder for the site's data (default: {default})"
    )


def start_django(data_dir: str | None) -> None:
    collect_garbage_rarely()
    import django

    from keycomp.environment import BadSetting

    if data_dir:
        os.environ["KEYCOMP_DATA_DIR"] = data_dir
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "keycomp.settings")
    # Jobs run side by side, and each has small arrays: more BLAS threads only get in the way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        django.setup()
    except BadSetting as error:
        sys.exit(f"keycomp: {error}")
    except OSError as error:
        sys.exit(f"keycomp: the data folder cannot be used: {error}")


def serve(
    host: str,
    port: int,
    data_dir: str | None,
    prepare: Callable[[str], str],
    *,
    scheduler: bool = True,
) -> int:
    """Bring the database up to date, and serve until stopped.

    `prepare` gets the site's address once Django is ready, and returns the greeting to print.
    """
    listener = _listen(host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    if not os.environ.get("KEYCOMP_URL"):
        os.environ["KEYCOMP_URL"] = f"http://{shown}:{listener.getsockname()[1]}"
    os.environ["KEYCOMP_EXPOSED"] = str(host not in LOOPBACK)
    os.environ["KEYCOMP_COLLECTED_STATIC"] = "true"
    _give_memory_back()
    start_django(data_dir)

    from django.conf import settings
    from waitress.server import create_server

    from comparisons.background.loops import Background
    from keycomp.dispatcher import Dispatcher

    # Another core prepares the database and the files while this one loads what pages will need.
    with ProcessPoolExecutor(1, initializer=start_django, initargs=(data_dir,)) as beside:
        migrating, collecting = beside.submit(_migrate), beside.submit(_collect_static)
        for module in (settings.ROOT_URLCONF, "scipy.stats"):
            import_module(module)
        migrating.result()
        greeting = prepare(settings.SITE_URL)
        collecting.result()
    from keycomp.wsgi import application

    dispatcher = Dispatcher(threads=8)
    server = create_server(
        _with_own_scheme(application),
        sockets=[listener],
        _dispatcher=dispatcher,  # type: ignore[arg-type]
        connection_limit=500,
        max_request_body_size=settings.LARGEST_REQUEST,
        clear_untrusted_proxy_headers=False,  # keycomp/proxy.py decides whom to believe
        url_scheme=settings.SITE_URL.partition(":")[0],
    )
    gc.freeze()  # what has been loaded so far stays, and need not be searched again
    if scheduler:
        Background(people_wait=dispatcher.has_queue).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    print(f"{greeting}\nStop it with Ctrl+C.", flush=True)
    server.run()
    return 0


def _with_own_scheme(application: WSGIApplication) -> WSGIApplication:
    """The scheme is that of KEYCOMP_URL, whatever a request says."""

    def respond(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        environ.pop("HTTP_X_FORWARDED_PROTO", None)
        return application(environ, start_response)

    return respond


def _give_memory_back() -> None:
    """By default glibc lets each thread keep the memory of the largest page that it has served."""
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold, arena_max = -1, -3, -8  # as in malloc.h
        for setting in ((trim_threshold, 2**23), (mmap_threshold, 2**21), (arena_max, 1)):
            ctypes.CDLL(None).mallopt(*setting)


def _listen(host: str, port: int) -> socket.socket:
    # Claimed first, so that a port in use is found before anything is changed.
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError) as error:
        sys.exit(f"keycomp: cannot listen on {host}, port {port}: {error}. Try another --port.")


def _migrate() -> None:
    from django.core.management import call_command
    from django.db import OperationalError, connection

    from keycomp import first_tables

    try:
        first_tables.create_if_empty()
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    except OperationalError as error:
        sys.exit(f"keycomp: the database cannot be used: {error}")
    connection.close()


def _collect_static() -> None:
    from django.core.management import call_command

    # What Plotly and the API's page ship beside the files that pages use.
    unused = [
        "datasets",
        "templates",
        "widgetbundle.js",
        "*.json",
        "redoc",
        "ext",
        "ht*x-4*",
        "swagger-ui-es-*",
        "swagger-ui.js*",
    ]
    call_command(
        "collectstatic", interactive=False, verbosity=0, ignore_patterns=unused, skip_checks=True
    )
