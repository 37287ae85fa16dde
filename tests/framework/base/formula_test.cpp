#include <doctest/doctest.h>

#include <cmath>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/formula.hpp>

namespace splitlab {
namespace {

double value_of(const std::string& text) { return Formula(text, {}, {{"h", 0.25}})(); }

TEST_CASE("a formula follows the rules of mathematics") {
  CHECK(value_of("1 + 2*3^2") == 19);
  CHECK(value_of("-2^2") == -4);
  CHECK(value_of("2^3^2") == 512);
  CHECK(value_of("1/2") == 0.5);
  CHECK(value_of("0.1*h") == 0.1 * 0.25);
  CHECK(value_of("mod(-1, 3) + floor(-0.5) + ceil(0.5)") == 2);
  CHECK(value_of("pi") == std::acos(-1.0));
  CHECK(value_of("0.5 && 0.5") == 1);
  CHECK(Formula("x < 0.5 || y < 0.5 ? x : y", {"x", "y"}, {})({0.75, 0.625}) == 0.625);
}

TEST_CASE("a faulty formula is refused with its cause") {
  const auto refused = [](const std::string& text, const char* cause) {
    CHECK_THROWS_WITH_AS(Formula(text, {"x"}, {{"peclet", 1}})({0}), doctest::Contains(cause), InputError);
  };
  refused("peclt*x", "did you mean 'peclet'");
  refused("x = 1", "==");
  refused("0,5", "decimals with a point");
  refused("1/x", "not finite at x = 0");
  refused("sin(x", "Missing parenthesis");
  refused(std::string(Formula::longest + 1, '1'), "limit");
}

TEST_CASE("a chain of comparisons is read as mathematics reads it") {
  const Formula band("0.25<x<0.75 ? 100 : 1", {"x"});
  CHECK((band({0.1}) == 1 && band({0.5}) == 100 && band({0.9}) == 1));
  const Formula inside("2*max(0, 3 >= x+1 > 2 > 1) + (x < 0 || -1 <= (x) - 2 <= 0)", {"x"});
  CHECK((inside({1.5}) == 3 && inside({1}) == 1 && inside({2.5}) == 0));
  CHECK(Formula("(0.25<x)<0.75", {"x"})({0.1}) == 1);
  CHECK_THROWS_WITH_AS(Formula("x < 0.5 == x < 1", {"x"}), doctest::Contains("ambiguous"), InputError);
}

}  // namespace
}  // namespace splitlab
