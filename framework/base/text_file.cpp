#include "base/text_file.hpp"

#include <iconv.h>

#include <splitlab/core/errors.hpp>

#include "base/unpacking.hpp"

namespace splitlab {
namespace {

/// Returns iconv's name of the encoding if the bytes are UTF-16, and otherwise null. Without a byte-order
/// mark, UTF-16 is recognised by the zero byte of its first character, which is taken to be ASCII.
const char* utf16_encoding_of(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::string to_utf8(std::string_view bytes, const char* encoding, const std::string& name) {
  std::string text(bytes.size() * 3 / 2 + 4, '\0');
  iconv_t converter = iconv_open("UTF-8", encoding);
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0)
    throw InputError("{}: not valid {} text at byte {}", name, encoding, bytes.size() - in_left);
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

std::string_view decode_text(std::string_view bytes, const std::string& name, std::size_t most_bytes,
                             std::string& storage) {
  if (bytes.size() > most_bytes)
    throw InputError("{}: its size is over the limit of {} MB", name, most_bytes >> 20);
  if (is_gzip(bytes)) {
    UnpackingLimit limit(bytes.size(), most_bytes);
    storage = inflated(bytes, name, limit);
    bytes = storage;
  }
  if (const char* encoding = utf16_encoding_of(bytes)) {
    storage = to_utf8(bytes, encoding, name);
    bytes = storage;
  }
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  while (bytes.starts_with(byte_order_mark)) bytes.remove_prefix(byte_order_mark.size());
  return bytes;
}

}  // namespace splitlab
