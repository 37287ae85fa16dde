#include "base/unpacking.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

// Matrix files pack up to about 30-fold; a bomb packs 1000-fold and is caught long before memory is full.
constexpr double highest_ratio = 200;
constexpr double always_allowed = 64 << 20;

}  // namespace

UnpackingLimit::UnpackingLimit(std::size_t packed_bytes, std::size_t most_bytes)
    : plausible_(std::max(always_allowed, highest_ratio * static_cast<double>(packed_bytes))),
      most_(static_cast<double>(most_bytes)) {}

void UnpackingLimit::admit(const std::string& name, double bytes) {
  taken_ += bytes;
  if (taken_ > most_)
    throw InputError("{}: its size, unpacked, is over the limit of {:.0f} MB", name, most_ / (1 << 20));
  if (taken_ > plausible_) {
    throw InputError(
        "{}: its decompressed size is over the limit of {} times the packed size; unpack it first", name,
        highest_ratio);
  }
}

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b"); }

std::string inflated(std::string_view packed, const std::string& name, UnpackingLimit& limit) {
  const char* const format = is_gzip(packed) ? "gzip" : "compressed";
  constexpr int either_header = 32;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + either_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  std::array<char, 1 << 16> piece{};
  std::string whole;
  while (true) {
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    const auto offered = static_cast<uInt>(std::min<std::size_t>(packed.size(), 1 << 30));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    const int state = inflate(&stream, Z_NO_FLUSH);
    if (state != Z_OK && state != Z_STREAM_END)
      throw InputError("{}: the {} data is damaged or cut short", name, format);
    packed.remove_prefix(offered - stream.avail_in);
    const std::size_t size = piece.size() - stream.avail_out;
    limit.admit(name, static_cast<double>(size));
    whole.append(piece.data(), size);
    if (state != Z_STREAM_END) continue;
    if (!is_gzip(packed)) return whole;
    inflateReset(&stream);
  }
}

}  // namespace splitlab
