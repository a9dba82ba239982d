"""Files as other programs write them. Each holds the samples TIME and AB."""
import io
import json
import zipfile

import h5py
import netCDF4
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from product import T, WAVE, fsirom, info, load, read_csv, refusal, save_csv

TIME = np.arange(10) / 4
AB = np.column_stack([np.round(np.cos(TIME), 4), np.round(np.sin(3 * TIME), 4)])
TABLE = np.column_stack([TIME, AB])


def read(path, *flags):
    """The times, the values of all series, and what was said."""
    out = path.parent / "out.nc"
    done = fsirom("convert", path, "-o", out, *flags)
    return load(out, "time"), load(out), done.stderr


def holds_the_samples(path, *flags):
    time, x, said = read(path, *flags)
    assert np.allclose(time, TIME, atol=1e-9) and x.shape == (1, 10, 2) and np.allclose(x[0], AB)
    return said


def lines(pattern, rows=TABLE):
    return "".join(pattern.format(t=t, a=a, b=b, k=k, wall=7 + 3.1 * k, ms=1000 * t) + "\n"
                   for k, (t, a, b) in enumerate(rows))


@pytest.mark.parametrize("text, names, said", [
    ('"Time_Iter","Outer_Iter","Time(sec)","Cur_Time","CD","CL"\n' +
     lines("{k},5,{wall},{t},{a},{b}"), "CD CL", "the time is Cur_Time"),
    ('"report"\n"Time Step" "a etc.."\n("Time Step" "drag" "lift" "flow-time")\n' +
     lines("{k} {a} {b} {t}"), "drag lift", "Time Step (a counter)"),
    ("iter,cpu_time,time,a,b\n" + lines("{k},{wall},{t},{a},{b}"), "a b", "a wall clock"),
    ("T,t,b\n" + lines("{a},{t},{b}"), "T b", ""),
    ("time,a,note,b\n" + lines("{t},{a},calm,{b}"), "a b", "note (text)"),
    ("# Time (f_x f_y)\n" + lines("{t} ({a} {b})"), "f_x f_y", ""),
    ("# Probe 0 (1 0 0)\n# Probe 1 (2 0 0)\n# Probe 0 1\n# Time\n" + lines(" {t} {a} {b}"),
     "0 1", ""),
    ("# Time Cd Cl\n" + lines("{t} 9 9", TABLE[:1]).replace("9 9", "1 0") +
     lines("{t} {a} {b}", TABLE[1:4]) + lines("{t} 9 9", TABLE[4:7]) +
     lines("{t} {a} {b}", TABLE[4:]), "Cd Cl", "restart"),
    ("t a b\n" + lines("{t} {a} {b}") + "2.5 0.3", "a b", "cut short"),
    ("LabVIEW Measurement\nChannels\t2\nDelta_X\t0.25\t0.25\n***End_of_Header***\n"
     "X_Value\tA\tX_Value\tB\tComment\n" + lines("{t}\t{a}\t{t}\t{b}"), "A B", "another clock")])
def test_tables_of_solvers_and_instruments(text, names, said, tmp_path):
    (tmp_path / "a.dat").write_text(text)
    heard = holds_the_samples(tmp_path / "a.dat")
    assert said in heard if said else not heard
    assert info(tmp_path / "a.dat")["names"] == names.split()


def test_a_tracker_has_no_time_and_its_likelihood_is_no_state(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("scorer,n,n,n\nbodyparts,fin,fin,fin\ncoords,x,y,likelihood\n" +
                    lines("{k},{a},{b},0.9"))
    assert info(path)["names"] == ["fin x", "fin y"]
    path.write_text("X,Y\n" + lines("{wall},{b}"))
    assert "--sample-time" in refusal("info", path)
    path.write_text("X,Y\n" + lines("{a},{b}"))
    holds_the_samples(path, "--sample-time", 0.25)


def test_numbers_are_rounded_as_by_python(tmp_path):
    rng = np.random.default_rng(0)
    values = rng.standard_normal(4000) * 10.0 ** rng.integers(-30, 30, 4000)
    words = [f"{x:.{rng.integers(20)}{rng.choice(list('efg'))}}" for x in values]
    words += ["9007199254740993", "4.9e-324", "1e22", "1e23", "-0", "0.000", ".5", "5.", "+1E+2"]
    (tmp_path / "a.csv").write_text("t,a\n" + "".join(f"{k},{w}\n" for k, w in enumerate(words)))
    assert read(tmp_path / "a.csv")[1].ravel().tolist() == [float(word) for word in words]


def test_a_table_longer_than_one_piece(tmp_path):
    x = np.random.default_rng(0).standard_normal((120000, 3))
    path = save_csv(tmp_path / "a.csv", np.arange(len(x)), x, "a,b,c")
    assert np.array_equal(read(path)[1][0], x)
    path.write_text(path.read_text() + "120000,1,oops,3\n120001,1,2,3\n")
    assert ":120002: 'oops'" in refusal("info", path)


@pytest.mark.parametrize("kind", ["<f8", ">f8", "<f4", "<f2", ">i2", "u1", "<i8", "g", "<c16"])
@pytest.mark.parametrize("order", "CF")
def test_numpy_arrays(kind, order, tmp_path):
    table = np.arange(24).reshape(8, 3)
    np.save(tmp_path / "a.npy", np.array(table, dtype=kind, order=order))
    np.savez_compressed(tmp_path / "a.npz", x=np.array(table[:, 1:], dtype=kind, order=order),
                        t=table[:, 0], mu=0.1)
    for name in ("a.npy", "a.npz"):
        time, x, _ = read(tmp_path / name)
        assert np.array_equal(time, table[:, 0]) and np.array_equal(x[0], table[:, 1:])


def test_numpy_records_and_what_we_write(tmp_path):
    np.save(tmp_path / "a.npy", np.rec.fromarrays([AB[:, 0], TIME, AB[:, 1]], names="a,time,b"))
    holds_the_samples(tmp_path / "a.npy")
    fsirom("convert", tmp_path / "a.npy", "-o", tmp_path / "b.npz")
    with np.load(tmp_path / "b.npz") as written:
        assert np.array_equal(written["x"], [AB]) and np.array_equal(written["time"], TIME)
    assert not holds_the_samples(tmp_path / "b.npz")
    assert info(tmp_path / "b.npz")["names"] == ["a", "b"]


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{"t": 1}, None], dtype=object))
    assert "pickle" in refusal("info", tmp_path / "a.npy")


@pytest.mark.parametrize("name, member", [("a.npz", "x.npy"), ("a.xlsx", "xl/workbook.xml")])
def test_an_archive_that_claims_more_than_the_memory(name, member, tmp_path):
    with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, bytes(1000))
        archive.filelist[0].file_size = 2 ** 50
    assert "memory limit" in refusal("info", tmp_path / name)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Nothing here"])
    sheet = book.create_sheet("Run 2")
    for row in [["Tank test"], [], ["Time", "a", "remark", "b"],
                *([t, a, "ok", b] for t, a, b in TABLE)]:
        sheet.append([None, *row])
    book.save(tmp_path / "a.xlsx")
    assert "remark (text)" in holds_the_samples(tmp_path / "a.xlsx", "--sheet", "Run 2")
    assert "Run 2" in refusal("info", tmp_path / "a.xlsx", "--sheet", "Run 3")


def test_matlab_cells_and_structs(tmp_path):
    path = tmp_path / "a.mat"
    cells = np.empty(2, dtype=object)
    cells[:] = [AB, 2 * AB]
    for content in ({"t": TIME, "runs": cells},
                    {"runs": np.array([(TIME, AB), (TIME, 2 * AB)], [("t", "O"), ("y", "O")])}):
        savemat(path, content)
        assert np.array_equal(read(path)[1], [AB, 2 * AB])
    savemat(path, {"slow": {"t": 2 * TIME, "y": AB}, "fast": {"t": TIME, "y": AB}})
    assert "--series" in refusal("convert", path, "-o", tmp_path / "out.nc")
    holds_the_samples(path, "--series", 2)
    savemat(path, {"t": TIME, "z": AB[:, 0] + 1j * AB[:, 1]})
    assert "complex" in holds_the_samples(path)


def test_matlab_73(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        for name, values in (("t", TIME[None]), ("x", AB.T)):
            file[name] = values
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
    with open(tmp_path / "a.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")
    holds_the_samples(tmp_path / "a.mat")


def test_groups_fields_and_filters_of_hdf5(tmp_path):
    path = tmp_path / "a.h5"
    with h5py.File(path, "w") as file:
        file["run/probe/time"], file["run/probe/x"], file["run/nu"] = TIME, AB, 0.1
    holds_the_samples(path)
    field = np.arange(120.0).reshape(10, 3, 4)
    with h5py.File(path, "w") as file:
        file["t"], file["u"], file["x"] = TIME, field, np.arange(4.0)
    assert np.array_equal(read(path)[1], field.reshape(1, 10, 12))
    with h5py.File(path, "w") as file:
        file["t"] = TIME
        file.create_dataset("x", data=np.zeros((10, 200)), compression="lzf")
    assert "LZF" in refusal("info", path)


def test_netcdf_as_the_conventions_read_it(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name, size in (("time", 10), ("dof", 2), ("series", 3), ("nv", 2)):
            file.createDimension(name, size)
        time = file.createVariable("time", "f8", "time")
        time.setncatts(dict(units="days since 2001-01-01", calendar="noleap", bounds="edges"))
        time[:] = TIME
        file.createVariable("edges", "f8", ("time", "nv"))[:] = AB
        x = file.createVariable("x", "f8", ("time", "dof", "series"))
        x.valid_range = [-2.5, 2.5]
        x[:] = AB[:, :, None] * [1, 2, 3]
    expected = np.array([AB, 2 * AB, 3 * AB])
    expected[abs(expected) > 2.5] = np.nan
    assert np.array_equal(read(tmp_path / "a.nc")[1], expected, equal_nan=True)
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert file["time"].calendar == "noleap"


def errors(*paths):
    return json.loads(fsirom("compare", *paths, "--json").stdout)["errors"]


def test_columns_are_matched_by_name_and_times_by_unit(tmp_path):
    x = np.column_stack([WAVE, np.exp(-0.02 * T) * np.sin(T)])
    plain, other = tmp_path / "a.csv", tmp_path / "b.csv"
    np.savetxt(plain, np.column_stack([T, x]), delimiter=",", header="time (s),heave,pitch")
    np.savetxt(other, np.column_stack([1000 * T, x[:, ::-1]]), delimiter=",",
               header="time [ms],pitch,heave")
    assert errors(plain, other)["relative"] < 1e-12
    fsirom("train", plain, other, "-o", tmp_path / "m.h5")
    fsirom("predict", tmp_path / "m.h5", "--from", other, "--warmup", 5, "-o", tmp_path / "f.nc")
    assert errors(plain, tmp_path / "f.nc")["relative"] < 1e-3


def dated(path, units, t, x):
    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("time", len(t))
        file.createVariable("time", "f8", ["time"])[:] = t
        file["time"].units = units
        file.createVariable("height", "f8", ["time"])[:] = x
    return path


@pytest.mark.parametrize("units, t", [("hours since 2001-03-01 00:00:00", T - 1),
                                      ("minutes since 2001-02-28 21:30:00", 60 * T + 90),
                                      ("days since 2001-02-28", (T + 23) / 24)])
def test_times_are_matched_across_two_origins(units, t, tmp_path):
    """Both files have the same signal at the same instants, so they do not differ."""
    first = dated(tmp_path / "a.nc", "hours since 2001-02-28 23:00:00", T, WAVE)
    second = dated(tmp_path / "b.nc", units, t, WAVE)
    for pair in ((first, second), (second, first)):
        compared = json.loads(fsirom("compare", *pair, "--json").stdout)
        assert compared["samples"] == len(T) and compared["errors"]["relative"] < 1e-12


def test_a_number_that_is_a_name_and_a_position(tmp_path):
    (tmp_path / "a.csv").write_text("t,0,1\n" + lines("{t},{a},{b}"))
    _, x, said = read(tmp_path / "a.csv", "--columns", 1)
    assert np.array_equal(x[0, :, 0], AB[:, 1]) and "both a name and a position" in said


def test_matrices_are_used_or_refused(tmp_path):
    """With A = 0 and B = 2 the loop is x'' = -4 x."""
    (tmp_path / "case.ini").write_text("[fom]\nmodel=linear\nmatrices=m.mat\nx_initial=1\n"
                                       "dt=0.1\nsteps=9\n")
    system = {"b": [[5.0]], "A": [[0.0]], "B": [[2.0]], "old": {"A": [[-1.0]]}}
    savemat(tmp_path / "m.mat", system)
    fsirom("simulate", tmp_path, "-o", tmp_path / "x.csv")
    assert np.allclose(read_csv(tmp_path / "x.csv")[:, 2], np.cos(0.2 * np.arange(10)))
    for change, words in [({"E": [[3.0]]}, "matrix E"), ({"A": [[1j]]}, "complex")]:
        savemat(tmp_path / "m.mat", system | change)
        assert words in refusal("simulate", tmp_path, "-o", tmp_path / "x.csv")


@pytest.mark.parametrize("name", ["back\\slash.nc", "[log]file.nc", "a#mode=zarr.nc"])
def test_names_that_netcdf_would_rewrite(name, tmp_path):
    fsirom("convert", save_csv(tmp_path / "a.csv", TIME, AB, "a,b"), "-o", tmp_path / name)
    assert {path.name for path in tmp_path.iterdir()} == {"a.csv", name}
    holds_the_samples(tmp_path / name)


def test_a_cut_array(tmp_path):
    whole = io.BytesIO()
    np.save(whole, TABLE)
    for size in (3, 20, len(whole.getvalue()) - 1):
        (tmp_path / "a.npy").write_bytes(whole.getvalue()[:size])
        assert "cut short" in refusal("info", tmp_path / "a.npy")
