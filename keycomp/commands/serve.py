import argparse

from keycomp import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    startup.add_data_dir(parser)
    parser.add_argument(
        "--no-scheduler", action="store_true", help="`keycomp scheduler` runs elsewhere"
    )


def run(args: argparse.Namespace) -> int:
    return startup.serve(
        args.host, args.port, args.data_dir, _greeting, scheduler=not args.no_scheduler
    )


def _greeting(address: str) -> str:
    from django.conf import settings

    from comparisons.forms.accounts import setup_code
    from comparisons.models import User

    lines = [f"KeyComp is serving at {address}/", f"Data folder: {settings.DATA_DIR}"]
    if settings.REDIS_URL:
        lines.append("Jobs wait for `keycomp worker`.")
    if not settings.MAIL_IS_SENT:
        lines.append(f"EMAIL_URL is not set, so mail is kept in {settings.DATA_DIR / 'mail'}")
    if address.startswith("https:") and not settings.TRUSTED_PROXIES:
        lines.append(
            "KEYCOMP_TRUSTED_PROXY is not set, so anybody's wrong passwords can lock any account. "
            "Set it to the address of your proxy."
        )
    if not User.objects.exists():
        code = f"?code={setup_code()}" if settings.SETUP_NEEDS_CODE else ""
        lines.append(f"The site is empty. Make its first account at {address}/setup/{code}")
    return "\n".join(lines)
