"""What Gyre raises. Each kind is also the built-in exception that it is nearest to."""


class Error(Exception):
    """Any failure of Gyre's."""


class ArgumentError(Error, ValueError):
    """The caller's input makes no sense."""


class OutOfMemoryError(Error, MemoryError):
    """There is too little memory."""


class FileError(Error, OSError):
    """A file cannot be opened, read or written."""


class FormatError(Error, ValueError):
    """An image or an index is damaged, or is not of the expected kind."""


class LimitError(Error, ValueError):
    """The input is valid, but past a documented limit."""


class BusyError(Error, OSError):
    """Another process is writing to the index."""


class ClosedError(Error, ValueError):
    """The index has been closed."""


class MissingLibraryError(Error, ImportError):
    """A system library is not installed. The message has the line that installs it."""


class GyreWarning(UserWarning):
    """An image was skipped, or is not whole. The call went on."""
