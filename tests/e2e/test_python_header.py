"""The binding's copy of condnet.h against the header itself, as the C compiler reads it."""

import ctypes
import re
from dataclasses import fields
from pathlib import Path

import pytest
import support
from python_support import condnet

binding = condnet._header
HEADER = re.sub(r"/\*.*?\*/", "", (support.SOURCE / "src/condnet.h").read_text(), flags=re.DOTALL)
STRUCTS = dict(re.findall(r"typedef struct (\w+) \{(.*?)\}", HEADER, re.DOTALL))
# The binding has no copy of these, and reads them by the library's columns.
DESCRIBED = {table: STRUCTS.pop("Condnet" + table.name.title()) for table in binding.Table}
ENUMS = {
    "CondnetStatus": (binding.Status, "CONDNET_"),
    "CondnetReference": (binding.Reference, "CONDNET_REFERENCE_"),
    "CondnetWarning": (binding.WarningKind, "CONDNET_WARNING_"),
    "CondnetKind": (binding.Kind, "CONDNET_KIND_"),
    "CondnetSeries": (binding.Series, "CONDNET_SERIES_"),
    "CondnetMessage": (binding.Message, "CONDNET_MESSAGE_"),
    "CondnetTable": (binding.Table, "CONDNET_TABLE_"),
    "CondnetType": (binding.Type, "CONDNET_TYPE_"),
    "CondnetLayout": (binding.Layout, "CONDNET_LAYOUT_"),
}
SCALARS = {
    "void": None,
    "char": ctypes.c_char,
    "int": ctypes.c_int,
    "double": ctypes.c_double,
    "size_t": ctypes.c_size_t,
    "int32_t": ctypes.c_int32,
    "int64_t": ctypes.c_int64,
    "uint64_t": ctypes.c_uint64,
    "uint8_t": ctypes.c_uint8,
    **dict.fromkeys(ENUMS, ctypes.c_int),
}
# For programs with ranks, or with a system of their own to describe.
NOT_BOUND = {
    *(
        "options_check",
        "options_needs",
        "lammps_length_unit",
        "agree",
        "evaluator_set_comm",
        "reader_set_comm",
    ),
    *("evaluator_skip", "evaluator_memory", "recorder_follow_box", "CondnetHost"),
    *("recorder_bookmark", "recorder_resume", "electrode_set_comm"),
    *(f"heat_recorder_{name}" for name in ("create", "write", "notice", "destroy")),
    *("evaluator_tolerate", "evaluator_rows", "table_width", "table_fill"),
    *("evaluator_run", "evaluator_warning", "recorder_write", "recorder_notice"),  # parts of a step
}


def c_type(base, declarator):
    """Of a declaration such as `double` and `*cell[3]`. An opaque struct or a function is void."""
    found = getattr(binding, base) if base in STRUCTS else SCALARS.get(base)
    is_function = f"typedef void {base}(" in HEADER
    assert base in SCALARS or f"typedef struct {base} " in HEADER or is_function
    for _ in range(declarator.count("*")):
        special = {None: ctypes.c_void_p, ctypes.c_char: ctypes.c_char_p}
        found = special.get(found) or ctypes.POINTER(found)
    for size in reversed(re.findall(r"\[(\w+)\]", declarator)):
        found = found * int(size if size.isdigit() else re.search(rf"{size} = (\d+)", HEADER)[1])
    return found


def split(declaration):
    return re.fullmatch(
        r"\s*(\w+)(.*)", re.sub(r"\b(const|struct)\b", "", declaration), re.DOTALL
    ).groups()


def members_of(body):
    members = []
    for declaration in body.split(";")[:-1]:
        base, rest = split(declaration)
        members += [(re.search(r"\w+", one)[0], c_type(base, one)) for one in rest.split(",")]
    return members


@pytest.mark.parametrize("name", sorted(STRUCTS.keys() - NOT_BOUND))
def test_a_struct_has_the_members_of_the_header(name):
    assert getattr(binding, name)._fields_ == members_of(STRUCTS[name])


@pytest.mark.parametrize("table", binding.Table)
def test_every_member_of_a_result_has_its_column(table):
    members = dict(members_of(DESCRIBED[table]))
    columns = condnet._columns.COLUMNS[table]
    is_result = table == binding.Table.RESULT
    others = ["warning_count", "warning_kind", "warning_text"] if is_result else ["count"]
    assert sorted([column.name for column in columns] + others) == sorted(members)
    for column in columns:
        if is_result:
            assert column.end - column.offset == ctypes.sizeof(members[column.name]), column.name
        else:
            assert members[column.name] == ctypes.POINTER(column.c_type), column.name
    assert is_result or next(iter(members)) == "count"


def test_the_functions_are_those_of_the_header():
    declared = {}
    for result, name, arguments in re.findall(r"\nCONDNET_API (.*?)condnet_(\w+)\(([^)]*)", HEADER):
        if name not in NOT_BOUND:
            parts = [result, *([] if arguments == "void" else arguments.split(","))]
            declared[name] = tuple(c_type(*split(part)) for part in parts)
    assert declared == binding.FUNCTIONS


def test_the_enumerations_have_every_name():
    for name, body in re.findall(r"typedef enum (\w+) \{(.*?)\}", HEADER, re.DOTALL):
        kind, prefix = ENUMS[name]
        assert [prefix + value.name for value in kind] == re.findall(r"CONDNET_\w+", body)


def test_the_compiler_agrees_on_sizes_offsets_and_values():
    facts = []
    for name in STRUCTS.keys() - NOT_BOUND:
        struct = getattr(binding, name)
        facts.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
        for member, _ in struct._fields_:
            facts.append(f"offsetof({name}, {member}) == {getattr(struct, member).offset}")
    flags = [(binding.Detail, "CONDNET_DETAIL_"), (binding.Task, "CONDNET_TASK_")]
    for kind, prefix in (*ENUMS.values(), *flags):
        facts += [f"{prefix}{value.name} == {value.value}" for value in kind]
    claims = "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts)
    Path("layout.c").write_text("#include <condnet.h>\n" + claims)
    compiler = support.need_program("cc")
    support.run(compiler, "-fsyntax-only", "-I", support.SOURCE / "src", "layout.c")


def test_every_member_reaches_python():
    def missing(struct, *names):
        return {member for member, _ in struct._fields_}.difference(*names)

    def names_of(kind):
        return {member.name for member in fields(kind)}

    columns = condnet._frame.COLUMNS.values()
    arrays = {name for column in columns for name in (column.member, column.counter)}
    assert missing(binding.CondnetFrame, names_of(condnet.Frame), arrays) == {
        *("size", "has_box", "has_pairs"),
        *("electrode", "wall", "voltage", "pressure", "strain"),  # from `variables`
    }
    result = condnet.evaluate([[0, 0]], 1, cell=2, periodic=True)
    holders = (result, result.particles, result.contacts)
    for table, holder in zip(binding.Table, holders, strict=True):
        for column in condnet._columns.COLUMNS[table]:
            assert getattr(holder, column.name) is not None
    assert all(getattr(result, name) is not None for name in condnet.Result.__annotations__)
    assert missing(binding.CondnetSource, names_of(condnet.Source)) == set()
    assert missing(binding.CondnetGeneration, names_of(condnet.Generation)) == set()
    assert missing(binding.CondnetElectrodeReport, names_of(condnet.Electrode)) == {
        *("material_count", "profile_count", "warning_count", "warning_text")
    }
