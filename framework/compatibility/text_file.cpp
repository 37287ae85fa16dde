#include "base/text_file.hpp"

#include "readers/readers.hpp"

namespace splitlab {

std::string_view decode_text(std::string_view bytes, const std::string& name, std::size_t most_bytes,
                             std::string& storage) {
  return readers().decode_text(bytes, name, most_bytes, storage);
}

TextFile::TextFile(const std::filesystem::path& file, std::size_t most_bytes)
    : mapped_(file), text_(decode_text(mapped_.bytes(), file.string(), most_bytes, decoded_)) {}

}  // namespace splitlab
