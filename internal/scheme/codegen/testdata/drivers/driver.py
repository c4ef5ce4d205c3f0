"""Runs the jobs of jobs.txt, which outside_test.go describes."""
import importlib
import inspect
from datetime import datetime, timedelta, timezone


def table(data):
    texts = data.decode().split("\0")[:-1]
    return dict(zip(texts[::2], texts[1::2]))


def run(op, program, millis, nonce, method, url, body, given, headers, _raw):
    module = importlib.import_module(program.decode() + ".program")
    values = table(given)
    names = inspect.signature(module.Credentials).parameters
    credentials = module.Credentials(**{name: values.get(name.replace("_", "").removesuffix("value"), "") for name in names})
    if op == b"open":
        return [b"", module.open_body(body, credentials), b""]
    function = getattr(module, op.decode())
    extra = {"now": datetime.fromtimestamp(0, timezone.utc) + timedelta(milliseconds=int(millis)), "nonce": nonce.decode()}
    extra = {name: value for name, value in extra.items() if name in inspect.signature(function).parameters}
    signed = function(module.Request(method.decode(), url.decode(), table(headers), body), credentials, **extra)
    if signed is None:
        return [b"", b"", b""]
    return [signed.url.encode(), signed.body, "".join(f"{n}\0{v}\0" for n, v in signed.headers.items()).encode()]


for line in open("jobs.txt"):
    try:
        print("ok", *(field.hex() for field in run(*map(bytes.fromhex, line.rstrip("\n").split(" ")))))
    except ValueError as error:
        print("error", repr(error).encode().hex())
    except Exception as error:
        print("crash", repr(error).encode().hex())
