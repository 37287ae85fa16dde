#include <doctest/doctest.h>

#include <splitlab/linalg/files.hpp>

#include "reading.hpp"

namespace splitlab::test {
namespace {

TEST_CASE_TEMPLATE("SciPy reads what is written, to the same bits", T, double, Complex) {
  const Scratch folder;
  if (shell(folder, "/usr/bin/python3 -c 'import scipy.io'").exit_code != 0) return skip("no SciPy");
  const Vector<T> values = random_vector<T>(60) * 1e-7;
  std::vector<Entry<T>> entries(values.size());
  for (Index k = 0; k < 60; ++k) entries[k] = {k / 10, k % 10, values[k]};
  write_matrix(folder / "a.mtx", Sparse<T>(6, 10, entries));
  write_vector(folder / "f.mtx", values);
  const auto output = shell(folder,
                            "/usr/bin/python3 -c \"from scipy.io import mmread\n"
                            "mmread('a.mtx').toarray().tofile('a'); mmread('f.mtx').tofile('f')\"");
  REQUIRE_MESSAGE(output.exit_code == 0, output.err);
  const std::string bits(reinterpret_cast<const char*>(values.memptr()), values.size() * sizeof(T));
  CHECK(folder.read("a") == bits);
  CHECK(folder.read("f") == bits);
}

const std::string python_samples = R"(
import numpy as np, scipy.io as io, scipy.sparse as sp
A = np.array([[1.5, 0, -2, 0], [0, 3, 0, 0.25]])
Z = A * (1 + 2j)
b = np.array([7, -8])
)";

TEST_CASE("what NumPy and SciPy save is read") {
  const Scratch folder;
  if (!run_python(folder, "scipy.io", python_samples + R"(
for name, M in dict(real=A, complex=Z).items():
    for form in "csr", "csc", "coo", "dia":
        sp.save_npz(f"{name}-{form}", sp.csr_matrix(M).asformat(form), compressed=form != "csr")
    sp.save_npz(f"{name}-bsr", sp.bsr_matrix(M, blocksize=(2, 2)))
    wide = sp.csr_matrix(M)
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    sp.save_npz(f"{name}-wide", wide)
    np.save(f"{name}-rows", M)
    np.save(f"{name}-columns", np.asfortranarray(M))
    np.save(f"{name}-single", M.astype(np.complex64 if name == "complex" else np.float32))
    np.save(f"{name}-swapped", M.astype(M.dtype.newbyteorder(">")))
    np.savez(f"{name}-named", K=M, f=b)
    np.savetxt(f"{name}-blanks.txt", M)
    np.savetxt(f"{name}-commas.csv", M, delimiter=",")
    io.savemat(f"{name}-sparse.mat", {"K": sp.csc_matrix(M), "n": 2, "note": "text"})
    io.savemat(f"{name}-dense.mat", {"B": 2 * M, "A": M}, do_compression=True)
sp.save_npz("real-repeated", sp.csr_matrix(([-2, 1, 0.5, 3, 0.25], [2, 0, 0, 1, 3], [0, 3, 5])))
io.hb_write("square.hb", sp.csc_matrix(-A[:, :2]))
io.savemat("problem.mat", {"A": Z, "Problem": {"name": "x", "A": sp.csc_matrix(A), "b": b[:, None]}})
io.savemat("several.mat", {"K": A, "M": Z, "f": b})
np.save("b", b)
np.save("pickled", sp.csr_matrix(A))
np.save("cube", np.ones((2, 2, 2)))
np.save("nan", A * np.nan)
np.save("half", A.astype(np.float16))
csr = dict(format="csr", shape=[2, 4], data=[1.0], indices=[0], indptr=[0, 1, 1])
np.savez("outside", **{**csr, "indices": [4]})
np.savez("pointers", **{**csr, "indptr": [0, 2, 1]})
np.savez("huge", format="coo", shape=[10**12, 10**12], data=[1.0], row=[0], col=[0])
row, col = A.nonzero()
np.savez("real-coords", format="coo", shape=A.shape, data=A[row, col], coords=[row, col])
np.savez("real-coords-by-columns", format="coo", shape=A.shape, data=A[row, col], coords=np.argwhere(A).T)
np.savez("line-coo", format="coo", shape=[2], data=b[::-1], coords=[[1, 0]])
np.savez("line-csr", format="csr", shape=[2], data=b, indices=[0, 1], indptr=[0, 2])
)"))
    return;
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
    const std::string name = entry.path().filename();
    if (!name.starts_with("real-") && !name.starts_with("complex-")) continue;
    CAPTURE(name);
    CHECK(rows_in_file(entry.path()) == (name[0] == 'r' ? sample : complex_sample));
    ++count;
  }
  CHECK(count == 33);
  CHECK(rows_in_file(folder / "square.hb") == Rows{{-1.5, 0}, {0, -3}});
  CHECK(rows_in_file(folder / "problem.mat") == sample);
  CHECK(own_rhs(folder / "problem.mat") == sample_rhs);
  for (const char* name :
       {"b.npy", "line-coo.npz", "line-csr.npz", "real-named.npz", "several.mat", "problem.mat"})
    CHECK(column_in(read_vector(folder / name)) == sample_rhs);
  CHECK(rows_in(MatrixFile(folder / "several.mat").matrix("M")) == complex_sample);

  check_file_refusal(folder / "several.mat",
                     "K (2 x 4), M (2 x 4), f (1 x 2); choose one with variable=NAME");
  check_refusal([&] { MatrixFile(folder / "several.mat").matrix("Q"); }, "no variable 'Q'; it holds K");
  check_file_refusal(folder / "pickled.npy", "pickled object");
  check_file_refusal(folder / "cube.npy", "3 axes");
  check_file_refusal(folder / "nan.npy", "not a finite number");
  check_file_refusal(folder / "half.npy", "its type '<f2' is not read");
  check_file_refusal(folder / "outside.npz", "(1, 5), counted from 1, is out of the range");
  check_file_refusal(folder / "pointers.npz", "its pointers do not fit");
  check_file_refusal(folder / "huge.npz", "over the limit");
  for (const char* name : {"real-csr.npz", "real-rows.npy", "real-sparse.mat", "square.hb"})
    check_cuts(folder, name);
}

TEST_CASE("an array may unpack to its declared size, and only the one that is wanted is unpacked") {
  const Scratch folder;
  if (!run_python(folder, "scipy.io", python_samples + R"(
import gzip, struct, zipfile, zlib
from io import BytesIO
eye = np.eye(3000)
sp.save_npz("diagonals", sp.dia_matrix((np.ones((7, 1200000)), range(-3, 4)), shape=(1200000, 1200000)))
np.savez_compressed("eye", A=A, E=eye)
io.savemat("eye.mat", {"E": eye, "S": {"E": eye, "K": A}, "A": A}, do_compression=True)
with gzip.open("eye.npy.gz", "wb") as file:
    np.save(file, eye)

# Each bomb declares a small array, and goes on for 100 MB.
zeros = bytes(100_000_000)
def saved(array):
    np.save(buffer := BytesIO(), array)
    return buffer.getvalue()
with zipfile.ZipFile("bomb.npz", "w", zipfile.ZIP_DEFLATED) as file:
    file.writestr("A.npy", saved(A))
    file.writestr("B.npy", saved(A) + zeros)
io.savemat(buffer := BytesIO(), {"B": A})
array = buffer.getvalue()[136:] + zeros
packed = zlib.compress(struct.pack("<2I", 14, len(array)) + array)
io.savemat("bomb.mat", {"A": A})
with open("bomb.mat", "ab") as file:
    file.write(struct.pack("<2I", 15, len(packed)) + packed)
np.savez_compressed("long", format="csr", shape=[1, 1], data=np.zeros(12_000_000), indices=[0], indptr=[0, 1])
)"))
    return;
  const auto entries_of = [&](const std::string& file, const std::string& variable) {
    return std::get<Sparse<double>>(MatrixFile(folder / file).matrix(variable)).values().size();
  };
  CHECK(entries_of("diagonals.npz", "") == 7 * 1200000 - 12);
  CHECK(entries_of("eye.npy.gz", "") == 3000);
  for (const char* name : {"eye.npz", "eye.mat"}) CHECK(entries_of(name, "E") == 3000);
  CHECK(entries_of("eye.mat", "S.K") == 4);
  for (const char* name : {"bomb.npz", "bomb.mat"}) {
    CHECK(rows_in_file(folder / name) == sample);
    check_refusal([&] { entries_of(name, "B"); }, "over the limit");
  }
  check_file_refusal(folder / "long.npz", "over the limit");
}

// MATLAB alone writes version 7.3, so h5py lays the file out as MATLAB does.
TEST_CASE("MATLAB's version 7.3 is read") {
  const Scratch folder;
  if (!run_python(folder, "h5py, scipy.io", python_samples + R"(
import h5py, os

def parts(x):
    return np.rec.fromarrays([x.real, x.imag], names="real,imag") if np.iscomplexobj(x) else x.astype(float)

def put(group, name, value):
    if isinstance(value, dict):
        item = group.create_group(name)
        for key in value:
            put(item, key, value[key])
    elif sp.issparse(value):
        item = group.create_group(name)
        item.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
        item.update(data=parts(value.data), ir=value.indices.astype("u8"), jc=value.indptr.astype("u8"))
    elif isinstance(value, tuple):
        item = group.create_dataset(name, shape=value, dtype=float, chunks=True)
    else:
        item = group.create_dataset(name, data=parts(value.T), compression="gzip")
    item.attrs["MATLAB_class"] = np.bytes_("struct" if isinstance(value, dict) else "double")

def save(path, **variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")

save("problem.mat", Problem=dict(A=sp.csc_matrix(A), b=b[:, None]))
save("sparse.mat", K=sp.csc_matrix(Z))
save("dense.mat", A=A, Z=Z)
save("huge.mat", A=(20000, 20000))
os.system("gzip -k sparse.mat")
)"))
    return;
  CHECK(rows_in_file(folder / "problem.mat") == sample);
  CHECK(own_rhs(folder / "problem.mat") == sample_rhs);
  CHECK(rows_in_file(folder / "sparse.mat") == complex_sample);
  CHECK(rows_in_file(folder / "sparse.mat.gz") == complex_sample);
  CHECK(rows_in_file(folder / "dense.mat") == sample);
  CHECK(rows_in(MatrixFile(folder / "dense.mat").matrix("Z")) == complex_sample);
  check_file_refusal(folder / "huge.mat", "over the limit");
  check_cuts(folder, "problem.mat");
}

}  // namespace
}  // namespace splitlab::test
