// Dense arrays, such as coordinates, as MatrixFile::array reads them.
#include "reading.hpp"

namespace splitlab::test {
namespace {

Rows array_in_file(const std::string& file, const std::string& name = "coordinates") {
  const auto as_rows = [](const auto& array) {
    return rows_of(array.n_rows, array.n_cols, [&](std::size_t i, std::size_t j) { return array(i, j); });
  };
  return std::visit(as_rows, MatrixFile(file).array(name));
}

Rows array_in_text(const std::string& text) { return array_in_file(Scratch().write("a", text)); }

/// As text, these whole numbers would also make a list of entries.
const Rows corners = {{1, 1, 2}, {1, 2, 1}, {2, 1, 1}, {2, 2, 3}, {0, 0, 0}};

TEST_CASE("a table is an array of its rows, even if it could be a list of entries") {
  const std::string rows = "1,1,2\n1,2,1\n2,1,1\n2,2,3\n0,0,0\n";
  for (const std::string& text :
       Names{rows, "x,y,z\n" + rows, "i,j,k\n" + rows, "# x y z\n1 1 2\n1 2 1\n2 1 1\n2 2 3\n0 0 0\n",
             ",x,y,z\n0,1,1,2\n1,1,2,1\n2,2,1,1\n3,2,2,3\n4,0,0,0\n",
             "Node Label,x,y,z\n1,1,1,2\n2,1,2,1\n5,2,1,1\n6,2,2,3\n9,0,0,0\n"}) {
    take_reading_log();
    CHECK_MESSAGE(array_in_text(text) == corners, text);
    CHECK_MESSAGE(take_reading_log().warnings.empty(), text);
  }
  CHECK(array_in_text("2 2 2\n1 1 5\n2 2 6\n") == Rows{{2, 2, 2}, {1, 1, 5}, {2, 2, 6}});
  CHECK(array_in_text("4 5 0\n") == Rows{{4}, {5}, {0}});
  CHECK(array_in_text("0 1\n0 7\n1 8\n") == Rows{{7}, {8}});
}

TEST_CASE("node numbers are not taken for a coordinate in silence") {
  take_reading_log();
  CHECK(array_in_text("1 0 0\n2 1 0\n3 1 1\n4 0 1\n").at(0).size() == 3);
  CHECK(contains(join(take_reading_log().warnings), "may only number the lines"));
  check_refusal([] { array_in_text("id,x,y\n2,0,0\n1,1,0\n"); }, "do not ascend");
}

TEST_CASE("an array comes in any format, alone or under its parameter's name") {
  const Scratch folder;
  if (!run_python(folder, "scipy", R"(
import gzip, zipfile, numpy as np, scipy.io, scipy.sparse
x = np.array([[1, 1, 2], [1, 2, 1], [2, 1, 1], [2, 2, 3], [0, 0, 0]])
np.save('c.npy', x)
np.save('fortran.npy', np.asfortranarray(x, dtype='f4'))
np.savez('one.npz', x)
np.savez_compressed('all.npz', A=np.eye(5), coordinates=x, solution=x[:, 0] * 1j)
scipy.io.savemat('all.mat', {'A': np.eye(5), 'coordinates': x})
scipy.io.mmwrite('array.mtx', x)
scipy.io.mmwrite('sparse.mtx', scipy.sparse.coo_matrix(x))
np.savetxt('x.txt.gz', x)
with zipfile.ZipFile('tables.zip', 'w') as z:
    z.writestr('coordinates.csv', gzip.open('x.txt.gz').read())
    z.writestr('cells.csv', '1,2,3\n2,3,4\n')
)"))
    return;
  for (const char* file : {"c.npy", "fortran.npy", "one.npz", "all.npz", "all.mat", "array.mtx", "sparse.mtx",
                           "x.txt.gz", "tables.zip"})
    CHECK_MESSAGE(array_in_file(folder / file) == corners, file);
  const Number i(0, 1);
  CHECK(array_in_file(folder / "all.npz", "solution") == Rows{{i}, {i}, {2.0 * i}, {2.0 * i}, {0}});
  check_refusal([&] { array_in_file(folder / "all.mat", "null_space"); }, "under the name `null_space`");
}

}  // namespace
}  // namespace splitlab::test
