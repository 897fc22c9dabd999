"""Carries exceptions across the library, through which Python cannot raise them."""
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_DONE, _FAILED, _STOP = 0, 1, -1
# The signals whose handlers commonly raise: Ctrl-C, termination and timeouts.
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGALRM")
            if hasattr(signal, name)]


class CannotEvaluate(Exception):
    """Raise it from a callback where the model is not defined. The solver steps back."""


class Guard:
    """Keeps the first exception of a solver's callbacks until the library has returned."""

    def __init__(self, request_stop: Callable[[], None]) -> None:
        self._request_stop = request_stop
        self._error: BaseException | None = None

    def keep(self, error: BaseException) -> None:
        if self._error is None:
            self._error = error
        self._request_stop()

    def callback(self, prototype: Any, body: Callable[..., Any], always: bool = False) -> Any:
        """A C function that runs body. Unless always, it does not once there is an exception."""
        def entry(*arguments: Any) -> int:
            try:
                if self._error is not None and not always:
                    return _STOP
                return body(*arguments[:-1]) or _DONE
            except CannotEvaluate:
                return _FAILED
            except BaseException as error:
                self.keep(error)
                return _STOP

        return prototype(entry)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Surrounds a call of the library that may call back, and raises what was kept."""
        handlers: dict[int, Any] = {}
        try:
            if threading.current_thread() is threading.main_thread():
                for number in _SIGNALS:
                    if callable(handler := signal.getsignal(number)):
                        handlers[number] = handler
                        signal.signal(number, _SignalRelay(self, handler))
            yield
        finally:
            for number, handler in handlers.items():
                if isinstance(signal.getsignal(number), _SignalRelay):
                    signal.signal(number, handler)
            error, self._error = self._error, None
        if error is not None:
            raise error


class _SignalRelay:
    """Runs a signal's handler so that its exception is not lost.

    Python handles a signal that arrived inside the library on entering the next callback, ahead of
    any `try`. An exception raised there would only be printed.
    """

    def __init__(self, guard: Guard, handler: Any) -> None:
        self.guard = guard
        self.handler: Any = handler.handler if isinstance(handler, _SignalRelay) else handler

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            self.handler(number, frame)
        except BaseException as error:
            if frame is None or frame.f_globals is not globals():
                raise
            self.guard.keep(error)
