#include "reading.hpp"

namespace splitlab::test {
namespace {

const Rows stiffness = {{2, 1, 0}, {1, 3, 0}, {0, 0, 1}};
const std::string upper_entries = "1 1 2\n1 2 1\n2 2 3\n3 3 1\n";

void check_symmetry_refusal(const std::string& text, const std::string& symmetry, const std::string& part) {
  CAPTURE(text);
  check_refusal([&] { seen_in_text(text, "", symmetry); }, part);
}

std::string with_banner(const std::string& kind, const std::string& rest) {
  return "%%MatrixMarket matrix coordinate " + kind + "\n" + rest;
}

TEST_CASE("one triangle is read as it stands, with a warning if the file could not say more") {
  const Rows upper = {{2, 1, 0}, {0, 3, 0}, {0, 0, 1}};
  check_reading(upper_entries, upper, "only the upper triangle holds entries");
  check_reading("2.5 0\n1 3\n", {{2.5, 0}, {1, 3}}, "symmetry=symmetric");
  check_reading(with_banner("real general", "3 3 4\n" + upper_entries), upper);
  check_reading("row col value\n1 1 2\n1 2 1\n", {{2, 1}}, "symmetry=symmetric");
  check_reading("2.5 0\n0 3\n", diagonal_rows({2.5, 3}));
  const Seen general = seen_in_text(upper_entries, "", "general");
  CHECK(general.rows == upper);
  CHECK(general.warnings == "");
  check_symmetry_refusal("3 3 4\n" + upper_entries, "declared", "symmetry=symmetric");
}

TEST_CASE("`symmetry` mirrors either triangle of any format") {
  for (const std::string& text : std::vector<std::string>{
           upper_entries, "3 3 4\n" + upper_entries, "0,0,2\n1,0,1\n1,1,3\n2,2,1\n0,2,0\n",
           "2 0 0\n1 3 0\n0 0 1\n", with_banner("real general", "3 3 4\n" + upper_entries),
           with_banner("real symmetric", "3 3 4\n" + upper_entries),
           "# name: A\n# type: matrix\n# rows: 3\n# columns: 3\n2 1 0\n0 3 0\n0 0 1\n"}) {
    CAPTURE(text);
    for (const char* symmetry : {"symmetric", "hermitian"}) {
      const Seen seen = seen_in_text(text, "", symmetry);
      CHECK(seen.rows == stiffness);
      CHECK(contains(seen.summary, "from one triangle, 5 entries"));
    }
  }
  // Only as entries do these lines hold one triangle.
  const std::string complex = "1 1 2 0\n1 2 0 1\n2 2 3 0\n";
  const Number i(0, 1);
  CHECK(seen_in_text(complex, "", "symmetric").rows == Rows{{2, i}, {i, 3}});
  CHECK(seen_in_text(complex, "", "hermitian").rows == Rows{{2, i}, {-i, 3}});
  CHECK(seen_in_text("1 1 2\n1 2 1\n", "", "symmetric").rows == Rows{{2, 1}, {1, 0}});
}

TEST_CASE("a symmetry that the file belies is refused") {
  check_symmetry_refusal(upper_entries + "3 1 5\n", "symmetric", "entries in both, at (3, 1) and (1, 2)");
  check_symmetry_refusal("1.5 2 3\n0 4 5\n", "symmetric", "must be square, but this is 2 x 3");
  check_symmetry_refusal("1+1i 2\n0 4\n", "hermitian", "the entry (1, 1) is not");
  check_symmetry_refusal(with_banner("complex symmetric", "2 2 1\n2 1 0 1\n"), "hermitian", "contradicts");
  check_symmetry_refusal(with_banner("real skew-symmetric", "2 2 1\n2 1 1\n"), "symmetric", "contradicts");
  check_symmetry_refusal(with_banner("real symmetric", "2 2 1\n2 1 1\n"), "general", "contradicts");
  check_symmetry_refusal("title\n 3 1 1 1\nRZA 2 2 1 0\n(3I2) (3I2) (4F3.0)\n 1 2 2\n 2\n 3.\n", "symmetric",
                         "declares that its matrix is skew-symmetric");
}

}  // namespace
}  // namespace splitlab::test
