#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>

// A recurrence along a contiguous line cannot be vectorised, but eight lines can run side by side in SIMD
// lanes. They are transposed in registers, four positions at a time. For use inside `vectorised`.
namespace splitlab {

inline constexpr std::size_t lane_count = 8;

/// One number from each of eight lines. Its halves have the width that both AVX2 and AVX-512 shuffle
/// natively.
struct Lanes {
  using Half [[gnu::vector_size(32)]] = double;
  Half low;
  Half high;

  static Lanes all(double x) {
    const Half half = x - Half{};
    return {half, half};
  }
  static Lanes load(const double* from) {
    Lanes x;
    std::memcpy(&x.low, from, sizeof(Half));
    std::memcpy(&x.high, from + 4, sizeof(Half));
    return x;
  }
  void store(double* to) const {
    std::memcpy(to, &low, sizeof(Half));
    std::memcpy(to + 4, &high, sizeof(Half));
  }

  Lanes operator-() const { return {-low, -high}; }
  friend Lanes operator+(const Lanes& x, const Lanes& y) { return {x.low + y.low, x.high + y.high}; }
  friend Lanes operator-(const Lanes& x, const Lanes& y) { return {x.low - y.low, x.high - y.high}; }
  friend Lanes operator*(const Lanes& x, const Lanes& y) { return {x.low * y.low, x.high * y.high}; }
  friend Lanes operator/(const Lanes& x, const Lanes& y) { return {x.low / y.low, x.high / y.high}; }
  friend Lanes operator*(double a, const Lanes& x) { return {a * x.low, a * x.high}; }
};

/// A view of eight lines that begin `pitch` numbers apart. If there are fewer lines, the last one fills the
/// spare lanes.
template <class Number>
class Bundle {
 public:
  using Tile = std::array<Lanes, 4>;

  Bundle(Number* first, std::size_t pitch, std::size_t lines) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      lines_[lane] = first + std::min(lane, lines - 1) * pitch;
    }
  }

  Lanes at(std::size_t i) const {
    return {Lanes::Half{lines_[0][i], lines_[1][i], lines_[2][i], lines_[3][i]},
            Lanes::Half{lines_[4][i], lines_[5][i], lines_[6][i], lines_[7][i]}};
  }
  void set(std::size_t i, const Lanes& x) const {
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < 4; ++lane) {
      lines_[lane][i] = x.low[lane];
      lines_[lane + 4][i] = x.high[lane];
    }
  }

  /// Loads the positions i..i + 3 of all eight lines.
  Tile tile_at(std::size_t i) const {
    Tile tile;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) {
      std::memcpy(&tile[k].low, lines_[k] + i, sizeof(Lanes::Half));
      std::memcpy(&tile[k].high, lines_[k + 4] + i, sizeof(Lanes::Half));
    }
    transpose(tile);
    return tile;
  }
  void set_tile(std::size_t i, Tile& tile) const {
    transpose(tile);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) {
      std::memcpy(lines_[k] + i, &tile[k].low, sizeof(Lanes::Half));
      std::memcpy(lines_[k + 4] + i, &tile[k].high, sizeof(Lanes::Half));
    }
  }

 private:
  using Half = Lanes::Half;

  static void transpose(Half& a, Half& b, Half& c, Half& d) {
    const Half even_ab = __builtin_shufflevector(a, b, 0, 4, 2, 6);
    const Half odd_ab = __builtin_shufflevector(a, b, 1, 5, 3, 7);
    const Half even_cd = __builtin_shufflevector(c, d, 0, 4, 2, 6);
    const Half odd_cd = __builtin_shufflevector(c, d, 1, 5, 3, 7);
    a = __builtin_shufflevector(even_ab, even_cd, 0, 1, 4, 5);
    b = __builtin_shufflevector(odd_ab, odd_cd, 0, 1, 4, 5);
    c = __builtin_shufflevector(even_ab, even_cd, 2, 3, 6, 7);
    d = __builtin_shufflevector(odd_ab, odd_cd, 2, 3, 6, 7);
  }
  static void transpose(Tile& tile) {
    transpose(tile[0].low, tile[1].low, tile[2].low, tile[3].low);
    transpose(tile[0].high, tile[1].high, tile[2].high, tile[3].high);
  }

  std::array<Number*, lane_count> lines_;
};

/// Calls visit(i, the lanes of each bundle at i) for i = 0..length - 1.
template <class Visit, class... Bundles>
void read_forward(std::size_t length, Visit visit, const Bundles&... bundles) {
  std::size_t i = 0;
  const auto visit_tiles = [&](const auto&... tiles) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) visit(i + k, tiles[k]...);
  };
  for (; i + 4 <= length; i += 4) visit_tiles(bundles.tile_at(i)...);
  for (; i < length; ++i) visit(i, bundles.at(i)...);
}

/// Sets the bundle at i to value(i) for i = length - 1..0.
template <class Value>
void write_backward(std::size_t length, Value value, const Bundle<double>& bundle) {
  std::size_t i = length;
  for (; i % 4 != 0; --i) bundle.set(i - 1, value(i - 1));
  for (; i > 0; i -= 4) {
    Bundle<double>::Tile tile;
#pragma GCC unroll 4
    for (std::size_t k = 1; k <= 4; ++k) tile[4 - k] = value(i - k);
    bundle.set_tile(i - 4, tile);
  }
}

}  // namespace splitlab
