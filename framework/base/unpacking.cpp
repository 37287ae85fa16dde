#include "base/unpacking.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

// Matrix files compress up to about 30-fold. A decompression bomb compresses 1000-fold, so this limit stops
// it long before memory is full.
constexpr double highest_ratio = 200;
constexpr double always_allowed = 64 << 20;
// An array of equal numbers does compress 1000-fold. Deflate can do no better, so a header that claims more
// is false.
constexpr double highest_array_ratio = 1100;
// The matrix that is built from an array takes several times its memory.
constexpr double array_share_of_memory = 0.25;
constexpr std::size_t piece_bytes = 1 << 16;

}  // namespace

UnpackingLimit::UnpackingLimit(std::size_t packed_bytes, std::size_t most_bytes)
    : packed_bytes_(static_cast<double>(packed_bytes)),
      most_bytes_(static_cast<double>(most_bytes)),
      plausible_bytes_(std::max(always_allowed, highest_ratio * packed_bytes_)) {}

void UnpackingLimit::allow_for_array(const std::string& name, double bytes) {
  if (bytes > highest_array_ratio * packed_bytes_) return;
  const double array_allowance = array_share_of_memory * most_bytes_;
  if (array_bytes_ + bytes <= array_allowance) {
    array_bytes_ += bytes;
  } else if (unpacked_bytes_ + bytes > plausible_bytes_ + array_bytes_) {
    throw InputError("{}: its arrays, unpacked, are over the limit of {:.0f} MB, a quarter of the memory",
                     name, array_allowance / (1 << 20));
  }
}

void UnpackingLimit::count_unpacked(const std::string& name, double bytes) {
  unpacked_bytes_ += bytes;
  if (unpacked_bytes_ > most_bytes_)
    throw InputError("{}: its size, unpacked, is over the limit of {:.0f} MB", name, most_bytes_ / (1 << 20));
  if (unpacked_bytes_ > plausible_bytes_ + array_bytes_) {
    throw InputError(
        "{}: its decompressed size is over the limit of {} times the packed size; unpack it first", name,
        highest_ratio);
  }
}

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b"); }

struct Inflater::Stream : z_stream {};

Inflater::Inflater(std::string_view packed, std::string name)
    : stream_(std::make_unique<Stream>()), rest_(packed), name_(std::move(name)), is_gzip_(is_gzip(packed)) {
  constexpr int either_header = 32;
  if (inflateInit2(stream_.get(), MAX_WBITS + either_header) != Z_OK) throw std::bad_alloc();
}

Inflater::~Inflater() { inflateEnd(stream_.get()); }

std::size_t Inflater::fill(char* target, std::size_t count) {
  constexpr std::size_t most_at_once = 1 << 30;
  std::size_t filled = 0;
  while (filled < count && !has_ended_) {
    const auto offered = static_cast<uInt>(std::min(rest_.size(), most_at_once)),
               wanted = static_cast<uInt>(std::min(count - filled, most_at_once));
    stream_->next_in = reinterpret_cast<const Bytef*>(rest_.data());
    stream_->avail_in = offered;
    stream_->next_out = reinterpret_cast<Bytef*>(target + filled);
    stream_->avail_out = wanted;
    const int state = inflate(stream_.get(), Z_NO_FLUSH);
    if (state != Z_OK && state != Z_STREAM_END)
      throw InputError("{}: the {} data is damaged or cut short", name_, is_gzip_ ? "gzip" : "compressed");
    rest_.remove_prefix(offered - stream_->avail_in);
    filled += wanted - stream_->avail_out;
    if (state != Z_STREAM_END) continue;
    has_ended_ = !is_gzip(rest_);
    inflateReset(stream_.get());
  }
  return filled;
}

std::string Inflater::read(std::size_t count) {
  std::string bytes;
  // The data may be shorter than `count`. Reserved pages cost nothing until they are written, so the string
  // grows piece by piece.
  bytes.reserve(count);
  while (bytes.size() < count && !has_ended_) {
    const std::size_t before = bytes.size();
    bytes.resize(std::min(count, before + piece_bytes));
    bytes.resize(before + fill(&bytes[before], bytes.size() - before));
  }
  return bytes;
}

std::size_t Inflater::skip(std::size_t count) {
  std::size_t skipped = 0;
  while (skipped < count && !has_ended_) skipped += read(std::min(count - skipped, piece_bytes)).size();
  return skipped;
}

std::string inflated(std::string_view packed, const std::string& name, UnpackingLimit& limit) {
  Inflater inflater(packed, name);
  std::string whole;
  for (std::string piece; !(piece = inflater.read(piece_bytes)).empty(); whole += piece)
    limit.count_unpacked(name, static_cast<double>(piece.size()));
  return whole;
}

}  // namespace splitlab
