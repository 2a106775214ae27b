"""ctypes trusts what it is told, so the compiler checks that here."""
import ctypes
import re
import subprocess

from conftest import SOURCE

import gyre._abi
import gyre.transport._abi

HEADERS = "".join(path.read_text() for path in SOURCE.glob("include/gyre/*.h"))


def test_every_field_lies_where_the_header_puts_it():
    lines = ["#include <gyre/gyre.h>", "#include <gyre/transport.h>",
             f'_Static_assert(sizeof(GyreError) == {ctypes.sizeof(gyre._native.Message)}, "");']
    for module in gyre._abi, gyre.transport._abi:
        for name, kind in vars(module).items():
            if name.startswith("Gyre"):
                lines.append(f'_Static_assert(sizeof({name}) == {ctypes.sizeof(kind)}, "{name}");')
                for field, _ in kind._fields_:
                    place = getattr(kind, field)
                    lines.append(f"_Static_assert(offsetof({name}, {field}) == {place.offset} && "
                                 f'sizeof(({name} *)0)->{field} == {place.size}, "{name}.{field}");')
    assert len(lines) > 100
    subprocess.run(["cc", "-fsyntax-only", "-I", SOURCE / "include", "-xc", "-"], input="\n".join(lines), text=True,
                   check=True)


def letters(name):
    parameters = re.search(rf"GYRE_API [^(]*\b{name}\((.*?)\);", HEADERS, re.S)[1].split(",")
    kinds = {"size_t": "z", "double": "d", "int": "i", "GyreOpenMode": "i"}
    return "".join("p" if "*" in each or "Callback" in each else kinds[each.split()[0]] for each in parameters)


def test_every_call_has_the_parameters_that_the_header_gives_it():
    for name, expected in gyre._abi.PARAMETERS.items():
        assert letters(f"gyre_{name}") == expected, name
    for name, expected in gyre.transport._abi.PARAMETERS.items():
        assert letters(f"gyre_transport_{name}") == expected + "p", name


def test_all_of_the_transport_library_is_there():
    assert set(re.findall(r"GyreStatus gyre_transport_(\w+)", HEADERS)) == set(gyre.transport._abi.PARAMETERS)
